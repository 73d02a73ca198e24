"""Policies by date and on a trigger."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.abm.chance import assert_count, assert_share
from tests.abm.towns import ALL_SYMPTOMS, SEIR, couples, finish, fixed, sir

COUPLES = 10_000
ONE_OF_EACH_COUPLE = {
    "network": couples(COUPLES),
    "initial": {"infected_ids": list(range(COUPLES))},
}
FAST = {"disease": SEIR | {"beta": 0.08}, "initial": {"infected": 200}}


def switches(run):
    return [tuple(row) for row in run.simulation.policies[["day", "is_on"]].to_numpy()]


def test_a_layer_closes_between_its_dates():
    policy = {"close": ["work"], "start_day": "2021-01-11", "end_day": 16}
    run = finish(**FAST, start="2021-01-01", policies={"shut": policy})
    days_at_work = set(run.rows("infected", layer="work").time.astype(int))
    assert days_at_work & set(range(7, 19)) == {7, 8, 16, 17, 18}
    assert run.rows("infected", layer="home").time.between(10, 16).sum() > 20
    assert switches(run) == [(10, True), (16, False)]


def test_thinning_keeps_the_same_pairs_for_transmission_and_for_tracing():
    run = finish(
        **ONE_OF_EACH_COUPLE,
        days=6,
        disease=sir(5, fixed(5.5)),
        testing=ALL_SYMPTOMS | {"seek_delay_days": 5},
        tracing={"window_days": 0},
        policies={"a": {"keep_contacts": 0.6}, "b": {"keep_contacts": {"contacts": 0.5}}},
    )
    infected, notices = run.rows("infected", layer="contacts").person, run.rows("traced")
    assert_share(np.isin(np.arange(COUPLES, 2 * COUPLES), infected), 0.3)
    assert set(notices.person[notices.source < COUPLES]) == set(infected)


@pytest.mark.parametrize(
    ("policy", "factors"),
    [
        ({"scale_transmission": [3, 0, 0.5], "end_day": 5}, [1, 3, 0, 0.5, 0.5, 1]),
        ({"scale_transmission": {"contacts": 4}, "ramp_days": 3}, [1, 1, 2, 3, 4, 4]),
    ],
)
def test_transmission_follows_a_list_or_a_ramp_day_by_day(policy, factors):
    policies = {"p": policy | {"start_day": 1}}
    run = finish(**ONE_OF_EACH_COUPLE, days=6, disease=sir(0.1, fixed(9)), policies=policies)
    for day, factor in enumerate(factors):
        at_risk, infected = run.daily.susceptible[day], run.daily.new_infections[day + 1]
        assert_share(np.arange(at_risk) < infected, 1 - np.exp(-0.1 * factor))


def test_a_programmes_number_ramps_and_returns_when_the_policy_ends():
    policy = {"start_day": 4, "end_day": 16, "ramp_days": 8, "set": {"tracing.delay_days": 1}}
    run = finish(**FAST, testing=ALL_SYMPTOMS, tracing={"delay_days": 5}, policies={"p": policy})
    notices = run.rows("traced")
    triggered = notices.source.map(run.only("positive"))
    day = triggered.astype(int)
    assert set(range(20)) <= set(day)
    expected = np.where(day < 16, np.interp(day, [4, 12], [5, 1]), 5)
    assert_allclose(notices.time - triggered, expected)


def test_a_policy_can_set_one_layers_entry_and_the_later_policy_wins():
    policies = {
        "first": {"set": {"tracing.delay_days.home": 9}},
        "second": {"set": {"tracing": {"delay_days": {"home": 0.5}}}},
    }
    run = finish(testing=ALL_SYMPTOMS, tracing={"delay_days": 2}, policies=policies)
    notices = run.rows("traced")
    delays = notices.time - notices.source.map(run.only("positive"))
    assert_allclose(delays, np.where(notices.layer == "home", 0.5, 2))


def test_a_policy_can_raise_capacity_and_start_a_rate_for_cases_under_way():
    changes = {"testing.symptomatic_rate_per_day": 0.1, "testing.daily_capacity": 5000}
    run = finish(
        days=10,
        disease=sir(0, fixed(99)),
        initial={"infected": 3000},
        testing={"daily_capacity": 0, "sensitivity": 0},
        policies={"p": {"start_day": 6, "set": changes}},
    )
    assert run.rows("tested").time.min() >= 6
    assert_count(run.count("tested"), 3000 * 0.1 * 4)


@pytest.mark.parametrize(
    ("measure", "on", "off", "average_days"),
    [("new_diagnoses", 12, 5, 3), ("infected", 120, 70, 1), ("hospitalized", 25, 15, 1)],
)
def test_a_trigger_switches_on_and_off_at_its_own_levels(measure, on, off, average_days):
    stages = {
        "ill": {
            "duration_days": 3,
            "infectiousness": 1,
            "symptomatic": True,
            "exits": {"ward": 0.3, "recovered": 0.7},
        },
        "ward": {"duration_days": 3, "hospitalized": True},
    }
    trigger = {"measure": measure, "on": on, "off": off, "average_days": average_days}
    run = finish(
        days=60,
        disease={"beta": 0.13, "stages": stages},
        imports={"per_day": 1},
        testing={"symptomatic_probability": 0.5},
        policies={"lockdown": {"trigger": trigger, "scale_transmission": 0}},
    )
    column = run.daily[measure].iloc[int(measure.startswith("new_")) :]
    levels = column.rolling(average_days, min_periods=1).mean().reindex(range(60), fill_value=0)
    is_on, expected, days_on = False, [], set()
    for day, level in levels.items():
        if (level <= off) if is_on else (level >= on):
            is_on = not is_on
            expected.append((day, is_on))
        days_on |= {day} if is_on else set()
    assert len(expected) >= 4
    assert switches(run) == expected
    assert not days_on & set(run.rows("infected").dropna(subset="source").time.astype(int))


def test_a_trigger_without_an_off_level_stays_on_until_its_end_day():
    trigger = {"measure": "infected", "on": 300}
    policy = {"trigger": trigger, "close": ["home", "work", "other"], "end_day": 35}
    run = finish(**FAST, policies={"p": policy})
    assert switches(run) == [((run.daily.infected >= 300).idxmax(), True), (35, False)]
    assert run.daily.infected[34] < 100


def test_a_rate_of_tests_follows_a_policy_down_and_up_again():
    rates = [0.4, 0.05, 0, 0.2]
    run = finish(
        days=4,
        disease=sir(0, fixed(99)),
        initial={"infected": 3000},
        testing={"symptomatic_rate_per_day": 0.4, "sensitivity": 0},
        policies={"p": {"set": {"testing.symptomatic_rate_per_day": rates}}},
    )
    assert run.daily.new_tests[3] == 0
    for day in (0, 1, 3):
        assert_count(run.daily.new_tests[day + 1], 3000 * rates[day])
