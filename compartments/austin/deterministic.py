"""The Austin model as differential equations, with each duration at its mode."""

from itertools import groupby

import numpy as np

from compartments.austin.equations import COMPARTMENTS, COUNTED, Equations, daily_transmission
from compartments.austin.parameters import AustinParameters
from compartments.flows import Array
from compartments.ode import integrate


def trajectory(p: AustinParameters) -> Array:
    """By day, risk and age: the compartments, followed by the counted flows."""
    equations = Equations(p)
    no_counts = np.zeros((*equations.start.shape[:-1], len(COUNTED)))
    states = [np.concatenate([equations.start, no_counts], axis=-1)]
    # The contacts jump at midnight, so the solver starts afresh whenever they do.
    for _, alike in groupby(daily_transmission(p, p.days), key=np.ndarray.tobytes):
        days = list(alike)
        states.extend(_solve_stretch(equations, days[0], states[-1], len(days))[1:])
    return np.array(states)


def _solve_stretch(equations: Equations, transmission: Array, start: Array, days: int) -> Array:
    system = equations.system
    effects = np.vstack([system.changes, equations.counted]).T
    (infection,) = np.flatnonzero(equations.is_infection)

    def derivative(state: Array, _time: float) -> Array:
        stocks = state.reshape(start.shape)[..., : len(COMPARTMENTS)]
        moved = system.rates * stocks[..., system.sources]
        moved[..., infection] *= transmission @ (stocks * equations.infectiousness).sum((0, 2))
        return (moved @ effects).ravel()

    states = integrate(derivative, start.ravel(), days, absolute_tolerance=1e-13 * start.sum())
    return states.reshape(-1, *start.shape)
