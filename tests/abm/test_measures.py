"""The transmission tree, Rt, and the programme's measures, each recomputed from the log."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import edgetrace as et
from tests.abm.chance import assert_mean
from tests.abm.everything import EVERYTHING
from tests.abm.naive import replay
from tests.abm.towns import OUTBREAK, SEIR, couples, finish, fixed, town

STAGES = {
    "latent": {"duration_days": 2, "exits": {"early": 1}},
    "early": {"duration_days": 1, "infectiousness": 2, "exits": {"late": 1}},
    "late": {"duration_days": 4, "infectiousness": 0.5, "symptomatic": True},
}


@pytest.fixture(scope="module")
def with_reinfection():
    return et.run(EVERYTHING, network=town(1500), replicates=2, events=True, quiet=True)


def test_the_tree_has_every_infection_and_is_a_forest(with_reinfection):
    tree = with_reinfection.transmission_tree(1)
    infections = with_reinfection.events.query("replicate == 1 and event == 'infected'")
    assert infections.person.duplicated().sum() > 10
    assert nx.is_branching(tree)
    assert len(tree) == len(infections)

    def person(node):
        return node[0] if isinstance(node, tuple) else node

    links = [
        (person(a), person(b), edge["time"], edge["layer"]) for a, b, edge in tree.edges.data()
    ]
    logged = infections.dropna(subset="source")[["source", "person", "time", "layer"]]
    assert sorted(links) == sorted(logged.itertuples(index=False, name=None))
    for a, b, days in tree.edges.data("generation_days"):
        assert days == tree.nodes[b]["time"] - tree.nodes[a]["time"] > 0
        assert tree.nodes[b]["generation"] == tree.nodes[a]["generation"] + 1


def test_rt_and_generation_time_are_those_of_the_tree_and_count_dead_ends(with_reinfection):
    tree, daily = (
        with_reinfection.transmission_tree(1),
        with_reinfection.daily.query("replicate == 1"),
    )
    row_of = {node: int(time) + 1 for node, time in tree.nodes.data("time")}
    offspring = pd.Series([tree.out_degree(node) for node in row_of], row_of.values())
    links = list(tree.edges.data("generation_days"))
    intervals = pd.Series([days for *_, days in links], [row_of[source] for source, *_ in links])
    assert (offspring == 0).mean() > 0.3
    for column, values in (("rt", offspring), ("generation_days", intervals)):
        assert_allclose(daily[column], values.groupby(level=0).mean().reindex(daily.day), atol=1e-6)
    assert with_reinfection.cases(1).offspring.tolist() == offspring.tolist()


def test_infections_by_layer_and_age_are_those_of_the_log(with_reinfection):
    logged = with_reinfection.events.query(
        "replicate == 0 and event == 'infected' and reason != 'seed'"
    )
    table = with_reinfection.infections.query("replicate == 0")
    by_layer, by_age = (
        table[table.by == by].set_index("group").infections for by in ("layer", "age")
    )
    assert dict(by_layer) == dict(logged.layer.fillna("(outside)").value_counts())
    decades = np.minimum(town(1500).people.age[logged.person] // 10, 8)
    assert by_age.tolist() == np.bincount(decades, minlength=9).tolist()


def test_generation_time_in_pairs_is_the_incubation_and_the_first_of_two_clocks():
    disease = SEIR | {"beta": 0.3, "incubation_days": fixed(3)}
    initial = {"infected_ids": list(range(5000))}
    run = finish(couples(5000), disease=disease, initial=initial, days=99)
    times = run.rows("infected", layer="contacts").time
    assert_mean(times, 3 + 1 / (0.3 + 0.2))
    assert run.daily.generation_days[1] == pytest.approx(times.mean())
    assert run.daily.rt[1] == pytest.approx(len(times) / 5000)


def test_the_programmes_measures_are_those_of_the_log():
    scenario = OUTBREAK | {
        "days": 300,
        "disease": {"beta": 0.12, "stages": STAGES},
        "testing": {
            "symptomatic_probability": 0.6,
            "seek_delay_days": 1,
            "traced_probability": 0.2,
        },
        "tracing": {"probability": 0.7, "delay_days": 1.5},
        "quarantine": {"contact_reduction": 0.2},
    }
    result = et.run(scenario, network=town(), replicates=1, events=True, quiet=True)
    events, measures = result.events, result.measures.set_index("measure").value
    assert result.daily.infected.iloc[-1] == 0
    infections = events.query("event == 'infected'").dropna(subset="source")
    notices = events.query("event == 'traced'").merge(
        infections, on=["source", "person"], suffixes=("", "_infected")
    )
    reached = notices.query("time > time_infected").groupby("person").time.first()
    first_passed_on = infections.groupby("source").time.first().reindex(reached.index)
    entered = events.groupby(["person", "stage"]).time.first().unstack().loc[reached.index]
    spent = total = 0
    for stage, following in (("early", "late"), ("late", "recovered")):
        days = entered[following] - entered[stage]
        total += STAGES[stage]["infectiousness"] * days
        spent += STAGES[stage]["infectiousness"] * (reached - entered[stage]).clip(0, days)
    counts, diagnosed = events.event.value_counts(), events.query("event == 'positive'").person
    expected = {
        "share_diagnosed": infections.person.isin(diagnosed).mean(),
        "tests_per_diagnosis": counts.tested / counts.positive,
        "traced_per_diagnosis": counts.traced / counts.positive,
        "share_traced_before_spreading": (~(first_passed_on < reached)).mean(),
        "share_of_infectiousness_spent": (spent / total).mean(),
        "uninfected_quarantine_days": replay(events, 3000, 300)[1]["uninfected quarantined"],
    }
    assert len(reached) == result.runs.infected_contacts_traced[0] > 200
    assert 0.1 < expected["share_of_infectiousness_spent"] < 0.9
    assert dict(measures) == pytest.approx(expected)
