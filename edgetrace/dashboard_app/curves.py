"""The dashboard's curves. One figure is kept and updated, since a new one takes twice as long."""

import io
import threading

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from edgetrace.dashboard_app import colours
from edgetrace.plotting import GREY, house_style, label_time

_UNTRACED = "infected_without_tracing"
_COLOURS = colours.OF_STATE | colours.OF_RESTRICTION | colours.OF_BACKLOG | {_UNTRACED: GREY}
_PANELS = {
    "People infected": {"infected": "this programme", _UNTRACED: "no tracing"},
    "People at home": {"quarantined": "quarantined", "isolated": "isolated"},
    "People waiting": {"tracing_backlog": "for a tracer", "test_backlog": "for a test"},
}
_DASHED = (_UNTRACED, "isolated", "test_backlog")
_MARGINS = {"left": 0.09, "right": 0.97, "bottom": 0.08, "top": 0.95, "hspace": 0.35}
# Matplotlib's settings are global, and each browser tab draws in a thread of its own.
_drawing = threading.Lock()


class Curves:
    def __init__(self, *, has_tracing: bool) -> None:
        with _drawing, house_style():
            self._figure = Figure((5.4, 6))
            panels = self._figure.subplots(3, sharex=True, gridspec_kw=_MARGINS)
            for axes, (title, labels) in zip(panels, _PANELS.items(), strict=True):
                for column, label in labels.items():
                    if has_tracing or column != _UNTRACED:
                        style = "--" if column in _DASHED else "-"
                        axes.plot([], [], style, color=_COLOURS[column], label=label, gid=column)
                axes.set_title(title, y=1)
                axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
                axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
            label_time(panels[-1], "day")

    def svg(self, days: pd.DataFrame, untraced: pd.DataFrame) -> str:
        """`untraced` runs to the last day. It fixes the scales, and is drawn as far as `days`."""
        days = days.assign(**{_UNTRACED: untraced["infected"]})
        peaks = days.max(numeric_only=True).to_dict() | {_UNTRACED: untraced["infected"].max()}
        text = io.StringIO()
        with _drawing, house_style():
            for axes in self._figure.axes:
                for line in axes.lines:
                    line.set_data(days["day"], days[line.get_gid()])
                top = 1.05 * max(5, *(peaks[line.get_gid()] for line in axes.lines))
                axes.set(xlim=(0, len(untraced) - 1), ylim=(-0.02 * top, top))
            self._figure.savefig(text, format="svg", metadata={"Date": None})
        return "<svg" + text.getvalue().partition("<svg")[2]
