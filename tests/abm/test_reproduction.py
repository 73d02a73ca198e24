"""The beta that is solved from a reproduction number."""

import math

import numpy as np
import pytest

import edgetrace as et
from abm.reproduction import solve_beta
from tests.abm.chance import assert_mean
from tests.abm.towns import WEEKDAYS, couples, drawn, fixed, sir, town


def solved(network, target, infectious_days, **tables):
    disease = sir(None, infectious_days, reproduction_number=target)
    return solve_beta(network, et.load_scenario({"disease": disease, **tables}))


def assert_reaches(estimate, true_number, target):
    assert estimate.standard_error < 0.006 * target
    assert abs(true_number - target) < 4.5 * estimate.standard_error


def test_on_a_regular_graph_it_is_the_excess_degree_times_the_transmissibility():
    network = drawn({"size": 50_000}, contacts={"kind": "regular", "contacts_per_day": 5})
    estimate = solved(network, 1.3, 4)
    assert_reaches(estimate, 4 * estimate.beta / (estimate.beta + 1 / 4), 1.3)


def test_it_holds_at_the_initial_immunity_under_the_mean_calendar_with_no_programme():
    layer = {"kind": "well_mixed", "contacts_per_day": 3, "weekdays": WEEKDAYS}
    programme = {"testing": {"symptomatic_probability": 1}, "isolation": {}}
    network = drawn({"size": 500_000}, contacts=layer)
    estimate = solved(network, 1.5, fixed(4), initial={"recovered_share": 0.3}, **programme)
    assert_reaches(estimate, estimate.beta * 3 * 4 * 0.7 * 5 / 7, 1.5)


def test_a_high_number_in_a_small_town_is_hardly_moved_by_the_outbreaks_own_immunity():
    """Five whole generations at this rate would infect everyone."""
    network = drawn({"size": 20_000}, contacts={"kind": "well_mixed", "contacts_per_day": 3})
    assert solved(network, 6, fixed(4)).beta * 3 * 4 == pytest.approx(6, rel=0.02)


def test_among_households_it_is_the_mean_offspring_of_generations_3_to_5_in_real_outbreaks():
    network = drawn({"size": 100_000}, home={"matrix": [[2.5]]}, other={"contacts_per_day": 3})
    scenario = {"days": 150, "disease": sir(solved(network, 0.9, 3).beta, 3)}
    result = et.run(
        scenario | {"initial": {"infected": 80}},
        network=network,
        replicates=60,
        events=True,
        quiet=True,
    )
    surpluses, counted = [], 0
    for _, infections in result.events.query("event == 'infected'").groupby("replicate"):
        generation = {}
        for person, source in zip(infections.person, infections.source.fillna(-1), strict=True):
            generation[person] = generation.get(source, -1) + 1
        sizes = np.bincount(list(generation.values()), minlength=7)
        surpluses.append(sizes[4:7].sum() - 0.9 * sizes[3:6].sum())
        counted += sizes[3:6].sum()
    assert np.std(surpluses) * math.sqrt(60) / counted < 0.015
    assert_mean(surpluses, 0)


def test_a_reproduction_number_of_0_is_a_beta_of_0():
    assert solved(town(), 0, 5).beta == 0


def test_a_number_that_the_contacts_cannot_give_is_refused():
    scenario = {"disease": sir(None, 5, reproduction_number=2)}
    with pytest.raises(et.InputError, match="cannot be reached on these contacts"):
        et.simulate(scenario, network=couples(100), quiet=True)
