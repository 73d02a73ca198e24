"""From runs that came near the counts to what runs that hit them would say.

Both functions take `gaps`: a row for each run, holding its summaries less the observed ones.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Added to each summary's variance, so that a week in which every run has 0 does no harm. It is
# small beside 0.25, the variance of a stabilized Poisson count.
_RIDGE = 0.02
_TYPICAL_SHARE = 0.8


def stabilized(counts: Array) -> Array:
    """Anscombe's transform, under which large and small counts are about equally noisy."""
    return np.sqrt(counts + 3 / 8)


def is_typical(gaps: Array) -> bool:
    """Whether the counts are no stranger than most runs, by Mahalanobis distance.

    If not, `adjusted` would extrapolate, and be sure of a wrong answer.
    """
    points = np.vstack([gaps, np.zeros(gaps.shape[1])])
    points -= points.mean(axis=0)
    covariance = points.T @ points / len(points) + _RIDGE * np.eye(gaps.shape[1])
    strangeness = (points * np.linalg.solve(covariance, points.T).T).sum(axis=1)
    return bool(strangeness[-1] <= np.quantile(strangeness[:-1], _TYPICAL_SHARE))


def adjusted(scores: Array, gaps: Array, weights: Array) -> Array:
    """The weighted linear regression's prediction at the counts, plus each run's residual.

    Residuals are left-one-out: fitted ones are too small, and would make the posterior so.
    """
    design = np.column_stack([np.ones(len(gaps)), gaps])
    weighted = design.T * weights
    penalty = np.diag([0, *[_RIDGE] * gaps.shape[1]])
    solver = np.linalg.solve(weighted @ design + penalty, weighted)
    coefficients = solver @ scores
    leverage = (design * solver.T).sum(axis=1, keepdims=True)
    return coefficients[0] + (scores - design @ coefficients) / (1 - leverage)
