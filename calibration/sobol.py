"""Sobol indices of a model's mean response, with the model's own noise kept apart.

Every index is a share of the variance of a single run. That variance is the noise (what is left
with the parameters fixed) plus the variance of the mean response, which the parameters share out.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Array = NDArray[np.float64]

_RESAMPLES = 499


def saltelli_design(
    parameters: int, samples: int, rng: np.random.Generator
) -> tuple[Array, NDArray[np.int64]]:
    """Points in the unit cube by block, sample and parameter, and a random stream for each.

    The blocks are A, B, and then A with each parameter in turn from B. Those last share A's
    streams, so that they differ from A by little more than what their one parameter causes.
    """
    a, b = np.hsplit(stats.qmc.Sobol(2 * parameters, rng=rng).random(samples), 2)
    mixed = [np.where(is_from_b, b, a) for is_from_b in np.eye(parameters, dtype=bool)]
    streams = np.tile(np.arange(samples), (parameters + 2, 1))
    streams[1] += samples
    return np.array([a, b, *mixed]), streams


@dataclass(frozen=True, eq=False)
class Shares:
    """The last axis of each holds the estimate, and the ends of its 95% interval."""

    first_order: Array
    """By outcome and parameter."""
    total_order: Array
    noise: Array
    """By outcome."""


def sobol_shares(values: Array, rng: np.random.Generator) -> Shares:
    """`values` is by block, outcome, sample and replicate. One replicate means no noise.

    Estimates can stray a little outside 0 to 1. The intervals are a bootstrap over samples.
    """
    samples, replicates = values.shape[2:]
    means = values.mean(axis=-1)
    if replicates == 1:
        noises = np.zeros_like(means)
    else:
        # That of a run in A and in B, and for the other blocks half that of its change from A.
        changes = (values[2:] - values[0]) / np.sqrt(2)
        noises = np.concatenate([values[:2], changes]).var(axis=-1, ddof=1)

    def statistic(rows: NDArray[np.int64]) -> Array:
        return _shares(means[..., rows], noises[..., rows].mean(axis=-1), replicates)

    rows = np.arange(samples)
    spread = stats.bootstrap(
        (rows,), statistic, n_resamples=_RESAMPLES, method="percentile", vectorized=False, rng=rng
    )
    estimates = np.stack([statistic(rows), *spread.confidence_interval], axis=-1)
    by_outcome = estimates.reshape(values.shape[1], -1, 3)
    first_order, total_order = np.split(by_outcome[:, 1:], 2, axis=1)
    return Shares(first_order, total_order, noise=by_outcome[:, 0])


def _shares(means: Array, noises: Array, replicates: int) -> Array:
    """For each outcome in turn: the noise's share, the first-order indices, the total ones."""
    blocks = {"f_A": means[0], "f_B": means[1], "f_AB": means[2:]}
    indices = stats.sobol_indices(func=blocks, n=means.shape[-1])
    of_means = means[:2].var(axis=(0, -1))[:, None]
    noise = noises[:2].mean(axis=0)[:, None]
    first_order = indices.first_order.reshape(len(noise), -1) * of_means
    # A mean of a few replicates still holds noise, which would pass for an effect.
    total_order = indices.total_order.reshape(len(noise), -1) * of_means - noises[2:].T / replicates
    of_a_run = of_means + noise * (1 - 1 / replicates)
    parts = np.hstack([noise, first_order, total_order])
    return np.divide(parts, of_a_run, out=np.zeros_like(parts), where=of_a_run > 0).ravel()
