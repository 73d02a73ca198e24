"""One sheet of an .xlsx workbook as text. A formula gives its saved value, and is never run."""

import datetime
import io
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from edgetrace.errors import InputError
from edgetrace.readers.cells import Batch, Grid, gather
from edgetrace.readers.names import key
from edgetrace.readers.numbers import reads_either_way
from edgetrace.readers.options import TableOptions
from edgetrace.readers.unpacking import pick
from edgetrace.readers.wording import fault, quoted

_LAST_SHEET_ROW = 1_048_576
_SHEETS_OF_PROSE = frozenset(["readme", "notes", "about", "info", "metadata", "contents"])


def read_sheet(path: Path, data: bytes, options: TableOptions) -> Grid:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            name = pick(path, _sheet_names(book, options.sheet), options.sheet, "sheet")
            grid = gather(path, _rows(book[name], options.skip_lines))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets errors of every kind out of a damaged workbook.
        message = f"the workbook cannot be read ({error}). Save it again as .xlsx or CSV."
        raise fault(path, None, message) from None
    return replace(grid, notes=(f"sheet {quoted(name)}",) if len(book.worksheets) > 1 else ())


def _sheet_names(book: Any, wanted: str | None) -> list[str]:
    """The sheets to pick from. Unless one is named, hidden, empty and prose ones are not."""
    names = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        return names
    shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    filled = [sheet.title for sheet in shown if next(_rows(sheet, 0), None)]
    return [name for name in filled if key(name) not in _SHEETS_OF_PROSE] or filled or names[:1]


def _rows(sheet: Any, skip_lines: int) -> Iterator[Batch]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    rows = zip(range(1, _LAST_SHEET_ROW + 1), sheet.iter_rows(values_only=True), strict=False)
    for line, row in rows:
        cells = [_as_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and line > skip_lines:
            yield [cells], [line]


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, float) and reads_either_way(str(value)):
        return f"{value}0"  # Unlike text that looks the same, it cannot be grouped thousands.
    return "" if value is None else str(value)
