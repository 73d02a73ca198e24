"""Run a scenario's replicates, and count them onto a mapping's compartments."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from abm.aggregation.census import EVERYONE, Census, Counts
from abm.aggregation.conditions import Compartments
from calibration.agreement import Floats
from edgetrace.errors import InputError
from edgetrace.limits import require_memory
from edgetrace.parallel import run_tasks, worker_count
from edgetrace.running.compiling import announcing_compilation
from edgetrace.running.prepared import Prepared
from edgetrace.scenario.model import Scenario

# The counts are held as the replicates return them, stacked, and scaled.
_BYTES_PER_COUNT = 3 * 8


class Runs(NamedTuple):
    """All the replicates of one scenario. Each array's axes are replicate, day and stratum."""

    stocks: dict[str, Floats]
    """By compartment."""
    cumulative: dict[str, Floats]
    """Infections and admissions."""
    daily: NDArray[Any]
    """The engine's own daily table, by replicate and day."""
    totals: pd.DataFrame
    counts: Sequence[Counts]


def run_census(
    prepared: Prepared,
    scenario: Scenario,
    mapping: Compartments,
    strata: Compartments = EVERYONE,
    *,
    earlier: Runs | None = None,
    workers: int | None,
    advance: Callable[[], None],
    quiet: bool,
) -> Runs:
    """Replicates that are among `earlier` are not run again."""
    replicates = range(scenario.replicates)
    cells = len(replicates) * (scenario.days + 1) * len(strata) * len(mapping)
    require_memory(_BYTES_PER_COUNT * cells, "The daily compartments", "Lower --replicates.")
    prepared.check_memory(scenario, min(worker_count(workers), len(replicates)))
    if scenario.draws:
        raise InputError(
            "A comparison holds the parameters fixed, as the model does. Remove [draws]."
        )
    census = Census(prepared.setup(prepared.with_beta(scenario)), mapping, strata)
    counts = dict(enumerate(earlier.counts if earlier else ()))
    with announcing_compilation(quiet=quiet):
        for replicate, counted in run_tasks(
            lambda census, replicate: census.run(scenario.seed, replicate),
            census,
            replicates[len(counts) :],
            workers=workers,
        ):
            counts[replicate] = counted
            advance()
    return _stacked([counts[replicate] for replicate in replicates], list(mapping))


def _stacked(counts: Sequence[Counts], compartments: list[str]) -> Runs:
    stocks = np.moveaxis(np.array([each.stocks for each in counts]), -1, 0)
    names = ("cumulative_infections", "cumulative_admissions")
    totals = pd.DataFrame(np.concatenate([each.outcome.totals for each in counts]))
    return Runs(
        dict(zip(compartments, stocks, strict=True)),
        {name: np.array([getattr(each, name) for each in counts]) for name in names},
        np.array([each.outcome.daily for each in counts]),
        totals.rename_axis("replicate").reset_index(),
        counts,
    )
