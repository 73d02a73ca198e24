"""One colour for each state, in the network and in the curves."""

from edgetrace.plotting import COLOURS

_BLUE, _VERMILION, _GREEN, _ORANGE, _PURPLE, _SKY, _BLACK = COLOURS
OF_STATE = {
    "susceptible": "#B4B9C1",
    "infected": _VERMILION,
    "hospitalized": _PURPLE,
    "recovered": _GREEN,
    "dead": _BLACK,
}
OF_RESTRICTION = {"quarantined": _BLUE, "isolated": _BLACK}
OF_EVENT = {"traced": _SKY, "infected": _VERMILION}
OF_BACKLOG = {"tracing_backlog": _ORANGE, "test_backlog": _PURPLE}
