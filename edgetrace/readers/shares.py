"""The share of each age that is at high risk, or that has each of some conditions."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from edgetrace.readers.bands import bands_phrase
from edgetrace.readers.distributions import AGE_NAMES, by_band, find_roles, numeric_columns
from edgetrace.readers.names import recognizer, words
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, read_table
from edgetrace.readers.wording import listed

_recognize_role = recognizer({**AGE_NAMES, "high_risk": "atrisk"})
_PERCENT_WORDS = frozenset(["percent", "percentage", "pct"])
_UNIT_WORDS = _PERCENT_WORDS | {"share", "fraction", "proportion"}


class ShareOptions(TableOptions, frozen=True):
    """How to read shares by age."""

    unit: Literal["fraction", "percent"] | None = Field(
        default=None, description="Whether a share of a half is written as 0.5 or as 50."
    )


@dataclass(frozen=True, eq=False)
class SharesByAge:
    band_start_ages: tuple[int, ...]
    shares: dict[str, NDArray[np.float64]]
    """Fractions from 0 to 1, under each column's name in lower case with underscores."""
    understood: str


def read_shares_by_age(path: Path | str, options: ShareOptions | None = None) -> SharesByAge:
    """Read the high-risk share of each age band, or a column of prevalences for each condition."""
    options = options or ShareOptions()
    table = read_table(path, options, _recognize).without_row_numbers()
    roles = find_roles(table, "age", _recognize)
    table, bands = by_band(table, roles)
    names = [roles["high_risk"]] if "high_risk" in roles else numeric_columns(table, roles)
    if not names:
        raise table.error("it has no column of shares beside the ages.")
    values = {name: table.amounts(name) for name in names}
    is_percent = _is_percent(table, values, options)
    shares = {}
    for name in names:
        has_sign = table.columns[name].rows_where(lambda cell: cell.endswith("%"))
        share = np.where(has_sign | (not is_percent), values[name], values[name] / 100)
        table.refuse(name, share > 1, "is more than everyone. Correct it, or set `unit`.")
        if (subject := "high_risk" if "high_risk" in roles else _subject(name)) in shares:
            raise table.error(f"two columns give {subject}. Leave one out with `columns`.")
        shares[subject] = share
    starts = tuple(band.first for band in bands)
    unit = f"{listed(names)} read as {'percentages' if is_percent else 'fractions'}"
    return SharesByAge(starts, shares, table.describe(bands_phrase(starts), unit))


def _recognize(name: str) -> str | None:
    return _recognize_role(_subject(name))


def _subject(name: str) -> str:
    return "_".join([word for word in words(name) if word not in _UNIT_WORDS] or words(name))


def _is_percent(
    table: Table, values: dict[str, NDArray[np.float64]], options: ShareOptions
) -> bool:
    if options.unit:
        return options.unit == "percent"
    signed = {n for n in values if any(cell.endswith("%") for cell in table.columns[n].values)}
    shown = signed | {name for name, column in values.items() if (column > 1).any()}
    named = {name for name in values if "%" in name or _PERCENT_WORDS & set(words(name))}
    fix = 'Set `unit` to "fraction" or "percent", for all its columns.'
    if named and not shown:
        raise table.error(f"column {min(named)} says percent, but no value is above 1. {fix}")
    if (marked := named | signed) and (bare := values.keys() - marked - shown):
        raise table.error(f"column {min(marked)} is in percent, and {min(bare)} may not be. {fix}")
    return bool(shown)
