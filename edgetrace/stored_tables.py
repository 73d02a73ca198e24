"""The CSV tables of a run folder, which read back with the types that they were written with."""

import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from edgetrace.errors import InputError
from edgetrace.folders import replacing
from edgetrace.readers.escaping import escape_cells, unescape_cells

ColumnTypes = dict[str, str]

_ROWS_AT_ONCE = 20_000
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


@dataclass(frozen=True)
class StoredTable:
    """A table that is on disk, and is read only when someone asks for it."""

    path: Path
    column_types: ColumnTypes

    def read(self) -> pd.DataFrame:
        dates = [name for name, kind in self.column_types.items() if kind == "date"]
        types = {name: "str" if name in dates else kind for name, kind in self.column_types.items()}
        try:
            table = pd.read_csv(self.path, dtype=types, keep_default_na=False, na_values=[""])
            return unescape_cells(table.assign(**{d: pd.to_datetime(table[d]) for d in dates}))
        except (OSError, ValueError, KeyError) as error:
            raise InputError(
                f"{self.path} is missing, or is not as edgetrace wrote it ({error}). "
                "Restore it, or run again."
            ) from error


def write_table(path: Path, table: pd.DataFrame) -> StoredTable:
    with replacing(path) as draft, draft.open("wb") as file:
        append_rows(file, table, header=True)
    return StoredTable(path, _column_types(table))


def append_rows(file: BinaryIO, rows: pd.DataFrame, *, header: bool = False) -> None:
    """As `DataFrame.to_csv` would, which takes longer than simulating a small outbreak does."""
    rows = escape_cells(rows)
    if header:
        file.write((",".join(map(_quoted, rows.columns)) + "\n").encode())
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        columns = [_cells(column) for _, column in rows.iloc[start : start + _ROWS_AT_ONCE].items()]
        file.write(("\n".join(map(",".join, zip(*columns, strict=True))) + "\n").encode())


def _cells(column: pd.Series) -> list[str]:
    """Each distinct value is turned into text once."""
    codes, values = column.factorize()
    if column.dtype.kind == "M":
        texts = list(values.astype(str))
    elif column.dtype == np.float32:
        texts = list(map(str, values.to_numpy(np.float32)))
    else:
        texts = list(map(_quoted if column.dtype.kind == "O" else str, values.tolist()))
    return np.array([*texts, ""], object)[codes].tolist()


def _quoted(cell: object) -> str:
    text = str(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def join_rows(path: Path, columns: pd.DataFrame, parts: Iterable[Path]) -> StoredTable:
    """One table from files that `append_rows` wrote. `columns` is such a table with no rows."""
    with replacing(path) as draft, draft.open("wb") as file:
        append_rows(file, columns, header=True)
        for part in parts:
            with part.open("rb") as rows:
                shutil.copyfileobj(rows, file)
    return StoredTable(path, _column_types(columns))


def _column_types(table: pd.DataFrame) -> ColumnTypes:
    return {str(name): _type_of(column) for name, column in table.items()}


def _type_of(column: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(column):
        return "date"
    return str(column.dtype) if pd.api.types.is_numeric_dtype(column) else "str"
