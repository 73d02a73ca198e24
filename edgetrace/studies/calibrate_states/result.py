"""The result of fitting the state model to one region, or to each of many."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from calibration.ensemble import CONVERGED_R_HAT
from calibration.states.analyses import coverage
from calibration.states.priors import MOBILITY_PRIORS
from calibration.states.scenarios import CATEGORIES, JUDGED_AFTER_DAYS, START_AFTER_DAYS
from edgetrace.formatting import interval
from edgetrace.plotting import Chart
from edgetrace.readers.wording import counted, listed
from edgetrace.results import Result
from edgetrace.studies.calibrate_states import charts
from edgetrace.studies.calibrate_states.state_names import region_code

_POOR_COVERAGE = 0.8
_BANDS = "The line is the median; the bands hold 50% and 95%."
_BOXES = "The tick is the median; the bar holds 50% and the line 95%."


def _day(date: pd.Timestamp) -> str:
    return f"{date.day} {date:%B %Y}"


def _estimate(row: pd.Series, name: str) -> str:
    return interval(row[name], row[f"{name}_low"], row[f"{name}_high"])


def _intervals(table: pd.DataFrame) -> list[str]:
    return [interval(*row) for row in table[["median", "low", "high"]].to_numpy()]


class _StatesResult(Result):
    """What fits of one region and of many share. `summary` has a row for each region."""

    @property
    def converged(self) -> bool:
        """Whether every R-hat is at most 1.2."""
        return bool((self.summary["r_hat"] <= CONVERGED_R_HAT).all())

    def warnings(self) -> list[str]:
        return list(self._warnings())

    def _warnings(self) -> Iterator[str]:
        summary = self.summary.set_index("region")

        def where(values: pd.Series, form: str) -> str:
            return listed((f"{name} ({value:{form}})" for name, value in values.items()), 60)

        if len(r_hats := summary["r_hat"][~(summary["r_hat"] <= CONVERGED_R_HAT)]):
            yield (
                f"NOT CONVERGED: the chains disagree, with R-hat above {CONVERGED_R_HAT} in "
                f"{where(r_hats, '.2f')}. Do not use these estimates. Raise sampler.max_steps, or "
                "narrow the priors."
            )
        if len(shares := summary["coverage_fitted"][summary["coverage_fitted"] < _POOR_COVERAGE]):
            yield (
                "The model follows the counts poorly: its 95% intervals hold few of those fitted "
                f"in {where(shares, '.0%')}. The estimates there are less sure than they look."
            )
        if len(summary) > 1 and "population" in self.details["set_values"]:
            yield "Every region has the same population. Give each its own with --populations."
        fitted = self.fit[self.fit["period"] == "fitted"]
        for series, counts in fitted.groupby("series")["observed"]:
            if counts.isna().all():
                yield f"No {series} were fitted, so those that are predicted rest on the priors."
        for name, reason in self.details["skipped"].items():
            yield f"{name} was not fitted. {reason}"

    def assumptions(self) -> list[str]:
        return [
            "The model is that of Chiu, Fischer and Ndeffo-Mbah (2020): one well-mixed population, "
            "one lockdown, one reopening and one rise in testing. Diagnosed and traced people "
            "infect nobody, and every death is among the diagnosed.",
            f"Counts from {_day(pd.Timestamp(self.details['since']))} are fitted as independent "
            "negative binomial draws. Zeros are fitted and missing days are skipped, as are "
            f"negative counts (here {self.summary['corrections'].sum():,}).",
            *self._prior_sentences(),
            f"Scenarios start {START_AFTER_DAYS} days after the last day fitted, and are in full "
            f"force after {JUDGED_AFTER_DAYS}. The death rate of the diagnosed does not change "
            "with them, so more testing or tracing inflates deaths per infection.",
            *self._mixing_sentences(),
        ]

    def _prior_sentences(self) -> Iterator[str]:
        details = self.details
        source = {"authors": "behind the authors' results", "printed": "in the paper's Table 1"}
        changed = f", but for {listed(details['changed_priors'], 30)}"
        yield (
            f"The priors are those {source[details['priors']]}"
            f"{changed if details['changed_priors'] else ''}. The counts fix only some "
            "combinations of parameters, so the priors shape the results."
        )
        with_mobility = details["mobility_priors"]
        if with_mobility:
            yield f"Distancing and reopening have priors from mobility in {listed(with_mobility)}."
        if len(with_mobility) < len(self.summary):
            yield (
                f"{'Elsewhere they' if with_mobility else 'Distancing and reopening'} have the "
                "generic priors. The paper's fits to 20 June had priors from each state's "
                "mobility, so results will differ from them."
            )
        if values := details["set_values"]:
            yield f"Set, not fitted: {listed((f'{k} = {v:,.10g}' for k, v in values.items()), 30)}."

    def _mixing_sentences(self) -> Iterator[str]:
        if self.details["share_proposals"]:
            yield "The four runs had their own starts and random numbers, and shared a proposal."
        elif len(regions := self.summary["region"][self.summary["rival_modes"]]):
            yield (
                f"In {listed(regions, 60)} the four runs first settled on rival explanations of "
                "the counts. They then shared their proposals, so that each could weigh them all."
            )

    def _held_out_sentence(self) -> str:
        share = coverage(self.fit, "held out")
        if pd.isna(share):
            return ""
        return f" The 95% predictive intervals hold {share:.0%} of the held-out counts."

    def _fit_chart(self, fits: dict[str, pd.DataFrame]) -> Chart:
        caption = f"Counts, and the model's prediction with reporting noise. {_BANDS}"
        return Chart("fit", caption, partial(charts.draw_fits, fits), (9, 1 + 2.4 * len(fits)))

    def _variance_chart(self) -> Chart:
        caption = (
            "What each parameter adds, in this order, to a linear regression of R_eff on the last "
            "day fitted, over all the draws."
        )
        return Chart("variance", caption, partial(charts.draw_variance, self.variance), (9, 3))


class StateFit(_StatesResult):
    """One region's posterior, and the paper's analyses of it."""

    kind = "calibrate-state"
    title = "The state model, fitted to cases and deaths"

    def finding(self) -> str:
        row = self.summary.iloc[0]
        alarm = "" if self.converged else "NOT CONVERGED. "
        label = "SIMULATED COUNTS, as a demonstration. " if self.details["simulated"] else ""
        return (
            f"{alarm}{label}{row['region']}: R_eff on {_day(row['date'])} was "
            f"{_estimate(row, 'r_eff')}, the median and 95% interval, and under 1 in "
            f"{row['probability_below_1']:.0%} of the draws. Further mitigation "
            f"needed: {row['mitigation']}.{self._held_out_sentence()}"
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        row = self.summary.iloc[0]
        figures = {
            f"Lowest R_eff, about {_day(row['minimum_date'])}": _estimate(row, "minimum_r_eff"),
            "Rebound Δ": _estimate(row, "rebound"),
        }
        critical = self.critical_rebound
        for name, text in zip(_programmes(critical), _intervals(critical), strict=True):
            figures[f"Δ_crit, {name.lower()}"] = text
        figures["Fitted counts in their 95% interval"] = f"{row['coverage_fitted']:.0%}"
        figures["Largest R-hat"] = f"{row['r_hat']:.3f}"
        figures["Smallest effective sample size"] = f"{row['ess']:,.0f}"
        judged_on = _day(self.scenarios["date"].iloc[0])
        return {
            f"On {_day(row['date'])}": pd.DataFrame(figures.items(), columns=["figure", "value"]),
            f"R_eff on {judged_on}, by scenario": self._scenario_summary(),
            "Parameters": self._parameter_summary(),
        }

    def _scenario_summary(self) -> pd.DataFrame:
        table = self.scenarios
        names = _programmes(table)
        cells = table.assign(name=names, text=_intervals(table))
        wide = cells.pivot(index="rebound_shift", columns="name", values="text")
        return wide[list(dict.fromkeys(names))].rename_axis("shift of Δ").reset_index()

    def _parameter_summary(self) -> pd.DataFrame:
        table = self.parameters.assign(posterior=_intervals(self.parameters))
        shown = ["parameter", "truth", "posterior", "prior", "r_hat", "ess"]
        return table.merge(self.diagnostics, on="parameter").filter(shown)

    def charts(self) -> list[Chart]:
        row = self.summary.iloc[0]
        return [
            self._fit_chart({row["region"]: self.fit}),
            Chart(
                "transmission",
                f"R_eff, and transmission above its sheltering floor. Δ is a rebound only after "
                f"its minimum. {_BANDS}",
                partial(charts.draw_transmission, self.transmission),
            ),
            Chart(
                "forecasts",
                "Expected reports under the twelve scenarios: medians and quartiles. More testing "
                "or tracing inflates deaths per infection in this model.",
                partial(charts.draw_forecasts, self.forecasts),
                (9, 5.5),
            ),
            Chart(
                "headroom",
                f"On the last day fitted. Δ_crit is drawn within 0 and 1. {_BOXES}",
                partial(charts.draw_headroom, self.critical_rebound, self.control, row["rebound"]),
            ),
            Chart(
                "parameters",
                f"Each posterior against its prior's 95% interval, in grey. {_BOXES}",
                partial(charts.draw_parameters, self.parameters),
                (9, 1.5 + 0.2 * len(self.parameters)),
            ),
            self._variance_chart(),
        ]


def _programmes(table: pd.DataFrame) -> list[str]:
    return list(
        map(charts.programme_name, table["testing_multiplier"], table["tracing_multiplier"])
    )


class AllStatesFit(_StatesResult):
    """The tables of `StateFit` for each region, told apart by the column `region`."""

    kind = "calibrate-states"
    title = "The state model, fitted to each region"

    def finding(self) -> str:
        summary = self.summary
        dates, chance = summary["date"], summary["probability_below_1"]
        when = _day(dates.iloc[0]) if dates.nunique() == 1 else "the last day fitted"
        failed = int((~(summary["r_hat"] <= CONVERGED_R_HAT)).sum())
        alarm = f"NOT CONVERGED in {counted(failed, 'region')}. " if failed else ""
        return (
            f"{alarm}On {when} the median R_eff was above 1 in {(summary['r_eff'] > 1).sum()} of "
            f"{counted(len(summary), 'region')}. The chance that it was under 1 is at least 97.5% "
            f"in {(chance >= 0.975).sum()}, and below 2.5% in {(chance < 0.025).sum()}."
            f"{self._held_out_sentence()}"
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        summary = self.summary
        members = {name: summary["region"][summary["mitigation"] == name] for name in CATEGORIES}
        categories = [(name, len(found), ", ".join(found)) for name, found in members.items()]
        estimates = {
            name: [_estimate(row, name) for _, row in summary.iterrows()]
            for name in ("r_eff", "minimum_r_eff", "rebound")
        }
        shown = ["region", *estimates, "mitigation", "r_hat", "ess"]
        return {
            "Further mitigation needed": pd.DataFrame(
                categories, columns=["category", "count", "regions"]
            ),
            "Medians and 95% intervals": summary.assign(**estimates)[shown],
        }

    def charts(self) -> list[Chart]:
        names = list(self.summary["region"])
        # The paper's four examples, where they are among the regions.
        examples = sorted(names, key=lambda name: region_code(name) not in MOBILITY_PRIORS)[:4]
        size = (9, 1.8 + 0.17 * len(names))
        return [
            Chart("regions", _BOXES, partial(charts.draw_regions, self.summary), size),
            self._fit_chart({name: self.fit[self.fit["region"] == name] for name in examples}),
            Chart(
                "headroom",
                f"The rebound that keeps R_eff under 1, drawn within 0 and 1. {_BOXES}",
                partial(charts.draw_headroom_by_region, self.critical_rebound, self.summary),
                size,
            ),
            self._variance_chart(),
        ]
