"""The result of fitting a scenario to counts."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from edgetrace.formatting import interval, joined, number, percent
from edgetrace.results import Result
from edgetrace.studies.calibrate_agents.counts import FITTED, HELD_OUT

if TYPE_CHECKING:
    from edgetrace.plotting import Chart

_LEAST_ESS = 50
_LARGE_NOISE = 0.3
_POOR_COVERAGE = 0.75
_LEAST_SIMULATED_PEAK = 10
# As shares of the prior's 95% interval, and of the posterior's.
_HARDLY_NARROWED = 0.8
_PRESSED_AGAINST_AN_END = 0.33


class ScenarioFit(Result):
    """Tables `posterior`, `parameters`, `fit` (by day), `weekly` and `generations`."""

    kind = "calibrate-scenario"
    title = "A scenario, fitted to counts"

    def finding(self) -> str:
        alarm = "" if self.details["is_matched"] else "NOT MATCHED. "
        label = "SIMULATED COUNTS, as a demonstration. " if self.details["simulated"] else ""
        estimates = joined(
            f"{row.parameter} is {interval(row.median, row.low, row.high)}"
            for row in self.parameters.itertuples()
        )
        bands = joined(
            f"{inside.sum()} of the {len(inside)} {period}"
            for period in (FITTED, HELD_OUT)
            if len(inside := _is_inside(self.weekly, period))
        )
        scale = self.details["scale"]
        scaled = f" Simulated counts were scaled by {number(scale)}." if scale != 1 else ""
        return (
            f"{alarm}{label}By median and 95% interval, {estimates}. Of the weekly counts, the 95% "
            f"predictive bands hold {bands}.{scaled}"
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        table, last = self.parameters, self.generations.iloc[-1]
        estimates = [interval(*row) for row in table[["median", "low", "high"]].to_numpy()]
        coverage = pd.DataFrame({"weeks": _coverage(self.weekly), "days": _coverage(self.fit)})
        sampler = {
            "Runs": int(last["simulations"]),
            "Samples kept": len(self.posterior),
            "Effective sample size": round(last["ess"]),
            "Weekly error beyond the model's own": percent(last["noise"]),
        }
        return {
            "Parameters": table.assign(posterior=estimates).filter(
                ["parameter", "truth", "posterior", "prior"]
            ),
            "Counts inside their 95% band": coverage.reset_index(names=["series", "period"]),
            "The sampler": pd.DataFrame(sampler.items(), columns=["figure", "value"]),
        }

    def warnings(self) -> list[str]:
        return [*self._fit_warnings(), *self._parameter_warnings(), *self.details["warnings"]]

    def _fit_warnings(self) -> Iterator[str]:
        last = self.generations.iloc[-1]
        remedy = "Widen the ranges, fit more keys, or check start and --real-population."
        if not self.details["is_matched"]:
            yield (
                "NOT MATCHED: the counts look like none of the runs, even with a weekly error of "
                f"{percent(last['noise'])}. The samples are only the least bad runs, so do not use "
                f"them as estimates. {remedy}"
            )
        elif last["noise"] >= _LARGE_NOISE:
            yield (
                f"The model follows the counts only to within {percent(last['noise'])} a week. If "
                f"it errs the same way for weeks on end, the intervals are too narrow. {remedy}"
            )
        for period in (FITTED, HELD_OUT):
            if (share := _is_inside(self.weekly, period).mean()) < _POOR_COVERAGE:
                yield (
                    f"The 95% bands hold only {share:.0%} of the weeks that were {period}, so the "
                    "scenario misses something that happened then."
                )
        if last["ess"] < _LEAST_ESS:
            yield (
                f"The effective sample size is only {last['ess']:.0f}, so the intervals are rough, "
                "and may be too narrow. Raise sampler.simulations."
            )
        peaks = self.weekly.groupby("series")["observed"].max() / self.details["scale"]
        if self.details["scale"] > 1 and len(sparse := peaks[peaks < _LEAST_SIMULATED_PEAK]):
            yield (
                f"Scaled down, {joined(sparse.index)} never reach {_LEAST_SIMULATED_PEAK} a week, "
                "so they tell the fit little. Raise population.size."
            )

    def _parameter_warnings(self) -> Iterator[str]:
        for row in self.parameters.itertuples():
            scale: Any = math.log if row.prior.startswith("log") else float
            width = scale(row.high) - scale(row.low)
            if width > _HARDLY_NARROWED * (scale(row.prior_high) - scale(row.prior_low)):
                yield f"The counts say little about {row.parameter}: it is as vague as its prior."
                continue
            for end in (row.range_low, row.range_high):
                if abs(scale(row.median) - scale(end)) <= _PRESSED_AGAINST_AN_END * width:
                    yield (
                        f"{row.parameter} is pressed against {end:g}, the end of its range. Widen "
                        "the range, unless it cannot lie beyond."
                    )

    def assumptions(self) -> list[str]:
        return [
            *self.details["assumptions"],
            "The fit is by ABC-SMC on weekly counts, with a regression adjustment. Missing days "
            "are left out of the counts and of the runs alike. A date is the day of the result, "
            "admission or death: there is no delay in reporting.",
            "The bands are of fresh runs from the posterior. They hold the parameters' "
            "uncertainty, chance and the weekly error, but no effect of the day of the week. Keys "
            "that were not fitted are taken as known.",
        ]

    def charts(self) -> list["Chart"]:
        from edgetrace.plotting import Chart
        from edgetrace.studies.calibrate_agents import charts

        samples, keys = (self.posterior, self.parameters), len(self.parameters)
        fit = Chart(
            "fit",
            "Weekly means of the counts, against the model's median and its 50% and 95% "
            "predictive bands. Grey dots are single days. A short week has wider bands.",
            partial(charts.draw_fit, self.weekly, self.fit),
        )
        posteriors = Chart(
            "posterior",
            "Each key's posterior, across its whole range.",
            partial(charts.draw_posteriors, *samples),
            (9, 0.5 + 2.2 * charts.rows_for(keys)),
        )
        pairs = Chart(
            "pairs",
            "The samples, sized by weight. A slanted cloud means that the counts fix only a "
            "combination of two keys.",
            partial(charts.draw_pairs, *samples),
            (9, 1.6 + 1.2 * min(keys, charts.MOST_PAIRED)),
        )
        return [fit, posteriors, pairs] if keys > 1 else [fit, posteriors]


def _is_inside(table: pd.DataFrame, period: str) -> pd.Series:
    rows = table[table["period"] == period].dropna(subset="observed")
    return rows["observed"].between(rows["low"], rows["high"])


def _coverage(table: pd.DataFrame) -> dict[tuple[str, str], str]:
    return {
        (series, period): f"{inside.sum()} of {len(inside)}"
        for series, rows in table.groupby("series", sort=False)
        for period in (FITTED, HELD_OUT)
        if len(inside := _is_inside(rows, period))
    }
