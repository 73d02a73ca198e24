"""Long text split with array operations, several times faster than row by row.

It gives the same cells as the csv module, or declines where that is in doubt.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.cells import Column, Grid, trimmed

Offsets = NDArray[np.int64]

_NEWLINE, _QUOTE, _SPACE = b'\n" '
_WORD_BYTES = 8
_KEEP_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD_BYTES + 1)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_WHOLLY_QUOTED = re.compile(r' *"([^"\n]*(?:""[^"\n]*)*)"\s*')
_LONGEST_CELL_BYTES = 10_000
_MOST_COLUMNS = 100
_BYTES_PER_CELL = 60


class _DeclinedError(Exception):
    """The text needs the care of the csv module."""


def split_in_bulk(path: Path, text: str, separator: str, skip_lines: int) -> Grid | None:
    if not separator.isascii():
        return None
    cells = text.count(separator) + text.count("\n")
    limits.require_memory(cells * _BYTES_PER_CELL, f"Reading {path}", "Cut it down.")
    if separator == " ":
        text = text.replace("\t", " ")
    if skip_lines:
        text = "".join(text.split("\n", skip_lines)[skip_lines:])
    # The zeros let a whole word be loaded at any cell's start.
    data = text.encode("utf-8", "surrogatepass") + b"\n" + bytes(_WORD_BYTES)
    try:
        starts, ends, rows = _find_cells(np.frombuffer(data, np.uint8), ord(separator))
        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        lengths = np.diff(firsts, append=len(rows)).astype(np.int32)
        if not 0 < lengths.max(initial=0) <= _MOST_COLUMNS:
            raise _DeclinedError
        columns = []
        for position in range(lengths.max()):
            is_there = lengths > position
            cell = np.where(is_there, firsts + position, 0)
            sizes = (ends[cell] - starts[cell]) * is_there
            columns.append(_column(data, text if text.isascii() else "", starts[cell], sizes))
    except _DeclinedError:
        return None
    lines = (rows[firsts] + skip_lines + 1).astype(np.int32)
    return Grid(path, tuple(columns), lines, lengths).without_empty_rows()


def _find_cells(data: NDArray[np.uint8], separator: int) -> tuple[Offsets, Offsets, Offsets]:
    """Where each cell starts and ends, and its line, counted from 0."""
    ends = np.flatnonzero((data == separator) | (data == _NEWLINE))
    quotes = np.flatnonzero(data == _QUOTE)
    if len(quotes) % 2:
        raise _DeclinedError
    if len(quotes):
        ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
    starts = np.concatenate([[0], ends[:-1] + 1])
    ends_row = data[ends] == _NEWLINE
    rows = np.cumsum(ends_row) - ends_row
    if separator == _SPACE and not (is_filled := ends > starts).all():
        return starts[is_filled], ends[is_filled], rows[is_filled]
    return starts, ends, rows


def _column(data: bytes, ascii_text: str, starts: Offsets, sizes: Offsets) -> Column:
    codes, examples = _distinct(data, starts, sizes)
    starts, ends = starts[examples], starts[examples] + sizes[examples]
    spans = zip(starts.tolist(), ends.tolist(), strict=True)
    if ascii_text:  # There bytes and characters line up, so no cell needs decoding.
        cells = [ascii_text[start:end] for start, end in spans]
    else:
        cells = [data[start:end].decode("utf-8", "surrogatepass") for start, end in spans]
    values = np.fromiter(cells, object, len(cells))
    column = Column(values, codes.astype(np.int32))
    # Most columns are bare ASCII, with nothing to trim or unquote.
    is_bare = re.fullmatch(r"[!#-~]*", "".join(cells))
    return column if is_bare else column.changed(_unquoted)


def _distinct(data: bytes, starts: Offsets, sizes: Offsets) -> tuple[Offsets, Offsets]:
    """A code for each cell, equal for equal cells, and the first cell with each code."""
    if sizes.max() > _LONGEST_CELL_BYTES:
        raise _DeclinedError
    word_at = np.ndarray((len(data) - _WORD_BYTES + 1,), "<u8", data, strides=(1,))
    rows: Offsets = np.arange(len(starts))
    hashes = np.zeros(len(starts), np.uint64)
    words = []
    for offset in range(0, sizes.max(), _WORD_BYTES):
        rows = rows[sizes[rows] > offset]
        kept_bytes = _KEEP_BYTES[np.minimum(sizes[rows] - offset, _WORD_BYTES)]
        word = word_at[starts[rows] + offset] & kept_bytes
        mixed = (hashes[rows] ^ word) * _MIXER
        hashes[rows] = mixed ^ mixed >> np.uint64(32)
        words.append((rows, word))
    codes, _ = pd.factorize(hashes)
    examples = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    # Mixing one word loses nothing. Longer cells could collide, so they are compared in full.
    if len(words) > 1 and len(examples) < len(codes):
        for rows, word in words:
            by_row = np.zeros(len(starts), np.uint64)
            by_row[rows] = word
            if (by_row[examples][codes] != by_row).any():
                raise _DeclinedError
    return codes, examples


def _unquoted(cell: str) -> str:
    if '"' not in cell:
        return trimmed(cell)
    if found := _WHOLLY_QUOTED.fullmatch(cell):
        return trimmed(found[1].replace('""', '"'))
    raise _DeclinedError
