"""Start to fetch what coming events will read. This changes speed alone.

Memory can serve only so many requests at once, so this asks only for what is likely needed.
"""

from abm.kernels.codes import Category, Due, Reason
from abm.kernels.state import Sim
from networks.compiling import inlined, prefetch

_SLICES_A_STEP = 3
LOOKAHEAD_SLICES = 5 * _SLICES_A_STEP
_EDGES_PER_CACHE_LINE = 16
_CACHE_LINES_OF_EDGES = 3


@inlined
def fetch_ahead(sim: Sim) -> None:
    """A slice's first three events, then their people, then their edges: each needs the last."""
    events, slices, present = sim.queue.events, sim.queue.slices, sim.queue.marks.slice
    prefetch(events, slices[present + LOOKAHEAD_SLICES])
    prefetch(events, events[slices[present + 4 * _SLICES_A_STEP]].next)
    prefetch(events, events[events[slices[present + 3 * _SLICES_A_STEP]].next].next)
    _fetch_people(sim, slices[present + 2 * _SLICES_A_STEP])
    _fetch_edges(sim, slices[present + _SLICES_A_STEP])


@inlined
def _fetch_people(sim: Sim, slot: int) -> None:
    spreads_at_once = sim.course.stages[Category.SUSCEPTIBLE.value].leads_to_spreading
    while slot:
        event = sim.queue.events[slot]
        slot, person = event.next, event.person
        prefetch(sim.people, person)
        if event.kind == Due.CONTACT:
            prefetch(sim.cases, event.other)
            prefetch(sim.people, event.other)
        elif event.kind != Due.STAGE_END:
            prefetch(sim.status, person)
        if event.kind != Due.REVIEW and event.kind != Due.NOTICE:
            prefetch(sim.cases, person)
            if event.kind != Due.CONTACT or spreads_at_once:
                prefetch(sim.meetings.first_edge, person * len(sim.meetings.layers))


@inlined
def _fetch_edges(sim: Sim, slot: int) -> None:
    while slot:
        event = sim.queue.events[slot]
        slot, person = event.next, event.person
        moves_on = (event.kind == Due.STAGE_END) | (event.kind == Due.CONTACT)
        may_spread = moves_on & sim.course.stages[sim.people[person].stage].leads_to_spreading
        may_be_traced = (event.kind == Due.REQUEST_TEST) & (event.reason == Reason.SYMPTOMS)
        if may_spread | may_be_traced:
            edge = sim.meetings.first_edge[person * len(sim.meetings.layers)]
            for line in range(_CACHE_LINES_OF_EDGES):
                prefetch(sim.meetings.neighbour, edge + line * _EDGES_PER_CACHE_LINE)
