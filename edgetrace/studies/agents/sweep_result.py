"""The result of `edgetrace sweep`."""

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

from abm.durations import describe
from edgetrace.formatting import interval, number, percent
from edgetrace.studies.agents.effects import differences, estimate_in
from edgetrace.studies.agents.estimates import Estimate, mean_of, spread_of
from edgetrace.studies.agents.result import HEALTH_OUTCOMES, OUTCOME_LABELS, AgentResult

if TYPE_CHECKING:
    from edgetrace.plotting import Chart

DELAY_KEY = "tracing.delay_days"


class SweepResult(AgentResult):
    """The table `effects`, and those of a run with `arm` and a column for each varied key."""

    kind = "sweep"

    @property
    def title(self) -> str:  # type: ignore[override]
        return "What tracing delay costs" if self._is_delay_study else "A sweep of paired arms"

    @property
    def _varied(self) -> list[str]:
        return self.details["varied"]

    @property
    def _is_delay_study(self) -> bool:
        delays = self.effects.loc[self.effects["arm"] > 0, self._varied[0]]
        is_numbers = pd.api.types.is_numeric_dtype(delays) and delays.notna().all()
        return self._varied == [DELAY_KEY] and is_numbers and delays.nunique() > 1

    def _arms(self, outcome: str) -> pd.DataFrame:
        effects = self.effects
        return effects[(effects["outcome"] == outcome) & (effects["arm"] > 0)]

    def finding(self) -> str:
        arms = self._arms("infections")
        against = f"Against {self.details['baseline']} among {self.details['people']:,} people"
        if self._is_delay_study:
            return f"{against}, {self._cost_of_delay(arms.sort_values(DELAY_KEY))}{self._scope}"
        ranked = arms.sort_values("averted", kind="stable")
        best, worst = ranked.iloc[-1], ranked.iloc[0]
        finding = f"{against}, {self._name(best)} averts {_averted(best)}."
        if len(arms) > 1:
            finding += (
                f" That is the most of {len(arms):,} arms. The least is "
                f"{interval(*_headline(worst))}, with {self._name(worst)}."
            )
        return finding + self._scope

    @property
    def _has_draws(self) -> bool:
        return "draws" in self.table_names

    @property
    def _scope(self) -> str:
        said = " Each interval holds 95% of the replicates, and so the drawn values' uncertainty."
        return said if self._has_draws else ""

    def _cost_of_delay(self, arms: pd.DataFrame) -> str:
        first, last = arms.iloc[0], arms.iloc[-1]
        lost = differences(self.runs, "infections", last["arm"], first["arm"])
        days = last[DELAY_KEY] - first[DELAY_KEY]
        per_day = (spread_of if self._has_draws else mean_of)(lost / days)
        soonest = f"a delay of {describe(first[DELAY_KEY])}" if first[DELAY_KEY] else "no delay"
        return (
            f"tracing with {soonest} averts {_averted(first)}. With a delay of "
            f"{describe(last[DELAY_KEY])} it averts {interval(*_headline(last))}. "
            f"Between the two, each day of delay costs {interval(*per_day)} infections on average."
        )

    def _name(self, row: pd.Series) -> str:
        return " and ".join(f"{key} = {setting_text(row[key])}" for key in self._varied)

    def summaries(self) -> dict[str, pd.DataFrame]:
        summaries = {}
        for outcome in self._occurring(HEALTH_OUTCOMES):
            rows = self.effects[self.effects["outcome"] == outcome]
            table = pd.DataFrame(self._summary_row(row) for _, row in rows.iterrows())
            if not self.runs["contacts_traced"].any():
                table = table.iloc[:, :-1]
            summaries[f"{OUTCOME_LABELS[outcome]} averted, with 95% intervals of the mean"] = table
        return summaries

    def _summary_row(self, row: pd.Series) -> dict[str, str]:
        names = {key: setting_text(row[key]) for key in self._varied}
        figures = {
            "Averted": interval(*estimate_in(row, "averted")),
            **({"95% of the draws": _span(_headline(row))} if self._has_draws else {}),
            "Share averted": interval(*estimate_in(row, "averted_share"), say=percent),
            "Averted per contact traced": interval(*estimate_in(row, "averted_per_contact_traced")),
        }
        if row["arm"] == 0:
            names[self._varied[0]] += " (baseline)"
            figures = dict.fromkeys(figures, "")
        return names | {"Mean": number(row["mean"])} | figures

    def charts(self) -> list["Chart"]:
        from edgetrace.studies.agents.sweep_charts import sweep_charts

        arms = self.effects.drop_duplicates("arm").set_index("arm")[self._varied]
        names = arms.astype(object).map(setting_text)
        outcomes = self._occurring(HEALTH_OUTCOMES)
        return sweep_charts(self.effects, self.daily, names, outcomes, self.details["baseline"])


def setting_text(value: Any) -> str:
    """A cell of a varied key's column."""
    if isinstance(value, float):
        return "off" if math.isnan(value) else f"{value:.10g}"
    return str(value)


def _span(estimate: Estimate) -> str:
    return f"{number(estimate.low)} to {number(estimate.high)}"


def _headline(row: pd.Series) -> Estimate:
    if "averted_draws_low" in row:
        return Estimate(row["averted"], row["averted_draws_low"], row["averted_draws_high"])
    return estimate_in(row, "averted")


def _averted(row: pd.Series) -> str:
    value, low, high = _headline(row)
    within = "" if math.isnan(low) else f" (95% interval {number(low)} to {number(high)})"
    share = "" if math.isnan(row["averted_share"]) else f", or {percent(row['averted_share'])}"
    return f"{number(value)} infections{within}{share}"
