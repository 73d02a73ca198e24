"""Lay a network out as the table that the kernels read."""

from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from networks.compiling import by_reference, entry_point, prefetch
from networks.errors import NetworkError
from networks.keyed import key_of
from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, MeasuredLayer, WellMixedLayer
from networks.meetings import LayerFacts, LayerKind, Meetings, edges_of, met
from networks.network import Network

KERNEL_SOURCES = [
    Path(__file__).with_name(f"{name}.py") for name in ("keyed", "meetings", "records")
]
MAX_LAYERS = np.iinfo(np.int8).max
MAX_EDGES = np.iinfo(np.int32).max // 2
_LOW_HALF = 0xFFFFFFFF
_ROWS_AHEAD = 16

_LAID_OUT: WeakKeyDictionary[Network, Meetings] = WeakKeyDictionary()


def meetings_of(network: Network) -> Meetings:
    """The network's table, built once. It does not depend on the order of a layer's edges."""
    if network not in _LAID_OUT:
        if len(network.layers) > MAX_LAYERS:
            raise NetworkError(f"There are over {MAX_LAYERS} layers: merge some of them.")
        facts = LayerFacts.table(len(network.layers))
        for index, layer in enumerate(network.layers):
            facts[index] = _facts(layer, network.seed)
        _LAID_OUT[network] = Meetings(
            facts, *_edges(network), *_closed_days(network), *_mixing(network)
        )
    return _LAID_OUT[network]


def met_on(network: Network, layer: str, person: int, day: int) -> NDArray[np.int32]:
    """The people whom `person` met in a layer of edges on `day`, which may be before day 0."""
    names = [each.name for each in network.layers if isinstance(each, EdgeLayer)]
    if layer not in names:
        raise NetworkError(f"'{layer}' is not a layer of edges. Those are: {', '.join(names)}.")
    if not 0 <= person < network.people.size:
        raise NetworkError(f"There is no person {person} among {network.people.size:,}.")
    meetings = meetings_of(network)
    index = [each.name for each in network.layers].index(layer)
    row = person * len(network.layers) + index
    neighbours = meetings.neighbour[meetings.first_edge[row] : meetings.first_edge[row + 1]]
    were_met = np.zeros(len(neighbours), np.bool_)
    _mark_met(meetings, index, int(person), int(day), were_met)
    return neighbours[were_met]


@entry_point(*KERNEL_SOURCES)
def _mark_met(table: Meetings, layer: int, person: int, day: int, were_met: NDArray[Any]) -> None:
    meetings = by_reference(table)
    start, end = edges_of(meetings, person, layer)
    for edge in range(start, end):
        were_met[edge - start] = met(meetings, layer, person, edge, day)


def _facts(layer: Layer, seed: int) -> LayerFacts:
    calendar = layer.calendar
    open_days = [(day - calendar.weekday_of_day_zero) % 7 for day in calendar.open_weekdays]
    facts = LayerFacts.new(
        weight=layer.weight,
        key=key_of(seed, layer.name),
        open_days_of_week=sum(1 << day for day in open_days),
        has_edge_weights=isinstance(layer, EdgeLayer) and layer.edge_weight is not None,
    )
    if isinstance(layer, AcquaintanceLayer):
        facts.kind, facts.meeting_probability = LayerKind.ACQUAINTANCES, layer.meeting_probability
    elif isinstance(layer, MeasuredLayer):
        facts.kind, facts.period_days = LayerKind.MEASURED, layer.period_days
    elif isinstance(layer, WellMixedLayer):
        facts.kind = LayerKind.WELL_MIXED
    return facts


def _edges(network: Network) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]:
    size, stride = network.people.size, len(network.layers)
    layers = {i: layer for i, layer in enumerate(network.layers) if isinstance(layer, EdgeLayer)}
    if sum(len(layer.a) for layer in layers.values()) > MAX_EDGES:
        raise NetworkError(f"There are over {MAX_EDGES:,} edges: use fewer people or contacts.")
    first_edge = np.zeros(size * stride + 1, np.int32)
    for index, layer in layers.items():
        _check_ends(layer, size)
        degrees = np.zeros(size, np.int32)
        for ends in (layer.a, layer.b):
            np.add.at(degrees, ends, np.int32(1))
        first_edge[index + 1 :: stride] = degrees
    np.cumsum(first_edge, out=first_edge)
    total = int(first_edge[-1])
    any_days = any(isinstance(layer, MeasuredLayer) for layer in layers.values())
    any_weights = any(layer.edge_weight is not None for layer in layers.values())
    columns = (
        np.empty(total, np.int32),
        np.zeros(total if any_days else 0, np.int32),
        np.zeros(total if any_weights else 0, np.float64),
    )
    for index, layer in layers.items():
        starts = first_edge[index:-1:stride].copy()
        _place_edges(*_in_order(layer), starts, starts.copy(), *columns)
    return first_edge, *columns


def _check_ends(layer: EdgeLayer, size: int) -> None:
    # The kernels check no bounds.
    if len(layer.a) and not (
        layer.a.min() >= 0 and layer.b.max() < size and (layer.a < layer.b).all()
    ):
        raise NetworkError(f"Layer '{layer.name}' must hold pairs with 0 <= a < b < {size}.")


def _in_order(layer: EdgeLayer) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Pairs (a in the high half, b in the low), days and weights, by pair and then by day."""
    pairs = layer.a.astype(np.int64)
    pairs <<= 32
    pairs |= layer.b
    days, weights = np.empty(0, np.int32), np.empty(0, np.float64)
    if not isinstance(layer, MeasuredLayer) and layer.edge_weight is None:
        pairs.sort()
        return pairs, days, weights
    if isinstance(layer, MeasuredLayer):
        order = np.lexsort((layer.day, pairs))
        days = layer.day[order].astype(np.int32)
    else:
        order = np.argsort(pairs)
    if layer.edge_weight is not None:
        weights = layer.edge_weight[order].astype(np.float64)
    return pairs[order], days, weights


@entry_point()
def _place_edges(
    pairs: NDArray[np.int64],
    days: NDArray[np.int32],
    weights: NDArray[np.float64],
    first_edge: NDArray[np.int32],
    next_edge: NDArray[np.int32],
    neighbour: NDArray[np.int32],
    edge_day: NDArray[np.int32],
    weight_so_far: NDArray[np.float64],
) -> None:
    """Sorted pairs, placed in turn, leave every person's neighbours in ascending order."""
    for row in range(len(pairs)):
        # The second ends lie all over memory, so they are fetched ahead, in two steps.
        if row + 2 * _ROWS_AHEAD < len(pairs):
            prefetch(next_edge, pairs[row + 2 * _ROWS_AHEAD] & _LOW_HALF)
            prefetch(neighbour, next_edge[pairs[row + _ROWS_AHEAD] & _LOW_HALF])
        a, b = pairs[row] >> 32, pairs[row] & _LOW_HALF
        for person, other in ((a, b), (b, a)):
            edge = next_edge[person]
            next_edge[person] += 1
            neighbour[edge] = other
            if len(days):
                edge_day[edge] = days[row]
            if len(weights):
                before = weight_so_far[edge - 1] if edge > first_edge[person] else 0.0
                weight_so_far[edge] = before + weights[row]


def _closed_days(network: Network) -> tuple[int, NDArray[np.bool_]]:
    days = [day for layer in network.layers for day in layer.calendar.closed_days]
    first = min(days, default=0)
    is_closed = np.zeros((max(days, default=-1) + 1 - first, len(network.layers)), np.bool_)
    for index, layer in enumerate(network.layers):
        is_closed[[day - first for day in layer.calendar.closed_days], index] = True
    return first, is_closed


def _mixing(network: Network) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Well-mixed layers, on age bands fine enough for them all."""
    people = network.people
    layers = {i: each for i, each in enumerate(network.layers) if isinstance(each, WellMixedLayer)}
    starts = np.unique([0, *(age for layer in layers.values() for age in layer.band_start_ages)])
    if len(starts) > 1 and people.age is None:
        raise NetworkError("A well-mixed layer mixes by age, so people need ages.")
    age = np.zeros(people.size, np.uint8) if people.age is None else people.age
    band = (np.searchsorted(starts, age if layers else age[:0], side="right") - 1).astype(np.int8)
    sizes = np.bincount(band, minlength=len(starts))
    contacts_made = np.zeros((len(network.layers), len(starts), len(starts)))
    for index, layer in layers.items():
        coarse = np.searchsorted(layer.band_start_ages, starts, side="right") - 1
        coarse_sizes = np.maximum(1, np.bincount(coarse, weights=sizes))
        received = layer.contacts_per_day[np.ix_(coarse, coarse)]
        contacts_made[index] = (sizes[:, None] * received / coarse_sizes[coarse]).T
    first_in_band = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    people_by_band = np.argsort(band, kind="stable").astype(np.int32)
    return band, first_in_band, people_by_band, np.cumsum(contacts_made, axis=2)
