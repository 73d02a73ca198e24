"""One replicate, to be stepped from Python."""

from collections.abc import Mapping, Sequence
from typing import Any

from abm.engine import Engine
from abm.simulation import Hook, Simulation
from edgetrace.errors import InputError, input_errors
from edgetrace.keys import with_given
from edgetrace.running.prepared import Prepared
from edgetrace.running.request import as_network
from edgetrace.scenario.loading import ScenarioSource, load_scenario
from edgetrace.scenario.presets import DEFAULT_PRESET


@input_errors()
def simulate(
    scenario: ScenarioSource = DEFAULT_PRESET,
    *,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    replicate: int = 0,
    events: bool = True,
    network: Any = None,
    hooks: Sequence[Hook] = (),
    quiet: bool = False,
) -> Simulation:
    """A simulation at day 0. Left alone, it gives the numbers of that replicate of `run`.

    The arguments are those of `run`.

    >>> town = simulate(settings={"population.size": 5000, "disease.beta": 0.02}, quiet=True)
    >>> branch = town.step(40).copy()
    >>> branch.keep_contacts(0, "school")
    >>> branch.run().day, town.day
    (205, 40)
    """
    if replicate < 0:
        raise InputError(f"replicate = {replicate}: should be 0 or more.")
    settings = with_given(settings, seed=seed)
    wanted = load_scenario(scenario, settings=settings)
    prepared = Prepared(wanted, network=as_network(network), quiet=quiet)
    setup = prepared.setup(prepared.for_replicate(prepared.scenario, replicate))
    return Simulation(Engine(setup, wanted.seed, replicate, keep_log=events), hooks)
