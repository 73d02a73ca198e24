"""The town as a network, in SVG, which a browser redraws far faster than matplotlib can."""

from importlib.resources import files
from typing import Any

import jinja2
import numpy as np

from edgetrace.dashboard_app import colours
from edgetrace.dashboard_app.layout import pairs_of
from edgetrace.dashboard_app.watched import WatchedModel

LIT_DAYS = 3
_MACROS: Any = jinja2.Template(
    files(__package__).joinpath("town_picture.html").read_text("utf-8"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
).make_module({"colours": colours, "lit_days": LIT_DAYS})
# Shared among the pairs, so that a town with many is no darker.
_INK_FOR_PAIRS = 130


def contacts_svg(model: WatchedModel) -> str:
    """The background, which never changes: every pair who can meet, and housemates darker."""
    network, places = model.simulation.network, model.town.places
    pairs, household = pairs_of(network), network.people.household
    at_home = np.zeros(len(pairs), np.bool_)
    if household is not None:
        one, other = household[pairs.T]
        at_home = (one == other) & (one >= 0)
    opacity = np.clip(_INK_FOR_PAIRS / max(1, len(pairs)), 0.015, 0.4)
    away, home = (places[pairs[chosen]].tolist() for chosen in (~at_home, at_home))
    return str(_MACROS.contacts(_extent(model), away, home, opacity))


def people_svg(model: WatchedModel) -> str:
    """Everyone by state, over the notices and infections of the last days, which fade."""
    simulation, places = model.simulation, model.town.places
    events = simulation.events
    lit = events[
        events["event"].isin(colours.OF_EVENT)
        & events["source"].notna()
        & (events["time"] >= model.day - LIT_DAYS)
    ]
    ends = np.column_stack([simulation.positions(lit[end]) for end in ("source", "person")])
    opacity = 1 - 0.6 * (model.day - lit["time"]) / LIT_DAYS
    edges = zip(lit["event"], places[ends].tolist(), opacity, strict=True)
    people = zip(model.agents, places.tolist(), strict=True)
    return str(_MACROS.people(_extent(model), edges, people))


def key_html(model: WatchedModel) -> str:
    return str(_MACROS.key(model.days().iloc[-1]))


def _extent(model: WatchedModel) -> float:
    return float(np.abs(model.town.places).max()) + 0.4
