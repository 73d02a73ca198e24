"""Cliques whose contacts between age bands follow a matrix: homes, and circles at school or work.

People are seated at random and then swapped while that brings the contacts closer to the matrix.
A large population is cut into districts with equal numbers of each band. All but the last share
one seating plan, filled with different people, so the fitting costs the same at any size.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.matrices import count_contacts
from networks.synthetic.drawing import Pairs, joined, members_by_band, ordered, whole_numbers

_DISTRICT_PEOPLE = 20_000
_MOST_SWEEPS = 600
_PATIENCE_SWEEPS = 20
_LEAST_PROGRESS = 0.002


class District(NamedTuple):
    members: NDArray[np.int32]
    """People, clique after clique."""
    sizes: NDArray[np.int64]
    """The size of each clique."""


def seat_in_cliques(
    band: NDArray[np.uint8],
    is_adult: NDArray[np.bool_],
    mixing: NDArray[np.float64],
    sizes_for: Callable[[int, int], NDArray[np.int64]],
    tolerance: float,
    rng: np.random.Generator,
) -> Iterator[District]:
    """Put everyone in one clique, with an adult in each.

    `mixing` is in proportion to the contacts wanted between bands, and is fitted until the error
    is within `tolerance` or stops falling. `sizes_for(people, adults)` gives a district's cliques.
    """
    waiting = members_by_band(_kind(band, is_adult), 2 * len(mixing))
    for members in waiting:
        rng.shuffle(members)
    counts = np.array([len(members) for members in waiting])
    districts = max(len(band) // _DISTRICT_PEOPLE, 1)
    usual = counts // districts
    if not usual[1::2].any():  # too few adults to go round
        districts = 1
    taken = np.zeros_like(counts)
    for quota, copies in ((usual, districts - 1), (counts - usual * (districts - 1), 1)):
        if copies == 0:
            continue
        sizes = sizes_for(int(quota.sum()), int(quota[1::2].sum()))
        seats_by_kind = np.argsort(_plan(quota, sizes, mixing, tolerance, rng), kind="stable")
        for _ in range(copies):
            seated = np.empty(quota.sum(), np.int32)
            seated[seats_by_kind] = np.concatenate(
                [
                    kind[start:end]
                    for kind, start, end in zip(waiting, taken, taken + quota, strict=True)
                ]
            )
            taken += quota
            yield District(seated, sizes)


def _kind(band: NDArray[np.uint8], is_adult: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """People of one kind can take each other's seats. Adults' kinds are odd."""
    return band * np.uint8(2) + is_adult


def _plan(
    quota: NDArray[np.int64],
    sizes: NDArray[np.int64],
    mixing: NDArray[np.float64],
    tolerance: float,
    rng: np.random.Generator,
) -> NDArray[np.uint8]:
    """The kind of person in each seat, given how many there are of each kind."""
    from networks.synthetic.swapping import swap_towards_target  # numba is slow to import

    starts = np.concatenate([[0], np.cumsum(sizes)])
    kinds = _seat_at_random(quota, starts[:-1], rng)
    band, is_adult = kinds // 2, kinds % 2 == 1
    contacts = count_contacts(*clique_pairs(np.arange(len(band)), sizes), band, len(mixing))
    total = contacts.sum()
    if total == 0 or mixing.sum() == 0:
        return kinds
    target = mixing * total / mixing.sum()
    excess, cost = contacts - target, 1 / np.sqrt(target + 1)
    clique = np.repeat(np.arange(len(sizes)), sizes)
    adults = np.bincount(clique[is_adult], minlength=len(sizes))
    errors: list[float] = []
    while len(errors) < _MOST_SWEEPS:
        errors.append(np.abs(excess).sum() / total)
        if errors[-1] <= tolerance or _has_stalled(errors):
            break
        partners = rng.integers(len(band), size=len(band))
        swap_towards_target(band, is_adult, clique, starts, adults, excess, cost, partners)
    return _kind(band, is_adult)


def _has_stalled(errors: list[float]) -> bool:
    return len(errors) > _PATIENCE_SWEEPS and (
        errors[-_PATIENCE_SWEEPS] - errors[-1] < _LEAST_PROGRESS
    )


def _seat_at_random(
    quota: NDArray[np.int64], first_seats: NDArray[np.int64], rng: np.random.Generator
) -> NDArray[np.uint8]:
    """An adult in each clique's first seat, and anyone in the others."""
    kinds = rng.permutation(np.repeat(np.arange(len(quota), dtype=np.uint8), quota))
    heads = np.flatnonzero(kinds % 2)[: len(first_seats)]
    others = rng.permutation(np.delete(kinds, heads))
    return np.insert(others, first_seats - np.arange(len(first_seats)), kinds[heads])


def poisson_size_shares(mean_degree: float, largest: int) -> NDArray[np.float64]:
    """Shares of cliques of size 1, 2, ... such that a person has a Poisson number of mates.

    These are zero-truncated Poisson sizes, here cut off at `largest`.
    """
    if mean_degree == 0:
        return np.ones(1)
    sizes = np.arange(1, min(largest, int(mean_degree + 8 * mean_degree**0.5) + 8) + 1)
    log_shares = np.cumsum(np.log(mean_degree / sizes))
    shares = np.exp(log_shares - log_shares.max())
    return shares / shares.sum()


def draw_sizes(
    people: int, shares: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.int64]:
    """Sizes that sum to `people`, in random order, with `shares` of size 1, 2, ..."""
    choices = np.arange(1, len(shares) + 1)
    counts = np.zeros(len(shares), np.int64)
    # From the largest down, hand the people whom rounding leaves over to the next size.
    due = whole_numbers(people * (shares * choices / (shares @ choices))[::-1])
    left, unseated = 0, people
    for size, arriving in zip(choices[::-1], due, strict=True):
        left += arriving
        if shares[size - 1] > 0:
            counts[size - 1] = min(max(round(left / size), 0), unseated // size)
            left -= counts[size - 1] * size
            unseated -= counts[size - 1] * size
    if unseated:
        counts[unseated - 1] += 1
    return rng.permutation(np.repeat(choices, counts))


def clique_pairs(members: NDArray[np.integer], sizes: NDArray[np.int64]) -> Pairs:
    """Every pair within each clique, whose members are listed clique after clique."""
    starts = np.cumsum(sizes) - sizes
    parts = []
    for size in np.flatnonzero(np.bincount(sizes)).tolist():
        seats = members[starts[sizes == size, None] + np.arange(size)]
        one, other = np.triu_indices(size, 1)
        parts.append(ordered(seats[:, one].ravel(), seats[:, other].ravel()))
    return joined(parts)
