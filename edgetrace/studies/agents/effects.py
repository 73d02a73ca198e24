"""What each arm of a sweep averts, from replicates paired with the baseline's."""

import pandas as pd

from abm.outcome import TOTALS
from edgetrace.studies.agents.estimates import Estimate, mean_of, ratio_of


def effects_table(runs: pd.DataFrame, arm_keys: pd.DataFrame) -> pd.DataFrame:
    """A row for each arm and outcome. `averted` is the baseline less the arm."""
    baseline = runs[runs["arm"] == 0]
    rows = []
    for arm, own in runs.groupby("arm"):
        for outcome in TOTALS:
            averted = baseline[outcome].to_numpy() - own[outcome].to_numpy()
            per_contact = ratio_of(averted, own["contacts_traced"])
            rows.append(
                {"arm": arm, "outcome": outcome}
                | _columns("mean", mean_of(own[outcome]))
                | _columns("averted", mean_of(averted))
                | _columns("averted_share", ratio_of(averted, baseline[outcome]))
                | _columns("averted_per_contact_traced", per_contact)
            )
    return arm_keys.merge(pd.DataFrame(rows), on="arm")


def _columns(name: str, estimate: Estimate) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))


def estimate_in(row: pd.Series, name: str) -> Estimate:
    """Read back what `effects_table` wrote."""
    return Estimate(row[name], row[f"{name}_low"], row[f"{name}_high"])


def difference(runs: pd.DataFrame, outcome: str, arm: int, other_arm: int) -> Estimate:
    """The paired mean of `arm` less `other_arm`."""
    one, other = (runs.loc[runs["arm"] == each, outcome].to_numpy() for each in (arm, other_arm))
    return mean_of(one - other)
