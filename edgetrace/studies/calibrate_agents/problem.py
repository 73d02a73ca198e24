"""What a fit works on: a scenario, the keys to fit, and counts that are real or simulated."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import BaseModel, Field

from calibration.abc_smc import AbcSampling
from edgetrace import folders
from edgetrace.errors import InputError
from edgetrace.formatting import number
from edgetrace.keys import value_at, with_settings
from edgetrace.ranges import FORM, Ranges
from edgetrace.readers.series import SeriesOptions
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.model import Scenario
from edgetrace.studies.calibrate_agents import counts
from edgetrace.studies.variants import Run, Variants, scenario_ranges
from edgetrace.validation import validate

_DEMONSTRATION_START = datetime.date(2020, 3, 1)
_DEMONSTRATION_SHARE_FITTED = 0.75
_DEMONSTRATION_BETAS = (0.6, 1.5)
"""As multiples of the scenario's own."""


class FitOptions(BaseModel, frozen=True, extra="forbid"):
    """The keys of `--set` that are not the scenario's."""

    sampler: AbcSampling = AbcSampling()
    data: SeriesOptions = SeriesOptions()
    real_population: float | None = Field(
        None, ge=1, le=1e10, description="The number of people whom the counts are of."
    )


@dataclass(frozen=True, eq=False)
class Problem:
    variants: Variants
    observed: counts.Observed
    sampling: AbcSampling
    scale: float
    """Real people for each simulated one."""
    notes: list[str]
    inputs: dict[str, str]
    truth: dict[str, float] | None = None
    """The values behind simulated counts."""


def split_settings(
    settings: Mapping[str, Any], region: str | None, real_population: float | None
) -> tuple[FitOptions, dict[str, Any]]:
    """The fit's own options, and the settings that are left for the scenario."""
    if isinstance(settings.get("population"), int | float):
        raise InputError(
            "population is a table of a scenario. Give the size of the place that the counts are "
            "of with --real-population N, or the number simulated with population.size."
        )
    own = {k: v for k, v in settings.items() if k.partition(".")[0] in FitOptions.model_fields}
    flags = {"data.region": region, "real_population": real_population}
    given = own | {key: value for key, value in flags.items() if value is not None}
    rest = {key: value for key, value in settings.items() if key not in own}
    return validate(FitOptions, with_settings({}, given)), rest


def real_problem(
    source: ScenarioSource,
    settings: Mapping[str, Any],
    fit: Mapping[str, Any] | None,
    data: Path,
    options: FitOptions,
    until: datetime.date | None,
    quiet: bool,
) -> Problem:
    if not fit:
        raise InputError(
            f"Say what to fit with --fit {FORM}, such as --fit disease.beta=0.01:0.1. Repeat it "
            "for each key."
        )
    wanted = load_scenario(source, settings=settings)
    ranges = _ranges(fit, wanted, settings)
    series = counts.read_data(data, options.data, wanted.start)
    frame, notes = series.frame, [f"{data}: {series.understood}."]
    start = wanted.start or frame.index[0].date()
    if wanted.start is None:
        wanted = wanted.with_settings({"start": start})
        notes.append(f"The scenario has no start, so day 0 is the counts' first date, {start}.")
    are_named = options.data.measures is not None
    chosen = counts.choose_series(frame, _possible(wanted, ranges), are_named=are_named)
    observed = counts.line_up(frame[chosen], start, wanted.days, until)
    variants = Variants(Prepared(wanted, quiet=quiet), ranges)
    scale, scaling = _scale(variants.prepared, observed, options.real_population)
    notes += [*counts.remarks(frame, observed), scaling, *variants.notes(wanted)]
    return Problem(
        variants, observed, options.sampler, scale, notes, {str(data): folders.checksum(data)}
    )


def simulated_problem(
    source: ScenarioSource,
    settings: Mapping[str, Any],
    fit: Mapping[str, Any] | None,
    options: FitOptions,
    until: datetime.date | None,
    quiet: bool,
) -> Problem:
    """One run of the scenario stands in for real counts."""
    if options.real_population or options.data.model_fields_set - {"measures"}:
        raise InputError("--region, --real-population and data.* need --data FILE. Add it.")
    wanted = load_scenario(source, settings=settings)
    start = wanted.start or _DEMONSTRATION_START
    wanted = wanted.with_settings({"start": start})
    given = _ranges(fit, wanted, settings) if fit else None
    prepared = Prepared(wanted, quiet=quiet)
    betas = [
        float(f"{each * (prepared.scenario.disease.beta or 0):.3g}")
        for each in _DEMONSTRATION_BETAS
    ]
    ranges = given or scenario_ranges({"disease.beta": betas}, wanted)
    variants = Variants(prepared, ranges)
    truth = _truth(ranges, [wanted.tree(), prepared.scenario.tree()])
    names = list(counts.COLUMN_OF)
    daily = counts.simulated_counts(variants.engine(Run(truth, 0), "truth"), names, wanted.days)
    frame = pd.DataFrame(daily, pd.date_range(start, periods=wanted.days, unit="ns"), names)
    frame = frame.filter(options.data.measures or [n for n in names if n != counts.OCCUPANCY])
    chosen = counts.choose_series(frame, _possible(wanted, ranges), are_named=False)
    until = until or start + datetime.timedelta(round(_DEMONSTRATION_SHARE_FITTED * wanted.days))
    observed = counts.line_up(frame[chosen], start, wanted.days, until)
    notes = [
        "No --data was given, so the counts are simulated, by one run of the scenario.",
        *counts.remarks(frame[chosen], observed),
        *variants.notes(wanted),
    ]
    return Problem(variants, observed, options.sampler, 1.0, notes, {}, truth)


def _ranges(fit: Mapping[str, Any], scenario: Scenario, settings: Mapping[str, Any]) -> Ranges:
    ranges = scenario_ranges(fit, scenario)
    ranges.refuse_settings(settings)
    if "population.size" in fit:
        raise InputError("population.size cannot be fitted. Set it, and give --real-population.")
    return ranges


def _possible(scenario: Scenario, ranges: Ranges) -> list[str]:
    """A fitted key can switch its table on."""
    return counts.series_of(scenario.with_settings(next(ranges.extremes())))


def _truth(ranges: Ranges, trees: list[dict[str, Any]]) -> dict[str, float]:
    """The scenario's own value of each key, or else the middle of its range."""
    truth = ranges.middle()
    for key, prior in ranges.priors.items():
        for own in (value_at(tree, key) for tree in trees):
            if isinstance(own, int | float) and prior.low <= own <= prior.high:
                truth[key] = own
    return truth


def _scale(
    prepared: Prepared, observed: counts.Observed, real_population: float | None
) -> tuple[float, str]:
    people = prepared.built.network.people.size
    real = real_population or people
    if real < people:
        raise InputError(
            f"--real-population {real:,.0f} is below the {people:,} people who are simulated. "
            "Lower population.size."
        )
    totals = observed.daily.drop(columns=counts.OCCUPANCY, errors="ignore").sum()
    # With waning immunity or false positives, one person can be counted many times.
    scenario = prepared.scenario
    repeats = scenario.disease.immunity_days or (
        scenario.testing and scenario.testing.specificity < 1
    )
    if totals.max() > real and not repeats:
        raise InputError(
            f"The counts hold {totals.max():,.0f} {totals.idxmax()}, among {real:,.0f} people. "
            "Give the size of the place that they are of, with --real-population N."
        )
    if real == people:
        return 1.0, (
            f"The counts are taken to be of the {people:,} people who are simulated. If they are "
            "of a larger place, give its size with --real-population."
        )
    return real / people, (
        f"Simulated counts are scaled by {number(real / people)}, from {people:,} people to "
        f"{real:,.0f}. So chance plays a larger part than in life, and widens the intervals. Keys "
        "that count people, such as initial.infected and capacities, are not scaled, nor are the "
        "results of run and sweep."
    )
