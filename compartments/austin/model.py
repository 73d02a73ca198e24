"""The Austin model's tables and headline figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from compartments.austin import tables
from compartments.austin.deterministic import trajectory
from compartments.austin.equations import COMPARTMENTS, COUNTED, TOTALS, reproduction_number
from compartments.austin.parameters import SHORTEST_STAY_IN_Q_DAYS, AustinParameters
from compartments.austin.tau_leap import trajectories
from compartments.austin.tracing import tracing
from compartments.errors import ModelError
from compartments.flows import Array
from compartments.model import Model, Panel, common_headline, daily_table


def solve(p: AustinParameters) -> pd.DataFrame:
    """The ODE, summed over age and risk."""
    return _table(trajectory(p).sum(axis=(1, 2)), {"day": range(p.days + 1)})


def solve_by_group(p: AustinParameters) -> pd.DataFrame:
    """The ODE, with a row for each day, risk group and age band."""
    axes = {"day": range(p.days + 1), "risk": tables.RISK_GROUPS, "age": tables.AGE_BANDS}
    return _table(trajectory(p), axes)


def sample(p: AustinParameters, replicates: int, seed: int) -> pd.DataFrame:
    """The tau-leap, summed over age and risk."""
    if replicates < 1 or seed < 0:
        raise ModelError("replicates must be 1 or more, and seed 0 or more.")
    axes = {"replicate": range(replicates), "day": range(p.days + 1)}
    return _table(trajectories(p, replicates, seed), axes)


def headline(p: AustinParameters, daily: pd.DataFrame) -> dict[str, float]:
    """The common figures, and R with each duration at its mode."""
    return {"reproduction_number": reproduction_number(p), **common_headline(daily)}


def cautions(p: AustinParameters) -> list[str]:
    """The detectable recover only by way of Q, so a long wait for Q prolongs their illness."""
    traced = tracing(p)
    waits = {
        "test_delay_days": (p.detection_fraction, p.test_delay_days),
        "trace_delay_days": (traced.asymptomatic_detection, traced.days_if_after_onset),
    }
    return [
        f"At {key} = {getattr(p, key):g}, the paper's equations keep detected people infectious "
        "for longer than undetected ones, because they cannot recover before they are isolated. "
        "This overstates infections, and can make a programme look worse than none."
        for key, (share, wait) in waits.items()
        if share > 0 and wait + SHORTEST_STAY_IN_Q_DAYS > p.infectious_days
    ]


def _table(states: Array, axes: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    keys = np.meshgrid(*axes.values(), indexing="ij")
    columns = states.reshape(-1, states.shape[-1]).T
    return daily_table(
        {name: key.ravel() for name, key in zip(axes, keys, strict=True)},
        dict(zip(COMPARTMENTS, columns[: len(COMPARTMENTS)], strict=True)),
        TOTALS,
        dict(zip(COUNTED, columns[len(COMPARTMENTS) :], strict=True)),
    )


MODEL = Model(
    name="austin",
    title="Wang et al. (2022): testing and contact tracing in Austin",
    parameters=AustinParameters,
    compartments=COMPARTMENTS,
    totals=TOTALS,
    solve=solve,
    headline=headline,
    panels=(
        Panel("Infected, outside hospital", {"infected": "infected"}),
        Panel("Infections a day", {"cumulative_infections": "infections"}, per_day=True),
        Panel("In hospital", {"hospitalized": "in hospital"}),
        Panel("Dead", {"dead": "dead"}),
    ),
    day_zero=tables.START,
    cautions=cautions,
    school_closures=tables.CLOSED_DATES["school"],
    sample=sample,
    solve_by_group=solve_by_group,
)
