"""How much of each outcome's variance is due to each key, and how much to chance."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import edgetrace
from calibration.sobol import saltelli_design, sobol_shares
from compartments import MODEL_NAMES, load_model
from edgetrace import folders
from edgetrace.errors import InputError, input_errors
from edgetrace.formatting import assignments, command_line, joined
from edgetrace.limits import MAX_RUNS
from edgetrace.progress import tell
from edgetrace.ranges import FORM
from edgetrace.results import SCENARIO_FILE
from edgetrace.scenario.loading import ScenarioSource
from edgetrace.scenario.presets import DEFAULT_PRESET, PRESETS
from edgetrace.studies.sensitivity.result import SensitivityResult
from edgetrace.studies.sensitivity.subjects import (
    LEAST_REPLICATES,
    Subject,
    model_subject,
    scenario_subject,
)
from edgetrace.studies.variants import Run, runner

_DEFAULT_SAMPLES = 128
_LEAST_SAMPLES = 8
_USUAL_OUTCOMES = ("infections", "hospitalizations", "admissions", "deaths", "peak_infected")
# A solver's rounding leaves an outcome that is constant with about this much relative spread.
_ROUNDING = 1e-9


@input_errors()
def sensitivity(
    scenario: ScenarioSource | None = None,
    *,
    ranges: Mapping[str, Any] | None = None,
    model: str | None = None,
    outcomes: Sequence[str] | None = None,
    samples: int | None = None,
    replicates: int | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
) -> SensitivityResult:
    """Sobol indices with intervals, from `samples` × (keys + 2) × `replicates` runs.

    Args:
        scenario: As `run` takes it.
        ranges: The range of each key, in the forms that `calibrate` takes as `fit`.
        model: A compartment model to study in place of a scenario: austin, nyc, seirc or states.
        outcomes: Those to report, the main one first. The tables hold every outcome that varies.
        samples: A power of 2; 128 by default. Four times as many halve the intervals.
        replicates: Runs of each point, from which noise is measured; 2 by default. With the
            model austin, they choose its stochastic form.

    The other arguments are those of `run`. The numbers do not depend on `workers` or `client`.
    """
    samples = _DEFAULT_SAMPLES if samples is None else samples
    if not ranges or not isinstance(ranges, Mapping):
        raise InputError(
            f"Say what to vary with --range {FORM}, such as --range tracing.delay_days=0:5 "
            "--range tracing.probability=0.2:0.9. In Python, ranges={KEY: (low, high)}."
        )
    _check_counts(samples, replicates, seed, len(ranges))
    if resume and out is None:
        raise InputError("resume needs out, to name the folder to finish.")
    if out is not None:
        folders.check_free(Path(out), overwrite=overwrite or resume)
    if model := _model_meant(scenario, model, ranges, quiet):
        subject = model_subject(model, ranges, settings or {}, replicates, seed)
        words = ["--model", model]
    else:
        source = DEFAULT_PRESET if scenario is None else scenario
        where: dict[str, Any] = {"workers": workers, "client": client, "quiet": quiet}
        subject = scenario_subject(source, ranges, settings or {}, replicates, seed, **where)
        words = [str(source) if isinstance(source, str | Path) else SCENARIO_FILE]
    outcomes = [outcomes] if isinstance(outcomes, str) else list(dict.fromkeys(outcomes or ()))
    for name in (name for name in outcomes if name not in subject.outcomes):
        raise InputError(f"There is no outcome '{name}'. Choose from {joined(subject.outcomes)}.")
    words += [*subject.ranges.words("--range"), *assignments("--set", settings)]
    words += ["--samples", str(samples), "--seed", str(subject.seed)]
    words += ["--replicates", str(replicates)] if replicates else []

    parts = None
    if out is not None:
        identity = {
            "the command": words,
            "the scenario": subject.toml,
            "the file": subject.inputs,
            "the version of edgetrace": edgetrace.__version__,
        }
        parts = folders.open_unfinished(Path(out), identity, resume=resume, overwrite=overwrite)
    rng = np.random.default_rng(subject.seed)
    points, runs = _design(subject, samples, rng)
    with runner(
        subject.shared, len(runs), parts, workers=workers, client=client, quiet=quiet
    ) as run:
        measured = pd.DataFrame(run("runs", subject.measure, runs), columns=subject.outcomes)

    is_finite = np.isfinite(measured).all()
    varying = measured.loc[:, is_finite & (measured.std() > _ROUNDING * measured.abs().max())]
    usual = [name for name in _USUAL_OUTCOMES if name in varying] or list(varying)[:1]
    details = {
        "seed": subject.seed,
        "inputs": subject.inputs,
        "command": command_line(
            "sensitivity", *words, *(word for name in outcomes for word in ("--outcome", name))
        ),
        "subject": subject.name,
        "outcomes": [name for name in outcomes if name in varying] or usual,
        "ranges": subject.ranges.sentence(),
        "samples": samples,
        "replicates": subject.replicates,
        "assumptions": subject.assumptions,
        "notes": subject.notes,
        "warnings": subject.warnings
        + [
            f"{name} has no indices: it is the same in every run, or undefined in some."
            for name in outcomes
            if name not in varying
        ],
    }
    tables = _indices(varying, subject, samples, rng) | {"runs": points.join(measured)}
    result = SensitivityResult(tables, details, subject.toml)
    if out is not None:
        result.finish(Path(out))
    return result


def _check_counts(samples: Any, replicates: Any, seed: Any, keys: int) -> None:
    def is_at_least(value: Any, least: int) -> bool:
        return isinstance(value, int | np.integer) and int(value) >= least

    if not is_at_least(samples, _LEAST_SAMPLES) or samples & (samples - 1):
        raise InputError(
            f"samples = {samples}: should be a power of 2 from {_LEAST_SAMPLES} up, such as 256."
        )
    if replicates is not None and not is_at_least(replicates, LEAST_REPLICATES):
        raise InputError(
            f"replicates = {replicates}: should be {LEAST_REPLICATES} or more, to measure noise."
        )
    if seed is not None and not is_at_least(seed, 0):
        raise InputError(f"seed = {seed}: should be a whole number, 0 or more.")
    if (runs := samples * (keys + 2) * (replicates or LEAST_REPLICATES)) > MAX_RUNS:
        raise InputError(
            f"That is {runs:,} runs, past the limit of {MAX_RUNS:,}. Lower --samples or "
            "--replicates."
        )


def _model_meant(
    scenario: ScenarioSource | None, model: str | None, ranges: Mapping[str, Any], quiet: bool
) -> str | None:
    """A name that is both a preset's and a model's is the preset, unless the keys are not."""
    if model is not None and scenario is not None:
        raise InputError("Give a scenario or --model, not both.")
    if not (isinstance(scenario, str) and scenario in MODEL_NAMES):
        return model
    if scenario in PRESETS:
        if not ranges.keys() <= load_model(scenario).parameters.model_fields.keys():
            return None
        tell(
            f"These are keys of the model, not the preset: taking --model {scenario}.", quiet=quiet
        )
    return scenario


def _design(
    subject: Subject, samples: int, rng: np.random.Generator
) -> tuple[pd.DataFrame, list[Run]]:
    """A row and a run for each block, sample and replicate."""
    keys = list(subject.ranges.priors)
    shares, streams = saltelli_design(len(keys), samples, rng)
    values = subject.ranges.values(shares.reshape(-1, len(keys)).repeat(subject.replicates, axis=0))
    labels = pd.MultiIndex.from_product(
        [
            ["A", "B", *(f"A with B's {key}" for key in keys)],
            range(samples),
            range(subject.replicates),
        ],
        names=["block", "sample", "replicate"],
    ).to_frame(index=False)
    streams = subject.replicates * streams.repeat(subject.replicates) + labels["replicate"]
    return labels.join(values), list(map(Run, values.to_dict("records"), streams.tolist()))


def _indices(
    measured: pd.DataFrame, subject: Subject, samples: int, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    if measured.columns.empty:
        raise InputError("Every run gave the same outcomes, so there is no variance to share out.")
    keys, outcomes = list(subject.ranges.priors), list(measured)
    by_block = measured.to_numpy().reshape(-1, samples, subject.replicates, len(outcomes))
    shares = sobol_shares(by_block.transpose(0, 3, 1, 2), rng)
    pairs = pd.MultiIndex.from_product([outcomes, keys], names=["outcome", "parameter"])
    independent = by_block[:2].reshape(-1, len(outcomes))
    return {
        "indices": pairs.to_frame(index=False).assign(
            **_with_interval("first_order", shares.first_order),
            **_with_interval("total_order", shares.total_order),
        ),
        "variance": pd.DataFrame(
            {"outcome": outcomes, "mean": independent.mean(axis=0), "sd": independent.std(axis=0)}
            | _with_interval("noise_share", shares.noise)
        ),
    }


def _with_interval(name: str, estimates: NDArray[np.float64]) -> dict[str, Any]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimates.reshape(-1, 3).T, strict=True))
