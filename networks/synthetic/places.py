"""Schools and workplaces: many places of bounded size, with no edge between two of them.

Most of a person's contacts are their circle, a clique of classmates or colleagues, which gives
the clustering. The rest are with anyone in the same place, and make up whatever the circles
leave of the matrix.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.matrices import ContactMatrix, count_contacts
from networks.people import People
from networks.synthetic.cliques import (
    clique_pairs,
    draw_sizes,
    poisson_size_shares,
    seat_in_cliques,
)
from networks.synthetic.drawing import (
    Pairs,
    joined,
    members_by_band,
    ordered,
    pairs_wanted,
    whole_numbers,
)

LARGEST_SCHOOL = 600
LARGEST_WORKPLACE = 100

# Gives a clustering coefficient near 0.5, as in SocioPatterns' primary school and office.
_SHARE_IN_CIRCLES = 0.7
# Edges outside the circles correct this much, and more.
_CIRCLE_TOLERANCE = 0.1
_LEAST_ATTENDEE_DEGREE = 3
_SMALLEST_OVER_LARGEST = 0.2
_FEWEST_PLACES = 10
_ROUNDS = 30
# Further districts repeat the places and edges of these, with different people.
_MOST_LAYOUTS = 8


class _Seats(NamedTuple):
    """The attendees of one district."""

    band: NDArray[np.uint8]
    circle: NDArray[np.int64]
    place: NDArray[np.int64]


def place_pairs(
    people: People, matrix: ContactMatrix, largest_place: int, rng: np.random.Generator
) -> Pairs:
    """The edges of places that hold at most `largest_place` people each."""
    contacts = matrix.total_contacts(people)
    band = matrix.bands(people)
    attendees = _draw_attendees(band, contacts, rng)
    if len(attendees) < 2:
        return joined([])
    band = band[attendees]
    degree = contacts.sum() / len(attendees)
    # Even a village has several places, so long as each has room for its people's contacts.
    largest = min(largest_place, max(len(attendees) // _FEWEST_PLACES, int(10 * degree) + 2))
    smallest = min(largest, max(_SMALLEST_OVER_LARGEST * largest, 3 * degree))
    shares = poisson_size_shares(_SHARE_IN_CIRCLES * degree, largest)
    parts = []
    plan: NDArray[np.int64] | None = None
    layouts: list[Pairs] = []
    districts = seat_in_cliques(
        band,
        np.ones(len(band), np.bool_),  # a circle needs no adult, so anyone may count as one
        contacts,
        lambda seats, _: draw_sizes(seats, shares, rng),
        _CIRCLE_TOLERANCE,
        rng,
    )
    for number, (members, sizes) in enumerate(districts):
        if sizes is not plan:
            plan, layouts = sizes, []
        if len(layouts) < _MOST_LAYOUTS:
            circle = np.repeat(np.arange(len(sizes)), sizes)
            place = _fill_places(sizes, smallest, largest, rng)[circle]
            wanted = contacts * len(members) / len(attendees)
            layouts.append(
                _district_pairs(_Seats(band[members], circle, place), sizes, wanted, rng)
            )
        a, b = layouts[number % len(layouts)]
        person = attendees[members]
        parts.append(ordered(person.take(a), person.take(b)))
    return joined(parts)


def _draw_attendees(
    band: NDArray[np.uint8], contacts: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.int32]:
    """Who attends. A matrix averages over everyone, so a band with few contacts is taken to be
    one of which few attend, each with the degree that is typical of the layer.
    """
    if not contacts.any():
        return np.empty(0, np.int32)
    members = members_by_band(band, len(contacts))
    sizes = np.array([len(each) for each in members])
    totals = contacts.sum(axis=1)
    typical_degree = np.average(totals / np.maximum(sizes, 1), weights=totals)
    expected = np.minimum(totals / max(typical_degree, _LEAST_ATTENDEE_DEGREE), sizes)
    counts = np.minimum(whole_numbers(expected, rng.random()), sizes)
    return np.concatenate(
        [
            rng.choice(each, count, replace=False, shuffle=False)
            for each, count in zip(members, counts, strict=True)
        ]
    )


def _fill_places(
    circle_sizes: NDArray[np.int64], smallest: float, largest: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """The place of each circle. Places have log-uniform room, and take circles while they fit."""
    seated = [0, *np.cumsum(circle_sizes).tolist()]
    rooms = (smallest * (largest / smallest) ** rng.random(len(circle_sizes))).tolist()
    place = np.empty(len(circle_sizes), np.int64)
    first = number = 0
    while first < len(circle_sizes):
        end = max(bisect_right(seated, seated[first] + rooms[number]) - 1, first + 1)
        place[first:end] = number
        first, number = end, number + 1
    return place


def _district_pairs(
    seats: _Seats,
    circle_sizes: NDArray[np.int64],
    contacts: NDArray[np.float64],
    rng: np.random.Generator,
) -> Pairs:
    """The pairs of seats in circles, and enough others to bring the total to `contacts`."""
    size = len(seats.band)
    in_circles = clique_pairs(np.arange(size), circle_sizes)
    lacking = contacts - count_contacts(*in_circles, seats.band, len(contacts))
    if lacking.sum() <= 0:
        return in_circles
    wanted = np.maximum(lacking, 0)
    first, second, counts = pairs_wanted(wanted * lacking.sum() / wanted.sum(), rng)
    keys = _link(seats, np.repeat(first, counts), np.repeat(second, counts), np.empty(0, int), rng)
    # Bands that share no place with room for another edge give way to any two people who do.
    anyone = np.zeros(counts.sum() - len(keys), np.intp)
    keys = _link(seats._replace(band=np.zeros(size, np.uint8)), anyone, anyone, keys, rng)
    return joined([in_circles, ordered(*np.divmod(keys, size))])


def _link(
    seats: _Seats,
    first: NDArray[np.intp],
    second: NDArray[np.intp],
    keys: NDArray[np.int64],
    rng: np.random.Generator,
) -> NDArray[np.int64]:
    """Add to the sorted `keys` (a × seats + b) an edge between each `first` and `second` band.

    One end is anyone of the rarer band, and the other is someone of the other band in their
    place. Draws that fail are made again, and in the end given up.
    """
    if len(first) == 0:
        return keys
    size = len(seats.band)
    bands = int(max(seats.band.max(), second.max())) + 1
    by_band = _Lots(seats.band, bands)
    by_place_and_band = _Lots(seats.place * bands + seats.band, (seats.place[-1] + 1) * bands)
    is_rarer = by_band.sizes[first] <= by_band.sizes[second]
    first, second = np.where(is_rarer, first, second), np.where(is_rarer, second, first)
    is_possible = by_band.sizes[first] > 0
    first, second = first[is_possible], second[is_possible]
    for _ in range(_ROUNDS):
        if len(first) == 0:
            break
        a = by_band.draw(first, rng)
        lot = seats.place[a] * bands + second
        b = by_place_and_band.draw(lot, rng)
        drawn = np.minimum(a, b) * size + np.maximum(a, b)
        is_fit = (by_place_and_band.sizes[lot] > 0) & (seats.circle[a] != seats.circle[b])
        if len(keys):
            is_fit &= keys.take(np.searchsorted(keys, drawn), mode="clip") != drawn
        new, found = np.unique(drawn[is_fit], return_index=True)
        keys = np.insert(keys, np.searchsorted(keys, new), new)
        done = np.flatnonzero(is_fit)[found]
        first, second = np.delete(first, done), np.delete(second, done)
    return keys


class _Lots:
    """Seats sorted into numbered lots, to draw from."""

    def __init__(self, lot: NDArray[np.integer], lots: int) -> None:
        self.sizes = np.bincount(lot, minlength=lots)
        self._starts = np.cumsum(self.sizes) - self.sizes
        # numpy sorts 16-bit keys in linear time.
        self._seats = np.argsort(lot.astype(np.min_scalar_type(lots)), kind="stable")

    def draw(self, lots: NDArray[np.integer], rng: np.random.Generator) -> NDArray[np.int64]:
        """A seat from each of `lots`; from an empty one, any seat at all."""
        offsets = (rng.random(len(lots)) * self.sizes[lots]).astype(np.int64)
        return self._seats.take(self._starts[lots] + offsets, mode="clip")
