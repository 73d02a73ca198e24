"""Replicates of one scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from abm.simulation import Hook
from edgetrace.errors import input_errors
from edgetrace.running.batch import Tables, check_size
from edgetrace.running.request import Request
from edgetrace.scenario.loading import ScenarioSource
from edgetrace.studies.agents.measures import measures_table
from edgetrace.studies.agents.run_result import RunResult


@input_errors()
def run(
    scenario: ScenarioSource | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    events: bool = False,
    posterior: str | Path | None = None,
    network: Any = None,
    hooks: Sequence[Hook] = (),
    workers: int | None = None,
    client: Any = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> RunResult:
    """Run replicates of a scenario. The numbers do not depend on `workers` or `client`.

    Args:
        scenario: A preset's name, a TOML file or nested dictionaries of keys. By default it is
            `austin`, or the scenario that `posterior` was fitted with.
        settings: Dotted keys to change, as `{"tracing.delay_days": 3}`. None switches one off.
        replicates: In place of the scenario's.
        seed: In place of the scenario's.
        events: Keep the event log too, as the table `events`.
        posterior: A folder that `calibrate` wrote. Each replicate draws one of its samples.
        network: A networkx graph, in place of the scenario's population and layers.
        hooks: Functions that are called with the `Simulation` at the start of each day.
        workers: Threads. By default, one for each core.
        client: A Dask client, to run on its cluster.
        out: A folder to write. Replicates are kept there as they finish, and events stream there.
        resume: Finish the interrupted work in `out`.
        overwrite: Replace the results in `out`.
        quiet: Show no progress.

    >>> small = {"population.size": 5000, "disease.beta": 0.02}
    >>> len(run("austin", settings=small, replicates=3, quiet=True).runs)
    3
    """
    request = Request(
        source=scenario,
        settings=settings,
        replicates=replicates,
        seed=seed,
        events=events,
        posterior=posterior,
        network=network,
        hooks=hooks,
        workers=workers,
        client=client,
        out=out,
        resume=resume,
        overwrite=overwrite,
        quiet=quiet,
    )
    wanted = request.scenario()
    check_size(1, wanted)
    prepared = request.prepare(wanted)
    no_keys = pd.DataFrame(index=[0])
    return request.carry_out(RunResult, prepared, [prepared.scenario], no_keys, _analyse)


def _analyse(tables: Tables) -> Tables:
    return {"measures": measures_table(tables["runs"])}
