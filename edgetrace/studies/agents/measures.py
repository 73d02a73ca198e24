"""How well a programme works, as ratios of the totals in runs.csv."""

from typing import NamedTuple

import pandas as pd

from edgetrace.studies.agents.estimates import mean_of, ratio_of


class Measure(NamedTuple):
    label: str
    total: str
    per: str | None = None
    is_share: bool = False


MEASURES = {
    "share_diagnosed": Measure("Infections diagnosed", "infections_diagnosed", "infections", True),
    "tests_per_diagnosis": Measure("Tests per diagnosis", "tests", "diagnoses"),
    "traced_per_diagnosis": Measure(
        "Contacts traced per diagnosis", "contacts_traced", "diagnoses"
    ),
    "share_traced_before_spreading": Measure(
        "Infected contacts reached before they passed it on",
        "traced_before_spreading",
        "infected_contacts_traced",
        True,
    ),
    "share_of_infectiousness_spent": Measure(
        "Their infectiousness already spent",
        "infectiousness_spent",
        "infected_contacts_traced",
        True,
    ),
    "uninfected_quarantine_days": Measure(
        "Quarantine days of the uninfected", "uninfected_quarantine_days"
    ),
}


def measures_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Of one arm's replicates, pooled."""
    rows = [
        (name, *(ratio_of(runs[total], runs[per]) if per else mean_of(runs[total])))
        for name, (_, total, per, _) in MEASURES.items()
    ]
    return pd.DataFrame(rows, columns=["measure", "value", "low", "high"])
