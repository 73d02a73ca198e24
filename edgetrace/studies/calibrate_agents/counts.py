"""A file's counts, lined up with the days of a run and gathered into weeks."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from abm.engine import Engine
from abm.outcome import daily_column
from edgetrace.errors import InputError
from edgetrace.formatting import joined
from edgetrace.readers.measures import OCCUPANCY
from edgetrace.readers.series import Series, SeriesOptions, read_series
from edgetrace.scenario.model import Scenario

COLUMN_OF = {
    "cases": "new_diagnoses",
    "hospitalizations": "new_hospitalizations",
    "deaths": "new_deaths",
    OCCUPANCY: OCCUPANCY,
}
"""The column of a run's daily table that each series of a file is set against."""
FITTED, HELD_OUT = "fitted", "held out"
_WEEK_DAYS = 7
_ONE_DAY = pd.Timedelta(days=1)


def series_of(scenario: Scenario) -> list[str]:
    """Those that can be above 0 in a run of the scenario."""
    stages = scenario.disease.graph().values()
    has_hospital = any(stage.hospitalized for stage in stages)
    occurs = {
        "cases": scenario.testing is not None,
        "deaths": any("dead" in stage.exits for stage in stages),
    }
    return [name for name in COLUMN_OF if occurs.get(name, has_hospital)]


def simulated_counts(engine: Engine, series: list[str], days: int) -> NDArray[np.float64]:
    """By day and series. What happens during day d is in row d + 1 of the daily table."""
    engine.run_to(days)
    return np.transpose([daily_column(engine.state, COLUMN_OF[name])[1:] for name in series])


def read_data(path: Path, options: SeriesOptions, start: datetime.date | None) -> Series:
    """In a file that numbers its days, day 0 is by default the scenario's start."""
    try:
        return read_series(path, options)
    except InputError as error:
        if start is None or options.first_date is not None:
            raise
        try:
            return read_series(path, options.model_copy(update={"first_date": start}))
        except InputError:
            raise error from None


@dataclass(frozen=True, eq=False)
class Observed:
    daily: pd.DataFrame
    """A column for each series, and a row for each date from day 0 on. NaN is a gap."""
    fitted_days: int

    @property
    def series(self) -> list[str]:
        return list(self.daily.columns)

    @cached_property
    def week_of_day(self) -> NDArray[np.int64]:
        """A week ends on the last day fitted, so none is partly held out."""
        weeks = (np.arange(len(self.daily)) - self.fitted_days) // _WEEK_DAYS
        return weeks - weeks[0]

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each series and day, with its `week`, `period` and `observed` count."""
        periods = np.where(np.arange(len(self.daily)) < self.fitted_days, FITTED, HELD_OUT)
        days = self.daily.assign(week=self.week_of_day, period=periods).reset_index()
        return days.melt(["date", "week", "period"], var_name="series", value_name="observed")

    @cached_property
    def weeks(self) -> pd.DataFrame:
        """A row for each series and week that has a count, with the `days` that have one."""
        by_week = self.cells.dropna().groupby(["series", "week", "period"], sort=False)
        return by_week["date"].agg(first_date="min", last_date="max", days="size").reset_index()

    @cached_property
    def _gathering(self) -> NDArray[np.float64]:
        """The weight of each cell in each week: a sum, or for people in hospital a mean."""
        numbered = self.cells.dropna().reset_index().merge(self.weeks.reset_index(names="row"))
        weights = np.zeros((len(self.cells), len(self.weeks)))
        is_level = numbered["series"] == OCCUPANCY
        weights[numbered["index"], numbered["row"]] = np.where(is_level, 1 / numbered["days"], 1)
        return weights

    def by_cell(self, counts: NDArray[np.float64]) -> NDArray[np.float64]:
        """From counts by run, day and series, to a column for each row of `cells`."""
        whole = np.pad(counts, ((0, 0), (0, len(self.daily) - counts.shape[1]), (0, 0)))
        return whole.transpose(0, 2, 1).reshape(len(counts), -1)

    def by_week(self, counts: NDArray[np.float64]) -> NDArray[np.float64]:
        """Likewise, for each row of `weeks`. A day that the data lack is left out of runs too."""
        return self.by_cell(counts) @ self._gathering

    def weekly(self) -> NDArray[np.float64]:
        """The observed ones. Corrections that outweigh a whole week leave 0."""
        return self.by_week(self.daily.fillna(0).to_numpy()[None])[0].clip(min=0)


def line_up(
    counts: pd.DataFrame, start: datetime.date, days: int, until: datetime.date | None
) -> Observed:
    """Keep the counts of the run's days. Those after `until` are held out."""
    counts = counts.dropna(how="all")
    dates = pd.date_range(start, periods=days, name="date", unit="ns")
    within = counts.reindex(dates).astype(float)
    fitted = within.loc[: pd.Timestamp(until) if until else None].dropna(how="all")
    if len(fitted) < _WEEK_DAYS:
        problem = f"overlap on only {len(fitted)} days" if len(fitted) else "do not overlap"
        limit = f" and fitted until {until}" if until else ""
        raise InputError(
            f"The counts, {_span(counts.index)}, and the run, {_span(dates)}{limit}, {problem}. "
            f"A fit needs {_WEEK_DAYS}: change start, days or --until."
        )
    if not (fitted > 0).any(axis=None):
        raise InputError(
            f"Every count {_span(fitted.index)} is 0, so there is nothing to fit. Change start, "
            "days or --until."
        )
    within = within.dropna(axis="columns", how="all").loc[: within.last_valid_index()]
    return Observed(within, (fitted.index[-1] - dates[0]) // _ONE_DAY + 1)


def choose_series(counts: pd.DataFrame, possible: list[str], *, are_named: bool) -> list[str]:
    """Those of the file's series that the scenario has. Any that the user named must be."""
    chosen = [name for name in possible if name in counts and counts[name].notna().any()]
    if not chosen or (are_named and len(chosen) < len(counts.columns)):
        raise InputError(
            f"The counts are of {joined(counts.columns)}, and the scenario can be fitted to "
            f"{joined(possible)}. Cases need a [testing] table; admissions and deaths need a "
            "disease with such stages, as austin has. Or choose series with data.measures."
        )
    return chosen


def remarks(counts: pd.DataFrame, observed: Observed) -> list[str]:
    """What of the file is used, and what is not."""
    fitted = observed.daily.iloc[: observed.fitted_days].dropna(how="all")
    held_out = observed.daily.index[observed.fitted_days :]
    notes = [f"Fitting {joined(fitted.dropna(axis=1, how='all'))}, {_span(fitted.index)}."]
    if len(held_out):
        notes.append(f"Counts {_span(held_out)} are held out, and predicted.")
    if unused := [name for name in counts if name not in observed.series]:
        notes.append(f"Left out, since the run has none to set against them: {joined(unused)}.")
    if outside := len(
        counts[observed.series].dropna(how="all").index.difference(observed.daily.index)
    ):
        notes.append(f"Left out, since they lie outside the run: {outside:,} days of counts.")
    return notes


def _span(dates: pd.Index) -> str:
    return f"from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
