"""Run a replicate, and count the people in each compartment at each midnight."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.aggregation.conditions import Compartments, Condition
from abm.aggregation.replay import ADMISSIONS, CHANGE, INFECTIONS, Fact, look_ahead, replay
from abm.aggregation.states import States
from abm.engine import Engine
from abm.errors import SetupError
from abm.groups import AGES, grouping_of, require_attributes
from abm.kernels.codes import NO_STAGE, Category
from abm.outcome import Outcome
from abm.setup import Setup
from abm.simulation import Simulation

EVERYONE: Compartments = {"everyone": [Condition()]}
_MOST_COUNTS = 2e8
_DAYS_AT_A_TIME = 10


class Counts(NamedTuple):
    """One replicate. The first two axes of each array are day and stratum."""

    stocks: NDArray[np.float64]
    """The last axis is the compartment."""
    cumulative_infections: NDArray[np.float64]
    cumulative_admissions: NDArray[np.float64]
    outcome: Outcome


class Census:
    """A mapping, checked against one setup. `strata` splits its counts further, as by age."""

    def __init__(self, setup: Setup, mapping: Compartments, strata: Compartments = EVERYONE):
        self._setup, self._mapping, self._strata = setup, mapping, strata
        self._states = states = States(setup.stage_names, mapping, strata)
        if states.count * setup.epidemic.days > _MOST_COUNTS:
            raise SetupError(
                f"The mapping tells {states.count:,} kinds of people apart, which is too many to "
                "count. Use fewer keys or age bands."
            )
        by_group = np.add.outer(states.offsets("risk"), states.offsets("age")).ravel()
        require_attributes("The mapping", by_group, setup.network.people)
        self._offsets = np.zeros((len(Fact), AGES), np.int64)
        for fact in Fact:
            offsets = states.offsets(fact.name.lower())
            self._offsets[fact, : len(offsets)] = offsets
        self._lasting_offset = by_group[grouping_of(setup.network.people).group]

    def run(self, seed: int, replicate: int) -> Counts:
        """The replicate is the one that any other command runs with this seed."""
        days, size = self._setup.epidemic.days, self._setup.network.people.size
        logs: list[NDArray[Any]] = []
        engine = Engine(self._setup, seed, replicate, log_sink=logs.append)
        facts, fates = np.zeros((size, len(Fact)), np.int8), None
        if self._states.depend_on("will_be_restricted"):
            engine.run_to(days)
            fates, facts[:, Fact.WILL_BE_RESTRICTED] = _fates(logs, size)
        states = self._first_states(engine, facts)
        counts = np.zeros((3, days + 1, self._states.count), np.int32)
        counts[CHANGE, 0] = np.bincount(states, minlength=self._states.count)
        # Without fates to foresee, only a few days of the log are ever held.
        for day in (*range(engine.day, days, _DAYS_AT_A_TIME), days):
            engine.run_to(day)
            for position, log in enumerate(logs):
                fate = np.zeros(len(log), np.int8) if fates is None else fates[position]
                replay(log, fate, self._offsets, facts, states, counts)
            logs.clear()
        return self._gathered(counts, engine.finish())

    def _first_states(self, engine: Engine, facts: NDArray[np.int8]) -> NDArray[np.int64]:
        fate = Fact.WILL_BE_RESTRICTED
        states = self._lasting_offset + self._offsets[:fate, 0].sum()
        states += self._offsets[fate][facts[:, fate]]
        if self._states.depend_on("app_user"):
            uses_app = Simulation(engine).is_in("app_user")
            states += self._states.offsets("app_user")[uses_app.astype(np.int8)]
        return states

    def _gathered(self, counts: NDArray[np.int32], outcome: Outcome) -> Counts:
        seen = np.flatnonzero(counts.any(axis=(0, 1)))
        totals = counts[:, :, seen].cumsum(axis=1, dtype=np.float64)
        compartments = self._states.members(self._mapping, seen)
        for position in np.flatnonzero(
            (compartments.sum(axis=1) != 1) & totals[CHANGE].any(axis=0)
        ):
            self._refuse(seen[position], compartments[position], totals[CHANGE, :, position])
        strata = self._states.members(self._strata, seen)
        cells = strata[:, :, np.newaxis] & compartments[:, np.newaxis]
        return Counts(
            np.tensordot(totals[CHANGE], cells, 1),
            totals[INFECTIONS] @ strata,
            totals[ADMISSIONS] @ strata,
            outcome,
        )

    def _refuse(self, state: int, is_in: NDArray[np.bool_], by_day: NDArray[np.float64]) -> None:
        names = [name for name, fits in zip(self._mapping, is_in, strict=True) if fits]
        fault = f"are in {' and '.join(names)} at once" if names else "are in no compartment"
        raise SetupError(
            f"On day {np.flatnonzero(by_day)[0]}, people with {self._states.describe(state)} "
            f"{fault}. Change the mapping so that everyone is in exactly one."
        )


def _fates(logs: list[NDArray[Any]], size: int) -> tuple[list[NDArray[np.int8]], NDArray[np.bool_]]:
    """`will_be_restricted` after each row of the logs, and for each person before them."""
    restricted_in = np.full(size, NO_STAGE, np.int8)
    fates = [np.zeros(len(log), np.int8) for log in logs]
    for log, fate in zip(logs[::-1], fates[::-1], strict=True):
        look_ahead(log, restricted_in, fate)
    return fates, restricted_in == Category.SUSCEPTIBLE
