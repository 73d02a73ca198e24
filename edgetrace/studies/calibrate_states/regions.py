"""From the user's files to a problem for each region."""

import datetime
import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from calibration.errors import FitError
from calibration.states.counts import SERIES, observations
from calibration.states.fitting import Problem, simulate_counts
from compartments.states.parameters import (
    LAST_FITTED_DAY,
    StatesParameters,
    date_of_day,
    day_of_date,
)
from edgetrace.errors import InputError
from edgetrace.readers.names import recognizer
from edgetrace.readers.series import list_regions, read_series
from edgetrace.readers.table import read_table
from edgetrace.readers.wording import listed
from edgetrace.studies.calibrate_states.settings import FitSettings
from edgetrace.studies.calibrate_states.state_names import region_code
from edgetrace.validation import validate

ALL = "all"
SIMULATED = "Simulated state"
POPULATIONS_BESIDE_DATA = "populations.csv"
# One lockdown and one reopening cannot follow later waves, so a fit stops where the paper does.
_DEFAULT_UNTIL = date_of_day(StatesParameters().last_day)
_DEMONSTRATION_UNTIL = datetime.date(2020, 5, 31)
_DEMONSTRATION_VALUES = {
    "r0": 3.6,
    "testing_midpoint_day": 80,
    "testing_ramp_days": 5,
    "distancing_floor": 0.45,
    "hygiene_power": 0.3,
    "case_shape": 20,
    "death_shape": 20,
}
_POPULATION_ROLES = recognizer(
    {"region": "state name code abbreviation province country area", "population": "pop people"}
)


@dataclass
class Regions:
    problems: dict[str, Problem] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each region that `all` passes over could not be fitted."""
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    truth: StatesParameters | None = None


def is_all(region: str | None) -> bool:
    return region is not None and region.casefold() == ALL


def simulated_region(settings: FitSettings, until: datetime.date | None, seed: int) -> Regions:
    """Counts that the model itself made, up to 20 June."""
    values = _DEMONSTRATION_VALUES | settings.set_values() | {"last_day": LAST_FITTED_DAY}
    truth = validate(StatesParameters, values)
    counts = simulate_counts(truth, np.random.default_rng(seed))
    until = until or _DEMONSTRATION_UNTIL
    problem = _problem(SIMULATED, counts, truth.population, settings, until, seed)
    return Regions({SIMULATED: problem}, truth=truth)


def read_regions(
    data: Path,
    region: str | None,
    populations: Path | None,
    settings: FitSettings,
    until: datetime.date | None,
    seed: int,
) -> Regions:
    """Read and check every region before any is fitted."""
    names = _choose(data, region, settings)
    regions = Regions(files=[data])
    sizes = _population_sizes(data, populations, settings, regions)
    for name in names:
        label = name or (data.stem if region is None or is_all(region) else region)
        options = settings.data.model_copy(
            update={"region": name, "corrections": "keep", "measures": _measures(settings)}
        )
        series = read_series(data, options)
        try:
            size = settings.set_values().get("population") or sizes.get(region_code(label))
            if size is None:
                raise FitError(
                    f"It has no population in {regions.files[-1]}. Add a row for it, or use "
                    "--set population=N."
                )
            regions.problems[label] = _problem(label, series.frame, size, settings, until, seed)
        except FitError as error:
            regions.skipped[label] = str(error)
        if len(names) == 1:
            regions.notes.append(f"Read {data}: {series.understood}.")
    if not regions.problems:
        label, reason = next(iter(regions.skipped.items()))
        raise InputError(f"{data}, {label}: {reason}")
    last_day = max(problem.observed.last_day for problem in regions.problems.values())
    if until is None and date_of_day(last_day) > _DEFAULT_UNTIL:
        regions.notes.append(f"Counts after {_DEFAULT_UNTIL} are held out. --until changes that.")
    return regions


def _measures(settings: FitSettings) -> tuple[str, ...]:
    return settings.data.measures or SERIES


def _choose(data: Path, region: str | None, settings: FitSettings) -> list[str | None]:
    """The file's own spelling of each region wanted; None stands for a file of one region."""
    names = list_regions(data, settings.data)
    if region is None and len(names) > 1:
        raise InputError(
            f"{data} holds {len(names)} regions: {listed(names)}. Choose one with --region, or "
            f"fit each with --region {ALL}."
        )
    if region is None or is_all(region) or not names:
        return [*names] or [None]
    return [next((name for name in names if region_code(name) == region_code(region)), region)]


def _population_sizes(
    data: Path, populations: Path | None, settings: FitSettings, regions: Regions
) -> dict[str, float]:
    """By region code; empty if one population is set for all."""
    if "population" in settings.set_values():
        if populations is not None:
            raise InputError("Give either --populations or --set population=N, and not both.")
        return {}
    if populations is None:
        populations = data.with_name(POPULATIONS_BESIDE_DATA)
        if not populations.is_file():
            raise InputError(
                "The model needs the population. Add --set population=N, or --populations FILE "
                "with the columns region and population."
            )
        regions.notes.append(f"Populations are from {populations}, beside the counts.")
    regions.files.append(populations)
    return _read_populations(populations)


def _read_populations(path: Path) -> dict[str, float]:
    table = read_table(path, None, _POPULATION_ROLES)
    roles = table.roles(_POPULATION_ROLES)
    if roles.keys() != {"region", "population"}:
        raise table.error(
            f"its columns are {listed(table.columns)}. Name two of them region and population."
        )
    codes = pd.Series([region_code(name) for name in table.text(roles["region"])])
    sizes = table.amounts(roles["population"], counts=True)
    table.refuse(roles["region"], (codes == "").to_numpy(), "must name a region. Fill it in.")
    table.refuse(roles["region"], codes.duplicated().to_numpy(), "is there twice. Keep one row.")
    table.refuse(roles["population"], sizes < 1, "must be 1 or more. Correct it.")
    return dict(zip(codes, sizes.tolist(), strict=True))


def _problem(
    name: str,
    counts: pd.DataFrame,
    population: float,
    settings: FitSettings,
    until: datetime.date | None,
    seed: int,
) -> Problem:
    until = until or _DEFAULT_UNTIL
    if until < settings.since:
        raise InputError(
            f"--until {until} is before the first day fitted, {settings.since}, so the fit and "
            "the counts do not overlap. Give a later date."
        )
    observed = observations(counts, day_of_date(settings.since), day_of_date(until))
    code = region_code(name)
    priors = settings.priors_for(code, observed.last_fitted_day)
    # The values are checked together, with the priors' ranges, by `Problem`.
    fixed = StatesParameters().model_copy(update=settings.set_values() | {"population": population})
    # Seeded by name, a region has the same fit alone as among all.
    return Problem(observed, fixed, priors, (seed, zlib.crc32(code.encode())))
