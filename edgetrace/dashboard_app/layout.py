"""Where each person is drawn: homes spread evenly over a disc, near those that they meet."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from networks.layers import EdgeLayer
from networks.network import Network
from networks.people import NO_HOUSEHOLD, People

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
# In units of the distance between neighbouring homes.
_HOME_RADIUS = 0.3


def pairs_of(network: Network) -> NDArray[np.int64]:
    """Every pair of people who can meet in a layer of edges, once."""
    layers = [layer for layer in network.layers if isinstance(layer, EdgeLayer)]
    pairs = [np.column_stack([layer.a, layer.b]) for layer in layers]
    return np.unique(np.concatenate([np.zeros((0, 2), np.int64), *pairs]), axis=0)


def homes_on_a_disc(network: Network) -> NDArray[np.float64]:
    """A point for each person. The members of a home stand in a ring."""
    home = _home_numbers(network.people)
    sizes = np.bincount(home)
    graph = nx.empty_graph(len(sizes))
    graph.add_edges_from(home[pairs_of(network)].tolist())
    drawn = np.array(list(nx.spring_layout(graph, method="force", seed=0).values()))
    # Springs alone heap a well-connected town in its middle, so each home takes a plot.
    plots = _sunflower(len(sizes))
    _, plot = linear_sum_assignment(cdist(drawn, plots, "sqeuclidean"))
    place_in_home = np.empty_like(home)
    place_in_home[np.argsort(home, kind="stable")] = np.concatenate([np.arange(n) for n in sizes])
    radius = _HOME_RADIUS * np.minimum(1, np.sqrt((sizes[home] - 1) / 4))
    angle = 2 * np.pi * np.divide(place_in_home, sizes[home]) + home
    return (plots[plot[home]] + _points(radius, angle)).round(2)


def _home_numbers(people: People) -> NDArray[np.int64]:
    """From 0. Someone in no household has a home to themselves."""
    alone = NO_HOUSEHOLD - 1 - np.arange(people.size)
    household = alone if people.household is None else people.household
    return np.unique(np.where(household == NO_HOUSEHOLD, alone, household), return_inverse=True)[1]


def _sunflower(count: int) -> NDArray[np.float64]:
    """Points that fill a disc, about 1 apart."""
    order = np.arange(count) + 0.5
    return _points(np.sqrt(order / np.pi), _GOLDEN_ANGLE * order)


def _points(radius: NDArray[np.float64], angle: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
