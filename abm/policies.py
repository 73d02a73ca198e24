"""The scenario's [policies.NAME]: changes that start on a date, or on a trigger."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from abm.values import Amount, OneOrTable, Settings, Share, Timed

ByDay = Annotated[
    Annotated[Amount, Tag("(one)")] | Annotated[list[Amount], Field(min_length=1), Tag("(list)")],
    Discriminator(lambda value: "(list)" if isinstance(value, list | tuple) else "(one)"),
]
"""One value, or one for each day from the policy's start, of which the last then holds."""


def dotted(table: Any) -> Any:
    """TOML nests an unquoted dotted key. Make it one key again."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for name, value in table.items():
        if isinstance(value, Mapping) and "distribution" not in value:
            flat |= {f"{name}.{key}": item for key, item in dotted(value).items()}
        else:
            flat[name] = value
    return flat


class Trigger(Settings, frozen=True):
    """Switches a policy at midnight, by the daily table so far."""

    measure: Literal[
        "new_diagnoses",
        "new_infections",
        "new_hospitalizations",
        "new_deaths",
        "infected",
        "hospitalized",
    ] = Field(description="The column that is watched.")
    on: Amount = Field(description="The policy starts at this level or above.")
    off: Amount | None = Field(
        None, description="It stops at this level or below. By default it stays on."
    )
    average_days: int = Field(1, ge=1, le=365, description="Days over which the mean is taken.")

    @model_validator(mode="after")
    def _has_a_gap(self) -> Self:
        if self.off is not None and self.off >= self.on:
            raise ValueError(f"off ({self.off:g}) must be below on ({self.on:g})")
        return self


class Policy(Timed, frozen=True):
    """In force between its days, and then only while its trigger, if it has one, is on."""

    trigger: Trigger | None = Field(None, description="Levels at which it starts and stops.")
    close: tuple[str, ...] = Field((), description="Layers in which nobody meets.")
    keep_contacts: OneOrTable[Share] = Field(
        1, description="Share of pairs who still meet. It may be a table by layer."
    )
    scale_transmission: OneOrTable[ByDay] = Field(
        1,
        description="Multiplies the hazard. It may be a table by layer, and each value a list "
        "with one for each day.",
    )
    scale_fatality: ByDay = Field(
        1, description="Multiplies the chance that a stage ends in death. It may be a list by day."
    )
    set: Annotated[dict[str, ByDay], BeforeValidator(dotted)] = Field(
        {},
        description='New values for numbers of the programme, as "tracing.probability" = 0.8, or '
        "lists by day. Where two policies set a key, the one written later wins.",
    )
    ramp_days: int = Field(
        0, ge=0, description="Days over which each value moves evenly from its usual level."
    )

    def extreme_days(self, run_days: int) -> list[int]:
        """Days since it came on: a ramp's first step and its ends, and each list's low and high."""
        scales = self.scale_transmission
        values = [*self.set.values(), *(scales.values() if isinstance(scales, dict) else [scales])]
        lists = [value for value in values if isinstance(value, list)]
        days = {each.index(extreme(each)) for each in lists for extreme in (min, max)}
        return sorted(days | {0, min(1, self.ramp_days), max(self.ramp_days, run_days)})

    def value_on(self, days_on: int, target: float | list[float], usual: float) -> float:
        if isinstance(target, list):
            target = target[min(days_on, len(target) - 1)]
        if days_on >= self.ramp_days:
            return target
        return usual + (target - usual) * days_on / self.ramp_days
