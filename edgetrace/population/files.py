"""People and layers that come from users' files."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgetrace.errors import InputError
from edgetrace.population.drawn_layers import met_by_chance
from edgetrace.population.remarks import Remarks, reading
from edgetrace.population.settings import LayerSettings, PopulationSettings, options_in
from edgetrace.readers.assembling import assemble
from edgetrace.readers.contacts import ContactOptions, Contacts, read_contacts
from edgetrace.readers.options import TableOptions
from edgetrace.readers.people import read_people
from networks.calendar import Calendar
from networks.layers import EdgeLayer, Layer, MeasuredLayer
from networks.people import NO_HOUSEHOLD, People
from networks.synthetic.drawing import stream

_DRAWING_KEYS = (
    "kind",
    "contacts_per_day",
    "matrix",
    "matrix_file",
    "age_bands",
    "reband",
    "largest_group",
)


def read_files(
    population: PopulationSettings,
    layers: Mapping[str, LayerSettings],
    calendars: Mapping[str, Calendar],
    remarks: Remarks,
) -> tuple[People | None, dict[str, tuple[Layer, ...]]]:
    """The people whom files name, if any do, and the layers that each file gives."""
    contacts = _read_each_file_once(layers)
    roster = None
    if population.file is not None:
        with reading("population"):
            roster = read_people(population.file, options_in(population, TableOptions))
    if roster is None and not contacts:
        return None, {}
    found = assemble(contacts, roster)
    remarks.notes.extend(f"{sentence}." for sentence in found.understood)
    _refuse_shared_names(layers, found.layers)
    _remark_on_what_is_unused(layers, contacts, found.layers, remarks)
    return found.people, {
        name: tuple(_as_set(layer, name, layers[name], calendars[name]) for layer in in_file)
        for name, in_file in found.layers.items()
    }


def _read_each_file_once(layers: Mapping[str, LayerSettings]) -> dict[str, Contacts]:
    read: dict[str, Contacts] = {}
    contacts = {}
    for name, layer in layers.items():
        if layer.file is None:
            continue
        options = options_in(layer, ContactOptions)
        if options.times_file is not None:
            options = options.model_copy(update={"times_file": options.times_file.absolute()})
        request = repr((layer.file, options))
        if request not in read:
            with reading(f"layers.{name}"):
                read[request] = read_contacts(layer.file, options)
        # Rows that `where` picked are the layer that asked for them, whatever the file calls them.
        is_picked = bool(layer.where) and len(read[request].layers) == 1
        contacts[name] = (
            replace(read[request], has_layer_column=False) if is_picked else read[request]
        )
    return contacts


def _refuse_shared_names(
    layers: Mapping[str, LayerSettings], found: Mapping[str, tuple[EdgeLayer, ...]]
) -> None:
    """A file with a layer column, but no layer of its table's name, brings its own names."""
    taken = set(layers)
    for name, in_file in found.items():
        names = [layer.name for layer in in_file]
        if names != [name] and taken.intersection(names):
            raise InputError(
                f"layers.{name}: {layers[name].file} has no layer '{name}', and cannot give all "
                f"of its own ({', '.join(names)}) because such a name is in use. Rename this "
                'table after one of them, or pick its rows as where = { layer = "NAME" }.'
            )
        taken.update(names)


def _remark_on_what_is_unused(
    layers: Mapping[str, LayerSettings],
    contacts: Mapping[str, Contacts],
    found: Mapping[str, tuple[EdgeLayer, ...]],
    remarks: Remarks,
) -> None:
    used = {(contacts[name].path, layer.name) for name in found for layer in found[name]}
    for name, file in contacts.items():
        if unused := [key for key in _DRAWING_KEYS if getattr(layers[name], key) is not None]:
            remarks.notes.append(
                f"Layer {name} is read from its file, in place of {', '.join(unused)}."
            )
        for layer in file.layers if file.has_layer_column else ():
            if (file.path, layer.name) not in used:
                used.add((file.path, layer.name))
                remarks.notes.append(f"Layer {layer.name} of {file.path.name} is not used.")


def _as_set(layer: EdgeLayer, name: str, settings: LayerSettings, calendar: Calendar) -> Layer:
    """The file's layer with the scenario's weight, calendar and meeting probability."""
    probability = settings.meeting_probability or 1
    if probability < 1 and isinstance(layer, MeasuredLayer):
        raise InputError(
            f"layers.{name}.meeting_probability does not apply to a file that says on which days "
            "people met. Remove it, or leave the file's times out with `columns`."
        )
    return met_by_chance(replace(layer, weight=settings.weight, calendar=calendar), probability)


def with_people_added(people: People, size: int, seed: int, remarks: Remarks) -> People:
    """`size` people. The added ones take the age and risk of listed people, chosen at random."""
    added = size - people.size
    if added == 0:
        return people
    remarks.notes.append(
        f"The files name {people.size:,} people. population.size adds {added:,} more, who have "
        "none of the files' contacts."
    )
    models = stream(seed, "added people").integers(people.size, size=added)

    def copied(column: NDArray[Any] | None) -> Any:
        return None if column is None else np.concatenate([column, column[models]])

    def padded(column: NDArray[Any] | None, blank: Any) -> Any:
        return None if column is None else np.append(column, np.full(added, blank, column.dtype))

    ids = people.ids
    if ids is not None:
        ids = np.append(ids, np.fromiter(islice(_unused_ids(set(ids)), added), object, added))
    return People(
        size,
        age=copied(people.age),
        high_risk=copied(people.high_risk),
        household=padded(people.household, NO_HOUSEHOLD),
        ids=ids,
        attributes={name: padded(column, "") for name, column in people.attributes.items()},
    )


def _unused_ids(ids: set[str]) -> Iterator[str]:
    """Among numbered people, the numbers that are missing and then the next ones."""
    if all(name.isdecimal() and len(name) < 19 for name in ids):
        numbers = set(map(int, ids))
        return (str(number) for number in count(min(numbers)) if number not in numbers)
    return (name for number in count(1) if (name := f"added_{number}") not in ids)
