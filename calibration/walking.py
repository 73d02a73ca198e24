"""One run of the sampler: walkers that emcee moves, with proposals learnt from earlier draws."""

from collections.abc import Callable
from functools import partial

import emcee
import numpy as np

from calibration.errors import FitError
from calibration.proposals import propose
from calibration.ridges import Ridges
from calibration.starting import Floats, LogLikelihood, starting_points

THINNING = 10
"""A path holds the walkers' scores at every tenth step."""

_STARTS_PER_WALKER = 3
_SETTLING_STEPS = 150
_FIRST_STEP = 1.0  # In local standard deviations, over all the parameters together.
_STRANDED_GAP = 12.0  # In mean log posterior, below the best tenth of the walkers.


def settle(likelihood: LogLikelihood, walkers: int, rng: np.random.Generator) -> Floats:
    """Short paths from more starts than there are walkers, less those on poor local peaks."""
    starts = starting_points(likelihood, _STARTS_PER_WALKER * walkers, rng)
    if not np.isfinite(likelihood(starts)).all():
        raise FitError("The model cannot be solved everywhere under these priors. Narrow them.")
    size = starts.shape[1]
    covariances = np.linalg.inv(likelihood.slope_and_curvature(starts)[1] + np.eye(size))
    roots = np.linalg.cholesky(covariances) * _FIRST_STEP / np.sqrt(size)

    def step_nearby(scores: Floats, random: np.random.RandomState) -> tuple[Floats, float]:
        return scores + np.vecdot(roots, random.standard_normal((len(scores), 1, size))), 0.0

    path = _run_emcee(likelihood, step_nearby, starts, _SETTLING_STEPS, rng)
    heights = np.mean([_log_posterior(likelihood, step) for step in path[len(path) // 2 :]], axis=0)
    return path[len(path) // 3 :, heights >= np.quantile(heights, 0.9) - _STRANDED_GAP]


def walk(
    likelihood: LogLikelihood,
    start: Floats,
    ridges: Ridges,
    steps: int,
    rng: np.random.Generator,
) -> Floats:
    """The path from `start`, under one fixed proposal."""
    return _run_emcee(likelihood, partial(propose, ridges), start, steps, rng)


def _log_posterior(likelihood: LogLikelihood, scores: Floats) -> Floats:
    return likelihood(scores) - 0.5 * np.vecdot(scores, scores)


class _Sampler(emcee.EnsembleSampler):
    """emcee, less the copy of the generator's state that it makes at every step."""

    random_state = emcee.EnsembleSampler.random_state.getter(lambda _: None)


def _run_emcee(
    likelihood: LogLikelihood,
    proposal: Callable[..., object],
    start: Floats,
    steps: int,
    rng: np.random.Generator,
) -> Floats:
    sampler = _Sampler(
        *start.shape,
        lambda scores: _log_posterior(likelihood, scores).tolist(),
        moves=emcee.moves.MHMove(proposal),
        vectorize=True,
    )
    # emcee takes the state of a legacy generator, and would otherwise copy the global one.
    state = emcee.State(start, random_state=np.random.MT19937(rng.integers(2**63)).state)
    # The check is for moves along the lines between walkers, and these moves use none.
    sampler.run_mcmc(state, steps // THINNING, thin_by=THINNING, skip_initial_state_check=True)
    return sampler.get_chain()
