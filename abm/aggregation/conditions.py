"""A mapping declares, for each compartment, who is in it."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, field_validator

from abm.errors import require_known
from abm.groups import AGES, RISKS, ages_in
from abm.kernels.codes import Reason, Restriction
from abm.restrictions import RestrictionName
from abm.values import Settings

Value = TypeVar("Value")
NONE = "none"
TEST_STATES = (NONE, "waiting", "positive")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


AnyOf = Annotated[tuple[Value, ...], BeforeValidator(_listed), Field(min_length=1)]


class Condition(Settings, frozen=True):
    """A person fits if every key that is given holds. A list means any one of its values."""

    stage: AnyOf[str] | None = Field(
        None, description="A stage of the disease, or susceptible, recovered or dead."
    )
    previous_stage: AnyOf[str] | None = Field(None, description="The stage before it, or none.")
    restriction: AnyOf[RestrictionName] | None = Field(None, description="The present one.")
    reason: AnyOf[Literal["none", "symptoms", "traced", "positive", "waiting"]] | None = Field(
        None, description="Why the present stay at home began."
    )
    test: AnyOf[Literal["none", "waiting", "positive"]] | None = Field(
        None, description="Waiting for a result, or else positive since the latest infection."
    )
    diagnosed_in: AnyOf[str] | None = Field(
        None, description="The stage in which that positive result came, or none."
    )
    will_be_restricted: AnyOf[bool] | None = Field(
        None, description="Whether a stay at home will begin before the present stage ends."
    )
    app_user: AnyOf[bool] | None = Field(None, description="Whether they use the tracing app.")
    age: AnyOf[str] | None = Field(None, description='An age band, such as "5-17" or "65+".')
    risk: AnyOf[Literal["low", "high"]] | None = Field(None, description="The risk group.")

    @field_validator("age")
    @classmethod
    def _are_bands(cls, bands: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if any(ages_in(band) is None for band in bands or ()):
            raise ValueError('write each band as "5-17" or "65+"')
        return bands

    def accepted(self, fact: str, values: Sequence[Any], key: str) -> NDArray[np.bool_]:
        """Which of a fact's values fit. `key` names this condition in an error."""
        wanted = getattr(self, fact)
        if wanted is None:
            return np.ones(len(values), np.bool_)
        if fact == "age":
            wanted = [age for band in wanted for age in values[ages_in(band) or slice(0)]]
        require_known(f"{key}.{fact}", wanted, values, "stage")
        return np.array([value in wanted for value in values])


Compartments = Mapping[str, Sequence[Condition]]
"""A person is in a compartment if they fit any one of its conditions."""


class Declaration(Settings, frozen=True):
    """A mapping as it is written: one condition, or a list of them, for each compartment."""

    mapping: dict[str, AnyOf[Condition]] = Field(min_length=1)


def values_of_facts(stage_names: Sequence[str]) -> dict[str, Sequence[Any]]:
    """Each key of a condition, with its values in the order of their codes."""
    return {
        "stage": stage_names,
        "previous_stage": (NONE, *stage_names),
        "restriction": [each.name.lower() for each in Restriction],
        "reason": [each.name.lower() for each in Reason],
        "test": TEST_STATES,
        "diagnosed_in": (NONE, *stage_names),
        "will_be_restricted": (False, True),
        "app_user": (False, True),
        "age": range(AGES),
        "risk": RISKS,
    }
