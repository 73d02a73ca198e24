"""Describe draws of a posterior as a few curved ridges, one or more for each mode.

Counts fix a few combinations of parameters tightly and leave the rest loose. A step along a loose
direction then falls off the ridge, unless the tight directions bend with it.
"""

from typing import NamedTuple

import numpy as np
from sklearn.mixture import GaussianMixture

from calibration.starting import Floats, LogLikelihood

_CLUSTERS = 3
_LEAST_DRAWS_PER_PARAMETER = 3
_CURVATURES_AVERAGED = 3
_TIGHT_DIRECTIONS = 3
_PENALTY_PER_DRAW = 0.03
_PENALTY = 10.0  # Keeps a ridge of few draws nearly straight.
_WIDENING = 1.1  # A regression fits its own draws better than it will fit the next ones.
_LEAST_VARIANCE = 1e-5


class Ridges(NamedTuple):
    """Each array is by ridge. A ridge maps scores z to values u that are about standard normal.

    First u = whitener·(z − centre). Then each of the last few, the tight ones, loses v·bend·v,
    where v holds the loose ones and a 1. That second step changes no volume.
    """

    weights: Floats
    centres: Floats
    whiteners: Floats
    inverses: Floats
    bends: Floats
    log_peaks: Floats


class Examples(NamedTuple):
    """Draws to learn from, in random order."""

    recent: Floats
    ever: Floats
    """From the whole past, so that a mode is remembered while no walker is in it."""


def fit_ridges(likelihood: LogLikelihood, examples: Examples, rng: np.random.Generator) -> Ridges:
    """One ridge through the recent draws, and one through each cluster of all."""
    labels = GaussianMixture(
        _CLUSTERS,
        tol=0.1,
        reg_covar=_LEAST_VARIANCE,
        init_params="k-means++",
        random_state=rng.integers(2**32),
    ).fit_predict(examples.ever)
    clusters = [examples.ever[labels == label] for label in range(_CLUSTERS)]
    least = _LEAST_DRAWS_PER_PARAMETER * len(likelihood.keys)
    groups = [examples.recent, *(cluster for cluster in clusters if len(cluster) >= least)]
    fitted = [_fit_ridge(likelihood, group) for group in groups]
    centres, whiteners, bends = map(np.array, zip(*fitted, strict=True))
    weights = np.sqrt([len(group) for group in groups])  # A small mode is tried often too.
    log_peaks = np.log(weights) + np.linalg.slogdet(whiteners)[1]
    return Ridges(weights, centres, whiteners, np.linalg.inv(whiteners), bends, log_peaks)


def _fit_ridge(likelihood: LogLikelihood, draws: Floats) -> tuple[Floats, Floats, Floats]:
    count, size = draws.shape
    loose = max(size - _TIGHT_DIRECTIONS, size // 2)
    curvature = likelihood.slope_and_curvature(draws[:_CURVATURES_AVERAGED])[1].mean(axis=0)
    axes = np.linalg.eigh(curvature)[1]  # The tightest come last.
    centre = draws.mean(axis=0)
    whitener = _whitener((draws - centre) @ axes) @ axes.T
    white = (draws - centre) @ whitener.T

    rows, columns = np.triu_indices(loose + 1)
    padded = np.column_stack([white[:, :loose], np.ones(count)])
    terms = padded[:, rows] * padded[:, columns]
    penalties = np.full(len(rows), _PENALTY + _PENALTY_PER_DRAW * count)
    penalties[-1] = 0  # The constant.
    slopes = np.linalg.solve(terms.T @ terms + np.diag(penalties), terms.T @ white[:, loose:])

    rescale = _whitener(white[:, loose:] - terms @ slopes) / _WIDENING
    whitener[loose:] = rescale @ whitener[loose:]
    bend = np.zeros((size - loose, loose + 1, loose + 1))
    bend[:, rows, columns] = rescale @ slopes.T
    return centre, whitener, bend


def _whitener(centred: Floats) -> Floats:
    """Lower triangular, so that the loose directions take nothing from the tight ones."""
    covariance = centred.T @ centred / len(centred) + _LEAST_VARIANCE * np.eye(centred.shape[1])
    return np.linalg.inv(np.linalg.cholesky(covariance))
