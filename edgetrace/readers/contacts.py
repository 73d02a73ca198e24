"""Contacts from edge lists, timed lists, GraphML and GEXF."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edgetrace import limits
from edgetrace.readers.attribute_lists import has_attribute_lists, read_attribute_lists
from edgetrace.readers.contact_columns import ContactOptions, find_roles, recognize
from edgetrace.readers.contact_ids import doubtful_ids, lookalike_ids, number_people
from edgetrace.readers.contact_times import Floats, Timing, find_timing
from edgetrace.readers.graphs import is_xml, read_graph
from edgetrace.readers.names import key
from edgetrace.readers.people import Roster, roster_from
from edgetrace.readers.table import Table, read_grid, table_from
from edgetrace.readers.unpacking import read_bytes
from edgetrace.readers.wording import counted, listed, quoted
from networks.layers import EdgeLayer, MeasuredLayer

__all__ = ["ContactOptions", "Contacts", "read_contacts"]

UNNAMED_LAYER = "contacts"
_MOST_LAYERS = 100
_BYTES_PER_PIECE = 100
_LARGEST_WEIGHT = float(np.finfo(np.float32).max)


@dataclass(frozen=True, eq=False)
class Contacts:
    path: Path
    ids: NDArray[np.object_]
    """Everyone in the file's rows, even if none of their rows was kept, in natural order."""
    first_lines: NDArray[np.int32]
    """A line on which each id appears."""
    layers: tuple[EdgeLayer, ...]
    """Pairs are positions in `ids`. A layer with days is a MeasuredLayer."""
    has_layer_column: bool
    nodes: Roster | None
    """The people that a graph file lists."""
    understood: str


def read_contacts(path: Path | str, options: ContactOptions | None = None) -> Contacts:
    """Read a file of contacts. Rows of one pair, layer and day add up to one contact."""
    options = options or ContactOptions()
    nodes, table = _read_tables(Path(path), options)
    roles = find_roles(table)
    ids, first_lines, a, b = number_people(table, roles)
    timing = find_timing(table, roles, options)
    is_near = _is_near(table, roles, options)
    is_self = a == b
    is_kept = is_near & ~is_self
    if not is_kept.any():
        raise table.error("no contact is left: all rows are self-contacts, or past `max_distance`.")
    layers = [
        _layer(table, roles, options, timing, name, rows[is_kept[rows]], a, b)
        for name, rows in _rows_by_layer(table, roles)
    ]
    if timing.is_relative:
        layers = _with_mean_weight_one(layers)
    role_of = {name: role for role, name in roles.items()}
    understood = table.describe(
        _sizes(layers),
        f"columns read as {listed(role_of[name] for name in table.columns if name in role_of)}",
        _left_out(table, roles),
        f"layers {listed(layer.name for layer in layers)}" if "layer" in roles else "",
        *timing.phrases,
        doubtful_ids(ids),
        lookalike_ids(ids),
        _dropped(int(is_self.sum()), "self-contact"),
        _dropped(int((~is_near).sum()), "row", " past `max_distance`"),
        "all distances kept" if "distance" in roles and options.max_distance is None else "",
    )
    return Contacts(
        table.path,
        ids,
        first_lines,
        tuple(layers),
        "layer" in roles,
        nodes,
        understood,
    )


def _read_tables(path: Path, options: ContactOptions) -> tuple[Roster | None, Table]:
    data = read_bytes(path, options.sheet)
    if has_attribute_lists(data):
        return None, read_attribute_lists(path, data, options)
    if not is_xml(data):
        table = table_from(read_grid(path, options, data), options, recognize)
        return None, table.without_row_numbers()
    nodes, edges = read_graph(path, data, options)
    return None if nodes is None else roster_from(nodes), edges


def _is_near(table: Table, roles: dict[str, str], options: ContactOptions) -> NDArray[np.bool_]:
    if options.max_distance is None:
        return np.ones(len(table), bool)
    if "distance" not in roles:
        raise table.error("`max_distance` needs a column of distances. Name it in `columns`.")
    return table.amounts(roles["distance"]) <= options.max_distance


def _rows_by_layer(table: Table, roles: dict[str, str]) -> Iterator[tuple[str, NDArray[np.intp]]]:
    if "layer" not in roles:
        yield UNNAMED_LAYER, np.arange(len(table))
        return
    column = table.columns[roles["layer"]]
    table.refuse(roles["layer"], (column.values == "")[column.codes], "should name a layer.")
    if len(column.values) > _MOST_LAYERS:
        raise table.error(
            f"column {roles['layer']} names more than the limit of {_MOST_LAYERS} layers. "
            "Set `columns` to say what it holds."
        )
    first_spelling: dict[str, str] = {}
    for code, name in enumerate(column.values):
        if (other := first_spelling.setdefault(key(name) or name, name)) != name:
            complaint = f"is another spelling of {quoted(other)}. Spell each layer one way."
            table.refuse(roles["layer"], column.codes == code, complaint)
        yield name, np.flatnonzero(column.codes == code)


def _layer(
    table: Table,
    roles: dict[str, str],
    options: ContactOptions,
    timing: Timing,
    name: str,
    rows: NDArray[np.intp],
    a: NDArray[np.int32],
    b: NDArray[np.int32],
) -> EdgeLayer:
    time_name = roles.get("day") or roles.get("time", "")
    day = _all_or_none(table, time_name, timing.day, rows)
    weight_name = roles.get("weight") or roles.get("duration") or roles.get("end", "")
    weight = _all_or_none(table, weight_name, timing.weight, rows)
    period = 0 if day is None else _period_days(table, roles, options, timing, rows)
    if day is not None and timing.span_days is not None:
        parent, later, share = _split_at_midnights(table, *(x[rows] for x in timing.span_days))
        rows, day = rows[parent], day[parent] + later
        weight = None if weight is None else weight[parent] * share
    low, high, days, weights = merged_pairs(a[rows], b[rows], day, weight)
    if weights is not None and (weights > _LARGEST_WEIGHT).any():
        raise table.error(f"its weights are too large, at up to {weights.max():.3g}. Scale them.")
    edge_weight = None if weights is None else weights.astype(np.float32)
    if days is None:
        return EdgeLayer(name=name, a=low, b=high, edge_weight=edge_weight)
    return MeasuredLayer(
        name=name, a=low, b=high, edge_weight=edge_weight, day=days, period_days=period
    )


def _split_at_midnights(
    table: Table, starts: Floats, ends: Floats
) -> tuple[NDArray[np.intp], NDArray[np.int64], Floats]:
    """A piece for each day of each span: its span, its days after the first, and its share."""
    days = 1 + _midnights(ends)
    limits.require_memory(days.sum() * _BYTES_PER_PIECE, f"Reading {table.path}", "Cut it down.")
    parent = np.repeat(np.arange(len(days)), days)
    later = np.arange(len(parent)) - (np.cumsum(days) - days)[parent]
    starts, ends = starts[parent], ends[parent]
    within = np.minimum(ends, later + 1) - np.maximum(starts, later)
    return (
        parent,
        later,
        np.divide(within, ends - starts, np.ones(len(parent)), where=ends > starts),
    )


def _midnights(ends: Floats) -> NDArray[np.int64]:
    return np.fmax(np.ceil(ends) - 1, 0).astype(np.int64)


def merged_pairs(
    a: NDArray[np.int32], b: NDArray[np.int32], day: NDArray | None, weight: NDArray | None
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32] | None, NDArray | None]:
    """One row for each pair and day, with a < b and weights added, sorted by a, b and day."""
    pairs = _pair_keys(a, b)
    order = np.argsort(pairs) if day is None else np.lexsort((day.astype(np.uint16), pairs))
    is_new = np.diff(pairs[order], prepend=-1) != 0
    if day is not None:
        is_new |= np.diff(day[order], prepend=-1) != 0
    firsts = order[is_new]
    return (
        np.minimum(a[firsts], b[firsts]),
        np.maximum(a[firsts], b[firsts]),
        None if day is None else day[firsts].astype(np.int32),
        None if weight is None else np.add.reduceat(weight[order], np.flatnonzero(is_new)),
    )


def _pair_keys(a: NDArray[np.int32], b: NDArray[np.int32]) -> NDArray[np.int64]:
    return np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)


def _all_or_none(
    table: Table, name: str, values: Floats | None, rows: NDArray[np.intp]
) -> Floats | None:
    """A layer's values, where a file may leave a column empty for the whole of a layer."""
    if values is None or (is_empty := np.isnan(values[rows])).all():
        return None
    if is_empty.any():
        is_bad = np.zeros(len(table), bool)
        is_bad[rows[is_empty]] = True
        table.refuse(name, is_bad, "needs a value, as other rows have. Fill it, or drop the row.")
    return values[rows]


def _period_days(
    table: Table,
    roles: dict[str, str],
    options: ContactOptions,
    timing: Timing,
    rows: NDArray[np.intp],
) -> int:
    """Layers of one file repeat together, unless the file gives each its own period."""
    assert timing.day is not None
    days = timing.day + (0 if timing.span_days is None else _midnights(timing.span_days[1]))
    period, needed = options.period_days, int(np.nanmax(days)) + 1
    if "period_days" in roles:
        stated = table.take(rows).amounts(roles["period_days"], counts=True).max()
        period, needed = period or int(stated), int(days[rows].max()) + 1
    if needed > limits.MAX_DAYS:
        raise table.error(f"its contacts span more than the limit of {limits.MAX_DAYS:,} days.")
    if period is not None and not needed <= period <= limits.MAX_DAYS:
        raise table.error(
            f"its contacts span {counted(needed, 'day')}, so `period_days` must be from "
            f"{needed:,} to {limits.MAX_DAYS:,}."
        )
    return period or needed


def _with_mean_weight_one(layers: list[EdgeLayer]) -> list[EdgeLayer]:
    weights = [layer.edge_weight for layer in layers if layer.edge_weight is not None]
    total = sum(float(weight.sum(dtype=np.float64)) for weight in weights)
    scale = sum(map(len, weights)) / total if total else 1
    return [
        layer
        if layer.edge_weight is None
        else replace(layer, edge_weight=(layer.edge_weight * np.float64(scale)).astype(np.float32))
        for layer in layers
    ]


def _sizes(layers: list[EdgeLayer]) -> str:
    pairs = np.sort(np.concatenate([_pair_keys(layer.a, layer.b) for layer in layers]))
    people = np.count_nonzero(np.bincount(np.concatenate([pairs >> 32, pairs & 0xFFFFFFFF])))
    distinct_pairs = 1 + np.count_nonzero(np.diff(pairs))
    sizes = f"{counted(people, 'person', 'people')}, {counted(distinct_pairs, 'pair')}"
    measured = [layer for layer in layers if isinstance(layer, MeasuredLayer)]
    if not measured:
        return sizes
    days = np.count_nonzero(np.bincount(np.concatenate([layer.day for layer in measured])))
    period = max(layer.period_days for layer in measured)
    return f"{sizes}, {counted(days, 'day')}" + (
        f" with contacts in {period}" if period > days else ""
    )


def _left_out(table: Table, roles: dict[str, str]) -> str:
    unused = [name for name in table.columns if name not in roles.values()]
    return f"{listed(unused)} not used" if unused else ""


def _dropped(count: int, noun: str, reason: str = "") -> str:
    return f"{counted(count, noun)}{reason} dropped" if count else ""
