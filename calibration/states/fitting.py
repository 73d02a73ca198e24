"""Fit one region, and draw counts from the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import ValidationError

from calibration.ensemble import RunTasks, Sampling, in_turn, sample_posterior
from calibration.errors import FitError
from calibration.priors import Prior, quantile_table
from calibration.states.counts import SERIES, Observations, dates_of_days
from calibration.states.likelihood import MIN_MEAN, Likelihood
from calibration.states.priors import FITTED_KEYS
from compartments.states.parameters import FIRST_DAY, StatesParameters, as_records
from compartments.states.stepping import solve_many

_NO_SCENARIO = {"scenario_start_day": np.finfo(float).max}


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be fitted. Keys with no prior keep their value in `fixed`."""

    observed: Observations
    fixed: StatesParameters
    priors: Mapping[str, Prior]
    seed: tuple[int, ...]

    def __post_init__(self) -> None:
        if not self.priors:
            raise FitError("Every key is set, so nothing is left to fit. Set fewer.")
        self._check_priors()
        for series, total in self.observed.counts.sum().items():
            if total > self.fixed.population:
                raise FitError(
                    f"There are {total:,.0f} {series} among {self.fixed.population:,.0f} people. "
                    "Check the population, and that the counts are daily and not running totals."
                )

    def records(self, draws: pd.DataFrame) -> NDArray[np.void]:
        """The whole parameter set of each draw, with no scenario."""
        return as_records(self.fixed, {key: draws[key] for key in FITTED_KEYS} | _NO_SCENARIO)

    def _check_priors(self) -> None:
        """The model must accept every set of values that the priors allow."""
        table = quantile_table(list(self.priors.values()))
        lows, highs = (dict(zip(self.priors, table[:, end], strict=True)) for end in (0, -1))
        most_infectious = lows | {key: highs[key] for key in highs.keys() & {"r0"}}
        for corner in (lows, highs, most_infectious):
            try:
                StatesParameters(**self.fixed.model_dump() | corner)
            except ValidationError as error:
                problem = error.errors()[0]
                reason = ": ".join([*map(str, problem["loc"]), problem["msg"]])
                raise FitError(
                    f"A prior reaches values that the model refuses "
                    f"({reason.removeprefix('Value error, ')}). "
                    "Narrow it with prior.KEY.low or prior.KEY.high."
                ) from None


class Fit(NamedTuple):
    draws: pd.DataFrame
    """`run`, and each key that the paper fits; one that was set is constant."""
    diagnostics: pd.DataFrame
    steps: int
    has_rival_modes: bool


def fit(
    problem: Problem,
    sampling: Sampling,
    *,
    run_tasks: RunTasks = in_turn,
    on_round: Callable[[int, float], None] | None = None,
) -> Fit:
    """Sample the posterior. Whether that converged is for the diagnostics to tell."""
    fixed = problem.fixed.model_copy(update=_NO_SCENARIO)
    likelihood = Likelihood(fixed, problem.priors, problem.observed.fitted())
    posterior = sample_posterior(
        likelihood, sampling, seed=problem.seed, run_tasks=run_tasks, on_round=on_round
    )
    records = likelihood.records(posterior.scores)
    draws = pd.DataFrame({"run": posterior.runs} | {key: records[key] for key in FITTED_KEYS})
    return Fit(draws, posterior.diagnostics, posterior.steps, posterior.has_rival_modes)


def noisy_reports(
    records: NDArray[np.void], last_day: int, rng: np.random.Generator, *, repeats: int = 1
) -> dict[str, NDArray[np.int64]]:
    """Negative binomial cases and deaths, `repeats` rows a record, by day from day 60."""
    courses = solve_many(records, last_day)
    reports = {}
    for series, shape_key in zip(SERIES, ("case_shape", "death_shape"), strict=True):
        means = np.maximum(getattr(courses, series), MIN_MEAN).repeat(repeats, axis=0)
        shapes = records[shape_key].repeat(repeats)[:, np.newaxis]
        reports[series] = rng.negative_binomial(shapes, shapes / (shapes + means))
    return reports


def simulate_counts(parameters: StatesParameters, rng: np.random.Generator) -> pd.DataFrame:
    """One set of reported cases and deaths, by date."""
    reports = noisy_reports(as_records(parameters), parameters.last_day, rng)
    dates = dates_of_days(FIRST_DAY, parameters.last_day)
    return pd.DataFrame({series: rows[0] for series, rows in reports.items()}, dates)
