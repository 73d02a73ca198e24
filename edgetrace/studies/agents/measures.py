"""How well a programme works, as ratios of the totals in runs.csv."""

from typing import NamedTuple

import pandas as pd

from edgetrace.studies.agents.estimates import Estimate, mean_of, ratio_of


class Measure(NamedTuple):
    label: str
    total: str
    per: str | None = None
    is_share: bool = False

    def of(self, runs: pd.DataFrame) -> Estimate:
        totals = runs[self.total]
        estimate = ratio_of(totals, runs[self.per]) if self.per else mean_of(totals)
        return estimate.within(0, 1) if self.is_share else estimate.within(0)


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
    rows = [(name, *measure.of(runs)) for name, measure in MEASURES.items()]
    return pd.DataFrame(rows, columns=["measure", "value", "low", "high"])
