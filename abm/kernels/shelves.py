"""Room for events. A shelf is a chain of pages, so that a day's events lie together in memory.

There is a shelf for each day, and one more for the lines of people who wait for capacity.
"""

from abm.kernels.state import Event, Sim
from networks.compiling import inlined, kernel

FIRST_DAY = -1
"""People are placed in their first stages on the day before the run."""
PAGE_SLOTS = 32
"""Page 0 is never used, so that slot 0 can end a list."""
_WAITING = -1


@inlined
def shelf_of_day(day: int) -> int:
    return day - FIRST_DAY


@inlined
def has_room(sim: Sim) -> bool:
    marks = sim.queue.marks
    return marks.pages_in_use + marks.headroom_pages < len(sim.queue.page_before)


@inlined
def take_slot(sim: Sim, shelf_number: int) -> int:
    shelf = sim.queue.shelves[shelf_number]
    slot = shelf.first_free
    if slot:
        shelf.first_free = sim.queue.events[slot].next
        return slot
    slot = shelf.last_slot + 1
    if shelf.slot_count % PAGE_SLOTS == 0:
        slot = _take_page(sim, shelf.last_slot // PAGE_SLOTS) * PAGE_SLOTS
    shelf.last_slot = slot
    shelf.slot_count += 1
    return slot


@inlined
def free_slot(sim: Sim, shelf_number: int, slot: int) -> None:
    shelf = sim.queue.shelves[shelf_number]
    sim.queue.events[slot].next, shelf.first_free = shelf.first_free, slot


@kernel
def clear_shelf(sim: Sim, shelf_number: int) -> None:
    marks, page_before = sim.queue.marks, sim.queue.page_before
    page = sim.queue.shelves[shelf_number].last_slot // PAGE_SLOTS
    while page:
        earlier = page_before[page]
        page_before[page], marks.first_free_page = marks.first_free_page, page
        marks.pages_in_use -= 1
        page = earlier


@kernel
def _take_page(sim: Sim, earlier: int) -> int:
    marks, page_before = sim.queue.marks, sim.queue.page_before
    marks.pages_in_use += 1
    if marks.pages_in_use >= len(page_before):
        raise RuntimeError("One event overran the queue's headroom. This is a bug in edgetrace.")
    page = marks.first_free_page
    if page:
        marks.first_free_page = page_before[page]
    else:
        marks.pages_touched += 1
        page = marks.pages_touched
    page_before[page] = earlier
    return page


@kernel
def join_line(sim: Sim, line_number: int, at_front: bool) -> Event:
    """A new place in a waiting line, for the caller to fill in."""
    line, slot = sim.queue.lines[line_number], take_slot(sim, _WAITING)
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
    """The first in a line that is not empty. Read it before anyone joins a line."""
    line = sim.queue.lines[line_number]
    slot = line.first
    line.first = sim.queue.events[slot].next
    free_slot(sim, _WAITING, slot)
    return sim.queue.events[slot]
