"""Several files of contacts and one of people, joined by id into one population."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace.readers.contacts import Contacts, merged_pairs
from edgetrace.readers.people import Roster, natural_order
from edgetrace.readers.wording import counted, fault, quoted
from networks.layers import EdgeLayer, MeasuredLayer
from networks.people import People


@dataclass(frozen=True, eq=False)
class Assembled:
    people: People
    layers: dict[str, tuple[EdgeLayer, ...]]
    """For each name that was given, the layers that its file gave."""
    understood: tuple[str, ...]
    """A sentence for each file, beginning with the file's name."""


def assemble(contacts: Mapping[str, Contacts], roster: Roster | None = None) -> Assembled:
    """Put files of contacts, each under the name of its layer, onto the same people.

    A file without a layer column gives one layer of that name. A file with one gives the layer of
    that name if it has it, and otherwise all its layers under their own names.

    People come in the order of the roster, which must list everyone. Without one, they are
    everyone in any file, in natural order, with the attributes that graph files give their nodes.
    """
    files = list({id(file): file for file in contacts.values()}.values())
    people = roster.people if roster else _everyone(files)
    ids = people.ids if people.ids is not None else np.arange(people.size).astype(str)
    index = pd.Index(ids, dtype=object)
    layers = {}
    has_contact = np.zeros(people.size, bool)
    for name, file in contacts.items():
        positions = _positions(file, index, roster)
        layers[name] = tuple(_renumbered(layer, positions) for layer in _layers_for(name, file))
        for layer in layers[name]:
            has_contact[layer.a] = has_contact[layer.b] = True
    sources: list[Roster | Contacts] = [roster, *files] if roster else [*files]
    understood = [f"{source.path.name}: {source.understood}" for source in sources]
    if files and not has_contact.all():
        understood[-1] += (
            f"; {counted((~has_contact).sum(), 'more person', 'more people')} with none"
        )
    return Assembled(people, layers, tuple(dict.fromkeys(understood)))


def _layers_for(name: str, file: Contacts) -> list[EdgeLayer]:
    if not file.has_layer_column:
        return [replace(layer, name=name) for layer in file.layers]
    return [layer for layer in file.layers if layer.name == name] or list(file.layers)


def _everyone(files: list[Contacts]) -> People:
    listed = [file.nodes.people for file in files if file.nodes]
    every_list = [file.ids for file in files] + [p.ids for p in listed if p.ids is not None]
    ids = every_list[0]
    if len(every_list) > 1:
        ids = pd.unique(np.concatenate(every_list))
        ids = ids[natural_order(ids)]
    for people in listed:
        if people.size == len(ids):
            return _reordered(people, pd.Index(people.ids, dtype=object).get_indexer(ids))
    for file in files:
        nodes = file.nodes.people if file.nodes else People(0)
        if any(column is not None for column in (nodes.age, nodes.high_risk, nodes.household)):
            message = "its nodes have ages, risks or households, but are not all the people."
            raise fault(file.path, None, f"{message} Give the population a `file` of everyone.")
    return People(size=len(ids), ids=ids)


def _reordered(people: People, order: NDArray[np.intp]) -> People:
    columns = {name: getattr(people, name) for name in ("ids", "age", "high_risk", "household")}
    return replace(
        people,
        attributes={name: column[order] for name, column in people.attributes.items()},
        **{name: column[order] for name, column in columns.items() if column is not None},
    )


def _positions(file: Contacts, index: pd.Index, roster: Roster | None) -> NDArray[np.int32]:
    positions = index.get_indexer(file.ids).astype(np.int32)
    unknown = np.flatnonzero(positions < 0)
    if roster and len(unknown):
        first = unknown[file.first_lines[unknown].argmin()]
        raise fault(
            file.path,
            file.first_lines[first],
            f"{quoted(file.ids[first])} is not in {roster.path.name}, which lacks "
            f"{counted(len(unknown), 'id')} of this file. Add them there. Ids are compared as "
            "text, so 007 is not 7.",
        )
    return positions


def _renumbered(layer: EdgeLayer, positions: NDArray[np.int32]) -> EdgeLayer:
    if (np.diff(positions) > 0).all():  # The pairs stay in order, so there is nothing to sort.
        return replace(layer, a=positions[layer.a], b=positions[layer.b])
    day = layer.day if isinstance(layer, MeasuredLayer) else None
    a, b, day, weight = merged_pairs(positions[layer.a], positions[layer.b], day, layer.edge_weight)
    if isinstance(layer, MeasuredLayer) and day is not None:
        layer = replace(layer, day=day)
    return replace(layer, a=a, b=b, edge_weight=weight)
