import math

import numpy as np
import pytest
from scipy import stats

from calibration.agreement import Score, last, peak, peak_day, rise, verdict


def test_the_interval_of_a_mean_is_students():
    curves = np.random.default_rng(1).normal(size=(6, 3))
    values = curves[:, -1] - curves[:, 0]
    low, high = stats.t.interval(0.95, 5, values.mean(), stats.sem(values))

    score = Score.of(rise, curves)

    assert score.value == pytest.approx(values.mean())
    # 2,000 resamples give a standard error to 1.6%.
    assert np.diff(score.interval()) == pytest.approx(high - low, rel=0.06)


def test_noise_does_not_raise_the_peak_as_it_would_the_mean_of_peaks():
    truth = 100 * np.exp(-(((np.arange(100) - 40) / 10) ** 2))
    curves = truth + np.random.default_rng(2).normal(0, 10, (1600, 100))

    assert curves.max(axis=1).mean() > 108
    assert Score.of(peak, curves).value == pytest.approx(100, abs=4 * 10 / 40)
    assert Score.of(peak_day(60), curves).value == pytest.approx(100, abs=1)


def test_noise_that_two_scores_share_cancels():
    curves = np.random.default_rng(3).normal(size=(10, 1))

    step = Score.of(last, curves + 2).minus(Score.of(last, curves))

    assert step.interval() == pytest.approx((2, 2))


def test_scores_of_unequal_replicates_add_their_variances():
    rng = np.random.default_rng(4)
    few, many = rng.normal(size=(50, 1)), rng.normal(size=(100, 1))
    margin = stats.t.ppf(0.975, 49) * math.hypot(stats.sem(few[:, 0]), stats.sem(many[:, 0]))

    step = Score.of(last, few).minus(Score.of(last, many))

    assert step.interval()[1] - step.value == pytest.approx(margin, rel=0.06)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.8, 0.9, 1.0], "agrees"),
        ([-3.0, 2.0, 7.0], "too noisy to tell"),
        ([5.0], "too noisy to tell"),
        ([1.9, 2.0, 2.1], "disagrees"),
        ([-1.9, -2.0, -2.1], "disagrees"),
    ],
)
def test_verdict(values, expected):
    assert verdict(Score.of(last, np.array(values)[:, np.newaxis]), tolerance=1) == expected
