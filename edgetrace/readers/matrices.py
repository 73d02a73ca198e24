"""Contact matrices in any age banding: a square of numbers with or without labels, or a list."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from edgetrace.readers.bands import BandError, bands_phrase, ordered_bands
from edgetrace.readers.cells import Grid
from edgetrace.readers.layout import without_comments, without_footer
from edgetrace.readers.names import key, recognizer
from edgetrace.readers.numbers import is_number
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, read_grid, table_from
from edgetrace.readers.wording import counted, fault, listed, quoted
from networks.people import OLDEST_AGE

_recognize = recognizer(
    {
        "age": "agegroup agecontactor participantage partage ageparticipant participant agefrom "
        "agegroupfrom from var1 row agei age1",
        "contact_age": "agecontactee agecotactee contactagegroup cntage agecontact contact ageto "
        "agegroupto to var2 column col agej age2",
        "value": "contacts meancontacts meannumberofcontacts rate freq",
    }
)
_MOST_BANDS = OLDEST_AGE + 1
_MOST_TITLE_ROWS = 30
_USUAL_BANDS = {
    1: (0,),
    16: tuple(range(0, 80, 5)),  # Prem et al.
    85: tuple(range(85)),  # Mistry et al.
}
_FEWEST_SINGLE_YEARS = 60
_AGES_OF_CONTACTS = re.compile(r"age(group)?(of)?(the)?contact(s|ee)?|contact(s|ee)?age(group)?")


class MatrixOptions(TableOptions, frozen=True):
    """How to read a contact matrix."""

    band_start_ages: tuple[int, ...] | None = Field(
        default=None, description="First age of each band, for a matrix that does not label them."
    )
    transpose: bool | None = Field(
        default=None,
        description="True if the file's rows, not its columns, are the ages of the contacts.",
    )


@dataclass(frozen=True, eq=False)
class Matrix:
    contacts_per_day: NDArray[np.float64]
    """[a, b] is how many people of band b one person of band a meets."""
    band_start_ages: tuple[int, ...]
    understood: str


@dataclass(frozen=True, eq=False)
class _Square:
    table: Table
    values: NDArray[np.float64]
    row_labels: list[str] | None
    column_labels: list[str] | None


def read_matrix(path: Path | str, options: MatrixOptions | None = None) -> Matrix:
    """Read a matrix whose rows are the ages of people, and whose columns are their contacts'."""
    options = options or MatrixOptions()
    grid = read_grid(Path(path), options)
    top = (grid.row(row) for row in range(min(len(grid), _MOST_TITLE_ROWS)))
    is_list = options.columns or any({"age", "value"} <= set(map(_recognize, row)) for row in top)
    square = _from_list(grid, options) if is_list else _from_square(grid, options)
    values, starts, basis = _in_order_of_age(square, options)
    if not values.sum() < 1e15:
        raise square.table.error("its numbers are too large to be contacts a day.")
    understood = square.table.describe(
        f"{bands_phrase(starts)} ({basis})",
        f"entries sum to {values.sum():,.3f}",
        "transposed" if options.transpose else "",
    )
    return Matrix(values.T if options.transpose else values, starts, understood)


def _from_list(grid: Grid, options: MatrixOptions) -> _Square:
    table = table_from(grid, options, _recognize)
    roles = table.roles(_recognize)
    if len(roles) < 3:
        raise table.error(
            "a matrix written as a list needs the columns age, contact_age and value. "
            f"Name them in `columns`; the file has {listed(table.columns)}."
        )
    rows, columns = table.columns[roles["age"]], table.columns[roles["contact_age"]]
    size = len(rows.values)
    cells = rows.codes.astype(np.int64) * size + columns.codes
    if size != len(columns.values) or len(table) != size**2 or len(set(cells)) != len(table):
        raise table.error(
            f"its {counted(len(table), 'row')} are not one for each pair of its "
            f"{counted(size, 'age band')}. Add those missing, or pick one matrix with `where`."
        )
    values = table.amounts(roles["value"])[np.argsort(cells)].reshape(size, size)
    return _Square(table, values, rows.values.tolist(), columns.values.tolist())


def _from_square(grid: Grid, options: MatrixOptions) -> _Square:
    """Labels may be numbers too, so only the shape tells them from entries."""
    if options.where:
        raise fault(grid.path, None, "`where` picks rows of a list, and this is a square matrix.")
    grid = _without_totals(without_footer(without_comments(grid)[0]))
    if len(grid) > _MOST_BANDS + _MOST_TITLE_ROWS:
        raise fault(grid.path, None, f"a matrix has at most {_MOST_BANDS} rows, one for each age.")
    rows = [[cell for cell in grid.row(row) if cell] for row in range(len(grid))]
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    is_title = [
        len(row) < width - 1 or (len(row) == 1 < width and not is_number(row[0])) for row in rows
    ]
    start = is_title.index(False)
    # Above entries, only the last row of words can be the labels.
    while start + 2 < len(rows) and not any(map(is_number, rows[start][1:] + rows[start + 1][1:])):
        start += 1
    has_header = _has_header(rows[start:], width, options)
    for row in range(start + has_header, len(rows)):
        if len(rows[row]) != width:
            message = f"this row has {counted(len(rows[row]), 'value')}, where others have {width}."
            raise fault(grid.path, grid.lines[row], f"{message} Fill each cell, with 0 for none.")
    body = grid.take(slice(start + has_header, None))
    size = len(body)
    columns = [column for column in body.columns if any(column.values)]
    if len(columns) - size not in (0, 1) or not 0 < size <= min(_MOST_BANDS, len(rows[start])):
        raise fault(
            grid.path,
            None,
            f"it has {counted(size, 'row')} of {counted(len(columns), 'cell')}, and a matrix is "
            "square, apart from its labels. Correct it, or set `header` or `skip_lines`.",
        )
    named = {str(number): column for number, column in enumerate(columns, start=1)}
    table = Table(grid.path, named, body.lines, options, separator=grid.separator, notes=body.notes)
    values = np.column_stack([table.amounts(name) for name in list(named)[-size:]])
    if start:
        table = table.noting(f"{counted(start, 'line')} above the matrix passed over")
    corner = rows[start][0]
    if has_header and options.transpose is None and _AGES_OF_CONTACTS.fullmatch(key(corner)):
        raise fault(
            grid.path,
            grid.lines[start],
            f"{quoted(corner)} may name the rows or the columns. Set `transpose` to true if "
            "the rows are the contacts' ages, or to false if the columns are.",
        )
    row_labels = columns[0].text().tolist() if len(columns) > size else None
    return _Square(table, values, row_labels, rows[start][-size:] if has_header else None)


def _without_totals(grid: Grid) -> Grid:
    last = grid.columns[-1]
    if len(grid.columns) > 2 and key(next(filter(None, last.values), "")) in ("total", "sum"):
        return replace(grid, columns=grid.columns[:-1], notes=(*grid.notes, "totals left out"))
    return grid


def _has_header(rows: list[list[str]], width: int, options: MatrixOptions) -> bool:
    first = rows[0]
    if options.header is not None:
        return options.header
    if len(rows) > width or not all(map(is_number, first[1:] or first)):
        return True
    # In a square of numbers, the first row labels the others only if the first column repeats it.
    labels = first[len(first) == width :]
    if len(rows) < width or len(labels) < 2:
        return len(first) < width
    if len(rows) == len(options.band_start_ages or ()):
        return False
    is_repeated = labels == [row[0] for row in rows[1:]]
    if len(first) < width or not is_number(first[0]):
        return is_repeated or not is_number(rows[1][0]) or _rises(labels)
    return _rises(labels) and (is_repeated or not is_number(rows[1][0]))


def _rises(labels: list[str]) -> bool:
    if not all(label.isdecimal() and len(label) < 4 for label in labels):
        return False
    ages = list(map(int, labels))
    return ages[0] <= 1 and all(earlier < later for earlier, later in pairwise(ages))


def _in_order_of_age(
    square: _Square, options: MatrixOptions
) -> tuple[NDArray[np.float64], tuple[int, ...], str]:
    """The entries, the bands, and where the bands came from."""
    table, size, given = square.table, len(square.values), options.band_start_ages
    fix = "Set `band_start_ages` to the first age of each band, as [0, 5, 18, 65]."
    if given is not None and (len(given) != size or not _rises(list(map(str, given)))):
        raise table.error(f"it has {counted(size, 'band')}, which must rise from age 0. {fix}")
    sides = [x for x in (square.row_labels, square.column_labels) if x and not _only_counts(x)]
    try:
        ordered = [ordered_bands(labels) for labels in sides]
    except BandError as error:
        if given is None:
            raise table.error(f"{error} {fix.replace('Set', 'Or set')}") from None
        if len(sides) == 2 and sides[0] != sides[1] and sorted(sides[0]) == sorted(sides[1]):
            raise table.error("its rows and columns are in different orders. Sort both.") from None
        ordered = []
    if not ordered:
        if not (starts := given or _USUAL_BANDS.get(size)):
            raise table.error(f"its {size} age bands have no labels. {fix}")
        return square.values, starts, "as given" if given else "not labelled, so the usual ones"
    rows, columns = ([band.first for band in ordered[side][1]] for side in (0, -1))
    if rows != columns:
        raise table.error("its rows and columns are labelled with different age bands.")
    if given is None and rows[0] != 0:
        raise table.error(f"its labels begin at age {rows[0]}, and may be the bands' ends. {fix}")
    if given is not None and rows[0] == 0 and list(given) != rows:
        raise table.error(f"its labels give the bands {rows}. Remove `band_start_ages`.")
    values = square.values[np.ix_(ordered[0][0], ordered[-1][0])]
    return values, given or tuple(rows), "as given" if given else "from its labels"


def _only_counts(labels: list[str]) -> bool:
    """Whether labels such as X1, X2 or 0, 1 number the bands, rather than give their ages."""
    numbers = [re.sub(r"^[^\d<>]*|[\],]+$", "", label) for label in labels]
    from_zero, from_one = ([str(n + first) for n in range(len(labels))] for first in (0, 1))
    return numbers == from_one or (numbers == from_zero and len(labels) < _FEWEST_SINGLE_YEARS)
