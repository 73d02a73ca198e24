"""Sample a posterior with independent runs of emcee, until they agree.

The parameters are scores with a standard normal prior (see `priors.quantile_table`). Each run
finds its own starting points from its own draws of the prior, and learns its own proposals. Only
if the runs settle on different modes do they learn from each other's draws, so that walkers can
jump between those modes and weigh them.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BaseModel, Field

from calibration.diagnostics import diagnose, largest_r_hat
from calibration.ridges import Examples, fit_ridges
from calibration.starting import Floats, LogLikelihood
from calibration.walking import THINNING, settle, walk

RUNS = 4
CONVERGED_R_HAT = 1.2  # The bound of Chiu et al.
_WARM_UP_SHARE = 1 / 3
_FIRST_ROUND_STEPS = 200
_GROWTH_PER_ROUND = 0.3
_FIRST_CHECK_STEPS = 1000
_R_HAT_SLACK = 0.03  # The quick R-hat tends to exceed the full one.
_MOST_STEPS_TO_DIAGNOSE = 100
_MOST_EXAMPLES = 3000
_RIVAL_MODES_R_HAT = 1.15  # With each whole run as one chain.


class Sampling(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """How long the sampler works, and how much it keeps."""

    target_r_hat: float = Field(
        1.1, gt=1, le=CONVERGED_R_HAT, description="It stops once no R-hat is above this."
    )
    max_steps: int = Field(
        40_000, ge=200, le=1_000_000, description="Steps of each walker after which it gives up."
    )
    walkers: int = Field(8, ge=4, le=1000, description="Walkers in each of the four runs.")
    share_proposals: bool = Field(
        False, description="Let the runs learn one proposal from the start, which is quicker."
    )
    draws: int = Field(500, ge=20, le=100_000, description="Draws kept for tables and analyses.")


class Posterior(NamedTuple):
    scores: Floats
    """By draw and parameter."""
    runs: NDArray[np.intp]
    """The run that each draw comes from."""
    diagnostics: pd.DataFrame
    steps: int
    has_rival_modes: bool


RunTasks = Callable[[Callable[[Any, Any], Any], Any, Iterable[Any]], Iterable[tuple[Any, Any]]]
"""(function, shared, tasks) to each task with `function(shared, task)`, in any order."""


def in_turn(function: Callable[[Any, Any], Any], shared: Any, tasks: Iterable[Any]) -> list[Any]:
    return [(task, function(shared, task)) for task in tasks]


def sample_posterior(
    likelihood: LogLikelihood,
    sampling: Sampling,
    *,
    seed: tuple[int, ...],
    run_tasks: RunTasks = in_turn,
    on_round: Callable[[int, float], None] | None = None,
) -> Posterior:
    """Lengthen the runs until they agree, or until `max_steps`: check the diagnostics.

    `on_round` is told the steps so far and about how large the largest R-hat is.
    """
    rng = np.random.default_rng(seed)

    def each(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
        tasks = [
            _Task(place, function, row, rng.integers(2**63))
            for place, row in enumerate(zip(*arguments, strict=True))
        ]
        by_place = {task.place: outcome for task, outcome in run_tasks(_do, likelihood, tasks)}
        return [by_place[task.place] for task in tasks]

    walkers, size = sampling.walkers, len(likelihood.keys)
    settled = each(settle, [walkers] * RUNS)
    starts = np.array([np.resize(path[-1], (walkers, size)) for path in settled])
    paths = np.empty((RUNS, 0, walkers, size))
    done, has_rival_modes = 0, False
    while True:
        pasts = [np.append(*parts).reshape(-1, size) for parts in zip(settled, paths, strict=True)]
        if sampling.share_proposals or has_rival_modes:
            ridges = each(fit_ridges, [_examples(pasts, rng)]) * RUNS
        else:
            ridges = each(fit_ridges, [_examples([past], rng) for past in pasts])
        wanted = max(_FIRST_ROUND_STEPS, int(done * _GROWTH_PER_ROUND))
        steps = min(wanted, sampling.max_steps - done) // THINNING * THINNING
        paths = np.concatenate([paths, each(walk, starts, ridges, [steps] * RUNS)], axis=1)
        starts, kept = paths[:, -1], paths[:, int(_WARM_UP_SHARE * paths.shape[1]) :]
        done += steps
        is_spent = sampling.max_steps - done < THINNING
        is_short = done < _FIRST_CHECK_STEPS or kept[..., 0].size < sampling.draws
        if is_short and not is_spent:
            continue
        chains = _as_chains(kept)
        r_hat = largest_r_hat(chains)
        if on_round:
            on_round(done, r_hat)
        if is_spent or r_hat <= sampling.target_r_hat + _R_HAT_SLACK:
            diagnostics = diagnose(likelihood.keys, chains)
            if is_spent or (diagnostics["r_hat"] <= sampling.target_r_hat).all():
                scores, runs = _choose(kept, sampling.draws, rng)
                return Posterior(scores, runs, diagnostics, done, has_rival_modes)
        has_rival_modes |= largest_r_hat(chains.reshape(RUNS, -1, size)) > _RIVAL_MODES_R_HAT


@dataclass(frozen=True)
class _Task:
    """All that a worker needs, its seed included, so that the result is the same on any worker."""

    place: int
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seed: np.integer


def _do(likelihood: LogLikelihood, task: _Task) -> Any:
    return task.function(likelihood, *task.arguments, np.random.default_rng(task.seed))


def _examples(pasts: list[Floats], rng: np.random.Generator) -> Examples:
    """From the draws of one or more runs, each in order of time."""
    recent = np.vstack([past[int(_WARM_UP_SHARE * len(past)) :] for past in pasts])
    return Examples(*(rng.permutation(of)[:_MOST_EXAMPLES] for of in (recent, np.vstack(pasts))))


def _as_chains(kept: Floats) -> Floats:
    """Each walker is a chain. Pooled by run, stuck walkers would pass for a wide posterior."""
    thinned = kept[:, :: math.ceil(kept.shape[1] / _MOST_STEPS_TO_DIAGNOSE)]
    return np.concatenate(thinned.swapaxes(1, 2))


def _choose(kept: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, NDArray[np.intp]]:
    """Draws at random, from each run in turn, so that any first few stand for the whole."""
    by_run = kept.reshape(RUNS, -1, kept.shape[-1])
    order = rng.permutation(by_run.shape[1])
    turn, runs = np.divmod(np.arange(min(count, RUNS * len(order))), RUNS)
    return by_run[runs, order[turn]], runs
