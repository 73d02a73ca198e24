"""The people at the two ends of a file's contacts."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.names import folded
from edgetrace.readers.people import natural_order
from edgetrace.readers.table import Table
from edgetrace.readers.wording import listed, quoted

_MOST_ODD_IDS = 3


def number_people(
    table: Table, roles: dict[str, str]
) -> tuple[NDArray[np.object_], NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
    """The ids, a line for each, and the position among them of both ends of every row."""
    ends = [table.columns[roles[end]] for end in "ab"]
    for end, column in zip("ab", ends, strict=True):
        table.refuse(roles[end], (column.values == "")[column.codes], "should be a person's id.")
    # pandas writes a column of whole numbers this way once it has held a missing value.
    with_point = [all(cell.endswith(".0") for cell in column.values) for column in ends]
    if sum(with_point) == 1 and all(map(str.isdigit, ends[with_point[0]].values)):
        complaint = "has a decimal point, unlike the other column's ids. Write ids alike in both."
        table.refuse(roles["ab"[with_point[1]]], np.ones(len(table), bool), complaint)
    if all(cell[0] in "([" for cell in ends[0].values) and all(
        cell[-1] in ")]" for cell in ends[1].values
    ):
        complaint = "has a bracket that closes after the second id. Remove the brackets."
        table.refuse(roles["a"], ends[0].rows_where(lambda cell: cell[-1] not in ")]"), complaint)
    ids = pd.unique(np.concatenate([column.values for column in ends]))
    if len(ids) > limits.MAX_PEOPLE:
        raise table.error(f"it has more than the limit of {limits.MAX_PEOPLE:,} people.")
    ids = ids[natural_order(ids)]
    index = pd.Index(ids, dtype=object)
    a, b = (index.get_indexer(column.values).astype(np.int32)[column.codes] for column in ends)
    first_lines = np.full(len(ids), table.lines.max(), np.int32)
    np.minimum.at(first_lines, a, table.lines)
    np.minimum.at(first_lines, b, table.lines)
    return ids, first_lines, a, b


def doubtful_ids(ids: NDArray[np.object_]) -> str:
    """A phrase for the few ids, such as NA or -1 among whole numbers, that may be slips."""
    odd = [name for name in ids.tolist() if not (name.isascii() and name.isdigit())]
    if not 0 < len(odd) <= min(_MOST_ODD_IDS, len(ids) // 3):
        return ""
    return f"{listed(map(quoted, odd))} taken as people, though all other ids are whole numbers"


def lookalike_ids(ids: NDArray[np.object_]) -> str:
    """A phrase for ids that are the same once folded."""
    first_of_look: dict[str, str] = {}
    pairs = []
    for name in ids.tolist():
        first = first_of_look.setdefault(folded(name), name)
        if first != name:
            pairs.append(f"{quoted(first)} and {quoted(name)}")
    return f"{listed(pairs, _MOST_ODD_IDS)} look alike, but are different people" if pairs else ""
