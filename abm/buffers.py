"""Allocate, grow and copy the arrays of a run. The kernels themselves never allocate."""

from typing import Any

import numpy as np

from abm.groups import GROUPS
from abm.kernels.queue import FIRST_DAY
from abm.kernels.state import (
    Books,
    Case,
    Entry,
    Event,
    Found,
    Line,
    Now,
    Queue,
    QueueMarks,
    Sim,
    Status,
    Tally,
)
from abm.setup import Setup
from abm.testing import TEST_LINES
from networks.records import Key

LOG_ROWS = 1 << 16
"""The log is handed over whenever this many rows are written."""

_PEOPLE_PER_DAILY_BUCKET = 256
_MOST_BUCKETS = 1 << 23
_SHARED = ("meetings", "households", "course", "programme")


def bytes_per_person(*, has_programme: bool) -> int:
    """What one running replicate takes at most, with a queue of one event for every two people."""
    status = Status.dtype.itemsize if has_programme else 0
    return Case.dtype.itemsize + status + Event.dtype.itemsize // 2 + 8


def new_state(setup: Setup, key: Key, *, keep_log: bool) -> Sim:
    """The day before the run, with everyone susceptible. Memory is taken only as it is touched."""
    size, days = setup.network.people.size, setup.epidemic.days
    layers, stages = len(setup.layer_names), len(setup.stage_names)
    books = Books(
        tally=Tally.new(),
        in_stage=np.array([size] + [0] * (stages - 1), np.int64),
        daily_tally=Tally.table(days + 1),
        daily_in_stage=np.zeros((days + 1, stages), np.int64),
        cases_by_day=np.zeros(days + 1, np.int64),
        offspring_by_day=np.zeros(days + 1, np.int64),
        generation_days_by_day=np.zeros(days + 1),
        infections_by_layer=np.zeros(layers + 1, np.int64),
        infections_by_group=np.zeros(GROUPS, np.int64),
        log=Entry.table(LOG_ROWS if keep_log else 0),
    )
    ceiling = setup.course.susceptibility.max()
    return Sim(
        now=Now.new(
            key=key, day=FIRST_DAY, day_has_started=True, ceiling=ceiling, fatality_factor=1
        ),
        meetings=setup.meetings,
        households=setup.households,
        course=setup.course,
        programme=setup.measures({})[1],
        queue=_new_queue(size, days),
        books=books,
        stage=np.zeros(size, np.int8),
        restriction=np.zeros(size, np.int8),
        vaccine=np.zeros(size, np.int8),
        cases=Case.table(size),
        status=Status.table(size),
        transmission_factor=np.ones(layers),
        share_kept=np.ones((days + 1, layers)),
        found=_unfilled(Found.dtype, size),
        place_in_found=np.zeros(size, np.int32),
    )


def _new_queue(size: int, days: int) -> Queue:
    wanted = min(size // _PEOPLE_PER_DAILY_BUCKET, _MOST_BUCKETS // days)
    per_day = 1 << max(2, wanted.bit_length() - 1)
    return Queue(
        marks=QueueMarks.new(buckets_per_day=per_day, horizon=days, bucket=-1),
        events=Event.table(0),
        buckets=np.zeros(per_day * (days - FIRST_DAY), np.int32),
        heap=np.zeros(0, np.int32),
        lines=Line.table(TEST_LINES + 1),
    )


def with_room(state: Sim, extra_slots: int = 0) -> Sim:
    """The same state, with a queue that has its headroom and `extra_slots` to spare."""
    marks = state.queue.marks
    needed = marks.slots_in_use + marks.headroom + extra_slots
    if needed < len(state.queue.events):
        return state
    return state._replace(queue=_resized(state.queue, 2 * needed))


def copy_of(state: Sim) -> Sim:
    own = {name: _copied(part) for name, part in state._asdict().items() if name not in _SHARED}
    return state._replace(**own)


def _copied(part: Any) -> Any:
    if isinstance(part, Queue):
        resized = _resized(part, len(part.events))
        return resized._replace(
            **{n: _copied(getattr(part, n)) for n in ("marks", "buckets", "lines")}
        )
    if isinstance(part, tuple):
        return type(part)(*map(_copied, part))
    # A record is a view, so it needs an array of its own to live in.
    return part.copy() if isinstance(part, np.ndarray) else np.array([part], part.dtype)[0]


def _resized(queue: Queue, slots: int) -> Queue:
    events, heap = _unfilled(Event.dtype, slots), np.empty(slots, np.int32)
    touched, heap_size = (
        min(len(queue.events), queue.marks.slots_touched + 1),
        queue.marks.heap_size,
    )
    events[:touched], heap[:heap_size] = queue.events[:touched], queue.heap[:heap_size]
    return queue._replace(events=events, heap=heap)


def _unfilled(dtype: np.dtype[Any], rows: int) -> Any:
    return np.empty(rows, dtype)
