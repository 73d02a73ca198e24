"""Epidemics whose outcome is known in closed form."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

import edgetrace as et
from networks import AcquaintanceLayer, Calendar, MeasuredLayer, Network, People
from tests.abm.chance import assert_law, assert_mean, assert_share
from tests.abm.towns import Finished, clique, couples, edges, fixed, sir, start

COUPLES = 10_000
FIRST, SECOND = np.arange(COUPLES), np.arange(COUPLES, 2 * COUPLES)


def exposed_couples(disease, network=None, **tables):
    """The first of each couple is infected at time 0."""
    tables = {"days": 150, "disease": disease, "initial": {}} | tables
    simulation = start(network or couples(COUPLES), **tables)
    simulation.infect(FIRST)
    return simulation


def caught_it(simulation):
    return ~simulation.run().is_in("susceptible")[SECOND]


@pytest.mark.parametrize(
    ("days", "escapes"),
    [
        (5, 0.2 / (0.2 + 0.15)),
        (fixed(5), math.exp(-0.15 * 5)),
        (fixed(0.3), math.exp(-0.15 * 0.3)),
        ({"distribution": "gamma", "mean": 6, "sd": 3}, (1 + 0.15 * 1.5) ** -4),
    ],
)
def test_transmission_in_isolated_pairs(days, escapes):
    assert_share(caught_it(exposed_couples(sir(0.15, days))), 1 - escapes)


def test_the_hazard_is_constant_through_a_stage_of_a_hundred_days():
    infections = Finished(exposed_couples(sir(0.02, fixed(100)))).rows("infected", layer="contacts")
    assert_share(np.isin(SECOND, infections.person), 1 - math.exp(-2))
    assert_law(infections.time, stats.truncexpon(b=2, scale=50))


def test_each_stage_transmits_by_its_own_infectiousness():
    stages = {
        "latent": {"duration_days": fixed(2), "exits": {"early": 1}},
        "early": {"duration_days": fixed(1), "infectiousness": 3, "exits": {"late": 1}},
        "late": {"duration_days": fixed(4), "infectiousness": 0.5},
    }
    run = Finished(exposed_couples({"beta": 0.1, "stages": stages}))
    times = run.first("infected").reindex(SECOND, fill_value=np.inf)
    assert times.min() > 2
    assert_share(times < 3, 1 - math.exp(-0.3))
    assert_share(times < np.inf, 1 - math.exp(-0.5))


def test_the_weights_of_layers_and_edges_multiply_the_hazard():
    """Each source has a light edge and a heavy one in one layer, and a third in another."""
    light, heavy, plain = SECOND, SECOND + COUPLES, SECOND + 2 * COUPLES
    weights = np.repeat([0.5, 3], COUPLES).astype(np.float32)
    layers = (
        edges(FIRST, plain, name="plain", weight=0.25),
        edges([*FIRST, *FIRST], [*light, *heavy], weight=2, edge_weight=weights),
    )
    simulation = exposed_couples(sir(0.1, fixed(2)), Network(People(4 * COUPLES), layers))
    infected = ~simulation.run().is_in("susceptible")
    for people, weight in ((light, 1), (heavy, 6), (plain, 0.25)):
        assert_share(infected[people], 1 - math.exp(-0.2 * weight))


def test_a_closed_day_has_no_transmission():
    calendar = Calendar(frozenset(range(5)), frozenset({1}), weekday_of_day_zero=3)
    run = Finished(exposed_couples(sir(0.1, fixed(7)), couples(COUPLES, calendar=calendar)))
    infections = run.rows("infected", layer="contacts")
    assert set(infections.time.astype(int)) == {0, 4, 5, 6}
    assert_share(np.isin(SECOND, infections.person), 1 - math.exp(-0.4))


def test_acquaintances_transmit_at_the_full_hazard_on_the_days_they_meet():
    network = couples(COUPLES, AcquaintanceLayer, meeting_probability=0.2)
    escapes_a_day = 0.8 + 0.2 * math.exp(-1.5)
    assert_share(caught_it(exposed_couples(sir(1.5, fixed(4)), network)), 1 - escapes_a_day**4)


def test_measured_contacts_transmit_on_their_days_and_the_record_repeats():
    days, weights = np.repeat([0, 3], COUPLES), np.repeat([1, 4], COUPLES).astype(np.float32)
    a, b = np.tile(FIRST, 2), np.tile(SECOND, 2)
    layer = edges(a, b, MeasuredLayer, day=days, period_days=5, edge_weight=weights)
    run = Finished(exposed_couples(sir(0.1, fixed(7)), Network(People(2 * COUPLES), (layer,))))
    infections = run.rows("infected", layer="contacts")
    assert set(infections.time.astype(int)) == {0, 3, 5}
    assert_share(np.isin(SECOND, infections.person), 1 - math.exp(-0.1 * (1 + 4 + 1)))


@pytest.mark.parametrize(
    ("source", "other", "pair_factors", "left"),
    [
        ("isolate", None, {}, 0.2),
        ("quarantine", None, {}, 0.5),
        (None, "quarantine", {}, 0.5),
        (None, "isolate", {}, 0.2),
        ("isolate", "quarantine", {}, 0.1),
        ("isolate", "isolate", {"isolated": {"isolated": 2 / 3}}, 2 / 3),
        (None, "quarantine", {"free": {"quarantined": 1}}, 1),
        ("quarantine", None, {"free": {"quarantined": 1}}, 0.5),
    ],
)
def test_the_restrictions_of_both_ends_scale_the_hazard(source, other, pair_factors, left):
    simulation = exposed_couples(
        sir(0.2, fixed(5)),
        isolation={"contact_reduction": 0.8},
        quarantine={"contact_reduction": 0.5},
        pair_factors=pair_factors,
    )
    for action, people in ((source, FIRST), (other, SECOND)):
        if action:
            getattr(simulation, action)(people)
    assert_share(caught_it(simulation), 1 - math.exp(-left))


def test_transmission_stops_at_isolation_and_resumes_at_release():
    testing = {"symptomatic_probability": 1, "seek_delay_days": 1, "result_delay_days": 0.5}
    run = Finished(exposed_couples(sir(0.2, fixed(6)), testing=testing, isolation={"days": 3.25}))
    infections = run.rows("infected", layer="contacts")
    assert not infections.time.between(1.5, 4.75).any()
    assert_share(np.isin(SECOND, infections.person), 1 - math.exp(-0.2 * 2.75))


def test_a_vaccine_removes_its_share_of_the_hazard_after_its_delay():
    vaccination = {"efficacy": 0.75, "delay_days": 2}
    simulation = exposed_couples(sir(0.2, fixed(6)), vaccination=vaccination)
    simulation.vaccinate(SECOND)
    assert_share(caught_it(simulation), 1 - math.exp(-0.2 * (2 + 4 * 0.25)))


def test_susceptibility_scales_the_hazard_by_age_even_above_one():
    age = np.resize(np.array([10, 40, 80], np.uint8), 2 * COUPLES)
    network = Network(People(2 * COUPLES, age=age), couples(COUPLES).layers)
    disease = sir(0.1, fixed(4), susceptibility={"0-17": 0.3, "18-64": 1, "65+": 2.5})
    infected = caught_it(exposed_couples(disease, network))
    for years, factor in ((10, 0.3), (40, 1), (80, 2.5)):
        assert_share(infected[age[SECOND] == years], 1 - math.exp(-0.4 * factor))


@pytest.mark.parametrize("dispersion", [0.2, 3])
def test_dispersion_makes_personal_infectiousness_a_gamma(dispersion):
    infected = caught_it(exposed_couples(sir(0.4, fixed(5), dispersion=dispersion)))
    assert_share(infected, 1 - (1 + 2 / dispersion) ** -dispersion)


@pytest.mark.parametrize("by", ["policy", "hook"])
def test_doubling_transmission_from_day_30_doubles_the_hazard_of_cases_under_way(by):
    disease, policy = sir(0.01, fixed(70)), {"start_day": 30, "scale_transmission": 2}
    simulation = exposed_couples(disease, policies={"x": policy} if by == "policy" else {}).step(30)
    spared = simulation.is_in("susceptible")[SECOND]
    if by == "hook":
        simulation.scale_transmission(2)
    assert_share(~spared, 1 - math.exp(-0.3))
    assert_share(~simulation.step(2).is_in("susceptible")[SECOND][spared], 1 - math.exp(-0.04))
    assert_share(caught_it(simulation)[spared], 1 - math.exp(-0.8))


def final_sizes(scenario, size, **options):
    result = et.run({"days": 400} | scenario, workers=1, quiet=True, **options)
    last_day = result.daily.query("day == 400")
    assert (last_day.infected == 0).all()
    return last_day.recovered.to_numpy() / size


@pytest.mark.parametrize(
    ("kind", "of_degree", "of_excess_degree"),
    [
        ("random", lambda x: math.exp(6 * (x - 1)), lambda x: math.exp(6 * (x - 1))),
        ("regular", lambda x: x**6, lambda x: x**5),
    ],
)
def test_the_final_size_on_a_random_graph_is_that_of_its_generating_function(
    kind, of_degree, of_excess_degree
):
    """Newman (2002), with a share of seeds. Each run has a graph of its own."""
    transmissibility, seeded = 0.1 / (0.1 + 1 / 5), 0.02
    escapes_edge = brentq(
        lambda x: 1 - transmissibility * (1 - (1 - seeded) * of_excess_degree(x)) - x, 0, 1
    )
    scenario = {
        "layers": {"contacts": {"kind": kind, "contacts_per_day": 6}},
        "disease": sir(0.1, 5),
        "initial": {"infected": 200},
    }
    sizes = [
        final_sizes(
            scenario | {"population": {"size": 10_000, "seed": n}}, 10_000, seed=n, replicates=1
        )[0]
        for n in range(16)
    ]
    assert_mean(sizes, 1 - (1 - seeded) * of_degree(escapes_edge))


def classical_final_size(reproduction_number, seeded):
    return brentq(lambda z: 1 - (1 - seeded) * math.exp(-reproduction_number * z) - z, seeded, 1)


def test_a_dense_graph_gives_the_classical_final_size():
    scenario = {"disease": sir(2 / 5 / 999, 5), "initial": {"infected": 30}}
    sizes = final_sizes(scenario, 1000, network=clique(1000), replicates=40)
    assert_mean(sizes, classical_final_size(2, 0.03))


def test_a_well_mixed_layer_gives_the_classical_final_size():
    scenario = {
        "population": {"size": 10_000},
        "layers": {"all": {"kind": "well_mixed", "contacts_per_day": 0.8}},
        "disease": sir(0.5, 5),
        "initial": {"infected": 100},
    }
    assert_mean(final_sizes(scenario, 10_000, replicates=30), classical_final_size(2, 0.01))
