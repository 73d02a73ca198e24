"""The figures of a fit of the state model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from calibration.states.counts import SERIES
from calibration.states.scenarios import PROGRAMMES
from edgetrace.plotting import COLOURS, GREY, label_counts, label_time

_PROGRAMME_KEYS = ["testing_multiplier", "tracing_multiplier"]


def programme_name(testing: float, tracing: float) -> str:
    if testing == tracing:
        return "As it is" if testing == 1 else f"Both ×{testing:g}"
    return f"Testing ×{testing:g}" if tracing == 1 else f"Tracing ×{tracing:g}"


def _band(axes: Axes, rows: pd.DataFrame, colour: Any, label: str, *, outer: bool = True) -> None:
    axes.plot(rows["date"], rows["median"], color=colour, linewidth=1.5, label=label)
    for low, high in [("q25", "q75"), ("low", "high")][: 1 + outer]:
        axes.fill_between(rows["date"], rows[low], rows[high], color=colour, alpha=0.17, lw=0)
    label_time(axes, "date")


def _boxes(axes: Axes, rows: pd.DataFrame, colour: Any, label: str = "") -> None:
    """A row each, from the top: the median, the quartiles and the 95% interval."""
    places = np.arange(len(rows))
    axes.hlines(places, rows["low"], rows["high"], color=colour, linewidth=0.9)
    axes.hlines(places, rows["q25"], rows["q75"], color=colour, linewidth=4, label=label)
    axes.plot(rows["median"], places, "|", color="black", markersize=6)
    axes.set_yticks(places, rows.index)
    axes.set_ylim(len(rows) - 0.4, -0.6)


def _quantiles_of(summary: pd.DataFrame, name: str) -> pd.DataFrame:
    columns = {name: "median"} | {f"{name}_{q}": q for q in ("low", "high", "q25", "q75")}
    return summary.set_index("region")[list(columns)].rename(columns=columns)


def draw_fits(fits: dict[str, pd.DataFrame], figure: Figure) -> None:
    """A row of panels for each region."""
    grid = figure.subplots(len(fits), len(SERIES), squeeze=False)
    for panels, (region, fit) in zip(grid, fits.items(), strict=True):
        for axes, series in zip(panels, SERIES, strict=True):
            rows = fit[fit["series"] == series]
            _band(axes, rows, COLOURS[0], "Model")
            for period, colour in (("fitted", "black"), ("held out", COLOURS[1])):
                seen = rows[rows["period"] == period].dropna(subset="observed")
                if len(seen):
                    label = f"Counts, {period}"
                    axes.plot(seen["date"], seen["observed"], ".", ms=4, c=colour, label=label)
            # A forecast's band may run away, and would then flatten the counts.
            tallest = np.nanmax([*rows["observed"], *rows["high"][rows["period"] == "fitted"], 1])
            axes.set_ylim(top=min(axes.get_ylim()[1], 2 * tallest))
            axes.set_title(f"{region}: {series}")
            label_counts(axes, "Reported a day")
    grid[0, 0].legend()


def draw_transmission(transmission: pd.DataFrame, figure: Figure) -> None:
    r_eff, rebound = figure.subplots(1, 2)
    for axes, series, title in ((r_eff, "r_eff", "R_eff"), (rebound, "rebound", "Rebound Δ")):
        _band(axes, transmission[transmission["series"] == series], COLOURS[0], title)
        axes.set_title(title)
    r_eff.axhline(1, color=GREY, linestyle="--", linewidth=1)
    r_eff.set_ylim(bottom=0)


def draw_forecasts(forecasts: pd.DataFrame, figure: Figure) -> None:
    by_shift = forecasts.groupby("rebound_shift")
    grid = figure.subplots(len(SERIES), len(by_shift), sharex=True)
    for panels, (shift, shifted) in zip(grid.T, by_shift, strict=True):
        panels[0].set_title(f"Δ shifted by {shift:+g}" if shift else "Δ as it is")
        for axes, series in zip(panels, SERIES, strict=True):
            curves = shifted[shifted["series"] == series].groupby(_PROGRAMME_KEYS)
            for programme, colour in zip(PROGRAMMES, COLOURS, strict=False):
                rows = curves.get_group(programme)
                _band(axes, rows, colour, programme_name(*programme), outer=False)
            label_counts(axes, f"{series.capitalize()} a day" if shift < 0 else "")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _draw_critical(axes: Axes, rows: pd.DataFrame, rebound: Any) -> None:
    _boxes(axes, rows[["median", "low", "high", "q25", "q75"]].clip(0, 1), COLOURS[0], "Δ_crit")
    today = np.broadcast_to(rebound, len(rows))
    axes.plot(today, range(len(rows)), "o", c=COLOURS[1], mfc="none", ms=5, label="Δ now")
    axes.set_xlim(-0.04, 1.04)


def draw_headroom(
    critical: pd.DataFrame, control: pd.DataFrame, rebound: float, figure: Figure
) -> None:
    left, right = figure.subplots(1, 2)
    names = [programme_name(*row) for row in critical[_PROGRAMME_KEYS].to_numpy()]
    _draw_critical(left, critical.set_axis(names), rebound)
    left.set(title="Rebound that keeps R_eff under 1", xlabel="0: full shelter; 1: no restrictions")
    figure.legend(loc="outside lower left", ncols=2)
    chance = control.pivot_table("probability", "tracing_multiplier", "testing_multiplier")
    mesh = right.pcolormesh(chance.columns, chance.index, chance, vmin=0, vmax=1, rasterized=True)
    right.set(title="Chance that R_eff is under 1", xlabel="Testing ×", ylabel="Tracing ×")
    if len(shown := set(chance.stack().map("{:.0%}".format))) == 1:
        words, box = f"{shown.pop()} throughout", {"color": "white"}
        right.annotate(words, (0.5, 0.5), xycoords="axes fraction", ha="center", bbox=box)
    figure.colorbar(mesh, format=PercentFormatter(1))


def draw_parameters(parameters: pd.DataFrame, figure: Figure) -> None:
    """Each posterior on a scale where its prior's 95% interval runs from 0 to 1."""
    axes, rows = figure.subplots(), parameters.set_index("parameter")
    numbers = rows.select_dtypes("number").sub(rows["prior_low"], axis=0)
    scaled = numbers.div(numbers["prior_high"], axis=0)
    axes.axvspan(0, 1, color=GREY, alpha=0.1, linewidth=0)
    _boxes(axes, scaled, COLOURS[0], "Posterior")
    if "truth" in scaled:
        axes.plot(scaled["truth"], range(len(rows)), "x", color=COLOURS[1], label="Truth")
    axes.set_xticks([0, 1], ["Prior's 2.5%", "Prior's 97.5%"])
    axes.set_title("What the counts tell of each parameter")
    figure.legend(loc="outside lower center", ncols=2)


def draw_variance(variance: pd.DataFrame, figure: Figure) -> None:
    groups = variance.groupby("reopening_as", sort=False)
    for axes, (name, rows) in zip(figure.subplots(1, 2, sharex=True), groups, strict=True):
        axes.barh(rows["parameter"], rows["share"].fillna(0))
        axes.invert_yaxis()
        axes.set(title=f"Reopening as {name}", xlabel="Share of the variance of R_eff")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def draw_regions(summary: pd.DataFrame, figure: Figure) -> None:
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    ranked = summary.sort_values("r_eff")
    _boxes(left, _quantiles_of(ranked, "minimum_r_eff"), COLOURS[5], "At its minimum")
    _boxes(left, _quantiles_of(ranked, "r_eff"), COLOURS[1], "On the last day fitted")
    _boxes(right, _quantiles_of(ranked, "rebound"), COLOURS[1])
    left.axvline(1, color=GREY, linestyle="--", linewidth=1)
    left.set_title("R_eff")
    right.set_title("Rebound Δ")
    figure.legend(loc="outside lower center", ncols=2)


def draw_headroom_by_region(critical: pd.DataFrame, summary: pd.DataFrame, figure: Figure) -> None:
    ranked = summary.sort_values("r_eff").set_index("region")
    by_programme = critical.set_index("region").groupby(_PROGRAMME_KEYS)
    panels = figure.subplots(1, len(PROGRAMMES), sharey=True)
    for axes, programme in zip(panels, PROGRAMMES, strict=True):
        _draw_critical(axes, by_programme.get_group(programme).loc[ranked.index], ranked["rebound"])
        axes.set_title(programme_name(*programme))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
