"""Values that are drawn once for each replicate."""

import numpy as np
import pytest
from scipy import stats

import edgetrace as et
from edgetrace.scenario.draws import Draw, drawn_values

SHARES = (np.arange(400) + 0.5) / 400
TOWN = {
    "days": 20,
    "population": {"size": 300},
    "layers": {"contacts": {"contacts_per_day": 8}},
    "disease": {"model": "sir", "beta": 0.05, "infectious_days": 5},
    "initial": {"infected": 10},
    "draws": {"disease.beta": {"distribution": "uniform", "low": 0, "high": 0.1}},
}


@pytest.mark.parametrize(
    ("keys", "reference"),
    [
        ({"distribution": "uniform", "low": 2, "high": 5}, stats.uniform(2, 3)),
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"distribution": "gamma", "mean": 6, "sd": 3}, stats.gamma(4, scale=1.5)),
        ({"distribution": "lognormal"}, stats.lognorm(0.5, scale=3)),
        ({"distribution": "beta"}, stats.beta(2, 5)),
    ],
)
def test_each_distribution_is_scipys(keys, reference):
    moments = {"mean": reference.mean(), "sd": reference.std()} if len(keys) == 1 else {}
    draw = Draw(**keys, **moments)

    assert [draw.quantile(share) for share in SHARES[::20]] == pytest.approx(
        reference.ppf(SHARES[::20])
    )


def test_a_sample_follows_its_weights():
    draw = Draw(distribution="sample", values=(7, 8, 9, 10), weights=(0, 3, 0, 1))
    drawn = [draw.quantile(share) for share in [0, *SHARES[1:]]]

    assert [drawn.count(value) for value in draw.values] == [0, 300, 0, 100]


def test_draws_are_independent_but_for_the_columns_of_one_sample():
    uniform = Draw(distribution="uniform", low=0, high=1)
    draws = {
        "a": uniform,
        "b": uniform,
        "column": Draw(distribution="sample", values=range(50)),
        "its twin": Draw(distribution="sample", values=range(50, 0, -1)),
        "another sample": Draw(distribution="sample", values=range(30)),
    }
    rows = np.array([list(drawn_values(draws, 1, each).values()) for each in range(400)])
    expected = np.eye(5)
    expected[2, 3] = expected[3, 2] = -1

    assert (rows[:, 2] + rows[:, 3] == 50).all()
    assert np.corrcoef(rows.T) == pytest.approx(expected, abs=4 / np.sqrt(len(rows)))
    assert stats.kstest(rows[:, 0], "uniform").pvalue > 1e-4


def test_a_replicate_runs_with_the_value_that_is_listed():
    result = et.run(TOWN, replicates=3, quiet=True)
    beta = result.draws["disease.beta"]
    fixed = et.run(TOWN, settings={"disease.beta": beta[2]}, replicates=3, quiet=True)

    assert beta.nunique() == 3
    assert "draws" not in fixed.table_names, "a key that is set is no longer drawn"
    assert fixed.runs["infections"][2] == result.runs["infections"][2] > 0


def test_paired_arms_share_the_draw():
    idle = "isolation.days"
    result = et.sweep(TOWN, vary={idle: [7]}, baseline={idle: 3}, replicates=8, quiet=True)
    infections = result.runs.pivot(index="replicate", columns="arm", values="infections")

    assert stats.spearmanr(result.draws["disease.beta"], infections[0]).statistic > 0.5
    assert (infections[0] == infections[1]).all()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        ({"distribution": "uniform", "low": 1}, "takes low and high"),
        ({"distribution": "triangular", "low": 0, "mode": 2, "high": 1}, "mode between"),
        ({"distribution": "beta", "mean": 0.5, "sd": 0.5}, "beta needs"),
        ({"distribution": "sample", "values": [1, 2], "weights": [1]}, "one weight for each"),
    ],
)
def test_a_bad_draw_is_refused(draw, message):
    with pytest.raises(et.InputError, match=message):
        et.load_scenario(TOWN | {"draws": {"disease.beta": draw}})
