"""Run one of the published compartment models, alone or over a grid of parameters."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from compartments import Model, load_model
from compartments.model import Parameters
from edgetrace import folders, formatting, keys
from edgetrace.errors import InputError, input_errors
from edgetrace.limits import MAX_RUNS, require_memory
from edgetrace.parallel import run_tasks
from edgetrace.progress import progress_bar, tell
from edgetrace.studies.baseline_report import BaselineResult
from edgetrace.studies.baseline_test_counts import READER_PREFIX, RealTests
from edgetrace.validation import validate

DEFAULT_SEED = 1
OUTCOMES = ("infections", "admissions", "deaths")
# A table is held as the solver's array, as its own frame and as part of the joined one.
COPIES_OF_A_TABLE = 3

Tables = dict[str, pd.DataFrame]


class _Sampling(NamedTuple):
    replicates: int
    seed: int


@input_errors()
def baseline(
    model: str,
    *,
    settings: Mapping[str, Any] | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    tests: str | Path | None = None,
    workers: int | None = None,
    quiet: bool = False,
) -> BaselineResult:
    """Solve a published compartment model: `austin`, `nyc`, `seirc` or `states`.

    Args:
        settings: Parameters to change, by name.
        vary: Values to try. Each combination is an arm, and arm 0 is the baseline.
        replicates: Run `austin`'s tau-leap this many times, in place of its ODE. A replicate has
            the same drawn durations in every arm.
        seed: For the tau-leap; 1 by default.
        tests: A file of real daily test counts, for `nyc`. They hold on every day that they span;
            if `tests_per_day` is set or varied, that takes over from `reopen_day`. Settings
            such as `tests.region` say how to read the file.

    Returns:
        A result with the tables `daily` and `runs` (the headline figures); `effects` with `vary`;
        and `daily_by_group` from `austin`'s ODE.

    >>> round(baseline("nyc", settings={"relaxation": 0.5}, quiet=True).runs.deaths.item())
    29535
    """
    chosen = load_model(model)
    settings, vary = dict(settings or {}), dict(vary or {})
    if both := vary.keys() & settings.keys():
        raise InputError(f"{min(both)} is both set and varied: remove one of the two.")
    arms = keys.grid(vary)
    details: dict[str, Any] = {
        "model": model,
        "varied": list(vary),
        "command": _command(model, settings, vary, replicates=replicates, seed=seed, tests=tests),
    }
    if tests is None:
        parameters = [model_parameters(chosen, settings | arm) for arm in arms]
    else:
        parameters, details["notes"] = _with_real_tests(chosen, Path(tests), settings, arms)
        details["inputs"] = {str(tests): folders.checksum(Path(tests))}
        for note in details["notes"]:
            tell(note, quiet=quiet)
    sampling = _sampling(chosen, parameters, replicates, seed)
    details |= sampling._asdict() if sampling else {"replicates": None}
    details["warnings"] = list(dict.fromkeys(x for p in parameters for x in chosen.cautions(p)))

    solved: dict[int, Tables] = {}
    with progress_bar("Solving", len(arms), quiet=quiet or len(arms) == 1) as advance:
        for arm, tables in run_tasks(
            lambda model, arm: _solve(model, parameters[arm], sampling),
            chosen,
            range(len(arms)),
            workers=workers,
        ):
            solved[arm] = _labelled(tables, arm, arms[arm]) if vary else tables
            advance()
    tables = {
        name: pd.concat([solved[arm][name] for arm in sorted(solved)], ignore_index=True)
        for name in solved[0]
    }
    if vary:
        tables["effects"] = _effects(tables["runs"], list(vary))
    heading = f"# The parameters of the {model} model{', in arm 0' if vary else ''}.\n"
    return BaselineResult(tables, details, heading + _as_toml(parameters[0]))


def model_parameters(model: Model[Any], settings: Mapping[str, Any]) -> Any:
    """The model's defaults with these keys changed. `contacts_home.0.1` is an entry of a table."""
    for key, value in settings.items():
        if value is None:
            raise InputError(f"{key} cannot be switched off: give it a value, such as 0 or false.")
    return validate(model.parameters, keys.with_settings(model.parameters().model_dump(), settings))


def _with_real_tests(
    model: Model[Any], path: Path, settings: Mapping[str, Any], arms: Sequence[keys.Tree]
) -> tuple[list[Any], list[str]]:
    """Each arm's parameters with the file's counts in them, and notes on how it was read."""
    if model.name != "nyc":
        raise InputError(f"--tests is only for nyc: the {model.name} model does not count tests.")
    own = {key: value for key, value in settings.items() if not key.startswith(READER_PREFIX)}
    planned = [model_parameters(model, own | arm) for arm in arms]
    real = RealTests.read(path, settings, given_keys={*settings, *arms[0]})
    parameters = [real.applied_to(each) for each in planned]
    return parameters, real.notes(parameters)


def _sampling(
    model: Model[Any], parameters: Sequence[Any], replicates: int | None, seed: int | None
) -> _Sampling | None:
    if seed is not None and not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed = {seed}: should be a whole number, 0 or more.")
    if replicates is None:
        return None
    if model.sample is None:
        raise InputError(
            f"The {model.name} model is deterministic, so every run is the same: "
            "leave out --replicates. Only austin has a stochastic form."
        )
    most = MAX_RUNS // len(parameters)
    if not (isinstance(replicates, int | np.integer) and 1 <= replicates <= most):
        raise InputError(f"replicates = {replicates}: should be a whole number from 1 to {most:,}.")
    rows = replicates * sum(each.days + 1 for each in parameters)
    row_bytes = 8 * 2 * len(model.compartments)
    require_memory(COPIES_OF_A_TABLE * rows * row_bytes, "The daily table", "Lower --replicates.")
    return _Sampling(int(replicates), DEFAULT_SEED if seed is None else int(seed))


def _solve(model: Model[Any], parameters: Any, sampling: _Sampling | None) -> Tables:
    if model.sample and sampling:
        daily = model.sample(parameters, *sampling)
        runs = [
            {"replicate": replicate, **model.headline(parameters, run)}
            for replicate, run in daily.groupby("replicate")
        ]
    else:
        daily = model.solve(parameters)
        runs = [model.headline(parameters, daily)]
    tables = {"daily": _dated(model, daily), "runs": pd.DataFrame(runs)}
    if model.solve_by_group and not sampling:
        tables["daily_by_group"] = _dated(model, model.solve_by_group(parameters))
    return tables


def _dated(model: Model[Any], daily: pd.DataFrame) -> pd.DataFrame:
    if model.day_zero is not None:
        dates = pd.Timestamp(model.day_zero) + pd.to_timedelta(daily["day"], unit="D")
        daily.insert(list(daily).index("day") + 1, "date", dates)
    return daily


def _labelled(tables: Tables, arm: int, values: Mapping[str, Any]) -> Tables:
    """Start each table with the arm's number and the values of its varied keys."""
    cells = {
        key: value if isinstance(value, int | float) else formatting.argument(value)
        for key, value in {"arm": arm, **values}.items()
    }
    return {
        name: pd.concat([pd.DataFrame(cells, index=table.index), table], axis=1)
        for name, table in tables.items()
    }


def _effects(runs: pd.DataFrame, varied: list[str]) -> pd.DataFrame:
    """What each arm averts against arm 0, replicate by replicate."""
    reference = runs[runs["arm"] == 0]
    return pd.DataFrame(
        {key: arm[key].iloc[0] for key in ("arm", *varied)}
        | {"outcome": outcome}
        | _paired_effect(reference[outcome].to_numpy(), arm[outcome].to_numpy())
        for _, arm in runs.groupby("arm")
        for outcome in OUTCOMES
        if outcome in runs
    )


def _paired_effect(reference: np.ndarray, values: np.ndarray) -> dict[str, float]:
    averted = reference - values
    margin = stats.t.ppf(0.975, len(values) - 1) * stats.sem(averted) if len(values) > 1 else np.nan
    shares = pd.Series(averted / np.where(reference > 0, reference, np.nan))
    return {
        "mean": values.mean(),
        "averted": averted.mean(),
        "averted_low": averted.mean() - margin,
        "averted_high": averted.mean() + margin,
        "share_averted": shares.median(),
        "share_averted_q1": shares.quantile(0.25) if len(values) > 1 else np.nan,
        "share_averted_q3": shares.quantile(0.75) if len(values) > 1 else np.nan,
    }


def _as_toml(parameters: Parameters) -> str:
    values = parameters.model_dump()
    return "".join(f"{key} = {keys.format_value(value)}\n" for key, value in values.items())


def _command(
    model: str, settings: Mapping[str, Any], vary: Mapping[str, Sequence[Any]], **options: object
) -> str:
    given = {f"--{name}": value for name, value in options.items() if value is not None}
    return formatting.command_line(
        "baseline",
        model,
        *formatting.assignments("--set", {key: keys.plain(x) for key, x in settings.items()}),
        *formatting.variations(vary),
        *(word for option in given.items() for word in option),
    )
