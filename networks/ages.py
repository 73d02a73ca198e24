"""Age bands, and the spread of a population over them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from networks.errors import NetworkError
from networks.people import OLDEST_AGE

ADULT_AGE = 18
_LONG_LIFE_YEARS = 100


def check_bands(band_start_ages: Sequence[int]) -> None:
    """Bands are named by their first ages; each ends where the next begins."""
    rising = all(earlier < later for earlier, later in pairwise(band_start_ages))
    if not (
        band_start_ages and rising and 0 <= band_start_ages[0] <= band_start_ages[-1] <= OLDEST_AGE
    ):
        raise NetworkError(
            f"age bands are given by their first ages, rising within 0 to {OLDEST_AGE}, "
            f"such as [0, 5, 18, 65]; got {list(band_start_ages)}"
        )


def band_of(age: NDArray[np.integer], band_start_ages: Sequence[int]) -> NDArray[np.uint8]:
    """The band of each age, for bands that start at 0."""
    by_year = np.searchsorted(band_start_ages, np.arange(OLDEST_AGE + 1), side="right") - 1
    return by_year.astype(np.uint8).take(age)


def band_labels(band_start_ages: Sequence[int]) -> list[str]:
    """Names such as 0-4, 5 and 65+."""
    closed = [
        str(first) if following == first + 1 else f"{first}-{following - 1}"
        for first, following in pairwise(band_start_ages)
    ]
    return [*closed, f"{band_start_ages[-1]}+"]


def shares_by_year(
    band_start_ages: Sequence[int], people: Sequence[float], oldest_age: int | None = None
) -> NDArray[np.float64]:
    """The share of people of each age from 0 to OLDEST_AGE, from counts or shares by band.

    Ages are level within a band. The last band, if it is open or runs to 100 or more, instead
    thins out linearly, to nobody past 100 or `oldest_age`.
    """
    check_bands(band_start_ages)
    if len(people) != len(band_start_ages):
        raise NetworkError(f"there are {len(people)} numbers for {len(band_start_ages)} age bands")
    if min(people) < 0 or sum(people) <= 0:
        raise NetworkError("the numbers of people by age must be 0 or more, and not all 0")
    last_start = band_start_ages[-1]
    oldest = min(_LONG_LIFE_YEARS if oldest_age is None else oldest_age, OLDEST_AGE)
    ends = [*band_start_ages[1:], max(oldest, last_start) + 1]
    shares = np.zeros(OLDEST_AGE + 1)
    for start, end, count in zip(band_start_ages, ends, people, strict=True):
        thins_out = start == last_start and oldest >= _LONG_LIFE_YEARS
        profile = np.arange(end - start, 0, -1) if thins_out else np.ones(end - start)
        shares[start:end] = count * profile / profile.sum()
    return shares / shares.sum()
