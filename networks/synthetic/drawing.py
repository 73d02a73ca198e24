"""Random streams, and the rounding of expected numbers to whole ones."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Pairs = tuple[NDArray[np.int32], NDArray[np.int32]]
"""The two ends of each edge, the lower position first."""


def stream(seed: int, purpose: str) -> np.random.Generator:
    """Random numbers for one purpose, which no draw for another purpose can shift."""
    digest = hashlib.sha256(f"{seed}:{purpose}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


def whole_numbers(expected: NDArray[np.float64], offset: float = 0.5) -> NDArray[np.int64]:
    """Round so that every run of neighbours, and so the total, is within 1 of its expectation.

    With an `offset` drawn uniformly from [0, 1), every entry is unbiased.
    """
    return np.diff(np.floor(np.cumsum(expected) + offset), prepend=0).astype(np.int64)


def pairs_wanted(
    contacts: NDArray[np.float64], rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.int64]]:
    """Each two bands, and the whole number of edges that gives them their total `contacts`."""
    first, second = np.triu_indices(len(contacts))
    expected = contacts[first, second] / np.where(first == second, 2, 1)
    return first, second, whole_numbers(expected, rng.random())


def members_by_band(band: NDArray[np.uint8], bands: int) -> list[NDArray[np.int32]]:
    """The positions of each band's people, in order."""
    in_order = np.argsort(band, kind="stable").astype(np.int32)
    return np.split(in_order, np.cumsum(np.bincount(band, minlength=bands))[:-1])


def ordered(one: NDArray[np.integer], other: NDArray[np.integer]) -> Pairs:
    return np.minimum(one, other, dtype=np.int32), np.maximum(one, other, dtype=np.int32)


def joined(parts: list[Pairs]) -> Pairs:
    nobody = np.empty(0, np.int32)
    return (
        np.concatenate([nobody, *(a for a, _ in parts)]),
        np.concatenate([nobody, *(b for _, b in parts)]),
    )
