"""The options that settle how a table is read. Each is worked out from the file if left out."""

import codecs
from typing import Any, Literal

from pydantic import BaseModel, Field, field_validator

DateOrder = Literal["dmy", "mdy", "ymd"]
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
"""In the order of preference, where several fit a file equally well."""


class TableOptions(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """How to read a file. Needed only where the file itself leaves doubt."""

    columns: tuple[str, ...] | dict[str, str] | None = Field(
        default=None,
        description='Which column is what: every name in order, as ["time", "a", "b"], or names '
        'from the header, as { a = "caller", b = "callee" }. An empty name leaves a column out.',
    )
    header: bool | None = Field(default=None, description="Whether a row names the columns.")
    skip_lines: int = Field(default=0, ge=0, description="Lines to pass over at the top.")
    separator: str | None = Field(
        default=None, description="One character, or comma, semicolon, tab, space or bar."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark. The other of the two groups thousands."
    )
    date_order: DateOrder | None = Field(
        default=None, description="The order of day, month and year in dates such as 01/02/20."
    )
    encoding: str | None = Field(default=None, description="Text encoding, such as cp1250.")
    sheet: str | None = Field(
        default=None, description="A workbook's sheet, or the file to take from a zip archive."
    )
    where: dict[str, str] | None = Field(
        default=None, description='Keep only the rows with these cells, as { sexe = "0" }.'
    )

    @field_validator("columns", mode="before")
    @classmethod
    def _split_names(cls, value: Any) -> Any:
        return [name.strip() for name in value.split(",")] if isinstance(value, str) else value

    @field_validator("sheet", "where", mode="before")
    @classmethod
    def _numbers_as_text(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: cls._numbers_as_text(cell) for name, cell in value.items()}
        return str(value) if isinstance(value, int | float) else value

    @field_validator("separator")
    @classmethod
    def _check_separator(cls, value: str | None) -> str | None:
        if value is None or value in SEPARATORS or (len(value) == 1 and value not in '"\r\n\0'):
            return value
        raise ValueError(f"give one character, or one of {', '.join(SEPARATORS)}")

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, value: str | None) -> str | None:
        if value is not None and not is_text_encoding(value):
            raise ValueError("not a known text encoding; try utf-8, utf-16 or cp1252")
        return value


def is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
        return "escape" not in codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
