"""`compare`, and its two halves on their own: `translate` and `aggregate`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from abm.aggregation.conditions import Compartments
from compartments import MODEL_NAMES
from edgetrace import folders, formatting, keys
from edgetrace.errors import InputError, input_errors
from edgetrace.parallel import worker_count
from edgetrace.progress import progress_bar, tell
from edgetrace.results import SCENARIO_FILE
from edgetrace.running.prepared import Prepared
from edgetrace.running.request import as_network
from edgetrace.scenario.describing import assumptions
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.model import Scenario
from edgetrace.studies.compare import own
from edgetrace.studies.compare.ladder import Ladder
from edgetrace.studies.compare.plan import ASSUMPTIONS, Plan
from edgetrace.studies.compare.result import Comparison, LadderResult, TableResult
from edgetrace.studies.compare.running import Runs, run_census


@input_errors()
def compare(
    model: ScenarioSource,
    *,
    settings: Mapping[str, Any] | None = None,
    rungs: int | None = None,
    mapping: own.MappingSource | None = None,
    table: own.TableSource | None = None,
    network: Any = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    quiet: bool = False,
) -> Comparison:
    """Set the agents against a compartment model. The result's `agrees` is the verdict.

    Args:
        model: `austin`, `nyc`, `seirc` or `states`, to climb its ladder. With `mapping` and
            `table` it is a scenario, to be compared with a model of your own.
        settings: The published model's keys change both sides. A scenario's dotted keys, such as
            `population.size` or `disease.beta`, change the agents alone.
        rungs: Climb only so many of the five.
        mapping: Who is in each of your compartments: a TOML file, or the same as dictionaries.
        table: Your model's compartments by day: a file, or a DataFrame.
        network: With `table`, a networkx graph in place of the scenario's people and layers.

    >>> small = {"population.size": 100_000, "initial_exposed_fraction": 0.005}
    >>> compare("seirc", settings=small, rungs=1, replicates=4, quiet=True).agrees
    True
    """
    worker_count(workers)
    options = {"rungs": rungs, "mapping": mapping, "table": table}
    command = _command(model, settings, **options, replicates=replicates, seed=seed)
    settings = _plain_settings(settings, replicates=replicates, seed=seed)
    if mapping is None and table is None and network is None:
        return _climb(Plan(_published(model), settings), rungs, command, workers, quiet)
    if mapping is None or table is None or rungs is not None:
        raise InputError(
            "To compare with your own model, give --mapping and --table, and no --rungs."
        )
    compartments, scenario = own.load_mapping(mapping), load_scenario(model, settings=settings)
    ode = own.load_model_table(table, compartments).iloc[: scenario.days + 1]
    scenario = scenario.with_settings({"days": len(ode) - 1})
    prepared, runs = _run(scenario, compartments, network, workers, quiet)
    files = [Path(each) for each in (mapping, table) if _is_file(each)]  # type: ignore[arg-type]
    details = {
        "seed": scenario.seed,
        "agents": prepared.built.network.people.size,
        "population": float(ode[list(compartments)].iloc[0].sum()),
        "compartments": list(compartments),
        "assumptions": assumptions(prepared.scenario, prepared.built.network),
        "notes": prepared.notes,
        "warnings": list(prepared.built.warnings),
        "inputs": prepared.inputs | {str(path): folders.checksum(path) for path in files},
        "command": command if network is None else None,
    }
    tables = own.compare_with_table(runs, compartments, ode)
    return TableResult(tables, details, prepared.scenario.to_toml())


@input_errors()
def translate(model: str, *, rung: int = 3, settings: Mapping[str, Any] | None = None) -> Scenario:
    """The scenario that `compare` runs at one rung, to run, sweep or change as any other.

    >>> translate("austin", rung=4, settings={"trace_delay_days": 5}).tracing.delay_days
    5.0
    """
    return Plan(_published(model), settings).rungs[_checked_rung("rung", rung) - 1].scenario


@input_errors()
def aggregate(
    scenario: ScenarioSource,
    mapping: own.MappingSource,
    *,
    settings: Mapping[str, Any] | None = None,
    network: Any = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """The people in each compartment, with a row for each replicate and day of `run`'s.

    `mapping` is as for `compare`, or the name of a published model.

    >>> small = {"population.size": 5000, "disease.beta": 0.02}
    >>> list(aggregate("austin", "austin", settings=small, replicates=2, quiet=True))[:5]
    ['replicate', 'day', 'S', 'E_U', 'E_D']
    """
    compartments = own.load_mapping(mapping)
    wanted = load_scenario(
        scenario, settings=_plain_settings(settings, replicates=replicates, seed=seed)
    )
    _, runs = _run(wanted, compartments, network, workers, quiet)
    replicate, day = np.indices(runs.daily.shape).reshape(2, -1)
    counts = {name: each.ravel().astype(np.int64) for name, each in runs.stocks.items()}
    return pd.DataFrame({"replicate": replicate, "day": day, **counts})


def _climb(
    plan: Plan, rungs: int | None, command: str | None, workers: int | None, quiet: bool
) -> LadderResult:
    climbed = plan.rungs[: None if rungs is None else _checked_rung("rungs", rungs)]
    for note in plan.notes:
        tell(note, quiet=quiet)
    ladder = Ladder(plan, workers=workers, quiet=quiet)
    tables, top = ladder.climb(climbed), climbed[-1].scenario
    details = {
        "seed": top.seed,
        "model": plan.model.name,
        "parameters": plan.parameters().model_dump(mode="json"),
        "population": ladder.population,
        "agents": plan.agents,
        "notes": plan.notes,
        "warnings": plan.warnings + ladder.warnings(),
        "scenarios": [rung.scenario.to_toml() for rung in climbed],
        "command": command,
    }
    return LadderResult(tables, details, f"# The agents at rung {len(climbed)}.\n{top.to_toml()}")


def _run(
    scenario: Scenario, mapping: Compartments, network: Any, workers: int | None, quiet: bool
) -> tuple[Prepared, Runs]:
    prepared = Prepared(scenario, network=as_network(network), quiet=quiet)
    with progress_bar("Running", scenario.replicates, quiet=quiet) as advance:
        runs = run_census(
            prepared, scenario, mapping, workers=workers, advance=advance, quiet=quiet
        )
    return prepared, runs


def _published(model: Any) -> str:
    if not (isinstance(model, str) and model in MODEL_NAMES):
        named = f" {model}" if isinstance(model, str | Path) else " like that"
        raise InputError(
            f"There is no published model{named}. Choose one of {', '.join(MODEL_NAMES)}, or "
            "compare a scenario with your own model by giving --mapping and --table."
        )
    return model


def _checked_rung(key: str, rung: int) -> int:
    if rung not in range(1, len(ASSUMPTIONS) + 1):
        raise InputError(f"{key} = {rung}: should be a whole number from 1 to {len(ASSUMPTIONS)}.")
    return int(rung)


def _plain_settings(settings: Mapping[str, Any] | None, **arguments: Any) -> keys.Tree:
    given = keys.with_given(settings, **arguments)
    return {key: keys.plain(value) for key, value in given.items()}


def _is_file(source: Any) -> bool:
    return isinstance(source, str | Path) and source not in MODEL_NAMES


def _command(model: Any, settings: Mapping[str, Any] | None, **options: Any) -> str | None:
    """None if a mapping or table was given that only Python can say."""
    given = {f"--{name}": value for name, value in options.items() if value is not None}
    if any(isinstance(value, Mapping | pd.DataFrame) for value in given.values()):
        return None
    words = [SCENARIO_FILE]
    if isinstance(model, str | Path):
        plain = _plain_settings(settings)
        words = [str(model), *formatting.assignments("--set", plain)]
    return formatting.command_line("compare", *words, *(w for each in given.items() for w in each))
