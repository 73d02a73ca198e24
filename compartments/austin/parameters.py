"""The parameters of the Austin model, and the quantities that the paper derives from them."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator, model_validator

from compartments.austin import tables
from compartments.flows import Array
from compartments.model import MOST_PEOPLE, Days, Parameters, Share

SHORTEST_STAY_IN_Q_DAYS = 0.25

SharesByAge = tuple[Share, Share, Share, Share, Share]
Contacts = Annotated[float, Field(ge=0, le=1000)]
ContactRow = tuple[Contacts, Contacts, Contacts, Contacts, Contacts]
ContactMatrix = tuple[ContactRow, ContactRow, ContactRow, ContactRow, ContactRow]
People = Annotated[float, Field(gt=0, le=MOST_PEOPLE)]
PeopleByAge = tuple[People, People, People, People, People]

_MODES = {name: mode for name, (_, mode, _) in tables.DURATION_TRIANGLES.items()}


def branch_weight(share: ArrayLike, rate: float, other_rate: float) -> Array:
    """The paper's π and ν: the weight w that sends `share` of people down the first of two exits.

    The exits compete, at the rates w × `rate` and (1 − w) × `other_rate`.
    """
    share = np.asarray(share, dtype=np.float64)
    return other_rate * share / (rate + (other_rate - rate) * share)


class AustinParameters(Parameters, frozen=True):
    """Wang et al., Tables S1.2 to S1.8. Tables by risk and age are `[risk][age]`, low first."""

    beta: float = Field(0.016, ge=0, le=1, description="β: transmission per contact.")
    incubation_days: Days = Field(
        _MODES["incubation_days"], description="1/σ: mean time from infection to onset."
    )
    infectious_days: Days = Field(
        _MODES["infectious_days"], description="1/γ^Y = 1/γ^A: mean time from onset to recovery."
    )
    symptomatic_fraction: Share = Field(0.57, description="τ: share of infections with symptoms.")
    presymptomatic_share: float = Field(
        0.44, ge=0, le=0.99, description="P: share of a case's transmission that precedes onset."
    )
    asymptomatic_infectiousness: float = Field(
        0.67, ge=0, le=10, description="ω^A: infectiousness without symptoms, relative to with."
    )
    hospitalization_rate: float = Field(
        0.1695, ge=0.001, le=10, description="η: rate from onset to admission, per day."
    )
    hospital_recovery_days: Days = Field(
        _MODES["hospital_recovery_days"], description="1/γ^H: time from admission to discharge."
    )
    hospital_death_days: Days = Field(
        _MODES["hospital_death_days"], description="1/μ: time from admission to death."
    )
    hospitalization_ratio: tuple[SharesByAge, SharesByAge] = Field(
        tables.HOSPITALIZATION_RATIO,
        description="YHR: share of symptomatic cases admitted, by risk and age.",
    )
    hospitalization_ratio_overall: SharesByAge = Field(
        tables.HOSPITALIZATION_RATIO_OVERALL,
        description="YHR of both risk groups together, by age. It enters ω^E only.",
    )
    hospital_fatality_ratio: SharesByAge = Field(
        tables.HOSPITAL_FATALITY_RATIO, description="HFR: share of patients who die, by age."
    )
    test_delay_days: Days = Field(2, description="hc = 1/ρ^Y: time from onset to isolation.")
    detection_fraction: Share = Field(0, description="yd: share of symptomatic cases detected.")
    trace_success: Share = Field(0, description="trs: share of contacts reached.")
    trace_delay_days: float = Field(
        2, ge=0, le=365, description="tr: time from the index case's test to a contact's notice."
    )
    mean_transmission_day: float = Field(
        4, gt=0, description="E[i]: mean time from an infector's infection to the infectee's, days."
    )
    isolation_reduction: Share = Field(0.95, description="1 − κ in I^YQ: share of contacts lost.")
    quarantine_reduction: Share = Field(
        0.75, description="1 − κ in E^Q and I^AQ: share of contacts lost."
    )
    contacts_home: ContactMatrix = Field(
        tables.CONTACTS["home"], description="φ at home: daily contacts of the row's age."
    )
    contacts_school: ContactMatrix = Field(tables.CONTACTS["school"], description="φ at school.")
    contacts_work: ContactMatrix = Field(tables.CONTACTS["work"], description="φ at work.")
    contacts_other: ContactMatrix = Field(tables.CONTACTS["other"], description="φ elsewhere.")
    reciprocal_contacts: bool = Field(
        False, description="Average each φ with its mirror, as an undirected graph must."
    )
    population: tuple[PeopleByAge, PeopleByAge] = Field(
        tables.POPULATION,
        description="People by risk and age, or a total to share out as in Austin. Each group "
        "starts in the proportions of Table S1.8.",
    )
    draw_durations: bool = Field(
        True, description="In the tau-leap, draw the four mean durations anew for each replicate."
    )
    days: int = Field(tables.DAYS, ge=1, le=3650, description="Days from 8 November 2020.")

    @field_validator("population", mode="before")
    @classmethod
    def _share_out_a_total(cls, population: object) -> object:
        if not isinstance(population, int | float):
            return population
        if not 1 <= population <= MOST_PEOPLE:
            raise ValueError(f"should be from 1 to {MOST_PEOPLE:,}")
        return np.multiply(tables.POPULATION, population / np.sum(tables.POPULATION)).tolist()

    @model_validator(mode="after")
    def _check_tracing(self) -> Self:
        if self.detection_fraction * self.trace_success == 0:
            return self
        if self.mean_transmission_day > self.days_to_isolation:
            raise ValueError(
                f"mean_transmission_day ({self.mean_transmission_day:g}) must be at most "
                f"incubation_days + test_delay_days ({self.days_to_isolation:g}), since cases "
                "infect their contacts before they are isolated. Lower it."
            )
        return self

    @property
    def days_to_isolation(self) -> float:
        """T: from a detected case's infection to their isolation."""
        return self.incubation_days + self.test_delay_days

    @property
    def exposed_infectiousness(self) -> Array:
        """ω^E by age: infectiousness before onset, relative to that with symptoms."""
        admitted = np.array(self.hospitalization_ratio_overall)
        days_ill = admitted / self.hospitalization_rate + (1 - admitted) * self.infectious_days
        odds_before_onset = self.presymptomatic_share / (1 - self.presymptomatic_share)
        return days_ill * odds_before_onset / self.incubation_days

    @property
    def admission_weight_undetected(self) -> Array:
        """π^U by risk and age: I^YU is admitted at π^U η and recovers at (1 − π^U) γ^Y."""
        return branch_weight(
            self.hospitalization_ratio, self.hospitalization_rate, 1 / self.infectious_days
        )

    @property
    def admission_weight_detected(self) -> Array:
        """π^D by risk and age: I^YD is admitted at π^D η and is isolated at (1 − π^D) ρ^Y."""
        return branch_weight(
            self.hospitalization_ratio, self.hospitalization_rate, 1 / self.test_delay_days
        )

    @property
    def death_weight(self) -> Array:
        """ν by age: patients die at ν μ and recover at (1 − ν) γ^H."""
        return branch_weight(
            self.hospital_fatality_ratio,
            1 / self.hospital_death_days,
            1 / self.hospital_recovery_days,
        )

    def days_left_in_q(self, days_since_onset: float) -> float:
        """1/γ^YQ or 1/γ^AQ: the infectious time left to someone who enters Q after that long."""
        return max(self.infectious_days - days_since_onset, SHORTEST_STAY_IN_Q_DAYS)

    @property
    def population_by_age(self) -> Array:
        """N_i: both risk groups together, the dead included."""
        return np.sum(self.population, axis=0)

    @property
    def initial_state(self) -> dict[str, Array]:
        """Table S1.8 scaled to the population, each compartment by risk and age."""
        scale = np.divide(self.population, tables.POPULATION)
        return {name: scale * people for name, people in tables.INITIAL_STATE.items()}

    def contacts(self, layer: str) -> Array:
        """φ of one layer, made reciprocal if that is asked for."""
        matrix = np.array(getattr(self, f"contacts_{layer}"))
        if not self.reciprocal_contacts:
            return matrix
        people = self.population_by_age[:, np.newaxis]
        meetings = people * matrix
        return (meetings + meetings.T) / (2 * people)

    def daily_contacts(self, days: int) -> Array:
        """φ on each of the first `days` days: the sum over the layers that are open."""
        return np.sum(
            [
                np.multiply.outer(tables.open_days(layer, days), self.contacts(layer))
                for layer in tables.CONTACTS
            ],
            axis=0,
        )
