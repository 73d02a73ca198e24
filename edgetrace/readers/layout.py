"""Which rows of a grid are titles, comments, the header, data and footnotes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from edgetrace.readers.cells import Grid
from edgetrace.readers.dates import is_date
from edgetrace.readers.delimited import COMMENT_MARKS
from edgetrace.readers.numbers import is_missing, is_number
from edgetrace.readers.wording import counted, fault, listed, quoted

Kind = Literal["missing", "number", "date", "word"]
IsKnown = Callable[[str], bool]

_TOP_ROWS = 30
"""A header lies within this many rows of the top."""
_SAMPLE_ROWS = 60
_RULE = re.compile(r"[-=_*:+ ]*")
_FOOTNOTE = re.compile(r"(sources?|notes?)\b.*[: ].|(\S+\s+){3}\S|\*|©", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    header_length: int
    """How many cells the header was written with; the last may be empty."""
    body: Grid


def kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return "missing"
    return "number" if is_number(cell) else "date" if is_date(cell) else "word"


def find_layout(grid: Grid, header: bool | None, is_known: IsKnown) -> Layout:
    grid, commented_names = without_comments(grid)
    grid = without_footer(grid)
    top = _Top(grid, is_known)
    first_row, has_header = top.start(header)
    names = top.rows[first_row] if has_header else None
    if header is not False and not has_header and top.is_named_by(commented_names):
        names = commented_names + [""] * (len(grid.columns) - len(commented_names))
    is_not_data = np.arange(len(grid)) < first_row + has_header
    # Files that were joined end to end repeat their header. "a,b" may be two people, though.
    if names and max(map(len, names)) > 1:
        pairs = zip(grid.columns, names, strict=True)
        is_not_data |= np.all([(c.values == name)[c.codes] for c, name in pairs], axis=0)
    body = grid.take(~is_not_data)
    if first_row:
        body = _noted(body, f"{counted(first_row, 'line')} above the table passed over")
    return Layout(names, grid.lengths[first_row] if has_header else 0, body)


def without_comments(grid: Grid) -> tuple[Grid, list[str]]:
    """The grid less comments and ruled lines, and the words of the comment just above it."""
    _require_rows(grid)
    first = grid.columns[0]
    is_marked = first.rows_where(lambda cell: cell.startswith(COMMENT_MARKS))
    filled = grid.filled_cells()
    usual = np.bincount(filled[~is_marked] if not is_marked.all() else filled).argmax()
    is_above = np.logical_and.accumulate(is_marked)
    # An id such as #12 starts a full row, and has no space after its mark.
    is_spaced = np.zeros(len(grid), bool)
    is_spaced[is_marked] = first.take(is_marked).rows_where(lambda cell: " " in cell[:3])
    is_comment = is_marked & (filled == 1) & (usual > 1) & (is_spaced | (grid.lengths == 1))
    is_comment |= is_above & is_spaced
    is_comment |= is_above & (filled < usual - 1)
    if grid.separator == " ":
        is_comment |= first.rows_where(COMMENT_MARKS.__contains__) | is_marked & (filled != usual)
    for row in np.flatnonzero(first.rows_where(lambda cell: cell.startswith(("---", "===")))):
        is_comment[row] |= all(map(_RULE.fullmatch, grid.row(row)))
    leading = int(np.logical_and.accumulate(is_comment).sum())
    cells = [cell.lstrip("#%/ ") for cell in grid.row(leading - 1)] if leading else []
    if is_comment.any():
        note = f"{counted(is_comment.sum(), 'comment line')} passed over"
        grid = _noted(grid.without(is_comment), note)
    _require_rows(grid)
    return grid, [cell for cell in cells if cell]


def without_footer(grid: Grid) -> Grid:
    """The grid less the footnotes and the row of totals at its foot."""
    end = len(grid)
    is_wide = np.median(grid.filled_cells()[-_SAMPLE_ROWS:]) > 1
    while is_wide and end > max(2, len(grid) - _TOP_ROWS) and _is_footer(grid, end - 1):
        end -= 1
    if end == len(grid):
        return grid
    first_cell = next(filter(None, grid.row(end)))
    note = f"the foot passed over from line {grid.lines[end]} ({quoted(first_cell)})"
    return _noted(grid.take(slice(end)), note)


def _is_footer(grid: Grid, row: int) -> bool:
    first, *others = filter(None, grid.row(row))
    if _TOTAL.fullmatch(first):
        is_alone = sum(column.rows_where(first.__eq__).sum() for column in grid.columns[:3]) == 1
        return is_alone and all(map(is_number, others))
    return not others and kind_of(first) == "word" and _FOOTNOTE.match(first) is not None


class _Top:
    """The first rows of a grid, judged against what its columns hold further down."""

    def __init__(self, grid: Grid, is_known: IsKnown) -> None:
        self.grid, self.is_known = grid, is_known
        self.rows = [grid.row(row) for row in range(min(len(grid), _TOP_ROWS))]
        lower = range(min(len(grid) // 2, _TOP_ROWS), min(len(grid), _TOP_ROWS + _SAMPLE_ROWS))
        self.sample = [grid.row(row) for row in lower]
        self.filled = Counter(sum(map(bool, row)) for row in self.sample[::-1]).most_common(1)[0][0]
        self.kinds = [_usual_kind(cells) for cells in zip(*self.sample, strict=True)]

    def start(self, header: bool | None) -> tuple[int, bool]:
        """The table's first row, and whether that is a header."""
        rows = [row for row in range(len(self.rows)) if not self._is_title(row)] or [0]
        if header is False:
            return rows[0], False
        first_data = next((row for row in rows if self._holds_data(row)), len(self.rows))
        scores = {row: self._known_names(row) for row in rows}
        named = [row for row in rows if scores[row] >= (1 if row <= first_data else 2)]
        if named:
            return max(named, key=lambda row: (scores[row], self._names_numbers(row))), True
        above = [row for row in rows if row < first_data]
        if above and first_data < len(self.rows) and self._names_numbers(above[-1]):
            return above[-1], True
        if header:
            return rows[0], True
        if any(self.kinds) and self._names_numbers(rows[0]):
            return rows[0], True
        return self._start_without_names(rows[0]), False

    def is_named_by(self, names: list[str]) -> bool:
        return len(names) == self.filled and 2 * sum(map(self.is_known, names)) > len(names)

    def _start_without_names(self, row: int) -> int:
        cells = list(filter(None, self.rows[row]))
        # A word above numbers, as in "Contacts 2020", needs more to vouch for it than a number.
        is_like_data = self._recurs if self._typed_cells(row) else self._is_like_data
        is_data = self._holds_data(row) or any(is_like_data(row, cell) for cell in cells)
        could_be_names = all(self.is_known(cell) for cell in cells) and len(self.grid) > 1
        if is_data and not could_be_names:
            return row
        raise fault(
            self.grid.path,
            self.grid.lines[row],
            f"it is unclear whether this row ({listed(cells)}) names the columns or is data. "
            "Set `header` to true or false, or `skip_lines` if it is a title.",
        )

    def _is_title(self, row: int) -> bool:
        cells = list(filter(None, self.rows[row]))
        if len(cells) == 1 < self.filled:
            # A lone id can be a row of data whose other cells are empty.
            is_padded = self.grid.lengths[row] > 1 or self.grid.separator is None
            return not (is_padded and self._is_like_data(row, cells[0]))
        is_ragged = self.grid.separator == " " and len(cells) != self.filled
        is_named = 2 * sum(map(self.is_known, cells)) > len(cells)
        return is_ragged and not is_named and not self._holds_data(row)

    def _typed_cells(self, row: int) -> list[bool]:
        """For each filled cell over a column of numbers or dates, whether it is one too."""
        pairs = zip(self.rows[row], self.kinds, strict=True)
        return [kind_of(cell) == kind for cell, kind in pairs if kind and not is_missing(cell)]

    def _holds_data(self, row: int) -> bool:
        typed = self._typed_cells(row)
        return bool(typed) and all(typed)

    def _names_numbers(self, row: int) -> bool:
        typed = self._typed_cells(row)
        cells = filter(None, self.rows[row])
        return bool(typed) and not any(typed) and not any(self._recurs(row, c) for c in cells)

    def _known_names(self, row: int) -> int:
        names = [cell for cell in self.rows[row] if cell and self.is_known(cell)]
        unlike_data = [name for name in names if not self._is_like_data(row, name)]
        others = (cell for cell in self.rows[row][:_TOP_ROWS] if cell and cell not in names)
        if len(unlike_data) == 1 and (
            self._holds_data(row)
            or any(kind_of(cell) == "word" and self._recurs(row, cell) for cell in others)
        ):
            return 0
        # People may be called a and b, so such names count only if all are unlike the data.
        if max(map(len, unlike_data), default=0) == 1 and len(unlike_data) < max(2, len(names)):
            return 0
        return len(names) if unlike_data else 0

    def _recurs(self, row: int, cell: str) -> bool:
        """Whether the cell is also found in a row that is no copy of this one."""
        for column in self.grid.columns[:_TOP_ROWS]:
            for code in np.flatnonzero(column.values == cell):
                others = np.flatnonzero(column.codes == code)[:_SAMPLE_ROWS]
                if any(self.grid.row(other) != self.rows[row] for other in others):
                    return True
        return False

    def _is_like_data(self, row: int, cell: str) -> bool:
        if kind_of(cell) != "word":
            return True
        below = [other for other in self.sample if other != self.rows[row]]
        shape = _shape(cell)
        is_patterned = shape != cell and any(shape in map(_shape, other) for other in below)
        return is_patterned or self._recurs(row, cell)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "\0", cell)


def _usual_kind(cells: tuple[str, ...]) -> Kind | None:
    """Number or date, if most of a column's cells are."""
    kinds = Counter(kind for kind in map(kind_of, cells) if kind != "missing")
    for kind, count in kinds.most_common(1):
        if kind != "word" and count > kinds.total() / 2:
            return kind
    return None


def _noted(grid: Grid, note: str) -> Grid:
    return replace(grid, notes=(*grid.notes, note))


def _require_rows(grid: Grid) -> None:
    if not len(grid):
        raise fault(grid.path, None, "it holds no rows of data.")
