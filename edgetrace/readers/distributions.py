"""What tables of people by age, of households by size and of shares by age have in common."""

import numpy as np
from numpy.typing import NDArray

from edgetrace.readers.bands import Band, BandError, ordered_bands, parse_band
from edgetrace.readers.names import Recognizer, key, words
from edgetrace.readers.reshaping import how_to_pick
from edgetrace.readers.table import Table
from edgetrace.readers.wording import listed

AGE_NAMES = {
    "age": "ages agegroup agegrp ageband agebracket agerange ageclass band group groupname "
    "agemin minage agefrom fromage agestart loweragelimit agegrpstart",
    "age_max": "maxage ageto toage ageend upperagelimit",
}
_WHOLES = frozenset(["total", "all", "allages", "allhouseholds"])
_UNKNOWNS = frozenset(["unknown", "unk", "notstated", "unspecified", "ageunknown"])
_NO_AMOUNTS = frozenset(["id", "cum", "cumulative"])


def find_roles(table: Table, label: str, recognize: Recognizer) -> dict[str, str]:
    """The column of each role. Without one named for the role `label`, the first plays it."""
    passed_over = _copied_amounts(table, recognize) + _copied_labels(table, label, recognize)
    roles = table.roles(lambda name: None if name in passed_over else recognize(name))
    first = next(iter(table.columns))
    if label not in roles and first in roles.values():
        raise table.error(f'it has no column of {label}s. Set `columns`, as ["{label}", "value"].')
    return {label: first} | roles


def _copied_amounts(table: Table, recognize: Recognizer) -> list[str]:
    """A count beside its own percentage is no ambiguity."""
    names = [name for name in table.columns if recognize(name) == "value"]
    if len(names) < 2 or not all(map(table.holds_numbers, names)):
        return []
    first, *others = (np.nan_to_num(table.numbers(name, counts=True)) for name in names)
    are_in_proportion = all(
        np.allclose(x * first.sum(), first * x.sum(), 0, 0.01 * first.sum() * x.sum())
        for x in others
    )
    return names[1:] if are_in_proportion else []


def _copied_labels(table: Table, label: str, recognize: Recognizer) -> list[str]:
    """Nor is a band beside its own first age."""
    names = [name for name in table.columns if recognize(name) == label]
    starts = {
        tuple(band and band.first for band in map(parse_band, table.columns[name].values))
        for name in names
    }
    return sorted(names, key=table.holds_numbers)[1:] if len(starts) == 1 else []


def without_wholes(table: Table, name: str) -> Table:
    """The table less its totals, and its people of unknown age."""
    column = table.columns[name]
    is_unknown = column.rows_where(lambda cell: key(cell) in _UNKNOWNS)
    is_part = ~is_unknown & column.rows_where(lambda cell: key(cell) not in _WHOLES)
    if is_unknown.any():
        table = table.noting(f"the row for {table.text(name)[is_unknown][0]} left out")
    return table.take(is_part) if is_part.any() else table


def by_band(table: Table, roles: dict[str, str]) -> tuple[Table, list[Band]]:
    """The table in order of age, and its bands."""
    table = without_wholes(table, roles["age"])
    labels = table.text(roles["age"]).tolist()
    if "age_max" in roles:
        ends = table.text(roles["age_max"])
        labels = [f"{a}-{b}" if parse_band(b) else a for a, b in zip(labels, ends, strict=True)]
    if len(set(labels)) < len(labels) and all(map(parse_band, set(labels))):
        refuse_repeats(table, roles["age"], roles)
    try:
        order, bands = ordered_bands(labels)
    except BandError as error:
        raise table.error(str(error), error.position) from None
    if bands[0].first > 0 and all(map(str.isdigit, labels)):
        raise table.error(
            f"its ages begin at {bands[0].first}, and may be the bands' ends. Write bands as "
            "0-4, 5-9 and 75+.",
            order[0],
        )
    return table.take(np.array(order)), bands


def refuse_repeats(table: Table, name: str, roles: dict[str, str]) -> None:
    codes = table.columns[name].codes
    is_repeat = codes != np.arange(len(codes))
    if is_repeat.any():
        rows = table.take(codes == codes[is_repeat.argmax()])
        fix = how_to_pick(rows, [other for other in rows.columns if other not in roles.values()])
        table.refuse(name, is_repeat, f"has several rows. {fix}")


def numeric_columns(table: Table, roles: dict[str, str]) -> list[str]:
    taken = [*roles.values(), *(table.find(name, "where") for name in table.options.where or ())]
    return [name for name in table.columns if name not in taken and table.holds_numbers(name)]


def value_column(table: Table, roles: dict[str, str]) -> str:
    if "value" in roles:
        return roles["value"]
    names = numeric_columns(table, roles)
    if len(names) != 1 or _NO_AMOUNTS & set(words(names[0])):
        raise table.error(
            f"it is unclear which of its columns ({listed(table.columns)}) holds the number of "
            'each row. Set `columns`, as { value = "NAME" }.'
        )
    return names[0]


def weights(table: Table, name: str) -> NDArray[np.float64]:
    is_share = bool({"percent", "percentage", "share", "fraction"} & set(words(name)))
    values = table.amounts(name, counts=not is_share)
    table.refuse(name, values > 1e15, "is too large. Correct it.")
    if not values.any():
        raise table.error(f"column {name} holds only zeros.")
    return values
