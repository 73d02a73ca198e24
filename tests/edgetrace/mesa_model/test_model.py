import copy
import gc
import weakref
from collections import Counter

import mesa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et
from edgetrace.mesa_model import reuse
from edgetrace.running import betas, prepared

DAYS = 20
TOWN = {
    "days": DAYS,
    "population": {"size": 600},
    "layers": {"contacts": {"contacts_per_day": 8}},
    "disease": {"model": "seir", "beta": 0.08, "incubation_days": 2, "infectious_days": 5},
    "initial": {"infected": 20},
    "testing": {"symptomatic_probability": 0.6, "seek_delay_days": 2},
    "isolation": {"contact_reduction": 0.9},
    "tracing": {"probability": 0.5, "delay_days": 2},
    "quarantine": {"contact_reduction": 0.5},
}


def finished(scenario=TOWN, **arguments):
    model = et.MesaModel(scenario, quiet=True, **arguments)
    model.run_model()
    return model


def collected(model):
    return model.datacollector.get_model_vars_dataframe()


def batch(parameters, **arguments):
    parameters = {"scenario": [TOWN], "quiet": True, **parameters}
    rows = mesa.batch_run(et.MesaModel, parameters, display_progress=False, **arguments)
    return pd.DataFrame(rows)


def assert_agrees(rows, native):
    """In every column that they share."""
    columns = [name for name in native if name in rows]
    assert len(columns) > 10
    ours, theirs = (table[columns].reset_index(drop=True) for table in (rows, native))
    assert_frame_equal(ours, theirs, check_dtype=False, check_exact=True)


@pytest.fixture
def calls(monkeypatch):
    """How often a network is built and a beta solved, starting with nothing kept."""
    counts = Counter()

    def count(module, name):
        function = getattr(module, name)

        def counted(*arguments):
            counts[name] += 1
            return function(*arguments)

        monkeypatch.setattr(module, name, counted)

    count(prepared, "build_network")
    count(betas, "solve_beta")
    monkeypatch.setattr(reuse, "_by_network", {})
    return counts


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"policies.lockdown": {"start_day": 8, "keep_contacts": 0.5}, "tracing.daily_capacity": 2},
        {"draws": {"disease.beta": {"distribution": "sample", "values": [0.07, 0.09, 0.1]}}},
    ],
)
def test_every_day_and_event_is_that_of_a_native_run(settings):
    native = et.run(TOWN, settings=settings, seed=7, replicates=2, events=True, quiet=True)
    model = finished(settings=settings, rng=7, replicate=1, events=True)
    rows = collected(model)

    assert isinstance(model, mesa.Model)
    assert list(rows.day) == list(range(DAYS + 1))
    assert rows.contacts_traced.iloc[-1] > 50
    assert_agrees(rows, native.daily.query("replicate == 1"))
    assert_agrees(rows.tail(1), native.runs.query("replicate == 1"))
    events = native.events.query("replicate == 1").drop(columns="replicate")
    assert_frame_equal(model.simulation.events, events.reset_index(drop=True))


def test_steps_past_the_end_change_nothing():
    model = finished(rng=1)
    model.step()

    assert (model.running, model.day, len(collected(model))) == (False, DAYS, DAYS + 1)


def test_a_deep_copy_goes_on_by_itself_as_the_original_would():
    model = et.MesaModel(TOWN, rng=1, quiet=True, agent_reporters={"state": "state"})
    model.step()
    branch = copy.deepcopy(model)
    branch.run_model()

    assert model.day == 1
    assert_frame_equal(collected(branch), collected(finished(rng=1)))
    assert branch.agents.get("state").count("recovered") == collected(branch).recovered.iloc[-1]


def test_a_batch_is_a_sweep_with_its_last_day():
    delays = {"tracing.delay_days": [0, 4]}
    native = et.sweep(TOWN, vary=delays, replicates=3, quiet=True)
    ends = batch(delays | {"replicate": range(3)})
    every_day = batch(delays | {"replicate": range(3)}, data_collection_period=1)

    assert set(ends.day) == {DAYS}
    assert_agrees(ends, native.runs.query("arm > 0").astype({"tracing.delay_days": int}))
    assert_agrees(every_day, native.daily.query("arm > 0").astype({"tracing.delay_days": int}))
    assert list(every_day.Step) == list(every_day.day)


def test_a_batch_cut_short_ends_on_that_day():
    assert list(batch({"seed": 3}, max_steps=5).day) == [5]


@pytest.mark.filterwarnings("ignore:The `iterations` keyword")
def test_unseeded_iterations_differ_and_each_can_be_run_again():
    ends = batch({}, iterations=3)

    assert ends.isolation_days.nunique() == 3
    native = et.run(TOWN, seed=ends.seed[2], replicates=1, quiet=True)
    assert_agrees(ends.tail(1), native.runs)


def test_every_way_to_give_a_seed_fixes_the_run():
    models = [finished(rng=5), finished(seed=5), finished(TOWN | {"seed": 5})]
    drawn = [finished(rng=np.random.default_rng(5)) for _ in range(2)]

    for first, *others in (models, drawn):
        expected = first.random.random()
        for other in others:
            assert_frame_equal(collected(other), collected(first))
            assert other.random.random() == expected


def test_a_batch_builds_its_network_and_solves_its_beta_once(calls):
    solved = {"disease.reproduction_number": 1.5}
    ends = batch(solved | {"tracing.delay_days": [0, 3], "seed": [1, 2]})

    assert calls == {"build_network": 1, "solve_beta": 1}
    last = solved | {"tracing.delay_days": 3}
    assert_agrees(ends.tail(1), et.run(TOWN, settings=last, seed=2, replicates=1, quiet=True).runs)


def test_another_disease_keeps_the_network_and_solves_its_own_beta(calls, monkeypatch):
    solved_for = []

    def solve_beta(network, epidemic):
        solved_for.append(epidemic.disease.graph()["infectious"].mean_days)
        return betas.Estimate(0.1, 1.5, 0)

    monkeypatch.setattr(betas, "solve_beta", solve_beta)
    batch({"disease.reproduction_number": 1.5, "seed": [1, 2], "disease.infectious_days": [4, 8]})

    assert solved_for == [4, 8]
    assert calls["build_network"] == 1


def test_an_edited_file_or_graph_is_read_again(tmp_path):
    file, graph = tmp_path / "edges.csv", nx.path_graph(30)
    from_file = TOWN | {"population": {}, "layers": {"contacts": {"file": file}}}
    for edges in (29, 30):
        file.write_text("a,b\n" + "".join(f"{a},{b}\n" for a, b in graph.edges))
        for model in (finished(from_file), finished(network=graph)):
            assert len(model.simulation.network.layers[0].a) == edges
        graph.add_edge(0, 29)


def test_agents_are_views_that_follow_the_days():
    model = et.MesaModel(TOWN, rng=2, quiet=True, agent_reporters={"state": "state"})
    agents = model.agents
    for _ in range(12):
        model.step()
    today = collected(model).iloc[-1]

    assert today[["infected", "recovered", "isolated", "quarantined"]].min() > 5
    counts = Counter(agents.get("state")) + Counter(agents.get("restriction"))
    for name in ("susceptible", "infected", "recovered", "isolated", "quarantined"):
        assert counts[name] == today[name]
    exposed = agents.select(lambda person: person.stage == "exposed")
    assert exposed.get("index") == list(np.flatnonzero(model.simulation.is_in("exposed")))
    by_day = model.datacollector.get_agent_vars_dataframe().state.eq("infected").groupby("Step")
    assert list(by_day.sum()) == list(collected(model).infected)


def test_acting_on_a_selection_is_acting_on_the_simulation():
    model = et.MesaModel(TOWN, rng=2, events=True, quiet=True)
    native = et.simulate(TOWN, seed=2, quiet=True).step(3)
    for _ in range(3):
        model.step()
    actions = ("test", "isolate", "quarantine", "infect")
    for place, action in enumerate(actions):
        model.agents.select(lambda person, place=place: person.index % 20 == place).do(action)
        getattr(native, action)(np.arange(place, 600, 20))
    model.run_model()

    by_hand = model.simulation.events.query("reason == 'hook'")
    assert {"tested", "isolated", "quarantined", "infected"} <= set(by_hand.event)
    assert_frame_equal(model.simulation.events, native.run().events)


def test_the_network_space_holds_each_person_among_their_contacts():
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"member {node}")
    nx.set_node_attributes(graph, 40, "age")
    model = et.MesaModel(TOWN, network=graph, rng=1, quiet=True)

    assert isinstance(model.grid, mesa.discrete_space.Network)
    assert model.agents.get("id") == list(graph)
    for person in model.agents:
        assert person.cell.agents == [person]
        assert {other.id for other in person.cell.neighborhood.agents} == set(graph[person.id])
        assert (person.age, person.household) == (40, None)
        assert person.attributes == {"club": graph.nodes[person.id]["club"]}


def test_a_subclass_can_steer_and_report():
    class Cautious(et.MesaModel):
        def step(self):
            self.agents.select(lambda person: person.is_in("symptomatic")).do("isolate")
            super().step()

    ill = {"ill": lambda model: int(model.simulation.is_in("symptomatic").sum())}
    model = Cautious(TOWN, rng=1, quiet=True, model_reporters=ill)
    model.run_model()

    assert collected(model).ill.max() > 5
    assert collected(model).infections.max() < collected(finished(rng=1)).infections.max() / 2


def test_a_finished_model_with_agents_can_be_freed():
    model = weakref.ref(finished(rng=1, agent_reporters={"state": "state"}))
    gc.collect()

    assert model() is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tracing.delay_day": 1}, "delay_days"),
        ({"replicate": -1}, "replicate = -1"),
        ({"replicate": 0.5}, "whole number"),
        ({"rng": 1, "seed": 2}, "seed once"),
        ({"rng": -1}, "seed"),
        ({"network": [1, 2]}, "networkx graph"),
        ({"initial.infected": 601}, "only 600"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(et.InputError, match=message):
        et.MesaModel(TOWN, quiet=True, **arguments)


def test_what_a_model_cannot_do_is_refused_at_once():
    model = et.MesaModel(TOWN, quiet=True, settings={"population.size": 10_001})
    person = model.agents[0]

    with pytest.raises(et.InputError, match="up to 10,000 people"):
        _ = model.grid
    with pytest.raises(et.InputError, match=r"\[vaccination\]"):
        person.vaccinate()
    with pytest.raises(et.InputError, match="isolated"):
        person.is_in("isolatd")
    with pytest.raises(AttributeError):
        person.state = "recovered"
