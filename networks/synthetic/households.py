"""Households: cliques in which no child lives without an adult."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from networks.ages import ADULT_AGE
from networks.errors import NetworkError
from networks.matrices import ContactMatrix
from networks.people import NO_HOUSEHOLD, People
from networks.synthetic.cliques import (
    clique_pairs,
    draw_sizes,
    poisson_size_shares,
    seat_in_cliques,
)
from networks.synthetic.drawing import Pairs

_MIXING_TOLERANCE = 0.02


def draw_households(
    people: People,
    matrix: ContactMatrix,
    size_shares: Sequence[float] | None,
    rng: np.random.Generator,
) -> NDArray[np.int32]:
    """Each person's household, with ages that mix as nearly like the matrix as they can.

    `size_shares` are the shares of households of 1, 2, ... people. Without them, sizes are
    zero-truncated Poisson, with the matrix's mean number of housemates.
    """
    is_adult = np.ones(people.size, np.bool_) if people.age is None else people.age >= ADULT_AGE
    if not is_adult.any():
        raise NetworkError(f"households need adults, and nobody is {ADULT_AGE} or older")
    contacts = matrix.total_contacts(people)
    shares = (
        poisson_size_shares(contacts.sum() / people.size, people.size)
        if size_shares is None
        else np.array(size_shares, np.float64)
    )

    def sizes_for(residents: int, adults: int) -> NDArray[np.int64]:
        return _merge_smallest(draw_sizes(residents, shares, rng), adults, rng)

    household = np.empty(people.size, np.int32)
    numbered = 0
    for members, sizes in seat_in_cliques(
        matrix.bands(people), is_adult, contacts, sizes_for, _MIXING_TOLERANCE, rng
    ):
        household[members] = numbered + np.repeat(np.arange(len(sizes)), sizes)
        numbered += len(sizes)
    return household


def _merge_smallest(
    sizes: NDArray[np.int64], most: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """At most `most` households, since each needs an adult."""
    while len(sizes) > most:
        merges = min(len(sizes) - most, len(sizes) // 2)
        sizes = np.sort(sizes)
        merged = sizes[:merges] + sizes[merges : 2 * merges]
        sizes = rng.permutation(np.concatenate([merged, sizes[2 * merges :]]))
    return sizes


def with_housemates_adjacent(people: People, household: NDArray[np.int32]) -> People:
    """Nameless people, renumbered so that a household lies together in memory."""
    order = _by_household(household)
    age = None if people.age is None else people.age[order]
    return replace(people, age=age, household=household[order])


def _by_household(household: NDArray[np.int32]) -> NDArray[np.int32]:
    """A stable argsort, several times quicker as a plain sort of household and position."""
    keys = household.astype(np.int64) << 32 | np.arange(len(household))
    keys.sort()
    return keys.astype(np.int32)


def household_sizes(household: NDArray[np.int32]) -> NDArray[np.int64]:
    """The number of people in each household."""
    sizes = np.bincount(household[household != NO_HOUSEHOLD])
    return sizes[sizes > 0]


def household_pairs(household: NDArray[np.int32]) -> Pairs:
    """Every pair of housemates."""
    members = _by_household(household)
    return clique_pairs(members[household[members] != NO_HOUSEHOLD], household_sizes(household))
