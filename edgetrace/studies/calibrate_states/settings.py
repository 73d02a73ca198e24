"""What `--set` can change in a fit of the state model."""

import datetime
from typing import Any, Self

from pydantic import Field, create_model, model_validator

from calibration.ensemble import Sampling
from calibration.priors import Prior
from calibration.states.priors import FITTED_KEYS, MOBILITY_PRIORS, PriorSet, published_priors
from compartments.model import Parameters
from compartments.states.parameters import (
    FIRST_DAY,
    FIRST_FITTED_DAY,
    LAST_FITTED_DAY,
    StatesParameters,
    date_of_day,
)
from edgetrace.readers.series import SeriesOptions
from edgetrace.validation import validate

_MODEL_KEYS = ("population", *FITTED_KEYS)
_model_fields: dict[str, Any] = {
    key: (float, StatesParameters.model_fields[key]) for key in _MODEL_KEYS
}
_ModelValues: Any = create_model("ModelValues", __base__=Parameters, **_model_fields)


def _by_fitted_key(name: str, kind: Any) -> Any:
    fields: dict[str, Any] = dict.fromkeys(FITTED_KEYS, (kind | None, None))
    return create_model(name, __base__=Parameters, **fields)


_PriorChanges: Any = _by_fitted_key("PriorChanges", dict[str, Any])
_WholePriors = create_model("Settings", prior=(_by_fitted_key("Priors", Prior), ...))


class FitSettings(_ModelValues, frozen=True):
    """A key of the model that is set is held at that value, and not fitted."""

    since: datetime.date = Field(
        date_of_day(FIRST_FITTED_DAY), gt=date_of_day(FIRST_DAY), description="First day fitted."
    )
    priors: PriorSet = Field(
        "authors", description="Those behind the authors' results, or those that the paper prints."
    )
    mobility_priors: bool | None = Field(
        None,
        description="Use the mobility priors of NY, OH, TX and WA. They draw on data from June, so "
        "by default only a fit that reaches 20 June 2020 does.",
    )
    prior: _PriorChanges = Field(  # type: ignore[valid-type]
        _PriorChanges(), description="By key: a whole prior, or changes to the published one."
    )
    sampler: Sampling = Sampling()
    data: SeriesOptions = SeriesOptions()

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        for key in self.set_values().keys() & self.prior_changes().keys():
            raise ValueError(f"{key} is set and also has a prior; drop one of the two")
        if self.data.region is not None:
            raise ValueError("choose the region with --region, not with data.region")
        return self

    def set_values(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in _MODEL_KEYS if key in self.model_fields_set}

    def uses_mobility(self, postal_code: str, last_fitted_day: int) -> bool:
        by_default = last_fitted_day >= LAST_FITTED_DAY
        wanted = by_default if self.mobility_priors is None else self.mobility_priors
        return wanted and postal_code in MOBILITY_PRIORS

    def priors_for(self, postal_code: str, last_fitted_day: int) -> dict[str, Prior]:
        """The prior of each key that is left to fit."""
        mobility_of = postal_code if self.uses_mobility(postal_code, last_fitted_day) else None
        published = published_priors(self.priors, mobility_of)
        trees = {key: prior.model_dump(exclude_none=True) for key, prior in published.items()}
        for key, changes in self.prior_changes().items():
            trees[key] = changes if "distribution" in changes else trees[key] | changes
        whole: Any = validate(_WholePriors, {"prior": trees})
        return {key: prior for key, prior in whole.prior if key not in self.set_values()}

    def prior_changes(self) -> dict[str, dict[str, Any]]:
        return {key: changes for key, changes in self.prior if changes is not None}  # type: ignore[attr-defined]
