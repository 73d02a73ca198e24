"""Many separate introductions of the disease, for counting offspring by generation."""

import numpy as np
from numpy.typing import NDArray

from abm.kernels.books import set_stage_uncounted
from abm.kernels.codes import Category, Purpose
from abm.kernels.dispatch import engine_entry_point
from abm.kernels.queue import done_with, has_event_today, pop
from abm.kernels.shelves import has_room
from abm.kernels.spreading import draw_contacts, stretch_end
from abm.kernels.stages import next_stage, stage_days
from abm.kernels.state import Sim
from networks.compiling import by_reference, kernel
from networks.keyed import keyed, uniform

FIRST_COUNTED, LAST_COUNTED = 3, 5
"""The introduced case is generation 0."""
LAST_SPREADING = LAST_COUNTED + 1
"""The next generation spreads too, because it competes for the same housemates."""
START_SPAN_DAYS = 364


@engine_entry_point
def introduce(
    state: Sim,
    starters: NDArray[np.int64],
    share_spreading: float,
    generation: NDArray[np.int8],
    infected: NDArray[np.int32],
    counts: NDArray[np.int64],
) -> bool:
    """Start an outbreak from each starter in turn, each in the untouched population.

    `counts` gets each outbreak's cases in the counted generations, and their offspring. Only
    `share_spreading` of cases spread and count. False means that the queue needs more room.
    """
    sim = by_reference(state)
    for outbreak in range(len(starters)):
        key = keyed(keyed(sim.now.key, Purpose.OUTBREAK), outbreak)
        starter = starters[outbreak]
        sim.now.time = uniform(keyed(key, -1)) * START_SPAN_DAYS
        set_stage_uncounted(sim, starter, sim.course.first_stage)
        generation[starter], infected[0], size = 0, starter, 1
        if not _run_course(sim, starter, outbreak):
            return False
        while has_event_today(sim):
            slot = pop(sim)
            event = sim.queue.events[slot]
            person, source, mark, sim.now.time = event.person, event.other, event.value, event.time
            done_with(sim, slot)
            susceptibility = sim.course.susceptibility[sim.people[person].group]
            if sim.people[person].stage != Category.SUSCEPTIBLE or mark >= susceptibility:
                continue
            set_stage_uncounted(sim, person, sim.course.first_stage)
            generation[person] = generation[source] + 1
            infected[size], size = person, size + 1
            counts[outbreak, 1] += FIRST_COUNTED <= generation[source] <= LAST_COUNTED
            is_followed = uniform(keyed(key, person)) < share_spreading
            if is_followed and generation[person] <= LAST_SPREADING:
                counts[outbreak, 0] += FIRST_COUNTED <= generation[person] <= LAST_COUNTED
                if not _run_course(sim, person, outbreak):
                    return False
        for place in range(size):
            set_stage_uncounted(sim, infected[place], Category.SUSCEPTIBLE.value)
    return True


@kernel
def _run_course(sim: Sim, person: int, outbreak: int) -> bool:
    """With no programme to cut it short, the whole course can be drawn at once."""
    case, stage = sim.cases[person], sim.course.first_stage
    case.episode, case.stages_entered, case.stage_end = outbreak + 1, 0, sim.now.time
    while sim.course.stages[stage].category >= Category.INFECTED:
        case.stage_start, case.stretch = case.stage_end, 0
        case.stage_end += stage_days(sim, person, stage, case.stages_entered)
        case.stages_entered += 1
        while True:
            if not has_room(sim):
                return False
            draw_contacts(sim, person, stage)
            if stretch_end(sim, person) >= case.stage_end:
                break
            case.stretch += 1
        stage = next_stage(sim, person, stage, case.stages_entered - 1)
    return True
