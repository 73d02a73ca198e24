"""From both sides' curves to the tables of a comparison."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from calibration.agreement import Floats, Score, Statistic, verdict
from edgetrace.plotting import BAND_QUANTILES

Curves = Mapping[str, Floats]


class Measure(NamedTuple):
    """An outcome: a statistic of one curve. With a tolerance, the first rung is held to it."""

    outcome: str
    curve: str
    statistic: Statistic
    tolerance: float | None = None


class Sides(NamedTuple):
    """One rung's curves by day. The agents' have a row for each replicate."""

    rung: int
    assumption: str
    ode: Curves
    abm: Curves
    published: Curves | None = None


def scored(rungs: Sequence[Sides], measures: Sequence[Measure]) -> dict[str, pd.DataFrame]:
    """The tables `ladder`, `gaps` and `checks`."""
    ladder, gaps, checks = [], [], []
    gap_below: dict[str, Score] = {}
    for sides in rungs:
        for outcome, curve, statistic, tolerance in measures:
            ode, abm = float(statistic(sides.ode[curve])), Score.of(statistic, sides.abm[curve])
            row = {"rung": sides.rung, "assumption": sides.assumption, "outcome": outcome}
            models = {"ode": ode}
            if sides.published:
                models["published"] = float(statistic(sides.published[curve]))
            ladder.append(row | models | _with_interval("abm", abm))
            gap = abm.minus(ode)
            step = gap.minus(gap_below.get(outcome, 0.0))
            gaps.append(row | _with_interval("gap", gap) | _with_interval("step", step))
            gap_below[outcome] = gap
            if sides.rung == 1 and tolerance is not None:
                judged = {"tolerance": float(tolerance), "verdict": verdict(gap, tolerance)}
                checks.append({"outcome": outcome} | _with_interval("gap", gap) | judged)
    return {
        "ladder": pd.DataFrame(ladder),
        "gaps": pd.DataFrame(gaps),
        "checks": pd.DataFrame(checks),
    }


def _with_interval(name: str, score: Score) -> dict[str, Any]:
    low, high = score.interval()
    return {name: score.value, f"{name}_low": low, f"{name}_high": high}


def bands(sides: Sides, curves: Sequence[str], days: Any) -> pd.DataFrame:
    """For each curve and day, the span that holds 95% of the replicates."""
    tables = []
    for curve in curves:
        low, high = np.quantile(sides.abm[curve], BAND_QUANTILES, axis=0)
        keys = {"rung": sides.rung, "curve": curve, "day": days}
        tables.append(pd.DataFrame(keys | {"low": low, "high": high}))
    return pd.concat(tables, ignore_index=True)


def side_by_side(rung: int, ode: pd.DataFrame, abm: pd.DataFrame) -> pd.DataFrame:
    """Two tables with the same columns, as one."""
    both = pd.concat({"ode": ode, "abm": abm[list(ode)]}, names=["side"]).reset_index(level=0)
    return pd.concat({rung: both}, names=["rung"]).reset_index(level=0).reset_index(drop=True)
