"""Run one replicate of one arm. This is the task that threads and a cluster's workers take."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from abm.engine import Engine
from abm.events import events_table
from abm.kernels.state import Entry
from abm.outcome import Outcome
from abm.setup import Setup
from abm.simulation import Hook, Simulation
from edgetrace.folders import replacing
from edgetrace.running.parts import Job, events_path
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.model import Scenario
from edgetrace.stored_tables import append_rows


class Finished(NamedTuple):
    outcome: Outcome
    events: pd.DataFrame | None = None
    """None unless events were asked for and could not go straight to disk."""


@dataclass
class Replicates:
    prepared: Prepared
    arms: Sequence[Scenario]
    arm_keys: pd.DataFrame
    """A row for each arm, with the columns that name it. A plain run has no such columns."""
    keeps_events: bool
    parts: Path | None
    """Where events stream to, if the workers can write there."""
    hooks: Sequence[Hook] = ()
    _latest_setup: tuple[int, Setup] | None = field(default=None, init=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest_setup": None}

    def setup(self, job: Job) -> Setup:
        scenario, latest = self.arms[job.arm], self._latest_setup
        if scenario.draws:
            return self.prepared.setup(self.prepared.for_replicate(scenario, job.replicate))
        if latest is None or latest[0] != job.arm:
            latest = self._latest_setup = job.arm, self.prepared.setup(scenario)
        return latest[1]

    def run(self, job: Job) -> Finished:
        setup = self.setup(job)
        if not self.keeps_events:
            return Finished(self._simulate(setup, job, None).finish())
        if self.parts is None:
            engine = self._simulate(setup, job, None, keep_log=True)
            return Finished(engine.finish(), self.events(setup, job, engine.log()))
        with replacing(events_path(self.parts, job)) as draft, draft.open("wb") as file:
            engine = self._simulate(
                setup, job, lambda log: append_rows(file, self.events(setup, job, log))
            )
        return Finished(engine.finish())

    def events(self, setup: Setup, job: Job, log: NDArray[Any] | None = None) -> pd.DataFrame:
        table = events_table(np.zeros(0, Entry.dtype) if log is None else log, setup)
        keys = self.arm_keys.iloc[np.full(len(table), job.arm)].reset_index(drop=True)
        return pd.concat([keys.assign(replicate=job.replicate), table], axis=1)

    def _simulate(
        self,
        setup: Setup,
        job: Job,
        log_sink: Callable[[NDArray[Any]], object] | None,
        keep_log: bool = False,
    ) -> Engine:
        seed = self.arms[job.arm].seed
        engine = Engine(setup, seed, job.replicate, keep_log=keep_log, log_sink=log_sink)
        # A hook that keeps state starts each replicate afresh, whatever the order of the runs.
        Simulation(engine, copy.deepcopy(self.hooks)).run()
        return engine
