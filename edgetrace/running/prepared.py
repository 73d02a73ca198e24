"""A scenario with its network built and its beta solved, ready to be run many times over."""

import copy
import threading
from collections.abc import Mapping
from typing import Any

from abm import buffers
from abm.engine import Engine
from abm.setup import Setup
from edgetrace import folders
from edgetrace.errors import InputError
from edgetrace.keys import Tree
from edgetrace.limits import require_memory
from edgetrace.population.build import BuiltNetwork, build_network
from edgetrace.progress import tell
from edgetrace.running.betas import Betas
from edgetrace.running.compiling import announcing_compilation
from edgetrace.scenario.draws import drawn_values
from edgetrace.scenario.model import NETWORK_KEYS, Scenario, fitted_to_keys
from networks.network import Network

_REPRODUCTION_NUMBER = "disease.reproduction_number"
# The queue's growth and the tracers' scratch space come on top of the people's state.
_MEMORY_MARGIN = 1.25


class Prepared:
    """It can be shared between threads, and pickled for a cluster's workers, network and all.

    Attributes:
        scenario: With `disease.beta` in place of any reproduction number.
        notes: What was understood and solved, a sentence each.
        inputs: The checksum of each file that was read.
    """

    def __init__(
        self, scenario: Scenario, *, network: Network | None = None, quiet: bool = False
    ) -> None:
        self.has_given_network = network is not None
        self.built = BuiltNetwork(network) if network else build_for(scenario, quiet=quiet)
        self.inputs = {str(path): folders.checksum(path) for path in scenario.files()}
        self.notes = [*scenario.notes, *self.built.notes]
        for note in scenario.notes:
            tell(note, quiet=quiet)
        self._betas = Betas(self.built.network, scenario)
        self._network_keys = network_keys(scenario)
        self._other_network: tuple[Tree, Network] | None = None
        self._lock = threading.Lock()
        self.check_memory(scenario, threads=1)
        with announcing_compilation(quiet=quiet):
            self.scenario = self.with_beta(scenario)
            # Starting a replicate compiles the engine, before any progress bar is drawn.
            Engine(self.setup(self.scenario), 0, 0)
        if target := scenario.disease.reproduction_number:
            solved = self._betas.solved(target)
            self.notes.append(
                f"Beta is {solved.beta:g} per contact-day, solved for a reproduction number of "
                f"{target:g} (standard error {solved.standard_error:.2g})."
            )
            tell(self.notes[-1], quiet=quiet)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lock": None, "_other_network": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def on_network_of(self, scenario: Scenario, *, quiet: bool) -> "Prepared":
        """The same, holding that variant's network, so that no worker needs the files."""
        if network_keys(scenario) == self._network_keys:
            return self
        twin = copy.copy(self)
        twin.built, twin._network_keys = self._build(scenario, quiet), network_keys(scenario)
        return twin

    def with_beta(self, scenario: Scenario) -> Scenario:
        """A variant of this scenario, with the beta that its reproduction number has here."""
        target = scenario.disease.reproduction_number
        if target is None:
            return scenario
        # Not with_settings, which would end any draw of the reproduction number.
        solved = {"beta": self._betas.solved(target).beta, "reproduction_number": None}
        return scenario.model_copy(update={"disease": scenario.disease.model_copy(update=solved)})

    def with_numbers(self, numbers: Mapping[str, float], base: Scenario | None = None) -> Scenario:
        """The scenario, or `base`, with numbers that were drawn or are being fitted.

        Whole-numbered keys are rounded, and a reproduction number becomes a beta.
        """
        scenario = (base or self.scenario).with_settings(fitted_to_keys(numbers))
        if _REPRODUCTION_NUMBER not in numbers:
            return scenario
        with self._lock:
            beta = self._betas.interpolated(numbers[_REPRODUCTION_NUMBER])
        return scenario.with_settings({"disease.beta": beta})

    def for_replicate(self, scenario: Scenario, replicate: int) -> Scenario:
        """With that replicate's draws."""
        return self.with_numbers(drawn_values(scenario.draws, scenario.seed, replicate), scenario)

    def setup(self, scenario: Scenario) -> Setup:
        """A variant of this scenario, packed for the engine. Another network is built if needed."""
        with self._lock:
            return Setup(self._network_for(scenario), scenario)

    def check_memory(self, scenario: Scenario, threads: int) -> None:
        size = self.built.network.people.size
        has_programme = any((scenario.testing, scenario.tracing, scenario.quarantine))
        each = _MEMORY_MARGIN * size * buffers.bytes_per_person(has_programme=has_programme)
        at_once = f", {threads} replicates at a time," if threads > 1 else ""
        fix = "Lower --workers or population.size." if threads > 1 else "Lower population.size."
        require_memory(each * threads, f"Running {size:,} people{at_once}", fix)

    def _network_for(self, scenario: Scenario) -> Network:
        keys = network_keys(scenario)
        if keys == self._network_keys:
            return self.built.network
        if self._other_network is None or self._other_network[0] != keys:
            self._other_network = keys, self._build(scenario, quiet=True).network
        return self._other_network[1]

    def _build(self, scenario: Scenario, quiet: bool) -> BuiltNetwork:
        if self.has_given_network:
            raise InputError("With network=, the keys start, population and layers cannot vary.")
        return build_for(scenario, quiet=quiet)


def network_keys(scenario: Scenario) -> Tree:
    return {key: getattr(scenario, key) for key in NETWORK_KEYS}


def build_for(scenario: Scenario, *, quiet: bool) -> BuiltNetwork:
    if not scenario.layers:
        raise InputError(
            "The scenario has no contacts. Add a table such as [layers.contacts] with a `file` or "
            '`contacts_per_day`, or start from preset = "austin".'
        )
    with announcing_compilation(quiet=quiet):
        built = build_network(scenario.population, scenario.layers, scenario.start)
    for note in built.notes:
        tell(note, quiet=quiet)
    return built
