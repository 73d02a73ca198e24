"""The words, tables and charts of a compartment model's run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from compartments import Model, load_model
from compartments.model import Panel
from edgetrace import plotting
from edgetrace.formatting import interval, joined, number
from edgetrace.plotting import Chart
from edgetrace.results import SCENARIO_FILE, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LINES_IN_A_LEGEND = 16
GRID_FIGURES = (
    "reproduction_number",
    "r_eff",
    "attack_rate",
    "admissions",
    "deaths",
    "peak_infected",
)
GRID_PANELS = (
    Panel("Infected, outside hospital", {"infected": "infected"}),
    Panel("Infections so far", {"cumulative_infections": "infections"}),
    Panel("Deaths a day", {"dead": "deaths"}, per_day=True),
    Panel("Dead", {"dead": "dead"}),
)


class BaselineResult(Result):
    """The tables `daily` and `runs`, and where they apply `effects` and `daily_by_group`."""

    kind = "baseline"
    title = "A published compartment model"

    @property
    def _model(self) -> Model[Any]:
        return load_model(self.details["model"])

    @property
    def _varied(self) -> list[str]:
        return self.details["varied"]

    @property
    def _is_sampled(self) -> bool:
        return self.details["replicates"] is not None

    def finding(self) -> str:
        last = self.daily.iloc[-1]
        end = f"day {last['day']:.0f}" + (f" ({last['date']:%Y-%m-%d})" if "date" in last else "")
        in_people = self._model.unit == "people"
        attack = 100 * self.runs["attack_rate"]
        deaths = self.runs["deaths"] * (1 if in_people else 100_000)
        died = "die" if in_people else "in 100,000 die"
        if self._varied:
            span = "depending on the arm"
            attack_text, deaths_text = (self._range_over_arms(x) for x in (attack, deaths))
        else:
            span, attack_text, deaths_text = f"by {end}", _spread(attack), _spread(deaths)
        finding = (
            f"In the {self._model.name} model, {span}, {attack_text} percent of people are "
            f"infected and {deaths_text} {died}."
        )
        if self._is_sampled:
            kind = "medians" if self._varied else "medians (quartiles)"
            finding += f" These are {kind} of {self.details['replicates']:,} runs."
        return finding

    def _range_over_arms(self, values: pd.Series) -> str:
        medians = values.groupby(self.runs["arm"]).median()
        return " to ".join(dict.fromkeys([number(medians.min()), number(medians.max())]))

    def summaries(self) -> dict[str, pd.DataFrame]:
        title = "Headline figures" + (": median (quartiles)" if self._is_sampled else "")
        if self._model.unit != "people":
            title += f", with amounts as a {self._model.unit}"
        if not self._varied:
            figures = self.runs.drop(columns="replicate", errors="ignore")
            rows = [(name, _spread(values)) for name, values in figures.items()]
            return {title: pd.DataFrame(rows, columns=["figure", "value"])}
        by_arm = self.runs.groupby("arm")
        table = by_arm[self._varied].first().map(_setting)
        table = table.join(
            by_arm[[name for name in GRID_FIGURES if name in self.runs]].agg(_spread)
        )
        effects = self.effects.query("outcome == 'infections'").set_index("arm")
        percents = 100 * effects[["share_averted", "share_averted_q1", "share_averted_q3"]]
        table["% infections averted"] = [interval(*row) for row in percents.to_numpy()]
        return {title: table.reset_index()}

    def assumptions(self) -> list[str]:
        said = [
            f"The model is that of {self._model.title}. Its misprints are mended as "
            f"docs/models/{self._model.name}.md describes.",
            "Infections and deaths are those during the run. The attack rate is those infections "
            "as a share of the whole population.",
        ]
        if self._is_sampled:
            said.append(
                "Runs differ by Poisson noise and, unless draw_durations is false, by their drawn "
                "mean durations. The reproduction number is that of the durations' modes."
            )
        else:
            said.append("The run is deterministic: it shows no chance and no doubt about inputs.")
        if self._varied:
            said.append("Shares averted are against arm 0, the first value of each varied key.")
        return said

    def warnings(self) -> list[str]:
        if not self._arms_are_alike():
            return self.details["warnings"]
        return [
            *self.details["warnings"],
            f"Every arm has the same results, so at these settings {joined(self._varied)} changed "
            "nothing. A delay, say, counts only once testing and tracing are on. See the defaults "
            f"in {SCENARIO_FILE}.",
        ]

    def _arms_are_alike(self) -> bool:
        if not self._varied or self.runs["arm"].nunique() == 1:
            return False
        by_arm = self.runs.drop(columns=self._varied).groupby("arm").mean(numeric_only=True)
        return len(by_arm.drop_duplicates()) == 1

    def charts(self) -> list[Chart]:
        key = " Lines are means, in bands that hold 95% of runs." if self._is_sampled else ""
        key += " Grey marks weekdays without school." if self._model.school_closures else ""
        if not self._varied:
            rows = (len(self._model.panels) + 1) // 2
            return [Chart("daily", f"{self._model.title}.{key}", self._draw_run, (9, 3 * rows))]
        middle = " Medians, with bars between the quartiles." if self._is_sampled else ""
        return [
            Chart("daily", f"Each arm, day by day.{key}", self._draw_arms, (9, 6.6)),
            Chart(
                "outcomes",
                f"Totals against {self._varied[-1]}.{middle}",
                self._draw_outcomes,
                (9, 4.2),
            ),
        ]

    def shade_school_closures(self, axes: Axes) -> None:
        """On axes of dates, mark the run's weekdays without school, if the model has any."""
        for closed in sorted(map(pd.Timestamp, self._model.school_closures)):
            if closed < self.daily["date"].max():
                until: Any = closed + pd.Timedelta(days=1)
                axes.axvspan(closed, until, color=plotting.GREY, alpha=0.15, linewidth=0)

    def _draw_run(self, figure: Figure) -> None:
        for axes, panel in _lay_out(figure, self._model.panels):
            for column, label in panel.curves.items():
                _draw_curve(axes, self.daily, column, panel, label)
            if len(panel.curves) > 1:
                axes.legend()
            self.shade_school_closures(axes)
            self._label_amounts(axes)

    def _draw_arms(self, figure: Figure) -> None:
        arms = self.daily.groupby("arm")
        colours = plotting.ordered_colours(len(arms))
        for axes, panel in _lay_out(figure, GRID_PANELS):
            for (_, daily), colour in zip(arms, colours, strict=True):
                label = _describe(daily, self._varied)
                _draw_curve(axes, daily, next(iter(panel.curves)), panel, label, colour)
            self.shade_school_closures(axes)
            self._label_amounts(axes)
        _legend_below(figure, self._varied)

    def _draw_outcomes(self, figure: Figure) -> None:
        *others, key = self._varied
        lines = (
            [runs for _, runs in self.runs.groupby(others, sort=False)] if others else [self.runs]
        )
        colours = plotting.ordered_colours(len(lines))
        for axes, outcome in zip(figure.subplots(1, 2), ("infections", "deaths"), strict=True):
            for runs, colour in zip(lines, colours, strict=True):
                low, median, high = (
                    runs.groupby(key)[outcome].quantile(q) for q in (0.25, 0.5, 0.75)
                )
                is_number = median.index.dtype.kind in "if"
                axes.errorbar(
                    median.index if is_number else median.index.map(_setting),
                    median,
                    (median - low, high - median),
                    marker="o",
                    color=colour,
                    label=_describe(runs, others),
                )
            axes.set(title=outcome.capitalize(), xlabel=key)
            self._label_amounts(axes)
        if others:
            _legend_below(figure, others)

    def _label_amounts(self, axes: Axes) -> None:
        unit = self._model.unit
        plotting.label_counts(axes, "" if unit == "people" else unit.capitalize())


def _spread(values: pd.Series) -> str:
    low, median, high = values.quantile([0.25, 0.5, 0.75])
    return number(median) if values.nunique() <= 1 else interval(median, low, high)


def _setting(value: Any) -> str:
    """A varied key's value in full, since rounding could make two arms look alike."""
    return f"{value:.12g}" if isinstance(value, float) else str(value).lower()


def _describe(rows: pd.DataFrame, keys: list[str]) -> str:
    return ", ".join(_setting(rows[key].iloc[0]) for key in keys)


def _lay_out(figure: Figure, panels: tuple[Panel, ...]) -> list[tuple[Axes, Panel]]:
    rows = (len(panels) + 1) // 2
    return [
        (figure.add_subplot(rows, 2, place, title=panel.title), panel)
        for place, panel in enumerate(panels, start=1)
    ]


def _draw_curve(
    axes: Axes, daily: pd.DataFrame, column: str, panel: Panel, label: str, colour: Any = None
) -> None:
    if panel.per_day:
        is_first_row = daily["day"] == daily["day"].min()
        daily = daily.assign(**{column: daily[column].diff()})[~is_first_row]
    plotting.curve_with_band(axes, daily, column, label=label, colour=colour)


def _legend_below(figure: Figure, keys: list[str]) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if len(labels) <= MOST_LINES_IN_A_LEGEND:
        figure.legend(handles, labels, title=", ".join(keys), loc="outside lower center", ncols=4)
    else:
        figure.supxlabel(f"Dark to light: {labels[0]} to {labels[-1]} ({', '.join(keys)})", size=9)
