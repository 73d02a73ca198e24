"""Where a table starts, and whether its first row names the columns."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from edgetrace.readers.cells import Grid
from edgetrace.readers.dates import is_date
from edgetrace.readers.numbers import is_missing, is_number
from edgetrace.readers.wording import fault, listed

Kind = Literal["missing", "number", "date", "word"]
IsKnown = Callable[[str], bool]

TOP_ROWS = 30
"""A header lies within this many rows of the top."""
SAMPLE_ROWS = 60
_NAME = re.compile(r"[^\W\d][^<>=@]*|[%#].*")
# Among this many rows, a first that is unlike all the others is hardly so by chance.
_ROWS_TO_SHOW_A_STRANGER = 20


class Start(NamedTuple):
    row: int
    is_header: bool
    is_judged: bool = False
    """Whether it rests on the look of the row alone, so that the user should be told."""


def kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return "missing"
    return "number" if is_number(cell) else "date" if is_date(cell) else "word"


class Top:
    """The first rows of a grid, judged against what its columns hold further down."""

    def __init__(self, grid: Grid, is_known: IsKnown) -> None:
        self.grid, self.is_known = grid, is_known
        self.rows = [grid.row(row) for row in range(min(len(grid), TOP_ROWS))]
        lower = range(min(len(grid) // 2, TOP_ROWS), min(len(grid), TOP_ROWS + SAMPLE_ROWS))
        self.sample = [grid.row(row) for row in lower]
        self.filled = Counter(sum(map(bool, row)) for row in self.sample[::-1]).most_common(1)[0][0]
        self.kinds = [_usual_kind(cells) for cells in zip(*self.sample, strict=True)]

    def start(self, header: bool | None) -> Start:
        rows = [row for row in range(len(self.rows)) if not self._is_title(row)] or [0]
        if header is False:
            return Start(rows[0], False)
        first_data = next((row for row in rows if self._holds_data(row)), len(self.rows))
        scores = {row: self._known_names(row) for row in rows}
        named = [row for row in rows if scores[row] >= (1 if row <= first_data else 2)]
        if named:
            return Start(max(named, key=lambda row: (scores[row], self._names_numbers(row))), True)
        above = [row for row in rows if row < first_data]
        if above and first_data < len(self.rows) and self._names_numbers(above[-1]):
            return Start(above[-1], True, not header)
        if header or self._names_numbers(rows[0]) or self._numbers_the_columns(rows[0]):
            return Start(rows[0], True, not header)
        return self._start_without_names(rows[0])

    def is_named_by(self, names: list[str]) -> bool:
        return len(names) == self.filled and 2 * sum(map(self.is_known, names)) > len(names)

    def _start_without_names(self, row: int) -> Start:
        cells = list(filter(None, self.rows[row]))
        words = [cell for cell in cells if kind_of(cell) == "word"]
        if not all(map(_NAME.fullmatch, words)) or (words != cells and self._holds_data(row)):
            return Start(row, False)
        if not self._typed_cells(row):
            if any(self._is_like_data(row, cell) for cell in cells):
                return Start(row, False, all(map(self.is_known, cells)))
            return Start(row, self._is_a_stranger(row), True)
        # A word above numbers, as in "Contacts 2020", needs more to vouch for it than a number.
        if any(self._recurs(row, cell) for cell in cells):
            return Start(row, False)
        raise fault(
            self.grid.path,
            self.grid.lines[row],
            f"it is unclear whether this row ({listed(cells)}) names the columns or is data. "
            "Set `header` to true or false, or `skip_lines` if it is a title.",
        )

    def _is_a_stranger(self, row: int) -> bool:
        """Whether a row of words, which recur nowhere, is the only one of its style or sort."""
        below = [other for other in self.sample if other != self.rows[row]]
        styles = {_style(cell) for other in below for cell in other if cell}
        if len(styles) == 1 and not styles & set(map(_style, filter(None, self.rows[row]))):
            return True
        if len(self.grid) < _ROWS_TO_SHOW_A_STRANGER:
            return False
        columns = self.grid.columns[:TOP_ROWS]
        codes, _ = pd.factorize(np.concatenate([column.text() for column in columns]))
        is_single = (np.bincount(codes) == 1)[codes].reshape(len(columns), -1)
        return bool(is_single[:, row:].all(axis=0).sum() == 1)

    def _numbers_the_columns(self, row: int) -> bool:
        """pandas calls columns 0, 1, 2, and leaves empty the name of its index."""
        cells = self.rows[row]
        names = cells[1:] if cells[0] == "" else cells
        if len(names) < 2 or names != list(map(str, range(len(names)))):
            return False
        is_over_words = not any(self.kinds) and not any(self._recurs(row, name) for name in names)
        return len(self.grid) > row + 1 and (cells[0] == "" or is_over_words)

    def _is_title(self, row: int) -> bool:
        cells = list(filter(None, self.rows[row]))
        if len(cells) == 1 < self.filled:
            if self.rows[row][0] == "" and self.is_known(cells[0]):
                return False
            # A lone id can be a row of data whose other cells are empty.
            is_padded = self.grid.lengths[row] > 1 or self.grid.separator is None
            return not (is_padded and self._is_like_data(row, cells[0]))
        if self.grid.separator != " " or len(cells) == self.filled:
            return False
        return 2 * sum(map(self.is_known, cells)) <= len(cells) and not self._holds_data(row)

    def _typed_cells(self, row: int) -> list[bool]:
        """For each filled cell over a column of numbers or dates, whether it is one too."""
        pairs = zip(self.rows[row], self.kinds, strict=True)
        return [kind_of(cell) == kind for cell, kind in pairs if kind and not is_missing(cell)]

    def _holds_data(self, row: int) -> bool:
        typed = self._typed_cells(row)
        return bool(typed) and all(typed)

    def _names_numbers(self, row: int) -> bool:
        typed = self._typed_cells(row)
        cells = list(filter(None, self.rows[row]))
        if not typed or any(typed) or not any(map(_NAME.fullmatch, cells)):
            return False
        return not any(self._recurs(row, cell) for cell in cells)

    def _known_names(self, row: int) -> int:
        names = [cell for cell in self.rows[row] if cell and self.is_known(cell)]
        unlike_data = [name for name in names if not self._is_like_data(row, name)]
        others = (cell for cell in self.rows[row][:TOP_ROWS] if cell and cell not in names)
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
        for column in self.grid.columns[:TOP_ROWS]:
            for code in np.flatnonzero(column.values == cell):
                others = np.flatnonzero(column.codes == code)[:SAMPLE_ROWS]
                if any(self.grid.row(other) != self.rows[row] for other in others):
                    return True
        return False

    def _is_like_data(self, row: int, cell: str) -> bool:
        if kind_of(cell) != "word":
            return True
        below = [other for other in self.sample if other != self.rows[row]]
        shape = _shape(cell)
        is_patterned = shape != cell and any(shape in map(_shape, other) for other in below)
        # In the rows a,b and c,d the letters run on.
        runs_on = cell in ("b", "B") and self._recurs(row, chr(ord(cell) + 1))
        return is_patterned or runs_on or self._recurs(row, cell)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "\0", cell)


def _style(cell: str) -> tuple[bool, bool]:
    return cell[0].isupper(), any(map(str.isdigit, cell))


def _usual_kind(cells: tuple[str, ...]) -> Kind | None:
    """Number or date, if most of a column's cells are."""
    kinds = Counter(kind for kind in map(kind_of, cells) if kind != "missing")
    for kind, count in kinds.most_common(1):
        if kind != "word" and count > kinds.total() / 2:
            return kind
    return None
