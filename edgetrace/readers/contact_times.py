"""When contacts happened and how long they lasted, as days and weights."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.contact_columns import (
    DAY_SECONDS,
    SOCIOPATTERNS_SECONDS,
    UNIT_SECONDS,
    UNIX_SECONDS,
    ContactOptions,
    unit_in_name,
)
from edgetrace.readers.dates import is_date
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, read_table

Floats = NDArray[np.float64]

_LEAST_VALUES_TO_SHOW_A_STEP = 30
_LONGEST_STUDY_DAYS = 60
_HOUR_SECONDS = 3600


@dataclass(frozen=True, eq=False)
class Timing:
    """A value for each row, NaN where the row has none; None where the file has none."""

    day: Floats | None
    """Counted from the file's first day."""
    weight: Floats | None
    is_relative: bool
    """Whether the weights have no known unit, and should be scaled to a mean of 1."""
    phrases: tuple[str, ...]
    span_days: tuple[Floats, Floats] | None = None
    """Where rows have a start and an end: both, in days since the midnight before the start."""


def find_timing(table: Table, roles: dict[str, str], options: ContactOptions) -> Timing:
    seconds, clock = _seconds(table, roles["time"], options) if "time" in roles else (None, "")
    offset_seconds = options.clock_offset_hours * _HOUR_SECONDS
    local = None if seconds is None else seconds + offset_seconds
    day = _days(table, roles, local)
    phrases: tuple[str, ...] = (clock,)
    are_days_given = "day" in roles or options.steps_per_day
    if local is not None and not are_days_given and _is_busy_at_midnight(local):
        phrases += (
            "busy around midnight (set `clock_offset_hours` if days should part elsewhere)",
        )
    lasted = span_days = None
    if seconds is not None and local is not None and "end" in roles:
        lasted = _from_start_to_end(table, roles["end"], options, seconds)
        start = local % DAY_SECONDS
        span_days = start / DAY_SECONDS, (start + lasted) / DAY_SECONDS
    weight, is_relative, phrase = _weights(table, roles, options, seconds, lasted)
    return Timing(day, weight, is_relative, (*phrases, phrase), span_days)


def _weights(
    table: Table,
    roles: dict[str, str],
    options: ContactOptions,
    seconds: Floats | None,
    lasted: Floats | None,
) -> tuple[Floats | None, bool, str]:
    """Each row's weight, whether that has no known unit, and a phrase for both."""
    if not options.weighted:
        return None, False, "weights left out"
    if "weight" in roles:
        weight = table.numbers(roles["weight"])
        table.refuse(roles["weight"], weight < 0, "is a negative weight. Correct it.")
        # Graph editors write a weight of 1 on every edge, beside the attribute that matters.
        if ("duration" not in roles and lasted is None) or (weight != 1).any():
            return weight, False, ""
    length, unit_seconds, basis = _lengths(table, roles, options, seconds, lasted)
    if length is None:
        return None, False, ""
    if unit_seconds is None:
        return length, True, f"weight 1 is the mean contact, as {basis}"
    scale = f"{basis}, and {options.contact_minutes:g} minutes a day is weight 1"
    return length * unit_seconds / (60 * options.contact_minutes), False, scale


def _is_busy_at_midnight(seconds: Floats) -> bool:
    """Whether the hours on both sides of midnight are busier than most, as on a shifted clock."""
    hours = seconds[~np.isnan(seconds)] % DAY_SECONDS // _HOUR_SECONDS
    rows = np.bincount(hours.astype(np.intp), minlength=24)
    return min(rows[0], rows[23]) > max(1.5 * np.median(rows), _LEAST_VALUES_TO_SHOW_A_STEP)


def _from_start_to_end(table: Table, name: str, options: ContactOptions, starts: Floats) -> Floats:
    if (clock := table.clock_seconds(name)) is not None:
        return (clock - starts) % DAY_SECONDS
    lasted = _seconds(table, name, options)[0] - starts
    table.refuse(name, lasted < 0, "is before the contact's start. Correct it.")
    return lasted


def _seconds(table: Table, name: str, options: ContactOptions) -> tuple[Floats, str]:
    """Times in seconds from some midnight, and a phrase that says how they were read."""
    if _holds_dates(table, name):
        return _as_seconds(table.dates(name)), ""
    if (clock := table.clock_seconds(name)) is not None:
        return clock, ""
    times = table.numbers(name, counts=True)
    table.refuse(name, np.abs(times) > 1e15, "is too large for a time. Correct it.")
    if options.times_file:
        return _looked_up(table, name, times, options), f"times from {options.times_file.name}"
    if options.steps_per_day:
        days, steps = np.divmod(times - (0 if (times < 1).any() else 1), options.steps_per_day)
        seconds = (days + steps / options.steps_per_day) * DAY_SECONDS
        return seconds, f"{options.steps_per_day:,} steps a day"
    unit = options.time_unit or unit_in_name(name)
    known = pd.unique(times[~np.isnan(times)])
    for unix_unit in ("seconds", "milliseconds"):
        seconds = known * UNIT_SECONDS[unix_unit]
        is_unix = ((seconds > UNIX_SECONDS[0]) & (seconds < UNIX_SECONDS[1])).all()
        if is_unix and unit in (None, unix_unit):
            zone = f"UTC{options.clock_offset_hours:+g}".removesuffix("+0")
            return times * UNIT_SECONDS[unix_unit], f"Unix times, with days in {zone}"
    if unit is None and _are_sensor_seconds(known, is_called_t=name == "t" or not table.has_names):
        unit = "seconds"
    if unit is None:
        raise table.error(
            f"the unit of the times in column {name} is unclear. Set `time_unit` (seconds, "
            "minutes, hours or days), or for step numbers `steps_per_day` and `record_seconds`. "
            f'If they say how long contacts lasted, set `columns` to {{ duration = "{name}" }}.'
        )
    return times * UNIT_SECONDS[unit], f"times in {unit}"


def _are_sensor_seconds(times: Floats, *, is_called_t: bool) -> bool:
    """Sensors report every 20 seconds, or some multiple. Milliseconds would step by thousands."""
    step = _step(times) or int(times[0])
    if step >= 1000 and step % 1000 == 0:
        return False
    is_long = bool(times.max() >= DAY_SECONDS)
    if step % SOCIOPATTERNS_SECONDS == 0:
        return step % 60 != 0 or is_long or is_called_t  # Hours, in minutes, step by 60.
    return is_called_t and is_long and np.ptp(times).item() < _LONGEST_STUDY_DAYS * DAY_SECONDS


def _step(values: Floats) -> int:
    """The greatest whole number that divides every difference; 1 if they are not whole."""
    offsets = values - values[:1]
    return 1 if (offsets % 1).any() else int(np.gcd.reduce(offsets.astype(np.int64)))


def _looked_up(table: Table, name: str, steps: Floats, options: ContactOptions) -> Floats:
    path = table.path.parent / str(options.times_file)
    times = read_table(path, TableOptions(date_order=options.date_order))
    if len(times.columns) != 2:
        raise times.error("`times_file` should have two columns: a step, and its date and time.")
    step, moment = times.columns
    numbers = pd.Index(times.amounts(step, counts=True))
    times.refuse(step, numbers.duplicated(), "is given twice. Give each step one row.")
    rows = numbers.get_indexer(steps)
    table.refuse(name, rows < 0, f"is a step that {path.name} does not list.")
    return _as_seconds(times.dates(moment))[rows]


def _days(table: Table, roles: dict[str, str], seconds: Floats | None) -> Floats | None:
    name = roles.get("day") or roles.get("time")
    if name is None:
        return None
    if "day" not in roles and seconds is not None:
        days = seconds // DAY_SECONDS
    elif _holds_dates(table, name) or (table.numbers(name, counts=True) > 19_000_000).any():
        days = _as_seconds(table.dates(name)) // DAY_SECONDS
    else:
        days = _past_the_month_end(table, name, np.floor(table.numbers(name, counts=True)), seconds)
    if np.isnan(days).all():
        return None
    # A file that states its period has counted its days from 0 already.
    days = days - (0 if "period_days" in roles else np.nanmin(days))
    is_far = (days < 0) | (days >= limits.MAX_DAYS)
    table.refuse(name, is_far, f"is not within the limit of {limits.MAX_DAYS:,} days of the first.")
    return days


def _past_the_month_end(table: Table, name: str, days: Floats, seconds: Floats | None) -> Floats:
    """Days of the month (30, 31, 1, 2) counted on, which only the order of times can show."""
    if not ((days >= 1) & (days <= 31)).all():
        return days
    if seconds is None or not np.ptp(seconds) >= DAY_SECONDS:
        falls = np.diff(days, prepend=0) < 0
        if falls.sum() == 1 and days[-1] < days[0] and days.max() >= 28 and len(days) > 2:
            fix = "If it is a day of the month, give dates; if not, sort the rows by day."
            table.refuse(name, falls, f"follows later days. {fix}")
        return days
    order = np.argsort(seconds, kind="stable")
    begins_run = np.diff(days[order], prepend=0) != 0
    run = np.cumsum(begins_run) - 1
    advances = np.diff(days[order][begins_run])
    if (advances > 0).all() or seconds.max() - seconds.min() < DAY_SECONDS <= len(
        advances
    ) * 43_200:
        return days
    middles = pd.Series(seconds[order]).groupby(run).median().to_numpy()
    elapsed = np.diff(middles) / DAY_SECONDS
    month_lengths = np.clip(np.round(elapsed) - advances, days[order][begins_run][:-1], 31)
    advances = np.where(advances > 0, advances, advances + month_lengths)
    if (np.abs(advances - elapsed) > 1).any():
        raise table.error(
            'its columns of day and time disagree. Leave one out, as `columns` = { day = "" }.'
        )
    counted_on = np.empty(len(days))
    counted_on[order] = np.concatenate([[0], np.cumsum(advances)])[run]
    return counted_on


def _lengths(
    table: Table,
    roles: dict[str, str],
    options: ContactOptions,
    seconds: Floats | None,
    lasted: Floats | None,
) -> tuple[Floats | None, float | None, str]:
    """Each row's duration, the seconds in its unit if that is known, and a phrase for both."""
    if "duration" in roles:
        return _durations(table, roles["duration"], options)
    if lasted is not None:
        return lasted, 1, "durations from start to end"
    record = options.record_seconds
    if record is None and seconds is not None:
        known = pd.unique(seconds[~np.isnan(seconds)])
        if not (known % DAY_SECONDS).any() and not options.steps_per_day:
            return None, None, ""
        is_numeric = not options.times_file and table.holds_numbers(roles["time"])
        record = None if options.steps_per_day else _record_seconds(known, is_numeric, options)
        if record is None:
            return np.ones(len(table)), None, "`record_seconds` is not set"
    if record is None:
        return None, None, ""
    return np.ones(len(table)), record, f"a row is {record:g} seconds"


def _record_seconds(seconds: Floats, is_numeric: bool, options: ContactOptions) -> float | None:
    step = _step(seconds)
    if len(seconds) >= _LEAST_VALUES_TO_SHOW_A_STEP:
        return step if 1 < step <= _HOUR_SECONDS else None
    is_short_sensor_list = is_numeric and options.time_unit in (None, "seconds")
    is_sensed = (step or seconds[0]) % SOCIOPATTERNS_SECONDS == 0
    return SOCIOPATTERNS_SECONDS if is_short_sensor_list and is_sensed else None


def _durations(
    table: Table, name: str, options: ContactOptions
) -> tuple[Floats, float | None, str]:
    if (clock := table.clock_seconds(name)) is not None:
        is_short = table.columns[name].rows_where(lambda cell: cell.count(":") == 1)
        table.refuse(name, is_short, "may be hours or minutes. Write it as 00:15:00.")
        return clock, 1, "durations as h:m:s"
    durations = table.numbers(name, counts=True)
    table.refuse(name, durations < 0, "is a negative duration. Correct it.")
    unit = options.duration_unit or unit_in_name(name)
    known = pd.unique(durations[durations < 1e15])
    is_many = len(known) >= _LEAST_VALUES_TO_SHOW_A_STEP
    if unit is None and is_many and _step(np.append(0.0, known)) == SOCIOPATTERNS_SECONDS:
        unit = "seconds"
    if unit is None:
        return durations, None, "`duration_unit` is not set"
    return durations, UNIT_SECONDS[unit], f"durations in {unit}"


def _holds_dates(table: Table, name: str) -> bool:
    return any(map(is_date, table.columns[name].values[:5]))


def _as_seconds(moments: NDArray[np.datetime64]) -> Floats:
    return np.where(np.isnat(moments), np.nan, moments.astype(np.int64))
