"""Keep networks and solved betas between models, since a batch makes a new model for each run."""

import hashlib
import pickle
import threading
from typing import Any

from edgetrace.running.prepared import Prepared, network_keys
from edgetrace.running.request import as_network
from edgetrace.scenario.model import Scenario

_NETWORKS_KEPT = 4
_OF_NO_EFFECT_ON_BETA: Any = {
    **dict.fromkeys(("seed", "replicates", "draws", "policies", "pair_factors"), True),
    **dict.fromkeys(("testing", "isolation", "tracing", "quarantine"), True),
    "disease": {"beta", "reproduction_number"},
}

_by_network: dict[tuple[Any, ...], dict[str, Prepared]] = {}
"""The most recently used network comes last. Each has an entry for each disease solved on it."""
_lock = threading.Lock()


def prepared_for(scenario: Scenario, graph: Any, *, quiet: bool) -> Prepared:
    """One that has the scenario's network and solves its beta. Its own programme may differ."""
    network_key = _network_key(scenario, graph)
    disease_key = repr(scenario.model_dump(exclude=_OF_NO_EFFECT_ON_BETA))
    with _lock:
        known = _by_network[network_key] = _by_network.pop(network_key, {})
        if disease_key not in known:
            earlier = next(iter(known.values()), None)
            network = earlier.built.network if earlier else as_network(graph)
            known[disease_key] = Prepared(scenario, network=network, quiet=quiet)
            known[disease_key].has_given_network = graph is not None
        for stale in list(_by_network)[:-_NETWORKS_KEPT]:
            del _by_network[stale]
        return known[disease_key]


def _network_key(scenario: Scenario, graph: Any) -> tuple[Any, ...]:
    """It changes if a file or the graph is edited between two models."""
    files = [path.stat() for path in scenario.files() if path.exists()]
    if hasattr(graph, "adjacency"):
        # The graph's own pickle would also hold whichever of its views have been used.
        graph = graph.graph, list(graph.nodes(data=True)), list(graph.edges(data=True))
    return (
        repr(network_keys(scenario)),
        *((file.st_mtime_ns, file.st_size) for file in files),
        hashlib.sha256(pickle.dumps(graph)).digest(),
    )
