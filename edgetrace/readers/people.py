"""People's attributes: id, age, risk, household and any others."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.bands import parse_band
from edgetrace.readers.names import recognizer
from edgetrace.readers.numbers import is_missing, is_number
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, read_table
from edgetrace.readers.wording import counted, listed
from networks.people import NO_HOUSEHOLD, OLDEST_AGE, People

_recognize = recognizer(
    {
        "id": "person personid node nodeid pid uid userid participant participantid partid "
        "individual individualid agent agentid studentid subjectid memberid",
        "age": "ageyears ageinyears ageyrs partage alter edad",
        "high_risk": "risk atrisk ishighrisk riskgroup",
        "household": "householdid hh hhid family familyid homeid",
    }
)
_recognize_other = recognizer({"other": "name class sex gender department group role"})
_RISK_WORDS = {
    **dict.fromkeys(["1", "1.0", "true", "t", "yes", "y", "high", "high risk"], True),
    **dict.fromkeys(["0", "0.0", "false", "f", "no", "n", "low", "low risk"], False),
}


@dataclass(frozen=True, eq=False)
class Roster:
    path: Path
    people: People
    """In the order of the file."""
    understood: str


def read_people(path: Path | str, options: TableOptions | None = None) -> Roster:
    """Read a row for each person. Without a column named id, the first column holds the ids."""
    table = read_table(path, options, lambda name: _recognize(name) or _recognize_other(name))
    return roster_from(table)


def roster_from(table: Table) -> Roster:
    if len(table) > limits.MAX_PEOPLE:
        raise table.error(f"it has more than the limit of {limits.MAX_PEOPLE:,} people.")
    roles = table.roles(_recognize)
    first = next(iter(table.columns))
    if "id" not in roles and first not in roles.values():
        roles["id"] = first
    others = [name for name in table.columns if name not in roles.values()]
    if not table.has_names:
        _refuse_unnamed_ages(table, others)
    people = People(
        size=len(table),
        ids=_ids(table, roles["id"]) if "id" in roles else None,
        age=_ages(table, roles["age"]) if "age" in roles else None,
        high_risk=_risks(table, roles["high_risk"]) if "high_risk" in roles else None,
        household=_households(table, roles["household"]) if "household" in roles else None,
        attributes={name: table.text(name) for name in others},
    )
    numbering = "" if "id" in roles else "no ids, so people are numbered from 0"
    role_of = {name: role for role, name in roles.items()}
    read_as = f"columns read as {listed(role_of.get(name, name) for name in table.columns)}"
    return Roster(
        table.path,
        people,
        table.describe(counted(len(table), "person", "people"), read_as, numbering),
    )


def natural_order(labels: NDArray[np.object_]) -> NDArray[np.intp]:
    """Whole numbers by value, then other text. The order of a file's rows then changes nothing."""
    keys = [(0, len(x), x) if x.isdigit() else (1, 0, x) for x in labels.tolist()]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)


def _refuse_unnamed_ages(table: Table, names: list[str]) -> None:
    for name in names:
        if table.holds_numbers(name):
            raise table.error(
                f"it has no header, so the numbers in {name} may be ages, households or "
                'something else. Set `columns`, as ["id", "age", "household"].'
            )


def _ids(table: Table, name: str) -> NDArray[np.object_]:
    column = table.columns[name]
    table.refuse(name, (column.values == "")[column.codes], "should be a person's id.")
    # Codes count up in order of first appearance, so the first repeat is the first to lag.
    is_repeat = column.codes != np.arange(len(table))
    table.refuse(name, is_repeat, "is the id of an earlier row too. Give each person one row.")
    return column.text()


def _ages(table: Table, name: str) -> NDArray[np.uint8]:
    is_band = table.columns[name].rows_where(lambda cell: not is_number(cell) and parse_band(cell))
    table.refuse(name, is_band, "is a band. Give each person one age, such as the band's middle.")
    ages = np.floor(table.numbers(name))
    table.refuse(
        name,
        ~((ages >= 0) & (ages <= OLDEST_AGE)),
        f"is not an age from 0 to {OLDEST_AGE}. Correct it, or do without ages by setting "
        '`columns` to { age = "" }.',
    )
    return ages.astype(np.uint8)


def _risks(table: Table, name: str) -> NDArray[np.bool_]:
    column = table.columns[name]
    is_unclear = column.rows_where(lambda cell: cell.lower() not in _RISK_WORDS)
    table.refuse(name, is_unclear, "should be true or false, 1 or 0, yes or no, high or low.")
    return column.rows_where(lambda cell: _RISK_WORDS[cell.lower()])


def _households(table: Table, name: str) -> NDArray[np.int32]:
    column = table.columns[name]
    order = natural_order(column.values)
    named = [i for i in order if not is_missing(x := column.values[i]) and x != str(NO_HOUSEHOLD)]
    numbers = np.full(len(order), NO_HOUSEHOLD, np.int32)
    numbers[named] = np.arange(len(named))
    return numbers[column.codes]
