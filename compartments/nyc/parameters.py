"""The parameters of the New York model, and its timetables of tests and distancing."""

import datetime
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from compartments.flows import Array
from compartments.model import MOST_PEOPLE, Days, Parameters, Share

START = datetime.date(2020, 3, 2)

Count = Annotated[float, Field(ge=0, le=MOST_PEOPLE)]
TestsByDay = tuple[tuple[int, Count], ...]


class NycParameters(Parameters, frozen=True):
    """El Housni et al., Appendix C. Days count from 2 March 2020."""

    population: float = Field(8_550_971, ge=1, le=MOST_PEOPLE, description="N: people.")
    r0: float = Field(
        3.38, ge=0, le=1000, description="R0, which sets β_h = R0 / (N × sympToRecoveryTime)."
    )
    initial_infected: Count = Field(10_000, description="People in I_An on day 0.")
    initial_flu_symptomatic: Count = Field(28_000, description="People in N_Si on day 0.")
    isolated_contact_factor: Share = Field(
        2 / 3, description="β_ℓ / β_h: contact that remains if either person is isolated."
    )
    pause_contact_factor: Share = Field(1 / 3, description="Contact that remains in the Pause.")
    pause_day: int = Field(20, ge=0, description="First day of the Pause (22 March).")
    reopen_day: int = Field(
        91, ge=0, description="First day of relaxation and of tests_per_day (1 June)."
    )
    days: int = Field(212, ge=1, le=3650, description="Length of the run (to 30 September).")
    relaxation: Share = Field(0, description="Share of the lost contact that reopening restores.")
    tests_per_day: Count = Field(20_000, description="T: daily tests from reopen_day on.")
    test_ramp: TestsByDay = Field(
        ((0, 0), (12, 0), (19, 6_000), (60, 15_000), (91, 20_000)),
        min_length=1,
        description="Daily tests before reopen_day: [day, tests] points, joined by straight lines.",
    )
    daily_tests: TestsByDay = Field(
        (),
        description="Real counts as [day, tests]. From the first to the last they replace "
        "test_ramp and tests_per_day; missing days are interpolated.",
    )
    incubation_days: Days = Field(5, description="infToSympTime: infection to symptoms.")
    symptom_to_hospital_days: Days = Field(5, description="sympToHospTime: symptoms to admission.")
    known_to_hospital_days: Days = Field(5, description="infToHospTime: diagnosis to admission.")
    symptomatic_recovery_days: Days = Field(
        14, description="sympToRecoveryTime: symptoms, or diagnosis, to recovery."
    )
    asymptomatic_recovery_days: Days = Field(
        10, description="asympToRecoveryTime: infection to recovery, without symptoms."
    )
    symptom_to_death_days: Days = Field(14, description="sympToDeathTime: symptoms to home death.")
    hospital_recovery_days: Days = Field(14, description="hospToRecoveryTime: stay of a survivor.")
    hospital_death_days: Days = Field(14, description="hospToDeathTime: admission to death.")
    quarantine_days: Days = Field(10, description="selfQuarTime: self-isolation of the uninfected.")
    flu_symptom_rate: float = Field(
        1 / 1200, ge=0, le=1, description="nonCOVIDSymptRate: onset of flu-like illness, per day."
    )
    symptomatic_fraction: Share = Field(0.5, description="symptomFrac: share of infections.")
    hospital_fraction: Share = Field(
        0.2, description="hospOutOfSympFrac: share of symptomatic cases admitted."
    )
    home_death_fraction: Share = Field(
        0.02, description="deathOutOfSympFrac: share of entries to I_Si who die at home, untested."
    )
    hospital_death_fraction: Share = Field(1 / 3, description="deathFrac: share of admissions.")
    contacts_per_case: float = Field(
        4, ge=0, le=10_000, description="contactPerPosCase: people traced for each positive test."
    )
    contact_infected_ratio: float = Field(
        5.5,
        ge=0,
        le=10_000,
        description="likOfBeingInfected: how many times likelier the infected are to be traced.",
    )
    steps_per_day: int = Field(
        1, ge=1, le=1000, description="The paper takes 1. Many steps approach continuous time."
    )

    @field_validator("test_ramp", "daily_tests")
    @classmethod
    def _check_days_rise(cls, points: TestsByDay) -> TestsByDay:
        for (earlier, _), (later, _) in pairwise(points):
            if later <= earlier:
                raise ValueError(f"day {later} follows day {earlier}; list each day once, in order")
        return points

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.initial_infected + self.initial_flu_symptomatic > self.population:
            raise ValueError(
                f"initial_infected ({self.initial_infected:g}) and initial_flu_symptomatic "
                f"({self.initial_flu_symptomatic:g}) together exceed population "
                f"({self.population:g}). Lower them."
            )
        if self.hospital_fraction + self.home_death_fraction > 1:
            raise ValueError("hospital_fraction + home_death_fraction must be at most 1.")
        if self.pause_day > self.reopen_day:
            raise ValueError(
                f"pause_day ({self.pause_day}) must not come after reopen_day ({self.reopen_day}). "
                "For no Pause, set pause_contact_factor to 1."
            )
        return self

    @property
    def beta(self) -> float:
        """β_h before the Pause: per pair of people who are not isolated, per day."""
        return self.r0 / (self.population * self.symptomatic_recovery_days)

    def contact_factor_by_day(self) -> Array:
        """What multiplies both β on each day of the run."""
        day = np.arange(self.days)
        relaxed = self.pause_contact_factor + self.relaxation * (1 - self.pause_contact_factor)
        periods = [day < self.pause_day, day < self.reopen_day]
        return np.select(periods, [1.0, self.pause_contact_factor], relaxed)

    def tests_by_day(self) -> Array:
        """The tests available on each day of the run."""
        day = np.arange(self.days)
        points, is_planned = list(self.test_ramp), day >= self.reopen_day
        if self.daily_tests:
            (first, _), (last, _) = self.daily_tests[0], self.daily_tests[-1]
            points = [point for point in points if not first <= point[0] <= last]
            points = sorted([*points, *self.daily_tests])
            is_planned &= (day < first) | (day > last)
        known_days, tests = np.transpose(points)
        return np.where(is_planned, self.tests_per_day, np.interp(day, known_days, tests))
