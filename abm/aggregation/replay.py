"""Kernels that follow each person through the event log, and count who is in which state."""

from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from abm.kernels import codes
from abm.kernels.codes import NO_STAGE, Logged, Reason
from abm.kernels.state import Entry
from networks.compiling import entry_point, kernel
from networks.records import Table

replay_entry_point = entry_point(Path(__file__), Path(codes.__file__))


class Fact(IntEnum):
    """What can change about a person. Zeros describe someone to whom nothing has happened."""

    STAGE = 0
    PREVIOUS_STAGE = 1
    RESTRICTION = 2
    REASON = 3
    TEST = 4
    DIAGNOSED_IN = 5
    WILL_BE_RESTRICTED = 6


CHANGE, INFECTIONS, ADMISSIONS = range(3)
"""The first axis of the counts."""
_UNTESTED, _WAITING, _POSITIVE = range(3)


@replay_entry_point
def look_ahead(log: Table[Entry], restricted_in: NDArray[np.int8], fates: NDArray[np.int8]) -> None:
    """Backwards through the log: after each row, will a stay begin before the stage ends?"""
    for row in range(len(log) - 1, -1, -1):
        entry = log[row]
        if restricted_in[entry.person] != entry.stage:
            restricted_in[entry.person] = NO_STAGE
        fates[row] = restricted_in[entry.person] != NO_STAGE
        if entry.event == Logged.QUARANTINED or entry.event == Logged.ISOLATED:
            restricted_in[entry.person] = entry.stage


@replay_entry_point
def replay(
    log: Table[Entry],
    fates: NDArray[np.int8],
    offsets: NDArray[np.int64],
    facts: NDArray[np.int8],
    states: NDArray[np.int64],
    counts: NDArray[np.int32],
) -> None:
    """Move people between states, and book each move to the midnight that follows it.

    A state's number is the sum of `offsets[fact, value]` over the person's facts.
    """
    for row in range(len(log)):
        entry = log[row]
        person, own = entry.person, facts[entry.person]
        state = states[person] - _offset(offsets, own)
        _update(own, entry, fates[row])
        state += _offset(offsets, own)
        is_seed = entry.event == Logged.INFECTED and entry.reason == Reason.SEED
        day = 0 if is_seed or entry.event == Logged.PLACED else int(entry.time) + 1
        counts[CHANGE, day, states[person]] -= 1
        counts[CHANGE, day, state] += 1
        counts[INFECTIONS, day, state] += entry.event == Logged.INFECTED and not is_seed
        counts[ADMISSIONS, day, state] += entry.event == Logged.HOSPITALIZED
        states[person] = state


@kernel
def _offset(offsets: NDArray[np.int64], own: NDArray[np.int8]) -> int:
    total = 0
    for fact in range(len(own)):
        total += offsets[fact, own[fact]]
    return total


@kernel
def _update(own: NDArray[np.int8], entry: Entry, fate: int) -> None:
    event = entry.event
    if entry.stage != own[Fact.STAGE.value] and event != Logged.PLACED:
        own[Fact.PREVIOUS_STAGE.value] = own[Fact.STAGE.value] + 1
    own[Fact.STAGE.value], own[Fact.RESTRICTION.value] = entry.stage, entry.restriction
    own[Fact.WILL_BE_RESTRICTED.value] = fate
    if event == Logged.QUARANTINED or event == Logged.ISOLATED or event == Logged.RELEASED:
        own[Fact.REASON.value] = entry.reason
    elif event == Logged.TESTED:
        own[Fact.TEST.value] = _WAITING
    elif event == Logged.POSITIVE:
        own[Fact.TEST.value], own[Fact.DIAGNOSED_IN.value] = _POSITIVE, entry.stage + 1
    elif event == Logged.NEGATIVE:
        own[Fact.TEST.value] = _POSITIVE if own[Fact.DIAGNOSED_IN.value] else _UNTESTED
    elif event == Logged.INFECTED:
        own[Fact.DIAGNOSED_IN.value] = 0
        if own[Fact.TEST.value] == _POSITIVE:
            own[Fact.TEST.value] = _UNTESTED
