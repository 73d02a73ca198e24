"""Stepping, copying, reading and acting from Python."""

import copy
import datetime

import networkx as nx
import numpy as np
import pytest

import edgetrace as et
from networks import Network, People, WellMixedLayer
from tests.abm.chance import assert_share
from tests.abm.everything import EVERYTHING
from tests.abm.towns import (
    ALL_SYMPTOMS,
    Finished,
    assert_same_table,
    finish,
    fixed,
    on_day,
    sir,
    start,
    town,
)


def everything():
    return start(town(1500), **EVERYTHING)


def assert_same(one, other):
    for table in ("events", "daily", "policies"):
        assert_same_table(getattr(one, table), getattr(other, table))
    assert one.totals.equals(other.totals)


@pytest.fixture(scope="module")
def whole():
    return everything().run()


def test_stepping_gives_the_same_as_running(whole):
    stepped = everything()
    for days in (1, 0, 12, 1, 36):
        stepped.step(days)
    assert stepped.is_finished
    assert_same(stepped, whole)


@pytest.mark.parametrize("copy_of", [et.Simulation.copy, copy.copy, copy.deepcopy])
def test_a_copy_from_day_40_continues_exactly_as_the_original(whole, copy_of):
    original = everything().step(40)
    assert original.daily.iloc[-1][["test_backlog", "tracing_backlog", "infected"]].all()
    branch = copy_of(original)
    assert_same(branch.run(), whole)
    assert original.day == 40
    assert_same(original.run(), whole)


def test_a_what_if_leaves_the_original_alone(whole):
    original = everything().step(40)
    branch = original.copy()
    branch.scale_transmission(5)
    branch.keep_contacts(0, "work")
    branch.vaccinate(np.arange(100))
    branch.hooks.append(lambda simulation: simulation.isolate([0]))
    assert branch.run().totals.infections > whole.totals.infections
    assert_same(original.run(), whole)


def test_a_copy_made_by_a_hook_continues_exactly_too(whole):
    copies = []
    start(town(1500), [on_day(20, lambda town: copies.append(town.copy()))], **EVERYTHING).run()
    copies[0].hooks.clear()
    assert_same(copies[0].run(), whole)


def test_a_hook_sees_each_midnight_as_the_daily_table_has_it():
    states = ["susceptible", "infected", "hospitalized", "recovered", "dead"]
    states += ["isolated", "quarantined"]
    seen = []

    def look(simulation):
        seen.append([simulation.day, *(simulation.is_in(state).sum() for state in states)])

    daily = finish(town(1500), [look], **EVERYTHING).daily
    assert seen == daily[["day", *states]].to_numpy()[:-1].tolist()


def test_the_state_that_is_read_agrees_with_the_log_and_is_a_copy(whole):
    events, names = whole.events, np.array(whole.stage_names)
    latest = events.groupby("person").stage.last().reindex(range(1500), fill_value="susceptible")
    whole.stage[:] = 0
    assert (names[whole.stage] == latest).all()
    assert (whole.is_in("quiet") == (latest == "quiet")).all()
    assert (whole.is_in("symptomatic") == (latest == "ill")).all()
    dosed = events.person[events.event == "vaccinated"]
    assert set(np.flatnonzero(whole.is_in("vaccinated"))) == set(dosed)


def test_the_date_follows_the_day():
    assert start().date is None
    assert start(start="2020-12-30").step(3).date == datetime.date(2021, 1, 2)


@pytest.mark.parametrize(
    ("action", "event"),
    [
        ("test", "tested"),
        ("isolate", "isolated"),
        ("quarantine", "quarantined"),
        ("vaccinate", "vaccinated"),
        ("infect", "infected"),
    ],
)
def test_an_action_is_logged_at_that_midnight_for_just_those_people(action, event):
    hook = on_day(7, lambda town: getattr(town, action)(town.people.age >= 65))
    tables = {name: {} for name in ("initial", "testing", "isolation", "quarantine", "vaccination")}
    run = finish(hooks=[hook], **tables)
    rows = run.rows(event, reason="hook")
    assert set(rows.time) == {7}
    assert sorted(rows.person) == list(np.flatnonzero(run.people.age >= 65))


def test_actions_follow_capacity_and_the_compliance_that_the_programme_sees():
    tables = {"disease": sir(0, fixed(5)), "isolation": {"compliance": 0.4}}
    simulation = start(**tables, initial={}, testing={"daily_capacity": 100})
    simulation.test(np.arange(250))
    simulation.isolate(np.arange(3000))
    run = Finished(simulation)
    assert run.daily.new_tests[:5].tolist() == [0, 100, 100, 50, 0]
    assert_share(np.isin(np.arange(3000), run.rows("isolated").person), 0.4)
    diagnosed = finish(**tables, initial={"infected": 3000}, testing=ALL_SYMPTOMS)
    assert set(diagnosed.rows("isolated").person) == set(run.rows("isolated").person)


@pytest.mark.parametrize("action", ["keep_contacts", "scale_transmission"])
def test_a_hook_stops_one_layer_until_it_says_otherwise(action):
    hooks = [
        on_day(5, lambda town: getattr(town, action)(0, "home")),
        on_day(15, lambda town: getattr(town, action)(1, "home")),
    ]
    run = finish(hooks=hooks, initial={"infected": 300})
    assert set(run.rows("infected", layer="home").time.astype(int)) & set(range(4, 16)) == {4, 15}
    assert run.rows("infected", layer="other").time.between(5, 15).any()


def test_people_keep_their_own_ids():
    scenario = {"disease": sir(20, fixed(3)), "initial": {"infected_ids": ["ann"]}}
    graph = nx.Graph([("ann", "bo"), ("cy", "di")])
    simulation = et.simulate(scenario, network=graph, quiet=True).step(5)
    simulation.infect(simulation.positions(["di"]))
    infections = simulation.run().events.query("event == 'infected'").fillna({"source": "-"})
    assert list(infections.person) == ["ann", "bo", "di", "cy"]
    assert list(infections.source) == ["-", "ann", "-", "di"]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda town: town.step(41), "40 are left"),
        (lambda town: town.step(-1), "whole number"),
        (lambda town: town.step(1.5), "whole number"),
        (lambda town: town.is_in("isolatd"), "Did you mean isolated"),
        (lambda town: town.test([1]), r"\[testing\] table"),
        (lambda town: town.infect([3000]), "positions from 0 to 2,999"),
        (lambda town: town.infect([-1]), "positions from 0 to 2,999"),
        (lambda town: town.infect([1.5]), "positions from 0 to 2,999"),
        (lambda town: town.infect([True, False]), "mask of 3,000"),
        (lambda town: town.positions(["ann"]), "nobody has the id 'ann'"),
        (lambda town: town.keep_contacts(0, "wrok"), "Did you mean work"),
        (lambda town: town.keep_contacts(2), "from 0 to 1"),
        (lambda town: town.scale_transmission(np.nan), "0 or more"),
        (lambda town: town.scale_transmission(1e12), "too high"),
    ],
)
def test_a_bad_action_says_what_is_wrong_and_changes_nothing(action, message):
    simulation = start()
    with pytest.raises(ValueError, match=message):
        action(simulation)
    simulation.keep_contacts(1)
    assert simulation.run().totals.equals(start().run().totals)


def test_a_hook_cannot_raise_a_well_mixed_probability_past_1():
    network = Network(People(500), (WellMixedLayer(name="all", contacts_per_day=np.ones((1, 1))),))
    simulation = start(network, disease=sir(0.4, 5))
    with pytest.raises(ValueError, match=r"probability 1\.2"):
        simulation.scale_transmission(3)
    simulation.keep_contacts(0)
    assert simulation.run().totals.infections == 0


def test_a_hook_cannot_step():
    with pytest.raises(ValueError, match="A hook cannot step"):
        finish(hooks=[lambda town: town.step()])


def test_a_hook_can_look_ahead_on_a_copy_without_hooks():
    forecasts = []

    def forecast(simulation):
        branch = simulation.copy()
        branch.hooks.clear()
        forecasts.append(branch.run().totals.infections)

    assert [finish(hooks=[on_day(10, forecast)]).totals.infections] == forecasts


def test_a_hook_with_state_starts_each_replicate_afresh():
    class InfectOnce:
        has_acted = False

        def __call__(self, simulation):
            if not self.has_acted:
                simulation.infect([simulation.day])
            self.has_acted = True

    scenario = {"disease": sir(0, 5), "days": 3, "replicates": 3}
    result = et.run(scenario, network=town(), hooks=[InfectOnce()], quiet=True)
    assert result.runs.infections.tolist() == [1, 1, 1]
