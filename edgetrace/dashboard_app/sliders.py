"""The keys that the dashboard's sliders set, and the values that each offers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from edgetrace.formatting import percent
from edgetrace.keys import value_at
from edgetrace.scenario.model import Scenario


@dataclass(frozen=True)
class Slider:
    key: str
    title: str
    values: tuple[Any, ...]
    say: Callable[[float], str]
    start: int = 0
    """The position of the scenario's own value."""

    def text(self, position: int) -> str:
        value = self.values[position]
        if value is None:
            return "no limit"
        return self.say(value) if isinstance(value, int | float) else value

    def setting(self, position: int) -> dict[str, Any]:
        return {} if position == self.start else {self.key: self.values[position]}


_AS_WRITTEN = "as in the scenario"
_SLIDERS = (
    Slider(
        "tracing.delay_days",
        "Delay",
        tuple(range(11)),
        lambda days: f"{days:g} day{'s' * (days != 1)}",
    ),
    Slider(
        "tracing.probability",
        "Coverage",
        tuple(tenths / 10 for tenths in range(11)),
        lambda share: f"{percent(share)} of contacts",
    ),
    Slider(
        "tracing.daily_capacity",
        "Capacity",
        (0.25, 0.5, 1, 2, 3, 5, 10, 20, None),
        lambda cases: f"{cases:g} case{'s' * (cases != 1)} a day",
    ),
)


def sliders_for(scenario: Scenario) -> tuple[Slider, ...]:
    """Each starts at the scenario's value, even if that is a table or a distribution."""
    if scenario.tracing is None:
        return ()
    tree, sliders = scenario.tree(), []
    for slider in _SLIDERS:
        own = value_at(tree, slider.key)
        if slider.key in scenario.draws or isinstance(own, dict):
            own, values = _AS_WRITTEN, (_AS_WRITTEN, *slider.values)
        else:
            values = tuple(sorted({*slider.values, own}, key=lambda each: (each is None, each)))
        sliders.append(replace(slider, values=values, start=values.index(own)))
    return tuple(sliders)
