"""A user's own model: their mapping, and the table that their equations gave."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from abm.aggregation.conditions import Compartments, Declaration
from abm.translation import load_translation
from calibration import agreement
from compartments import MODEL_NAMES
from edgetrace.errors import InputError
from edgetrace.readers.table import read_table
from edgetrace.readers.text import read_text
from edgetrace.studies.compare.running import Runs
from edgetrace.studies.compare.scoring import Measure, Sides, bands, scored, side_by_side
from edgetrace.validation import validate

MappingSource = str | Path | Mapping[str, Any]
TableSource: TypeAlias = str | Path | pd.DataFrame

ASSUMPTION = "your scenario"
_TIME_COLUMNS = ("day", "days", "time", "t")
_RESERVED = ("rung", "side", "replicate", "day", "attack_rate")
# A curve has a peak if both its ends lie below this share of its highest point.
_PEAKED_BELOW = 0.9


def load_mapping(source: MappingSource) -> Compartments:
    """From a published model's name, a TOML file, or the same as dictionaries."""
    if isinstance(source, str) and source in MODEL_NAMES:
        return load_translation(source).mapping
    file = str(source) if isinstance(source, str | Path) else None
    try:
        tree = source if file is None else tomllib.loads(read_text(Path(file)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{file} is not valid TOML: {error}. For each compartment, write a line such as "
            'S = { stage = "susceptible" }.'
        ) from None
    mapping = validate(Declaration, {"mapping": tree}, source=file).mapping
    for name in mapping.keys() & _RESERVED:
        raise InputError(f"mapping.{name}: the results have a column of that name. Rename yours.")
    return mapping


def load_model_table(source: TableSource, mapping: Compartments) -> pd.DataFrame:
    """The column `day`, and one for each compartment, on every whole day that the table spans."""
    where = "The table" if isinstance(source, pd.DataFrame) else str(source)
    names, numbers = _opened(source)
    time = next((name for name in names if name.lower() in _TIME_COLUMNS), None)
    if time is None:
        raise InputError(f"{where} needs a column `day`. It has: {', '.join(names)}.")

    def column(name: str) -> Any:
        if name not in names:
            raise InputError(
                f"{where} has no column {name}, which the mapping names. It has: "
                f"{', '.join(names)}."
            )
        values = numbers(name)
        if not np.isfinite(values).all():
            row = np.isfinite(values).argmin() + 1
            raise InputError(f"{where}: row {row} of the column {name} needs a number.")
        return values

    times = column(time)
    if len(times) < 2 or times[0] != 0 or times[-1] < 1 or (np.diff(times) <= 0).any():
        raise InputError(
            f"{where}: the column {time} must start at 0, and rise from row to row to 1 or more."
        )
    days = np.arange(int(times[-1]) + 1)
    table: dict[str, Any] = {"day": days}
    for name in mapping:
        parts = [name] if name in names else [part.strip() for part in name.split("+")]
        table[name] = np.interp(days, times, sum(map(column, parts)))
    _require_whole_population(where, sum(table[name] for name in mapping))
    return pd.DataFrame(table)


def _opened(source: TableSource) -> tuple[list[str], Any]:
    if not isinstance(source, pd.DataFrame):
        table = read_table(source)
        return list(table.columns), table.numbers
    frame = (source.reset_index() if source.index.name else source).rename(columns=str)
    return list(frame), lambda name: pd.to_numeric(frame[name], errors="coerce").to_numpy(float)


def _require_whole_population(where: str, people: Any) -> None:
    worst = np.abs(people - people[0]).argmax()
    if not abs(people[worst] - people[0]) < agreement.SIZE_TOLERANCE * people[0]:
        raise InputError(
            f"{where}: the mapping's compartments hold {people[0]:g} on day 0 and "
            f"{people[worst]:g} on day {worst}. They must hold everyone, the dead too: add those "
            "that are missing."
        )


def compare_with_table(
    runs: Runs, mapping: Compartments, ode: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The tables of a comparison with one rung, in the unit of the user's table."""
    population = ode[list(mapping)].iloc[0].sum()
    agents = sum(counts[0, 0, 0] for counts in runs.stocks.values())
    abm = {name: counts[..., 0] * population / agents for name, counts in runs.stocks.items()}
    model = {name: ode[name].to_numpy() for name in mapping}
    means = pd.DataFrame({"day": ode["day"]} | {name: abm[name].mean(axis=0) for name in abm})
    measures = [each for name in mapping for each in _measures(name, model[name], population)]
    if susceptible := _susceptible_compartments(mapping):
        for curves in (model, abm):
            curves["attack_rate"] = -sum(curves[name] for name in susceptible) / population
        tolerance = agreement.SIZE_TOLERANCE
        measures.insert(0, Measure("attack_rate", "attack_rate", agreement.rise, tolerance))
    sides = Sides(1, ASSUMPTION, model, abm)
    return scored([sides], measures) | {
        "daily": side_by_side(1, ode, means),
        "bands": bands(sides, list(mapping), ode["day"]),
        "runs": runs.totals.assign(rung=1)[["rung", *runs.totals]],
    }


def _measures(name: str, curve: Any, population: float) -> list[Measure]:
    final = Measure(f"final_{name}", name, agreement.last, agreement.SIZE_TOLERANCE * population)
    if max(curve[0], curve[-1]) >= _PEAKED_BELOW * curve.max():
        return [final]
    return [
        final,
        Measure(f"peak_{name}", name, agreement.peak, agreement.PEAK_TOLERANCE * curve.max()),
        Measure(f"peak_day_{name}", name, agreement.peak_day(0), agreement.PEAK_DAY_TOLERANCE),
    ]


def _susceptible_compartments(mapping: Compartments) -> list[str]:
    """None if some compartment mixes them with others, since infections then cannot be counted."""
    stages = {
        name: {stage for each in conditions for stage in each.stage or ("susceptible", "any")}
        for name, conditions in mapping.items()
    }
    holders = [name for name in mapping if "susceptible" in stages[name]]
    return holders if all(len(stages[name]) == 1 for name in holders) else []
