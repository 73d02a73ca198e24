"""To and from networkx, with layers and attributes."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import fields
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from networks.calendar import Calendar
from networks.errors import NetworkError
from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, MeasuredLayer, WellMixedLayer
from networks.network import Network
from networks.people import NO_HOUSEHOLD, OLDEST_AGE, People

DEFAULT_LAYER = "contacts"
_EDGE_ARRAYS = ("a", "b", "edge_weight", "day")

Rows = dict[tuple[int, int, int | None], float | None]
"""The weight of each pair of positions and its day, where it has them."""


def to_networkx(network: Network, layer: str | None = None) -> nx.Graph:
    """All the layers, or the one named, as a graph that `from_networkx` reads back.

    Nodes have people's attributes. Edges have `layer`, and `weight` and `day` where the layer has
    them. The graph is a MultiGraph if a pair can recur, in another layer or on another day.
    """
    layers = [each for each in network.layers if layer in (None, each.name)]
    if layer is not None and not layers:
        names = ", ".join(each.name for each in network.layers)
        raise NetworkError(f"There is no layer '{layer}'. Choose from: {names}.")
    can_recur = len(layers) > 1 or any(isinstance(each, MeasuredLayer) for each in layers)
    graph = nx.MultiGraph() if can_recur else nx.Graph()
    graph.graph.update(seed=network.seed, layers={each.name: _settings(each) for each in layers})
    people = network.people
    ids = list(range(people.size)) if people.ids is None else people.ids.tolist()
    graph.add_nodes_from(zip(ids, _node_attributes(people), strict=True))
    for each in layers:
        if isinstance(each, EdgeLayer):
            graph.add_edges_from(_edges(each, ids))
    return graph


def _settings(layer: Layer) -> dict[str, Any]:
    names = (field.name for field in fields(layer))
    return {name: getattr(layer, name) for name in names if name not in ("name", *_EDGE_ARRAYS)}


def _node_attributes(people: People) -> list[dict[str, Any]]:
    nodes: list[dict[str, Any]] = [{} for _ in range(people.size)]
    known = {"age": people.age, "high_risk": people.high_risk, "household": people.household}
    for name, column in {**known, **people.attributes}.items():
        if column is not None:
            for node, value in zip(nodes, column.tolist(), strict=True):
                if value is not None and (name, value) != ("household", NO_HOUSEHOLD):
                    node[name] = value
    return nodes


def _edges(layer: EdgeLayer, ids: list[Any]) -> Iterator[tuple[Any, Any, dict[str, Any]]]:
    optional = {"weight": layer.edge_weight, "day": getattr(layer, "day", None)}
    columns = {name: column.tolist() for name, column in optional.items() if column is not None}
    for a, b, *values in zip(layer.a.tolist(), layer.b.tolist(), *columns.values(), strict=True):
        yield ids[a], ids[b], {"layer": layer.name, **dict(zip(columns, values, strict=True))}


def from_networkx(graph: nx.Graph) -> Network:
    """A network from any graph, directed or not, whose nodes are the people in order.

    Nodes may have `age`, `high_risk`, `household` and other attributes; edges may have `layer`,
    `weight` and `day` (from 0). Loops are dropped. Parallel edges and the two directions of a
    pair are one contact, with their weights added up.
    """
    if len(graph) == 0:
        raise NetworkError("The graph has no nodes, so there are no people.")
    recorded = graph.graph.get("layers")
    settings = recorded if isinstance(recorded, dict) else {}
    rows = _rows_by_layer(graph)
    names = {**settings, **rows}
    layers = tuple(_layer(name, rows.get(name, {}), settings.get(name, {})) for name in names)
    return Network(_people(graph), layers, graph.graph.get("seed", 0) if settings else 0)


def _rows_by_layer(graph: nx.Graph) -> dict[str, Rows]:
    position = {node: number for number, node in enumerate(graph)}
    layers: dict[str, Rows] = defaultdict(dict)
    for one, other, edge in graph.edges(data=True):
        a, b = sorted((position[one], position[other]))
        weight, day = edge.get("weight"), edge.get("day")
        if weight is not None and not _is_within(weight, float(np.finfo(np.float32).max)):
            raise NetworkError(f"Edge {one!r}-{other!r} has weight {weight!r}; use 0 or more.")
        if day is not None and not (_is_within(day, np.iinfo(np.int32).max - 1) and day % 1 == 0):
            raise NetworkError(f"Edge {one!r}-{other!r} has day {day!r}; use 0, 1, 2, ...")
        if a != b:
            rows = layers[str(edge.get("layer", DEFAULT_LAYER))]
            earlier = rows.get((a, b, day))
            rows[a, b, day] = earlier if weight is None else weight + (earlier or 0)
    return layers


def _is_within(value: Any, largest: float) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= largest


def _layer(name: str, rows: Rows, settings: dict[str, Any]) -> Layer:
    settings = {"name": name, "calendar": Calendar(), **settings}
    if "contacts_per_day" in settings:
        if rows:
            raise NetworkError(f"Layer {name} is well mixed, so it cannot have edges.")
        return WellMixedLayer(**settings)
    a, b = (np.array([row[end] for row in rows], np.int32) for end in (0, 1))
    weights = _all_or_none(list(rows.values()), f"Layer {name} has a weight", "edges")
    days = _all_or_none([day for _, _, day in rows], f"Layer {name} has a day", "edges")
    settings |= {"a": a, "b": b, "edge_weight": weights and np.array(weights, np.float32)}
    period_days = settings.pop("period_days", 0)
    if days is not None or (period_days and not rows):
        day = np.array(days or [], np.int32)
        period_days = max(period_days, int(day.max(initial=0)) + 1)
        return MeasuredLayer(**settings, day=day, period_days=period_days)
    return (AcquaintanceLayer if "meeting_probability" in settings else EdgeLayer)(**settings)


def _all_or_none(values: list[Any], subject: str, things: str) -> list[Any] | None:
    given = sum(value is not None for value in values)
    if 0 < given < len(values):
        raise NetworkError(
            f"{subject} for {given:,} of its {len(values):,} {things}. Give it for all or none."
        )
    return values if given else None


def _people(graph: nx.Graph) -> People:
    nodes = list(graph)
    names = dict.fromkeys(name for _, attributes in graph.nodes(data=True) for name in attributes)
    columns = {str(name): [value for _, value in graph.nodes(data=name)] for name in names}
    age = _all_or_none(columns.pop("age", []), "The graph has an age", "nodes")
    risk = _all_or_none(columns.pop("high_risk", []), "The graph has high_risk", "nodes")
    household = columns.pop("household", None)
    for node, years in zip(nodes, age or (), strict=False):
        if not _is_within(years, OLDEST_AGE):
            raise NetworkError(f"Node {node!r} has age {years!r}; use 0 to {OLDEST_AGE} years.")
    for node, flag in zip(nodes, risk or (), strict=False):
        if flag not in (True, False):
            raise NetworkError(f"Node {node!r} has high_risk {flag!r}; use True or False.")
    return People(
        len(nodes),
        age=None if age is None else np.array(age).astype(np.uint8),
        high_risk=None if risk is None else np.array(risk, np.bool_),
        household=None if household is None else _numbered(household),
        ids=None if nodes == list(range(len(nodes))) else _objects(nodes),
        attributes={name: _objects(column) for name, column in columns.items()},
    )


def _numbered(households: list[Hashable]) -> NDArray[np.int32]:
    """Households from 0, in order of appearance. None and NaN are no household."""
    numbers: dict[Hashable, int] = {}
    return np.array(
        [
            NO_HOUSEHOLD if name is None or name != name else numbers.setdefault(name, len(numbers))
            for name in households
        ],
        np.int32,
    )


def _objects(values: list[Any]) -> NDArray[np.object_]:
    """One entry for each value, even if the values are tuples."""
    return np.fromiter(values, np.object_, len(values))
