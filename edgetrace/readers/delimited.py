"""Text split into cells, at a separator that is found from the text and never from its name."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, chain, islice
from pathlib import Path

from edgetrace.readers.bulk import split_in_bulk
from edgetrace.readers.cells import Batch, Grid, gather
from edgetrace.readers.numbers import is_number
from edgetrace.readers.options import SEPARATORS, TableOptions
from edgetrace.readers.wording import fault

COMMENT_MARKS = ("#", "%", "//")
# Batches this small stay in the processor's cache and never wake the garbage collector.
_BATCH_ROWS = 256
_BLOCK_CHARACTERS = 1 << 20
_SAMPLE_LINES = 200
_QUOTED = re.compile(r'"[^"]*"')


def split_text(path: Path, text: str, options: TableOptions) -> Grid:
    skip = options.skip_lines
    separator = SEPARATORS.get(options.separator or "", options.separator)
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        separator, skip = separator or declared[1], max(skip, 1)
    skip = min(skip, len(text))
    separator = separator or _find_separator(islice(_lines(text), skip, None))
    grid = split_in_bulk(path, text, separator, skip) if len(text) > _BLOCK_CHARACTERS else None
    return replace(grid or split_by_row(path, text, separator, skip), separator=separator)


def split_by_row(path: Path, text: str, separator: str, skip_lines: int) -> Grid:
    lines: Iterable[str] = islice(_lines(text), skip_lines, None)
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    return gather(path, _batches(path, lines, separator, skip_lines))


def _lines(text: str) -> Iterator[str]:
    """A block at a time, since one StringIO would take four bytes for every character."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
            yield io.StringIO(text[start:end].removesuffix("\n") + "\n")
            start = end

    return chain.from_iterable(blocks())


def _batches(path: Path, lines: Iterable[str], separator: str, skipped: int) -> Iterator[Batch]:
    # The extra line is swallowed only by a quotation that is never closed.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    last_row: list[str] = []
    last_line = 0
    while True:
        first = skipped + reader.line_num + 1
        try:
            rows = list(islice(reader, _BATCH_ROWS))
        except csv.Error:
            message = (
                "a cell runs on too long. Look above this line for an unclosed quotation mark."
            )
            raise fault(path, skipped + reader.line_num, message) from None
        if not rows:
            break
        starts: range | list[int] = range(first, first + len(rows))
        if skipped + reader.line_num >= first + len(rows):
            heights = (1 + "".join(row).count("\n") for row in rows[:-1])
            starts = list(accumulate(heights, initial=first))
        last_row, last_line = rows[-1], starts[-1]
        yield rows, starts
    if last_row:
        raise fault(path, last_line, "a quotation mark is never closed. Close it, or remove it.")


def _find_separator(lines: Iterable[str]) -> str:
    """The separator that splits the most lines into the same number of cells."""
    head = "".join(islice((line for line in lines if line.strip()), _SAMPLE_LINES))
    sample = _QUOTED.sub("q", head).rstrip("\n").split("\n")
    sample = [line for line in sample if not line.startswith(COMMENT_MARKS)] or sample
    if sample[0].strip().casefold() == "id":
        return ","  # A lone column of ids, which may hold anything.
    agreeing = {mark: _agreeing_lines(sample, mark) for mark in SEPARATORS.values()}
    if any(_commas_are_in_numbers(agreeing[","], mark) for mark in "\t;| " if agreeing[mark]):
        agreeing[","] = []
    by_spaces = agreeing.pop(" ")
    best = max(agreeing, key=lambda mark: len(agreeing[mark]))
    # Spaces also occur inside cells and titles, so they need a clear lead.
    return " " if len(by_spaces) >= max(1, 2 * len(agreeing[best])) else best


def _split(line: str, mark: str) -> list[str]:
    return line.split() if mark == " " else line.split(mark)


def _agreeing_lines(sample: list[str], mark: str) -> list[str]:
    widths = [len(_split(line, mark)) for line in sample]
    # Of equally common widths the last is taken, since titles come first.
    common = Counter(width for width in reversed(widths) if width > 1).most_common(1)
    usual = common[0][0] if common else None
    return [line for line, width in zip(sample, widths, strict=True) if width == usual]


def _commas_are_in_numbers(lines: list[str], mark: str) -> bool:
    rows = [_split(line, mark) for line in lines]
    return all(
        len(row) > 1 and all(_has_inner_comma(cell.strip()) for cell in row if "," in cell)
        for row in rows
    )


def _has_inner_comma(cell: str) -> bool:
    """In "1, 2" the comma separates, although "1," would pass for a number."""
    return is_number(cell) and cell == cell.strip(",")
