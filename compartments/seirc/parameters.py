"""The parameters of SEIR-C. The paper gives no values: ours are plausible for COVID-19."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from compartments.model import Days, Parameters, Share

Rate = Annotated[float, Field(ge=0, le=100)]


class SeircParameters(Parameters, frozen=True):
    """Shalm, Table I."""

    r0: float = Field(2.5, ge=0, le=100, description="R_0: infections caused by one case at large.")
    incubation_days: Days = Field(5, description="τ_inc: time in E.")
    infectious_days: Days = Field(5, description="τ_inf: time in I or Ia.")
    isolation_days: Days = Field(14, description="τ_iso: isolation, and quarantine likewise.")
    asymptomatic_recovery_days: Days = Field(7, description="τ_a: time in A.")
    mild_recovery_days: Days = Field(10, description="τ_mild: time in M.")
    severe_to_hospital_days: Days = Field(4, description="τ_h: time in X.")
    hospital_recovery_days: Days = Field(14, description="τ_sev: admission to recovery.")
    hospital_death_days: Days = Field(10, description="τ_d: admission to death.")
    tracing_window_days: Days = Field(10, description="τ_c: how far back contacts are notified.")
    contacts_in_window: float = Field(
        20, ge=0, le=10_000, description="R_c: people met in that window; at least r0."
    )
    test_delay_days: Days = Field(2, description="τ_t: wait for a result.")
    false_negative_fraction: Share = Field(0.1, description="f_neg: of tests on the infected.")
    false_positive_fraction: Share = Field(0.005, description="f_pos: of tests on the susceptible.")
    general_test_rate: Rate = Field(0.002, description="p_t: tests per person per day.")
    contact_test_rate: Rate = Field(0.3, description="p_t^c: per day, in quarantine.")
    symptomatic_test_rate: Rate = Field(0.2, description="p_t^i: per day, in I.")
    severe_test_rate: Rate = Field(1, description="p_t^sev: per day, in X and H.")
    tracing_participation: Share = Field(0.6, description="p_c: share who take part in tracing.")
    asymptomatic_fraction: Share = Field(0.4, description="p_a: share of all infections.")
    mild_fraction: Share = Field(0.55, description="p_mild: share of all infections.")
    infection_fatality_ratio: Share = Field(
        0.01, description="C_FR: share of infections that die, exactly so only if τ_d = τ_sev."
    )
    isolation_factor: Share = Field(0.1, description="d_r: contact that remains in isolation.")
    distancing_factor: Share = Field(1, description="d_q: contact that remains under distancing.")
    initial_exposed_fraction: Share = Field(1e-4, description="Share of people in E on day 0.")
    isolate_while_waiting: bool = Field(
        True, description="Whether people isolate while they wait for a result, as in the paper."
    )
    days: int = Field(1000, ge=1, le=36_500, description="Length of the run.")

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.contacts_in_window < self.r0:
            raise ValueError(
                f"contacts_in_window ({self.contacts_in_window:g}) must be at least r0 "
                f"({self.r0:g}), since it includes the people whom a case infects."
            )
        if self.severe_fraction <= 0:
            raise ValueError(
                "asymptomatic_fraction + mild_fraction must be below 1; the rest are severe."
            )
        # The margin lets 0.05 pass for 1 − 0.4 − 0.55, which is a rounding error smaller.
        if self.infection_fatality_ratio > self.severe_fraction * (1 + 1e-9):
            raise ValueError(
                f"infection_fatality_ratio ({self.infection_fatality_ratio:g}) must be at most the "
                f"severe share, 1 − asymptomatic_fraction − mild_fraction "
                f"({self.severe_fraction:g}), since only severe cases die."
            )
        return self

    @property
    def beta(self) -> float:
        """β_0, per day."""
        return self.r0 / self.infectious_days

    @property
    def severe_fraction(self) -> float:
        """The share of all infections that lead to hospital."""
        return 1 - (self.asymptomatic_fraction + self.mild_fraction)

    @property
    def mild_if_symptomatic(self) -> float:
        """p_m, equation (39)."""
        return self.mild_fraction / (self.mild_fraction + self.severe_fraction)

    @property
    def death_weight(self) -> float:
        """p_d, equation (67): patients die at p_d/τ_d and recover at (1 − p_d)/τ_sev."""
        return min(self.infection_fatality_ratio / self.severe_fraction, 1.0)

    @property
    def symptomatic_contact_test_rate(self) -> float:
        """p_t^n: per day, in I and in quarantine."""
        return max(self.general_test_rate, self.contact_test_rate, self.symptomatic_test_rate)
