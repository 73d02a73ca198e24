"""The paper's twelve scenarios, and the mitigation category that follows from them."""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from calibration.states.counts import dates_of_days
from calibration.states.quantiles import quantiles
from compartments.states.indicators import Indicators
from compartments.states.parameters import FIRST_DAY, LAST_FITTED_DAY, StatesParameters
from compartments.states.stepping import solve_many

# The paper's dates (1 July, 15 July, 31 August) as days after its last count, so that they move
# with the end of the fit.
_PAPER = StatesParameters()
START_AFTER_DAYS = int(_PAPER.scenario_start_day) - LAST_FITTED_DAY
JUDGED_AFTER_DAYS = START_AFTER_DAYS + int(_PAPER.scenario_ramp_days)
END_AFTER_DAYS = _PAPER.last_day - LAST_FITTED_DAY


class Scenario(NamedTuple):
    testing_multiplier: float = 1.0
    tracing_multiplier: float = 1.0
    rebound_shift: float = 0.0


PROGRAMMES = [(1.0, 1.0), (2.0, 1.0), (1.0, 2.0), (2.0, 2.0)]
"""The factors on testing and on tracing."""
SCENARIOS = [
    Scenario(*programme, shift)
    for shift, programme in itertools.product((-0.25, 0.0, 0.25), PROGRAMMES)
]

# The first category in which any scenario passes.
_ROUTES = {
    "None": [Scenario(rebound_shift=0.25)],
    "Low": [Scenario()],
    "Moderate": [Scenario(testing_multiplier=2), Scenario(tracing_multiplier=2)],
    "High": [Scenario(testing_multiplier=2, tracing_multiplier=2), Scenario(rebound_shift=-0.25)],
}
CATEGORIES = (*_ROUTES, "Very High")


def forecasts(records: NDArray[np.void], today: int) -> pd.DataFrame:
    """Expected cases, expected deaths and R_eff from `today` on, under each scenario."""
    last_day = today + END_AFTER_DAYS
    days, dates = np.arange(today, last_day + 1), dates_of_days(today, last_day)
    changed = records.copy()
    changed["scenario_start_day"] = today + START_AFTER_DAYS
    tables = []
    for scenario in SCENARIOS:
        for key, value in scenario._asdict().items():
            changed[key] = value
        susceptible, cases, deaths = (a[:, days - FIRST_DAY] for a in solve_many(changed, last_day))
        r_eff = Indicators(changed, days, susceptible).r_eff()
        for series, values in {"cases": cases, "deaths": deaths, "r_eff": r_eff}.items():
            keys = scenario._asdict() | {"date": dates, "series": series}
            tables.append(pd.DataFrame(keys | quantiles(values)))
    return pd.concat(tables, ignore_index=True)


def judge(forecast: pd.DataFrame) -> pd.DataFrame:
    """R_eff with each scenario in full force. It passes if the upper quartile is under 1."""
    day = forecast["date"].min() + pd.Timedelta(days=JUDGED_AFTER_DAYS)
    judged = forecast[(forecast["series"] == "r_eff") & (forecast["date"] == day)]
    return judged.assign(passes=judged["q75"] < 1).reset_index(drop=True)


def mitigation_category(judged: pd.DataFrame) -> str:
    """How much more a region must do to hold R_eff under 1, with 75% confidence."""
    passed = set(judged.loc[judged["passes"], list(Scenario._fields)].itertuples(index=False))
    met = (name for name, routes in _ROUTES.items() if passed.intersection(routes))
    return next(met, CATEGORIES[-1])
