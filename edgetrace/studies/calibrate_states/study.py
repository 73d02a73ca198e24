"""Fit each region, keep what is finished so that a stopped run can resume, and gather tables."""

import datetime
import hashlib
import json
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

import edgetrace
from calibration.ensemble import Sampling
from calibration.states.analyses import analyse
from calibration.states.fitting import Fit, Problem, fit
from calibration.states.variance import variance_shares
from edgetrace import folders
from edgetrace.errors import InputError
from edgetrace.formatting import assignments, command_line
from edgetrace.keys import with_settings
from edgetrace.parallel import run_tasks, worker_count
from edgetrace.progress import progress_bar, tell
from edgetrace.studies.calibrate_states.regions import (
    Regions,
    is_all,
    read_regions,
    simulated_region,
)
from edgetrace.studies.calibrate_states.result import AllStatesFit, StateFit
from edgetrace.studies.calibrate_states.settings import FitSettings
from edgetrace.studies.calibrate_states.state_names import region_code
from edgetrace.validation import validate

DEFAULT_SEED = 1


# More threads would change the rounding of sums, and so the draws, from one machine to the next.
@threadpool_limits.wrap(1)
def calibrate_states(
    *,
    data: str | Path | None = None,
    region: str | None = None,
    until: datetime.date | None = None,
    populations: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
    out: Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> StateFit | AllStatesFit:
    """See `edgetrace.calibrate`. `client` is a Dask client, on which the work then runs."""
    seed = DEFAULT_SEED if seed is None else seed
    if seed < 0:
        raise InputError(f"seed = {seed}: should be 0 or more.")
    run = partial(run_tasks, workers=worker_count(workers), client=client)
    chosen = validate(FitSettings, with_settings({}, settings))
    if data is not None:
        sizes = None if populations is None else Path(populations)
        regions = read_regions(Path(data), region, sizes, chosen, until, seed)
    elif region is None and populations is None:
        regions = simulated_region(chosen, until, seed)
        regions.notes.append("No --data was given, so the counts are simulated.")
    else:
        raise InputError("--region and --populations need --data FILE. Add it, or drop them.")
    for note in regions.notes:
        tell(note, quiet=quiet)

    options = {"data": data, "region": region, "until": until, "populations": populations}
    details = _details(regions, chosen, seed)
    details["command"] = _command(options, settings, seed)
    parts = None
    if out is not None:
        identity = {
            "version": edgetrace.__version__,
            "files": list(details["inputs"].values()),
            "region": list(regions.problems),
            "until": until,
            "seed": seed,
            "settings": chosen.model_dump(mode="json", exclude_unset=True),
        }
        parts = folders.open_unfinished(out, identity, resume=resume, overwrite=overwrite)

    result: StateFit | AllStatesFit
    if is_all(region):
        fits = dict(_fit_all(regions.problems, chosen.sampler, run, parts, quiet))
        tell("Working out the scenarios and the report.", quiet=quiet)
        result = AllStatesFit(_tables_of_all(regions.problems, fits, run), details)
    else:
        ((name, problem),) = regions.problems.items()
        tell(f"Fitting {len(problem.priors)} parameters in four runs.", quiet=quiet)
        on_round = partial(_tell_round, quiet=quiet)
        tables = analyse(problem, fit(problem, chosen.sampler, run_tasks=run, on_round=on_round))
        tables["summary"].insert(0, "region", name)
        if regions.truth is not None:
            truth = regions.truth.model_dump()
            tables["parameters"]["truth"] = tables["parameters"]["parameter"].map(truth)
        result = StateFit(tables | {"variance": variance_shares(tables["posterior"])}, details)
    if out is not None:
        result.finish(out)
    return result


def _tell_round(steps: int, r_hat: float, *, quiet: bool) -> None:
    tell(f"{steps:,} steps: the largest R-hat is about {r_hat:.2f}", quiet=quiet)


def _details(regions: Regions, settings: FitSettings, seed: int) -> dict[str, Any]:
    return {
        "seed": seed,
        "inputs": {str(path): folders.checksum(path) for path in regions.files},
        "notes": regions.notes,
        "simulated": regions.truth is not None,
        "skipped": regions.skipped,
        "since": settings.since.isoformat(),
        "priors": settings.priors,
        "changed_priors": list(settings.prior_changes()),
        "share_proposals": settings.sampler.share_proposals,
        "set_values": settings.set_values(),
        "mobility_priors": [
            name
            for name, problem in regions.problems.items()
            if settings.uses_mobility(region_code(name), problem.observed.last_fitted_day)
        ],
    }


def _command(options: Mapping[str, Any], settings: Mapping[str, Any] | None, seed: int) -> str:
    words = [word for name, value in options.items() if value for word in (f"--{name}", value)]
    return command_line(
        "calibrate", "states", *words, *assignments("--set", settings), "--seed", seed
    )


def _fit_region(sampling: Sampling, task: tuple[str, Problem]) -> Fit:
    return fit(task[1], sampling)


def _fit_all(
    problems: Mapping[str, Problem], sampling: Sampling, run: Any, parts: Path | None, quiet: bool
) -> Iterator[tuple[str, Fit]]:
    """A region is one task. Those that `parts` holds already are read, and not fitted again."""
    waiting = []
    for name, problem in problems.items():
        if parts is not None and (done := _read_part(_part_path(parts, name))):
            yield name, done
        else:
            waiting.append((name, problem))
    if len(waiting) < len(problems):
        tell(f"{len(problems) - len(waiting)} of {len(problems)} regions are done.", quiet=quiet)
    with progress_bar("Regions", len(waiting), quiet=quiet) as advance:
        for (name, _), done in run(_fit_region, sampling, waiting):
            if parts is not None:
                _write_part(_part_path(parts, name), done)
            advance()
            yield name, done


def _part_path(parts: Path, region: str) -> Path:
    """A region's name comes from a file, so it is no safe name for one."""
    return parts / f"region-{hashlib.sha256(region.encode()).hexdigest()[:16]}.json"


def _write_part(path: Path, done: Fit) -> None:
    content = [done.draws.to_dict("list"), done.diagnostics.to_dict("list"), *done[2:]]
    folders.write_text(path, json.dumps(content))


def _read_part(path: Path) -> Fit | None:
    """None if the part is missing or damaged: the region is then fitted again."""
    try:
        draws, diagnostics, *rest = json.loads(path.read_text(encoding="utf-8"))
        return Fit(pd.DataFrame(draws), pd.DataFrame(diagnostics), *rest)
    except (FileNotFoundError, ValueError, TypeError):
        return None


def _analyse_region(_: None, task: tuple[str, Problem, Fit]) -> dict[str, pd.DataFrame]:
    return analyse(*task[1:])


def _tables_of_all(
    problems: Mapping[str, Problem], fits: Mapping[str, Fit], run: Any
) -> dict[str, pd.DataFrame]:
    """Each table of a single fit, with a column `region`; the variance pools all the draws."""
    tasks = [(name, problem, fits[name]) for name, problem in problems.items()]
    analysed = {task[0]: tables for task, tables in run(_analyse_region, None, tasks)}
    by_region = {name: analysed[name] for name in problems}
    tables = {
        table: pd.concat({name: of[table] for name, of in by_region.items()}, names=["region"])
        .reset_index("region")
        .reset_index(drop=True)
        for table in next(iter(by_region.values()))
    }
    return tables | {"variance": variance_shares(tables["posterior"])}
