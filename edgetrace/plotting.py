"""The look that all figures share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import matplotlib.dates
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
GREY = "#666666"
BAND_QUANTILES = (0.025, 0.975)
PNG_DOTS_PER_INCH = 130

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    # Left to find a title's place, matplotlib measures every tick label again at each drawing.
    "axes.titley": 1.0,
    "grid.color": "#E6E6E6",
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "edgetrace",
    # Users' names for layers and regions are text, even with a dollar sign in them.
    "text.parse_math": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(_STYLE):
        yield


@dataclass(frozen=True)
class Chart:
    """A figure of a report. It is drawn only when someone asks for it."""

    name: str
    """Its file name, without the extension."""
    caption: str
    draw: Callable[[Figure], object]
    size_inches: tuple[float, float] = (9.0, 3.6)

    def render(self, figure: Figure | None = None) -> Figure:
        with house_style():
            figure = figure or Figure()
            figure.set_size_inches(self.size_inches)
            figure.set_layout_engine("constrained")
            self.draw(figure)
        return figure


def ordered_colours(count: int) -> list[Any]:
    """Colours from dark to light, for arms that have an order."""
    return [mpl.colormaps["viridis"](0.88 * step / max(1, count - 1)) for step in range(count)]


def time_column(daily: pd.DataFrame) -> str:
    return "date" if "date" in daily and daily["date"].notna().all() else "day"


def label_time(axes: Axes, column: str) -> None:
    """Label the x axis for `time_column`'s answer."""
    if column == "date":
        locator = matplotlib.dates.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            matplotlib.dates.ConciseDateFormatter(locator, show_offset=False)
        )
    else:
        axes.set_xlabel("Day")
    axes.margins(x=0)


def label_counts(axes: Axes, label: str) -> None:
    """Label a y axis that starts at 0 and counts things."""
    axes.set_ylabel(label)
    axes.set_ylim(bottom=0)
    separate_thousands(axes)


def separate_thousands(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def curve_with_band(
    axes: Axes,
    daily: pd.DataFrame,
    column: str,
    *,
    label: str | None = None,
    colour: Any = None,
    band: bool = True,
) -> None:
    """The mean of `column` by day over replicates, in a band that holds 95% of them."""
    when = time_column(daily)
    by_day = daily.groupby(when)[column]
    mean = by_day.mean()
    (line,) = axes.plot(mean.index, mean, label=label, color=colour, linewidth=1.6)
    if band and len(daily) > len(mean):
        low, high = by_day.quantile(list(BAND_QUANTILES)).unstack().to_numpy().T
        axes.fill_between(mean.index, low, high, color=line.get_color(), alpha=0.18, linewidth=0)
    label_time(axes, when)
