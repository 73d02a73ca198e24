"""The kinds of value that many settings share: shares, days, and tables by name."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, Discriminator, Field, Tag, model_validator

from abm.errors import SetupError, require_known
from abm.kernels.rules import Period

DEFAULT = "default"
"""In a table by layer, stage or age, the entry for all that are not listed."""

Value = TypeVar("Value")


class Settings(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True):
    """A table of a scenario."""


def _form(value: Any) -> str:
    is_table = isinstance(value, Mapping) and not {"distribution", "mean"} & value.keys()
    return "(table)" if is_table else "(one)"


def _day_or_date(value: Any) -> Any:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    if isinstance(value, str):
        try:
            return int(value) if value.isdigit() else datetime.date.fromisoformat(value.strip())
        except ValueError:
            raise ValueError("write a day of the run, or a date as 2020-11-08") from None
    return value


Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0)]
Rate = Annotated[float, Field(ge=0, le=100)]
OneOrTable = Annotated[
    Annotated[Value, Tag("(one)")] | Annotated[dict[str, Value], Tag("(table)")],
    Discriminator(_form),
]
Day = Annotated[
    Annotated[int, Field(ge=0), Tag("(day)")] | Annotated[datetime.date, Tag("(date)")],
    Discriminator(lambda value: "(date)" if isinstance(value, datetime.date) else "(day)"),
    BeforeValidator(_day_or_date),
]


class Timed(Settings, frozen=True):
    start_day: Day = Field(0, description="First day on which it runs: a day number, or a date.")
    end_day: Day | None = Field(None, description="First day on which it no longer runs.")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        start, end = self.start_day, self.end_day
        if type(start) is type(end) and end < start:  # type: ignore[operator]
            raise ValueError(f"end_day ({end}) is before start_day ({start})")
        return self

    def period(self, key: str, start: datetime.date | None) -> Period:
        first = day_number(f"{key}.start_day", self.start_day, start)
        if self.end_day is None:
            return Period.new(start=first, end=math.inf)
        end = day_number(f"{key}.end_day", self.end_day, start)
        if end < first:
            raise SetupError(f"{key}: end_day ({self.end_day}) is before start_day.")
        return Period.new(start=first, end=end)


def day_number(key: str, day: int | datetime.date, start: datetime.date | None) -> int:
    if isinstance(day, int):
        return day
    if start is None:
        raise SetupError(f"{key} is a date, so the scenario needs a `start` date.")
    return (day - start).days


def for_each(
    key: str, value: Value | dict[str, Value], names: Sequence[str], what: str
) -> list[Value]:
    """One value for each name, from a plain value or from a table that covers them all."""
    if not isinstance(value, dict):
        return [value] * len(names)
    require_known(key, value.keys() - {DEFAULT}, names, what)
    missing = [name for name in names if name not in value]
    if missing and DEFAULT not in value:
        raise SetupError(
            f"{key} has no value for the {what} {', '.join(missing)}. "
            f"Add that, or `{DEFAULT}` for every {what} not listed."
        )
    return [value[name if name in value else DEFAULT] for name in names]


def capacity_by_day(
    key: str, capacity: float | dict[str, float] | None, days: int, start: datetime.date | None
) -> NDArray[np.float64]:
    """In a table by day or date, each entry holds until the next. Before the first it is 0."""
    if not isinstance(capacity, dict):
        return np.full(days, math.inf if capacity is None else capacity, np.float64)
    by_day = np.full(days, capacity.get(DEFAULT, 0), np.float64)
    try:
        steps = [(_day_or_date(when), each) for when, each in capacity.items() if when != DEFAULT]
    except ValueError as error:
        raise SetupError(f"{key}: for each entry's name, {error}.") from None
    for day, amount in sorted((day_number(key, when, start), each) for when, each in steps):
        by_day[max(0, day) :] = amount
    return by_day
