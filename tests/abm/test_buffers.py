"""The queue and the log grow, and lose nothing."""

import copy
import dataclasses

import numpy as np
import pytest

import edgetrace as et
from abm import buffers
from abm.engine import Engine
from abm.kernels.books import LOG_HEADROOM
from abm.kernels.codes import Logged
from abm.setup import Setup
from networks import Network, People
from tests.abm.everything import EVERYTHING
from tests.abm.towns import ALL_SYMPTOMS, assert_same_table, clique, edges, finish, fixed, sir, town


def test_a_burst_of_notices_outgrows_both_the_queue_and_the_log():
    size = 400
    scenario = {
        "days": 5,
        "disease": sir(0, fixed(9)),
        "initial": {"infected": size},
        "testing": ALL_SYMPTOMS,
        "tracing": {"delay_days": 2},
    }
    engine = Engine(Setup(clique(size), et.load_scenario(scenario)), 1, 0, keep_log=True)
    first_slots = len(engine.state.queue.events)
    engine.run_to(5)
    notices = engine.log()[engine.log()["event"] == Logged.TRACED]
    assert len(notices) > max(10 * first_slots, 2 * buffers.LOG_ROWS)
    assert len(notices) == len(np.unique(notices["source"] * size + notices["person"]))
    assert len(notices) == size * (size - 1)


def test_the_log_is_the_same_however_often_it_is_handed_over(monkeypatch):
    usual = finish(town(500), **EVERYTHING).events
    monkeypatch.setattr(buffers, "LOG_ROWS", LOG_HEADROOM + 20)
    assert len(usual) > 1000
    assert_same_table(finish(town(500), **EVERYTHING).events, usual)


def test_a_hub_at_a_high_hazard_infects_and_names_everyone():
    size = 5000
    star = Network(People(size), (edges(np.zeros(size - 1), np.arange(1, size)),))
    run = finish(
        star,
        disease=sir(3, fixed(10)),
        initial={"infected_ids": [0]},
        testing=ALL_SYMPTOMS,
        tracing={},
    )
    assert run.totals.infections == run.count("traced", source=0) == size - 1


def test_one_person_and_one_day_are_enough():
    alone = Network(People(1), (edges([], []),))
    run = finish(alone, days=1, disease=sir(1, fixed(0.5)), initial={"infected": 1})
    assert run.daily[["infected", "recovered"]].to_numpy().tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize("days_before", [1, 30])
def test_a_replicate_finds_nothing_left_in_the_arrays_of_the_one_before(days_before):
    """After one day few rows are in use, and after thirty nearly all."""
    network = town(500)
    scenario = EVERYTHING | {"days": 15}
    usual = finish(dataclasses.replace(network, people=copy.copy(network.people)), **scenario)
    before = EVERYTHING | {"days": days_before, "seed": 99, "replicates": 1}
    assert et.run(before, network=network, quiet=True).runs.tests[0] > 0
    assert_same_table(finish(network, **scenario).events, usual.events)
