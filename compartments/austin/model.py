"""The Austin model's tables and headline figures."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from compartments.austin import tables
from compartments.austin.deterministic import trajectory
from compartments.austin.equations import COMPARTMENTS, COUNTED, TOTALS, reproduction_number
from compartments.austin.parameters import AustinParameters
from compartments.austin.tau_leap import trajectories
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


def _table(states: Array, axes: Mapping[str, Sequence[int] | Sequence[str]]) -> pd.DataFrame:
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
    sample=sample,
    solve_by_group=solve_by_group,
)
