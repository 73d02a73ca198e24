"""The preset's people and layers, against Wang et al.'s tables."""

import networkx as nx
import numpy as np
import pytest

from compartments.austin import tables
from edgetrace.keys import with_settings
from edgetrace.population.austin import austin_population
from tests.edgetrace.population.building import build
from tests.networks.checks import assert_simple, degree_and_mixing_errors, edge_rows

SIZE = 45_000  # more than one district


def austin(**settings):
    tree = with_settings(austin_population(), {"population.size": SIZE, **settings})
    return build(**tree, start=tables.START)


@pytest.fixture(scope="module")
def network():
    return austin().network


def layer_named(network, name):
    return next(layer for layer in network.layers if layer.name == name)


def graph_of(layer):
    return nx.Graph(zip(layer.a.tolist(), layer.b.tolist(), strict=True))


def test_ages_and_risk_are_those_of_the_paper(network):
    people = network.people
    bins = ([0, 0.5, 1], [*tables.AGE_BAND_STARTS, 121])
    seen = np.histogram2d(people.high_risk, people.age, bins)[0]
    expected = np.array(tables.POPULATION) * SIZE / 2_168_258.5
    np.testing.assert_allclose(seen, expected, atol=2)


@pytest.mark.parametrize(
    ("name", "degree"), [("home", 3.20), ("school", 1.95), ("work", 3.44), ("other", 4.60)]
)
def test_each_layer_has_its_matrixs_degree_and_mixing(network, name, degree):
    layer = layer_named(network, name)
    met = 1 / 3 if name == "other" else 1
    assert getattr(layer, "meeting_probability", 1) == met
    assert_simple(layer.a, layer.b, SIZE)
    assert 2 * len(layer.a) * met / SIZE == pytest.approx(degree, rel=0.05)
    _, mixing_error = degree_and_mixing_errors(
        layer.a, layer.b, network.people.age, tables.CONTACTS[name], tables.AGE_BAND_STARTS, met
    )
    assert mixing_error < (0.2 if name == "home" else 0.1)


def test_homes_are_cliques_of_neighbours_with_an_adult_in_each(network):
    household, home = network.people.household, layer_named(network, "home")
    sizes = np.bincount(household)
    assert (household[home.a] == household[home.b]).all()
    assert len(home.a) == (sizes * (sizes - 1) // 2).sum()
    assert (network.people.age < 18).sum() > 1000
    assert set(household[network.people.age >= 18]) == set(household)
    assert (np.diff(household) >= 0).all()


@pytest.mark.parametrize(("name", "largest"), [("school", 600), ("work", 100)])
def test_places_are_many_bounded_and_clustered(network, name, largest):
    graph = graph_of(layer_named(network, name))
    sizes = np.array([len(place) for place in nx.connected_components(graph)])
    assert largest / 2 < sizes.max() <= largest
    assert (sizes > largest / 10).sum() > 40
    assert 0.35 < nx.transitivity(graph) < 0.65


def test_the_calendar_has_the_papers_school_and_work_days(network):
    days = np.arange(tables.DAYS)
    open_days = {layer.name: layer.calendar.is_open(days).sum() for layer in network.layers}
    assert open_days == {"home": 205, "school": 118, "work": 128, "other": 205}


def test_a_seed_fixes_the_network_and_a_layer_moves_no_other():
    def edges(**settings):
        layers = austin(**{"population.size": 2000, **settings}).network.layers
        return {layer.name: edge_rows(layer) for layer in layers}

    usual, reseeded = edges(), edges(**{"population.seed": 1})
    assert edges() == usual
    assert all(reseeded[name] != usual[name] for name in usual)
    del usual["school"]
    assert edges(**{"layers.school": None}) == usual


def test_given_household_sizes_win_and_the_weight_keeps_the_matrixs_total():
    built = austin(**{"population.household_sizes": [1, 1], "layers.home.weight": 2})
    home = layer_named(built.network, "home")
    assert np.bincount(built.network.people.household).max() == 2
    assert 2 * len(home.a) / SIZE * home.weight == pytest.approx(2 * 3.20, abs=0.01)
    _, error = degree_and_mixing_errors(
        home.a,
        home.b,
        built.network.people.age,
        tables.CONTACTS["home"],
        tables.AGE_BAND_STARTS,
        met=home.weight / 2,
    )
    assert f"age mixing is {error:.1%}" in built.warnings[0]


@pytest.mark.parametrize("size", [1, 2, 10])
def test_a_tiny_population_is_built_with_a_warning(size):
    built = austin(**{"population.size": size})
    assert built.network.people.size == size
    assert any("More people" in warning for warning in built.warnings)
