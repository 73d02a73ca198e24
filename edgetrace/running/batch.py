"""Run every replicate of every arm, keep each as it finishes, and gather their tables."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from abm.outcome import Outcome, tables_of
from abm.simulation import Hook
from edgetrace.errors import InputError
from edgetrace.folders import replacing
from edgetrace.limits import MAX_RUNS, require_memory
from edgetrace.parallel import run_tasks, worker_count
from edgetrace.progress import progress_bar, tell
from edgetrace.running.parts import Job, events_path, outcome_path, save_outcome, saved_outcome
from edgetrace.running.prepared import Prepared, network_keys
from edgetrace.running.replicates import Replicates
from edgetrace.scenario.draws import drawn_values
from edgetrace.scenario.model import Scenario, fitted_to_keys
from edgetrace.stored_tables import StoredTable, append_rows, join_rows

# As finished arrays, as a table, and once more while that is put together.
_BYTES_PER_DAILY_ROW = 3 * 250

Tables = dict[str, pd.DataFrame | StoredTable]


def check_size(arms: int, scenario: Scenario) -> None:
    """Refuse too large a study before any work."""
    runs = arms * scenario.replicates
    if runs > MAX_RUNS:
        raise InputError(
            f"{arms:,} arms of {scenario.replicates:,} replicates are {runs:,} runs, past the "
            f"limit of {MAX_RUNS:,}. Vary less, or lower --replicates."
        )
    require_memory(
        runs * (scenario.days + 1) * _BYTES_PER_DAILY_ROW,
        f"The daily table of {runs:,} runs of {scenario.days:,} days",
        "Lower --replicates or days.",
    )


@dataclass
class Batch:
    prepared: Prepared
    arms: Sequence[Scenario]
    arm_keys: pd.DataFrame
    keeps_events: bool = False
    hooks: Sequence[Hook] = ()
    workers: int | None = None
    client: Any = None
    quiet: bool = False
    warnings: list[str] = field(default_factory=list, init=False)
    """From building the arms' networks."""

    def __post_init__(self) -> None:
        """Try the arms, so that a fault shows before anything is written."""
        self._replicates = Replicates(
            self.prepared, self.arms, self.arm_keys, self.keeps_events, None, self.hooks
        )
        self._outcomes: dict[Job, Outcome] = {}
        self._events: dict[Job, pd.DataFrame] = {}
        base = self.prepared.scenario
        threads = 1 if self.client else min(worker_count(self.workers), len(self._jobs()))
        self.prepared.check_memory(base, threads)
        for arm, scenario in enumerate(self.arms):
            if network_keys(scenario) == network_keys(base):
                self._replicates.setup(Job(arm, 0))
        for replicate in range(base.replicates if base.draws else 0):
            self.prepared.for_replicate(base, replicate)

    def run(self, parts: Path | None) -> Tables:
        """With `parts`, replicates that are there are not run again, and new ones are put there."""
        jobs = self._jobs()
        if parts is not None:
            self._take_up(parts)
        left = len(jobs) - len(self._outcomes)
        with progress_bar("Runs", left, quiet=self.quiet or not left) as advance:
            arms = range(len(self.arms))
            for _, alike in itertools.groupby(arms, lambda arm: network_keys(self.arms[arm])):
                self._run_on_one_network(list(alike), parts, advance)
        keys = self.arm_keys.iloc[[job.arm for job in jobs]]
        tables: Tables = {
            **tables_of(
                [self._outcomes.pop(job) for job in jobs],
                keys.assign(replicate=[job.replicate for job in jobs]),
                [self.arms[job.arm].start for job in jobs],
            )
        }
        if self.prepared.scenario.draws:
            tables["draws"] = self._draws()
        if self.keeps_events:
            tables["events"] = self._joined_events(parts)
        return tables

    def _jobs(self, arms: Sequence[int] | None = None) -> list[Job]:
        replicates = range(self.prepared.scenario.replicates)
        return list(
            itertools.starmap(Job, itertools.product(arms or range(len(self.arms)), replicates))
        )

    def _take_up(self, parts: Path) -> None:
        jobs, names = self._jobs(), set(parts.iterdir())
        there = [job for job in jobs if outcome_path(parts, job) in names]
        saved = {job: saved_outcome(parts, job, with_events=self.keeps_events) for job in there}
        self._outcomes = {job: outcome for job, outcome in saved.items() if outcome is not None}
        if done := len(self._outcomes):
            tell(f"Resuming: {done:,} of {len(jobs):,} runs are done.", quiet=self.quiet)

    def _run_on_one_network(
        self, arms: list[int], parts: Path | None, advance: Callable[[], None]
    ) -> None:
        prepared = self.prepared.on_network_of(self.arms[arms[0]], quiet=True)
        self.warnings += [each for each in prepared.built.warnings if each not in self.warnings]
        shared = replace(self._replicates, prepared=prepared, parts=None if self.client else parts)
        jobs = [job for job in self._jobs(arms) if job not in self._outcomes]
        for job, (outcome, events) in run_tasks(
            Replicates.run, shared, jobs, workers=self.workers, client=self.client
        ):
            self._outcomes[job] = outcome
            if events is not None and parts is None:
                self._events[job] = events
            elif events is not None and parts is not None:
                with replacing(events_path(parts, job)) as draft, draft.open("wb") as file:
                    append_rows(file, events)
            if parts is not None:
                save_outcome(parts, job, outcome)
            advance()

    def _joined_events(self, parts: Path | None) -> pd.DataFrame | StoredTable:
        jobs = self._jobs()
        if parts is None:
            return pd.concat([self._events.pop(job) for job in jobs], ignore_index=True)
        columns = self._replicates.events(self.prepared.setup(self.prepared.scenario), jobs[0])
        return join_rows(parts / "events.csv", columns, (events_path(parts, job) for job in jobs))

    def _draws(self) -> pd.DataFrame:
        base = self.prepared.scenario
        return pd.DataFrame(
            {"replicate": each, **fitted_to_keys(drawn_values(base.draws, base.seed, each))}
            for each in range(base.replicates)
        )
