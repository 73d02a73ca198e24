"""Which rows of a grid are titles, comments, the header, data and footnotes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from edgetrace.readers.cells import Grid
from edgetrace.readers.delimited import COMMENT_MARKS
from edgetrace.readers.headers import SAMPLE_ROWS, TOP_ROWS, IsKnown, Top, kind_of
from edgetrace.readers.numbers import is_number
from edgetrace.readers.wording import counted, fault, listed, quoted

_RULE = re.compile(r"[-=_*:+ ]*")
_FOOTNOTE = re.compile(r"(sources?|notes?)\b.*[: ].|(\S+\s+){3}\S|\*|©", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    header_length: int
    """How many cells the header was written with; the last may be empty."""
    body: Grid


def find_layout(grid: Grid, header: bool | None, is_known: IsKnown) -> Layout:
    grid, commented_names = without_comments(grid)
    grid = without_footer(grid)
    top = Top(grid, is_known)
    first_row, has_header, is_judged = top.start(header)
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
    if is_judged and (has_header or names is None):
        taken_as = "names" if has_header else "data"
        row = f"line {grid.lines[first_row]} ({listed(filter(None, top.rows[first_row]), 3)})"
        body = _noted(body, f"{row} taken as {taken_as} (else set `header`)")
    length = grid.lengths[first_row] if has_header else 0
    # R writes no name above its row numbers, not even an empty one.
    if names and length and (body.lengths == length + 1).all() and body.columns[0].counts_rows():
        names, length = ["", *names[:-1]], length + 1
    return Layout(names, length, body)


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
    for row in np.flatnonzero(first.rows_where(lambda cell: cell and _RULE.fullmatch(cell))):
        is_comment[row] |= all(map(_RULE.fullmatch, grid.row(int(row))))
    leading = int(np.logical_and.accumulate(is_comment).sum())
    if grid.row(0)[0].startswith("%%MatrixMarket"):
        is_comment[leading : leading + 1] = True  # It holds the sizes.
    cells = [cell.lstrip("#%/ ") for cell in grid.row(leading - 1)] if leading else []
    if is_comment.any():
        note = f"{counted(is_comment.sum(), 'comment line')} passed over"
        grid = _noted(grid.without(is_comment), note)
    _require_rows(grid)
    return grid, [cell for cell in cells if cell]


def without_footer(grid: Grid) -> Grid:
    """The grid less the footnotes and the row of totals at its foot."""
    end = len(grid)
    is_wide = np.median(grid.filled_cells()[-SAMPLE_ROWS:]) > 1
    while is_wide and end > max(2, len(grid) - TOP_ROWS) and _is_footer(grid, end - 1):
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


def _noted(grid: Grid, note: str) -> Grid:
    return replace(grid, notes=(*grid.notes, note))


def _require_rows(grid: Grid) -> None:
    if not len(grid):
        raise fault(grid.path, None, "it holds no rows of data.")
