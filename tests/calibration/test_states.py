import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from calibration.errors import FitError
from calibration.priors import Prior
from calibration.states.analyses import analyse, coverage
from calibration.states.counts import observations
from calibration.states.fitting import Fit, Problem, noisy_reports, simulate_counts
from calibration.states.likelihood import Counts, Likelihood, _log_probability_less_factorials
from calibration.states.priors import FITTED_KEYS, published_priors
from calibration.states.scenarios import SCENARIOS, Scenario, mitigation_category
from calibration.states.variance import sequential_shares
from compartments.states import MODEL, StatesParameters
from compartments.states.parameters import as_records
from compartments.states.stepping import solve_many
from tests.compartments.test_states import LATE_TESTING

TRUTH = StatesParameters(**LATE_TESTING, death_shape=25, last_day=172)
PRIORS = published_priors("authors")


@pytest.fixture
def counts():
    return simulate_counts(TRUTH, np.random.default_rng(1)).astype(float)


def test_the_log_probability_of_one_count():
    total = _log_probability_less_factorials.py_func([100.0], [120.0], 10.0)
    assert total - math.lgamma(101) == pytest.approx(-4.5727, abs=1e-4)


def test_the_likelihood_matches_scipy_and_skips_missing_days_but_not_zeros(counts):
    counts.loc["2020-04-10":"2020-04-14", "cases"] = np.nan
    counts.loc["2020-05-03", "deaths"] = 0
    observed = observations(counts.drop(pd.Timestamp("2020-05-20")), 79, 150)
    likelihood = Likelihood(TRUTH, {"r0": Prior(low=3, high=5)}, observed.fitted())

    means = MODEL.solve(TRUTH).set_index(counts.index).drop(pd.Timestamp("2020-05-20"))
    means = means.query("79 <= day <= 150")
    expected = sum(
        np.nansum(stats.nbinom.logpmf(counts[name][means.index], k, k / (k + means[name])))
        for name, k in (("cases", 10), ("deaths", 25))
    )
    assert likelihood(np.zeros((1, 1))).item() == pytest.approx(expected, abs=0.01)


def test_the_quick_solver_agrees_with_the_exact_one_across_the_priors():
    likelihood = Likelihood(TRUTH, PRIORS, Counts(np.zeros(1), np.zeros(1)))
    records = likelihood.records(np.random.default_rng(1).standard_normal((20, len(PRIORS))))
    quick = solve_many(records, 172)
    for run, record in enumerate(records):
        exact = MODEL.solve(TRUTH.model_copy(update={key: record[key] for key in PRIORS}))
        assert_allclose(quick.cases[run, 19:], exact.cases[19:], rtol=0.001, atol=0.001)
        # Whole-day steps round off the corner where the death rate leaves its cap.
        assert_allclose(quick.deaths[run, 19:], exact.deaths[19:], rtol=0.02, atol=0.001)


def test_the_slope_is_that_of_the_likelihood(counts):
    likelihood = Likelihood(TRUTH, PRIORS, observations(counts, 79, 172).fitted())
    scores, nudges = np.full((1, len(PRIORS)), 0.1), 1e-5 * np.eye(len(PRIORS))
    expected = (likelihood(scores + nudges) - likelihood(scores - nudges)) / 2e-5
    # The slope takes one-sided differences, whose error scales with the steepest direction.
    slope = likelihood.slope_and_curvature(scores)[0][0]
    assert_allclose(slope, expected, rtol=0.01, atol=0.001 * np.abs(expected).max())


def test_simulated_reports_have_the_negative_binomial_mean_and_variance():
    rng = np.random.default_rng(1)
    cases = noisy_reports(as_records(TRUTH), 172, rng, repeats=4000)["cases"][:, -1]
    variance = 198.01 + 198.01**2 / 10
    assert cases.mean() == pytest.approx(198.01, abs=4 * math.sqrt(variance / 4000))
    assert cases.var() == pytest.approx(variance, rel=4 * math.sqrt(2.6 / 4000))


def test_a_negative_count_is_left_out_and_counted(counts):
    counts.loc["2020-04-30", "deaths"] = -12
    observed = observations(counts, 79, 172)
    assert observed.corrections == 1
    assert np.isnan(observed.counts.deaths[121])
    assert observed.counts.cases[121] == counts.cases["2020-04-30"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda counts: counts.shift(365, freq="D"), "do not overlap"),
        (lambda counts: counts[:"2020-03-22"], "overlap on only 4 days"),
        (lambda counts: counts.rolling(7).mean(), "whole daily counts"),
        (lambda counts: counts * np.nan, "no counts"),
    ],
)
def test_counts_that_cannot_be_fitted_are_refused(counts, change, words):
    with pytest.raises(FitError, match=words):
        observations(change(counts), 79, 172)


def test_the_analyses_of_a_posterior_at_one_point_give_the_reference_figures(counts):
    problem = Problem(observations(counts, 79, 172), TRUTH, PRIORS, (1,))
    draws = pd.DataFrame({key: [getattr(TRUTH, key)] * 4 for key in FITTED_KEYS})
    tables = analyse(problem, Fit(draws, pd.DataFrame({"r_hat": [1], "ess": [4]}), 0, False))

    summary = tables["summary"].iloc[0]
    assert [summary.r_eff, summary.rebound] == pytest.approx([0.9553, 0.2619], abs=0.001)
    exact = MODEL.solve(TRUTH).query("day >= 79")
    assert summary.minimum_r_eff == pytest.approx(exact.r_eff.min(), rel=1e-4)
    assert summary.minimum_date.day_of_year == exact.day[exact.r_eff.idxmin()]
    assert summary.mitigation == "Low"
    assert summary.coverage_fitted > 0.95 - 4 * math.sqrt(0.95 * 0.05 / 188)
    assert tables["critical_rebound"]["median"][0] == pytest.approx(0.2946, abs=0.001)

    judged = tables["scenarios"].query("rebound_shift == 0.25")
    assert set(judged.date) == {pd.Timestamp("2020-07-15")}
    assert_allclose(judged["median"], [1.2953, 0.9720, 0.8615, 0.6467], rtol=0.005)
    last = tables["forecasts"].set_index("date").loc["2020-08-31"].query("rebound_shift == 0.25")
    cases = last.query("series == 'cases'")["median"]
    assert_allclose(cases, [650.46, 236.36, 164.38, 50.766], rtol=0.005)


@pytest.mark.parametrize(
    ("passing", "category"),
    [
        (SCENARIOS, "None"),
        ([Scenario(), Scenario(2, 2, 0.25)], "Low"),
        ([Scenario(2, 1, 0)], "Moderate"),
        ([Scenario(1, 2, 0)], "Moderate"),
        ([Scenario(2, 2, 0)], "High"),
        ([Scenario(1, 1, -0.25)], "High"),
        ([Scenario(2, 2, -0.25)], "Very High"),
    ],
)
def test_the_mitigation_category_is_the_first_that_passes(passing, category):
    judged = pd.DataFrame(SCENARIOS).assign(passes=[each in passing for each in SCENARIOS])
    assert mitigation_category(judged) == category


def test_coverage_counts_the_ends_and_ignores_gaps_and_other_periods():
    rows = {"observed": [1, 5, 6, np.nan, 9], "period": ["held out"] * 4 + ["fitted"]}
    assert coverage(pd.DataFrame(rows).assign(low=1, high=5), "held out") == 2 / 3


def test_sequential_shares_credit_what_terms_have_in_common_to_the_first():
    a, b, noise = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    terms = pd.DataFrame({"a": a, "a_and_b": a + b})
    shares = sequential_shares(terms, pd.Series(3 * a + 2 * b + noise))
    assert shares.to_dict() == pytest.approx({"a": 9 / 14, "a_and_b": 4 / 14, "residual": 1 / 14})
