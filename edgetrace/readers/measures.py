"""What a column of counts measures, and whether it is daily or a running total."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from edgetrace.readers.names import words

Measure = Literal["cases", "deaths", "tests", "hospitalizations", "hospitalized"]
OCCUPANCY: Measure = "hospitalized"
"""People in hospital that day. Every other measure counts events."""

_NAMES: dict[Measure, str] = {
    "cases": "cases, case, confirmed, confirm, conf, incidence, diagnoses, positives, positive, "
    "positive tests, positivi, positive cases, casos, casi, cas, falle, faelle, fall",
    "deaths": "deaths, death, dead, died, deceased, fatalities, dc, deces, deceduti, fallecidos, "
    "todesfalle, todesfall",
    "tests": "tests, test, tested, test results, tamponi",
    "hospitalizations": "hospitalizations, hospitalisations, admissions, hospital admissions, "
    "hosp admissions",
    "hospitalized": "hospitalized, hospitalised, hosp, hospital, hospital cases, in hospital, "
    "hosp patients, hospitalized currently, current hosp, hospital occupancy",
}
_MEASURES = {
    frozenset(name.split()): measure
    for measure, names in _NAMES.items()
    for name in names.split(",")
}
_DAILY = frozenset(["new", "daily", "increase", "incid", "incident", "nuovi", "neue", "nuevos"])
_CUMULATIVE = frozenset(
    ["cum", "cumul", "ncumul", "cumulative", "cumulated", "accumulated", "acumulados"]
)
# A "total" may be one over days, or over kinds of test.
TOTAL = frozenset(["total", "totale", "tot"])
_FILLERS = TOTAL | frozenset(
    "count counts number num n of reported anzahl due to covid 19 28 days nso".split()  # noqa: SIM905
)

# A daily series falls on many days, whereas a total falls only when it is corrected.
_LEAST_SHARE_OF_FALLS_IF_DAILY = 0.2
_MOST_SHARE_OF_FALLS_IF_CUMULATIVE = 0.1
_DEEPEST_CORRECTION = 0.25
# Daily counts too can rise for weeks on end, but only when smooth, and then by ever more.
_LEAST_RISES_IF_CUMULATIVE = 50
_LEAST_RISES_IF_JAGGED = 12
_LEAST_SHARE_OF_TURNS_IF_JAGGED = 0.25


@dataclass(frozen=True)
class Meaning:
    measure: Measure
    is_cumulative: bool | None


def meaning_of(name: str) -> Meaning | None:
    parts = words(name)
    core = frozenset(parts[: parts.index("by")] if "by" in parts else parts)
    core -= _DAILY | _CUMULATIVE | _FILLERS
    measure = _MEASURES.get(core) or _MEASURES.get(core - {"confirmed"})
    if measure is None or "%" in name:
        return None
    is_cumulative = named_cumulative(name)
    if measure == OCCUPANCY and (is_cumulative is not None or parts == ["hospitalized", "count"]):
        measure = "hospitalizations"
    return Meaning(measure, is_cumulative)


def measure_in_file_name(name: str) -> Measure | None:
    found = {_MEASURES.get(frozenset([word])) for word in words(name) if len(word) > 4} - {None}
    return found.pop() if len(found) == 1 else None


def named_cumulative(name: str) -> bool | None:
    parts = set(words(name))
    return True if parts & _CUMULATIVE else False if parts & _DAILY else None


@dataclass(frozen=True)
class Trend:
    """How a series moves from one report to the next, over all the regions of its file."""

    rises: int
    falls: int
    deep_falls: int
    turns: int
    """How often a growing step is followed by a shrinking one, or the reverse."""
    never_slows: bool
    ends_at_peak: bool
    is_all_zero: bool

    @classmethod
    def of(cls, values: pd.Series, regions: pd.Series) -> "Trend":
        """From values in order of date."""
        known = values.dropna()
        regions = regions[known.index]
        by_region = known.groupby(regions)
        changes = by_region.diff()
        bends = changes.groupby(regions).diff()
        # Rounding alone bends a smooth curve by 1.
        speeds_up = (bends[bends.abs() > 1] > 0).astype(int)
        return cls(
            rises=(changes > 0).sum(),
            falls=(changes < 0).sum(),
            deep_falls=(-changes > _DEEPEST_CORRECTION * (known - changes).abs()).sum(),
            turns=speeds_up.groupby(regions[speeds_up.index]).diff().abs().sum(),
            never_slows=speeds_up.all(),
            ends_at_peak=by_region.last().sum() >= 0.98 * by_region.max().sum(),
            is_all_zero=not known.any(),
        )

    @property
    def may_be_cumulative(self) -> bool:
        most_falls = _MOST_SHARE_OF_FALLS_IF_CUMULATIVE * (self.rises + self.falls)
        return self.ends_at_peak and self.falls <= most_falls

    @property
    def is_long(self) -> bool:
        return self.rises + self.falls >= _LEAST_RISES_IF_CUMULATIVE

    @property
    def is_jagged(self) -> bool:
        return self.turns >= _LEAST_SHARE_OF_TURNS_IF_JAGGED * self.rises

    @property
    def is_cumulative(self) -> bool | None:
        """None where the numbers leave doubt."""
        if self.may_be_cumulative and self.is_jagged and self.rises >= _LEAST_RISES_IF_JAGGED:
            return True
        if self.may_be_cumulative and self.is_long and not self.never_slows:
            return True
        falls_often = self.falls >= _LEAST_SHARE_OF_FALLS_IF_DAILY * (self.rises + self.falls)
        is_daily = falls_often and (self.falls > 1 or self.deep_falls > 0)
        return False if is_daily or self.is_all_zero else None
