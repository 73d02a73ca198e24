"""The days on which a layer is open."""

import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass(frozen=True)
class Calendar:
    """A weekly pattern with exceptions. Days count from the start of the run, and may be < 0."""

    open_weekdays: frozenset[int] = frozenset(range(7))
    """Monday is 0."""
    closed_days: frozenset[int] = frozenset()
    weekday_of_day_zero: int = 0

    @classmethod
    def starting(
        cls,
        start: datetime.date,
        open_weekdays: frozenset[int],
        closed_dates: frozenset[datetime.date],
    ) -> "Calendar":
        """The calendar of a run whose day 0 is `start`."""
        closed_days = frozenset((date - start).days for date in closed_dates)
        return cls(open_weekdays, closed_days, start.weekday())

    def is_open(self, days: NDArray[np.int64]) -> NDArray[np.bool_]:
        weekdays = (days + self.weekday_of_day_zero) % 7
        return np.isin(weekdays, list(self.open_weekdays)) & ~np.isin(days, list(self.closed_days))
