"""The solver that the models' differential equations share."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint

from compartments.errors import ModelError
from compartments.flows import Array

RELATIVE_TOLERANCE = 1e-9


def integrate(
    derivative: Callable[[Array, float], Array],
    start: Array,
    days: int,
    absolute_tolerance: float,
    jacobian: Callable[[Array, float], Array] | None = None,
) -> Array:
    """The state on each whole day from 0 to `days`, by LSODA, which copes with stiff rates."""
    states, report = odeint(
        derivative,
        start,
        np.arange(days + 1.0),
        Dfun=jacobian,
        rtol=RELATIVE_TOLERANCE,
        atol=absolute_tolerance,
        mxstep=50_000,
        full_output=True,
    )
    if report["message"] != "Integration successful.":
        raise ModelError(
            "The equations could not be solved at these parameters. "
            "Lower the largest rates, or lengthen the shortest durations."
        )
    # An emptied compartment may come out a rounding error below zero.
    return np.maximum(states, 0)
