"""Means and ratios over replicates, each with its 95% confidence interval."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

_UPPER_TAIL = 0.975


class Estimate(NamedTuple):
    value: float
    low: float
    high: float
    """Both ends are NaN with a single replicate."""

    def within(self, least: float = -math.inf, most: float = math.inf) -> "Estimate":
        """With the interval cut to what is possible, which few replicates can overshoot."""
        return Estimate(self.value, *np.clip([self.low, self.high], least, most).tolist())


def mean_of(values: ArrayLike) -> Estimate:
    """By Student's t."""
    sample = np.asarray(values, np.float64)
    mean, count = float(sample.mean()), len(sample)
    if count < 2:
        return Estimate(mean, math.nan, math.nan)
    margin = float(stdtrit(count - 1, _UPPER_TAIL) * sample.std(ddof=1) / math.sqrt(count))
    return Estimate(mean, mean - margin, mean + margin)


def spread_of(values: ArrayLike) -> Estimate:
    """The mean, between the ends of the middle 95% of the values themselves."""
    sample = np.asarray(values, np.float64)
    low, high = np.quantile(sample, [1 - _UPPER_TAIL, _UPPER_TAIL])
    return Estimate(float(sample.mean()), float(low), float(high))


def ratio_of(numerators: ArrayLike, denominators: ArrayLike) -> Estimate:
    """The ratio of the two means, by the delta method. NaN if the denominators are all 0."""
    above, below = np.asarray(numerators, np.float64), np.asarray(denominators, np.float64)
    if below.sum() == 0:
        return Estimate(math.nan, math.nan, math.nan)
    ratio = float(above.sum() / below.sum())
    margin = mean_of((above - ratio * below) / below.mean()).high
    return Estimate(ratio, ratio - margin, ratio + margin)
