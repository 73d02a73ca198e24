"""Which column of a contact list is what: by name, or else by what the columns hold."""

import re
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from edgetrace import limits
from edgetrace.errors import InputError
from edgetrace.readers.dates import is_date
from edgetrace.readers.names import key, recognizer, words
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table
from edgetrace.readers.wording import listed

TimeUnit = Literal["milliseconds", "seconds", "minutes", "hours", "days"]
DAY_SECONDS = 86_400
UNIT_SECONDS: dict[TimeUnit, float] = {
    "milliseconds": 0.001,
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": DAY_SECONDS,
}
SOCIOPATTERNS_SECONDS = 20
UNIX_SECONDS = (9e8, 4e9)
_UNIT_WORDS: dict[str, TimeUnit] = {
    **dict.fromkeys(["ms", "milliseconds"], "milliseconds"),
    **dict.fromkeys(["s", "sec", "secs", "seconds"], "seconds"),
    **dict.fromkeys(["min", "mins", "minutes"], "minutes"),
    **dict.fromkeys(["h", "hr", "hrs", "hours"], "hours"),
    "days": "days",
}
_ENDS = "id node person user participant individual agent vertex"
_recognize = recognizer(
    {
        "a": "i u source src from ego head fromnodeid sourceid fromid "
        + " ".join(f"{end}1 {end}a {end}i {end}1id" for end in _ENDS.split()),
        "b": "j v target dst dest to alter tail tonodeid targetid toid "
        + " ".join(f"{end}2 {end}b {end}j {end}2id" for end in _ENDS.split()),
        "weight": "w weights edgeweight strength",
        "duration": "dur contactduration totalduration",
        "layer": "setting context",
        "time": "t timestamp datetime timestep step contacttime start starttime onset",
        "end": "endtime terminus",
        "day": "date",
        "distance": "dist distancem distancemeters distancemetres",
        "period_days": "",
    }
)
# Ids recur at both ends of contacts, far more than they coincide with times or weights.
_LEAD_IN_OVERLAP = 3
_WHOLE_WITH_A_MARK = re.compile(r"\d+\.0|[1-9]\d{0,2}(,\d{3})+")
# Names that mean the two ends only when both are there.
_PAIRS_OF_NAMES = [
    pair.split("/")
    for pair in """person/contact personid/contactid id/contact id/contactid case/contact
    caseid/contactid index/contact indexcase/contact infector/infectee caller/callee
    sender/receiver sender/recipient first/second left/right p1/p2 n1/n2 v1/v2 x1/x2 col1/col2
    name1/name2""".split()  # noqa: SIM905
]
_NAMES_OF_ENDS = {name for pair in _PAIRS_OF_NAMES for name in pair}


class ContactOptions(TableOptions, frozen=True):
    """How to read contacts, and how their times become days and weights."""

    weighted: bool = Field(
        default=True, description="False gives every contact weight 1, whatever the file holds."
    )
    contact_minutes: float = Field(
        default=15, gt=0, description="Time together on one day that makes a contact of weight 1."
    )
    max_distance: float | None = Field(
        default=None, ge=0, description="Keep rows at this distance or less, in the file's unit."
    )
    time_unit: TimeUnit | None = Field(
        default=None, description="The unit of numeric times, counted from a midnight."
    )
    clock_offset_hours: float = Field(
        default=0,
        ge=-24,
        le=24,
        description="Added to times, so that days part at local midnight: a time zone, or the "
        "hour at which the record's clock started.",
    )
    duration_unit: TimeUnit | None = Field(default=None, description="The unit of durations.")
    record_seconds: float | None = Field(
        default=None, gt=0, description="How long one row of a timed list stands for."
    )
    steps_per_day: int | None = Field(
        default=None, ge=1, le=10**9, description="For times that are step numbers, from 0 or 1."
    )
    times_file: Path | None = Field(
        default=None,
        description="For times that are step numbers: a table of each step's date and time. "
        "The path is relative to the contacts' file.",
    )
    period_days: int | None = Field(
        default=None,
        ge=1,
        le=limits.MAX_DAYS,
        description="Days after which a timed record repeats; by default, as soon as it ends.",
    )


def recognize(name: str) -> str | None:
    """Knows more names than have a role, since they still show which row is the header."""
    return _role(name) or ("person" if key(name) in _NAMES_OF_ENDS else None)


def _role(name: str) -> str | None:
    if role := _recognize(name):
        return role
    rest = [word for word in words(name) if word not in _UNIT_WORDS and word != "in"]
    if unit_in_name(name) and len(name) > 1:
        role = (
            _recognize(" ".join(rest)) if rest not in ([], ["contact"], ["total"]) else "duration"
        )
        return role if role in ("time", "end", "duration") and name.lower() != "days" else None
    return None


def unit_in_name(name: str) -> TimeUnit | None:
    return next((_UNIT_WORDS[word] for word in words(name) if word in _UNIT_WORDS), None)


def find_roles(table: Table) -> dict[str, str]:
    """The column for each role. There is always an `a` and a `b`."""
    if len(table.columns) < 2:
        raise table.error(
            "it has one column, and a contact needs two people. Check the file, or set `separator`."
        )
    is_from_start_to_end = list(map(key, table.columns)) == ["start", "end"]
    roles = {} if is_from_start_to_end else _roles_by_name(table)
    if not roles and (not table.has_names or len(table.columns) == 2):
        return _roles_by_content(table)
    unclaimed = [name for name in table.columns if name not in roles.values()]
    lacking = [end for end in "ab" if end not in roles]
    if len(lacking) == 2 and len(unclaimed) > 2:
        by_key = {key(name): name for name in unclaimed}
        pairs = [pair for pair in _PAIRS_OF_NAMES if by_key.keys() >= set(pair)]
        # R calls any columns V1, V2 and V3, so there the first two need not be the people.
        if len(pairs) == 1 and pairs[0][0].replace("1", "3") not in by_key.keys() - {pairs[0][0]}:
            unclaimed = [by_key[name] for name in pairs[0]]
    if lacking and len(unclaimed) != len(lacking):
        raise _unclear(table)
    return roles | dict(zip(lacking, unclaimed, strict=False))


def _roles_by_name(table: Table) -> dict[str, str]:
    """Beside a numeric time, a date and time is on the local clock, and so gives the day."""
    roles = {name: _role(name) for name in table.columns}
    times = [name for name in roles if roles[name] == "time"]
    dated = [name for name in times if _kind(table, name) == "date"]
    if len(times) == 2 and len(dated) == 1 and "day" not in roles.values():
        return table.roles(lambda name: "day" if name in dated else _role(name))
    return table.roles(_role)


def _roles_by_content(table: Table) -> dict[str, str]:
    names = list(table.columns)
    if len(names) == 2:
        return {"a": names[0], "b": names[1]}
    first = _first_id_column(table, names[:3])
    roles = {"a": names[first], "b": names[first + 1]}
    others = names[first + 2 :]
    if first == 1:
        if others and not _are_groups(table, names[1:3], others):
            raise _unclear(table)
        return roles | {_role_beside_ids(table, names[0]) or "time": names[0]}
    for name in others:
        role = _role_beside_ids(table, name) or _role_of_numbers(table, name, roles)
        if role in roles:
            raise _unclear(table)
        roles[role] = name
    return roles


def _are_groups(table: Table, ends: list[str], names: list[str]) -> bool:
    """SocioPatterns' lists end with the class or ward of each of the two people."""
    if len(names) != 2:
        return False
    if not any(map(table.holds_numbers, names)):
        return True
    people = sum(len(table.columns[end].values) for end in ends)
    memberships = sum(len(np.unique(_keys(table, *two))) for two in zip(ends, names, strict=True))
    return memberships == people < len(table)


def _first_id_column(table: Table, names: list[str]) -> int:
    cells = [set(table.columns[name].values) for name in names]
    early, late, apart = (
        len(cells[i] & cells[j]) / len(cells[i] | cells[j]) for i, j in ((0, 1), (1, 2), (0, 2))
    )
    kinds = [_kind(table, name) for name in names]
    if kinds[0] == kinds[1] != kinds[2] and kinds[0] != "fraction":
        return 0
    if kinds[0] != kinds[1] == kinds[2] and kinds[1] != "fraction":
        return 1
    if early > _LEAD_IN_OVERLAP * max(late, apart):
        return 0
    if late > _LEAD_IN_OVERLAP * max(early, apart):
        return 1
    if kinds != ["whole"] * 3:
        raise _unclear(table)
    first, second, third = (table.numbers(name, counts=True) for name in names)
    is_sensed = [not (x % SOCIOPATTERNS_SECONDS).any() for x in (first, second, third)]
    if is_sensed == [True, False, False] and len(cells[0]) > 1:
        return 1
    # A plain list has no self-contact and no pair twice. A timed one would be in order of time.
    is_plain = (first != second).all() and not _has_repeats(table, *names[:2])
    could_be_timed = (second != third).all() and (np.diff(first) >= 0).all()
    if is_plain and not could_be_timed:
        return 0
    raise _unclear(table)


def _keys(table: Table, one: str, other: str) -> NDArray[np.int64]:
    """A number for each row, which is equal where both cells are."""
    return table.columns[one].codes.astype(np.int64) << 32 | table.columns[other].codes


def _has_repeats(table: Table, one: str, other: str) -> bool:
    return not np.diff(np.sort(_keys(table, one, other))).all()


def _kind(table: Table, name: str) -> str:
    cells = table.columns[name].values[:1000]
    if is_date(cells[0]):
        return "date"
    if not table.holds_numbers(name):
        return "text"
    marked = (cell for cell in cells if "." in cell or "," in cell)
    return "whole" if all(map(_WHOLE_WITH_A_MARK.fullmatch, marked)) else "fraction"


def _role_beside_ids(table: Table, name: str) -> str | None:
    """None for numbers, which take more thought."""
    return {"date": "time", "text": "layer"}.get(_kind(table, name))


def _role_of_numbers(table: Table, name: str, roles: dict[str, str]) -> str:
    """A weight, unless the numbers could be times: those are large, or come with repeated pairs."""
    values = table.numbers(name)
    if ((values > UNIX_SECONDS[0]) & (values < UNIX_SECONDS[1])).all():
        return "time"
    could_be_times = _has_repeats(table, roles["a"], roles["b"]) or (values > DAY_SECONDS).any()
    if could_be_times and not (values % 1 > 0).any() and (values != 1).any():
        raise _unclear(table)
    return "weight"


def _unclear(table: Table) -> InputError:
    shown = table.columns if table.has_names else (table.text(name)[0] for name in table.columns)
    return table.error(
        f"it is unclear which column is what ({listed(shown)}). Set `columns` to their names in "
        'order, as ["time", "a", "b", "distance"]: a and b are the two people, and the others '
        'may be weight, duration, layer, time, day, distance, or "" to leave one out.'
    )
