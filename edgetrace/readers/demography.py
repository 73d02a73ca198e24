"""Distributions of age and household size."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edgetrace.readers.bands import bands_phrase, parse_band
from edgetrace.readers.distributions import (
    AGE_NAMES,
    by_band,
    find_roles,
    refuse_repeats,
    value_column,
    weights,
    without_wholes,
)
from edgetrace.readers.headers import TOP_ROWS
from edgetrace.readers.layout import Layout, without_footer
from edgetrace.readers.names import Recognizer, key, recognizer
from edgetrace.readers.numbers import is_number
from edgetrace.readers.options import TableOptions
from edgetrace.readers.reshaping import one_row_as_a_column, spread
from edgetrace.readers.table import Table, read_grid, table_from, table_of

_AMOUNT_NAMES = "count n number total share fraction proportion percent percentage frequency freq"
_PEOPLE_NAMES = "people persons population pop"
_recognize_ages = recognizer(
    {
        **AGE_NAMES,
        "value": f"{_AMOUNT_NAMES} {_PEOPLE_NAMES} poptotal agedist bothsexes both t obsvalue",
        "male": "m males men popmale",
        "female": "f females women popfemale",
        "sex": "gender",
    }
)
_recognize_sizes = recognizer(
    {"size": "householdsize hhsize members", "value": f"{_AMOUNT_NAMES} households"}
)
_SIZE = re.compile(r"(\d{1,4})(?:[.,]0)?[- ]?(\+|or[- ]more)?[- ]?(?:persons?|people)?(.*)", re.I)
_FEWEST_LABELS_ACROSS = 3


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


def read_age_distribution(path: Path | str, options: TableOptions | None = None) -> AgeDistribution:
    """Read people by age band, down or across. Males and females add up, if there is no total."""
    table = _read_down(Path(path), options or TableOptions(), "age", _recognize_ages, parse_band)
    roles = find_roles(table, "age", _recognize_ages)
    if (
        "sex" in roles
        and len(table.columns[roles["sex"]].values) > 1
        and not table.chosen_columns()
    ):
        table = spread(table, roles["sex"], value_column(table, roles))
        roles = find_roles(table, "age", _recognize_ages)
    table, bands = by_band(table, roles)
    if "value" not in roles and {"male", "female"} <= roles.keys():
        names = [roles["male"], roles["female"]]
    else:
        names = [value_column(table, roles)]
    people = np.sum([weights(table, name) for name in names], axis=0)
    starts = tuple(band.first for band in bands)
    understood = table.describe(
        bands_phrase(starts), f"{' + '.join(names)} sums to {_total(people.sum())}"
    )
    return AgeDistribution(starts, people, bands[-1].last, understood)


def read_household_sizes(path: Path | str, options: TableOptions | None = None) -> HouseholdSizes:
    """Read the number or share of households of each size. A size such as 7+ is taken as 7."""
    table = _read_down(
        Path(path), options or TableOptions(), "size", _recognize_sizes, _SIZE.fullmatch
    )
    roles = find_roles(table, "size", _recognize_sizes)
    table = without_wholes(table, roles["size"])
    found = [_SIZE.fullmatch(label) for label in table.text(roles["size"])]
    sizes = np.array([int(f[1]) if f and not re.search(r"\d", f[3]) else 0 for f in found])
    table.refuse(roles["size"], sizes < 1, "is not one household size. Write sizes as 1, 2 and 7+.")
    refuse_repeats(table, roles["size"], roles)
    table.refuse(roles["size"], np.bincount(sizes)[sizes] > 1, "has several rows. Keep one.")
    name = value_column(table, roles)
    amounts = weights(table, name)
    counts_people = key(name) in _PEOPLE_NAMES.split()
    households = np.bincount(sizes, amounts / sizes if counts_people else amounts)[1:]
    shares = households / households.sum()
    understood = table.describe(
        f"household sizes {sizes.min()} to {sizes.max()}, "
        f"mean {shares @ np.arange(1, len(shares) + 1):.3f}",
        f"{name} sums to {_total(amounts.sum())}",
        "taken as people, not households" if counts_people else "",
        *(f"{f[0]} taken as {f[1]}" for f in found if f and f[2]),
    )
    return HouseholdSizes(shares, understood)


def _read_down(
    path: Path,
    options: TableOptions,
    label: str,
    recognize: Recognizer,
    is_label: Callable[[str], object],
) -> Table:
    """A row for each age or size, also where the file has a column for each, as the UN's do."""
    grid = read_grid(path, options)
    for row in range(min(len(grid) - 1, TOP_ROWS) if options.header is not False else 0):
        labels = [cell for cell in grid.row(row) if is_label(cell)]
        if _run_across(labels):
            header = grid.row(row)
            body = without_footer(grid.take(slice(row + 1, None)))
            table = table_of(Layout(header, grid.lengths[row], body), options)
            return one_row_as_a_column(table, labels, label)
    return table_from(grid, options, recognize).without_row_numbers()


def _run_across(labels: list[str]) -> bool:
    """Whether a row's labels rise from the lowest age or size, as no row of data does."""
    starts = [int(digits) for label in labels for digits in re.findall(r"\d{1,4}", label)[:1]]
    if len(labels) < _FEWEST_LABELS_ACROSS or sorted(starts) != starts:
        return False
    if all(map(is_number, labels)):
        return (
            len(labels) > _FEWEST_LABELS_ACROSS
            and starts[0] <= 1
            and len(set(np.diff(starts))) == 1
        )
    return not any(map(is_number, labels)) or not is_number(labels[-1])


def _total(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3f}"
