"""A layer's calendar, from its settings."""

import datetime

from edgetrace.errors import InputError
from edgetrace.population.settings import LayerSettings
from networks.calendar import WEEKDAYS, Calendar


def calendar_of(name: str, layer: LayerSettings, start: datetime.date | None) -> Calendar:
    open_weekdays = frozenset(
        map(WEEKDAYS.index, WEEKDAYS if layer.weekdays is None else layer.weekdays)
    )
    closed_days = frozenset(layer.closed_days or ())
    if start is not None:
        dated = Calendar.starting(start, open_weekdays, frozenset(layer.closed_dates or ()))
        return Calendar(open_weekdays, dated.closed_days | closed_days, dated.weekday_of_day_zero)
    if layer.closed_dates:
        raise InputError(
            f"layers.{name}.closed_dates needs the date of day 0. Add `start` at the top of the "
            "scenario, or give closed_days."
        )
    return Calendar(open_weekdays, closed_days)
