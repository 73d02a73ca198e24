"""Which of a region's daily counts are fitted, and which are held out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.errors import FitError
from calibration.states.likelihood import Counts
from compartments.states.parameters import FIRST_DAY, date_of_day

SERIES = Counts._fields
MIN_FITTED_DAYS = 7


def dates_of_days(first_day: int, last_day: int) -> pd.DatetimeIndex:
    return pd.date_range(date_of_day(first_day), date_of_day(last_day), name="date", unit="ns")


@dataclass(frozen=True, eq=False)
class Observations:
    counts: pd.DataFrame
    """Cases and deaths by day of 2020, from the first day fitted to the end of the data."""
    last_fitted_day: int
    corrections: int
    """Negative counts, which were left out."""

    @property
    def first_day(self) -> int:
        return int(self.counts.index[0])

    @property
    def last_day(self) -> int:
        return int(self.counts.index[-1])

    def fitted(self) -> Counts:
        days = range(FIRST_DAY, self.last_fitted_day + 1)
        return Counts(*self.counts.reindex(days).to_numpy().T)


def observations(by_date: pd.DataFrame, first_day: int, last_day: int) -> Observations:
    """Fit the counts between two days of 2020. Missing and negative ones are left out."""
    counts = by_date.reindex(columns=list(SERIES)).astype(float)
    counts.index = (counts.index - pd.Timestamp(date_of_day(0))).days
    is_correction = counts < 0
    counts = counts.mask(is_correction).dropna(how="all").sort_index()
    if counts.empty:
        raise FitError("There are no counts of cases or deaths. Name their columns so.")
    fitted = counts.loc[first_day:last_day]
    if len(fitted) < MIN_FITTED_DAYS:
        problem = f"overlap on only {len(fitted)} days" if len(fitted) else "do not overlap"
        raise FitError(
            f"The counts, from {date_of_day(counts.index[0])} to {date_of_day(counts.index[-1])}, "
            f"and the fitted period, from {date_of_day(first_day)} to {date_of_day(last_day)}, "
            f"{problem}. The model starts on {date_of_day(FIRST_DAY)}: give at least "
            f"{MIN_FITTED_DAYS} days of counts in that period, or change --until."
        )
    _refuse_fractions(counts.loc[first_day:])
    return Observations(
        counts.reindex(range(first_day, counts.index[-1] + 1)),
        int(fitted.index[-1]),
        int(is_correction[is_correction.index >= first_day].to_numpy().sum()),
    )


def _refuse_fractions(counts: pd.DataFrame) -> None:
    for row, column in np.argwhere(counts.to_numpy() % 1 > 0)[:1]:
        raise FitError(
            f"On {date_of_day(counts.index[row])} there are {counts.iat[row, column]:g} "
            f"{counts.columns[column]}. Give whole daily counts: averages hide the noise, and "
            "would make the intervals too narrow."
        )
