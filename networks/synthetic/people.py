"""Ages and risk, in their exact proportions."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from networks.ages import band_of, check_bands
from networks.errors import NetworkError
from networks.synthetic.drawing import members_by_band, whole_numbers


def draw_ages(
    size: int, shares_by_year: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.uint8]:
    """Ages in random order. Every span of years has its share of them, to within one person."""
    years = np.arange(len(shares_by_year), dtype=np.uint8)
    return rng.permutation(np.repeat(years, whole_numbers(size * shares_by_year)))


def draw_high_risk(
    age: NDArray[np.uint8],
    band_start_ages: Sequence[int],
    shares: Sequence[float],
    rng: np.random.Generator,
) -> NDArray[np.bool_]:
    """Who is at high risk: each band's share, to within one person, chosen at random."""
    check_bands(band_start_ages)
    if len(shares) != len(band_start_ages):
        raise NetworkError(f"there are {len(shares)} shares for {len(band_start_ages)} age bands")
    if age.min() < band_start_ages[0]:
        raise NetworkError(
            f"the first band starts at {band_start_ages[0]}, but some people are {age.min()}"
        )
    members = members_by_band(band_of(age, band_start_ages), len(shares))
    counts = whole_numbers(np.multiply(shares, [len(band) for band in members]))
    high_risk = np.zeros(len(age), np.bool_)
    for band, count in zip(members, counts, strict=True):
        high_risk[rng.choice(band, count, replace=False, shuffle=False)] = True
    return high_risk
