"""Paired arms of a scenario, each set against a baseline."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from abm.simulation import Hook
from edgetrace import formatting, keys
from edgetrace.errors import InputError, input_errors
from edgetrace.running.batch import Tables, check_size
from edgetrace.running.request import Request
from edgetrace.scenario.loading import ScenarioSource
from edgetrace.scenario.model import Scenario
from edgetrace.studies.agents.effects import effects_table
from edgetrace.studies.agents.measures import measures_table
from edgetrace.studies.agents.sweep_result import DELAY_KEY, SweepResult

STUDIED_DELAYS_DAYS = (0, 1, 2, 3, 5, 7)
_NO_TRACING = {"tracing": None}
# Without tracing these act on nobody, so the usual baseline is the same whatever their value.
_IDLE_WITHOUT_TRACING = ("tracing", "quarantine", "testing.traced_", "testing.quarantined_")


@input_errors()
def sweep(
    scenario: ScenarioSource | None = None,
    *,
    vary: Mapping[str, Sequence[Any]] | None = None,
    baseline: Mapping[str, Any] | None = None,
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
) -> SweepResult:
    """Run an arm for each combination of values, and measure what each averts.

    Replicate n of every arm has the same random numbers, so arms differ by little more than what
    the change causes. Beta is solved on the scenario itself, and held in every arm.

    Args:
        vary: The values of each dotted key. By default, tracing delays of 0, 1, 2, 3, 5 and 7 days.
        baseline: The settings that make arm 0. By default, the scenario without tracing.

    The other arguments are those of `run`.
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
    vary = vary or {DELAY_KEY: STUDIED_DELAYS_DAYS}
    changes = [dict(baseline or _NO_TRACING), *keys.grid(vary)]
    if any("replicates" in each for each in changes):
        raise InputError("replicates cannot differ between arms, which are paired. Set it once.")
    wanted = request.scenario()
    check_size(len(changes), wanted)
    # Solving beta takes time, so a bad value is caught first.
    for each in changes:
        wanted.with_settings(each)
    prepared = request.prepare(wanted)
    arms = [prepared.with_beta(prepared.scenario.with_settings(each)) for each in changes]
    arm_keys = _arm_keys(wanted.with_settings(changes[0]), list(vary), changes[1:])
    return request.carry_out(
        SweepResult,
        prepared,
        arms,
        arm_keys,
        partial(_analyse, arm_keys),
        words=[*formatting.variations(vary), *formatting.assignments("--baseline", baseline)],
        details={"varied": list(vary), "baseline": _baseline_name(baseline)},
        warnings=[] if baseline else _mixed_effects(vary),
    )


def _arm_keys(baseline: Scenario, varied: list[str], grid: list[keys.Tree]) -> pd.DataFrame:
    """Numbers stay numbers, with a gap where a key is off. Any other column is text."""
    tree = baseline.tree()
    columns: dict[str, Any] = {"arm": range(len(grid) + 1)}
    for key in varied:
        values = [keys.value_at(tree, key), *(arm[key] for arm in grid)]
        if all(type(value) in (int, float, type(None)) for value in values[1:]):
            numbers = [value if type(value) in (int, float) else None for value in values]
            columns[key] = pd.Series(numbers, dtype=float)
        else:
            columns[key] = [formatting.argument(value) for value in values]
    return pd.DataFrame(columns)


def _baseline_name(baseline: Mapping[str, Any] | None) -> str:
    if not baseline:
        return "no tracing"
    return formatting.joined(f"{key} = {formatting.argument(v)}" for key, v in baseline.items())


def _mixed_effects(vary: Mapping[str, Any]) -> list[str]:
    others = [key for key in vary if not key.startswith(_IDLE_WITHOUT_TRACING)]
    if not others:
        return []
    return [
        f"The baseline has no tracing, and keeps the scenario's own {formatting.joined(others)}. "
        "What an arm averts is due to both differences. Choose another with --baseline KEY=VALUE."
    ]


def _analyse(arm_keys: pd.DataFrame, tables: Tables) -> Tables:
    runs: Any = tables["runs"]
    measures = pd.concat(measures_table(own).assign(arm=arm) for arm, own in runs.groupby("arm"))
    return {
        "effects": effects_table(runs, arm_keys, has_draws="draws" in tables),
        "measures": arm_keys.merge(measures, on="arm"),
    }
