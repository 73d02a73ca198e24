"""Scores of how closely the mean curves of stochastic runs follow a deterministic model's."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

Floats = NDArray[np.float64]
Statistic = Callable[[Floats], Floats]
"""From curves, whose last axis is the day, to one number for each."""
Verdict = Literal["agrees", "too noisy to tell", "disagrees"]

SIZE_TOLERANCE = 0.01
"""Of the population."""
PEAK_TOLERANCE = 0.05
"""Of the model's peak."""
PEAK_DAY_TOLERANCE = 3

_RESAMPLES = 2000
_UPPER_TAIL = 0.975


def last(curves: Floats) -> Floats:
    return curves[..., -1]


def rise(curves: Floats) -> Floats:
    return curves[..., -1] - curves[..., 0]


def peak(curves: Floats) -> Floats:
    return curves.max(axis=-1)


def peak_day(first_day: float) -> Statistic:
    return lambda curves: first_day + curves.argmax(axis=-1).astype(np.float64)


class Score(NamedTuple):
    """A statistic of the mean curve, with its spread when the replicates are resampled.

    The peak of the mean curve is taken, since the mean of noisy peaks would lie too high.
    """

    value: float
    resampled: Floats
    replicates: int

    @classmethod
    def of(cls, statistic: Statistic, curves: Floats) -> "Score":
        """`curves` has a row for each replicate. As many rows are always resampled alike."""
        count = len(curves)
        rng = np.random.default_rng(count)
        shares = rng.multinomial(count, [1 / count] * count, _RESAMPLES) / count
        return cls(float(statistic(curves.mean(axis=0))), statistic(shares @ curves), count)

    def minus(self, other: "Score | float") -> "Score":
        """Scores of as many replicates are paired, run by run. Others count as independent."""
        if not isinstance(other, Score):
            other = self._replace(value=other, resampled=np.array(other))
        fewest = min(self.replicates, other.replicates)
        return Score(self.value - other.value, self.resampled - other.resampled, fewest)

    def interval(self) -> tuple[float, float]:
        """95%, by Student's t with the bootstrap's standard error. NaN for a single replicate."""
        count = self.replicates
        if count < 2:
            return math.nan, math.nan
        standard_error = self.resampled.std() * math.sqrt(count / (count - 1))
        margin = float(stdtrit(count - 1, _UPPER_TAIL) * standard_error)
        return self.value - margin, self.value + margin


def verdict(gap: Score, tolerance: float) -> Verdict:
    """A gap past its tolerance is put down to chance only while its interval reaches inside."""
    if abs(gap.value) <= tolerance:
        return "agrees"
    low, high = gap.interval()
    return "disagrees" if low > tolerance or high < -tolerance else "too noisy to tell"
