"""The compiled inner loop that fits cliques to a contact matrix.

It calls nothing outside this file, because numba's cache would miss a change there.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray


@njit(cache=True, nogil=True)
def swap_towards_target(
    band: NDArray[np.uint8],
    is_adult: NDArray[np.bool_],
    clique: NDArray[np.int64],
    starts: NDArray[np.int64],
    adults: NDArray[np.int64],
    excess: NDArray[np.float64],
    cost: NDArray[np.float64],
    partners: NDArray[np.int64],
) -> None:
    """Swap each seat's occupant with its partner's, if that lowers Σ cost × excess².

    `band`, `is_adult` and `clique` are by seat; `starts` and `adults` are by clique. `excess` is
    the contacts between bands less their target. No clique loses its last adult.
    """
    for seat in range(len(band)):
        partner = partners[seat]
        if clique[seat] == clique[partner] or band[seat] == band[partner]:
            continue
        adults_gained = int(is_adult[partner]) - int(is_adult[seat])
        if adults[clique[seat]] + adults_gained < 1 or adults[clique[partner]] - adults_gained < 1:
            continue
        change = _change_in_cost(band, clique, starts, excess, cost, seat, band[partner])
        change += _change_in_cost(band, clique, starts, excess, cost, partner, band[seat])
        if change < 0:
            leaving = band[seat]
            _reseat(band, clique, starts, excess, seat, band[partner])
            _reseat(band, clique, starts, excess, partner, leaving)
            is_adult[seat], is_adult[partner] = is_adult[partner], is_adult[seat]
            adults[clique[seat]] += adults_gained
            adults[clique[partner]] -= adults_gained


@njit(cache=True, nogil=True, inline="always")
def _change_in_cost(
    band: NDArray[np.uint8],
    clique: NDArray[np.int64],
    starts: NDArray[np.int64],
    excess: NDArray[np.float64],
    cost: NDArray[np.float64],
    seat: int,
    arriving: int,
) -> float:
    """What it would cost to give the seat to another band, taking each contact by itself."""
    leaving = band[seat]
    change = 0.0
    for other in range(starts[clique[seat]], starts[clique[seat] + 1]):
        if other != seat:
            mate = band[other]
            change += cost[arriving, mate] * (excess[arriving, mate] + 0.5)
            change -= cost[leaving, mate] * (excess[leaving, mate] - 0.5)
    return change


@njit(cache=True, nogil=True)
def _reseat(
    band: NDArray[np.uint8],
    clique: NDArray[np.int64],
    starts: NDArray[np.int64],
    excess: NDArray[np.float64],
    seat: int,
    arriving: int,
) -> None:
    leaving = band[seat]
    for other in range(starts[clique[seat]], starts[clique[seat] + 1]):
        if other != seat:
            mate = band[other]
            excess[leaving, mate] -= 1
            excess[mate, leaving] -= 1
            excess[arriving, mate] += 1
            excess[mate, arriving] += 1
    band[seat] = arriving
