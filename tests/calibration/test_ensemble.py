import numpy as np
import pytest
from scipy import stats

from calibration.diagnostics import diagnose
from calibration.ensemble import Sampling, sample_posterior
from calibration.proposals import propose
from calibration.ridges import Examples, fit_ridges


class Observed:
    """One measurement, 0, of a function of the scores, with normal noise."""

    keys = ("a", "b", "c", "d", "e")

    def __init__(self, function, noise):
        self.miss = lambda scores: function(*scores.T[:2]) / noise

    def __call__(self, scores):
        return -0.5 * self.miss(scores) ** 2

    def slope_and_curvature(self, scores):
        miss = self.miss(scores)
        slopes = np.column_stack([(self.miss(scores + h) - miss) / 1e-6 for h in 1e-6 * np.eye(5)])
        return -miss[:, None] * slopes, slopes[:, :, None] * slopes[:, None, :]

    def expectation(self, function):
        """By quadrature over the two scores that matter."""
        grid = np.linspace(-5, 5, 601)
        scores = np.stack(np.meshgrid(grid, grid), axis=-1).reshape(-1, 2)
        weights = np.exp(self(scores) - 0.5 * np.sum(scores**2, axis=1))
        return np.average(function(scores), weights=weights)


CURVED = Observed(lambda a, b: b - a**2 + 0.5, 0.1)
TWO_MODES = Observed(lambda a, _: (a + 1.6) * (a - 0.9), 0.15)


@pytest.mark.parametrize("likelihood", [CURVED, TWO_MODES], ids=["curved", "two modes"])
def test_draws_match_a_posterior_known_by_quadrature(likelihood):
    posterior = sample_posterior(likelihood, Sampling(draws=2400), seed=(1,))
    assert posterior.diagnostics.r_hat.max() <= 1.1
    assert np.bincount(posterior.runs).tolist() == [600] * 4
    independent = 1 / (1 / posterior.diagnostics.ess.min() + 1 / 2400)
    assert independent > 300

    for statistic in (lambda z: z[:, 0] > 0, lambda z: z[:, 0] ** 2, lambda z: z[:, 1]):
        drawn = statistic(posterior.scores)
        error = drawn.std() / np.sqrt(independent)
        assert drawn.mean() == pytest.approx(likelihood.expectation(statistic), abs=4 * error)
    assert posterior.scores[:, 4].var() == pytest.approx(1, abs=4 * np.sqrt(2 / independent))


def test_proposals_fitted_to_the_wrong_draws_still_keep_the_target():
    rng, random = np.random.default_rng(1), np.random.RandomState(1)
    wrong = rng.normal(0.3, 0.8, (900, 5))
    wrong[:, 1] += 0.5 * wrong[:, 0] ** 2
    ridges = fit_ridges(CURVED, Examples(wrong, wrong), rng)
    assert len(ridges.weights) > 1
    assert np.abs(ridges.bends).max() > 0.1

    start = rng.standard_normal((4000, 5))
    scores = start.copy()
    for _ in range(25):
        proposed, log_ratio = propose(ridges, scores, random)
        log_ratio += 0.5 * np.sum(scores**2 - proposed**2, axis=1)
        is_accepted = np.log(rng.random(len(scores))) < log_ratio
        scores[is_accepted] = proposed[is_accepted]
    assert np.corrcoef(start[:, 1], scores[:, 1])[0, 1] < 0.6
    assert min(stats.kstest(column, "norm").pvalue for column in scores.T) > 1e-4


def test_runs_that_start_on_different_modes_end_up_weighing_both(monkeypatch):
    sides = iter([-1.6, 0.9, -1.6, 0.9])

    def all_on_one_side(likelihood, count, rng):
        return np.column_stack([np.full(count, next(sides)), rng.standard_normal((count, 4))])

    monkeypatch.setattr("calibration.walking.starting_points", all_on_one_side)
    posterior = sample_posterior(TWO_MODES, Sampling(draws=2000), seed=(1,))
    assert posterior.has_rival_modes
    exact = TWO_MODES.expectation(lambda z: z[:, 0] > 0)
    error = np.sqrt(exact * (1 - exact) * (1 / posterior.diagnostics.ess[0] + 1 / 2000))
    assert np.mean(posterior.scores[:, 0] > 0) == pytest.approx(exact, abs=4 * error)


def test_r_hat_shows_one_run_of_four_that_disagrees():
    draws = np.random.default_rng(1).standard_normal((32, 100, 2))
    draws[:8, :, 1] += 3
    agreed, apart = diagnose(["a", "b"], draws).itertuples()
    assert agreed.r_hat < 1.01
    assert agreed.ess == pytest.approx(3200, rel=0.2)
    assert apart.r_hat > 1.2
    assert apart.ess < 100
