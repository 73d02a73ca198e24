"""Fit a model to real counts."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edgetrace.errors import InputError, input_errors, require_extra
from edgetrace.results import Result

if TYPE_CHECKING:
    from edgetrace.scenario.loading import ScenarioSource

_STATES = "states"


@input_errors()
def calibrate(
    model: "ScenarioSource" = _STATES,
    *,
    data: str | Path | None = None,
    fit: Mapping[str, Any] | None = None,
    region: str | None = None,
    until: str | datetime.date | None = None,
    populations: str | Path | None = None,
    real_population: float | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> Result:
    """Fit a scenario, or the state model of Chiu et al., to daily counts.

    Args:
        model: "states", or a scenario as `run` takes it.
        data: A file of counts. Without it they are simulated, as a demonstration.
        fit: For a scenario, the range of each dotted key to fit: (low, high), (low, high, "log"),
            or a prior such as {"distribution": "normal", "mean": 5, "sd": 1, "low": 2, "high": 9}.
        region: One of those in `data`. "all" fits the state model to each, and a scenario to
            their sum.
        until: Counts after this date are held out, and predicted.
        populations: For the state model, a file of regions and their sizes.
        real_population: For a scenario, the size of the place that the counts are of, if it is
            larger than the one simulated.
        settings: The keys of `--set`: the model's, and those under `sampler` and `data`.
        out: A folder to write. Work is kept there as it finishes, so that `resume` can go on.

    The other arguments are those of `run`. The numbers do not depend on `workers` or `client`.
    """
    if resume and out is None:
        raise InputError("resume needs out, to name the folder to finish.")
    shared: dict[str, Any] = {
        "data": data,
        "region": region,
        "until": _as_date(until),
        "settings": settings,
        "seed": seed,
        "workers": workers,
        "client": client,
        "out": None if out is None else Path(out),
        "resume": resume,
        "overwrite": overwrite,
        "quiet": quiet,
    }
    if model != _STATES:
        if populations is not None:
            raise InputError("--populations is for states. Give a scenario --real-population N.")
        from edgetrace.studies.calibrate_agents.study import calibrate_agents

        return calibrate_agents(model, fit=fit, real_population=real_population, **shared)
    if fit or real_population is not None:
        raise InputError(
            "--fit and --real-population are for a scenario: name one, as in `edgetrace calibrate "
            "town.toml`. For states, use --set prior.KEY.low=X and --set population=N."
        )
    require_extra("calibrate", "emcee", "arviz", "sklearn")
    from edgetrace.studies.calibrate_states.study import calibrate_states

    return calibrate_states(populations=populations, **shared)


def _as_date(until: str | datetime.date | None) -> datetime.date | None:
    if until is None:
        return None
    try:
        return datetime.datetime.fromisoformat(str(until)).date()
    except ValueError:
        raise InputError(f"Cannot read --until {until}. Write a date as 2020-04-30.") from None
