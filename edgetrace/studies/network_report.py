"""The words and figures of `edgetrace network`."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from edgetrace.errors import InputError, input_errors
from edgetrace.formatting import number
from edgetrace.plotting import COLOURS, Chart, label_counts
from edgetrace.readers.wording import counted
from edgetrace.results import Result
from networks.description import CLUSTERING_SAMPLE
from networks.network import Network

if TYPE_CHECKING:
    import networkx as nx

MOST_PANELS = 6
MOST_BARS = 40
MOST_AGE_LABELS = 5


class NetworkResult(Result):
    """Tables `layers`, `people` and `edges`, and often `degrees`, `groups` and `mixing`."""

    kind = "network"
    title = "The contact network"
    _network: Network | None = None

    def holding(self, network: Network) -> "NetworkResult":
        self._network = network
        return self

    @input_errors()
    def to_networkx(self, layer: str | None = None) -> "nx.Graph":
        """All the layers, or the one named, with people's attributes on the nodes.

        Edges have `layer`, and `weight` and `day` where their layer does. The graph is a
        MultiGraph if a pair can recur, in another layer or on another day.
        """
        from networks.graphs import to_networkx

        if self._network is None:
            raise InputError("This result holds only tables. Open its folder with et.network().")
        return to_networkx(self._network, layer)

    def finding(self) -> str:
        layers = self.layers
        return (
            f"{counted(self.details['people'], 'person', 'people')} and "
            f"{counted(layers.pairs.sum(), 'pair')} in {counted(len(layers), 'layer')}, with "
            f"{number(layers.mean_degree.sum())} contacts a person on an open day."
        )

    def summaries(self) -> dict[str, pd.DataFrame]:
        shown = self.layers.assign(
            mixing_error=self.layers.mixing_error.map("{:.1%}".format, "ignore")
        )
        shown = shown.dropna(axis="columns", how="all").fillna("n/a")
        return {"Layers": shown.rename(columns=lambda name: name.replace("_", " "))}

    def warnings(self) -> list[str]:
        return list(self.details["warnings"])

    def assumptions(self) -> list[str]:
        return [
            "A layer's people are those with an edge in it, and its pairs are those who ever "
            "meet. Its mean degree is the contacts on an open day, averaged over everyone.",
            "Mixing error is the summed absolute difference from the reciprocal matrix's contacts "
            "between age bands, over their sum.",
            "Clustering is the chance that two of a person's contacts meet too, averaged over at "
            f"most {CLUSTERING_SAMPLE:,} people who have two. A group is a connected set of two or "
            "more people.",
        ]

    def charts(self) -> list[Chart]:
        charts = []
        if "degrees" in self.table_names:
            caption = "How many different people each person ever meets, in each layer."
            charts.append(Chart("degrees", caption, partial(_draw_tallies, self.degrees), (9, 2.8)))
            # A layer that is all one piece has no sizes to show.
            several = self.layers.layer[self.layers.groups > 2]
            groups = self.groups[self.groups.layer.isin(several)]
            if len(groups):
                groups = groups[["layer", "size"]].assign(people=groups["size"] * groups.groups)
                caption = "People by the size of their connected group, such as a home or school."
                charts.append(Chart("groups", caption, partial(_draw_tallies, groups), (9, 2.8)))
        if "mixing" in self.table_names:
            caption = "Contacts on an open day of one person of each age, by their contacts' age."
            height = 5.4 if self.mixing.target.notna().any() else 3
            charts.append(Chart("mixing", caption, partial(_draw_mixing, self.mixing), (9, height)))
        caption = "Contacts of the average person on an open day, in each layer."
        return charts or [Chart("contacts", caption, partial(_draw_contacts, self.layers))]


def _by_layer(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return [(str(name), rows) for name, rows in table.groupby("layer", sort=False)][:MOST_PANELS]


def _draw_tallies(table: pd.DataFrame, figure: Figure) -> None:
    """A histogram for each layer, of a table with the columns layer, value and count."""
    _, value, count = table.columns
    layers = _by_layer(table)
    panels = figure.subplots(1, len(layers), squeeze=False)[0]
    for axes, (name, rows) in zip(panels, layers, strict=True):
        width = rows[value].max() // MOST_BARS + 1
        bins = np.arange(0, rows[value].max() + width + 1, width) - 0.5
        axes.hist(rows[value], bins, weights=rows[count], rwidth=0.9, color=COLOURS[0])
        axes.set(title=name, xlabel=value.capitalize())
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        label_counts(axes, count.capitalize() if axes is panels[0] else "")


def _draw_mixing(mixing: pd.DataFrame, figure: Figure) -> None:
    layers = _by_layer(mixing)
    columns = (
        ["contacts_per_day", "target"] if mixing.target.notna().any() else ["contacts_per_day"]
    )
    panels = figure.subplots(len(columns), len(layers), squeeze=False)
    for stack, (name, rows) in zip(panels.T, layers, strict=True):
        largest = rows[columns].max(axis=None) or 1
        for axes, column in zip(stack, columns, strict=True):
            if rows[column].isna().all():
                axes.set_axis_off()
                continue
            image = _draw_matrix(axes, rows, column, largest)
            axes.set_title(f"{name}, target" if column == "target" else name)
        figure.colorbar(image, ax=list(stack), location="bottom", aspect=14, label="Contacts a day")
    for axes in panels[:, 0]:
        axes.set_ylabel("Age of contact")


def _draw_matrix(axes: Axes, rows: pd.DataFrame, column: str, largest: float) -> AxesImage:
    labels = rows.age.unique()
    contacts = rows[column].to_numpy().reshape(len(labels), len(labels))
    ticks = np.unique(np.linspace(0, len(labels) - 1, MOST_AGE_LABELS).round().astype(int))
    axes.set_xticks(ticks, labels[ticks], fontsize=7, rotation=45)
    axes.set_yticks(ticks, labels[ticks], fontsize=7)
    axes.set_xlabel("Age")
    axes.grid(False)
    return axes.imshow(contacts.T, origin="lower", cmap="Blues", vmin=0, vmax=largest)


def _draw_contacts(layers: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    axes.bar(layers.layer, layers.mean_degree, width=0.5)
    label_counts(axes, "Contacts a day")
