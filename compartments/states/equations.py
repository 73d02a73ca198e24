"""The paper's ten equations, as twelve flows between its compartments."""

import numpy as np
from numpy.typing import NDArray

from compartments.states.coefficients import Coefficients
from compartments.states.compiling import inline_kernel
from compartments.states.parameters import Record

Floats = NDArray[np.float64]

# U: free and untested. C: traced and in quarantine. T: tested positive. F: dead.
COMPARTMENTS = ("S", "S_C", "E", "E_C", "I_U", "I_C", "R_U", "I_T", "R_T", "F_T")
S, S_C, E, E_C, I_U, I_C, R_U, I_T, R_T, F_T = range(len(COMPARTMENTS))
SIZE = len(COMPARTMENTS)


@inline_kernel
def write_initial_stocks(p: Record, stocks: Floats) -> None:
    """On day 60 everyone is susceptible, but for the first free infectious people."""
    stocks[:] = 0.0
    stocks[S] = p.population - p.initial_infected
    stocks[I_U] = p.initial_infected


@inline_kernel
def _flow(change: Floats, source: int, target: int, people_a_day: float) -> None:
    change[source] -= people_a_day
    change[target] += people_a_day


@inline_kernel
def write_change(y: Floats, k: Coefficients, population: float, change: Floats) -> None:
    """The right-hand side: write into `change` the derivative of the stocks `y`."""
    met = y[S] * y[I_U] * (k.contacts / population)
    infected = met * k.transmission_probability
    for compartment in range(SIZE):
        change[compartment] = 0.0

    _flow(change, S, E, infected * (1 - k.traced_fraction))
    _flow(change, S, E_C, infected * k.traced_fraction)
    _flow(change, S, S_C, (met - infected) * k.traced_fraction)
    _flow(change, S_C, S, y[S_C] * k.release_rate)

    _flow(change, E, I_U, y[E] * k.onset_rate)
    _flow(change, I_U, I_T, y[I_U] * k.diagnosis_rate)
    _flow(change, I_U, R_U, y[I_U] * k.recovery_rate)

    _flow(change, E_C, I_C, y[E_C] * k.onset_rate)
    _flow(change, I_C, I_T, y[I_C] * k.contact_diagnosis_rate)
    _flow(change, I_C, R_U, y[I_C] * k.contact_negative_rate)

    _flow(change, I_T, R_T, y[I_T] * k.recovery_rate)
    _flow(change, I_T, F_T, y[I_T] * k.death_rate)


@inline_kernel
def expected_reports(
    k: Coefficients, lagged_free: float, traced: float, lagged_diagnosed: float
) -> tuple[float, float]:
    """Cases and deaths a day, from the lagged I_U, today's I_C and the lagged I_T."""
    cases = k.diagnosis_rate * lagged_free + k.contact_diagnosis_rate * traced
    return cases, k.death_rate * lagged_diagnosed
