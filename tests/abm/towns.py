"""Small populations, and short ways to run them and read their logs."""

import functools

import numpy as np

import edgetrace as et
from networks import EdgeLayer, Network, People

SEIR = {"model": "seir", "beta": 0.05, "incubation_days": 3, "infectious_days": 5}
OUTBREAK = {"days": 40, "disease": SEIR, "initial": {"infected": 40}}
ALL_SYMPTOMS = {"symptomatic_probability": 1}
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def fixed(days):
    return {"distribution": "fixed", "mean": days}


def sir(beta, infectious_days, **others):
    return {"model": "sir", "beta": beta, "infectious_days": infectious_days, **others}


def drawn(population, **layers):
    scenario = {"population": population, "layers": layers, "disease": SEIR}
    return et.simulate(scenario, quiet=True).network


@functools.cache
def town(size=3000):
    """Homes, weekday work with two closed days, and acquaintances."""
    population = {"size": size, "age_bands": [0, 18, 65], "ages": [25, 55, 20]}
    return drawn(
        population | {"high_risk": [0.1, 0.2, 0.5]},
        home={"matrix": [[1.2, 1.8, 0.1], [0.6, 1.2, 0.1], [0.1, 0.4, 0.6]]},
        work={
            "matrix": [[0, 0, 0], [0, 6, 0], [0, 0, 0]],
            "weekdays": WEEKDAYS,
            "closed_days": [-3, 9],
        },
        other={"contacts_per_day": 2},
    )


def edges(a, b, kind=EdgeLayer, name="contacts", **others):
    return kind(name=name, a=np.array(a, np.int32), b=np.array(b, np.int32), **others)


def couples(count, kind=EdgeLayer, **others):
    """Person i meets person count + i, and nobody else."""
    first = np.arange(count)
    return Network(People(2 * count), (edges(first, first + count, kind, **others),))


def clique(size):
    return Network(People(size), (edges(*np.triu_indices(size, 1)),))


def start(network=None, hooks=(), **tables):
    """A simulation at day 0. Each table replaces that of OUTBREAK whole."""
    return et.simulate(OUTBREAK | tables, network=network or town(), hooks=hooks, quiet=True)


def finish(network=None, hooks=(), **tables):
    return Finished(start(network, hooks, **tables))


def on_day(day, action):
    """A hook that acts once."""
    return lambda simulation: simulation.day == day and action(simulation)


class Finished:
    def __init__(self, simulation):
        self.simulation = simulation.run()
        self.network, self.people = simulation.network, simulation.people

    events = functools.cached_property(lambda self: self.simulation.events)
    daily = functools.cached_property(lambda self: self.simulation.daily)
    totals = functools.cached_property(lambda self: self.simulation.totals)

    def rows(self, event, at_least=20, **columns):
        """The log's rows of one event, of which there must be enough to exercise a rule."""
        rows = self.events
        for name, value in {"event": event, **columns}.items():
            rows = rows[rows[name] == value]
        assert len(rows) >= at_least, f"only {len(rows)} rows of {event} {columns}"
        return rows

    def count(self, event, **columns):
        return len(self.rows(event, 0, **columns))

    def first(self, event, at_least=20, **columns):
        """The time of each person's first such event."""
        return self.rows(event, at_least, **columns).groupby("person").time.first()

    def only(self, event, at_least=20, **columns):
        """The time of the event, for those who had it just once."""
        once = self.rows(event, at_least, **columns).drop_duplicates("person", keep=False)
        assert len(once) >= at_least, f"only {len(once)} people had {event} once"
        return once.set_index("person").time

    def at(self, rows, column):
        """The stage or restriction of each row's person, just before that row."""
        start = {"stage": "susceptible", "restriction": "free"}[column]
        history = self.events.groupby("person").indices
        values = self.events[column].to_numpy()
        found = []
        for row, who in zip(rows.index, rows.person, strict=True):
            own = history.get(who, [])
            earlier = np.searchsorted(own, row)
            found.append(values[own[earlier - 1]] if earlier else start)
        return np.array(found)


def gaps(later, earlier, at_least=20):
    """Between two series of times by person, for the people in both."""
    days = (later - earlier).dropna()
    assert len(days) >= at_least, f"only {len(days)} people had both events"
    return days


def assert_same_table(one, other):
    # compare() is slow, so it serves only to show a difference.
    assert one.shape == other.shape
    assert one.equals(other), one.compare(other)
