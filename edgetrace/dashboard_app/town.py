"""The scenario that the dashboard shows, made small enough to draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgetrace.dashboard_app.layout import homes_on_a_disc
from edgetrace.dashboard_app.sliders import Slider, sliders_for
from edgetrace.errors import InputError
from edgetrace.mesa_model.reuse import prepared_for
from edgetrace.progress import tell
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.model import NETWORK_KEYS, Scenario
from edgetrace.scenario.presets import DEFAULT_PRESET

MOST_PEOPLE = 2_000
_SMALL = {"population.size": 400, "initial.infected": 8}
# In a town this small, the preset's own epidemic is a handful of cases.
_LIVELY = {"days": 75, "disease.reproduction_number": 2, "testing.symptomatic_probability": 0.8}


@dataclass(frozen=True, eq=False)
class Town:
    scenario: Scenario
    graph: Any
    """The networkx graph that stands in for the scenario's layers, if any."""
    places: NDArray[np.float64]
    """Where each person is drawn."""
    sliders: tuple[Slider, ...]
    notes: tuple[str, ...]


def town_for(
    source: ScenarioSource | None, settings: Mapping[str, Any], graph: Any, *, quiet: bool
) -> Town:
    scenario, changes = _small_scenario(source, settings, has_graph=graph is not None)
    for key in scenario.draws:
        if key.partition(".")[0] in NETWORK_KEYS:
            raise InputError(f"The dashboard shows one network, so {key} cannot be drawn. Set it.")
    notes = []
    if changes:
        listed = ", ".join(f"{key} = {value}" for key, value in changes.items())
        name = "the scenario" if source else f"the {DEFAULT_PRESET} preset"
        notes.append(
            f"To suit a small town, this is {name} with {listed}, and nothing else scaled."
        )
    if scenario.tracing is None:
        notes.append("The scenario has no [tracing] table. Add one to get the sliders.")
    for note in notes:
        tell(note, quiet=quiet)
    network = prepared_for(scenario, graph, quiet=quiet).built.network
    if network.people.size > MOST_PEOPLE:
        raise _too_many(network.people.size)
    # Without a seed of its own, each new model would be another epidemic.
    scenario = scenario.with_settings({"seed": scenario.seed})
    places, sliders = homes_on_a_disc(network), sliders_for(scenario)
    return Town(scenario, graph, places, sliders, (*notes, *scenario.notes))


def _small_scenario(
    source: ScenarioSource | None, settings: Mapping[str, Any], *, has_graph: bool
) -> tuple[Scenario, dict[str, Any]]:
    """With the changes that were made to it. The user's own settings always stand."""
    base = DEFAULT_PRESET if source is None else source
    scenario = load_scenario(base, settings=settings)
    is_too_large = not has_graph and (scenario.population.size or 0) > MOST_PEOPLE
    if is_too_large and "population.size" in settings:
        raise _too_many(scenario.population.size or 0)
    changes = _SMALL | _LIVELY if source is None else dict(_SMALL) if is_too_large else {}
    if has_graph:
        changes.pop("population.size", None)
    if "disease.beta" in settings:
        changes.pop("disease.reproduction_number", None)
    changes = {
        key: value
        for key, value in changes.items()
        if key not in settings and key.partition(".")[0] not in settings
    }
    return load_scenario(base, settings=changes | dict(settings)), changes


def _too_many(size: int) -> InputError:
    return InputError(
        f"The dashboard draws up to {MOST_PEOPLE:,} people, and here are {size:,}. Lower "
        "population.size, or give it a smaller network."
    )
