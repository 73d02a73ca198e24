"""The disease and the programme as kernels read them. A run never changes these.

A field has the meaning of the scenario key of the same name. A section that is off is all zeros.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from networks.records import Int8, Int16, Record, Table


class Duration(Record):
    scale: float
    shape: float
    law: Int8


class Period(Record):
    start: float
    end: float


class StageFacts(Record):
    category: Int8
    only_exit: Int8
    """NO_STAGE where there is a choice."""
    if_diagnosed: Int8
    symptomatic: bool
    leads_to_spreading: bool
    """Whether an infectious stage can come next."""


class StageInGroup(Record):
    infectiousness: float
    duration_days: Duration


class Course(NamedTuple):
    """The disease. A group is a year of age and a risk."""

    beta: float
    dispersion: float
    """0 where all are equally infectious."""
    first_stage: int
    allows_reinfection: bool
    stages: Table[StageFacts]
    by_group: Table[StageInGroup]
    """[stage, group]"""
    exit_probability: NDArray[np.float64]
    """[stage, group, next stage]"""
    susceptibility: NDArray[np.float64]


class TestingRules(Record):
    period: Period
    symptomatic_probability: float
    seek_delay_days: Duration
    admission_probability: float
    traced_probability: float
    traced_delay_days: Duration
    quarantined_rate_per_day: float
    random_rate_per_day: float
    give_up_days: Duration
    screening_period: Period
    screening_interval_days: float
    has_rates: bool
    spare_capacity_at_random: bool
    isolate_while_waiting: bool
    retest_cases: bool


class TestForReason(Record):
    result_delay_days: Duration
    kind: Int8
    line: Int8
    """Its place in the order of priority."""


class StayRules(Record):
    period: Period
    days: Duration
    delay_days: Duration
    compliance: float
    dropout_rate_per_day: float


class QuarantineRules(Record):
    symptomatic_probability: float
    from_last_contact: bool
    release_on_negative: bool
    daily_testing: bool


class TracingRules(Record):
    period: Period
    window_days: float
    backward_window_days: float
    symptom_report_probability: float
    highest_probability: float
    """That any route reaches a contact in any layer."""
    app_probability: float
    app_delay_days: Duration
    household_delay_days: Duration
    depth: Int16
    on_symptoms: bool
    onward: bool
    household: bool
    newest_first: bool


class TracingInLayer(Record):
    probability: float
    delay_days: Duration


class Rules(Record):
    testing: TestingRules
    isolation: StayRules
    quarantine_stay: StayRules
    quarantine: QuarantineRules
    tracing: TracingRules
    import_period: Period
    imports_per_day: float
    flu_rate_per_day: float
    flu_days: Duration
    vaccine_efficacy: float
    vaccine_efficacy_against_severe: float
    vaccine_delay_days: float
    hospital_beds: float
    overflow_fatality_factor: float
    responds_to_illness: bool


class Programme(NamedTuple):
    """What a policy may swap between days."""

    rules: Rules
    tests: Table[TestForReason]
    positive_probability: NDArray[np.float64]
    """[kind of test, stage]"""
    test_rate_per_day: NDArray[np.float64]
    """By stage."""
    test_capacity: NDArray[np.float64]
    tracing_capacity: NDArray[np.float64]
    """Both by day, and infinite without a limit."""
    tracing: Table[TracingInLayer]
    app_uptake: NDArray[np.float64]
    """By group."""
    pair_factor: NDArray[np.float64]
    """[layer, the infector's restriction, the other's]"""


class Households(NamedTuple):
    """Empty unless whole households are notified."""

    household: NDArray[np.int32]
    first_member: NDArray[np.int32]
    members: NDArray[np.int32]
