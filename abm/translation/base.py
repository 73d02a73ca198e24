"""What a translation holds, and the pieces that all four use."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.aggregation.census import EVERYONE
from abm.aggregation.conditions import Compartments
from compartments.model import P

Tree = dict[str, Any]
Columns = Mapping[str, NDArray[np.float64]]

BELL_SD_OVER_MEAN = 0.5
"""That of a gamma distribution with shape 4."""


class Contacts(NamedTuple):
    """What a translation must know of the layers that it will run on."""

    per_day: float
    """Contacts of the mean person on the mean day, each times its layer's weight."""
    people_met: Callable[[float], float]
    """The different people whom they meet in so many days."""

    def chance_to_reach(self, people: float, days: float) -> float:
        """The tracing probability that finds so many of the people met in so many days."""
        return min(1.0, people / self.people_met(days))


@dataclass(frozen=True, kw_only=True)
class Translation(Generic[P]):
    """A published model in the agents' terms. Nothing in it is fitted."""

    epidemic: Callable[[P, Contacts], Tree]
    """The keys of a scenario, apart from its people and layers. They suit any population size."""
    contacts_per_day: Callable[[P], float] | None = None
    """Without it, people have the contacts of Austin's tables."""
    mapping: Compartments
    strata: Compartments = field(default_factory=lambda: EVERYONE)
    further_columns: Callable[[P, Columns, Columns], Columns] = lambda *_: {}
    """What else the model reports, from the agents' compartments and their daily flows."""

    defaults: Mapping[str, Any]
    """The parameters of the default comparison, where they are not the model's own."""
    without_tracing: Mapping[str, Any]
    without_testing: Mapping[str, Any]
    on_graphs: Mapping[str, Any] = field(default_factory=dict)
    as_published: Mapping[str, Any] = field(default_factory=dict)
    """Where `defaults` solves the model more finely than its paper does, the paper's way."""
    differences: tuple[str, str]
    """How the agents' testing, and then their tracing, departs from the model's."""

    agents: int
    first_replicates: int
    """With these two, chance stays far inside the tolerances of the first rung."""
    replicates: int
    """Of each later rung, where runs cost more and no verdict hangs on them."""
    seed_key: str | None = None
    """The parameter that says how many people start infected."""
    scaled_counts: Callable[[P, float], Tree] = lambda *_: {}
    """The parameters that count people or tests, for a population that many times as large."""


def exponential(mean_days: float) -> Tree:
    """A compartment model's wait. In a programme, a plain number would be a fixed one."""
    return {"distribution": "exponential", "mean": mean_days}


def bell_shaped(epidemic: Tree) -> Tree:
    """Every exponential stage, wait and stay becomes a gamma with the same mean."""
    changed = {}
    for key, value in epidemic.items():
        if key == "duration_days" and value != 0:
            changed[key] = _gamma(value)
        elif isinstance(value, dict) and value.get("distribution") == "exponential":
            changed[key] = _gamma(value["mean"])
        else:
            changed[key] = bell_shaped(value) if isinstance(value, dict) else value
    return changed


def _gamma(mean: Any) -> Tree:
    return {"distribution": "gamma", "mean": mean, "sd": _sd(mean)}


def _sd(mean: Any) -> Any:
    if isinstance(mean, dict):
        return {group: _sd(each) for group, each in mean.items()}
    return BELL_SD_OVER_MEAN * mean


def by_day(values: Any) -> list[float]:
    """A policy's list. Its last value holds from then on, so repeats of that are left off."""
    days = [float(f"{value:.6g}") for value in values]
    while len(days) > 1 and days[-1] == days[-2]:
        days.pop()
    return days
