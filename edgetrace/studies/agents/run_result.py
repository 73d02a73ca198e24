"""The result of `edgetrace run`."""

import math
from typing import TYPE_CHECKING

import pandas as pd

from edgetrace.formatting import interval, joined, number, percent
from edgetrace.studies.agents.estimates import mean_of, spread_of
from edgetrace.studies.agents.measures import MEASURES
from edgetrace.studies.agents.result import HEALTH_OUTCOMES, OUTCOME_LABELS, AgentResult

if TYPE_CHECKING:
    from edgetrace.plotting import Chart


class RunResult(AgentResult):
    """Tables `daily`, `runs`, `measures`, `infections`, and any `events`, `policies`, `draws`."""

    kind = "run"
    title = "An epidemic, person by person"

    def finding(self) -> str:
        runs, people = self.runs, self.details["people"]
        infections = mean_of(runs["infections"]).within(0)
        days = self.daily["day"].max()
        others = [
            f"{number(runs[name].mean())} {OUTCOME_LABELS[name].lower()}"
            for name in self._occurring(HEALTH_OUTCOMES)[1:]
        ]
        also = f", with {joined(others)}" if others else ""
        counted = f"{number(infections.value)} infections in {days:,} days among {people:,} people"
        if math.isnan(infections.low):
            return f"This one run has {counted}{also}. Run more replicates for an interval."
        if "draws" in self.table_names:
            _, low, high = spread_of(runs["infections"])
            return (
                f"On average there are {counted} ({number(low)} to {number(high)} in 95% of "
                f"{len(runs):,} replicates, each with its own drawn values){also}."
            )
        return (
            f"On average there are {counted} (95% interval {number(infections.low)} to "
            f"{number(infections.high)}, from {len(runs):,} replicates){also}."
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        totals = [
            (
                OUTCOME_LABELS[name],
                interval(*mean_of(self.runs[name]).within(0)),
                " to ".join(map(number, spread_of(self.runs[name])[1:])),
            )
            for name in self._occurring(OUTCOME_LABELS)
        ]
        columns = ["Outcome", "Mean (95% interval)", "95% of runs"]
        summaries = {"Totals": pd.DataFrame(totals, columns=columns)}
        measures = [
            (measure.label, interval(value, low, high, percent if measure.is_share else number))
            for name, value, low, high in self.measures.itertuples(index=False)
            if value > 0 and (measure := MEASURES[name])
        ]
        if measures:
            columns = ["Measure", "Value (95% interval)"]
            summaries["The programme"] = pd.DataFrame(measures, columns=columns)
        return summaries

    def charts(self) -> list["Chart"]:
        from edgetrace.studies.agents.run_charts import run_charts

        policies = self.policies if "policies" in self.table_names else None
        return run_charts(self.daily, self.runs, self.infections, policies)
