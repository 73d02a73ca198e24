import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import edgetrace as et
from tests.edgetrace.mesa_model.naive import WEEK_DAYS, NaiveTown

RULES = {
    "days": 24,
    "disease": {"beta": 0.2, "incubation_days": 3, "infectious_days": 6},
    "initial": {"infected": 30},
    "testing": {
        "symptomatic_probability": 0.9,
        "seek_delay_days": 0.7,
        "result_delay_days": 0.6,
        "sensitivity": 0.9,
    },
    "isolation": {"days": 8, "contact_reduction": 0.9},
    "tracing": {"probability": 0.8, "window_days": 1.5},
    "quarantine": {"days": 9, "contact_reduction": 0.8},
}
DELAYS_DAYS = (0, 4)
OUTCOMES = ["infections", "diagnoses", "contacts_traced"]
TICK_DAYS = 0.5
NAIVE_RUNS, ENGINE_RUNS = 100, 400
# Eight comparisons pass together by chance 99.6% of the time.
MOST_STANDARD_ERRORS = 3.5


def town():
    """Pairs meet on one to four days a week, so whom the tracers find depends on the window."""
    rng, graph = random.Random(0), nx.empty_graph(400, nx.MultiGraph)
    for pair in nx.gnm_random_graph(len(graph), 2400, seed=0).edges:
        for day in rng.sample(range(WEEK_DAYS), rng.randint(1, 4)):
            graph.add_edge(*pair, day=day)
    return graph


def naive_runs(graph, delay_days, runs=NAIVE_RUNS):
    rules = RULES | {"tracing": RULES["tracing"] | {"delay_days": delay_days}}
    meetings, counts = list(graph.edges(data="day")), []
    for run in range(runs):
        model = NaiveTown(
            len(graph), meetings, rules, TICK_DAYS, np.random.default_rng([delay_days, run])
        )
        model.run_model()
        counts.append(model.counts)
    return pd.DataFrame(counts)[OUTCOMES]


def engine_runs(graph, delay_days, runs=ENGINE_RUNS):
    settings = {"disease.model": "seir", "tracing.delay_days": delay_days}
    result = et.run(RULES, settings=settings, network=graph, replicates=runs, workers=1, quiet=True)
    return result.runs[OUTCOMES]


def standard_errors_apart(one, other):
    return abs(one.mean() - other.mean()) / np.hypot(one.sem(), other.sem())


@pytest.fixture(scope="module")
def runs():
    graph = town()
    return {delay: (naive_runs(graph, delay), engine_runs(graph, delay)) for delay in DELAYS_DAYS}


@pytest.mark.parametrize("delay_days", DELAYS_DAYS)
def test_the_engine_agrees_with_plain_mesa_agents(runs, delay_days):
    # The ratio is far less noisy than its parts, so it notices a window that is a day out.
    naive, engine = (
        table.assign(traced_per_diagnosis=table.contacts_traced / table.diagnoses)
        for table in runs[delay_days]
    )

    assert naive[OUTCOMES].mean().min() > 50
    assert standard_errors_apart(naive, engine).max() < MOST_STANDARD_ERRORS


@pytest.mark.parametrize(("naive_delay", "engine_delay"), [DELAYS_DAYS, DELAYS_DAYS[::-1]])
def test_the_comparison_tells_the_delays_apart_in_every_outcome(runs, naive_delay, engine_delay):
    apart = standard_errors_apart(runs[naive_delay][0], runs[engine_delay][1])

    assert apart.min() > 2 * MOST_STANDARD_ERRORS
