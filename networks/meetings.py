"""Whom did this person meet on this day? The kernels that answer, for every kind of layer.

The answers are symmetric and never change, so tracing can look back without a stored history.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.compiling import inlined, kernel
from networks.keyed import keyed, pair_key, uniform
from networks.records import Int8, Int32, Key, Record, Table


class LayerKind(IntEnum):
    FIXED = 0
    ACQUAINTANCES = 1
    MEASURED = 2
    WELL_MIXED = 3


class LayerFacts(Record):
    weight: float
    meeting_probability: float
    key: Key
    period_days: Int32
    kind: Int8
    open_days_of_week: Int8
    """Bit d is set if the layer opens on days d, d + 7, ... of the run."""
    has_edge_weights: bool


class Meetings(NamedTuple):
    """All the layers in one table, with each person's edges side by side in memory."""

    layers: Table[LayerFacts]
    first_edge: NDArray[np.int32]
    """Where the edges of (person, layer) start, at person * len(layers) + layer."""
    neighbour: NDArray[np.int32]
    edge_day: NDArray[np.int32]
    """Empty unless a layer is measured."""
    weight_so_far: NDArray[np.float64]
    """The running sum of weights over the edges of (person, layer). Empty if none has any."""
    first_closed_day: int
    is_closed: NDArray[np.bool_]
    """The calendars' exceptions, by day from first_closed_day and layer."""
    band: NDArray[np.int8]
    """Each person's age band for well-mixed layers. Empty without such a layer."""
    first_in_band: NDArray[np.int32]
    people_by_band: NDArray[np.int32]
    contacts_so_far: NDArray[np.float64]
    """[layer, own band, other band]: the running sum of the contacts that one makes a day."""


@kernel
def edges_of(meetings: Meetings, person: int, layer: int) -> tuple[int, int]:
    row = person * len(meetings.layers) + layer
    return meetings.first_edge[row], meetings.first_edge[row + 1]


@inlined
def is_open(meetings: Meetings, layer: int, day: int) -> bool:
    if not (meetings.layers[layer].open_days_of_week >> (day % 7)) & 1:
        return False
    row = day - meetings.first_closed_day
    return not (0 <= row < len(meetings.is_closed) and meetings.is_closed[row, layer])


@inlined
def met(meetings: Meetings, layer: int, person: int, edge: int, day: int) -> bool:
    """Whether `person` met the other end of this edge of theirs on that day."""
    facts = meetings.layers[layer]
    if not is_open(meetings, layer, day):
        return False
    if facts.kind == LayerKind.ACQUAINTANCES:
        pair = pair_key(facts.key, person, meetings.neighbour[edge])
        return uniform(keyed(pair, day)) < facts.meeting_probability
    if facts.kind == LayerKind.MEASURED:
        return meetings.edge_day[edge] == day % facts.period_days
    return True


@kernel
def strength(meetings: Meetings, person: int, layer: int) -> float:
    """The summed weight of a person's edges in a layer, with the layer's own weight."""
    facts = meetings.layers[layer]
    start, end = edges_of(meetings, person, layer)
    if facts.has_edge_weights and end > start:
        return facts.weight * meetings.weight_so_far[end - 1]
    return facts.weight * (end - start)


@kernel
def edge_at(meetings: Meetings, person: int, layer: int, position: float) -> int:
    """The edge at `position`, when the edges are laid end to end from 0 to `strength`."""
    facts = meetings.layers[layer]
    start, end = edges_of(meetings, person, layer)
    position /= facts.weight
    if facts.has_edge_weights:
        return start + _first_above(meetings.weight_so_far[start:end], position)
    return min(start + int(position), end - 1)


@kernel
def mixed_contacts_per_day(meetings: Meetings, person: int, layer: int) -> float:
    return meetings.contacts_so_far[layer, meetings.band[person], -1]


@kernel
def mixed_partner(meetings: Meetings, person: int, layer: int, key: Key) -> int:
    """A fresh partner by the age matrix. Rarely it is `person`, which counts as no contact."""
    so_far = meetings.contacts_so_far[layer, meetings.band[person]]
    band = _first_above(so_far, uniform(keyed(key, 0)) * so_far[-1])
    start, end = meetings.first_in_band[band], meetings.first_in_band[band + 1]
    return meetings.people_by_band[start + int(uniform(keyed(key, 1)) * (end - start))]


@kernel
def _first_above(ascending: NDArray[np.float64], value: float) -> int:
    low, high = 0, len(ascending) - 1
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low
