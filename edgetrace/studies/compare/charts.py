"""The figures of a comparison: both sides' curves, and the waterfall of their gap."""

import math
import textwrap
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from edgetrace import plotting
from edgetrace.formatting import percent
from edgetrace.plotting import COLOURS, GREY, Chart
from edgetrace.results import Result
from edgetrace.studies.compare.wording import Wording

_AGENTS, _MORE = COLOURS[:2]
_WATERFALL_OUTCOMES = ("attack_rate", "peak_infected", "deaths")
_CURVE_TITLES = {
    "infected": "Infected, outside hospital",
    "attack_rate": "Attack rate",
    "dead": "Dead",
}
_TICK_STEPS = (1, 2, 5, 10)
_MOST_COMPARTMENTS, _COMPARTMENTS_IN_A_ROW = 16, 4


def waterfall(figure: Figure, gaps: pd.DataFrame, words_for: Callable[[str], Wording]) -> None:
    panels = figure.subplots(1, len(_WATERFALL_OUTCOMES), sharey=True)
    for axes, outcome in zip(panels, _WATERFALL_OUTCOMES, strict=True):
        _draw_steps(axes, gaps[gaps["outcome"] == outcome], words_for(outcome))
    rungs = gaps.drop_duplicates("rung")
    labels = [*(f"{row.rung}. {row.assumption}" for row in rungs.itertuples()), "the whole gap"]
    panels[0].set_yticks(range(len(labels)), labels)
    panels[0].invert_yaxis()
    figure.supxlabel("Agents less model", fontsize="medium", x=0.62)


def _draw_steps(axes: Axes, rows: pd.DataFrame, words: Wording) -> None:
    top, scale = rows.iloc[-1], words.gap_scale
    steps = np.append(rows["step"], top["gap"])
    ends = scale * np.append(rows["gap"], top["gap"])
    margins = scale * (np.append(rows["step_high"], top["gap_high"]) - steps)
    starts, places = ends - scale * steps, np.arange(len(steps))
    colours = [*(_MORE if step > 0 else _AGENTS for step in steps[:-1]), GREY]
    axes.use_sticky_edges = False
    axes.barh(places, scale * steps, 0.6, starts, color=colours)
    axes.errorbar(ends, places, xerr=margins, fmt="none", color="black", linewidth=1, capsize=2)
    axes.vlines(ends[:-1], places[:-1] + 0.3, places[1:] - 0.3, color=GREY, linewidth=0.7)
    axes.axvline(0, color="black", linewidth=0.8)
    right = axes.secondary_yaxis("right")
    right.set_ticks(places, [words.signed(step) for step in steps])
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)
    axes.set_title(words.gap_label.capitalize())
    axes.grid(axis="y", visible=False)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=_TICK_STEPS))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _short(value)))


def _short(value: float) -> str:
    size, unit = next(
        each for each in ((1e6, "M"), (1e3, "k"), (1, "")) if each[0] <= max(1, abs(value))
    )
    return f"{value / size:g}{unit}".replace("-", "−")


def curves(figure: Figure, result: Result, population: float) -> None:
    """A row for each rung. Every curve is a share of the population."""
    rungs = result.ladder.drop_duplicates("rung")
    grid = figure.subplots(len(rungs), len(_CURVE_TITLES), sharex=True, squeeze=False)
    daily = result.daily.assign(attack_rate=result.daily["cumulative_infections"] / population)
    for row, rung in zip(grid, rungs.itertuples(), strict=True):
        for axes, curve in zip(row, _CURVE_TITLES, strict=True):
            everyone = 1 if curve == "attack_rate" else population
            _overlay(axes, daily, result.bands, rung.rung, curve, everyone)
            axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: percent(share)))
        row[0].set_ylabel(textwrap.fill(f"{rung.rung}. {rung.assumption}", 16))
    for axes, title in zip(grid[0], _CURVE_TITLES.values(), strict=True):
        axes.set_title(title)
    _finish(figure, grid[-1])


def compartments_chart(result: Result, rung: int, names: Sequence[str], caption: str) -> Chart:
    highest = result.daily.loc[result.daily["rung"] == rung, list(names)].max()
    fullest = highest[highest > 0].nlargest(_MOST_COMPARTMENTS).index
    shown = [name for name in names if name in fullest]
    columns = min(len(shown), _COMPARTMENTS_IN_A_ROW)
    rows = math.ceil(len(shown) / columns)

    def draw(figure: Figure) -> None:
        panels = [figure.add_subplot(rows, columns, 1 + place) for place in range(len(shown))]
        for axes, name in zip(panels, shown, strict=True):
            _overlay(axes, result.daily, result.bands, rung, name, 1)
            axes.set_title(name)
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _short(value)))
        _finish(figure, panels[-columns:])

    return Chart("compartments", caption, draw, (9, 1.3 + 1.5 * rows))


def _overlay(
    axes: Axes, daily: pd.DataFrame, bands: pd.DataFrame, rung: int, curve: str, unit: float
) -> None:
    sides = dict(list(daily[daily["rung"] == rung].groupby("side")))
    band = bands[(bands["rung"] == rung) & (bands["curve"] == curve)]
    if len(band):
        low, high = band["low"] / unit, band["high"] / unit
        axes.fill_between(band["day"], low, high, color=_AGENTS, alpha=0.2, linewidth=0)
    axes.plot(sides["abm"]["day"], sides["abm"][curve] / unit, color=_AGENTS, label="agents")
    axes.plot(sides["ode"]["day"], sides["ode"][curve] / unit, "k--", linewidth=1.1, label="model")
    axes.margins(x=0)
    axes.set_ylim(0, None if axes.dataLim.y1 > 0 else 0.01)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=_TICK_STEPS))


def _finish(figure: Figure, bottom_panels: Sequence[Axes]) -> None:
    for axes in bottom_panels:
        plotting.label_time(axes, "day")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
