"""A file's rows as columns of text, in which each distinct cell is held and parsed only once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, zip_longest
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.wording import fault

Rows = NDArray[np.bool_] | NDArray[np.intp] | slice
Batch = tuple[Sequence[Sequence[str]], Iterable[int]]
"""Some rows, and the line on which each begins."""

# A wide series has a column a day, after a few that name the region.
_MOST_COLUMNS = limits.MAX_DAYS + 100
_CELLS_BETWEEN_MEMORY_CHECKS = 20_000_000
_BYTES_PER_CELL = 16


@dataclass(frozen=True, eq=False)
class Column:
    values: NDArray[np.object_]
    """The distinct cells, in order of first appearance."""
    codes: NDArray[np.int32]
    """Each row's position in `values`."""

    @classmethod
    def of(cls, cells: Sequence[str] | NDArray[np.object_]) -> Self:
        codes, values = pd.factorize(np.asarray(cells, dtype=object))
        return cls(values, codes.astype(np.int32))

    def text(self) -> NDArray[np.object_]:
        return self.values[self.codes]

    def take(self, rows: Rows) -> "Column":
        old_codes = self.codes[rows]
        first_rows = np.full(len(self.values), len(old_codes))
        np.minimum.at(first_rows, old_codes, np.arange(len(old_codes)))
        kept = old_codes[np.sort(first_rows[first_rows < len(old_codes)], kind="stable")]
        new_codes = np.empty(len(self.values), np.int32)
        new_codes[kept] = np.arange(len(kept))
        return Column(self.values[kept], new_codes[old_codes])

    def changed(self, change: Callable[[str], str]) -> "Column":
        values = list(map(change, self.values))
        if values == self.values.tolist():
            return self
        merged = Column.of(values)
        return Column(merged.values, merged.codes[self.codes])

    def rows_where(self, test: Callable[[str], Any]) -> NDArray[np.bool_]:
        return np.fromiter(map(test, self.values), bool, len(self.values))[self.codes]

    def counts_rows(self) -> bool:
        """Whether the cells are just 0, 1, 2 and so on, or 1, 2, 3."""
        if len(self.values) != len(self.codes) or self.values[:1].tolist() not in (["0"], ["1"]):
            return False
        return all(cell == str(n) for n, cell in enumerate(self.values, int(self.values[0])))

    def first_row_of(self, position: int) -> int:
        return int(np.argmax(self.codes == position))


@dataclass(frozen=True, eq=False)
class Grid:
    """Every row that holds something, before any is taken for a title or a header."""

    path: Path
    columns: tuple[Column, ...]
    lines: NDArray[np.int32]
    lengths: NDArray[np.int32]
    """How many cells each row was written with, empty ones included."""
    separator: str | None = None
    """None for a workbook."""
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, position: int) -> list[str]:
        return [column.values[column.codes[position]] for column in self.columns]

    def take(self, rows: Rows) -> "Grid":
        columns = tuple(column.take(rows) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows], lengths=self.lengths[rows])

    def without(self, rows: NDArray[np.bool_]) -> "Grid":
        return self.take(~rows) if rows.any() else self

    def without_empty_rows(self) -> "Grid":
        return self.without(self.filled_cells() == 0)

    def filled_cells(self) -> NDArray[np.int32]:
        filled = np.zeros(len(self), np.int32)
        for column in self.columns:
            filled += (column.values != "")[column.codes]
        return filled


def gather(path: Path, batches: Iterable[Batch]) -> Grid:
    """Rows into columns, with the spaces around each cell trimmed and empty rows left out."""
    codes_by_cell: list[defaultdict[str, int]] = []
    codes: list[array[int]] = []
    lines, lengths = array("i"), array("i")
    next_check = _CELLS_BETWEEN_MEMORY_CHECKS
    for rows, row_lines in batches:
        rows_before = len(lines)
        lines.extend(row_lines)
        lengths.extend(map(len, rows))
        width = max(len(codes), max(lengths[rows_before:], default=0))
        if width > _MOST_COLUMNS:
            raise fault(
                path, lines[-1], f"it has more than the limit of {_MOST_COLUMNS:,} columns."
            )
        if (cells := width * len(lines)) > next_check:
            next_check = cells + _CELLS_BETWEEN_MEMORY_CHECKS
            limits.require_memory(cells * _BYTES_PER_CELL, f"Reading {path}", "Cut it down.")
        while len(codes) < width:
            codes_by_cell.append(defaultdict(count(1).__next__, {"": 0}))
            codes.append(array("i", bytes(4 * rows_before)))
        by_column = zip_longest(*rows, fillvalue="")
        for known, column in zip(codes_by_cell, codes, strict=True):
            column.extend(map(known.__getitem__, next(by_column, None) or [""] * len(rows)))
    columns = tuple(
        Column(np.array(list(known), object), np.asarray(column, np.int32)).changed(trimmed)
        for known, column in zip(codes_by_cell, codes, strict=True)
    )
    grid = Grid(path, columns, np.asarray(lines, np.int32), np.asarray(lengths, np.int32))
    return grid.without_empty_rows()


def trimmed(cell: str) -> str:
    return cell.strip() if cell.isascii() else cell.replace("\u200b", "").strip()
