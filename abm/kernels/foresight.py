"""Start to fetch what coming events will read. This changes speed alone.

Each function takes the first slot of a list of events. Memory can serve only so many requests at
once, so they ask for no more than is likely to be needed.
"""

from abm.kernels.codes import Category, Due, Reason
from abm.kernels.state import Sim
from networks.compiling import inlined, prefetch

_EDGES_PER_CACHE_LINE = 16
_CACHE_LINES_OF_EDGES = 3


@inlined
def fetch_people(sim: Sim, slot: int) -> None:
    spreads_at_once = sim.course.stages[Category.SUSCEPTIBLE.value].leads_to_spreading
    while slot:
        event = sim.queue.events[slot]
        slot, person = event.next, event.person
        prefetch(sim.people, person)
        if event.kind == Due.CONTACT:
            prefetch(sim.cases, event.other)
        elif event.kind != Due.STAGE_END:
            prefetch(sim.status, person)
        if event.kind != Due.REVIEW and event.kind != Due.NOTICE:
            prefetch(sim.cases, person)
            if event.kind != Due.CONTACT or spreads_at_once:
                prefetch(sim.meetings.first_edge, person * len(sim.meetings.layers))


@inlined
def fetch_edges(sim: Sim, slot: int) -> None:
    """Call it some time after `fetch_people`, since it reads what that brings in."""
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
