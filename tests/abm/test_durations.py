"""The five laws, as lengths of a stage and as delays of the programme, against scipy."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from tests.abm.chance import assert_law
from tests.abm.towns import couples, finish, fixed, gaps, sir

EVERYONE = {"network": couples(5000), "initial": {"infected": 10_000}, "days": 3000}


def scipy_law(distribution, mean, sd=None):
    """Found from scipy's own moments, with none of the engine's formulas."""
    if distribution == "exponential":
        return stats.expon(scale=mean)
    family, low, high = {
        "gamma": (stats.gamma, 0.01, 1000),
        "lognormal": (stats.lognorm, 0.01, 3),
        "weibull": (stats.weibull_min, 0.2, 50),
    }[distribution]
    shape = brentq(lambda shape: family.std(shape) / family.mean(shape) - sd / mean, low, high)
    return family(shape, scale=mean / family.mean(shape))


@pytest.mark.parametrize(
    "law",
    [
        {"distribution": "exponential", "mean": 4},
        *(
            {"distribution": name, "mean": 4, "sd": sd}
            for name in ("gamma", "lognormal", "weibull")
            for sd in (1.5, 6)
        ),
    ],
    ids=str,
)
def test_a_stage_lasts_as_its_law_says(law):
    run = finish(**EVERYONE, disease=sir(0, law))
    assert_law(run.first("recovered", 9990), scipy_law(**law))


def test_a_fixed_stage_lasts_just_that_long():
    assert set(finish(**EVERYONE, disease=sir(0, fixed(2.75))).first("recovered")) == {2.75}


def test_a_number_is_a_mean_in_a_disease_and_a_fixed_length_in_a_programme():
    testing = {"symptomatic_probability": 1, "seek_delay_days": 4}
    run = finish(**EVERYONE, disease=sir(0, 4), testing=testing)
    assert_law(run.first("recovered"), stats.expon(scale=4))
    assert set(run.first("tested")) == {4}


def test_the_lengths_and_delays_of_one_case_follow_their_laws_independently():
    seek = {"distribution": "gamma", "mean": 2, "sd": 1}
    result = {"distribution": "lognormal", "mean": 1, "sd": 0.5}
    going_home = {"distribution": "exponential", "mean": 0.5}
    stay = {"distribution": "weibull", "mean": 10, "sd": 3}
    run = finish(
        **EVERYONE,
        disease={"model": "seir", "beta": 0, "incubation_days": 3, "infectious_days": fixed(99)},
        testing={
            "symptomatic_probability": 1,
            "seek_delay_days": seek,
            "result_delay_days": result,
        },
        isolation={"delay_days": going_home, "days": stay},
    )
    events = ("infected", "symptomatic", "tested", "positive", "isolated", "released")
    steps = np.diff([run.only(event, 10_000).sort_index() for event in events], axis=0)
    laws = ({"distribution": "exponential", "mean": 3}, seek, result, going_home, stay)
    for days, law in zip(steps, laws, strict=True):
        assert_law(days, scipy_law(**law))
    correlations = np.corrcoef(steps)[np.triu_indices(len(steps), 1)]
    assert np.abs(correlations).max() < 5 / math.sqrt(10_000)


def test_a_stage_can_vary_by_age_and_risk():
    means = {"low": {"0-39": 2, "40+": 4}, "high": 8}
    run = finish(disease=sir(0, fixed(means)), initial={"infected": 1000})
    days = gaps(run.first("recovered"), run.first("infected"))
    age, is_high = run.people.age[days.index], run.people.high_risk[days.index]
    assert set(days) == {2, 4, 8}
    assert (days == np.where(is_high, 8, np.where(age < 40, 2, 4))).all()
