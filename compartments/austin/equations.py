"""The 13 compartments and the flows between them, as in Section 1 of the supplement.

Arrays of stocks have the axes (risk, age, compartment).
"""

import numpy as np

from compartments.austin import tables
from compartments.austin.parameters import AustinParameters
from compartments.austin.tracing import tracing
from compartments.flows import Array, Flow, FlowSystem

TOTALS = {
    "susceptible": ("S",),
    "infected": ("E_U", "E_D", "E_Q", "I_AU", "I_AD", "I_AQ", "I_YU", "I_YD", "I_YQ"),
    "hospitalized": ("I_H",),
    "recovered": ("R",),
    "dead": ("D",),
}
COMPARTMENTS = tuple(name for names in TOTALS.values() for name in names)
COUNTED = {"cumulative_infections": "infection", "cumulative_admissions": "admission"}
"""The columns that add up a flow, and its name."""


def flows(p: AustinParameters) -> list[Flow]:
    """The paper's P1 to P15, in its order."""
    traced = tracing(p)
    sigma, gamma, eta = 1 / p.incubation_days, 1 / p.infectious_days, p.hospitalization_rate
    tau, nu = p.symptomatic_fraction, p.death_weight
    pi_u, pi_d = p.admission_weight_undetected, p.admission_weight_detected
    delta_e, delta_a = traced.exposed_detection, traced.asymptomatic_detection
    delta_y = p.detection_fraction
    onset_undetected = {
        "I_AU": (1 - tau) * (1 - delta_a),
        "I_AD": (1 - tau) * delta_a,
        "I_YU": tau * (1 - delta_y),
        "I_YD": tau * delta_y,
    }
    return [
        Flow("infection", "S", {"E_U": 1 - delta_e, "E_D": delta_e}, driver="force"),
        Flow("onset", "E_U", onset_undetected, sigma),
        Flow("onset", "E_D", {"I_AD": 1 - tau, "I_YD": tau}, sigma),
        Flow("quarantine", "E_D", "E_Q", 1 / traced.days_if_before_onset),
        Flow("onset", "E_Q", {"I_AQ": 1 - tau, "I_YQ": tau}, sigma),
        Flow("recovery", "I_AU", "R", gamma),
        Flow("recovery", "I_YU", "R", (1 - pi_u) * gamma),
        Flow("admission", "I_YU", "I_H", pi_u * eta),
        Flow("quarantine", "I_AD", "I_AQ", 1 / traced.days_if_after_onset),
        Flow("isolation", "I_YD", "I_YQ", (1 - pi_d) / p.test_delay_days),
        Flow("admission", "I_YD", "I_H", pi_d * eta),
        Flow("recovery", "I_AQ", "R", 1 / p.days_left_in_q(traced.days_if_after_onset)),
        Flow("recovery", "I_YQ", "R", 1 / p.days_left_in_q(p.test_delay_days)),
        Flow("death", "I_H", "D", nu / p.hospital_death_days),
        Flow("discharge", "I_H", "R", (1 - nu) / p.hospital_recovery_days),
    ]


class Equations:
    """The flows at one set of parameters, with what the force of infection needs."""

    def __init__(self, p: AustinParameters) -> None:
        self.system = FlowSystem(COMPARTMENTS, flows(p))
        self.is_infection = self.system.driven_by("force")
        self.counted = np.array([self.system.named(name) for name in COUNTED.values()], float)
        """By counted column and flow: 1 where the column adds up the flow."""
        omega_e, omega_a = p.exposed_infectiousness, p.asymptomatic_infectiousness
        isolated, quarantined = 1 - p.isolation_reduction, 1 - p.quarantine_reduction
        self.infectiousness = self.system.vector(
            {"E_U": omega_e, "E_D": omega_e, "E_Q": quarantined * omega_e}
            | {"I_AU": omega_a, "I_AD": omega_a, "I_AQ": quarantined * omega_a}
            | {"I_YU": 1.0, "I_YD": 1.0, "I_YQ": isolated}
        )
        """ω κ, by age and compartment."""
        undetected = {"E": "E_U", "I_A": "I_AU", "I_Y": "I_YU"}
        self.start = self.system.vector(
            {undetected.get(name, name): people for name, people in p.initial_state.items()}
        )


def daily_transmission(p: AustinParameters, days: int) -> Array:
    """β φ_ai / N_i, by day, age at risk and infector's age."""
    return p.beta * p.daily_contacts(days) / p.population_by_age


def reproduction_number(p: AustinParameters) -> float:
    """R from the next-generation matrix, at the initial immunity, with testing and tracing on.

    Contacts are averaged over the paper's 205 days, however long the run is.
    """
    equations = Equations(p)
    system = equations.system
    infected = [system.position[name] for name in TOTALS["infected"]]
    # By risk and age, the rate of moving from the column's compartment to the row's.
    moves = (system.changes * system.rates[..., np.newaxis, :]) @ system.departures.T
    entry = system.arrivals[infected][:, equations.is_infection]
    days_spent = np.linalg.solve(-moves[..., infected, :][..., infected], entry)[..., 0]
    infectious_days = (days_spent * equations.infectiousness[:, infected]).sum(axis=-1)
    # Risk plays no part in mixing, so the matrix over ages has the same leading eigenvalue.
    exposure = (system.by_name(equations.start)["S"] * infectious_days).sum(axis=0)
    next_generation = daily_transmission(p, tables.DAYS).mean(axis=0) * exposure
    return float(np.abs(np.linalg.eigvals(next_generation)).max())
