"""What a column of counts measures, and whether it is daily or a running total."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from edgetrace.readers.names import words

Measure = Literal["cases", "deaths", "tests", "hospitalizations", "hospitalized"]
OCCUPANCY: Measure = "hospitalized"
"""People in hospital that day. Every other measure counts events."""

_NAMES: dict[Measure, str] = {
    "cases": "cases, case, confirmed, diagnoses, positives, positive, positive tests, positivi, "
    "positive cases, casos, casi, cas, falle, faelle, fall",
    "deaths": "deaths, death, dead, deceased, fatalities, dc, deces, deceduti, fallecidos, "
    "todesfalle, todesfall",
    "tests": "tests, test, tested, test results, tamponi",
    "hospitalizations": "hospitalizations, hospitalisations, admissions, hospital admissions, "
    "hosp admissions",
    "hospitalized": "hospitalized, hospitalised, hosp, hospital, hospital cases, in hospital, "
    "hosp patients, hospitalized currently, hospital occupancy",
}
_MEASURES = {
    frozenset(name.split()): measure
    for measure, names in _NAMES.items()
    for name in names.split(",")
}
_DAILY = frozenset(["new", "daily", "increase", "incid", "incident", "nuovi", "neue", "nuevos"])
_CUMULATIVE = frozenset(["cum", "cumul", "cumulative", "cumulated", "accumulated", "acumulados"])
# "Total" is among these because it may be a total over days, or over kinds of test.
_FILLERS = frozenset(
    "total totale count counts number num n of reported anzahl covid 19 28 days nso".split()  # noqa: SIM905
)

# A daily series falls on many days, whereas a total falls only when it is corrected.
_LEAST_SHARE_OF_FALLS_IF_DAILY = 0.2
_MOST_SHARE_OF_FALLS_IF_CUMULATIVE = 0.1
# Daily counts too can rise for weeks on end.
_LEAST_RISES_IF_CUMULATIVE = 50


@dataclass(frozen=True)
class Meaning:
    measure: Measure
    is_cumulative: bool | None


def meaning_of(name: str) -> Meaning | None:
    parts = words(name)
    core = frozenset(parts[: parts.index("by")] if "by" in parts else parts)
    core -= _DAILY | _CUMULATIVE | _FILLERS
    measure = _MEASURES.get(core) or _MEASURES.get(core - {"confirmed"})
    if measure is None:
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
    ends_at_peak: bool
    is_all_zero: bool

    @classmethod
    def of(cls, values: pd.Series, regions: pd.Series) -> "Trend":
        """From values in order of date."""
        known = values.dropna()
        by_region = known.groupby(regions[known.index])
        changes = by_region.diff()
        ends_at_peak = by_region.last().sum() >= 0.98 * by_region.max().sum()
        return cls((changes > 0).sum(), (changes < 0).sum(), ends_at_peak, not known.any())

    @property
    def may_be_cumulative(self) -> bool:
        most_falls = _MOST_SHARE_OF_FALLS_IF_CUMULATIVE * (self.rises + self.falls)
        return self.ends_at_peak and self.falls <= most_falls

    @property
    def is_cumulative(self) -> bool | None:
        """None where the numbers leave doubt."""
        if self.may_be_cumulative and self.rises >= _LEAST_RISES_IF_CUMULATIVE:
            return True
        least_falls = max(2, _LEAST_SHARE_OF_FALLS_IF_DAILY * (self.rises + self.falls))
        return False if self.falls >= least_falls or self.is_all_zero else None
