"""The layer with a fresh partner for every contact."""

import numpy as np
from scipy import stats

from networks import Calendar, Network, People, WellMixedLayer
from tests.abm.chance import LEVEL, assert_count, assert_mean
from tests.abm.towns import ALL_SYMPTOMS, Finished, finish, fixed, on_day, start

SIZE, SEEDS = 400_000, 1000
SEEDS_ONLY = {
    "spreading": {"duration_days": fixed(2.5), "infectiousness": 1, "symptomatic": True},
    "idle": {"duration_days": fixed(1)},
}


def mixing(contacts_per_day, people=None, **others):
    layer = WellMixedLayer(name="all", contacts_per_day=np.array(contacts_per_day), **others)
    return Network(people or People(SIZE), (layer,))


def one_generation(network, beta, shares=SEEDS / SIZE, dispersion=None, **tables):
    """Only those who start infected spread it, and too few catch it to use up the susceptible."""
    disease = {"beta": beta, "stages": SEEDS_ONLY, "first_stage": "idle", "dispersion": dispersion}
    initial = {"stage_shares": {"spreading": shares}}
    return finish(network, days=4, disease=disease, initial=initial, **tables)


def offspring(run):
    seeds = run.rows("infected", reason="seed").person
    return run.rows("infected", layer="all").source.value_counts().reindex(seeds, fill_value=0)


def test_each_contact_transmits_with_probability_beta_and_none_is_wasted_on_a_repeat():
    children = offspring(one_generation(mixing([[1.0]]), beta=0.8))
    assert_count(children.sum(), SEEDS * 2.5 * 0.8)
    dispersion_index = children.var() / children.mean() * (SEEDS - 1)
    assert LEVEL < stats.chi2.cdf(dispersion_index, SEEDS - 1) < 1 - LEVEL


def test_dispersion_gives_negative_binomial_offspring():
    children = offspring(one_generation(mixing([[1.0]]), beta=0.8, dispersion=0.3))
    assert_mean(children, 2)
    assert_mean(children == 0, (1 + 2 / 0.3) ** -0.3)


def test_the_matrix_holds_the_contacts_that_the_row_receives():
    young, old = SIZE // 4, SIZE - SIZE // 4
    people = People(SIZE, age=np.repeat([10, 50], [young, old]).astype(np.uint8))
    network = mixing([[2.0, 9.0], [1.0, 5.0]], people, band_start_ages=(0, 18))
    run = one_generation(network, beta=0.1, shares={"0-17": 0.005, "18+": 0})
    is_young = run.rows("infected", layer="all").person < young
    force_per_contact = 0.1 * 0.005 * 2.5
    assert_count(is_young.sum(), young * 2 * force_per_contact)
    assert_count((~is_young).sum(), old * 1 * force_per_contact)


def test_weight_calendar_and_a_raised_hazard_all_apply():
    network = mixing([[4.0]], weight=0.5, calendar=Calendar(closed_days=frozenset({1})))
    run = one_generation(network, 0.2, hooks=[on_day(2, lambda s: s.scale_transmission(3))])
    days = run.rows("infected", layer="all").time.astype(int)
    assert set(days) == {0, 2}
    assert_count((days == 0).sum(), SEEDS * 0.4)
    assert_count((days == 2).sum(), SEEDS * 0.4 * 3 * 0.5)


def test_tracing_finds_every_contact_made_up_to_the_result():
    testing = ALL_SYMPTOMS | {"seek_delay_days": 2.25}
    run = one_generation(mixing([[2.0]]), 0.3, testing=testing, tracing={"window_days": 3})
    notices, infections = run.rows("traced"), run.rows("infected", layer="all")
    reached = infections.merge(notices, on=["source", "person"], how="left", suffixes=("", "_told"))
    assert (reached.time > 2.25).sum() > 20
    assert (reached.time_told.notna() == (reached.time <= 2.25)).all()
    assert_count(len(notices), SEEDS * 2 * (3 + 2.25))


def test_tracing_finds_the_contact_that_infected_the_case():
    disease = {"model": "seir", "beta": 0.2, "incubation_days": 3, "infectious_days": 5}
    tables = {"disease": disease, "testing": ALL_SYMPTOMS, "tracing": {"window_days": 2}}
    run = Finished(start(mixing([[1.5]], People(SIZE)), days=20, **tables))
    cases = run.rows("infected", layer="all").set_index("person")
    cases = cases.assign(onset=run.first("positive")).dropna(subset="onset")
    told = set(run.rows("traced")[["source", "person"]].itertuples(index=False, name=None))
    source_was_told = np.array([pair in told for pair in cases.source.items()])
    is_in_window = np.floor(cases.time) >= np.floor(cases.onset - 2)
    assert min(is_in_window.sum(), (~is_in_window).sum()) >= 20
    assert (source_was_told == is_in_window).all()
