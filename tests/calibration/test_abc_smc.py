"""The sampler against a posterior that can be worked out: Poisson counts about a bell curve."""

import numpy as np
import pytest
from scipy import stats

from calibration.abc_smc import AbcSampling, abc_smc
from calibration.errors import FitError

WEEKS = np.arange(10)
TRUTH = np.array([1.2, -0.8])


def expected(scores):
    height, peak = 200 * np.exp(0.5 * scores[..., :1]), 4.5 + scores[..., 1:2]
    return height * np.exp(-((WEEKS - peak) ** 2) / 12)


def fit(observed, parameters=2, **options):
    rng = np.random.default_rng(1)
    sampling = AbcSampling(**options)
    return abc_smc(lambda _, z: rng.poisson(expected(z)), observed, parameters, sampling, rng)


def moments(scores, weights):
    mean = np.average(scores, axis=0, weights=weights)
    return mean, np.sqrt(np.average((scores - mean) ** 2, axis=0, weights=weights))


def exact(log_likelihood):
    steps = np.linspace(-0.6, 0.6, 121)
    grid = TRUTH + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    log_density = log_likelihood(expected(grid)).sum(axis=1) + stats.norm.logpdf(grid).sum(axis=1)
    return moments(grid, np.exp(log_density - log_density.max()))


def test_the_posterior_is_the_exact_one():
    observed = np.random.default_rng(0).poisson(expected(TRUTH))
    found = fit(observed, noise=0)
    mean, sd = moments(found.scores, found.weights)
    exact_mean, exact_sd = exact(lambda means: stats.poisson.logpmf(observed, means))
    ess = found.generations[-1].ess

    assert ess > 200
    assert (exact_sd < 0.1).all(), "the posterior should be far narrower than the prior"
    # The regression's prediction has an error from each of its unknowns.
    assert (abs(mean - exact_mean) < 4 * exact_sd * np.sqrt((len(WEEKS) + 1) / ess)).all()
    assert sd == pytest.approx(exact_sd, rel=4 / np.sqrt(2 * ess))


def test_a_parameter_that_does_nothing_keeps_its_prior():
    found = fit(expected(TRUTH), parameters=3)
    mean, sd = moments(found.scores, found.weights)
    ess = found.generations[-1].ess

    assert abs(mean[2]) < 4 / np.sqrt(ess)
    assert sd[2] == pytest.approx(1, abs=4 / np.sqrt(2 * ess))


def test_counts_that_the_model_misses_get_noise_and_a_wider_posterior():
    plain = fit(expected(TRUTH))
    jagged = fit(expected(TRUTH) * np.exp(0.25 * (-1) ** WEEKS))

    assert plain.generations[-1].noise == 0
    assert jagged.is_matched
    assert 0.15 <= jagged.generations[-1].noise <= 0.3
    plain_sd, jagged_sd = (moments(each.scores, each.weights)[1] for each in (plain, jagged))
    assert (jagged_sd > 2 * plain_sd).all()


def test_counts_that_no_run_resembles_are_not_matched():
    assert not fit(5000.0 * (WEEKS % 2)).is_matched


def test_the_tolerance_falls_and_the_budget_is_kept():
    generations = fit(expected(TRUTH), simulations=1003).generations

    assert generations[-1].simulations == 1003
    assert generations[-1].tolerance < generations[0].tolerance / 2


def test_too_few_simulations_for_the_regression_are_refused():
    with pytest.raises(FitError, match="Raise it to 645"):
        AbcSampling(simulations=200).simulations_for(counts=40, parameters=3)
