"""Dates in their usual spellings. Day against month is settled by the whole column."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from edgetrace.readers.options import DateOrder
from edgetrace.readers.wording import quoted

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, None)
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>[ap]m)?"
_CLOCK = rf"(?:(?:t|,? +){_TIME} ?(?:z|utc|gmt)? ?(?:[+-]\d\d(?::?\d\d)?)?)?"
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_GAP = r"(?:[-/年月]|[.,]? |\.|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"
_DATE = re.compile(rf"{_WEEKDAY}{_PART}{_GAP}{_PART}{_GAP}{_PART}[.日]?{_CLOCK}", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)", re.ASCII)
_ISO_STAMP = re.compile(r"(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d", re.ASCII)
_EPOCH = datetime.datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)
_YEARS = range(1800, 2200)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


class DateError(ValueError):
    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True)
class _Readings:
    """What one cell may mean: a certain moment, or one for each order that gives a real date."""

    certain: datetime.datetime | None
    by_order: dict[DateOrder, datetime.datetime]


def is_date(cell: str) -> bool:
    """Whether the cell is written as a date, rather than as a bare number."""
    readings = _read_spelled(cell)
    return bool(readings.certain or readings.by_order)


def parse_clock(cell: str) -> int | None:
    """The seconds since midnight of a time of day without a date."""
    found = re.fullmatch(_TIME, cell.lower(), re.ASCII)
    return _clock_seconds(found) if found else None


def parse_dates(cells: Sequence[str], order: DateOrder | None) -> list[datetime.datetime]:
    """Each cell's moment, on the clock in which it is written."""
    readings = [_read(cell) for cell in cells]
    orders = [order] if order else list(_ORDERS)
    for position, (cell, reading) in enumerate(zip(cells, readings, strict=True)):
        if reading.certain:
            continue
        if not reading.by_order:
            raise DateError(position, f"{quoted(cell)} is not a date. Write it as 2020-03-31.")
        orders = [candidate for candidate in orders if candidate in reading.by_order]
        if not orders:
            raise DateError(
                position,
                f"{quoted(cell)} has day and month in another order than "
                f"{'`date_order` says' if order else 'the dates above it'}. Write all alike.",
            )
    chosen = _settle_order(cells, readings, orders)
    return [reading.certain or reading.by_order[chosen] for reading in readings]


def _settle_order(
    cells: Sequence[str], readings: list[_Readings], orders: list[DateOrder]
) -> DateOrder:
    doubtful = [(i, reading.by_order) for i, reading in enumerate(readings) if not reading.certain]
    if not doubtful:
        return orders[0]

    def span(order: DateOrder) -> datetime.timedelta:
        moments = [by_order[order] for _, by_order in doubtful]
        return max(moments) - min(moments)

    # A leading two-digit year is rare: it is in doubt only if it brings the dates closer together.
    if "ymd" in orders[1:] and span("ymd") >= span(orders[0]):
        orders = orders[:-1]
    # Nobody writes the month first with points.
    if "dmy" in orders and all(cells[i][:3].count(".") for i, _ in doubtful):
        orders = [order for order in orders if order != "mdy"]
    for position, by_order in doubtful:
        if len({by_order[order] for order in orders}) > 1:
            choices = " or ".join(f'"{order}" ({by_order[order]:%Y-%m-%d})' for order in orders)
            message = f"{quoted(cells[position])} is ambiguous. Set `date_order` to {choices}."
            raise DateError(position, message)
    return orders[0]


def _read(cell: str) -> _Readings:
    if _ISO_STAMP.fullmatch(cell):
        try:
            return _Readings(datetime.datetime.fromisoformat(cell), {})
        except ValueError:
            return _Readings(None, {})
    if compact := _COMPACT.fullmatch(cell):
        return _Readings(_moment(compact.groups(), "ymd", 0), {})
    if re.fullmatch(r"[3-6]\d{4}(\.\d+)?", cell, re.ASCII):
        seconds = round(float(cell) * 86_400)
        return _Readings(_SPREADSHEET_EPOCH + datetime.timedelta(seconds=seconds), {})
    if re.fullmatch(r"1\d{9}(\d{3})?", cell, re.ASCII):
        return _Readings(_EPOCH + datetime.timedelta(seconds=int(cell[:10])), {})
    return _read_spelled(cell)


def _read_spelled(cell: str) -> _Readings:
    found = _DATE.fullmatch(unicodedata.normalize("NFKC", cell).lower()) if len(cell) < 60 else None
    if not found or (seconds := _clock_seconds(found)) is None:
        return _Readings(None, {})
    parts = found.groups()[:3]
    if len(parts[0]) == 4 and parts[0].isdigit():
        return _Readings(_moment(parts, "ymd", seconds), {})
    if parts[0] in _MONTHS or parts[1] in _MONTHS:
        return _Readings(_moment(parts, "mdy" if parts[0] in _MONTHS else "dmy", seconds), {})
    moments = {order: _moment(parts, order, seconds) for order in _ORDERS}
    return _Readings(None, {order: moment for order, moment in moments.items() if moment})


def _clock_seconds(found: re.Match[str]) -> int | None:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "pm" else 0)
    return 3600 * hour + 60 * minute + second if hour < 24 and max(minute, second) < 60 else None


def _moment(parts: Sequence[str], order: DateOrder, seconds: int) -> datetime.datetime | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    month = str(_MONTHS.get(month, month))
    if not (day + month + year).isdigit() or len(year) not in (2, 4):
        return None
    full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    if full_year not in _YEARS or not 1 <= int(month) <= 12:
        return None
    if not 1 <= int(day) <= calendar.monthrange(full_year, int(month))[1]:
        return None
    return datetime.datetime(full_year, int(month), int(day)) + datetime.timedelta(seconds=seconds)
