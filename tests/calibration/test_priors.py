import numpy as np
import pytest
from pydantic import ValidationError

from calibration.priors import SCORES, Prior, quantile_table

VALUES = np.linspace(1, 9, 20_001)


@pytest.mark.parametrize(
    ("keys", "density"),
    [
        ({"distribution": "uniform"}, np.ones_like(VALUES)),
        ({"distribution": "loguniform"}, 1 / VALUES),
        ({"distribution": "normal", "mean": 3, "sd": 2}, np.exp(-((VALUES - 3) ** 2) / 8)),
        (
            {"distribution": "lognormal", "mean": 3, "sd": 2},
            np.exp(-(np.log2(VALUES / 3) ** 2) / 2) / VALUES,
        ),
        ({"distribution": "beta", "a": 2, "b": 3}, (VALUES - 1) * (9 - VALUES) ** 2),
    ],
)
def test_standard_normal_scores_become_draws_of_the_prior(keys, density):
    (row,) = quantile_table([Prior(low=1, high=9, **keys)])
    values = np.interp([-1.959964, 0, 0.674490], SCORES, row)
    shares_below = np.interp(values, VALUES, density.cumsum() / density.sum())
    assert shares_below == pytest.approx([0.025, 0.5, 0.75], abs=2e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"low": 2, "high": 1}, "less than high"),
        ({"distribution": "normal", "mean": 1, "low": 0, "high": 2}, "mean, sd, low, high"),
        ({"distribution": "loguniform", "low": 0, "high": 2}, "above 0"),
        ({"distribution": "lognormal", "mean": 1, "sd": 0.5, "low": 1, "high": 2}, "geometric"),
    ],
)
def test_a_prior_that_makes_no_sense_is_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        Prior(**keys)
