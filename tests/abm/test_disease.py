"""Stages, the initial state, imports, waning, vaccination and beds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from compartments.austin.parameters import AustinParameters
from networks import Network, People
from tests.abm.chance import assert_count, assert_law, assert_mean, assert_share
from tests.abm.towns import SEIR, couples, finish, fixed, gaps, on_day, sir, town

NOBODY_MEETS = couples(10_000, weight=0)
SEVERE = {
    "ill": {
        "duration_days": fixed(2),
        "symptomatic": True,
        "exits": {"ward": 0.4, "dead": 0.1, "recovered": 0.5},
    },
    "ward": {"duration_days": 5, "hospitalized": True, "exits": {"dead": 0.2, "recovered": 0.8}},
}


def everyone_ill(**tables):
    disease = {"beta": 0, "stages": SEVERE}
    return finish(NOBODY_MEETS, disease=disease, initial={"infected": 20_000}, days=99, **tables)


def fates(run):
    """Of everyone: admitted, and died at home. Of the admitted: died."""
    died, admitted = run.first("died", 0), run.first("hospitalized").index
    everyone = np.arange(20_000)
    died_at_home = np.isin(everyone, died.index[died == 2])
    return np.isin(everyone, admitted), died_at_home, admitted.isin(died.index)


def test_exits_are_taken_with_their_probabilities():
    for happened, probability in zip(fates(everyone_ill()), (0.4, 0.1, 0.2), strict=True):
        assert_share(happened, probability)


def test_a_vaccine_lowers_admission_and_death_at_home_but_not_death_in_hospital():
    run = everyone_ill(vaccination={"daily_doses": 20_000, "efficacy_against_severe": 0.5})
    for happened, probability in zip(fates(run), (0.2, 0.05, 0.2), strict=True):
        assert_share(happened, probability)


def test_a_policy_scales_fatality_and_leaves_admission_alone():
    run = everyone_ill(policies={"worse": {"scale_fatality": 2}})
    for happened, probability in zip(fates(run), (0.4, 0.2, 0.4), strict=True):
        assert_share(happened, probability)


def test_fatality_is_higher_without_a_bed():
    run = everyone_ill(hospital={"beds": 3000, "overflow_fatality_factor": 3})
    admitted, died = run.first("hospitalized").index, run.first("died").index
    has_no_bed = admitted.isin(run.first("no_bed").index)
    assert (~has_no_bed).sum() == 3000
    assert_share(admitted[~has_no_bed].isin(died), 0.2)
    assert_share(admitted[has_no_bed].isin(died), 0.6)


def test_a_bed_that_falls_free_goes_to_the_next_admission():
    hospital = {"beds": 30, "overflow_fatality_factor": 1}
    disease = {"beta": 0, "stages": SEVERE}
    run = finish(NOBODY_MEETS, disease=disease, imports={"per_day": 25}, hospital=hospital)
    turned_away, in_bed = set(run.rows("no_bed", 50).person), set()
    for event, person in zip(run.events.event, run.events.person, strict=True):
        if event == "hospitalized":
            assert (person in turned_away) == (len(in_bed) == 30)
            in_bed |= {person} - turned_away
        elif event in ("recovered", "died"):
            in_bed.discard(person)


def test_seir_can_have_cases_without_symptoms_who_spread_less():
    disease = SEIR | {"beta": 0.1, "symptomatic_fraction": 0.6, "asymptomatic_infectiousness": 0.4}
    hooks = [on_day(0, lambda simulation: simulation.infect(np.arange(10_000)))]
    run = finish(couples(10_000), hooks, disease=disease, initial={}, days=200)
    has_symptoms = np.isin(np.arange(10_000), run.first("symptomatic").index)
    passed_it_on = np.isin(np.arange(10_000, 20_000), run.first("infected").index)
    assert_share(has_symptoms, 0.6)
    assert_share(passed_it_on[has_symptoms], 0.1 / (0.1 + 0.2))
    assert_share(passed_it_on[~has_symptoms], 0.04 / (0.04 + 0.2))


def test_austins_stages_give_the_ratios_and_rates_of_its_compartment_model():
    paper, size = AustinParameters(), 40_000
    people = People(size, age=np.full(size, 70, np.uint8), high_risk=np.ones(size, bool))
    disease, initial = {"model": "austin", "beta": 0}, {"infected": size}
    run = finish(Network(people, NOBODY_MEETS.layers), disease=disease, initial=initial, days=400)
    onsets, admitted = run.first("symptomatic"), run.first("hospitalized")
    ratio = paper.hospitalization_ratio[1][-1]
    assert_share(np.isin(np.arange(size), onsets.index), paper.symptomatic_fraction)
    assert_share(onsets.index.isin(admitted.index), ratio)
    fatality = np.ravel(paper.hospital_fatality_ratio)[-1]
    assert_share(admitted.index.isin(run.first("died").index), fatality)
    assert_mean(onsets, paper.incubation_days)
    recovery, admission = 1 / paper.infectious_days, np.ravel(paper.hospitalization_rate)[-1]
    pi = recovery * ratio / (admission + (recovery - admission) * ratio)
    assert_mean(gaps(admitted, onsets), 1 / ((1 - pi) * recovery + pi * admission))


def test_a_diagnosis_can_switch_the_stage():
    stages = {
        "unknown": {"duration_days": fixed(5), "symptomatic": True, "if_diagnosed": "known"},
        "known": {"duration_days": fixed(1), "symptomatic": True},
    }
    testing = {"symptomatic_probability": 0.5, "seek_delay_days": 2}
    run = finish(disease={"beta": 0, "stages": stages}, initial={"infected": 200}, testing=testing)
    diagnosed, recovered = run.first("positive"), run.first("recovered")
    assert run.first("progressed", stage="known").equals(diagnosed)
    assert (recovered == np.where(recovered.index.isin(diagnosed.index), 3, 5)).all()


def test_the_initial_state_is_row_0_and_is_no_flow():
    initial = {
        "infected": 25,
        "infected_ids": [7, 8],
        "stage_shares": {"ward": 0.01},
        "recovered_share": {"0-64": 0, "65+": 0.5},
        "dead_share": 0.02,
    }
    run = finish(disease={"beta": 0, "stages": SEVERE}, initial=initial)
    first_row, immune = run.daily.iloc[0], run.rows("placed", stage="recovered").person
    assert first_row[["infected", "hospitalized", "dead"]].tolist() == [27, 30, 60]
    assert abs(first_row.recovered - (run.people.age >= 65).sum() / 2) <= 0.5
    assert (run.people.age[immune] >= 65).all()
    assert not first_row.filter(like="new_").any()
    seeds = run.rows("infected", 57, reason="seed")
    assert seeds.source.isna().all()
    assert {7, 8} <= set(seeds.person)
    assert run.totals.infections == 0
    assert run.totals.deaths == run.daily.dead.iloc[-1] - 60


def test_imports_arrive_at_their_rate_between_their_days():
    imports = {"per_day": 40, "start_day": 5, "end_day": 15}
    run = finish(NOBODY_MEETS, initial={"recovered_share": 0.5}, imports=imports)
    imported = run.rows("infected", reason="imported")
    assert imported.source.isna().all()
    assert set(run.at(imported, "stage")) == {"susceptible"}
    assert_law(imported.time, stats.uniform(5, 10))
    assert_count(len(imported), 10_000 * (1 - np.exp(-400 / 20_000)))
    assert run.totals.infections == len(imported)


def test_immunity_wanes_and_people_are_infected_again_with_a_fresh_course():
    initial = {"infected": 40, "recovered_share": 0.1}
    run = finish(disease=sir(0.1, 5, immunity_days=fixed(12)), initial=initial, days=80)
    assert_allclose(gaps(run.first("susceptible"), run.first("placed")), 12)
    recoveries, infections = run.rows("recovered"), run.rows("infected")
    newly_immune = run.first("recovered").drop(run.first("placed").index, errors="ignore")
    assert_allclose(gaps(run.first("susceptible"), newly_immune), 12)
    assert set(run.at(infections, "stage")) == {"susceptible"}
    first, second = (
        gaps(
            *(
                rows.groupby("person").nth(n).set_index("person").time
                for rows in (recoveries, infections)
            )
        )
        for n in (0, 1)
    )
    assert (gaps(second, first, 500).abs() > 1e-9).all()


@pytest.mark.parametrize(
    ("doses", "expected"),
    [
        (2.5, [0, 0, 2, 3, 2, 3, 0, 0]),
        ({"3": 10, "2021-01-06": 4}, [0, 0, 0, 10, 10, 4, 0, 0]),
    ],
)
def test_daily_doses_are_given_between_their_days(doses, expected):
    vaccination = {"daily_doses": doses, "start_day": 2, "end_day": 6}
    run = finish(days=8, start="2021-01-01", vaccination=vaccination, initial={"dead_share": 0.5})
    doses_given = run.rows("vaccinated", 10)
    assert np.bincount(doses_given.time.astype(int), minlength=8).tolist() == expected
    assert set(doses_given.stage) == {"susceptible"}


def test_doses_go_by_priority_to_those_who_accept():
    vaccination = {
        "daily_doses": 100,
        "uptake": {"0-17": 0, "18+": 0.8},
        "priority": ["high_risk & 65+", "work", "oldest"],
    }
    run, work = finish(vaccination=vaccination), town().layers[1]
    age, day = run.people.age.astype(int), run.only("vaccinated")
    rank = np.where(np.isin(np.arange(3000), [work.a, work.b]), -200, -age)
    rank[run.people.high_risk & (age >= 65)] = -300
    ranks_by_day = day.index.to_series().map(rank.__getitem__).groupby(day)
    assert (ranks_by_day.max().to_numpy()[:-1] <= ranks_by_day.min().to_numpy()[1:]).all()
    assert run.totals.vaccinations == len(day)
    assert age[day.index].min() >= 18
    assert_share(np.isin(np.flatnonzero(age >= 18), day.index), 0.8)


def test_a_dose_from_a_hook_comes_on_top_of_the_daily_doses():
    hooks = [on_day(0, lambda simulation: simulation.vaccinate(np.arange(1500)))]
    run = finish(hooks=hooks, vaccination={"daily_doses": 100}, days=1)
    assert run.count("vaccinated") == 1600
