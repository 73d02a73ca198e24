"""Whom tracing reaches, by which route, and when."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgetrace as et
from networks import MeasuredLayer, Network, People
from tests.abm.chance import assert_share
from tests.abm.naive import last_days_met, met
from tests.abm.towns import ALL_SYMPTOMS, SEIR, clique, edges, finish, fixed, gaps, sir

TESTING = ALL_SYMPTOMS | {"seek_delay_days": 1.5, "result_delay_days": 1}


def pairs(notices):
    return Counter(zip(notices.source, notices.person, strict=True))


def contacts(run, starts, ends, layers=None):
    """Each case with each person whom they met in their span."""
    return Counter(
        (case, other)
        for case, end in ends.items()
        for other in last_days_met(run.network, case, starts[case], end, layers)
    )


def delays(run, **columns):
    notices = run.rows("traced", **columns)
    return notices.time - notices.source.map(run.only("positive"))


def until_day_20(tracing, testing=TESTING, **tables):
    """Every notice comes before the run ends."""
    run = finish(testing=testing, tracing=tracing | {"end_day": 20}, **tables)
    return run, run.only("positive")[lambda time: time < 20]


@pytest.mark.parametrize(("window", "delay"), [(2.5, 0), (0, 0.4), (1, 12), (9, 2)])
def test_everyone_met_from_the_windows_start_to_the_result_gets_one_notice(window, delay):
    run, positives = until_day_20({"window_days": window, "delay_days": delay})
    expected = contacts(run, run.only("symptomatic") - window, positives)
    assert pairs(run.rows("traced")) == expected
    assert_allclose(delays(run), delay)


def test_the_span_ends_at_isolation_if_that_came_before_the_result():
    testing = ALL_SYMPTOMS | {"result_delay_days": 4, "isolate_while_waiting": True}
    run, positives = until_day_20({"window_days": 1}, testing, isolation={})
    starts = run.only("symptomatic") - 1
    expected = contacts(run, starts, run.only("isolated")[positives.index])
    assert pairs(run.rows("traced")) == expected != contacts(run, starts, positives)


def test_without_an_onset_the_window_counts_back_from_the_sample():
    testing = {"screening": {"interval_days": 10, "end_day": 10}, "result_delay_days": 3}
    disease = SEIR | {"symptomatic_fraction": 0}
    run, positives = until_day_20(
        {"window_days": 2}, testing, disease=disease, initial={"infected": 200}
    )
    assert pairs(run.rows("traced")) == contacts(run, run.only("tested") - 2, positives)


def test_a_measured_layer_is_traced_by_the_days_of_its_record_even_before_day_0():
    layer = edges([0] * 5, [1, 2, 3, 4, 5], MeasuredLayer, day=np.arange(5), period_days=5)
    run = finish(
        Network(People(6), (layer,)),
        disease=sir(0, fixed(9)),
        initial={"infected_ids": [0]},
        testing=ALL_SYMPTOMS | {"seek_delay_days": 1.5},
        tracing={"window_days": 1},
    )
    assert set(run.rows("traced", 3).person) == {5, 1, 2}


def test_contacts_that_a_policy_prevented_are_not_traced():
    policies = {"shut": {"close": ["work", "other"], "start_day": 6}}
    run, positives = until_day_20({"window_days": 3}, policies=policies)
    starts = run.only("symptomatic") - 3
    before_closing = contacts(run, starts, positives.clip(upper=5), ["work", "other"])
    assert pairs(run.rows("traced")) == before_closing | contacts(run, starts, positives, ["home"])


def test_tracers_cannot_see_infection():
    run, positives = until_day_20(
        {"probability": 0.4}, initial={"infected": 200, "recovered_share": 0.3}
    )
    known = contacts(run, run.only("symptomatic") - 7, positives)
    reached = pairs(run.rows("traced"))
    was_reached = np.array([pair in reached for pair in known])
    cases, others = np.array(list(known)).T
    infected_at = run.first("infected").reindex(others).to_numpy()
    is_infected = infected_at < positives[cases].to_numpy()
    is_immune = np.isin(others, run.rows("placed").person)
    for group in (is_infected, is_immune, ~is_infected & ~is_immune):
        assert_share(was_reached[group], 0.4)


def test_probability_and_delay_go_by_layer():
    chances, waits = {"home": 1, "work": 0.5, "other": 0}, {"home": 0.5, "default": 3}
    run, positives = until_day_20({"probability": chances, "delay_days": waits})
    starts, reached = run.only("symptomatic") - 7, pairs(run.rows("traced"))
    at_home, at_work = (contacts(run, starts, positives, [name]) for name in ("home", "work"))
    assert at_home <= reached <= at_home | at_work
    assert_share([pair in reached for pair in at_work - at_home], 0.5)
    assert_allclose(delays(run, layer="home"), 0.5)
    assert_allclose(delays(run, layer="work"), 3)


def test_a_whole_household_is_quarantined_without_tracers():
    tracing = {"probability": 0, "household": True, "household_delay_days": 0.5}
    run, positives = until_day_20(tracing, quarantine={})
    home = run.people.household
    expected = [(c, p) for c in positives.index for p in np.flatnonzero(home == home[c]) if p != c]
    assert pairs(run.rows("traced")) == Counter(expected)
    assert_allclose(delays(run, reason="household"), 0.5)
    assert run.first("quarantined").equals(run.first("traced"))


def test_symptoms_can_trigger_tracing_with_no_test():
    tracing = {"trigger": "symptoms", "symptom_report_probability": 0.6, "delay_days": 1}
    run = finish(tracing=tracing | {"start_day": 3, "end_day": 30})
    notices, onsets = run.rows("traced"), run.only("symptomatic")
    assert_allclose(notices.time - notices.source.map(onsets), 1)
    assert notices.time.between(4, 31).all()
    has_housemates = np.array([bool(met(run.network, "home", case, 0)) for case in onsets.index])
    assert_share(onsets.index[onsets.between(3, 30) & has_housemates].isin(notices.source), 0.6)


def test_the_app_works_only_where_both_take_part_and_the_quicker_route_wins():
    app = {"uptake": {"0-17": 0.2, "18+": 0.7}, "delay_days": 0.25}
    run, positives = until_day_20({"probability": 1, "delay_days": 3, "app": app})
    uses = run.simulation.is_in("app_user")
    assert_share(uses[run.people.age < 18], 0.2)
    assert_share(uses[run.people.age >= 18], 0.7)
    everyone = contacts(run, run.only("symptomatic") - 7, positives)
    by_app = Counter(pair for pair in everyone if uses[list(pair)].all())
    assert pairs(run.rows("traced", reason="app")) == by_app
    assert pairs(run.rows("traced", reason="manual")) == everyone - by_app
    assert_allclose(delays(run, reason="app"), 0.25)
    assert_allclose(delays(run, reason="manual"), 3)


def test_the_app_and_the_tracers_miss_contacts_independently():
    run, positives = until_day_20({"probability": 0.5, "app": {"uptake": 1, "probability": 0.6}})
    reached = pairs(run.rows("traced"))
    everyone = contacts(run, run.only("symptomatic") - 7, positives)
    assert_share([pair in reached for pair in everyone], 1 - 0.5 * 0.4)


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_depth_reaches_just_that_many_steps_with_a_delay_for_each(depth):
    graph = nx.connected_watts_strogatz_graph(400, 4, 0.1, seed=1)
    scenario = {
        "disease": sir(0, fixed(5)),
        "initial": {"infected_ids": [0]},
        "testing": ALL_SYMPTOMS,
        "tracing": {"depth": depth, "delay_days": 1.5},
    }
    events = et.simulate(scenario, network=graph, quiet=True).run().events
    first = events.query("event == 'traced' and person != 0").groupby("person").first()
    steps = nx.single_source_shortest_path_length(graph, 0, cutoff=depth)
    assert dict(first.depth) | {0: 0} == steps
    assert_allclose(first.time, 1.5 * first.depth.astype(int))


def test_at_depth_2_the_window_counts_back_from_the_contacts_notice():
    run, _ = until_day_20({"depth": 2, "window_days": 1, "delay_days": 5}, initial={"infected": 20})
    once = run.rows("traced", depth=1).drop_duplicates("person", keep=False).set_index("person")
    expected = contacts(run, once.time - 1, once.time) - Counter(once.source.items())
    deeper = run.rows("traced", depth=2)
    assert pairs(deeper[deeper.source.isin(once.index)]) == expected


@pytest.mark.parametrize("onward", [False, True])
def test_contacts_who_test_positive_are_traced_onward_if_asked_for(onward):
    testing = {"symptomatic_probability": 0.3, "seek_delay_days": 3, "traced_probability": 1}
    run = finish(initial={"infected": 200}, testing=testing, tracing={"onward": onward})
    found, sources = run.only("positive", reason="traced"), set(run.rows("traced").source)
    assert set(found.index) & sources == (set(found.index) if onward else set())


def test_deep_onward_and_backward_tracing_end_on_a_dense_graph_with_no_delays():
    run = finish(
        clique(30),
        days=3,
        disease=sir(0.05, 5),
        initial={"infected": 2},
        testing=ALL_SYMPTOMS | {"traced_probability": 1, "specificity": 0.5, "retest_cases": True},
        tracing={"depth": 100, "backward_window_days": 14},
    )
    at_once = run.events[run.events.time == 0]
    assert at_once.query("event == 'positive'").person.nunique() == 30
    assert at_once.depth.max() > 1
    assert run.simulation.is_finished


def test_backward_tracing_finds_the_source_and_through_them_their_other_cases():
    disease = SEIR | {"beta": 0.1, "incubation_days": fixed(6), "infectious_days": fixed(3)}
    tables = {"disease": disease, "testing": {"symptomatic_probability": 0.3}, "days": 45}
    tracing = {"window_days": 1, "probability": 1}
    forward = finish(**tables, tracing=tracing)
    run = finish(**tables, tracing=tracing | {"backward_window_days": 10})
    infector = run.rows("infected").set_index("person").source.dropna()
    positives, onsets = run.only("positive"), run.only("symptomatic")
    found = pairs(run.rows("traced", reason="possible_source"))
    assert all(onsets[case] - 10 <= onsets[other] < onsets[case] for case, other in found)
    cases = infector[infector.index.isin(positives.index)]
    assert Counter(cases.items()) <= found
    assert Counter(cases.items()) - pairs(forward.rows("traced"))
    untested = cases[~cases.isin(positives.index)]
    siblings = infector[infector.isin(untested) & ~infector.index.isin(positives.index)]
    assert len(siblings) >= 20
    assert {(source, case) for case, source in siblings.items()} <= set(pairs(run.rows("traced")))
    assert run.rows("traced", reason="backward").size


def test_the_dead_get_no_notice():
    run, _ = until_day_20({}, initial={"infected": 100, "dead_share": 0.2})
    assert not set(run.rows("traced").person) & set(run.rows("placed", stage="dead").person)


def test_a_delay_of_0_means_at_once():
    run = finish(testing=ALL_SYMPTOMS, isolation={"days": 99}, tracing={}, quarantine={})
    onsets = run.only("symptomatic")
    for event in ("tested", "positive", "isolated"):
        assert run.only(event).equals(onsets)
    assert set(run.rows("quarantined").time) <= set(onsets)
    assert (gaps(run.first("quarantined"), run.first("traced")) >= 0).all()
    assert run.totals.infections == 0
