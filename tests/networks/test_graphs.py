import networkx as nx
import numpy as np
import pytest

from networks import (
    AcquaintanceLayer,
    Calendar,
    EdgeLayer,
    MeasuredLayer,
    Network,
    NetworkError,
    People,
    WellMixedLayer,
)
from networks.description import daily_mixing, mean_daily_degree, structure
from networks.graphs import from_networkx, to_networkx
from tests.networks.checks import assert_same_network, edge_rows

ENDS = {"a": np.int32([0, 1]), "b": np.int32([1, 2])}
EVERY_KIND = Network(
    People(
        4,
        age=np.uint8([30, 4, 61, 80]),
        high_risk=np.array([False, False, True, True]),
        household=np.int32([0, 0, -1, 1]),
        ids=np.array(["z", "007", "=1+1", "alone"], object),
        attributes={"room": np.array(["1A", "1A", None, "2B"], object)},
    ),
    (
        EdgeLayer(name="home", weight=2, edge_weight=np.float32([0.1, 3]), **ENDS),
        WellMixedLayer(name="street", contacts_per_day=np.eye(2), band_start_ages=(0, 18)),
        AcquaintanceLayer(
            name="club",
            calendar=Calendar(frozenset({1, 2}), frozenset({9}), 6),
            meeting_probability=1 / 3,
            **ENDS,
        ),
        MeasuredLayer(
            name="ward", a=np.int32([0, 0]), b=np.int32([2, 2]), day=np.int32([0, 2]), period_days=7
        ),
        EdgeLayer(name="empty", a=np.int32([]), b=np.int32([])),
    ),
    seed=5,
)


def test_every_kind_of_layer_survives_the_round_trip():
    graph = to_networkx(EVERY_KIND)
    assert graph.nodes["007"] == {"age": 4, "high_risk": False, "household": 0, "room": "1A"}
    assert {edge["layer"] for edge in graph["z"]["007"].values()} == {"home", "club"}
    back = from_networkx(graph)
    assert_same_network(back, EVERY_KIND)
    assert back.people.attributes["room"].tolist() == ["1A", "1A", None, "2B"]


def test_one_layer_is_a_plain_graph_of_everyone():
    graph = to_networkx(EVERY_KIND, "club")
    assert (type(graph), len(graph), graph.number_of_edges()) == (nx.Graph, 4, 2)
    with pytest.raises(NetworkError, match="Choose from: home"):
        to_networkx(EVERY_KIND, "hmoe")


def test_directions_and_repeats_merge_and_loops_go():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("x", "y", 1), ("y", "x", 2), ("x", "y", 4), ("y", "y", 8)])
    assert edge_rows(from_networkx(graph).layers[0]) == [(0, 1, 0, 7)]
    assert from_networkx(nx.DiGraph([(0, 1), (1, 0)])).layers[0].edge_weight is None


def test_nodes_may_be_tuples():
    grid = nx.grid_2d_graph(3, 3)
    back = to_networkx(from_networkx(grid))
    assert list(back) == list(grid)
    assert nx.utils.edges_equal(back.edges, grid.edges)


@pytest.mark.parametrize(
    ("node", "edge", "message"),
    [
        ({"age": "ten"}, {}, "Node 0 has age 'ten'"),
        ({"age": 300}, {}, "0 to 120"),
        ({"high_risk": "no"}, {}, "True or False"),
        ({}, {"weight": -1}, "weight -1"),
        ({}, {"weight": float("nan")}, "weight nan"),
        ({}, {"day": 0.5}, "day 0.5"),
        ({}, {"weight": 2}, "weight for 1 of its 2 edges"),
    ],
)
def test_attributes_that_cannot_be_used_are_refused(node, edge, message):
    graph = nx.path_graph(3)
    graph.add_nodes_from(range(3), **node)
    graph.add_edge(0, 1, **edge)
    with pytest.raises(NetworkError, match=message):
        from_networkx(graph)


def test_structure_agrees_with_networkx():
    graph = nx.disjoint_union(nx.les_miserables_graph(), nx.karate_club_graph())
    graph.add_node("alone")
    found = structure(from_networkx(graph).layers[0], len(graph))
    with_two = [node for node, degree in graph.degree if degree >= 2]
    assert found.degrees.tolist() == [degree for _, degree in graph.degree]
    assert found.group_sizes.tolist() == [77, 34]
    assert found.clustering == pytest.approx(nx.average_clustering(graph, with_two))


def test_daily_figures_count_only_the_days_on_which_pairs_meet():
    people, (_, _, club, ward, _) = EVERY_KIND.people, EVERY_KIND.layers
    degrees = [mean_daily_degree(layer, people) for layer in EVERY_KIND.layers]
    assert degrees == pytest.approx([1, 1, 1 / 3, 1 / 7, 0])
    assert structure(ward, 4).degrees.tolist() == [1, 0, 1, 0]
    mixing = daily_mixing(club, people, (0, 18)).contacts_per_day
    np.testing.assert_allclose(mixing, [[0, 2 / 3], [2 / 9, 0]])
