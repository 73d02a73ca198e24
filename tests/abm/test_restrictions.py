"""Isolation and quarantine: who stays home, from when, and for how long."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.abm.chance import assert_law, assert_mean, assert_share
from tests.abm.naive import last_days_met
from tests.abm.towns import (
    ALL_SYMPTOMS,
    SEIR,
    couples,
    finish,
    fixed,
    gaps,
    on_day,
    sir,
    start,
)

TRACED = {"testing": ALL_SYMPTOMS | {"seek_delay_days": 2}, "tracing": {"delay_days": 1}}
ONE_WAVE = {"disease": SEIR | {"beta": 0}, "initial": {"infected": 100}, "days": 70}


@pytest.fixture(scope="module")
def programme():
    stays = {"isolation": {"days": 6}, "quarantine": {"days": 9, "contact_reduction": 0.3}}
    return finish(**TRACED, **stays, initial={"infected": 150})


def test_cases_isolate_on_their_result_for_their_days(programme):
    positives = programme.only("positive")
    assert programme.only("isolated").equals(positives)
    releases = programme.rows("released")
    from_isolation = releases[programme.at(releases, "restriction") == "isolated"]
    assert_allclose(gaps(from_isolation.set_index("person").time, positives), 6)


def test_isolation_takes_the_place_of_quarantine(programme):
    isolations, releases = programme.rows("isolated"), programme.rows("released")
    assert (programme.at(isolations, "restriction") == "quarantined").sum() >= 20
    assert set(releases.restriction) == {"free"}


def test_a_notice_to_an_isolated_person_is_logged_and_changes_nothing(programme):
    assert programme.rows("traced", restriction="isolated").size
    assert set(programme.at(programme.rows("quarantined"), "restriction")) == {"free"}


def test_quarantine_ends_its_days_after_the_latest_notice(programme):
    assert programme.rows("traced", restriction="quarantined").size
    events = programme.events
    latest_notice = events.time.where(events.event == "traced").groupby(events.person).ffill()
    releases = programme.rows("released")
    releases = releases[programme.at(releases, "restriction") == "quarantined"]
    assert_allclose(releases.time - latest_notice[releases.index], 9)


def test_susceptible_infected_and_recovered_contacts_are_all_quarantined(programme):
    stages = set(programme.rows("quarantined").stage)
    assert stages == {"susceptible", "exposed", "infectious", "recovered"}


def test_a_second_notice_never_shortens_a_stay():
    shorter = {"short": {"start_day": 2, "set": {"quarantine.days": 1, "isolation.days": 1}}}

    def ask(simulation):
        simulation.quarantine(np.arange(50))
        simulation.isolate(np.arange(50, 100))

    hooks = [on_day(0, ask), on_day(3, ask)]
    run = finish(hooks=hooks, quarantine={}, isolation={}, policies=shorter)
    assert run.only("released").sort_index().tolist() == [14] * 50 + [10] * 50


def test_stays_have_their_own_delays_and_days():
    period = {"delay_days": 0.75, "start_day": 3, "end_day": 9, "days": 5}
    run = finish(
        **ONE_WAVE | {"initial": {"infected": 200}}, **TRACED, isolation=period, quarantine=period
    )
    positives = run.only("positive")
    assert positives.min() < 3
    assert positives.max() > 9
    assert_allclose(run.only("isolated"), positives[positives.between(3, 9)] + 0.75)
    notices = run.only("traced", stage="susceptible")
    assert set(gaps(run.first("quarantined"), notices).index) == set(
        notices[notices.between(3, 9)].index
    )
    assert_allclose(gaps(run.first("quarantined"), notices), 0.75)
    assert_allclose(gaps(run.first("released"), notices), 5)


def test_quarantine_can_count_from_the_end_of_the_last_day_of_contact():
    quarantine = {"counted_from": "last_contact", "days": 4}
    run = finish(**ONE_WAVE, **TRACED, quarantine=quarantine)
    onsets, positives = run.only("symptomatic"), run.only("positive")
    notices = run.rows("traced").drop_duplicates("person", keep=False).set_index("person")
    ends = notices.time * 0 + [
        last_days_met(run.network, case, onsets[case] - 7, positives[case])[contact] + 1 + 4
        for contact, case in notices.source.items()
    ]
    is_over = ends <= notices.time
    assert is_over.sum() >= 20
    assert run.first("released").reindex(ends.index).equals(ends.mask(is_over).rename("time"))


@pytest.mark.parametrize(
    ("traced_delay", "result_delay", "stay_delay"), [(5, 1, 0), (0, 0, 0), (0, 1, 2)]
)
def test_a_negative_test_ends_quarantine(traced_delay, result_delay, stay_delay):
    testing = ALL_SYMPTOMS | {"traced_probability": 1, "traced_delay_days": traced_delay}
    run = finish(
        **ONE_WAVE,
        testing=testing | {"result_delay_days": result_delay},
        tracing={},
        quarantine={"release_on_negative": True, "delay_days": stay_delay},
    )
    contacts = run.only("traced").index.difference(run.first("infected").index)
    days_at_home = (run.first("released", 0) - run.first("quarantined", 0)).reindex(contacts)
    assert len(contacts) > 100
    assert_allclose(days_at_home.fillna(0), max(0, traced_delay + result_delay - stay_delay))


def test_a_negative_from_before_the_test_for_release_does_not_end_quarantine():
    testing = {"traced_probability": 1, "traced_delay_days": 6, "random_rate_per_day": 0.3}
    run = finish(
        **ONE_WAVE | {"days": 20},
        testing=ALL_SYMPTOMS | testing,
        tracing={},
        quarantine={"release_on_negative": True},
    )
    assert run.rows("negative", 100, reason="random", restriction="quarantined").size
    assert_allclose(gaps(run.first("released", stage="susceptible"), run.only("traced")), 6)


def test_daily_testing_takes_the_place_of_staying_home():
    run = finish(**ONE_WAVE, testing=ALL_SYMPTOMS, tracing={}, quarantine={"daily_testing": True})
    notices = run.only("traced").drop(run.first("infected").index, errors="ignore")
    samples = run.rows("tested", reason="quarantine")
    samples = samples[samples.person.isin(notices.index)]
    assert run.count("quarantined") == run.totals.quarantine_days == 0
    assert set(samples.person.value_counts()[notices.index]) == {14}
    assert_allclose(
        samples.time - samples.person.map(notices), samples.groupby("person").cumcount()
    )


def test_daily_testing_catches_infected_contacts_who_then_isolate():
    disease = SEIR | {"symptomatic_fraction": 0.5}
    run = finish(**TRACED, disease=disease, quarantine={"daily_testing": True}, isolation={})
    assert (gaps(run.only("isolated"), run.only("positive", reason="quarantine")) == 0).all()


def stays_of_everyone(table, rules):
    action = {"isolation": "isolate", "quarantine": "quarantine"}[table]
    hooks = [on_day(0, lambda simulation: getattr(simulation, action)(np.arange(20_000)))]
    return finish(couples(10_000), hooks, initial={}, days=300, **{table: rules})


@pytest.mark.parametrize("table", ["isolation", "quarantine"])
def test_people_drop_out_with_their_chance_a_day(table):
    run = stays_of_everyone(table, {"days": 8, "daily_dropout": 0.1})
    left, rate = run.only("dropped_out"), -np.log(0.9)
    assert_share(np.isin(np.arange(20_000), left.index), 1 - 0.9**8)
    assert_law(left, stats.truncexpon(b=8 * rate, scale=1 / rate))
    assert (gaps(run.only("released"), left) == 0).all()


def test_dropping_out_is_independent_of_the_length_of_the_stay():
    days = {"distribution": "lognormal", "mean": 10, "sd": 5}
    run = stays_of_everyone("isolation", {"days": days, "daily_dropout": 0.1})
    law = stats.lognorm(np.log(1.25) ** 0.5, scale=10 / 1.25**0.5)
    assert_mean(run.only("released"), law.expect(lambda d: (1 - 0.9**d) / -np.log(0.9)))


def test_compliance_is_a_lasting_trait():
    stay = {"days": 2, "compliance": 0.6}
    run = finish(**TRACED, quarantine=stay, isolation=stay, initial={"infected": 150})
    asked = run.events[run.events.event.isin(["traced", "positive"])]
    stayed = run.events[run.events.event.isin(["quarantined", "isolated"])]
    asked = asked[asked.restriction == "free"]
    began = set(zip(stayed.person, stayed.time, strict=True))
    answers = asked.assign(yes=[key in began for key in zip(asked.person, asked.time, strict=True)])
    by_person = answers.groupby("person").yes
    assert (by_person.size() > 2).sum() > 100
    assert (by_person.nunique() == 1).all()
    assert_share(answers.query("event == 'traced'").groupby("person").yes.first(), 0.6)


def test_reductions_go_by_layer():
    reduction = {"home": 0, "default": 1}
    run = finish(testing=ALL_SYMPTOMS, isolation={"days": 99, "contact_reduction": reduction})
    assert run.rows("infected", 10, layer="home").size
    assert set(run.rows("infected").layer.dropna()) == {"home"}


def test_people_can_stay_home_unasked_while_they_have_symptoms():
    run = finish(initial={"infected": 300}, quarantine={"symptomatic_probability": 0.3})
    onsets, stays = run.only("symptomatic"), run.only("quarantined", reason="symptoms")
    assert_share(onsets.index.isin(stays.index), 0.3)
    assert (gaps(stays, onsets) == 0).all()
    assert (gaps(run.only("released"), run.only("recovered")) == 0).all()


def test_nobody_stays_home_once_both_the_flu_and_the_disease_are_over():
    simulation = start(
        disease=sir(0, fixed(2)),
        initial={},
        flu={"rate_per_day": 0.5, "days": 7},
        quarantine={"symptomatic_probability": 0.5},
        policies={"spring": {"start_day": 2, "set": {"flu.rate_per_day": 0}}},
    )
    simulation.step(2).infect(np.arange(3000))
    assert simulation.step().is_in("quarantined").sum() > 1000
    assert not simulation.step(10).is_in("quarantined").any()


def test_hospital_interrupts_quarantine_and_death_ends_any_stay():
    stages = {
        "ill": {"duration_days": fixed(2), "exits": {"ward": 1}},
        "ward": {
            "duration_days": fixed(3),
            "hospitalized": True,
            "exits": {"dead": 0.5, "recovered": 0.5},
        },
    }
    simulation = start(
        disease={"beta": 0, "stages": stages}, initial={}, quarantine={}, isolation={}
    )
    simulation.infect(np.arange(200))
    simulation.quarantine(np.arange(100))
    simulation.isolate(np.arange(100, 200))
    daily, survived = simulation.run().daily, simulation.is_in("recovered")
    assert daily.quarantined[[1, 4, 7, 15]].tolist() == [100, 0, survived[:100].sum(), 0]
    assert daily.isolated[[1, 4, 7, 15]].tolist() == [100, 100, survived[100:].sum(), 0]
