"""Approximate Bayesian computation by sequential Monte Carlo, for simulations that yield counts.

Each generation proposes parameters near those whose runs came closest to the observed counts. No
run is thrown away: all are weighted against the mixture of every proposal so far. A regression
then removes most of what the last tolerance leaves.

Parameters are standard normal scores, so the prior has no bounds and one scale.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, Field
from scipy import stats

from calibration.abc_adjustment import Array, adjusted, is_typical, stabilized
from calibration.errors import FitError

NOISE_LEVELS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6)
"""Those that are tried in turn, unless `AbcSampling.noise` is set."""
_GENERATIONS = 10
_RUNS_PER_PARAMETER = 1000
_SHARE_KEPT = 0.2
# Past this many, further runs go to lower the tolerance.
_ENOUGH_KEPT = 1000
# Of the runs that are kept, the nearest steer the next proposal.
_SHARE_STEERING = 0.6
_BANDWIDTH = 0.8
_LEAST_KEPT_PER_UNKNOWN = 3


class AbcSampling(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    simulations: int | None = Field(
        None, ge=200, le=1_000_000, description="Runs in all. By default, 1,000 a fitted key."
    )
    noise: float | None = Field(
        None,
        ge=0,
        le=2,
        description="Error of a week's count that the model does not explain, as a standard "
        "deviation of its logarithm. By default, the least that makes the counts look like a run.",
    )
    predictions: int = Field(
        200, ge=20, le=10_000, description="Further runs, from the posterior, for the bands."
    )

    def simulations_for(self, counts: int, parameters: int) -> int:
        """The regression has an unknown for each count, and the proposal for each parameter."""
        kept = _LEAST_KEPT_PER_UNKNOWN * (counts + parameters)
        needed = round(kept / _SHARE_KEPT)
        if self.simulations is None:
            return max(needed, _RUNS_PER_PARAMETER * parameters)
        if self.simulations < needed:
            raise FitError(
                f"sampler.simulations = {self.simulations} is too few for {counts} weekly counts. "
                f"Raise it to {needed} or more."
            )
        return self.simulations


class Generation(NamedTuple):
    generation: int
    simulations: int
    """So far."""
    tolerance: float
    """The root mean square gap to the stabilized counts, of the furthest run that is kept."""
    noise: float
    ess: float


@dataclass(frozen=True, eq=False)
class AbcPosterior:
    scores: Array
    """A row for each sample, and a column for each parameter."""
    weights: Array
    generations: list[Generation]
    is_matched: bool
    """False if the counts look like none of the runs, even with noise. Nothing is then adjusted."""


def abc_smc(
    simulate: Callable[[int, Array], Array],
    observed: Array,
    parameters: int,
    sampling: AbcSampling,
    rng: np.random.Generator,
) -> AbcPosterior:
    """`simulate(first, scores)` returns a row of counts for each row of scores.

    `first` is the number of runs before these. A generation is drawn whole before any of it runs,
    so it does not matter where, or in what order, its runs are made.
    """
    simulations = sampling.simulations_for(len(observed), parameters)
    enough = max(_ENOUGH_KEPT, _LEAST_KEPT_PER_UNKNOWN * (len(observed) + parameters))
    most_kept = min(enough, round(_SHARE_KEPT * simulations))
    runs = _Runs(observed, parameters)
    generations: list[Generation] = []
    proposal = None
    for batch in np.array_split(np.arange(simulations), _GENERATIONS):
        runs.add(proposal, len(batch), simulate, rng)
        kept = min(most_kept, len(runs.scores) // 2)
        for noise in NOISE_LEVELS if sampling.noise is None else (sampling.noise,):
            scores, gaps, weights = runs.nearest(kept, noise)
            if is_matched := is_typical(gaps):
                break
        tolerance, ess = np.sqrt(np.mean(gaps[-1] ** 2)), 1 / float(weights @ weights)
        generations.append(
            Generation(len(generations) + 1, len(runs.scores), tolerance, noise, ess)
        )
        steering = max(2 * parameters + 2, round(_SHARE_STEERING * kept))
        centres, _, shares = runs.nearest(steering, noise)
        proposal = stats.gaussian_kde(centres.T, _BANDWIDTH, shares)
    if is_matched:
        scores = adjusted(scores, gaps, weights)
    return AbcPosterior(scores, weights, generations, is_matched)


def with_noise(counts: Array, noise: float, normals: Array) -> Array:
    """Each count times a lognormal factor with mean 1."""
    return counts * np.exp(noise * normals - noise**2 / 2)


class _Runs:
    """Every run so far. A proposal is a kernel density estimate, or None for the prior."""

    def __init__(self, observed: Array, parameters: int) -> None:
        self._target = stabilized(observed)
        self.scores = np.zeros((0, parameters))
        self._counts = self._normals = np.zeros((0, len(observed)))
        self._batches: list[tuple[Any, int]] = []
        self._mixture_density = np.zeros(0)

    def add(
        self,
        proposal: Any,
        size: int,
        simulate: Callable[[int, Array], Array],
        rng: np.random.Generator,
    ) -> None:
        if proposal is None:
            scores = rng.standard_normal((size, self.scores.shape[1]))
        else:
            scores = proposal.resample(size, seed=rng).T
        counts = simulate(len(self.scores), scores)
        self._batches.append((proposal, size))
        of_old = self._mixture_density + size * _density(proposal, self.scores)
        of_new = sum(runs * _density(each, scores) for each, runs in self._batches)
        self._mixture_density = np.append(of_old, of_new)
        self.scores = np.vstack([self.scores, scores])
        self._counts = np.vstack([self._counts, counts])
        self._normals = np.vstack([self._normals, rng.standard_normal(counts.shape)])

    def nearest(self, count: int, noise: float) -> tuple[Array, Array, Array]:
        """The scores, gaps and weights of that many runs, the nearest first."""
        gaps = stabilized(with_noise(self._counts, noise, self._normals)) - self._target
        chosen = np.argsort((gaps**2).sum(axis=1), kind="stable")[:count]
        weights = _density(None, self.scores[chosen]) / self._mixture_density[chosen]
        return self.scores[chosen], gaps[chosen], weights / weights.sum()


def _density(proposal: Any, scores: Array) -> Array:
    return stats.norm.pdf(scores).prod(axis=1) if proposal is None else proposal.pdf(scores.T)
