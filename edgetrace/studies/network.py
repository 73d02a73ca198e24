"""Build or read a contact network, describe it, and export it."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import BaseModel

from edgetrace import folders, formatting, keys
from edgetrace.errors import InputError, input_errors
from edgetrace.limits import require_memory
from edgetrace.population import export
from edgetrace.population.build import BuiltNetwork, build_network
from edgetrace.population.settings import LayerSettings, PopulationSettings
from edgetrace.progress import tell
from edgetrace.readers.contacts import UNNAMED_LAYER
from edgetrace.results import SCENARIO_FILE
from edgetrace.scenario.loading import load_tree
from edgetrace.scenario.model import NETWORK_KEYS, Scenario
from edgetrace.scenario.writing import toml_text
from edgetrace.studies.network_report import NetworkResult
from edgetrace.studies.network_tables import describe
from edgetrace.validation import validate
from networks.layers import EdgeLayer

if TYPE_CHECKING:
    import networkx as nx

# The table of edges, and the sparse matrices of the description.
_BYTES_PER_EDGE = 40


class _NetworkKeys(BaseModel, frozen=True, extra="forbid"):
    """The part of a scenario that decides its network."""

    start: datetime.date | None = None
    population: PopulationSettings = PopulationSettings()
    layers: dict[str, LayerSettings] = {}


class _Opened(NamedTuple):
    built: BuiltNetwork
    start: datetime.date | None
    scenario: keys.Tree
    """The scenario, which the export keeps apart from its people and layers."""
    details: dict[str, Any]


@input_errors()
def network(
    source: "str | Path | Mapping[str, Any] | nx.Graph" = "austin",
    *,
    settings: Mapping[str, Any] | None = None,
    people: str | Path | None = None,
    quiet: bool = False,
    **reading: Any,
) -> NetworkResult:
    """Describe a network. Saved, the result is a scenario that gives the same network again.

    Args:
        source: A scenario or a preset's name; a file of contacts; or a networkx graph, whose nodes
            may have `age`, `high_risk` and `household`, and its edges `layer`, `weight` and `day`.
        settings: Keys of the scenario to change. A file is the layer `layers.contacts`.
        people: For a file of contacts, a file of its people's attributes.
        reading: For a file of contacts, options such as `columns` and `max_distance`.

    Returns:
        A result with the tables `layers`, `people` and `edges`, and the method `to_networkx`.

    >>> network("austin", settings={"population.size": 5000}, quiet=True).layers.layer.tolist()
    ['home', 'school', 'work', 'other']
    """
    reading = {key: value for key, value in reading.items() if value is not None}
    opened = _open(source, dict(settings or {}), people, reading)
    built = opened.built
    for note in built.notes:
        tell(note, quiet=quiet)
    edges = sum(len(layer.a) for layer in built.network.layers if isinstance(layer, EdgeLayer))
    require_memory(edges * _BYTES_PER_EDGE, f"Describing {edges:,} edges", "Use fewer people.")
    tables = describe(built) | {
        "people": export.people_table(built.network.people),
        "edges": export.edges_table(built.network),
    }
    details = {
        "seed": built.network.seed,
        "people": built.network.people.size,
        "notes": list(built.notes),
        "warnings": list(built.warnings),
        **opened.details,
    }
    scenario = opened.scenario | export.reading_keys(built.network, opened.start)
    return NetworkResult(tables, details, toml_text(scenario)).holding(built.network)


def _open(
    source: Any, settings: keys.Tree, people: str | Path | None, reading: keys.Tree
) -> _Opened:
    is_path = isinstance(source, str | Path)
    is_plain = people is None and not reading
    if is_path and _is_file_of_contacts(Path(source)):
        scenario = _scenario_of_export(Path(source)) if is_plain else None
        if scenario is None:
            return _open_file(Path(source), settings, people, reading)
        source = scenario
    if not is_plain:
        raise InputError(
            f"'{next(iter(reading), 'people')}' says how to read a file of contacts, and this is "
            "not one. In a scenario, such keys go under [layers.NAME] or [population]."
        )
    if hasattr(source, "adjacency"):
        return _open_graph(source, settings)
    return _open_scenario(source, settings)


def _is_file_of_contacts(path: Path) -> bool:
    """Anything else is a scenario: a TOML file, a folder that holds one, or a preset's name."""
    return (
        path.suffix.lower() != ".toml" and not path.is_dir() and bool(path.suffix or path.exists())
    )


def _scenario_of_export(path: Path) -> Path | None:
    """Exported edges are read by their scenario, which knows calendars and people with no edges."""
    scenario = path.with_name(SCENARIO_FILE)
    with suppress(InputError):
        is_export = folders.read_manifest(path.parent)["kind"] == NetworkResult.kind
        if is_export and path.name == export.EDGES_FILE and scenario.is_file():
            return scenario
    return None


def _open_file(
    path: Path, settings: keys.Tree, people: str | Path | None, reading: keys.Tree
) -> _Opened:
    tree = {"population": {"file": people}, "layers": {UNNAMED_LAYER: {"file": path, **reading}}}
    wanted = validate(_NetworkKeys, keys.with_settings(tree, settings))
    options = {f"layers.{UNNAMED_LAYER}.{key}": _as_typed(value) for key, value in reading.items()}
    command = _command(path, options | settings, *(["--people", people] if people else []))
    return _built(wanted, {"start": wanted.start}, {"command": command})


def _as_typed(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else value


def _open_graph(graph: "nx.Graph", settings: keys.Tree) -> _Opened:
    from networks.graphs import from_networkx

    if settings:
        raise InputError("A graph takes no settings. Save the result, and set its scenario's keys.")
    return _Opened(BuiltNetwork(from_networkx(graph)), None, {}, {})


def _open_scenario(source: Any, settings: keys.Tree) -> _Opened:
    tree = load_tree(source, settings)
    # A file of people and layers alone is no scenario yet, but it has a network.
    model = _NetworkKeys if tree.keys() <= NETWORK_KEYS else Scenario
    is_named = isinstance(source, str | Path)
    wanted = validate(model, tree, source=str(source) if is_named and not settings else None)
    assert isinstance(wanted, _NetworkKeys | Scenario)
    whole: keys.Tree = wanted.tree() if isinstance(wanted, Scenario) else {"start": wanted.start}
    draws = whole.get("draws", {})
    for key in (key for key in draws if key.partition(".")[0] in NETWORK_KEYS):
        raise InputError(
            f"draws.{key} gives each replicate its own network. Set {key} to pick one."
        )
    return _built(wanted, whole, {"command": _command(source, settings)} if is_named else {})


def _built(wanted: "_NetworkKeys | Scenario", whole: keys.Tree, details: keys.Tree) -> _Opened:
    if not wanted.layers:
        raise InputError(
            "There are no layers. Add a table such as [layers.contacts], with a `file`."
        )
    built = build_network(wanted.population, wanted.layers, wanted.start)
    tables = (wanted.population, *wanted.layers.values())
    files = [value for table in tables for _, value in table if isinstance(value, Path)]
    inputs = {str(file): folders.checksum(file) for file in files}
    return _Opened(built, wanted.start, whole, details | {"inputs": inputs})


def _command(source: str | Path, settings: keys.Tree, *more: object) -> str:
    return formatting.command_line(
        "network", source, *more, *formatting.assignments("--set", settings)
    )
