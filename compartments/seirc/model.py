"""The solution of SEIR-C, its table and its headline figures."""

import numpy as np
import pandas as pd

from compartments.flows import Array, FlowSystem
from compartments.model import Model, Panel, add_up, common_headline, daily_table
from compartments.ode import integrate
from compartments.seirc import equations
from compartments.seirc.parameters import SeircParameters
from compartments.seirc.states import COMPARTMENTS, INFECTIOUS_STAGES, TOTALS, select

COUNTED = {"cumulative_infections": "infection", "cumulative_admissions": "admission"}
SUMS = {
    "infectious": select(INFECTIOUS_STAGES),
    "quarantined": select(statuses=["q"]),
    "waiting": select(statuses=["w"]),
    "isolated": select(statuses=["t", "n", "np"]),
}


def solve(p: SeircParameters) -> pd.DataFrame:
    system = FlowSystem(COMPARTMENTS, equations.flows(p))
    states = _trajectory(p, system)
    stocks = system.by_name(states)
    counts = dict(zip(COUNTED, states[:, len(COMPARTMENTS) :].T, strict=True))
    reported = counts | add_up(stocks, SUMS)
    return daily_table({"day": np.arange(p.days + 1)}, stocks, TOTALS, reported)


def _trajectory(p: SeircParameters, system: FlowSystem) -> Array:
    """By day: the compartments, followed by the counted flows.

    Gathering the flows by driver gives dy/dt = (A + Σ_k (w_k · y) B_k) y, which takes few array
    operations and has an exact Jacobian.
    """
    drivers = equations.drivers(p)
    no_counts = (0, len(COUNTED))
    effects = np.vstack([system.changes, *(system.named(name) for name in COUNTED.values())])
    sources = np.pad(system.departures.T, ((0, 0), no_counts))
    fixed, *by_driver = (
        (effects * system.rates * system.driven_by(driver)) @ sources for driver in (None, *drivers)
    )
    driven = np.array(by_driver)
    weights = np.array([np.pad(system.vector(parts), no_counts) for parts in drivers.values()])

    def derivative(state: Array, _time: float) -> Array:
        return fixed @ state + (weights @ state) @ (driven @ state)

    def jacobian(state: Array, _time: float) -> Array:
        return fixed + np.tensordot(weights @ state, driven, 1) + (driven @ state).T @ weights

    start = np.pad(system.vector(equations.initial_state(p)), no_counts)
    # Early growth is exponential, so errors must be small beside the seed, however small that is.
    tolerance = float(np.clip(1e-9 * p.initial_exposed_fraction, 1e-100, 1e-13))
    return integrate(derivative, start, p.days, tolerance, jacobian)


def headline(_: SeircParameters, daily: pd.DataFrame) -> dict[str, float]:
    """The final size includes those exposed on day 0, which the attack rate leaves out."""
    return common_headline(daily) | {
        "final_size": float(1 - daily["susceptible"].iloc[-1]),
        "peak_infectious": float(daily["infectious"].max()),
        "peak_infectious_day": float(daily["day"].iloc[daily["infectious"].argmax()]),
        "peak_quarantined": float(daily["quarantined"].max()),
    }


MODEL = Model(
    name="seirc",
    title="Shalm (2020): SEIR-C, an SEIR model with testing and contact tracing",
    parameters=SeircParameters,
    compartments=COMPARTMENTS,
    totals=TOTALS,
    solve=solve,
    headline=headline,
    panels=(
        Panel("Infectious", {"infectious": "infectious"}),
        Panel("Infections so far", {"cumulative_infections": "infections"}),
        Panel(
            "Testing and tracing",
            {"quarantined": "quarantined", "waiting": "awaiting a result", "isolated": "isolated"},
        ),
        Panel("Hospital and deaths", {"hospitalized": "in hospital", "dead": "dead"}),
    ),
    unit="share of the population",
)
