"""Plain, slow readings of a network and of a log, to hold the engine's own against."""

import functools
import math
from collections import defaultdict

import numpy as np

from networks import AcquaintanceLayer, EdgeLayer, MeasuredLayer
from networks.adjacency import met_on

STOCKS = ["susceptible", "infected", "hospitalized", "recovered", "dead"]
FLOW_OF = {
    "hospitalized": "new_hospitalizations",
    "died": "new_deaths",
    "tested": "new_tests",
    "positive": "new_diagnoses",
    "traced": "new_traced",
    "vaccinated": "new_vaccinations",
}


@functools.cache
def _partners(layer):
    partners = defaultdict(set)
    days = layer.day.tolist() if isinstance(layer, MeasuredLayer) else [None] * len(layer.a)
    for a, b, day in zip(layer.a.tolist(), layer.b.tolist(), days, strict=True):
        partners[a, day].add(b)
        partners[b, day].add(a)
    return partners


@functools.cache
def met(network, layer_name, person, day):
    layer = next(layer for layer in network.layers if layer.name == layer_name)
    calendar = layer.calendar
    weekday = (day + calendar.weekday_of_day_zero) % 7
    if weekday not in calendar.open_weekdays or day in calendar.closed_days:
        return set()
    if isinstance(layer, AcquaintanceLayer):
        return set(met_on(network, layer_name, person, day).tolist())
    day_of_record = day % layer.period_days if isinstance(layer, MeasuredLayer) else None
    return _partners(layer)[person, day_of_record]


def last_days_met(network, person, start, end, layers=None):
    """Everyone met on a day that overlaps the span, with the last such day."""
    names = layers or [layer.name for layer in network.layers if isinstance(layer, EdgeLayer)]
    return {
        other: day
        for day in range(math.floor(start), math.floor(end) + 1)
        for name in names
        for other in met(network, name, int(person), day)
    }


def replay(events, size, days):
    """The daily table's columns and the days spent at home, from the log alone."""
    changes = defaultdict(lambda: np.zeros(days + 1, int))
    changes["susceptible"][0] = size
    flows = defaultdict(lambda: np.zeros(days + 1, int))
    person_days = defaultdict(float)
    category, home, queued = defaultdict(lambda: "susceptible"), {}, set()

    def book(person, time, row, sign):
        changes[category[person]][row] += sign
        if person in home:
            changes[home[person]][row] += sign
            person_days[home[person]] += sign * (days - time)
            if category[person] in ("susceptible", "recovered", "dead"):
                person_days[f"uninfected {home[person]}"] += sign * (days - time)

    columns = (events[name].tolist() for name in ("time", "event", "person", "reason", "stage"))
    for time, event, person, reason, stage in zip(*columns, strict=True):
        row = 0 if event == "placed" or reason == "seed" else int(time) + 1
        book(person, time, row, -1)
        category[person] = stage if stage in STOCKS else "infected"
        if event in ("isolated", "quarantined"):
            home[person] = event
        elif event == "released":
            del home[person]
        book(person, time, row, 1)
        if event in ("queued", "tested", "gave_up"):
            changes["test_backlog"][row] += (event == "queued") - (person in queued)
            (queued.add if event == "queued" else queued.discard)(person)
        if event in FLOW_OF:
            flows[FLOW_OF[event]][row] += 1
        flows["new_infections"][row] += event == "infected" and reason != "seed"
    stocks = [*STOCKS, "isolated", "quarantined", "test_backlog"]
    table = {name: changes[name].cumsum() for name in stocks}
    return table | {
        name: flows[name] for name in ("new_infections", *FLOW_OF.values())
    }, person_days
