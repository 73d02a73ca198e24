"""Edges with no structure beyond age: Poisson degrees, or one degree for all."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from networks.errors import NetworkError
from networks.matrices import ContactMatrix
from networks.people import People
from networks.synthetic.drawing import Pairs, members_by_band, ordered, pairs_wanted

_EDGES_AT_A_TIME = 1 << 15  # few enough for the sampler's table to stay in the cache
_SPARSE = 1000
_MENDING_ROUNDS = 200


def random_pairs(people: People, matrix: ContactMatrix, rng: np.random.Generator) -> Pairs:
    """Distinct pairs at random, as many between each two bands as the matrix asks for.

    Bands too small for that are joined completely.
    """
    members = members_by_band(matrix.bands(people), len(matrix.band_start_ages))
    sizes = matrix.band_sizes(people)
    possible_contacts = np.outer(sizes, sizes) - np.diag(sizes)
    contacts = np.minimum(matrix.total_contacts(people), possible_contacts)
    firsts, seconds, counts = pairs_wanted(contacts, rng)
    a, b = np.empty(counts.sum(), np.int32), np.empty(counts.sum(), np.int32)
    filled = 0
    for first, second, count in zip(firsts, seconds, counts, strict=True):
        rows, columns = members[first], members[second]
        possible = possible_contacts[first, second] // (2 if first == second else 1)
        for numbers in _distinct_numbers(int(possible), int(min(count, possible)), rng):
            row = numbers // len(columns)  # several times quicker than divmod or %
            column = numbers - row * len(columns)
            if first == second:
                # Seat the band in a ring: a pair is a person and a distance of up to half way.
                row += column + 1
                row -= len(rows) * (row >= len(rows))
            part = slice(filled, filled + len(numbers))
            a[part], b[part] = ordered(rows.take(row), columns.take(column))
            filled = part.stop
    return a[:filled], b[:filled]


def _distinct_numbers(
    limit: int, count: int, rng: np.random.Generator
) -> Iterator[NDArray[np.int64]]:
    """`count` different numbers below `limit`, from one equal stretch of them after another."""
    stretches = -(-count // _EDGES_AT_A_TIME)
    start = taken = 0
    for stretch in range(1, stretches + 1):
        due = count * stretch // stretches
        end = limit * due // count
        yield start + _sample(end - start, due - taken, rng)
        start, taken = end, due


def _sample(limit: int, count: int, rng: np.random.Generator) -> NDArray[np.int64]:
    if limit < _SPARSE * count:
        return rng.choice(limit, count, replace=False, shuffle=False)
    # The gaps between sparse numbers are as good as exponential, and much quicker to draw.
    ends = np.cumsum(rng.standard_exponential(count + 1))
    return (ends[:-1] * ((limit - count) / ends[-1])).astype(np.int64) + np.arange(count)


def regular_pairs(size: int, degree: int, rng: np.random.Generator) -> Pairs:
    """A random graph in which everyone has `degree` edges (but for one, if the total is odd)."""
    if degree >= size:
        raise NetworkError(f"{size:,} people cannot each have {degree:,} different contacts")
    degrees = np.full(size, degree)
    degrees[rng.integers(size)] -= size * degree % 2
    if 2 * degree < size:
        return _pairs_with_degrees(degrees, rng)
    # Mending stalls in a dense graph, so draw the edges that it lacks.
    is_edge = np.triu(np.ones((size, size), np.bool_), 1)
    is_edge[_pairs_with_degrees(size - 1 - degrees, rng)] = False
    return ordered(*np.nonzero(is_edge))


def _pairs_with_degrees(degrees: NDArray[np.int64], rng: np.random.Generator) -> Pairs:
    """The configuration model, with loops and repeats mended by trading ends with other edges."""
    size = len(degrees)

    def key(one: NDArray[np.integer], other: NDArray[np.integer]) -> NDArray[np.int64]:
        return np.minimum(one, other).astype(np.int64) * size + np.maximum(one, other)

    def is_new(one: NDArray[np.int64], other: NDArray[np.int64]) -> NDArray[np.bool_]:
        wanted = key(one, other)
        return (one != other) & (keys.take(np.searchsorted(keys, wanted), mode="clip") != wanted)

    while True:
        ends = rng.permutation(np.repeat(np.arange(size, dtype=np.int32), degrees))
        keys = key(ends[::2], ends[1::2])
        for _ in range(_MENDING_ROUNDS):
            keys.sort()
            is_faulty = keys % (size + 1) == 0  # a loop's key is person × (size + 1)
            is_faulty[1:] |= keys[1:] == keys[:-1]
            if not is_faulty.any():
                return (keys // size).astype(np.int32), (keys % size).astype(np.int32)
            faulty = np.flatnonzero(is_faulty)
            partner = rng.choice(len(keys), len(faulty), replace=False)
            a, b = rng.permuted(np.divmod(keys[faulty], size), axis=0)
            c, d = np.divmod(keys[partner], size)
            trades = ~is_faulty[partner] & is_new(a, c) & is_new(b, d)
            keys[faulty[trades]], keys[partner[trades]] = key(a, c)[trades], key(b, d)[trades]
