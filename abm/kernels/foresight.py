"""Start to fetch what coming events will read. This changes speed alone.

Each function takes the first slot of a list of events.
"""

from abm.kernels.codes import Due
from abm.kernels.state import Sim
from networks.compiling import inlined, prefetch

_EDGES_PER_CACHE_LINE = 16


@inlined
def fetch_people(sim: Sim, slot: int) -> None:
    while slot:
        event = sim.queue.events[slot]
        prefetch(sim.stage, event.person)
        prefetch(sim.restriction, event.person)
        if Due.FLU <= event.kind <= Due.REVIEW:
            prefetch(sim.status, event.person)
        if event.kind != Due.REVIEW and event.kind != Due.NOTICE:
            prefetch(sim.cases, event.person)
            prefetch(sim.course.group, event.person)
            prefetch(sim.meetings.first_edge, event.person * len(sim.meetings.layers))
        if event.kind == Due.CONTACT:
            prefetch(sim.cases, event.other)
        slot = event.next


@inlined
def fetch_edges(sim: Sim, slot: int) -> None:
    """Call it after `fetch_people`, which brings in where each person's edges start."""
    while slot:
        event = sim.queue.events[slot]
        if event.kind == Due.STAGE_END or event.kind == Due.CONTACT:
            edge = sim.meetings.first_edge[event.person * len(sim.meetings.layers)]
            for line in range(3):
                prefetch(sim.meetings.neighbour, edge + line * _EDGES_PER_CACHE_LINE)
        slot = event.next
