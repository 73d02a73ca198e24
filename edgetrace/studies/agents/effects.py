"""What each arm of a sweep averts, from replicates paired with the baseline's."""

from typing import Any

import pandas as pd
from numpy.typing import NDArray

from abm.outcome import TOTALS
from edgetrace.studies.agents.estimates import Estimate, mean_of, ratio_of, spread_of


def effects_table(runs: pd.DataFrame, arm_keys: pd.DataFrame, *, has_draws: bool) -> pd.DataFrame:
    """A row for each arm and outcome. `averted` is the baseline less the arm.

    The interval of a mean narrows with more replicates, however uncertain the drawn values are, so
    with draws the spread of the replicates is given too.
    """
    baseline = runs[runs["arm"] == 0]
    rows = []
    for arm, own in runs.groupby("arm"):
        for outcome in TOTALS:
            averted = baseline[outcome].to_numpy() - own[outcome].to_numpy()
            per_contact = ratio_of(averted, own["contacts_traced"])
            _, low, high = spread_of(averted)
            rows.append(
                {"arm": arm, "outcome": outcome}
                | _columns("mean", mean_of(own[outcome]).within(0))
                | _columns("averted", mean_of(averted))
                | _columns("averted_share", ratio_of(averted, baseline[outcome]).within(most=1))
                | _columns("averted_per_contact_traced", per_contact)
                | ({"averted_draws_low": low, "averted_draws_high": high} if has_draws else {})
            )
    return arm_keys.merge(pd.DataFrame(rows), on="arm")


def _columns(name: str, estimate: Estimate) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))


def estimate_in(row: pd.Series, name: str) -> Estimate:
    """Read back what `effects_table` wrote."""
    return Estimate(row[name], row[f"{name}_low"], row[f"{name}_high"])


def differences(runs: pd.DataFrame, outcome: str, arm: int, other_arm: int) -> NDArray[Any]:
    """`arm` less `other_arm`, in each replicate."""
    one, other = (runs.loc[runs["arm"] == each, outcome].to_numpy() for each in (arm, other_arm))
    return one - other
