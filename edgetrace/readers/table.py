"""The one table reader. It finds the cells and the header; other readers give them meaning."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace.errors import InputError
from edgetrace.readers.cells import Column, Grid, Rows
from edgetrace.readers.dates import DateError, parse_clock, parse_dates
from edgetrace.readers.delimited import split_text
from edgetrace.readers.escaping import unescape, was_escaped
from edgetrace.readers.layout import Layout, find_layout
from edgetrace.readers.names import Recognizer, key, same_text, words
from edgetrace.readers.numbers import (
    is_missing,
    is_number,
    parse_number,
    reads_either_way,
    shown_decimal_mark,
)
from edgetrace.readers.options import TableOptions
from edgetrace.readers.text import decode
from edgetrace.readers.unpacking import is_zip, nearest, read_bytes
from edgetrace.readers.wording import counted, fault, listed, quoted
from edgetrace.readers.workbooks import read_sheet

_NOT_PLAIN_NUMBERS = re.compile(r"[^0-9.eE+-]")
_CELLS_SEARCHED_FOR_A_MARK = 1000


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of text by name. Each is parsed on request, and errors name the file and line."""

    path: Path
    columns: dict[str, Column]
    """Under the header's names, or column_1, column_2, ... where there are none."""
    lines: NDArray[np.int32]
    options: TableOptions
    has_names: bool = True
    separator: str | None = None
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def understood(self) -> str:
        return self.describe(counted(len(self), "row"), f"columns {listed(self.columns)}")

    def describe(self, *clauses: str) -> str:
        """One sentence of a reader's own findings, and whatever was passed over or guessed."""
        return "; ".join(filter(None, (*clauses, *self.notes)))

    def error(self, message: str, row: int | None = None) -> InputError:
        return fault(self.path, None if row is None else int(self.lines[row]), message)

    def refuse(self, name: str, is_bad: NDArray[np.bool_], complaint: str) -> None:
        """Stop at the first bad row, if there is one, quoting its cell."""
        if is_bad.any():
            row, column = int(is_bad.argmax()), self.columns[name]
            cell = column.values[column.codes[row]]
            what = quoted(cell) if cell else "the empty cell"
            raise self.error(f"{what} in column {name} {complaint}", row)

    def noting(self, note: str) -> "Table":
        return replace(self, notes=(*self.notes, note))

    def take(self, rows: Rows) -> "Table":
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def without_row_numbers(self) -> "Table":
        """The table less the nameless first column in which pandas and R number its rows."""
        first, *others = self.columns
        is_nameless = self.has_names and key(first) in ("column1", "unnamed0")
        if not (is_nameless and len(others) > 1 and self.columns[first].counts_rows()):
            return self
        return replace(self, columns={name: self.columns[name] for name in others})

    def find(self, name: str, option: str) -> str:
        """The column that the user means by `name` in an option."""
        exact = [other for other in self.columns if same_text(other, name)]
        for match in exact or [other for other in self.columns if key(other) == key(name)]:
            return match
        hint = nearest(name, list(self.columns))
        raise self.error(f"`{option}` names a column {quoted(name)}, which is not there. {hint}")

    def roles(self, recognize: Recognizer) -> dict[str, str]:
        """The column that plays each role, by its name or by the option `columns`."""
        chosen = self.chosen_columns()
        rivals: dict[str, list[str]] = {}
        for name in self.columns:
            role = recognize(name)
            if role and name not in chosen.values():
                rivals.setdefault(role, []).append(name)
        roles = {}
        for role, name in chosen.items():
            if (known := recognize(role)) is None:
                raise self.error(f"`columns` has a key {quoted(role)} that means nothing here.")
            rivals.pop(known, None)
            roles[known] = name
        for role, names in rivals.items():
            exact = [name for name in names if key(name) == key(role)] or names
            if len(exact) > 1:
                raise self.error(
                    f"any of the columns {listed(exact)} could be the {role}. "
                    f'Set `columns`, as {{ {role} = "{exact[0]}" }}.'
                )
            roles[role] = exact[0]
        return {role: name for role, name in roles.items() if name}

    def chosen_columns(self) -> dict[str, str]:
        """The option `columns` in its form as a table, with the names as the file spells them."""
        chosen = self.options.columns if isinstance(self.options.columns, dict) else {}
        return {role: name and self.find(name, "columns") for role, name in chosen.items()}

    def text(self, name: str) -> NDArray[np.object_]:
        return self.columns[name].text()

    def to_frame(self) -> pd.DataFrame:
        """All cells as text, indexed by line."""
        return pd.DataFrame({name: self.text(name) for name in self.columns}, index=self.lines)

    def holds_numbers(self, name: str) -> bool:
        cells = [cell for cell in self.columns[name].values[:1000] if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def numbers(self, name: str, *, counts: bool = False) -> NDArray[np.float64]:
        """NaN where a value is missing. `counts` says that whole numbers are the rule here."""
        column = self.columns[name]
        decimal = self.options.decimal or self._decimal_mark(name, counts)
        values = _plain_numbers(column.values, decimal)
        if values is None:
            parsed = [parse_number(cell, decimal) for cell in column.values]
            fix = "Correct it, or set `decimal` if its decimal mark is the cause."
            is_bad = np.array([value is None for value in parsed], bool)[column.codes]
            self.refuse(name, is_bad, f"is not a number. {fix}")
            values = np.array(parsed, np.float64)
        self.refuse(name, np.isinf(values)[column.codes], "is too large. Correct it.")
        return values[column.codes]

    def amounts(self, name: str, *, counts: bool = False) -> NDArray[np.float64]:
        """Numbers of which none may be missing or negative."""
        values = self.numbers(name, counts=counts)
        self.refuse(name, ~(values >= 0), "must be a number, 0 or more. Correct it.")
        return values

    def clock_seconds(self, name: str) -> NDArray[np.float64] | None:
        """The seconds in cells such as 9:30 and 00:15:20; None if the column holds other things."""
        column = self.columns[name]
        if all(parse_clock(cell) is None for cell in column.values[:2]):
            return None
        parsed = [np.nan if is_missing(cell) else parse_clock(cell) for cell in column.values]
        is_bad = np.array([value is None for value in parsed])[column.codes]
        self.refuse(name, is_bad, "is not a time such as 09:30:00. Correct it.")
        return np.array(parsed, np.float64)[column.codes]

    def dates(self, name: str) -> NDArray[np.datetime64]:
        """Moments to the second; NaT where one is missing."""
        column = self.columns[name]
        present = np.flatnonzero([not is_missing(cell) for cell in column.values])
        moments = np.full(len(column.values), "NaT", "datetime64[s]")
        try:
            moments[present] = parse_dates(column.values[present].tolist(), self.options.date_order)
        except DateError as error:
            raise self.error(str(error), column.first_row_of(present[error.position])) from None
        return moments[column.codes]

    def _decimal_mark(self, name: str, counts: bool) -> str:
        cells = self.columns[name].values
        if mark := shown_decimal_mark(cells):
            return mark
        marked = (cell for cell in cells if "." in cell or "," in cell)
        doubtful = next(filter(reads_either_way, marked), None)
        if doubtful is None:
            return "."
        others = (other.values[:_CELLS_SEARCHED_FOR_A_MARK] for other in self.columns.values())
        if mark := shown_decimal_mark(chain.from_iterable(others)):
            return mark
        if mark := _customary_mark("." if "." in doubtful else ",", self.separator, counts):
            return mark
        raise self.error(
            f"in {quoted(doubtful)} the mark may be decimal, or may group thousands. "
            'Set `decimal` to "." or ",".',
            self.columns[name].first_row_of(cells.tolist().index(doubtful)),
        )


def read_table(
    path: Path | str, options: TableOptions | None = None, recognize: Recognizer | None = None
) -> Table:
    """Read any table. `recognize` knows the names to expect, which helps to find the header."""
    options = options or TableOptions()
    return table_from(read_grid(Path(path), options), options, recognize)


def read_grid(path: Path, options: TableOptions, data: bytes | None = None) -> Grid:
    """All the cells of a file, whose unpacked `data` the caller may have at hand."""
    data = read_bytes(path, options.sheet) if data is None else data
    if is_zip(data):
        return read_sheet(path, data, options)
    decoded = decode(path, data, options.encoding)
    return replace(split_text(path, decoded.text, options), notes=decoded.notes)


def table_from(grid: Grid, options: TableOptions, recognize: Recognizer | None = None) -> Table:
    given = options.columns or ()
    named = [*(given.values() if isinstance(given, dict) else given), *(options.where or ())]
    keys = {key(name) for name in named} - {""}

    @cache
    def is_known(cell: str) -> bool:
        if keys and key(cell) in keys:
            return True
        could_be_a_name = not is_number(cell) and not cell.startswith(tuple("<=@"))
        return bool(could_be_a_name and recognize and recognize(cell))

    return table_of(find_layout(grid, options.header, is_known), options)


def table_of(layout: Layout, options: TableOptions) -> Table:
    body = layout.body
    if not len(body):
        raise fault(body.path, None, "it holds a header, but no rows of data.")
    _check_row_lengths(body, layout.header, layout.header_length)
    columns = _unescaped(_named_columns(body, layout.header, options))
    has_names = layout.header is not None or isinstance(options.columns, tuple)
    table = Table(body.path, columns, body.lines, options, has_names, body.separator, body.notes)
    return filtered(table)


def _check_row_lengths(body: Grid, header: list[str] | None, header_length: int) -> None:
    """A row with a cell too many or too few has probably slipped against its columns."""
    if body.separator is None:
        return
    extents = np.zeros(len(body), np.int32)
    for position, column in enumerate(body.columns, start=1):
        extents[(column.values != "")[column.codes]] = position
    width = int(np.bincount(body.lengths).argmax())
    if header:
        width = max(position for position, name in enumerate(header, start=1) if name)
    is_ragged = (extents > max(width, header_length)) | (body.lengths < min(width, extents.max()))
    if is_ragged.any():
        row = int(is_ragged.argmax())
        raise fault(
            body.path,
            body.lines[row],
            f"this row has {counted(body.lengths[row], 'cell')}, where the "
            f"{'header has' if header else 'others have'} {width}. Correct the row, put "
            "quotation marks around cells that hold the separator, or set `separator`.",
        )


def _named_columns(
    body: Grid, header: Sequence[str] | None, options: TableOptions
) -> dict[str, Column]:
    pairs = zip(header or [""] * len(body.columns), body.columns, strict=True)
    kept = [(name, column) for name, column in pairs if name or any(column.values)]
    names = [name or f"column_{number}" for number, (name, _) in enumerate(kept, start=1)]
    if isinstance(options.columns, tuple):
        names = _given_names(body.path, names, options.columns)
    columns: dict[str, Column] = {}
    for name, (_, column) in zip(names, kept, strict=True):
        if name in columns:
            message = (
                f"two columns are called {quoted(name)}. Rename one, or list all in `columns`."
            )
            raise fault(body.path, None, message)
        if name:
            columns[name] = column
    return columns


def _given_names(path: Path, found: list[str], given: tuple[str, ...]) -> list[str]:
    if len(given) > len(found) or not any(given):
        message = f"`columns` lists {len(given)} names for {counted(len(found), 'column')}."
        raise fault(path, None, f"{message} Correct it, or set `separator`.")
    for position, name in enumerate(given):
        if name and name in found and found[position] != name:
            raise fault(
                path,
                None,
                f"`columns` puts {name} in another place than the header does ({listed(found)}). "
                "List the names in the file's order.",
            )
    return [*given, *found[len(given) :]]


def _unescaped(columns: dict[str, Column]) -> dict[str, Column]:
    def cells() -> Iterable[str]:
        return chain(columns, *(column.values for column in columns.values()))

    if "'" not in "".join(cells()) or not was_escaped(cells()):
        return columns
    return {unescape(name): column.changed(unescape) for name, column in columns.items()}


def filtered(table: Table) -> Table:
    """The rows that the option `where` keeps."""
    for given, wanted in (table.options.where or {}).items():
        name = table.find(given, "where")
        is_kept = rows_matching(table.columns[name], wanted)
        if not is_kept.any():
            hint = nearest(wanted, table.columns[name].values.tolist())
            raise table.error(f"no row has {name} = {quoted(wanted)}, as `where` asks. {hint}")
        table = table.take(is_kept).noting(f"only rows with {name} = {quoted(wanted)}")
    return table


def rows_matching(column: Column, wanted: str) -> NDArray[np.bool_]:
    """Rows with this text, in any case; failing that, with this number, so that 1 finds 01, or
    with these words, so that "Sri Lanka" finds Sri_Lanka."""
    rows = column.rows_where(lambda cell: same_text(cell, wanted))
    if rows.any() or not words(wanted):
        return rows
    if (number := parse_number(wanted, ".")) is None:
        return column.rows_where(lambda cell: words(cell) == words(wanted))
    return column.rows_where(lambda cell: parse_number(cell, ".") == number)


def _plain_numbers(cells: NDArray[np.object_], decimal: str) -> NDArray[np.float64] | None:
    """The fast way, for a column in which every cell is bare digits and a decimal mark."""
    joined = "".join(cells)
    if decimal == "," and "." not in joined:
        cells = np.array([cell.replace(",", ".") for cell in cells], object)
        joined = joined.replace(",", ".")
    elif decimal == ",":
        return None
    if not _NOT_PLAIN_NUMBERS.search(joined):
        with suppress(ValueError):
            return np.where(cells == "", np.nan, cells).astype(np.float64)
    return None


def _customary_mark(seen: str, separator: str | None, counts: bool) -> str | None:
    """The decimal mark where a file has only numbers such as 1.234, if custom leaves no doubt."""
    usual = "," if separator == ";" else "."
    # Counts are whole, so there the usual decimal mark is suspect, and elsewhere the other is.
    return usual if (seen != usual) == counts else None
