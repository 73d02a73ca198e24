"""The figures of a run."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgetrace.formatting import number, percent
from edgetrace.plotting import (
    COLOURS,
    GREY,
    Chart,
    curve_with_band,
    label_counts,
    label_time,
    time_column,
)
from edgetrace.studies.agents.curves import KEY_COLUMNS, for_drawing, smoothing_note

_Panel = tuple[str, str, Mapping[str, str]]
"""A title, a unit, and the label of each column."""

_CURVES: tuple[_Panel, ...] = (
    ("New cases", "People a day", {"new_infections": "Infections", "new_diagnoses": "Diagnoses"}),
    (
        "Infected and at home",
        "People",
        {"infected": "Infected", "isolated": "Isolated", "quarantined": "Quarantined"},
    ),
    ("Hospital and deaths", "People", {"hospitalized": "In hospital", "died": "Deaths so far"}),
)
_BACKLOGS: tuple[_Panel, ...] = (
    (
        "Backlogs",
        "People waiting",
        {"test_backlog": "For a test", "tracing_backlog": "For a tracer"},
    ),
    (
        "Delays that occurred",
        "Days",
        {"test_wait_days": "Request to sample", "trace_delay_days": "Trigger to notice"},
    ),
)
_CASCADE = {
    "infections": "Infected",
    "infections_with_symptoms": "Had symptoms",
    "infections_tested": "Were tested",
    "infections_diagnosed": "Were diagnosed",
    "infected_contacts_traced": "Were traced from their infector",
    "traced_before_spreading": "... before they passed it on",
}
_RT_WINDOW_DAYS = 7
_FEWEST_CASES_FOR_RT = 20
# Cases infected later than this before the end have not yet caused all their infections.
_GENERATIONS_LEFT_OUT = 3
_LONGEST_LABEL = 24
_BAND = "Lines are means, and bands hold 95% of the replicates."


def run_charts(
    daily: pd.DataFrame, runs: pd.DataFrame, infections: pd.DataFrame, policies: pd.DataFrame | None
) -> list[Chart]:
    daily = daily.assign(died=daily.groupby("replicate")["new_deaths"].cumsum())
    switches = " Dotted lines mark when policies start (the median)." * (policies is not None)
    charts = [
        Chart(
            "curves",
            f"The course of the epidemic. {_BAND}{smoothing_note(daily)}{switches}",
            partial(_draw_panels, daily, _CURVES, policies),
        )
    ]
    if (rt := _rt(daily)).notna().sum() > 1:
        caption = (
            "The mean number of people infected by a case, counting cases who infected nobody, by "
            f"the case's own day of infection. Replicates are pooled over {_RT_WINDOW_DAYS} days. "
            "The last cases are left out, since they have not finished spreading."
        )
        charts.append(Chart("rt", caption, partial(_draw_rt, rt), (9, 2.8)))
    if runs["infections"].any():
        caption = "Where infections happened, and to whom: the mean of the replicates."
        charts.append(Chart("infections", caption, partial(_draw_infections, infections), (9, 3)))
    if (daily[["test_backlog", "tracing_backlog"]] > 0).any(axis=None):
        caption = f"The queues for tests and tracers, and the mean delay on each day. {_BAND}"
        charts.append(Chart("backlogs", caption, partial(_draw_panels, daily, _BACKLOGS, None)))
    if runs["infections"].any() and (runs["tests"].any() or runs["contacts_traced"].any()):
        caption = (
            "From infection to being traced in time: the mean number of infections that reached "
            "each step, and their share of all. Someone can be traced without being diagnosed."
        )
        charts.append(Chart("cascade", caption, partial(_draw_cascade, runs), (9, 2.8)))
    return charts


def _draw_panels(
    daily: pd.DataFrame, panels: tuple[_Panel, ...], policies: pd.DataFrame | None, figure: Figure
) -> None:
    shown = [panel for panel in panels if daily[list(panel[2])].any(axis=None)] or [panels[0]]
    for axes, (title, unit, curves) in zip(
        figure.subplots(1, len(shown), squeeze=False)[0], shown, strict=True
    ):
        columns = [column for column in curves if daily[column].any()] or list(curves)[:1]
        for column, colour in zip(curves, COLOURS, strict=False):
            if column in columns:
                rows = for_drawing(daily[[*KEY_COLUMNS, column]], column)
                curve_with_band(axes, rows, column, label=curves[column], colour=colour)
        if policies is not None:
            _mark_policies(axes, daily, policies)
        axes.set_title(title)
        label_counts(axes, unit)
        axes.set_ylim(top=axes.get_ylim()[1] * (1 + 0.11 * len(columns)))
        axes.legend(loc="upper right")


def _mark_policies(axes: Axes, daily: pd.DataFrame, policies: pd.DataFrame) -> None:
    when = daily.groupby("day")[time_column(daily)].first()
    starts = policies[policies["is_on"]].groupby(["policy", "replicate"])["day"].min()
    for name, day in starts.groupby("policy").median().items():
        axes.axvline(when[round(day)], color=GREY, linestyle=":", linewidth=1)
        place: Any = {"xycoords": ("data", "axes fraction"), "ha": "right", "rotation": 90}
        axes.annotate(_short(name), (when[round(day)], 0.03), color=GREY, fontsize=8, **place)


def _rt(daily: pd.DataFrame) -> pd.Series:
    days_between = (daily["generation_days"] * daily["offspring"]).sum()
    generation_days = days_between / max(1, daily["offspring"].sum())
    by_day = daily.groupby(time_column(daily))[["cohort", "offspring"]].sum()
    kept = by_day.iloc[1 : len(by_day) - math.ceil(_GENERATIONS_LEFT_OUT * generation_days)]
    pooled = kept.rolling(_RT_WINDOW_DAYS, center=True, min_periods=1).sum()
    rt = (pooled["offspring"] / pooled["cohort"]).where(pooled["cohort"] >= _FEWEST_CASES_FOR_RT)
    return rt.reindex(by_day.index)


def _draw_rt(rt: pd.Series, figure: Figure) -> None:
    axes = figure.subplots()
    axes.plot(rt.index, rt, linewidth=1.6)
    axes.plot(rt.index[[0, -1]], [1, 1], color=GREY, linewidth=1, linestyle="--")
    axes.set(title="Reproduction number, Rt", ylabel="Infections per case")
    label_time(axes, str(rt.index.name))


def _draw_infections(infections: pd.DataFrame, figure: Figure) -> None:
    means = infections.groupby(["by", "group"], sort=False)["infections"].mean()
    kinds = list(infections["by"].unique())
    for axes, kind in zip(figure.subplots(1, len(kinds), squeeze=False)[0], kinds, strict=True):
        counts = means[kind] if kind == "age" else means[kind][means[kind] > 0]
        _draw_bars(axes, counts, counts.sum(), "Infections")
        axes.set_title("By age, in years" if kind == "age" else "By layer")


def _draw_cascade(runs: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    counts = runs[list(_CASCADE)].mean().rename(_CASCADE)
    _draw_bars(axes, counts, counts.iloc[0], "Infections", longest_label=None)
    axes.set_title("The cascade of the programme")


def _draw_bars(
    axes: Axes,
    counts: pd.Series,
    whole: float,
    unit: str,
    longest_label: int | None = _LONGEST_LABEL,
) -> None:
    places = np.arange(len(counts))
    bars = axes.barh(places, counts, height=0.7)
    labels = [f"{number(count)} ({percent(count / whole)})" for count in counts]
    axes.bar_label(bars, labels, padding=3, fontsize=8)
    axes.set_yticks(places, [_short(name, longest_label) for name in counts.index])
    axes.set(xlabel=unit, xlim=(0, 1.3 * counts.max()), xticks=[])
    axes.invert_yaxis()
    axes.grid(visible=False)


def _short(name: object, longest: int | None = _LONGEST_LABEL) -> str:
    text = str(name)
    return text if longest is None or len(text) <= longest else f"{text[: longest - 1]}…"
