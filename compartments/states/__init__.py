"""Chiu, Fischer and Ndeffo-Mbah (2020): distancing, reopening, testing and tracing in a US state.

"State-level impact of social distancing and testing on COVID-19 in the United States", in the
version whose data end on 20 June 2020.
"""

import pandas as pd

from compartments.model import Model, Panel, common_headline
from compartments.states.equations import COMPARTMENTS
from compartments.states.parameters import (
    FIRST_FITTED_DAY,
    LAST_FITTED_DAY,
    StatesParameters,
    date_of_day,
)
from compartments.states.solving import TOTALS, coefficient_table, solve

__all__ = ["MODEL", "StatesParameters", "coefficient_table"]


def _headline(parameters: StatesParameters, daily: pd.DataFrame) -> dict[str, float]:
    """The common figures, and the paper's for 20 June, or for the last day of a shorter run."""
    day = min(LAST_FITTED_DAY, parameters.last_day)
    so_far = daily.set_index("day").loc[min(FIRST_FITTED_DAY, day) : day]
    return common_headline(daily) | {
        "diagnoses": float(daily["cumulative_diagnoses"].iloc[-1]),
        "minimum_r_eff": float(so_far["r_eff"].min()),
        "report_day": day,
        **{name: float(so_far.at[day, name]) for name in ("r_eff", "rebound", "critical_rebound")},
        "final_r_eff": float(daily["r_eff"].iloc[-1]),
    }


def _cautions(parameters: StatesParameters) -> list[str]:
    is_scaled = parameters.testing_multiplier != 1 or parameters.tracing_multiplier != 1
    if is_scaled and parameters.last_day > parameters.scenario_start_day:
        return [
            "The death rate of the diagnosed does not change with testing_multiplier or "
            "tracing_multiplier, so raising either inflates deaths per infection."
        ]
    return []


MODEL = Model(
    name="states",
    title="Chiu et al. (2020): distancing, testing and tracing in a US state",
    parameters=StatesParameters,
    compartments=COMPARTMENTS,
    totals=TOTALS,
    solve=solve,
    headline=_headline,
    panels=(
        Panel("Expected reports a day", {"cases": "Cases", "deaths": "Deaths"}),
        Panel("Infectious", {"I_U": "Free", "I_C": "Traced", "I_T": "Diagnosed"}),
        Panel("R_eff and rebound", {"r_eff": "R_eff", "rebound": "Rebound Δ"}),
    ),
    day_zero=date_of_day(0),
    cautions=_cautions,
)
