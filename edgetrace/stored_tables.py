"""The CSV tables of a run folder, which read back with the types that they were written with."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from edgetrace.errors import InputError
from edgetrace.folders import replacing
from edgetrace.readers.escaping import escape_cells, unescape_cells

ColumnTypes = dict[str, str]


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
    escape_cells(rows).to_csv(file, index=False, header=header, lineterminator="\n")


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
