"""The calendar queue.

An event for a later day is put on that day's shelf, in no order. When the day comes, its events are
dealt into slices of time, and a small heap orders those of the current slice. Events that tie are
ordered by what they are, never by when they were scheduled.
"""

import math

from abm.kernels.codes import NO_LAYER, NOBODY
from abm.kernels.foresight import LOOKAHEAD_SLICES, fetch_ahead
from abm.kernels.shelves import PAGE_SLOTS, clear_shelf, free_slot, shelf_of_day, take_slot
from abm.kernels.state import Event, Sim
from networks.compiling import inlined, kernel

FEWEST_SLICES = 16
_EVENTS_PER_SLICE = 2


@inlined
def schedule(
    sim: Sim,
    kind: int,
    time: float,
    person: int,
    reason: int = 0,
    other: int = NOBODY,
    value: float = 0.0,
    tag: int = 0,
    detail: int = 0,
    layer: int = NO_LAYER,
) -> None:
    """An event due after the run's end is not kept."""
    if time < sim.queue.marks.horizon:
        event = sim.queue.events[_file(sim, time)]
        event.kind, event.person, event.reason, event.other = kind, person, reason, other
        event.value, event.tag, event.detail, event.layer = value, tag, detail, layer


@kernel
def _file(sim: Sim, time: float) -> int:
    """A slot for an event at `time`, in its place in the calendar."""
    is_today = time < sim.queue.marks.dealt_until
    slot = take_slot(sim, shelf_of_day(sim.now.day if is_today else math.floor(time)))
    sim.queue.events[slot].time = time
    if is_today:
        _deal(sim, slot)
    return slot


@inlined
def has_event_today(sim: Sim) -> bool:
    queue, marks = sim.queue, sim.queue.marks
    if marks.dealt_until <= sim.now.day:
        _deal_the_day(sim)
    while True:
        slot, queue.slices[marks.slice] = queue.slices[marks.slice], 0
        while slot:
            _push(sim, slot)
            slot = queue.events[slot].next
        if marks.heap_size or marks.slice == marks.slice_count - 1:
            return marks.heap_size > 0
        marks.slice += 1
        fetch_ahead(sim)


@inlined
def pop(sim: Sim) -> int:
    """The slot of the next event. Call `done_with` once the event is handled."""
    heap, marks = sim.queue.heap, sim.queue.marks
    first = heap[0]
    marks.heap_size -= 1
    moved, place = heap[marks.heap_size], 0
    while 2 * place + 1 < marks.heap_size:
        child = 2 * place + 1
        # Past the last child lies `moved` itself, which ends the descent if it is chosen.
        child += _precedes(sim, heap[child + 1], heap[child])
        if not _precedes(sim, heap[child], moved):
            break
        heap[place], place = heap[child], child
    heap[place] = moved
    return first


@inlined
def done_with(sim: Sim, slot: int) -> None:
    free_slot(sim, shelf_of_day(sim.now.day), slot)


@kernel
def done_with_today(sim: Sim) -> None:
    clear_shelf(sim, shelf_of_day(sim.now.day))


@kernel
def _deal_the_day(sim: Sim) -> None:
    queue, marks = sim.queue, sim.queue.marks
    shelf = queue.shelves[shelf_of_day(sim.now.day)]
    wanted = FEWEST_SLICES + shelf.slot_count // _EVENTS_PER_SLICE
    marks.slice_count = min(wanted, len(queue.slices) - LOOKAHEAD_SLICES)
    marks.slice, marks.dealt_until = 0, sim.now.day + 1
    page, end = shelf.last_slot // PAGE_SLOTS, shelf.last_slot + 1
    while page:
        for slot in range(page * PAGE_SLOTS, end):
            _deal(sim, slot)
        page = queue.page_before[page]
        end = (page + 1) * PAGE_SLOTS


@inlined
def _deal(sim: Sim, slot: int) -> None:
    queue, marks, event = sim.queue, sim.queue.marks, sim.queue.events[slot]
    place = min(int((event.time - sim.now.day) * marks.slice_count), marks.slice_count - 1)
    event.next, queue.slices[place] = queue.slices[place], slot


@inlined
def _push(sim: Sim, slot: int) -> None:
    heap, place = sim.queue.heap, sim.queue.marks.heap_size
    sim.queue.marks.heap_size += 1
    while place > 0 and _precedes(sim, slot, heap[(place - 1) >> 1]):
        heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
    heap[place] = slot


@inlined
def _precedes(sim: Sim, slot: int, other_slot: int) -> bool:
    """A case's notices all tie in time, so this takes no branch until they tie in rank too."""
    one, other = sim.queue.events[slot], sim.queue.events[other_slot]
    rank, other_rank, is_at_once = _rank(one), _rank(other), one.time == other.time
    if is_at_once & (rank == other_rank):
        return (one.other, one.tag, one.value) < (other.other, other.tag, other.value)
    return (one.time < other.time) | (is_at_once & (rank < other_rank))


@inlined
def _rank(event: Event) -> int:
    return event.kind << 48 | event.detail << 40 | event.reason << 32 | event.person
