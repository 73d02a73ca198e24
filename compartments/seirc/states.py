"""The 64 states of SEIR-C, each named stage_status_group, such as `I_w_in`.

Stages: S, E, infectious with (I) or without (Ia) symptoms, then A (after Ia), M (mild), X (severe),
H (hospital), and R or D, which have no status.
Statuses: g at large, q quarantined, w waiting for a result, t and n positive, and np (the paper's
n′) found positive while still in E.
Groups: `in` takes part in tracing (the paper's dot) and `out` does not (its bar).
"""

from collections.abc import Collection
from typing import NamedTuple

GROUPS = ("out", "in")
POSITIVE_STATUS = {"out": "t", "in": "n"}

_PARTICIPANTS_STATUSES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("S", "E"), ("g", "q", "w", "n")),
    **dict.fromkeys(("I", "Ia", "A", "M"), ("g", "q", "w", "n", "np")),
    **dict.fromkeys(("X", "H"), ("g", "w", "n", "np")),
}
STATUSES: dict[str, dict[str, tuple[str, ...]]] = {
    "out": dict.fromkeys(_PARTICIPANTS_STATUSES, ("g", "w", "t")),
    "in": _PARTICIPANTS_STATUSES,
}
"""The statuses that exist in each group and stage."""


class State(NamedTuple):
    stage: str
    status: str
    group: str

    @property
    def name(self) -> str:
        return "_".join(part for part in self if part)


STATES = tuple(
    State(stage, status, group)
    for group in GROUPS
    for stage, statuses in {**STATUSES[group], "R": ("",), "D": ("",)}.items()
    for status in statuses
)
COMPARTMENTS = tuple(state.name for state in STATES)


def select(
    stages: Collection[str] | None = None,
    statuses: Collection[str] | None = None,
    groups: Collection[str] = GROUPS,
) -> tuple[str, ...]:
    """The names of the states that match. None matches all."""
    return tuple(
        state.name
        for state in STATES
        if (stages is None or state.stage in stages)
        and (statuses is None or state.status in statuses)
        and state.group in groups
    )


INFECTIOUS_STAGES = ("I", "Ia")
TOTALS = {
    "susceptible": select(["S"]),
    "infected": select(["E", *INFECTIOUS_STAGES, "A", "M", "X"]),
    "hospitalized": select(["H"]),
    "recovered": select(["R"]),
    "dead": select(["D"]),
}
