"""Figures that describe a layer: degrees, clustering and groups."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, MeasuredLayer, WellMixedLayer
from networks.matrices import ContactMatrix, count_contacts
from networks.people import People

if TYPE_CHECKING:
    from scipy.sparse import csr_array

CLUSTERING_SAMPLE = 5_000
_MOST_TWO_STEP_PATHS = 50_000_000


class Structure(NamedTuple):
    """A layer's graph, in which two people are joined if they ever meet."""

    degrees: NDArray[np.integer]
    """Of each person."""
    group_sizes: NDArray[np.integer]
    """Of the connected groups of two or more people, such as homes or schools."""
    clustering: float
    """The chance that two of a person's contacts are joined, averaged over people with two."""


def daily_share(layer: EdgeLayer) -> float:
    """The share of a layer's rows that are contacts on the average open day."""
    if isinstance(layer, MeasuredLayer):
        return 1 / layer.period_days
    return layer.meeting_probability if isinstance(layer, AcquaintanceLayer) else 1.0


def mean_daily_degree(layer: Layer, people: People) -> float:
    """Contacts of the average person, with edges or without, on the average open day."""
    if isinstance(layer, WellMixedLayer):
        return ContactMatrix(layer.contacts_per_day, layer.band_start_ages).mean_contacts(people)
    assert isinstance(layer, EdgeLayer)
    return 2 * len(layer.a) * daily_share(layer) / people.size


def daily_mixing(
    layer: EdgeLayer, people: People, band_start_ages: tuple[int, ...]
) -> ContactMatrix:
    """The contact matrix that a layer's edges make on the average open day."""
    bands = len(band_start_ages)
    banding = ContactMatrix(np.zeros((bands, bands)), band_start_ages)
    contacts = count_contacts(layer.a, layer.b, banding.bands(people), bands) * daily_share(layer)
    return ContactMatrix(
        contacts / np.maximum(banding.band_sizes(people), 1)[:, None], band_start_ages
    )


def structure(layer: EdgeLayer, size: int) -> Structure:
    """Clustering is exact for a small layer, and from a sample of people for a large one."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    # Booleans, so that the days on which a measured pair met add up to one edge.
    one_way = csr_array((np.ones(len(layer.a), np.bool_), (layer.a, layer.b)), shape=(size, size))
    graph = one_way + one_way.T
    sizes = np.bincount(connected_components(one_way, directed=False)[1])
    return Structure(np.diff(graph.indptr), sizes[sizes > 1], _mean_clustering(graph))


def _mean_clustering(graph: "csr_array") -> float:
    degrees = np.diff(graph.indptr).astype(np.float64)
    sample = np.random.default_rng(0).permutation(np.flatnonzero(degrees >= 2))[:CLUSTERING_SAMPLE]
    if len(sample) == 0:
        return float("nan")
    # Hubs and dense layers would take too long, so there the sample is smaller.
    paths = np.cumsum(graph[sample] @ degrees)
    sample = sample[: np.searchsorted(paths, _MOST_TWO_STEP_PATHS) + 1]
    contacts = graph[sample].astype(np.int32)
    closed = (contacts @ graph).multiply(contacts).sum(axis=1)
    return float(np.mean(closed / (degrees[sample] * (degrees[sample] - 1))))
