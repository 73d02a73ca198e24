"""The stage graphs that go by name."""

from typing import Any

import numpy as np

from abm.groups import table_by_group
from abm.stages import Stage
from compartments.austin import tables
from compartments.austin.parameters import AustinParameters


def sir_stages(infectious_days: Any) -> dict[str, Stage]:
    return {"infectious": Stage(duration_days=infectious_days, infectiousness=1, symptomatic=True)}


def seir_stages(
    incubation_days: Any,
    infectious_days: Any,
    symptomatic_fraction: float = 1.0,
    asymptomatic_infectiousness: float = 1.0,
) -> dict[str, Stage]:
    stages, exits = sir_stages(infectious_days), {"infectious": symptomatic_fraction}
    if symptomatic_fraction < 1:
        exits["asymptomatic"] = 1 - symptomatic_fraction
        stages["asymptomatic"] = Stage(
            duration_days=infectious_days,
            infectiousness=asymptomatic_infectiousness,
            detectable=True,
        )
    return {"exposed": Stage(duration_days=incubation_days, exits=exits), **stages}


AUSTIN_COMPARTMENTS = {
    "exposed": "E",
    "asymptomatic": "I_A",
    "symptomatic": "I_Y",
    "hospitalized": "I_H",
}
"""The column of Wang's Table S1.8 that each stage stands for."""


def austin_stages(parameters: AustinParameters) -> dict[str, Stage]:
    """Wang et al.'s stages. Two competing exits become one exponential stay, and then a choice."""

    def table(values: Any) -> dict[str, Any]:
        return table_by_group(values, tables.AGE_BANDS)

    admitted = np.array(parameters.hospitalization_ratio)
    dying = np.array(parameters.hospital_fatality_ratio)
    days_ill = (
        admitted / parameters.hospitalization_rate + (1 - admitted) * parameters.infectious_days
    )
    days_in_hospital = (
        dying * parameters.hospital_death_days + (1 - dying) * parameters.hospital_recovery_days
    )
    with_symptoms = parameters.symptomatic_fraction
    return {
        "exposed": Stage(
            duration_days=parameters.incubation_days,
            infectiousness=table(parameters.exposed_infectiousness),
            detectable=True,
            exits={"symptomatic": with_symptoms, "asymptomatic": 1 - with_symptoms},
        ),
        "asymptomatic": Stage(
            duration_days=parameters.infectious_days,
            infectiousness=parameters.asymptomatic_infectiousness,
            detectable=True,
        ),
        "symptomatic": Stage(
            duration_days=table(days_ill),
            infectiousness=1,
            symptomatic=True,
            exits={"hospitalized": table(admitted), "recovered": table(1 - admitted)},
        ),
        "hospitalized": Stage(
            duration_days=table(days_in_hospital),
            symptomatic=True,
            hospitalized=True,
            exits={"dead": table(dying), "recovered": table(1 - dying)},
        ),
    }


def austin_initial(parameters: AustinParameters) -> dict[str, Any]:
    """The `initial` table that starts any population in the proportions of Table S1.8."""
    shares = {
        compartment: table_by_group(people / np.array(parameters.population), tables.AGE_BANDS)
        for compartment, people in parameters.initial_state.items()
    }
    return {
        "stage_shares": {stage: shares[column] for stage, column in AUSTIN_COMPARTMENTS.items()},
        "recovered_share": shares["R"],
        "dead_share": shares["D"],
    }
