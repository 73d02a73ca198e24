"""The CSV tables of a run folder, which read back with the types that they were written with."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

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
            table = pd.read_csv(
                self.path,
                dtype=types,
                keep_default_na=False,
                na_values=[""],
                float_precision="round_trip",
            )
            return unescape_cells(table.assign(**{d: pd.to_datetime(table[d]) for d in dates}))
        except (OSError, ValueError, KeyError) as error:
            raise InputError(
                f"{self.path} is missing, or is not as edgetrace wrote it ({error}). "
                "Restore it, or run again."
            ) from error


def write_table(path: Path, chunks: Iterable[pd.DataFrame]) -> StoredTable:
    """Write one table from its chunks, of which only one need be in memory at a time."""
    column_types: ColumnTypes = {}
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        for chunk in chunks:
            escape_cells(chunk).to_csv(
                file, index=False, header=not column_types, lineterminator="\n"
            )
            column_types = {str(name): _type_of(column) for name, column in chunk.items()}
    return StoredTable(path, column_types)


def _type_of(column: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(column):
        return "date"
    return str(column.dtype) if pd.api.types.is_numeric_dtype(column) else "str"
