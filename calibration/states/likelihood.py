"""The negative binomial likelihood of daily cases and deaths, compiled with the model."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import digamma, gammaln

from calibration import priors as prior_module
from calibration.priors import MAX_SCORE, Prior, quantile_table
from compartments.states.compiling import inline_kernel, kernel_compiler
from compartments.states.equations import Floats
from compartments.states.parameters import FIRST_DAY, RECORD, StatesParameters, as_records
from compartments.states.stepping import empty_course, solve_many, write_course

MIN_MEAN = 1e-15
_NUDGE = 1e-3  # Of a score, for finite differences.

kernel = kernel_compiler(Path(__file__), Path(prior_module.__file__))


class Counts(NamedTuple):
    """Reports on each day from day 60. NaN marks a count that is not fitted."""

    cases: Floats
    deaths: Floats


@inline_kernel
def _log_probability_less_factorials(counts: Floats, means: Floats, shape: float) -> float:
    """Each count has its mean m, and the variance m + m²/shape."""
    per_count = shape * math.log(shape) - math.lgamma(shape)
    total = 0.0
    for day in range(len(counts)):
        count, mean = counts[day], max(means[day], MIN_MEAN)
        if not math.isnan(count):
            total += per_count + math.lgamma(count + shape)
            total += count * math.log(mean) - (count + shape) * math.log(mean + shape)
    return total


@kernel
def _write_log_likelihoods(records: NDArray[np.void], counts: Counts, totals: Floats) -> None:
    course = empty_course(len(counts.cases))
    for run in range(len(records)):
        p = records[run]
        write_course(p, course)
        totals[run] = _log_probability_less_factorials(
            counts.cases, course.cases, p.case_shape
        ) + _log_probability_less_factorials(counts.deaths, course.deaths, p.death_shape)


@kernel
def _write_values(scores: Floats, table: Floats, columns: NDArray[np.intp], rows: Floats) -> None:
    """Look each score up in its prior's quantiles, between which the values are linear."""
    intervals = table.shape[1] - 1
    for run in range(len(scores)):
        for fitted, column in enumerate(columns):
            place = min(max((scores[run, fitted] / MAX_SCORE + 1) / 2, 0.0), 1.0) * intervals
            below = min(int(place), intervals - 1)
            low, high = table[fitted, below], table[fitted, below + 1]
            rows[run, column] = low + (place - below) * (high - low)


class Likelihood:
    """The log-likelihood as a function of the standard normal scores of the fitted keys."""

    def __init__(
        self, fixed: StatesParameters, priors: Mapping[str, Prior], counts: Counts
    ) -> None:
        self.keys = tuple(priors)
        self._fixed = as_records(fixed).view(np.float64)
        self._columns = np.array([RECORD.names.index(key) for key in priors])  # type: ignore[union-attr]
        self._table = quantile_table(list(priors.values()))
        self._counts = Counts(*np.array(counts, dtype=float))
        self._fitted_counts = np.extract(~np.isnan(counts), counts)
        self._log_factorials = gammaln(self._fitted_counts + 1).sum()

    def records(self, scores: Floats) -> NDArray[np.void]:
        """The whole parameter set for each row of scores."""
        rows = np.tile(self._fixed, (len(scores), 1))
        _write_values(np.ascontiguousarray(scores), self._table, self._columns, rows)
        return rows.view(RECORD)[:, 0]

    def __call__(self, scores: Floats) -> Floats:
        totals = np.empty(len(scores))
        _write_log_likelihoods(self.records(scores), self._counts, totals)
        return np.where(np.isfinite(totals), totals - self._log_factorials, -np.inf)

    def slope_and_curvature(self, scores: Floats) -> tuple[Floats, Floats]:
        """The gradient, and the Gauss-Newton curvature in the logs of the means and shapes."""
        rows, keys = scores.shape
        nudged = scores[:, None] + _NUDGE * np.eye(keys + 1, keys)  # The last is left as it is.
        logs = np.log(self._means_and_shapes(nudged.reshape(-1, keys))).reshape(rows, keys + 1, -1)
        jacobian = (logs[:, :-1] - logs[:, -1:]) / _NUDGE
        mean, shape = np.split(np.exp(logs[:, -1]), 2, axis=1)
        count, share = self._fitted_counts, shape / (shape + mean)

        by_mean = share * (count - mean)
        by_shape = shape * (digamma(count + shape) - digamma(shape) + np.log(share)) - by_mean
        # Far below a count the true curvature is small, and a full step would overshoot.
        reach = np.maximum(np.log((count + 1) / mean), 1)
        weights = np.hstack([share * np.maximum(mean, count) / reach, (1 - share) ** 2 / 2])
        slope = np.einsum("rkc,rc->rk", jacobian, np.hstack([by_mean, by_shape]))
        return slope, (jacobian * weights[:, None]) @ jacobian.swapaxes(1, 2)

    def _means_and_shapes(self, scores: Floats) -> Floats:
        """The mean of every fitted count, and then the shape of every fitted count."""
        records = self.records(scores)
        courses = solve_many(records, FIRST_DAY + len(self._counts.cases) - 1)
        is_fitted = ~np.isnan(self._counts)
        means = np.hstack([courses.cases[:, is_fitted[0]], courses.deaths[:, is_fitted[1]]])
        shapes = np.column_stack([records["case_shape"], records["death_shape"]])
        return np.hstack([np.fmax(means, MIN_MEAN), shapes.repeat(is_fitted.sum(axis=1), axis=1)])
