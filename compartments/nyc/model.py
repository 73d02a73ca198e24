"""The New York model's table and headline figures."""

import numpy as np
import pandas as pd

from compartments.model import Model, Panel, add_up, common_headline, daily_table
from compartments.nyc.equations import COMPARTMENTS, I_AI, I_AN, I_SI, KI, TOTALS
from compartments.nyc.parameters import START, NycParameters
from compartments.nyc.stepping import City

INFECTED_PARTS = {"symptomatic": I_SI, "symptom_free": (*I_AI, *I_AN), "known_infected": KI}


def solve(p: NycParameters) -> pd.DataFrame:
    """The step from day t to t + 1 uses day t's tests and contact."""
    city = City(p)
    states, counts = [city.stocks], [city.counts()]
    for tests, contact_factor in zip(p.tests_by_day(), p.contact_factor_by_day(), strict=True):
        city.live_one_day(tests, contact_factor)
        states.append(city.stocks)
        counts.append(city.counts())
    stocks = city.course.by_name(np.array(states))
    reported = {name: [row[name] for row in counts] for name in counts[0]}
    return daily_table(
        {"day": np.arange(p.days + 1)},
        stocks,
        TOTALS,
        reported | add_up(stocks, INFECTED_PARTS),
    )


def headline(p: NycParameters, daily: pd.DataFrame) -> dict[str, float]:
    figures = common_headline(daily)
    return figures | {
        "ever_infected": figures["infections"] + p.initial_infected,
        "tests": float(daily["cumulative_tests"].iloc[-1]),
        "positive_tests": float(daily["cumulative_positives"].iloc[-1]),
    }


MODEL = Model(
    name="nyc",
    title="El Housni et al. (2020): New York City with a limited number of tests",
    parameters=NycParameters,
    compartments=COMPARTMENTS,
    totals=TOTALS,
    solve=solve,
    headline=headline,
    panels=(
        Panel(
            "Infected, outside hospital",
            {"symptom_free": "no symptoms", "symptomatic": "symptoms", "known_infected": "known"},
        ),
        Panel(
            "Tests a day",
            {"cumulative_tests": "tests", "cumulative_positives": "positive"},
            per_day=True,
        ),
        Panel("In hospital", {"hospitalized": "in hospital"}),
        Panel("Deaths a day", {"dead": "deaths"}, per_day=True),
    ),
    day_zero=START,
)
