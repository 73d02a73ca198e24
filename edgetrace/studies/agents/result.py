"""What the results of a run and of a sweep have in common."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from abm.events import infections_of, transmission_tree
from edgetrace.errors import InputError
from edgetrace.results import Result

if TYPE_CHECKING:
    import networkx as nx

OUTCOME_LABELS = {
    "infections": "Infections",
    "hospitalizations": "Admissions",
    "deaths": "Deaths",
    "tests": "Tests",
    "diagnoses": "Diagnoses",
    "contacts_traced": "Contacts traced",
    "isolation_days": "Days in isolation",
    "quarantine_days": "Days in quarantine",
    "vaccinations": "Vaccinations",
}
HEALTH_OUTCOMES = ("infections", "hospitalizations", "deaths")


class AgentResult(Result):
    def assumptions(self) -> list[str]:
        return self.details["assumptions"]

    def warnings(self) -> list[str]:
        return self.details["warnings"]

    def cases(self, replicate: int = 0, *, arm: int = 0) -> pd.DataFrame:
        """A row for each infection of one replicate, even one that infected nobody.

        Beside `time`, `person`, `source` and `layer` are `generation`, `offspring` and
        `generation_days`, the time since the source's own infection. It needs events=True.
        """
        return infections_of(self._events_of(replicate, arm))

    def transmission_tree(self, replicate: int = 0, *, arm: int = 0) -> "nx.DiGraph[Any]":
        """Who infected whom in one replicate, as a networkx graph. It needs events=True."""
        return transmission_tree(self._events_of(replicate, arm))

    def _events_of(self, replicate: int, arm: int) -> pd.DataFrame:
        if "events" not in self.table_names:
            raise InputError("This result has no event log. Run it with events=True, or --events.")

        def chosen(table: pd.DataFrame) -> pd.DataFrame:
            return table[(table["replicate"] == replicate) & (table.get("arm", 0) == arm)]

        if chosen(self.runs).empty:
            raise InputError(f"There is no replicate {replicate} of arm {arm}. Both count from 0.")
        return chosen(self.events)

    def _occurring(self, outcomes: Any) -> list[str]:
        """Infections, and those of the other outcomes that any run had."""
        return [name for name in outcomes if name == "infections" or self.runs[name].any()]
