"""Distributions of age and household size, and shares of each age at high risk."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from edgetrace.readers.bands import Band, BandError, bands_phrase, ordered_bands, parse_band
from edgetrace.readers.names import Recognizer, key, recognizer, words
from edgetrace.readers.options import TableOptions
from edgetrace.readers.table import Table, read_table
from edgetrace.readers.wording import listed

_AGE_NAMES = {
    "age": "ages agegroup agegrp ageband agebracket agerange ageclass band group groupname "
    "agemin minage agefrom fromage agestart loweragelimit agegrpstart",
    "age_max": "maxage ageto toage ageend upperagelimit",
}
_AMOUNT_NAMES = "count n number total share fraction proportion percent percentage frequency"
_recognize_ages = recognizer(
    {
        **_AGE_NAMES,
        "value": f"{_AMOUNT_NAMES} people persons population pop poptotal agedist bothsexes",
        "male": "m males men popmale",
        "female": "f females women popfemale",
    }
)
_recognize_sizes = recognizer(
    {"size": "householdsize hhsize members", "value": f"{_AMOUNT_NAMES} households"}
)
_recognize_shares = recognizer(_AGE_NAMES)
_SIZE = re.compile(r"(\d{1,4})(?:[.,]0)?[- ]?(\+|or[- ]more)?[- ]?(?:persons?|people)?(.*)", re.I)
_WHOLES = frozenset(["total", "all", "allages", "allhouseholds"])


class ShareOptions(TableOptions, frozen=True):
    """How to read shares by age."""

    unit: Literal["fraction", "percent"] | None = Field(
        default=None, description="Whether a share of a half is written as 0.5 or as 50."
    )


@dataclass(frozen=True, eq=False)
class AgeDistribution:
    band_start_ages: tuple[int, ...]
    people: NDArray[np.float64]
    """Counts or shares, as the file has them."""
    oldest_age: int | None
    """The end of the last band; None if that is open."""
    understood: str


@dataclass(frozen=True, eq=False)
class HouseholdSizes:
    shares: NDArray[np.float64]
    """The share of households of size 1, 2, 3 and so on. They sum to 1."""
    understood: str


@dataclass(frozen=True, eq=False)
class SharesByAge:
    band_start_ages: tuple[int, ...]
    shares: dict[str, NDArray[np.float64]]
    """Fractions from 0 to 1, under each column's name in lower case with underscores."""
    understood: str


def read_age_distribution(path: Path | str, options: TableOptions | None = None) -> AgeDistribution:
    """Read people by age band. Columns of males and females add up, if there is no total."""
    table = read_table(path, options, _recognize_ages)
    roles = _with_first_as("age", table, _one_amount(table, _recognize_ages))
    table, bands = _by_band(table, roles)
    if "value" not in roles and {"male", "female"} <= roles.keys():
        names = [roles["male"], roles["female"]]
    else:
        names = [_value_column(table, roles)]
    people = np.sum([_weights(table, name) for name in names], axis=0)
    starts = tuple(band.first for band in bands)
    understood = table.describe(
        bands_phrase(starts), f"{' + '.join(names)} sums to {_total(people.sum())}"
    )
    return AgeDistribution(starts, people, bands[-1].last, understood)


def read_household_sizes(path: Path | str, options: TableOptions | None = None) -> HouseholdSizes:
    """Read the number or share of households of each size. A size such as 7+ is taken as 7."""
    table = read_table(path, options, _recognize_sizes)
    roles = _with_first_as("size", table, _one_amount(table, _recognize_sizes))
    table = _without_wholes(table, roles["size"])
    found = [_SIZE.fullmatch(label) for label in table.text(roles["size"])]
    sizes = np.array([int(f[1]) if f and not re.search(r"\d", f[3]) else 0 for f in found])
    table.refuse(roles["size"], sizes < 1, "is not one household size. Write sizes as 1, 2 and 7+.")
    is_repeat = np.bincount(sizes)[sizes] > 1
    table.refuse(roles["size"], is_repeat, "has several rows. Pick one set with `where`.")
    name = _value_column(table, roles)
    households = np.bincount(sizes, _weights(table, name))[1:]
    shares = households / households.sum()
    understood = table.describe(
        f"household sizes {sizes.min()} to {sizes.max()}, "
        f"mean {shares @ np.arange(1, len(shares) + 1):.3f}",
        f"{name} sums to {_total(households.sum())}",
        *(f"{f[0]} taken as {f[1]}" for f in found if f and f[2]),
    )
    return HouseholdSizes(shares, understood)


def read_shares_by_age(path: Path | str, options: ShareOptions | None = None) -> SharesByAge:
    """Read the high-risk share of each age band, or a column of prevalences for each condition."""
    options = options or ShareOptions()
    table = read_table(path, options, _recognize_shares)
    roles = _with_first_as("age", table, table.roles(_recognize_shares))
    table, bands = _by_band(table, roles)
    names = _numeric_columns(table, roles)
    if not names:
        raise table.error("it has no column of shares beside the ages.")
    values = {name: table.amounts(name) for name in names}
    is_percent = _is_percent(table, values, options)
    shares = {}
    for name in names:
        has_sign = table.columns[name].rows_where(lambda cell: cell.endswith("%"))
        share = np.where(has_sign | (not is_percent), values[name], values[name] / 100)
        table.refuse(name, share > 1, "is more than everyone. Correct it, or set `unit`.")
        shares["_".join(words(name))] = share
    starts = tuple(band.first for band in bands)
    unit = f"{listed(names)} read as {'percentages' if is_percent else 'fractions'}"
    return SharesByAge(starts, shares, table.describe(bands_phrase(starts), unit))


def _is_percent(
    table: Table, values: dict[str, NDArray[np.float64]], options: ShareOptions
) -> bool:
    if options.unit:
        return options.unit == "percent"
    has_signs = any(cell.endswith("%") for name in values for cell in table.columns[name].values)
    if has_signs or any((column > 1).any() for column in values.values()):
        return True
    for name in values:
        if "%" in name or {"percent", "percentage", "pct"} & set(words(name)):
            raise table.error(
                f"column {name} says percent, but none of its values is above 1. "
                'Set `unit` to "fraction" or "percent".'
            )
    return False


def _one_amount(table: Table, recognize: Recognizer) -> dict[str, str]:
    """The roles, where a count beside its own percentage is no ambiguity."""
    amounts = [name for name in table.columns if recognize(name) == "value"]
    if len(amounts) > 1 and all(map(table.holds_numbers, amounts)):
        first, *others = (np.nan_to_num(table.numbers(name, counts=True)) for name in amounts)
        if all(
            np.allclose(x * first.sum(), first * x.sum(), 0, 0.01 * first.sum() * x.sum())
            for x in others
        ):
            return table.roles(lambda name: None if name in amounts[1:] else recognize(name))
    return table.roles(recognize)


def _with_first_as(role: str, table: Table, roles: dict[str, str]) -> dict[str, str]:
    """Without a column that is named for the role, the first one plays it."""
    first = next(iter(table.columns))
    if role not in roles and first in roles.values():
        raise table.error(f'it has no column of {role}s. Set `columns`, as ["{role}", "value"].')
    return {role: first} | roles


def _without_wholes(table: Table, name: str) -> Table:
    is_whole = table.columns[name].rows_where(lambda cell: key(cell) in _WHOLES)
    return table if is_whole.all() else table.take(~is_whole)


def _by_band(table: Table, roles: dict[str, str]) -> tuple[Table, list[Band]]:
    """The table in order of age, and its bands."""
    table = _without_wholes(table, roles["age"])
    labels = table.text(roles["age"]).tolist()
    if "age_max" in roles:
        ends = table.text(roles["age_max"])
        labels = [f"{a}-{b}" if parse_band(b) else a for a, b in zip(labels, ends, strict=True)]
    try:
        order, bands = ordered_bands(labels)
    except BandError as error:
        raise table.error(str(error), error.position) from None
    return table.take(np.array(order)), bands


def _numeric_columns(table: Table, roles: dict[str, str]) -> list[str]:
    taken = [*roles.values(), *(table.find(name, "where") for name in table.options.where or ())]
    return [name for name in table.columns if name not in taken and table.holds_numbers(name)]


def _value_column(table: Table, roles: dict[str, str]) -> str:
    names = [roles["value"]] if "value" in roles else _numeric_columns(table, roles)
    if len(names) != 1:
        raise table.error(
            f"it is unclear which of its columns ({listed(table.columns)}) holds the numbers. "
            'Set `columns`, as { value = "NAME" }.'
        )
    return names[0]


def _weights(table: Table, name: str) -> NDArray[np.float64]:
    is_share = bool({"percent", "percentage", "share", "fraction"} & set(words(name)))
    weights = table.amounts(name, counts=not is_share)
    table.refuse(name, weights > 1e15, "is too large. Correct it.")
    if not weights.any():
        raise table.error(f"column {name} holds only zeros.")
    return weights


def _total(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3f}"
