"""Run the sampler on a problem, then run the posterior again for its predictive bands."""

import datetime
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import edgetrace
from calibration.abc_adjustment import Array
from calibration.abc_smc import AbcPosterior, abc_smc, with_noise
from calibration.states.quantiles import QUANTILES, quantiles
from edgetrace import folders
from edgetrace.formatting import assignments, command_line
from edgetrace.keys import with_given
from edgetrace.progress import tell
from edgetrace.results import SCENARIO_FILE
from edgetrace.scenario.describing import cautions
from edgetrace.scenario.loading import ScenarioSource
from edgetrace.scenario.posterior import WEIGHT
from edgetrace.studies.calibrate_agents.counts import FITTED, Observed, simulated_counts
from edgetrace.studies.calibrate_agents.problem import (
    Problem,
    real_problem,
    simulated_problem,
    split_settings,
)
from edgetrace.studies.calibrate_agents.result import ScenarioFit
from edgetrace.studies.variants import Run, Runner, Variants, runner


def calibrate_agents(
    source: ScenarioSource,
    *,
    data: str | Path | None,
    fit: Mapping[str, Any] | None,
    region: str | None,
    until: datetime.date | None,
    real_population: float | None,
    settings: Mapping[str, Any] | None,
    seed: int | None,
    workers: int | None,
    client: Any,
    out: Path | None,
    resume: bool,
    overwrite: bool,
    quiet: bool,
) -> ScenarioFit:
    """See `edgetrace.calibrate`."""
    if out is not None:
        folders.check_free(out, overwrite=overwrite or resume)
    options, changes = split_settings(settings or {}, region, real_population)
    changes = with_given(changes, seed=seed)
    if data is None:
        problem = simulated_problem(source, changes, fit, options, until, quiet)
    else:
        problem = real_problem(source, changes, fit, Path(data), options, until, quiet)
    variants, sampling = problem.variants, problem.sampling
    prepared, ranges = variants.prepared, variants.ranges
    fitted_weeks = int((problem.observed.weeks["period"] == FITTED).sum())
    total = sampling.simulations_for(fitted_weeks, len(ranges.priors)) + sampling.predictions
    for note in problem.notes:
        tell(note, quiet=quiet)
    variants.check(workers, client)

    inputs, parts = prepared.inputs | problem.inputs, None
    if out is not None:
        identity = {
            **prepared.scenario.tree(),
            **options.model_dump(),
            "--fit": ranges.words("--fit"),
            "--until": until,
            "the file": inputs,
            "the version of edgetrace": edgetrace.__version__,
        }
        parts = folders.open_unfinished(out, identity, resume=resume, overwrite=overwrite)
    rng = np.random.default_rng(prepared.scenario.seed)
    with runner(variants, total, parts, workers=workers, client=client, quiet=quiet) as run:
        found = _sample(problem, run, rng)
        posterior = ranges.values(ndtr(found.scores)).assign(**{WEIGHT: found.weights})
        predicted = _predict(problem, posterior, found.generations[-1].noise, run, rng)

    flags = {"data": data, "region": region, "until": until, "real-population": real_population}
    words = [
        source if isinstance(source, str | Path) else SCENARIO_FILE,
        *(word for name, value in flags.items() if value for word in (f"--{name}", value)),
        *(ranges.words("--fit") if fit else ()),
        *assignments("--set", settings),
    ]
    details = {
        "seed": prepared.scenario.seed,
        "inputs": inputs,
        "command": command_line("calibrate", *words, "--seed", prepared.scenario.seed),
        "simulated": problem.truth is not None,
        "people": prepared.built.network.people.size,
        "scale": problem.scale,
        "is_matched": found.is_matched,
        "assumptions": variants.assumptions(),
        "notes": [*problem.notes, *prepared.notes],
        "warnings": [*prepared.built.warnings, *cautions(prepared.scenario)],
    }
    tables = {
        "posterior": posterior,
        "parameters": _parameters(problem, posterior),
        **_bands(problem.observed, predicted),
        "generations": pd.DataFrame(found.generations),
    }
    result = ScenarioFit(tables, details, prepared.scenario.to_toml())
    if out is not None:
        result.finish(out)
    return result


def _counts_of(purpose: str, series: list[str], days: int, variants: Variants, run: Run) -> Array:
    return simulated_counts(variants.engine(run, purpose), series, days)


def _runs(values: pd.DataFrame, first: int = 0) -> list[Run]:
    return [Run(row, stream) for stream, row in enumerate(values.to_dict("records"), first)]


def _sample(problem: Problem, run: Runner, rng: np.random.Generator) -> AbcPosterior:
    """Runs stop at the last day fitted, so held-out counts cannot reach the posterior."""
    observed, ranges = problem.observed, problem.variants.ranges
    is_fitted = (observed.weeks["period"] == FITTED).to_numpy()
    measure = partial(_counts_of, "fit", observed.series, observed.fitted_days)

    def simulate(first: int, scores: Array) -> Array:
        daily = run(f"fit-{first}", measure, _runs(ranges.values(ndtr(scores)), first))
        return observed.by_week(daily)[:, is_fitted]

    target = observed.weekly()[is_fitted] / problem.scale
    return abc_smc(simulate, target, len(ranges.priors), problem.sampling, rng)


def _predict(
    problem: Problem, posterior: pd.DataFrame, noise: float, run: Runner, rng: np.random.Generator
) -> Array:
    """Fresh runs from the posterior, by run, day and series, as they would be reported."""
    observed, count = problem.observed, problem.sampling.predictions
    rows = np.searchsorted(posterior[WEIGHT].cumsum(), (np.arange(count) + 0.5) / count)
    measure = partial(_counts_of, "prediction", observed.series, len(observed.daily))
    daily = run("prediction", measure, _runs(posterior.drop(columns=WEIGHT).iloc[rows]))
    weeks = observed.week_of_day
    normals = rng.standard_normal((count, weeks[-1] + 1, len(observed.series)))
    return problem.scale * with_noise(daily, noise, normals[:, weeks])


def _bands(observed: Observed, predicted: Array) -> dict[str, pd.DataFrame]:
    days = observed.cells[["date", "series", "observed"]]
    weeks = observed.weeks[["first_date", "last_date", "days", "series"]]
    return {
        "fit": days.assign(
            **quantiles(observed.by_cell(predicted)), period=observed.cells["period"]
        ),
        "weekly": weeks.assign(
            observed=observed.weekly(),
            **quantiles(observed.by_week(predicted)),
            period=observed.weeks["period"],
        ),
    }


def _parameters(problem: Problem, posterior: pd.DataFrame) -> pd.DataFrame:
    priors, shares = problem.variants.ranges.priors, list(QUANTILES.values())
    values = np.quantile(
        posterior[list(priors)], shares, axis=0, weights=posterior[WEIGHT], method="inverted_cdf"
    )
    table = pd.DataFrame({"parameter": list(priors), **dict(zip(QUANTILES, values, strict=True))})
    for end in ("low", "high"):
        table[f"prior_{end}"] = [float(prior.quantile(QUANTILES[end])) for prior in priors.values()]
        table[f"range_{end}"] = [getattr(prior, end) for prior in priors.values()]
    table["prior"] = [str(prior) for prior in priors.values()]
    return table.assign(truth=table["parameter"].map(problem.truth)) if problem.truth else table
