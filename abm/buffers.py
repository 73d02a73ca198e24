"""Allocate, grow and copy the arrays of a run. The kernels themselves never allocate."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from abm.groups import GROUPS, grouping_of
from abm.kernels.foresight import LOOKAHEAD_SLICES
from abm.kernels.queue import FEWEST_SLICES
from abm.kernels.shelves import FIRST_DAY, PAGE_SLOTS
from abm.kernels.state import (
    Books,
    Case,
    Entry,
    Event,
    Found,
    Line,
    Now,
    Person,
    Queue,
    QueueMarks,
    Shelf,
    Sim,
    Status,
    Tally,
)
from abm.setup import Setup
from abm.testing import TEST_LINES
from networks.people import People
from networks.records import Key, column

LOG_ROWS = 1 << 16
"""The log is handed over whenever this many rows are written."""

_PEOPLE_PER_SLICE = 8
_CACHE_LINE_BYTES = 64
# Past this share of people, clearing every row is quicker than picking out those in use.
_SHARE_TO_CLEAR_ALL = 0.2
_SHARED = ("meetings", "households", "course", "programme")
_FINISHED: WeakKeyDictionary[People, list[Sim]] = WeakKeyDictionary()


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
    old, people = _recycled(setup), Person.table(size)
    column(people, "group")[:] = grouping_of(setup.network.people).group
    return Sim(
        now=Now.new(
            key=key, day=FIRST_DAY, day_has_started=True, ceiling=ceiling, fatality_factor=1
        ),
        meetings=setup.meetings,
        households=setup.households,
        course=setup.course,
        programme=setup.measures({})[1],
        queue=_new_queue(size, days, old.queue if old else None),
        books=books,
        people=people,
        is_touched=np.zeros(size, np.bool_),
        not_susceptible=np.zeros(size // 8 + 1, np.uint8),
        cases=old.cases if old else _aligned_zeros(Case.dtype, size),
        status=old.status if old else _aligned_zeros(Status.dtype, size),
        transmission_factor=np.ones(layers),
        share_kept=np.ones((days + 1, layers)),
        strength_before=np.zeros(layers),
        found=old.found if old else _unfilled(Found.dtype, size),
        place_in_found=old.place_in_found if old else np.zeros(size, np.int32),
    )


def recycle(setup: Setup, state: Sim) -> None:
    """Keep a finished run's large arrays for the next, so that a small outbreak stays cheap."""
    touched = np.flatnonzero(state.is_touched)
    is_few = len(touched) < _SHARE_TO_CLEAR_ALL * len(state.people)
    rows = touched if is_few else None
    _clear(state.cases, rows)
    # Without a programme no status is written, and clearing them would take up their memory.
    if state.programme.rules.responds_to_illness or setup.epidemic.flu:
        _clear(state.status, rows)
    _FINISHED.setdefault(setup.network.people, []).append(state)


def _recycled(setup: Setup) -> Sim | None:
    try:
        return _FINISHED[setup.network.people].pop()
    except (KeyError, IndexError):
        return None


def _as_rows(table: Any) -> NDArray[np.void]:
    """numpy copies records field by field, and plain bytes much faster."""
    return table.view(f"V{table.itemsize}")


def _clear(table: Any, rows: NDArray[np.int64] | None) -> None:
    if rows is None:
        table.view(np.uint8).fill(0)
    else:
        _as_rows(table).put(rows, np.void(table.itemsize))


def _new_queue(size: int, days: int, old: Queue | None) -> Queue:
    return Queue(
        marks=QueueMarks.new(horizon=days, dealt_until=FIRST_DAY),
        events=old.events if old else Event.table(0),
        page_before=old.page_before if old else np.zeros(0, np.int32),
        shelves=Shelf.table(days - FIRST_DAY + 1),
        slices=np.zeros(FEWEST_SLICES + LOOKAHEAD_SLICES + size // _PEOPLE_PER_SLICE, np.int32),
        heap=old.heap if old else np.zeros(0, np.int32),
        lines=Line.table(TEST_LINES + 1),
    )


def set_headroom(state: Sim, slots: int) -> None:
    """Besides its slots, one event can open a page on every shelf."""
    state.queue.marks.headroom_pages = slots // PAGE_SLOTS + len(state.queue.shelves) + 1


def with_room(state: Sim, extra_slots: int = 0) -> Sim:
    """The same state, with a queue that has its headroom and `extra_slots` to spare."""
    marks = state.queue.marks
    needed = marks.pages_in_use + marks.headroom_pages + extra_slots // PAGE_SLOTS
    if needed < len(state.queue.page_before):
        return state
    return state._replace(queue=_resized(state.queue, 2 * needed))


def copy_of(state: Sim) -> Sim:
    own = {name: _copied(part) for name, part in state._asdict().items() if name not in _SHARED}
    return state._replace(**own)


def _copied(part: Any) -> Any:
    if isinstance(part, Queue):
        small = {n: _copied(getattr(part, n)) for n in ("marks", "shelves", "slices", "lines")}
        return _resized(part, len(part.page_before))._replace(**small)
    if isinstance(part, tuple):
        return type(part)(*map(_copied, part))
    # A record is a view, so it needs an array of its own to live in.
    return part.copy() if isinstance(part, np.ndarray) else np.array([part], part.dtype)[0]


def _resized(queue: Queue, pages: int) -> Queue:
    events, heap = (
        _unfilled(Event.dtype, pages * PAGE_SLOTS),
        np.empty(pages * PAGE_SLOTS, np.int32),
    )
    # Slot 0 ends every list, and foresight follows it.
    _clear(events[:1], None)
    page_before = np.empty(pages, np.int32)
    touched = min(len(queue.page_before), queue.marks.pages_touched + 1)
    _as_rows(events)[: touched * PAGE_SLOTS] = _as_rows(queue.events)[: touched * PAGE_SLOTS]
    page_before[:touched] = queue.page_before[:touched]
    heap[: queue.marks.heap_size] = queue.heap[: queue.marks.heap_size]
    return queue._replace(events=events, heap=heap, page_before=page_before)


def _unfilled(dtype: np.dtype[Any], rows: int) -> Any:
    return np.empty(rows, dtype)


def _aligned_zeros(dtype: np.dtype[Any], rows: int) -> Any:
    """A row that straddled two cache lines would take two trips to memory."""
    raw = np.zeros(rows * dtype.itemsize + _CACHE_LINE_BYTES, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE_BYTES
    return raw[start : start + rows * dtype.itemsize].view(dtype)
