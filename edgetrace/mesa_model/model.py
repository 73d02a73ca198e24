"""`MesaModel`: one replicate, stepped a day at a time by Mesa."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from numbers import Integral
from typing import Any

import mesa
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from abm.engine import Engine
from abm.outcome import FLOWS, STOCKS, TALLIED_STOCKS, TOTALS
from abm.simulation import Hook, Simulation
from edgetrace.errors import InputError, input_errors
from edgetrace.keys import plain
from edgetrace.mesa_model.person import Person
from edgetrace.mesa_model.reuse import prepared_for
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.model import Scenario
from edgetrace.scenario.presets import DEFAULT_PRESET
from networks.graphs import to_networkx

MOST_PEOPLE_IN_A_GRID = 10_000
# Rt and the generation time are left out, since later days revise them.
_DAILY_COLUMNS = ("day", *STOCKS, *TALLIED_STOCKS, *FLOWS)
_FRESH_SEEDS = 2**31


class _Reporting(Simulation):
    def _latest_row(self) -> dict[str, Any]:
        """Today's part of `daily` and `totals`, without the cost of their DataFrames."""
        outcome = self._engine.outcome()
        parts = (_DAILY_COLUMNS, outcome.daily[-1]), (TOTALS, outcome.totals[0])
        return {name: plain(record[name]) for names, record in parts for name in names}


class MesaModel(mesa.Model):
    """A step is a day. With the same seed and replicate, the numbers are those of `run`.

    Args:
        scenario: As for `run`, and likewise `settings`, `events`, `network`, `hooks` and `quiet`.
        rng: The seed, in place of the scenario's, or a numpy generator to draw it from. With no
            seed here or in the scenario, and no `replicate`, each model draws a fresh one.
        replicate: Which of that seed's replicates to run. By default, the first.
        model_reporters: For the `datacollector`, beside the daily table and the totals so far.
        agent_reporters: For the `datacollector`.
        kwargs: Further settings, so that `mesa.batch_run` can vary any dotted key.

    Attributes:
        simulation: The `Simulation` underneath, to read or act on everyone at once.
        datacollector: A row for each day from 0.

    >>> model = MesaModel(settings={"population.size": 2000, "disease.beta": 0.02}, rng=1)
    >>> model.run_model()
    >>> model.day
    205
    """

    @input_errors()
    def __init__(
        self,
        scenario: ScenarioSource = DEFAULT_PRESET,
        *,
        settings: Mapping[str, Any] | None = None,
        rng: int | np.random.Generator | None = None,
        replicate: int | None = None,
        events: bool = False,
        network: Any = None,
        hooks: Sequence[Hook] = (),
        model_reporters: Mapping[str, Any] | None = None,
        agent_reporters: Mapping[str, Any] | None = None,
        quiet: bool = False,
        **kwargs: Any,
    ) -> None:
        if not (replicate is None or (isinstance(replicate, Integral) and replicate >= 0)):
            raise InputError(f"replicate = {replicate}: should be a whole number, 0 or more.")
        wanted = _seeded(scenario, {**(settings or {}), **kwargs}, rng, replicate)
        replicate = int(replicate or 0)
        super().__init__(rng=np.random.default_rng([wanted.seed, replicate]))
        prepared = prepared_for(wanted, network, quiet=quiet)
        setup = prepared.setup(prepared.for_replicate(prepared.with_beta(wanted), replicate))
        self.simulation = _Reporting(Engine(setup, wanted.seed, replicate, keep_log=events), hooks)
        self._arrays_day, self._arrays = 0, dict[tuple[str, ...], NDArray[Any]]()
        self._asked: dict[str, list[int]] = {}
        self._people: list[Person] = []
        self._row = {"seed": wanted.seed, "replicate": replicate}
        columns = (*self._row, *_DAILY_COLUMNS, *TOTALS)
        reporters = {name: partial(_latest, name) for name in columns}
        self.datacollector = mesa.DataCollector(
            reporters | dict(model_reporters or {}), agent_reporters
        )
        self._collect()

    @property
    def day(self) -> int:
        return self.simulation.day

    def step(self) -> None:
        """Run a day. The step after the last day only ends the run.

        `mesa.batch_run` in Mesa 3.3 reports up to the step before the final one, so that without
        this closing step it would lose the last day.
        """
        if self.simulation.is_finished:
            self.running = False
            # Mesa 3.3 keeps every model that has agents alive, through their id counter.
            getattr(mesa.Agent, "_ids", {}).pop(self, None)
            return
        with input_errors():
            while self._asked:
                action, people = self._asked.popitem()
                getattr(self.simulation, action)(people)
            self.simulation.step()
        self._collect()

    @property
    def agents(self) -> Any:
        """People are made on first use, so a model that never looks at them pays nothing."""
        self._everyone()
        return super().agents

    @property
    def agents_by_type(self) -> Any:
        self._everyone()
        return super().agents_by_type

    @property
    def agent_types(self) -> Any:
        self._everyone()
        return super().agent_types

    @cached_property
    def grid(self) -> mesa.discrete_space.Network:
        """A cell for each person, joined to all whom they can meet in a layer of edges."""
        size = self.simulation.people.size
        if size > MOST_PEOPLE_IN_A_GRID:
            raise InputError(
                f"Mesa's network space is for up to {MOST_PEOPLE_IN_A_GRID:,} people, and here "
                f"are {size:,}. Lower population.size, or read model.simulation.network."
            )
        graph = nx.convert_node_labels_to_integers(to_networkx(self.simulation.network))
        grid = mesa.discrete_space.Network(graph, random=self.random)
        for person in self._everyone():
            grid[person.index].add_agent(person)
        return grid

    def _everyone(self) -> list[Person]:
        if not self._people:
            self._people = [Person(self, index) for index in range(self.simulation.people.size)]
        return self._people

    def _today(self, name: str, *arguments: str) -> NDArray[Any]:
        """One of the simulation's arrays, read once a day however many people ask."""
        if self._arrays_day != self.day:
            self._arrays_day, self._arrays = self.day, {}
        key = (name, *arguments)
        if key not in self._arrays:
            with input_errors():
                found = getattr(self.simulation, name)
                self._arrays[key] = found(*arguments) if arguments else found
        return self._arrays[key]

    def _ask(self, action: str, index: int) -> None:
        """Actions are passed on together, since each call on the simulation visits everyone."""
        if action not in self._asked:
            with input_errors():
                # Acting on nobody finds a missing table now, where the caller can see why.
                getattr(self.simulation, action)([])
        self._asked.setdefault(action, []).append(index)

    def _collect(self) -> None:
        self._row |= self.simulation._latest_row()
        self.datacollector.collect(self)


def _latest(column: str, model: MesaModel) -> Any:
    return model._row[column]


def _seeded(
    source: ScenarioSource, settings: dict[str, Any], rng: Any, replicate: int | None
) -> Scenario:
    if rng is not None:
        if "seed" in settings:
            raise InputError("Give the seed once: as rng, or as seed.")
        is_generator = isinstance(rng, np.random.Generator)
        settings["seed"] = rng.integers(_FRESH_SEEDS) if is_generator else rng
    scenario = load_scenario(source, settings=settings)
    if replicate is None and "seed" not in scenario.model_fields_set:
        # Otherwise the `iterations` of a batch would all be one and the same run.
        return scenario.with_settings({"seed": np.random.default_rng().integers(_FRESH_SEEDS)})
    return scenario
