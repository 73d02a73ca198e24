"""Austin's people and layers, lent to a model that has none of its own."""

import numpy as np

from abm.translation.base import Contacts
from compartments.austin import tables
from edgetrace.keys import Tree
from edgetrace.population.austin import austin_population
from edgetrace.population.drawn_layers import ACQUAINTANCE_MEETING_PROBABILITY
from edgetrace.population.settings import KIND_BY_NAME
from networks.calendar import WEEKDAYS


def borrowed_layers(contacts_per_day: float | None = None) -> tuple[Tree, Contacts]:
    """The `population` and `layers` tables, without Austin's risk groups and holidays.

    The layers keep their shape. Weights make the mean day's contacts count as `contacts_per_day`.
    """
    keys = austin_population()
    del keys["population"]["high_risk"]
    ages, layers = keys["population"]["ages"], keys["layers"]
    degrees = {
        name: float(np.average(np.sum(matrix, axis=1), weights=ages))
        for name, matrix in tables.CONTACTS.items()
    }
    days_open = {name: len(layer.get("weekdays", WEEKDAYS)) for name, layer in layers.items()}
    own_per_day = sum(degrees[name] * days_open[name] for name in layers) / len(WEEKDAYS)
    for layer in layers.values():
        layer.pop("closed_dates", None)
        if contacts_per_day is not None:
            layer["weight"] = contacts_per_day / own_per_day

    def people_met(days: float) -> float:
        chance = ACQUAINTANCE_MEETING_PROBABILITY
        turnover = {"acquaintances": (1 - (1 - chance) ** days) / chance}
        return sum(each * turnover.get(KIND_BY_NAME[name], 1) for name, each in degrees.items())

    return keys, Contacts(contacts_per_day or own_per_day, people_met)
