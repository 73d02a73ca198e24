"""The result of `edgetrace sensitivity`, and its figures."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from edgetrace.formatting import interval, number
from edgetrace.ranges import wrapped_key
from edgetrace.results import Result
from edgetrace.studies.agents.effects import estimate_in
from edgetrace.studies.agents.result import OUTCOME_LABELS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from edgetrace.plotting import Chart

_NOISE = "(chance)"
_WIDE_INTERVAL = 0.5
_PANELS_IN_A_ROW = 4


def _label(outcome: str) -> str:
    return OUTCOME_LABELS.get(outcome, outcome.replace("_", " ").capitalize())


def _share(row: pd.Series, name: str) -> str:
    """The tables keep estimates that stray outside 0 to 1, and words do not."""
    value, low, high = np.clip(estimate_in(row, name), 0, 1)
    return interval(value, low, high, lambda share: f"{share + 0.0:.0%}")


class SensitivityResult(Result):
    """Tables `indices`, `variance` (with the share that is noise) and `runs`."""

    kind = "sensitivity"
    title = "What the outcomes are sensitive to"

    @property
    def _is_stochastic(self) -> bool:
        return self.details["replicates"] > 1

    def _of(self, outcome: str) -> tuple[pd.DataFrame, pd.Series]:
        """Its indices, and its row of `variance`."""
        indices = self.indices[self.indices["outcome"] == outcome].set_index("parameter")
        return indices, self.variance.set_index("outcome").loc[outcome]

    def finding(self) -> str:
        outcome = self.details["outcomes"][0]
        indices, variance = self._of(outcome)
        key = indices["total_order"].idxmax()
        top, name = indices.loc[key], _label(outcome).lower()
        lead = (
            f"Over these ranges, {key} matters most to {name} in {self.details['subject']}. Alone "
            f"it explains {_share(top, 'first_order')} of the variance, and with its interactions "
            f"{_share(top, 'total_order')}."
        )
        if top["total_order_low"] <= 0:
            lead = f"Over these ranges, no key has a clear effect on {name}."
        if not self._is_stochastic:
            return f"{lead} The model has no noise of its own."
        return f"{lead} The simulation's own noise is {_share(variance, 'noise_share')}."

    def summaries(self) -> dict[str, pd.DataFrame]:
        tables = {}
        for outcome in self.details["outcomes"]:
            indices, variance = self._of(outcome)
            rows = [
                (key, _share(row, "first_order"), _share(row, "total_order"))
                for key, row in indices.sort_values("total_order", ascending=False).iterrows()
            ]
            if self._is_stochastic:
                rows.append((_NOISE, "", _share(variance, "noise_share")))
            title = (
                f"{_label(outcome)} (mean {number(variance['mean'])}, sd {number(variance['sd'])})"
                ": shares of variance, with 95% intervals"
            )
            tables[title] = pd.DataFrame(rows, columns=["Key", "Alone", "In total"])
        return tables

    def warnings(self) -> list[str]:
        indices, _ = self._of(self.details["outcomes"][0])
        if (indices["total_order_high"] - indices["total_order_low"]).max() <= _WIDE_INTERVAL:
            return self.details["warnings"]
        more = 4 * self.details["samples"]
        return [
            f"The intervals are wide. --samples {more} would halve them.",
            *self.details["warnings"],
        ]

    def assumptions(self) -> list[str]:
        details = self.details
        method = (
            f"The indices are Sobol's, from {len(self.runs):,} runs ({details['samples']:,} "
            "samples of Saltelli's design), with bootstrap intervals."
        )
        if self._is_stochastic:
            method += (
                " They are of the mean outcome at each point, as shares of the variance of one "
                "run. The rest is noise: what is left when the keys are fixed."
            )
        return [
            f"The keys vary independently, and the indices hold only for these ranges: "
            f"{details['ranges']}.",
            method,
            *details["assumptions"],
        ]

    def charts(self) -> list["Chart"]:
        from edgetrace.plotting import Chart

        keys = self.indices["parameter"].nunique()
        return [
            Chart(
                "indices",
                "The share of variance that each key explains alone, and in total with its "
                "interactions. Lines are 95% intervals. The two are estimated apart, so by chance "
                "the total can come out the smaller.",
                self._draw_indices,
                (9, 1.8 + 0.5 * (keys + self._is_stochastic)),
            ),
            Chart(
                "responses",
                "Each dot is a run, in which the other keys vary too. The line is the mean in "
                "each eighth of the runs.",
                self._draw_responses,
                (9, 0.3 + 2.7 * -(-keys // _PANELS_IN_A_ROW)),
            ),
        ]

    def _draw_indices(self, figure: "Figure") -> None:
        from matplotlib.ticker import PercentFormatter

        from edgetrace.plotting import COLOURS, GREY

        outcomes = self.details["outcomes"][:_PANELS_IN_A_ROW]
        keys = list(self._of(outcomes[0])[0].sort_values("total_order", ascending=False).index)
        places = np.arange(len(keys))
        panels = figure.subplots(1, len(outcomes), sharey=True, squeeze=False)[0]
        for axes, outcome in zip(panels, outcomes, strict=True):
            indices, variance = self._of(outcome)
            bars = [
                (indices.loc[keys], "first_order", places - 0.18, COLOURS[5], "Alone"),
                (indices.loc[keys], "total_order", places + 0.18, COLOURS[0], "In total"),
            ]
            if self._is_stochastic:
                bars.append((variance, "noise_share", np.array([len(keys)]), GREY, "Noise"))
            for rows, name, at, colour, label in bars:
                axes.barh(at, rows[name], 0.34, color=colour, label=label)
                axes.hlines(at, rows[f"{name}_low"], rows[f"{name}_high"], "black", linewidth=1)
            axes.set(title=_label(outcome), xlim=(0, 1.05), xticks=[0, 0.5, 1])
            axes.xaxis.set_major_formatter(PercentFormatter(1))
        names = keys + [_NOISE] * self._is_stochastic
        panels[0].set_yticks(range(len(names)), names)
        panels[0].invert_yaxis()
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)

    def _draw_responses(self, figure: "Figure") -> None:
        from edgetrace.plotting import COLOURS, separate_thousands

        outcome, keys = self.details["outcomes"][0], list(self.indices["parameter"].unique())
        runs = self.runs[self.runs["block"].isin(["A", "B"])]
        columns = min(len(keys), _PANELS_IN_A_ROW)
        grid = figure.subplots(-(-len(keys) // columns), columns, sharey=True, squeeze=False)
        for axes, key in zip(grid.flat, keys, strict=False):
            axes.plot(runs[key], runs[outcome], ".", ms=3, alpha=0.35, rasterized=True)
            means = runs.groupby(pd.qcut(runs[key], 8, duplicates="drop"))[[key, outcome]].mean()
            axes.plot(means[key], means[outcome], color=COLOURS[1], linewidth=2)
            axes.set_xlabel(wrapped_key(key, 28), size=9)
            separate_thousands(axes)
        for axes in grid.flat[len(keys) :]:
            axes.set_axis_off()
        for axes in grid[:, 0]:
            axes.set_ylabel(_label(outcome))
