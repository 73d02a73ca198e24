"""Which policies are in force on a day, and what they come to together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from abm.errors import SetupError, require_known
from abm.policies import Policy, Trigger
from abm.stages import require_a_mild_exit
from abm.values import DEFAULT, for_each

if TYPE_CHECKING:
    from abm.setup import Setup


@dataclass
class Orders:
    """What policies or hooks ask for. Factors from several of them multiply."""

    transmission: NDArray[np.float64]
    contacts_kept: NDArray[np.float64]
    fatality: float = 1.0
    numbers: dict[str, float] = field(default_factory=dict)

    @classmethod
    def unchanged(cls, layers: int) -> "Orders":
        return cls(np.ones(layers), np.ones(layers))

    def differ_from(self, other: "Orders") -> bool:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return any(np.any(mine != theirs) for mine, theirs in pairs)


@dataclass
class Switchboard:
    """The state of one replicate's policies."""

    on_since: dict[str, int] = field(default_factory=dict)
    switches: list[tuple[int, str, bool]] = field(default_factory=list)
    """Day, policy, and whether it came on."""

    def update(self, setup: "Setup", day: int, recent_mean: Callable[[Trigger], float]) -> Orders:
        orders = Orders.unchanged(len(setup.layer_names))
        for name, policy in setup.epidemic.policies.items():
            period, was_on = (
                policy.period(f"policies.{name}", setup.epidemic.start),
                name in self.on_since,
            )
            is_on = period.start <= day < period.end
            if is_on and (trigger := policy.trigger):
                level = recent_mean(trigger)
                is_on = (
                    trigger.off is None or level > trigger.off if was_on else level >= trigger.on
                )
            if is_on != was_on:
                self.switches.append((day, name, bool(is_on)))
            if is_on:
                since = self.on_since.setdefault(name, day if policy.trigger else int(period.start))
                _add(orders, setup, name, day - since)
            else:
                self.on_since.pop(name, None)
        return orders


def check_policies(setup: "Setup") -> None:
    """Try each policy on its most extreme days, so that a fault shows before the run."""
    for name, policy in setup.epidemic.policies.items():
        policy.period(f"policies.{name}", setup.epidemic.start)
        require_known(f"policies.{name}.close", policy.close, setup.layer_names, "layer")
        for key in policy.set:
            if setup.epidemic.number_at(key) is None and policy.ramp_days:
                raise SetupError(
                    f"policies.{name} ramps {key}, so give that a value to start from."
                )
        if policy.scale_fatality != 1:
            fatal = [stage for stage in setup.graph.values() if "dead" in stage.exits]
            require_a_mild_exit(f"policies.{name}.scale_fatality", fatal, setup.graph)
        for days_on in policy.extreme_days(setup.epidemic.days):
            orders = Orders.unchanged(len(setup.layer_names))
            _add(orders, setup, name, days_on)
            ceiling = orders.transmission.max(initial=0) * setup.course.susceptibility.max()
            try:
                setup.check_transmission(orders.transmission)
                setup.headroom(setup.measures(orders.numbers)[1], ceiling)
            except SetupError as error:
                raise SetupError(f"policies.{name}: {error}") from None


def _add(orders: Orders, setup: "Setup", name: str, days_on: int) -> None:
    policy, layers = setup.epidemic.policies[name], setup.layer_names
    kept = _by_layer(f"policies.{name}.keep_contacts", policy.keep_contacts, layers)
    scales = _by_layer(f"policies.{name}.scale_transmission", policy.scale_transmission, layers)
    for index, layer in enumerate(layers):
        share = 0.0 if layer in policy.close else kept[index]
        orders.contacts_kept[index] *= policy.value_on(days_on, share, 1)
        orders.transmission[index] *= policy.value_on(days_on, scales[index], 1)
    orders.fatality *= policy.value_on(days_on, policy.scale_fatality, 1)
    for key, target in policy.set.items():
        orders.numbers[key] = policy.value_on(days_on, target, _usual(setup, policy, key, days_on))


def _usual(setup: "Setup", policy: Policy, key: str, days_on: int) -> float:
    is_ramping = days_on < policy.ramp_days
    return (setup.epidemic.number_at(key) or 0.0) if is_ramping else 0.0


def _by_layer(key: str, factor: Any, layers: Sequence[str]) -> list[Any]:
    """A policy leaves alone the layers that it does not name."""
    return for_each(
        key, {DEFAULT: 1.0} | factor if isinstance(factor, dict) else factor, layers, "layer"
    )
