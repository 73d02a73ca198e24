"""The figures of a sweep."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgetrace.plotting import (
    COLOURS,
    Chart,
    curve_with_band,
    label_counts,
    ordered_colours,
    separate_thousands,
)
from edgetrace.studies.agents.curves import KEY_COLUMNS, for_drawing, smoothing_note
from edgetrace.studies.agents.result import OUTCOME_LABELS

_AXIS_LABELS = {"tracing.delay_days": "Tracing delay, days"}
_MOST_LINES = 8
_MOST_BANDS = 3
_DAILY = {
    "new_infections": ("New infections", "People a day"),
    "hospitalized": ("In hospital", "People"),
}


def sweep_charts(
    effects: pd.DataFrame,
    daily: pd.DataFrame,
    names: pd.DataFrame,
    outcomes: list[str],
    baseline: str,
) -> list[Chart]:
    """`names` has the varied keys' values as text, a row for each arm."""
    arms = effects[effects["arm"] > 0]
    bars = "Bars are 95% intervals of the mean over paired replicates."
    lines = names.iloc[1:, 1:].drop_duplicates()
    if len(names.columns) > 1 and len(lines) > _MOST_LINES:
        bars += f" Of {len(lines):,} lines {_MOST_LINES} are drawn, and effects.csv has them all."
    against = partial(_draw_against_key, arms, names, outcomes)
    charts = [
        Chart(
            "averted",
            f"What each arm averts, against {baseline}. {bars}"
            + " Pale bars hold 95% of the draws." * ("averted_draws_low" in arms),
            partial(against, "averted", "Averted"),
        ),
        Chart(
            "curves",
            "The epidemic in each arm: the mean of its replicates. Bands hold 95% of the "
            "replicates, for the baseline and the first and last arms."
            + smoothing_note(daily)
            + f" Only {_MOST_LINES} of the arms are drawn." * (len(names) > _MOST_LINES + 1),
            partial(_draw_curves, daily, names),
            (9, 4),
        ),
    ]
    if arms["averted_per_contact_traced"].notna().any():
        caption = f"What is averted for each contact who is traced. {bars}"
        draw = partial(against, "averted_per_contact_traced", "Averted per contact traced")
        charts.append(Chart("per_contact", caption, draw))
    return charts


def _spaced(items: list[Any]) -> list[Any]:
    """As many as can be told apart, the first and the last among them."""
    places = np.linspace(0, len(items) - 1, min(len(items), _MOST_LINES)).round().astype(int)
    return [items[place] for place in places]


def _draw_against_key(
    arms: pd.DataFrame,
    names: pd.DataFrame,
    outcomes: list[str],
    column: str,
    unit: str,
    figure: Figure,
) -> None:
    key, *others = names.columns
    line_names = names[others].apply(", ".join, axis=1) if others else names[key] * 0
    lines = _spaced(list(line_names.iloc[1:].unique()))
    colours = ordered_colours(len(lines)) if others else COLOURS[:1]
    is_scale = arms[key].dtype.kind in "if" and arms[key].notna().all()
    arms = arms.assign(line=arms["arm"].map(line_names), x=arms["arm"].map(names[key]))
    if is_scale:
        arms = arms.assign(x=arms[key]).sort_values("x")
    panels = figure.subplots(1, len(outcomes), squeeze=False)[0]
    for axes, outcome in zip(panels, outcomes, strict=True):
        axes.axhline(0, color="black", linewidth=0.8)
        for line, colour in zip(lines, colours, strict=True):
            rows = arms[(arms["outcome"] == outcome) & (arms["line"] == line)]
            margin = (rows[f"{column}_high"] - rows[column]).fillna(0).clip(lower=0)
            style = {"fmt": "o-" if is_scale else "o", "markersize": 4, "capsize": 2}
            axes.errorbar(rows["x"], rows[column], margin, color=colour, label=line, **style)
            if column == "averted" and "averted_draws_low" in rows:
                ends = rows["averted_draws_low"], rows["averted_draws_high"]
                axes.vlines(rows["x"], *ends, color=colour, alpha=0.2, linewidth=8)
        axes.set(title=OUTCOME_LABELS[outcome], xlabel=_AXIS_LABELS.get(key, key))
        separate_thousands(axes)
        if not is_scale:
            axes.tick_params(axis="x", labelrotation=20, labelsize=8)
    panels[0].set_ylabel(unit)
    if others:
        _legend_below(figure, panels[0], ", ".join(_AXIS_LABELS.get(k, k) for k in others))


def _draw_curves(daily: pd.DataFrame, names: pd.DataFrame, figure: Figure) -> None:
    arms = _spaced(list(names.index[1:]))
    styles = [(0, "Baseline", COLOURS[1])] + [
        (arm, ", ".join(names.loc[arm]), colour)
        for arm, colour in zip(arms, ordered_colours(len(arms)), strict=True)
    ]
    columns = [name for name in _DAILY if name == "new_infections" or daily[name].any()]
    panels = figure.subplots(1, len(columns), squeeze=False)[0]
    for axes, column in zip(panels, columns, strict=True):
        for arm, label, colour in styles:
            rows = for_drawing(daily.loc[daily["arm"] == arm, [*KEY_COLUMNS, column]], column)
            has_band = len(styles) <= _MOST_BANDS or arm in (0, arms[0], arms[-1])
            curve_with_band(axes, rows, column, label=label, colour=colour, band=has_band)
        axes.set_title(_DAILY[column][0])
        label_counts(axes, _DAILY[column][1])
    _legend_below(figure, panels[0], ", ".join(_AXIS_LABELS.get(k, k) for k in names.columns))


def _legend_below(figure: Figure, axes: Axes, title: str) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = max(1, min(len(labels), 120 // (6 + max(map(len, labels)))))
    figure.legend(handles, labels, title=title, loc="outside lower center", ncols=columns)
