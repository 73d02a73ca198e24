"""The figures of a scenario's fit."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgetrace.plotting import COLOURS, GREY, label_counts, label_time
from edgetrace.ranges import wrapped_key
from edgetrace.readers.measures import OCCUPANCY
from edgetrace.scenario.posterior import WEIGHT
from edgetrace.studies.calibrate_agents.counts import FITTED, HELD_OUT

MOST_PAIRED = 6
_TITLES = {
    "cases": "Diagnoses",
    "hospitalizations": "Admissions",
    "deaths": "Deaths",
    OCCUPANCY: "In hospital",
}
_PANELS_IN_A_ROW = 3
_BINS = 30


def rows_for(panels: int) -> int:
    return math.ceil(panels / _PANELS_IN_A_ROW)


def draw_fit(weekly: pd.DataFrame, daily: pd.DataFrame, figure: Figure) -> None:
    by_series = weekly.groupby("series", sort=False)
    panels = figure.subplots(1, len(by_series), squeeze=False)[0]
    for axes, (series, weeks) in zip(panels, by_series, strict=True):
        middle = weeks["first_date"] + (weeks["last_date"] - weeks["first_date"]) / 2
        days = 1 if series == OCCUPANCY else weeks["days"]
        mean = weeks.select_dtypes("number").div(days, axis=0)
        axes.plot(middle, mean["median"], color=COLOURS[0], linewidth=1.5, label="Model")
        for low, high in (("q25", "q75"), ("low", "high")):
            axes.fill_between(middle, mean[low], mean[high], color=COLOURS[0], alpha=0.17, lw=0)
        seen = daily[daily["series"] == series]
        axes.plot(seen["date"], seen["observed"], ".", ms=2.5, color=GREY, alpha=0.5)
        for period, colour in ((FITTED, "black"), (HELD_OUT, COLOURS[1])):
            if (rows := weeks["period"] == period).any():
                points = middle[rows], mean["observed"][rows]
                axes.plot(*points, "o", ms=4, color=colour, label=period.capitalize())
        axes.set_title(_TITLES[str(series)])
        label_time(axes, "date")
        label_counts(axes, "People" if series == OCCUPANCY else "A day")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def draw_posteriors(posterior: pd.DataFrame, parameters: pd.DataFrame, figure: Figure) -> None:
    grid = figure.add_gridspec(rows_for(len(parameters)), min(len(parameters), _PANELS_IN_A_ROW))
    for place, row in enumerate(parameters.itertuples()):
        axes = figure.add_subplot(grid[place])
        values = posterior[row.parameter]
        edges = np.linspace(row.range_low, row.range_high, _BINS + 1)
        if pd.api.types.is_integer_dtype(values):
            step = math.ceil((row.range_high - row.range_low + 1) / _BINS)
            edges = np.arange(row.range_low - 0.5, row.range_high + step, step)
        axes.hist(values, edges.tolist(), weights=posterior[WEIGHT], label="Posterior")
        if "truth" in parameters:
            axes.axvline(row.truth, color=COLOURS[1], label="Truth")
        axes.set_title(wrapped_key(row.parameter, 28), fontsize=9)
        axes.spines["left"].set_visible(False)
        axes.set(yticks=[], xlim=(edges[0], edges[-1]))
        axes.locator_params(axis="x", nbins=5)
    if "truth" in parameters:
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def draw_pairs(posterior: pd.DataFrame, parameters: pd.DataFrame, figure: Figure) -> None:
    """Of the first `MOST_PAIRED` keys."""
    shown = parameters.head(MOST_PAIRED).set_index("parameter")
    keys, sizes = list(shown.index), 6 * len(posterior) * posterior[WEIGHT]
    grid = figure.subplots(len(keys) - 1, len(keys) - 1, sharex="col", sharey="row", squeeze=False)
    for (row, column), axes in np.ndenumerate(grid):
        across, up = keys[column], keys[row + 1]
        if column > row:
            axes.set_axis_off()
            continue
        axes.scatter(posterior[across], posterior[up], sizes, alpha=0.4, linewidths=0)
        if "truth" in shown:
            axes.plot(*shown.loc[[across, up], "truth"], "X", color=COLOURS[1], ms=9)
        axes.set_xlabel(wrapped_key(across, 20), fontsize=8)
        axes.set_ylabel(wrapped_key(up, 20), fontsize=8)
        axes.locator_params(nbins=4)
        axes.label_outer()
