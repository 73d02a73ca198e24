"""The five rungs: for each, the model's parameters and the agents' scenario."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from abm.translation import load_translation
from abm.translation.base import Contacts, bell_shaped
from compartments import load_model
from edgetrace import keys
from edgetrace.errors import InputError
from edgetrace.keys import Tree
from edgetrace.limits import MAX_PEOPLE
from edgetrace.population.austin import austin_population
from edgetrace.population.borrowed import borrowed_layers
from edgetrace.scenario.loading import load_scenario
from edgetrace.scenario.model import Scenario
from edgetrace.studies.baseline import model_parameters

ASSUMPTIONS = (
    "well mixed, no testing",
    "testing and isolation",
    "tracing of real contacts",
    "lasting, clustered graphs",
    "bell-shaped durations",
)
FIRST_ON_GRAPHS = 4
FEWEST_AGENTS = 100
# With fewer, outbreaks start early or late by chance, and their mean is no longer the model's.
_FEWEST_SEEDS, _AMPLE_SEEDS = 20, 100
_MOST_SEEDED_SHARE = 0.01


class Rung(NamedTuple):
    number: int
    parameters: Any
    scenario: Scenario


class Plan:
    """`settings` holds the model's keys, and any of a scenario's, which change the agents alone."""

    def __init__(self, name: str, settings: Mapping[str, Any] | None) -> None:
        self.model, self.translation = load_model(name), load_translation(name)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        own = dict(settings or {})
        self._for_agents = {key: own.pop(key) for key in list(own) if _is_for_agents(key)}
        self.agents = self._count_agents(own)
        if "population" not in self.model.parameters.model_fields:
            own.pop("population", None)
        self._settings = {**self.translation.defaults, **self._scaled_counts(own), **own}
        self._settings |= self._enough_seeds(own)
        self.rungs = self._lay_out()
        self.has_given_replicates = "replicates" in self._for_agents
        if changed := [key for key in self._for_agents if "." in key]:
            self.warnings.append(f"Only the agents' side has your {', '.join(changed)}.")

    def parameters(self, *changes: Mapping[str, Any]) -> Any:
        whole = model_parameters(self.model, self._settings).model_dump()
        return model_parameters(self.model, whole | {k: v for c in changes for k, v in c.items()})

    def _count_agents(self, own: Tree) -> int:
        key, size = "population.size", self._for_agents.pop("population.size", None)
        if size is None:
            is_a_total = not isinstance(own.get("population", ()), list | tuple)
            key, size = "population", own["population"] if is_a_total else self.translation.agents
        if not (isinstance(size, int | float | np.number) and FEWEST_AGENTS <= size <= MAX_PEOPLE):
            raise InputError(
                f"{key} = {size}: should be a number of agents, from {FEWEST_AGENTS} to "
                f"{MAX_PEOPLE:,}."
            )
        return round(float(size))

    def _scaled_counts(self, own: Tree) -> Tree:
        """A smaller population has the same epidemic, unless the user sets the counts too."""
        usual = self.model.parameters()
        if not isinstance(own.get("population"), int | float | np.number):
            return {}
        counts = self.translation.scaled_counts(usual, own["population"] / np.sum(usual.population))
        if scaled := [key for key in counts if key not in own]:
            self.notes.append(f"In proportion to the population are: {', '.join(scaled)}.")
        return counts

    def _enough_seeds(self, own: Tree) -> Tree:
        key, p = self.translation.seed_key, self.parameters()
        if key is None:
            return {}
        per_agent = getattr(p, "population", 1) / self.agents
        seeds = round(getattr(p, key) / per_agent)
        wanted = min(_AMPLE_SEEDS, math.ceil(_MOST_SEEDED_SHARE * self.agents))
        if seeds >= min(_FEWEST_SEEDS, wanted):
            return {}
        if key in own:
            self.warnings.append(
                f"Only {seeds} of the {self.agents:,} agents start infected, so chance decides "
                f"when and whether an outbreak starts. Raise population.size, or {key}."
            )
            return {}
        self.notes.append(
            f"On both sides {key} is raised to {wanted * per_agent:g}, so that {wanted} of the "
            f"{self.agents:,} agents start infected."
        )
        return {key: wanted * per_agent}

    def _lay_out(self) -> list[Rung]:
        t = self.translation
        changes = [(t.without_testing, t.without_tracing), (t.without_tracing,), ()]
        changes += [(t.on_graphs,)] * 2
        parameters = [self.parameters(*each) for each in changes]
        trees = [self._tree(number, p) for number, p in enumerate(parameters, 1)]
        for key in self._for_agents:
            if not any(_has_table_for(key, tree) for tree in trees):
                raise InputError(f"No rung has the table that {key} is in. Check its spelling.")
        rungs = []
        for number, (p, tree) in enumerate(zip(parameters, trees, strict=True), 1):
            settings = {k: v for k, v in self._for_agents.items() if _has_table_for(k, tree)}
            rungs.append(Rung(number, p, self._scenario(tree, settings)))
        return rungs

    def _tree(self, number: int, p: Any) -> Tree:
        network, contacts = self._network(p, is_well_mixed=number < FIRST_ON_GRAPHS)
        network["population"]["size"] = self.agents
        epidemic = self.translation.epidemic(p, contacts)
        epidemic = bell_shaped(epidemic) if number == len(ASSUMPTIONS) else epidemic
        t = self.translation
        return (
            {"replicates": t.replicates if number > 1 else t.first_replicates} | network | epidemic
        )

    def _network(self, p: Any, *, is_well_mixed: bool) -> tuple[Tree, Contacts]:
        own_rate = self.translation.contacts_per_day
        graphs, contacts = borrowed_layers(own_rate(p) if own_rate else None)
        if self.model.name == "austin":
            return _austin_layers(p, is_well_mixed=is_well_mixed), contacts
        if not is_well_mixed:
            return graphs, contacts
        per_day = contacts.per_day
        layers = {"contacts": {"kind": "well_mixed", "contacts_per_day": per_day}}
        return {"population": {}, "layers": layers}, Contacts(per_day, lambda days: per_day * days)

    def _scenario(self, tree: Tree, settings: Tree) -> Scenario:
        try:
            return load_scenario(tree, settings=settings)
        except InputError as error:
            if settings:
                raise
            raise InputError(f"Agents cannot follow these parameters, since {error}") from error


def _is_for_agents(key: str) -> bool:
    """`population.0.1` is an entry of Austin's table, and `days` is the model's key."""
    table, _, rest = key.partition(".")
    if not rest:
        return table in ("seed", "replicates")
    return table in Scenario.model_fields and not rest[0].isdigit()


def _has_table_for(key: str, tree: Tree) -> bool:
    """A change to tracing, say, must not switch it on at the rungs below."""
    table = key.rpartition(".")[0]
    return not table or keys.value_at(tree, table) is not None


def _austin_layers(p: Any, *, is_well_mixed: bool) -> Tree:
    network = austin_population()
    network["population"] |= {
        "ages": p.population_by_age.tolist(),
        "high_risk": (p.population[1] / p.population_by_age).tolist(),
    }
    for name, layer in network["layers"].items():
        layer["matrix"] = p.contacts(name).tolist()
        if is_well_mixed:
            layer |= {"kind": "well_mixed", "reciprocal": False}
    return network
