"""A network as tables, and the scenario keys that read them back to the same network."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace.errors import InputError
from networks.calendar import WEEKDAYS, Calendar
from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, WellMixedLayer
from networks.network import Network
from networks.people import NO_HOUSEHOLD, People

PEOPLE_FILE = "people.csv"
EDGES_FILE = "edges.csv"
_PERSON_KEYS = ("id", "age", "high_risk", "household")
# Stated, so that no id, however odd, can make the reader guess wrongly.
_READING = {"header": True, "separator": "comma", "decimal": ".", "encoding": "utf-8"}


def people_table(people: People) -> pd.DataFrame:
    """A row for each person, in the order on which simulated events depend."""
    household = people.household
    columns = {
        "id": _ids(people),
        "age": people.age,
        "high_risk": people.high_risk,
        "household": None
        if household is None
        else pd.arrays.IntegerArray(household, household == NO_HOUSEHOLD),
    }
    for name, column in people.attributes.items():
        columns[f"{name}_attribute" if name in _PERSON_KEYS else name] = column
    return pd.DataFrame({name: column for name, column in columns.items() if column is not None})


def _ids(people: People) -> NDArray[Any]:
    if people.ids is None:
        return np.arange(people.size)
    ids = np.array([str(name).strip() for name in people.ids], object)
    if len(set(ids) - {""}) < people.size:
        raise InputError("Some people's ids are empty or alike once written as text. Rename them.")
    return ids


def edges_table(network: Network) -> pd.DataFrame:
    """A row for each pair (and day). A column that a layer has no use for is empty there."""
    layers = [layer for layer in network.layers if isinstance(layer, EdgeLayer)]
    counts = [len(layer.a) for layer in layers]
    ids = None if network.people.ids is None else pd.Index(_ids(network.people))

    def end(name: str) -> Any:
        positions = np.concatenate([np.empty(0, np.int32), *(getattr(x, name) for x in layers)])
        return positions if ids is None else pd.Categorical.from_codes(positions, ids)

    def optional(dtype: str, of: Callable[[EdgeLayer], Any]) -> pd.Series | None:
        if all(of(layer) is None for layer in layers):
            return None
        parts = (pd.Series(of(layer), range(len(layer.a)), dtype) for layer in layers)
        return pd.concat(parts, ignore_index=True)

    numbers = np.repeat(np.arange(len(layers), dtype=np.int16), counts)
    columns = {
        "layer": pd.Categorical.from_codes(numbers, [layer.name for layer in layers]),
        "a": end("a"),
        "b": end("b"),
        "weight": optional("float32", lambda layer: layer.edge_weight),
        "day": optional("Int32", lambda layer: getattr(layer, "day", None)),
        "period_days": optional("Int32", lambda layer: getattr(layer, "period_days", None)),
    }
    present = {name: column for name, column in columns.items() if column is not None}
    return pd.DataFrame(present, copy=False)


def reading_keys(network: Network, start: datetime.date | None) -> dict[str, Any]:
    """The `population` and `layers` of a scenario that lies beside the two tables."""
    people = network.people
    population = {"seed": network.seed, "file": PEOPLE_FILE, **_READING}
    if people.attributes:
        # An attribute with a name such as "risk" must stay an attribute.
        lacking = (key for key in _PERSON_KEYS[1:] if getattr(people, key) is None)
        population["columns"] = {"id": "id"} | dict.fromkeys(lacking, "")
    layers = {
        layer.name: _source_keys(layer)
        | {"weight": layer.weight}
        | _calendar_keys(layer.calendar, start)
        for layer in network.layers
    }
    return {"population": population, "layers": layers}


def _source_keys(layer: Layer) -> dict[str, Any]:
    if isinstance(layer, WellMixedLayer):
        return {
            "kind": "well_mixed",
            "matrix": layer.contacts_per_day.tolist(),
            "age_bands": list(layer.band_start_ages),
            "reciprocal": False,
        }
    assert isinstance(layer, EdgeLayer)
    keys: dict[str, Any] = {"file": EDGES_FILE, **_READING}
    if len(layer.a) == 0:
        keys = {"kind": "random", "contacts_per_day": 0}
    if isinstance(layer, AcquaintanceLayer):
        keys["meeting_probability"] = layer.meeting_probability
    return keys


def _calendar_keys(calendar: Calendar, start: datetime.date | None) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if len(calendar.open_weekdays) < len(WEEKDAYS):
        # Without a date day 0 is a Monday, so the names shift and the open days stay.
        shift = (start.weekday() if start else 0) - calendar.weekday_of_day_zero
        keys["weekdays"] = [
            WEEKDAYS[day] for day in sorted((day + shift) % 7 for day in calendar.open_weekdays)
        ]
    closed = sorted(calendar.closed_days)
    if closed and start:
        keys["closed_dates"] = [start + datetime.timedelta(days=day) for day in closed]
    elif closed:
        keys["closed_days"] = closed
    return keys
