"""Why people are tested, and what the tests say."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.abm.chance import assert_count, assert_law, assert_mean, assert_share
from tests.abm.towns import ALL_SYMPTOMS, SEIR, finish, fixed, gaps, sir, town

NO_EPIDEMIC = {"initial": {}}
MANY_CASES = {"disease": SEIR | {"beta": 0}, "initial": {"infected": 3000}, "days": 100}


def test_a_share_of_those_with_symptoms_is_tested_after_the_delay():
    testing = {"symptomatic_probability": 0.4, "seek_delay_days": 2, "result_delay_days": 1.5}
    run = finish(**MANY_CASES, testing=testing)
    onsets, samples = run.only("symptomatic"), run.only("tested", reason="symptoms")
    assert_share(onsets.index.isin(samples.index), 0.4)
    assert_allclose(gaps(samples, onsets), 2)
    assert_allclose(gaps(run.only("positive"), samples), 1.5)
    assert run.count("tested") == run.count("positive") + run.count("negative") == len(samples)


def test_the_stage_at_the_sample_decides_and_the_diagnosis_counts_on_the_day_of_the_result():
    run = finish(
        **MANY_CASES, testing=ALL_SYMPTOMS | {"seek_delay_days": 2, "result_delay_days": 3}
    )
    samples, positives = run.rows("tested"), run.rows("positive")
    assert set(samples.stage) == set(positives.stage) == {"infectious", "recovered"}
    assert set(positives.person) == set(samples.person[samples.stage == "infectious"])
    by_day = np.bincount(positives.time.astype(int) + 1, minlength=101)
    assert run.daily.new_diagnoses.tolist() == by_day.tolist()


def test_sensitivity_goes_by_stage_and_specificity_covers_everyone_else():
    run = finish(
        disease=SEIR | {"beta": 0},
        initial={"infected": 2000},
        days=8,
        testing={
            "random_rate_per_day": 0.5,
            "sensitivity": {"exposed": 0.3, "infectious": 0.8},
            "specificity": 0.9,
        },
    )
    results = run.events[run.events.event.isin(["positive", "negative"])]
    chances = {"exposed": 0.3, "infectious": 0.8, "susceptible": 0.1, "recovered": 0.1}
    for stage, chance in chances.items():
        assert_share(results.event[results.stage == stage] == "positive", chance)


def test_a_stage_that_is_not_detectable_tests_negative():
    run = finish(testing={"random_rate_per_day": 0.1})
    assert run.rows("negative", stage="exposed").size
    assert set(run.rows("positive").stage) == {"infectious"}


def test_false_positives_isolate_and_are_traced_like_anyone():
    testing = {"random_rate_per_day": 0.01, "specificity": 0.8}
    run = finish(**NO_EPIDEMIC, testing=testing, isolation={}, tracing={})
    positives = run.first("positive", 100)
    assert run.first("isolated").equals(positives)
    assert run.rows("traced").source.nunique() > 0.95 * len(positives)
    assert run.totals.false_positives == run.totals.diagnoses == run.count("positive")


def test_flu_strikes_the_uninfected_at_its_rate_and_brings_them_for_tests():
    testing = {"symptomatic_probability": 0.5, "seek_delay_days": 1}
    flu = {"rate_per_day": 0.01, "days": 0}
    run = finish(
        disease=sir(0, fixed(99)), initial={"infected": 1000}, flu=flu, testing=testing, days=50
    )
    bouts = run.rows("flu")
    assert set(bouts.stage) == {"susceptible"}
    assert_count(len(bouts), 2000 * 0.01 * 50)
    once = run.only("flu")[lambda time: time < 49]
    samples = run.first("tested", reason="flu")
    assert_share(once.index.isin(samples.index), 0.5)
    assert_allclose(gaps(samples, once), 1)


def test_a_share_of_traced_contacts_is_tested_after_its_own_delay():
    testing = ALL_SYMPTOMS | {"traced_probability": 0.7, "traced_delay_days": 3}
    run = finish(disease=sir(0, fixed(5)), initial={"infected": 150}, testing=testing, tracing={})
    notices = run.only("traced", stage="susceptible")
    samples = run.first("tested", reason="traced")
    assert_share(notices.index.isin(samples.index), 0.7)
    assert_allclose(gaps(samples, notices), 3)


def test_a_share_of_admissions_is_tested():
    stages = {
        "ill": {"duration_days": 3, "exits": {"ward": 1}},
        "ward": {"duration_days": 3, "hospitalized": True},
    }
    tables = MANY_CASES | {"disease": {"beta": 0, "stages": stages}}
    run = finish(**tables, testing={"admission_probability": 0.6})
    admissions, positives = run.only("hospitalized"), run.only("positive", reason="admission")
    assert_share(admissions.index.isin(positives.index), 0.6)
    assert (gaps(positives, admissions) == 0).all()


def test_screening_tests_a_share_of_its_group_at_its_interval_between_its_days():
    screening = {"group": "18-64 & high_risk", "interval_days": 3.5, "share": 0.5}
    run = finish(**NO_EPIDEMIC, testing={"screening": screening | {"start_day": 7, "end_day": 21}})
    samples, people = run.rows("tested", reason="screening"), run.people
    group = np.flatnonzero((people.age >= 18) & (people.age < 65) & people.high_risk)
    assert set(samples.person) <= set(group)
    assert_share(np.isin(group, samples.person), 0.5)
    assert set(samples.person.value_counts()) == {4}
    assert_allclose(samples.groupby("person").time.diff().dropna(), 3.5)
    assert_law(run.first("tested"), stats.uniform(7, 3.5))


def test_random_tests_fall_evenly_on_everyone_between_the_programmes_days():
    run = finish(
        **NO_EPIDEMIC, testing={"random_rate_per_day": 0.05, "start_day": 5, "end_day": 25}
    )
    samples = run.rows("tested", reason="random")
    assert_count(len(samples), 3000 * 0.05 * 20)
    assert_law(samples.time, stats.uniform(5, 20))
    assert_share(np.isin(np.arange(3000), samples.person), 1 - np.exp(-1))


def test_a_rate_of_testing_competes_with_recovery():
    run = finish(**MANY_CASES, testing={"symptomatic_rate_per_day": 0.3})
    onsets, positives = run.only("symptomatic"), run.only("positive")
    assert_share(onsets.index.isin(positives.index), 0.3 / (0.3 + 0.2))
    assert_law(gaps(positives, onsets), stats.expon(scale=1 / 0.5))


def test_contacts_in_quarantine_are_tested_at_their_rate():
    run = finish(
        disease=sir(0, fixed(5)),
        initial={"infected": 100},
        testing=ALL_SYMPTOMS | {"quarantined_rate_per_day": 0.4},
        tracing={},
        quarantine={"days": 5.5},
    )
    samples = run.rows("tested", reason="quarantine")
    contacts = run.first("quarantined", stage="susceptible").index
    assert set(samples.restriction) == {"quarantined"}
    assert_mean(samples.person.value_counts().reindex(contacts, fill_value=0), 0.4 * 5.5)


def test_each_reason_can_have_its_own_kind_of_test():
    testing = ALL_SYMPTOMS | {
        "result_delay_days": 2,
        "screening": {"interval_days": 10},
        "kinds": {"rapid": {"sensitivity": 0.6, "specificity": 0.97}},
        "kind_for": {"screening": "rapid"},
    }
    run = finish(disease=SEIR | {"beta": 0.1}, testing=testing)
    tests = run.events[run.events.event.isin(["tested", "positive", "negative"])]
    results = tests.assign(wait=tests.groupby("person").time.diff()).query("event != 'tested'")
    rapid, standard = results.query("test_kind == 'rapid'"), results.query("test_kind != 'rapid'")
    assert (set(rapid.reason), set(standard.reason)) == ({"screening"}, {"symptoms"})
    assert_allclose(rapid.wait, 0)
    assert_allclose(standard.wait, 2)
    assert_share(rapid.event[rapid.stage == "susceptible"] == "positive", 0.03)
    slow_only = finish(
        **MANY_CASES, testing=testing | {"screening": None, "kind_for": {"symptoms": "rapid"}}
    )
    assert_share(np.isin(np.arange(3000), slow_only.rows("positive").person), 0.6)


def test_a_person_has_one_pending_test_at_most():
    run = finish(**NO_EPIDEMIC, days=12, testing={"random_rate_per_day": 1, "result_delay_days": 3})
    waits = run.rows("tested").groupby("person").time.diff().dropna()
    assert waits.min() >= 3
    assert len(waits) > 3000


def test_symptoms_that_start_while_a_result_is_pending_bring_a_test_after_it():
    testing = ALL_SYMPTOMS | {
        "screening": {"interval_days": 1, "end_day": 1},
        "result_delay_days": 4,
    }
    disease = SEIR | {"beta": 0, "incubation_days": fixed(2), "infectious_days": fixed(20)}
    run = finish(disease=disease, testing=testing)
    assert (gaps(run.only("tested", reason="symptoms"), run.only("negative"), 40) == 0).all()


@pytest.mark.parametrize("retest_cases", [False, True])
def test_known_cases_are_tested_again_only_if_asked_for_and_never_in_isolation(retest_cases):
    testing = {"random_rate_per_day": 0.2, "retest_cases": retest_cases}
    run = finish(town(500), disease=sir(0, fixed(99)), testing=testing, isolation={"days": 6})
    waits = run.rows("tested", stage="infectious").groupby("person").time.diff().dropna()
    assert (len(waits) > 20) == retest_cases
    assert (waits >= 6).all()


@pytest.mark.parametrize("isolates", [False, True])
def test_isolating_while_waiting_is_a_choice_and_a_negative_ends_it(isolates):
    testing = ALL_SYMPTOMS | {"sensitivity": 0.5, "result_delay_days": 2}
    testing["isolate_while_waiting"] = isolates
    run = finish(initial={"infected": 200}, testing=testing, isolation={"days": 7})
    positives, negatives = run.only("positive"), run.only("negative")
    if isolates:
        assert run.only("isolated", reason="waiting").equals(run.only("tested"))
        assert (gaps(run.only("released"), negatives) == 0).all()
    else:
        assert run.only("isolated").equals(positives)
    assert_allclose(gaps(run.only("released"), positives), 7)


def test_someone_who_waited_at_home_stays_there_on_a_positive():
    testing = ALL_SYMPTOMS | {"result_delay_days": 2, "isolate_while_waiting": True}
    run = finish(testing=testing, isolation={"delay_days": 1})
    assert gaps(run.first("released"), run.first("positive")).min() > 9.99
