"""Chiu et al. (2020), as agents."""

import numpy as np
import pandas as pd

from abm.aggregation.conditions import Compartments, Condition
from abm.translation.base import Columns, Contacts, Translation, Tree, by_day, exponential
from compartments.states import StatesParameters, coefficient_table
from compartments.states.parameters import FIRST_DAY, date_of_day
from compartments.states.solving import reported_columns

_POINTS_A_DAY = 8


def _daily_coefficients(p: StatesParameters) -> pd.DataFrame:
    """The mean of each coefficient over each day, since policies change only at midnight."""
    steps = np.arange((p.last_day - FIRST_DAY) * _POINTS_A_DAY)
    table = coefficient_table(p, FIRST_DAY + (steps + 0.5) / _POINTS_A_DAY)
    table["transmission"] = table["contacts"] * table["transmission_probability"]
    return table.groupby(steps // _POINTS_A_DAY).mean()


def _epidemic(p: StatesParameters, contacts: Contacts) -> Tree:
    k = _daily_coefficients(p)
    beta = p.r0 / p.recovery_days
    leaving = k["death_rate"] + k["recovery_rate"]
    fatality = k["death_rate"] / leaving
    stages: Tree = {
        "exposed": {"duration_days": p.latent_days, "exits": {"infectious": 1}},
        "infectious": {
            "duration_days": p.recovery_days,
            "infectiousness": 1,
            "symptomatic": True,
            "if_diagnosed": "diagnosed",
        },
        # A stage has one mean length, so it takes that of the last day.
        "diagnosed": {
            "duration_days": 1 / float(leaving.iloc[-1]),
            "exits": {"dead": float(fatality.max()), "recovered": 1 - float(fatality.max())},
        },
    }
    keys: Tree = {
        "days": p.last_day - FIRST_DAY,
        "start": date_of_day(FIRST_DAY),
        "disease": {"beta": beta / contacts.per_day, "stages": stages},
        "initial": {"stage_shares": {"infectious": p.initial_infected / p.population}},
        "policies": {"distancing": {"scale_transmission": by_day(k["transmission"] / (beta or 1))}},
    }
    if not (p.test_coverage or p.traced_fraction):
        return keys
    # The model's λ is the rate of tests times their sensitivity.
    test_rates = by_day(k["diagnosis_rate"] / (p.test_sensitivity or 1))
    keys["testing"] = {"sensitivity": p.test_sensitivity, "symptomatic_rate_per_day": test_rates[0]}
    keys["policies"]["programme"] = programme = {
        "scale_fatality": by_day(fatality / (fatality.max() or 1)),
        "set": {"testing.symptomatic_rate_per_day": test_rates},
    }
    if p.traced_fraction == 0:
        return keys
    programme["set"]["tracing.probability"] = by_day(k["traced_fraction"])  # type: ignore[index]
    keys["testing"]["traced_probability"] = 1
    keys["testing"]["traced_delay_days"] = exponential(p.contact_test_wait_days)
    return keys | {
        "tracing": {"probability": p.traced_fraction, "window_days": 0},
        "quarantine": {"days": exponential(p.isolation_days)},
    }


def _mapping() -> Compartments:
    mapping = {}
    for free, traced, stage in (
        ("S", "S_C", "susceptible"),
        ("E", "E_C", "exposed"),
        ("I_U", "I_C", "infectious"),
    ):
        mapping[free] = [Condition(stage=stage, restriction="free")]
        mapping[traced] = [Condition(stage=stage, restriction="quarantined")]
    return mapping | {
        "R_U": [Condition(stage="recovered", previous_stage="infectious")],
        "I_T": [Condition(stage="diagnosed")],
        "R_T": [Condition(stage="recovered", previous_stage="diagnosed")],
        "F_T": [Condition(stage="dead")],
    }


def _further_columns(p: StatesParameters, stocks: Columns, _: Columns) -> Columns:
    """The model's own formulas, applied to the agents' compartments."""
    days = np.arange(FIRST_DAY, p.last_day + 1)
    return reported_columns(p, stocks, lambda name, at: np.interp(at, days, stocks[name], left=0))


TRANSLATION = Translation(
    epidemic=_epidemic,
    contacts_per_day=lambda p: p.baseline_contacts,
    mapping=_mapping(),
    further_columns=_further_columns,
    defaults={"r0": 4.5, "distancing_floor": 0.8},
    without_tracing={"traced_fraction": 0},
    without_testing={"test_coverage": 0},
    differences=(
        "The rules are the model's own: tests come at a daily rate, a diagnosis ends "
        "transmission, and only the diagnosed die.",
        "The model quarantines a share of every case's contacts at the moment of contact, whether "
        "or not the case is ever found. Agents trace only from a diagnosis, and only once it "
        "comes, by when some of those infected have passed it on.",
    ),
    agents=200_000,
    first_replicates=16,
    replicates=4,
    seed_key="initial_infected",
    scaled_counts=lambda p, factor: {"initial_infected": factor * p.initial_infected},
)
