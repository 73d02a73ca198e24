"""Text that a spreadsheet would take for a formula, made safe by a leading apostrophe."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

# Apostrophes already there are part of the match, so that "'=x" and "=x" stay apart.
# A negative number is no formula, and stays as it is.
_FORMULA = re.compile(r"'*(?:[=+@\t\r]|-(?!\d+(?:\.\d+)?\Z))")


def escape(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unescape(cell: Any) -> Any:
    is_escaped = isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell)
    return cell[1:] if is_escaped else cell


def was_escaped(cells: Iterable[str]) -> bool:
    """Whether a table went through `escape_cells`: it holds escaped cells, and no bare formula."""
    starts = {cell[0] for cell in cells if len(cell) > 1 and _FORMULA.match(cell)}
    return starts == {"'"}


def escape_cells(table: pd.DataFrame) -> pd.DataFrame:
    """A copy of the table in which no cell and no column name is a formula."""
    return _with_text(table, escape)


def unescape_cells(table: pd.DataFrame) -> pd.DataFrame:
    """The inverse of `escape_cells`."""
    return _with_text(table, unescape)


def _with_text(table: pd.DataFrame, change: Callable[[Any], Any]) -> pd.DataFrame:
    changed = table.rename(columns=change)
    for position, (_, column) in enumerate(table.items()):
        if column.dtype.kind != "O":
            continue
        if any(change(cell) is not cell for cell in column.unique()):
            text = column.astype(object).map(change)
            is_categorical = isinstance(column.dtype, pd.CategoricalDtype)
            changed.isetitem(position, text.astype("category" if is_categorical else column.dtype))
    return changed
