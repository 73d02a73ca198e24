"""A scenario: an epidemic, the people whom it runs on, and how often it is run."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, field_validator

from abm.epidemic import Epidemic
from abm.policies import dotted
from edgetrace.errors import InputError
from edgetrace.keys import Tree
from edgetrace.limits import MAX_DAYS, MAX_RUNS
from edgetrace.population.settings import LayerSettings, PopulationSettings
from edgetrace.scenario.changing import with_changes
from edgetrace.scenario.draws import Draw
from edgetrace.scenario.fields import parts_of
from edgetrace.scenario.writing import toml_text
from edgetrace.validation import models_in, validate

NETWORK_KEYS = frozenset({"start", "population", "layers"})
"""Two scenarios that agree in these have the same network."""
_FIRST_KEYS = (
    "seed",
    "days",
    "start",
    "replicates",
    "notes",
    "population",
    "layers",
    "disease",
    "initial",
)


class Scenario(Epidemic, frozen=True):
    """Every key of a scenario, checked. It never changes, so it can be run again and again."""

    seed: int = Field(1, ge=0, lt=2**63, description="Seed of the epidemic's random numbers.")
    replicates: int = Field(20, ge=1, le=MAX_RUNS, description="Number of runs.")
    notes: tuple[str, ...] = Field(
        (), description="Sentences for the report, such as where the numbers come from."
    )
    population: PopulationSettings = PopulationSettings()
    layers: dict[str, LayerSettings] = Field({})
    draws: Annotated[dict[str, Draw], BeforeValidator(dotted)] = Field({})

    @field_validator("days")
    @classmethod
    def _is_within_the_limit(cls, days: int) -> int:
        if days > MAX_DAYS:
            raise ValueError(f"is past the limit of {MAX_DAYS:,} days")
        return days

    @field_validator("draws")
    @classmethod
    def _draws_can_differ(cls, draws: dict[str, Draw]) -> dict[str, Draw]:
        for key in draws.keys() & {"seed", "replicates", "days", "start"}:
            raise ValueError(f"{key} cannot differ between replicates: remove it")
        return draws

    def with_settings(self, settings: Mapping[str, Any] | None) -> "Scenario":
        """A copy with dotted keys changed, as `--set` does it. None switches a key or table off."""
        if not settings:
            return self
        return validate(Scenario, with_changes(self.model_dump(exclude_unset=True), settings))

    def to_toml(self) -> str:
        """The text of a scenario file that holds every key, defaults included."""
        return toml_text(self.tree())

    def tree(self) -> Tree:
        """Every key that is on, as nested dictionaries."""
        tree = self.model_dump(exclude_none=True)
        return {key: tree[key] for key in in_reading_order(tree)}

    def files(self) -> list[Path]:
        """The files that it reads."""
        tables = (self.population, *self.layers.values())
        return sorted({value for table in tables for _, value in table if isinstance(value, Path)})


def in_reading_order(keys: Collection[str]) -> list[str]:
    """Top-level keys, with the people and the disease before the programme."""
    return [key for key in dict.fromkeys([*_FIRST_KEYS, *keys]) if key in keys]


def fitted_to_keys(numbers: Mapping[str, float]) -> dict[str, float]:
    """Round each number whose key takes only whole numbers, such as `initial.infected`."""
    return {key: number if _is_real(key) else round(number) for key, number in numbers.items()}


def _is_real(key: str) -> bool:
    table: type[BaseModel] = Scenario
    annotation: Any = float
    for name in key.split("."):
        if name in table.model_fields:
            annotation = table.model_fields[name].annotation
            table = next(models_in(annotation), BaseModel)
    types = {part for part in parts_of(annotation) if isinstance(part, type)}
    if not types & {int, float} and table is BaseModel:
        raise InputError(f"{key} is not a number, so it cannot be drawn, fitted or given a range.")
    return float in types or int not in types
