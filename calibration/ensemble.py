"""Sample a posterior with independent runs of emcee, until they agree.

The parameters are scores with a standard normal prior (see `priors.quantile_table`). Each run
finds its own starting points from its own draws of the prior, and never learns of another run.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import emcee
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BaseModel, Field

from calibration.diagnostics import diagnose
from calibration.errors import FitError
from calibration.starting import Floats, LogLikelihood, starting_points

RUNS = 4
_TARGET_R_HAT = 1.1  # Sampling goes on past the point that counts as converged.
_SETTLING_ROUNDS = 3
_SETTLING_STEPS = 100
_STRANDED_GAP = 10.0  # In log-likelihood, below the best twentieth of the walkers.
_WARM_UP_SHARE = 1 / 4
_THINNING = 25
_FIRST_ROUND_STEPS = 800
_GROWTH_PER_ROUND = 1 / 3


class Sampling(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """How long the sampler works, and how much it keeps."""

    min_ess: int = Field(
        100, ge=10, description="Effective sample size that every parameter must reach."
    )
    max_steps: int = Field(
        12_000, ge=300, le=1_000_000, description="Steps of each run after which it gives up."
    )
    walkers: int = Field(64, ge=56, le=4096, description="Walkers in each of the four runs.")
    draws: int = Field(500, ge=20, le=100_000, description="Draws kept for tables and analyses.")


class Posterior(NamedTuple):
    scores: Floats
    """By draw and parameter."""
    runs: NDArray[np.intp]
    """The run that each draw comes from."""
    diagnostics: pd.DataFrame
    steps: int


@dataclass(frozen=True)
class _Leg:
    """A stretch of one run: all that a worker needs, so the result is the same on any worker."""

    run: int
    seed: tuple[int, ...]
    steps: int
    walkers: int
    start: Floats | None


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
    on_round: Callable[[int, pd.DataFrame], None] | None = None,
) -> Posterior:
    """Lengthen the runs until they agree, or until `max_steps`: check the diagnostics.

    `on_round` is told the steps so far and their diagnostics.
    """
    draws = np.empty((RUNS, 0, sampling.walkers, len(likelihood.keys)))
    done = 0
    while True:
        wanted = max(_FIRST_ROUND_STEPS - done, int(done * _GROWTH_PER_ROUND))
        steps = min(wanted, sampling.max_steps - done) // _THINNING * _THINNING
        legs = [
            _Leg(run, (*seed, run, done), steps, sampling.walkers, draws[run, -1] if done else None)
            for run in range(RUNS)
        ]
        by_run = {leg.run: walked for leg, walked in run_tasks(_walk, likelihood, legs)}
        draws = np.concatenate([draws, [by_run[run] for run in range(RUNS)]], axis=1)
        done += steps
        kept = draws[:, int(_WARM_UP_SHARE * draws.shape[1]) :]
        diagnostics = diagnose(likelihood.keys, kept)
        if on_round:
            on_round(done, diagnostics)
        is_good = (diagnostics["ess"] >= sampling.min_ess) & (diagnostics["r_hat"] <= _TARGET_R_HAT)
        if is_good.all() or sampling.max_steps - done < _THINNING:
            return Posterior(*_choose(kept, sampling.draws, seed), diagnostics, done)


def _choose(kept: Floats, count: int, seed: tuple[int, ...]) -> tuple[Floats, NDArray[np.intp]]:
    """Draws at random, from each run in turn, so that any first few stand for the whole."""
    by_run = kept.reshape(RUNS, -1, kept.shape[-1])
    order = np.random.default_rng([*seed, RUNS]).permutation(by_run.shape[1])
    turn, runs = np.divmod(np.arange(min(count, RUNS * len(order))), RUNS)
    return by_run[runs, order[turn]], runs


def _walk(likelihood: LogLikelihood, leg: _Leg) -> Floats:
    """The walkers' scores at every `_THINNING`-th step."""
    rng = np.random.default_rng(leg.seed)
    start = _settle(likelihood, leg.walkers, rng) if leg.start is None else leg.start
    return _move(likelihood, start, leg.steps, rng)


def _settle(likelihood: LogLikelihood, count: int, rng: np.random.Generator) -> Floats:
    """Start the walkers, and move those stranded on poor local peaks to where others are."""
    walkers = starting_points(likelihood, count, rng)
    if not np.isfinite(likelihood(walkers)).all():
        raise FitError("The model cannot be solved everywhere under these priors. Narrow them.")
    for _ in range(_SETTLING_ROUNDS):
        path = _move(likelihood, walkers, _SETTLING_STEPS, rng)
        heights = np.mean([likelihood(step) for step in path], axis=0)
        is_stranded = heights < np.quantile(heights, 0.95) - _STRANDED_GAP
        walkers = path[-1]
        walkers[is_stranded] = rng.choice(path[0, ~is_stranded], is_stranded.sum())
    return walkers


def _move(
    likelihood: LogLikelihood, walkers: Floats, steps: int, rng: np.random.Generator
) -> Floats:
    def log_posterior(scores: Floats) -> list[float]:
        return (likelihood(scores) - 0.5 * np.einsum("ij,ij->i", scores, scores)).tolist()

    # Differential evolution. A curved posterior favours about half the step that suits a Gaussian.
    move = emcee.moves.DEMove(gamma0=1.2 / np.sqrt(2 * walkers.shape[1]), sigma=0.4)
    sampler = emcee.EnsembleSampler(*walkers.shape, log_posterior, moves=move, vectorize=True)
    # emcee takes the state of a legacy generator, and would otherwise copy the global one.
    state = emcee.State(walkers, random_state=np.random.MT19937(rng.integers(2**63)).state)
    sampler.run_mcmc(state, steps // _THINNING, thin_by=_THINNING, skip_initial_state_check=True)
    return sampler.get_chain()
