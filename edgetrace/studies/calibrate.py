"""Fit a model to real counts."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from edgetrace.errors import InputError, input_errors, require_extra
from edgetrace.results import Result


@input_errors()
def calibrate(
    model: str = "states",
    *,
    data: str | Path | None = None,
    region: str | None = None,
    until: str | datetime.date | None = None,
    populations: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> Result:
    """Fit the state model of Chiu et al. to daily cases and deaths, and analyse the posterior.

    `region` is one of those in `data`, or "all" to fit each. Counts after `until` are held out and
    predicted. `populations` is a file of regions and their sizes. `settings` holds the keys of
    `--set`. Without `data`, the counts are simulated. With `out`, the result is saved there, and
    each region as it finishes, so that `resume` can go on after a stop. With a Dask `client`, the
    work runs on its cluster, and gives the same numbers.
    """
    if model != "states":
        raise InputError(f"Cannot calibrate '{model}'. Choose states.")
    if resume and out is None:
        raise InputError("resume needs out, to name the folder to finish.")
    require_extra("calibrate", "emcee", "arviz", "sklearn")
    from edgetrace.studies.calibrate_states.study import calibrate_states

    return calibrate_states(
        data=data,
        region=region,
        until=_as_date(until),
        populations=populations,
        settings=settings,
        seed=seed,
        workers=workers,
        client=client,
        out=None if out is None else Path(out),
        resume=resume,
        overwrite=overwrite,
        quiet=quiet,
    )


def _as_date(until: str | datetime.date | None) -> datetime.date | None:
    if until is None:
        return None
    try:
        return datetime.datetime.fromisoformat(str(until)).date()
    except ValueError:
        raise InputError(f"Cannot read --until {until}. Write a date as 2020-04-30.") from None
