"""The parameters of Chiu et al., with the central values of their priors as defaults."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from compartments.model import Parameters

FIRST_DAY = 60  # 29 February: the first infections appear.
FIRST_FITTED_DAY = 79  # 19 March: earlier counts are swayed by imported cases.
LAST_FITTED_DAY = 172  # 20 June: the last of the paper's counts.


def date_of_day(day: int) -> date:
    """The model counts days of 2020: day 1 is 1 January."""
    return date(2020, 1, 1) + timedelta(days=int(day) - 1)


def day_of_date(when: date) -> int:
    """The inverse of `date_of_day`."""
    return (when - date_of_day(0)).days


class StatesParameters(Parameters, frozen=True):
    """One US state in 2020. A key that ends in `_day` is a day of 2020; `_days` is a duration."""

    population: float = Field(10_000_000, ge=1, le=1e11, description="People in the state (N).")
    initial_infected: float = Field(
        1000, ge=0, description="Free infectious people on day 60, 29 February (N_init)."
    )
    last_day: int = Field(244, gt=FIRST_DAY, le=3650, description="Day on which the run ends.")

    latent_days: float = Field(4, ge=0.01, description="Mean time to become infectious (1/κ).")
    recovery_days: float = Field(10, ge=0.01, description="Mean time to recover (1/ρ).")
    baseline_contacts: float = Field(
        13, ge=0.01, le=1000, description="Contacts a day before distancing (c_0)."
    )
    r0: float = Field(2.9, ge=0, description="Basic reproduction number, c_0·β_0/ρ.")
    ifr: float = Field(0.01, ge=0, le=1, description="Share of all infections that are fatal.")

    testing_midpoint_day: float = Field(
        70, description="Day on which testing and tracing reach half their final level (T_T)."
    )
    testing_ramp_days: float = Field(
        3, ge=0.01, description="Time scale of their logistic rise (τ_T)."
    )
    test_coverage: float = Field(
        0.5, ge=0, le=1, description="Share of free infectious people who seek a test (F_test)."
    )
    test_sensitivity: float = Field(
        0.7, ge=0, le=1, description="Chance that an infectious person tests positive (Sens)."
    )
    test_wait_days: float = Field(7, ge=0.01, description="Mean time to a test (1/k_test).")
    contact_test_wait_days: float = Field(
        2, ge=0.01, description="Mean time to a test for a traced contact (1/k_C,test)."
    )
    traced_fraction: float = Field(
        0.25, ge=0, le=1, description="Share of contacts traced once testing has risen (f_C)."
    )
    isolation_days: float = Field(
        14, ge=0.01, description="Mean quarantine of an uninfected contact (1/α)."
    )

    distancing_floor: float = Field(
        0.5, ge=1e-12, le=1, description="Contacts while sheltering, as a share of c_0 (θ_min)."
    )
    distancing_days: float = Field(
        21, ge=0.01, description="Weibull scale of the fall in contacts, from day 60 (τ_θ)."
    )
    distancing_shape: float = Field(6, ge=0.1, le=100, description="Its Weibull shape (n_θ).")
    hygiene_power: float = Field(
        0.5, ge=0, le=10, description="Hygiene lowers β by the factor θ to this power (η)."
    )
    shelter_days: float = Field(30, ge=0, description="Time from τ_θ to reopening (τ_s).")
    reopening_days: float = Field(45, ge=0, description="Time that reopening takes (τ_r).")
    reopening_max: float = Field(
        0.5, ge=0, le=10, description="Share of the lost contacts that come back (r_max)."
    )

    case_lag_days: float = Field(7, ge=0, description="Delay in reporting a case (τ_case).")
    death_lag_days: float = Field(7, ge=0, description="Delay in reporting a death (τ_death).")
    case_shape: float = Field(
        10, gt=0, description="Negative binomial shape of reported cases (α_pos); for fits only."
    )
    death_shape: float = Field(
        10, gt=0, description="Negative binomial shape of reported deaths (α_death); for fits only."
    )

    testing_multiplier: float = Field(
        1, ge=0, le=1000, description="Scenario: factor on the rate of diagnosis λ (μ_λ)."
    )
    tracing_multiplier: float = Field(
        1, ge=0, le=1000, description="Scenario: factor on f_C, which is then capped at 1 (μ_C)."
    )
    rebound_shift: float = Field(
        0, ge=-1, le=1, description="Scenario: added to the rebound in transmission Δ (Δ_Δ)."
    )
    scenario_start_day: float = Field(
        183, description="Day on which the scenario starts to take effect; 183 is 1 July."
    )
    scenario_ramp_days: float = Field(
        14, ge=0.01, description="Time that the scenario takes to reach its full effect."
    )

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.initial_infected > self.population:
            raise ValueError(
                f"initial_infected ({self.initial_infected:g}) exceeds population "
                f"({self.population:g}); lower the first or raise the second"
            )
        if self.r0 > self.recovery_days * self.baseline_contacts:
            raise ValueError(
                f"r0 ({self.r0:g}) would need more than one infection for each contact; keep it "
                f"within recovery_days × baseline_contacts "
                f"({self.recovery_days * self.baseline_contacts:g})"
            )
        return self


# Compiled code reads a parameter set by name, from one record of this type.
RECORD = np.dtype([(name, np.float64) for name in StatesParameters.model_fields])
Record = Any


def as_records(
    parameters: StatesParameters, changes: Mapping[str, ArrayLike] | None = None
) -> NDArray[np.void]:
    """One record for each row of `changes`, whose columns replace values of `parameters`."""
    columns = parameters.model_dump(include=set(StatesParameters.model_fields)) | dict(
        changes or {}
    )
    records = np.empty(max(np.size(column) for column in columns.values()), RECORD)
    for name, column in columns.items():
        records[name] = column
    return records
