"""One run, solved to a tight tolerance, as a daily table."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import solve_ivp

from compartments.errors import ModelError
from compartments.model import daily_table
from compartments.states.coefficients import coefficients_at, lasting_hygiene
from compartments.states.compiling import kernel
from compartments.states.equations import (
    COMPARTMENTS,
    SIZE,
    Floats,
    expected_reports,
    write_change,
    write_initial_stocks,
)
from compartments.states.indicators import Indicators, coefficients_by_day
from compartments.states.parameters import FIRST_DAY, StatesParameters, as_records

TOTALS = {
    "susceptible": ("S", "S_C"),
    "infected": ("E", "E_C", "I_U", "I_C", "I_T"),
    "recovered": ("R_U", "R_T"),
    "dead": ("F_T",),
}
_RELATIVE_TOLERANCE = 1e-10
_ABSOLUTE_TOLERANCE_PEOPLE = 1e-12


@kernel
def _right_hand_side(t: float, y: Floats, records: NDArray[np.void]) -> Floats:
    p, change = records[0], np.empty(SIZE)
    write_change(y, coefficients_at(p, t, lasting_hygiene(p)), p.population, change)
    return change


def solve(parameters: StatesParameters) -> pd.DataFrame:
    """The daily table from day 60 to `last_day`. `cases` and `deaths` are expected reports."""
    records = as_records(parameters)
    days = np.arange(FIRST_DAY, parameters.last_day + 1)
    initial = np.empty(SIZE)
    write_initial_stocks.py_func(parameters, initial)
    solution = solve_ivp(
        lambda t, y: _right_hand_side(float(t), y, records),
        (FIRST_DAY, parameters.last_day),
        initial,
        method="LSODA",
        dense_output=True,
        rtol=_RELATIVE_TOLERANCE,
        atol=_ABSOLUTE_TOLERANCE_PEOPLE,
        max_step=1,  # A longer step could pass over a change of policy.
    )
    if not solution.success:
        raise ModelError(f"The solver failed ({solution.message}). Use less extreme parameters.")

    def stocks_at(times: NDArray[np.number]) -> Floats:
        # An empty compartment may come out below 0 by the solver's tolerance.
        begun = np.maximum(solution.sol(np.maximum(times, FIRST_DAY)), 0)
        return np.where(times > FIRST_DAY, begun, 0)

    by_day = stocks_at(days)
    by_day[:, 0] = initial
    stocks = dict(zip(COMPARTMENTS, by_day, strict=True))
    reported = reported_columns(
        parameters, stocks, lambda name, times: stocks_at(times)[COMPARTMENTS.index(name)]
    )
    ever_infected = sum(stocks[name] for name in COMPARTMENTS if name not in TOTALS["susceptible"])
    infections = np.maximum(ever_infected - parameters.initial_infected, 0)
    reported = {"cumulative_infections": infections} | reported
    return daily_table({"day": days}, stocks, TOTALS, reported)


def reported_columns(
    parameters: StatesParameters,
    stocks: Mapping[str, Floats],
    stock_at: Callable[[str, NDArray[np.floating]], Floats],
) -> dict[str, Floats]:
    """What follows from each day's stocks. Reports lag, so `stock_at` gives one at any times."""
    days = np.arange(FIRST_DAY, parameters.last_day + 1)
    indicators = Indicators(as_records(parameters), days, stocks["S"])
    cases, deaths = expected_reports.py_func(
        indicators.coefficients,
        stock_at("I_U", days - parameters.case_lag_days),
        stocks["I_C"],
        stock_at("I_T", days - parameters.death_lag_days),
    )
    return {
        "cumulative_diagnoses": stocks["I_T"] + stocks["R_T"] + stocks["F_T"],
        "cases": cases[0],
        "deaths": deaths[0],
        "r_eff": indicators.r_eff()[0],
        "rebound": indicators.rebound()[0],
        "critical_rebound": indicators.critical_rebound()[0],
    }


def coefficient_table(parameters: StatesParameters, days: ArrayLike | None = None) -> pd.DataFrame:
    """c, β, f_C, λ, λ_C, ρ_C, δ, κ, ρ and α at any times; by default, on each day of the run.

    The columns are `day` and the fields of `Coefficients`.
    """
    days = np.arange(FIRST_DAY, parameters.last_day + 1) if days is None else np.atleast_1d(days)
    coefficients = coefficients_by_day(as_records(parameters), days)._asdict()
    return pd.DataFrame({"day": days} | {name: rows[0] for name, rows in coefficients.items()})
