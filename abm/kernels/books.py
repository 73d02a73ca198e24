"""The event log and the tallies. Every change of stage or restriction goes through here."""

from abm.kernels.codes import NO_LAYER, NOBODY, Category, Restriction
from abm.kernels.state import Sim
from networks.compiling import inlined, kernel

LOG_HEADROOM = 32
"""More rows than any one event writes."""


@kernel
def log(
    sim: Sim,
    event: int,
    person: int,
    reason: int = 0,
    source: int = NOBODY,
    layer: int = NO_LAYER,
    detail: int = 0,
) -> None:
    if len(sim.books.log) == 0:
        return
    entry = sim.books.log[sim.now.log_size]
    sim.now.log_size += 1
    entry.time, entry.event, entry.person, entry.reason = sim.now.time, event, person, reason
    entry.source, entry.layer, entry.detail = source, layer, detail
    entry.stage, entry.restriction = sim.stage[person], sim.restriction[person]


@kernel
def log_has_room(sim: Sim) -> bool:
    return len(sim.books.log) == 0 or sim.now.log_size + LOG_HEADROOM <= len(sim.books.log)


@kernel
def category_of(sim: Sim, person: int) -> int:
    return sim.course.stages[sim.stage[person]].category


@kernel
def is_infected(sim: Sim, person: int) -> bool:
    return category_of(sim, person) >= Category.INFECTED


@kernel
def set_state(sim: Sim, person: int, stage: int, restriction: int) -> None:
    _count(sim, person, -1)
    sim.stage[person], sim.restriction[person] = stage, restriction
    _count(sim, person, 1)


@inlined
def _count(sim: Sim, person: int, change: int) -> None:
    """Person-days are booked to the end of the day, and handed back if the stay ends sooner."""
    tally = sim.books.tally
    sim.books.in_stage[sim.stage[person]] += change
    if category_of(sim, person) == Category.HOSPITALIZED and not sim.cases[person].lacks_bed:
        tally.in_beds += change
    rest_of_day = change * (sim.now.day + 1 - sim.now.time)
    if sim.restriction[person] == Restriction.ISOLATED:
        tally.isolated += change
        tally.isolation_days += rest_of_day
    elif sim.restriction[person] == Restriction.QUARANTINED:
        tally.quarantined += change
        tally.quarantine_days += rest_of_day
        if not is_infected(sim, person):
            tally.quarantined_uninfected += change
            tally.uninfected_quarantine_days += rest_of_day


@kernel
def open_books(sim: Sim) -> None:
    tally = sim.books.tally
    tally.isolation_days += tally.isolated
    tally.quarantine_days += tally.quarantined
    tally.uninfected_quarantine_days += tally.quarantined_uninfected


@kernel
def close_books(sim: Sim) -> None:
    """Write the row of the midnight that ends this day."""
    books, row = sim.books, sim.now.day + 1
    books.daily_tally[row] = books.tally
    for stage in range(len(books.in_stage)):
        books.daily_in_stage[row, stage] = books.in_stage[stage]
