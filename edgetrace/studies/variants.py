"""Many runs of one scenario, each with its own values of a few keys."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.engine import Engine
from edgetrace.errors import InputError, input_errors
from edgetrace.folders import replacing
from edgetrace.formatting import joined
from edgetrace.parallel import Workers, worker_count
from edgetrace.progress import offering_to_resume, progress_bar
from edgetrace.ranges import Ranges
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.describing import assumptions
from edgetrace.scenario.draws import Draw, drawn_values
from edgetrace.scenario.model import NETWORK_KEYS, Scenario, fitted_to_keys
from networks.keyed import key_of

_FIXED_KEYS = ("seed", "replicates", "days", "start")
_REPRODUCTION_NUMBER = "disease.reproduction_number"
# Enough that a task outweighs the cost of sending it to a cluster.
_RUNS_PER_TASK = 10


class Run(NamedTuple):
    numbers: Mapping[str, float]
    stream: int
    """Runs with the same stream have the same random numbers."""


def scenario_ranges(given: Mapping[str, Any], scenario: Scenario) -> Ranges:
    """Ranges whose ends are all valid values of their keys."""
    ranges = Ranges.of(given, lambda key: isinstance(fitted_to_keys({key: 0.5})[key], int))
    for key in ranges.priors.keys() & _FIXED_KEYS:
        raise InputError(f"{key} cannot be given a range. Set it with --set.")
    for key in ranges.priors:
        table, name, *_ = *key.split("."), ""
        # Setting a key of an unknown policy would add that policy, in force from day 0.
        if table == "policies" and name not in scenario.policies:
            raise InputError(
                f"{key}: the scenario has no policy '{name}'. It has {joined(scenario.policies)}. "
                f"To add one, use --set policies.{name}.start_day=DAY."
            )
    for numbers in ranges.extremes():
        scenario.with_settings(numbers)
    return ranges


@dataclass(frozen=True)
class Variants:
    prepared: Prepared
    ranges: Ranges

    def check(self, workers: int | None, client: Any) -> None:
        """Try the ends of the ranges, so that a fault shows before the long work."""
        prepared = self.prepared
        prepared.check_memory(prepared.scenario, 1 if client else worker_count(workers))
        for numbers in self.ranges.extremes():
            self.engine(Run(numbers, 0), "check")

    def engine(self, run: Run, purpose: str) -> Engine:
        """At day 0. Each purpose has random numbers of its own, which no `run` shares."""
        scenario = self.prepared.scenario
        seed = int(key_of(scenario.seed, purpose))
        try:
            with input_errors():
                variant = self.prepared.with_numbers(run.numbers)
                if variant.draws:
                    drawn = drawn_values(variant.draws, seed, run.stream)
                    variant = self.prepared.with_numbers(drawn, variant)
                return Engine(self.prepared.setup(variant), seed, run.stream)
        except InputError as error:
            values = joined(f"{key} = {number:g}" for key, number in run.numbers.items())
            raise InputError(f"At {values}: {error} Or narrow the ranges.") from error

    def assumptions(self) -> list[str]:
        draws = {
            key: Draw(distribution="uniform", low=prior.low, high=prior.high)
            for key, prior in self.ranges.priors.items()
        }
        scenario = self.prepared.scenario
        described = scenario.model_copy(update={"draws": scenario.draws | draws})
        return assumptions(described, self.prepared.built.network)

    def notes(self, wanted: Scenario) -> list[str]:
        """`wanted` is the scenario as it was written, before its beta was solved."""
        keys, notes = list(self.ranges.priors), []
        if building := [key for key in keys if key.partition(".")[0] in NETWORK_KEYS]:
            notes.append(f"Each run builds its own network, for {joined(building)}, which is slow.")
        shaping = [
            key
            for key in keys
            if key.startswith(("disease.", "layers.")) and key != _REPRODUCTION_NUMBER
        ]
        is_solved = _REPRODUCTION_NUMBER in keys or wanted.disease.reproduction_number
        if shaping and is_solved and "disease.beta" not in keys:
            notes.append(
                f"Beta is solved at the scenario's own {joined(shaping)}. At other values the "
                "true reproduction number differs from the stated one."
            )
        return notes


Measure = Callable[[Any, Run], NDArray[np.float64]]
Runner = Callable[[str, Measure, Sequence[Run]], NDArray[np.float64]]
"""Takes a name for the batch, `measure(shared, run)` and the runs. Returns a row for each run."""


@contextlib.contextmanager
def runner(
    shared: Any, total: int, parts: Path | None, *, workers: int | None, client: Any, quiet: bool
) -> Iterator[Runner]:
    """With `parts`, rows are kept there as they finish, and those there are not run again."""
    pool = Workers(shared, workers=workers, client=client)

    def run_batch(name: str, measure: Measure, runs: Sequence[Run]) -> NDArray[np.float64]:
        rows, tasks = {}, []
        for first in range(0, len(runs), _RUNS_PER_TASK):
            if (saved := _saved(parts, f"{name}-{first}")) is None:
                tasks.append((first, measure, runs[first : first + _RUNS_PER_TASK]))
            else:
                rows[first] = counted(saved)
        for (first, _, _), finished in pool.run(_measure_each, tasks):
            rows[first] = counted(finished)
            if parts is not None:
                with replacing(parts / f"{name}-{first}.npy") as draft, draft.open("wb") as file:
                    np.save(file, finished, allow_pickle=False)
        return np.concatenate([rows[first] for first in sorted(rows)])

    def counted(rows: NDArray[np.float64]) -> NDArray[np.float64]:
        for _ in rows:
            advance()
        return rows

    with (
        offering_to_resume(parts and parts.parent),
        progress_bar("Runs", total, quiet=quiet) as advance,
    ):
        yield run_batch


def _measure_each(shared: Any, task: tuple[int, Measure, Sequence[Run]]) -> NDArray[np.float64]:
    _, measure, runs = task
    return np.array([measure(shared, run) for run in runs], np.float64)


def _saved(parts: Path | None, name: str) -> NDArray[np.float64] | None:
    """None if it was not finished, or was lost or cut short."""
    if parts is None:
        return None
    try:
        return np.load(parts / f"{name}.npy", allow_pickle=False)
    except (OSError, ValueError, EOFError):
        return None
