"""The calendar queue: a list of events for each slice of a day, and a heap for the current one.

Events that tie are ordered by what they are, never by when they were scheduled.
"""

from abm.kernels.codes import NO_LAYER, NOBODY
from abm.kernels.state import Event, Sim
from networks.compiling import kernel, prefetch

FIRST_DAY = -1
"""People are placed in their first stages on the day before the run."""


@kernel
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
    queue = sim.queue
    if not time < queue.marks.horizon:
        return
    slot = take_slot(sim)
    event = queue.events[slot]
    event.kind, event.time, event.person, event.reason = kind, time, person, reason
    event.other, event.value, event.tag, event.detail = other, value, tag, detail
    event.layer = layer
    bucket = _bucket_at(sim, time)
    if bucket <= queue.marks.bucket:
        _push(sim, slot)
    else:
        event.next = queue.buckets[bucket]
        queue.buckets[bucket] = slot


@kernel
def has_event_before(sim: Sim, day: int) -> bool:
    marks = sim.queue.marks
    last_bucket = _bucket_at(sim, float(day)) - 1
    while marks.heap_size == 0 and marks.bucket < last_bucket:
        marks.bucket += 1
        slot = sim.queue.buckets[marks.bucket]
        while slot:
            event = sim.queue.events[slot]
            prefetch(sim.cases, event.person)
            prefetch(sim.meetings.first_edge, event.person * len(sim.meetings.layers))
            _push(sim, slot)
            slot = event.next
    return marks.heap_size > 0


@kernel
def pop(sim: Sim) -> int:
    """The slot of the next event. Free it once the event is handled."""
    heap, marks = sim.queue.heap, sim.queue.marks
    first = heap[0]
    marks.heap_size -= 1
    moved, place = heap[marks.heap_size], 0
    while 2 * place + 1 < marks.heap_size:
        child = 2 * place + 1
        if child + 1 < marks.heap_size and _precedes(sim, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(sim, heap[child], moved):
            break
        heap[place], place = heap[child], child
    heap[place] = moved
    return first


@kernel
def has_room(sim: Sim) -> bool:
    return sim.queue.marks.slots_in_use + sim.queue.marks.headroom < len(sim.queue.events)


@kernel
def take_slot(sim: Sim) -> int:
    marks = sim.queue.marks
    marks.slots_in_use += 1
    if marks.slots_in_use >= len(sim.queue.events):
        raise RuntimeError("One event overran the queue's headroom. This is a bug in edgetrace.")
    if marks.first_free == 0:
        marks.slots_touched += 1
        return marks.slots_touched
    slot = marks.first_free
    marks.first_free = sim.queue.events[slot].next
    return slot


@kernel
def free_slot(sim: Sim, slot: int) -> None:
    marks = sim.queue.marks
    marks.slots_in_use -= 1
    sim.queue.events[slot].next = marks.first_free
    marks.first_free = slot


@kernel
def join_line(sim: Sim, line_number: int, at_front: bool) -> Event:
    """A new place in a waiting line, for the caller to fill in."""
    line, slot = sim.queue.lines[line_number], take_slot(sim)
    event = sim.queue.events[slot]
    event.next = line.first if at_front else 0
    if line.first == 0:
        line.first = line.last = slot
    elif at_front:
        line.first = slot
    else:
        sim.queue.events[line.last].next = slot
        line.last = slot
    return event


@kernel
def leave_line(sim: Sim, line_number: int) -> Event:
    """The first in a line that is not empty. Read it before scheduling anything."""
    line = sim.queue.lines[line_number]
    slot = line.first
    line.first = sim.queue.events[slot].next
    free_slot(sim, slot)
    return sim.queue.events[slot]


@kernel
def _bucket_at(sim: Sim, time: float) -> int:
    # The product is exact, because buckets_per_day is a power of two.
    per_day = sim.queue.marks.buckets_per_day
    if time < 0:
        return min(int((time - FIRST_DAY) * per_day), int(per_day) - 1)
    return int(time * per_day) + int(per_day)


@kernel
def _push(sim: Sim, slot: int) -> None:
    heap, place = sim.queue.heap, sim.queue.marks.heap_size
    sim.queue.marks.heap_size += 1
    while place > 0 and _precedes(sim, slot, heap[(place - 1) >> 1]):
        heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
    heap[place] = slot


@kernel
def _precedes(sim: Sim, slot: int, other_slot: int) -> bool:
    one, other = sim.queue.events[slot], sim.queue.events[other_slot]
    if one.time != other.time:
        return one.time < other.time
    return _breaks_tie(one, other)


@kernel
def _breaks_tie(one: Event, other: Event) -> bool:
    if one.kind != other.kind:
        return one.kind < other.kind
    if one.detail != other.detail:
        return one.detail < other.detail
    if one.reason != other.reason:
        return one.reason < other.reason
    if one.person != other.person:
        return one.person < other.person
    if one.other != other.other:
        return one.other < other.other
    return one.tag < other.tag if one.tag != other.tag else one.value < other.value
