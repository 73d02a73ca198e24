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
    entry.stage, entry.restriction = sim.people[person].stage, sim.people[person].restriction


@kernel
def log_has_room(sim: Sim) -> bool:
    return len(sim.books.log) == 0 or sim.now.log_size + LOG_HEADROOM <= len(sim.books.log)


@kernel
def category_of(sim: Sim, person: int) -> int:
    return sim.course.stages[sim.people[person].stage].category


@kernel
def is_infected(sim: Sim, person: int) -> bool:
    return category_of(sim, person) >= Category.INFECTED


@kernel
def set_stage(sim: Sim, person: int, stage: int) -> None:
    _count_stage(sim, person, -1)
    set_stage_uncounted(sim, person, stage)
    _count_stage(sim, person, 1)


@inlined
def set_stage_uncounted(sim: Sim, person: int, stage: int) -> None:
    sim.people[person].stage = stage
    byte, bit = person >> 3, 1 << (person & 7)
    sim.not_susceptible[byte] &= ~bit
    sim.not_susceptible[byte] |= bit * (stage != Category.SUSCEPTIBLE)


@inlined
def may_be_susceptible(sim: Sim, person: int) -> bool:
    return sim.not_susceptible[person >> 3] & (1 << (person & 7)) == 0


@inlined
def set_restriction(sim: Sim, person: int, restriction: int) -> None:
    _count_stay(sim, person, -1)
    sim.people[person].restriction = restriction
    _count_stay(sim, person, 1)


@inlined
def _count_stage(sim: Sim, person: int, change: int) -> None:
    sim.books.in_stage[sim.people[person].stage] += change
    if category_of(sim, person) == Category.HOSPITALIZED and not sim.cases[person].lacks_bed:
        sim.books.tally.in_beds += change
    _count_stay(sim, person, change)


@inlined
def _count_stay(sim: Sim, person: int, change: int) -> None:
    """Person-days are booked to the end of the day, and handed back if the stay ends sooner."""
    tally, restriction = sim.books.tally, sim.people[person].restriction
    rest_of_day = change * (sim.now.day + 1 - sim.now.time)
    if restriction == Restriction.ISOLATED:
        tally.isolated += change
        tally.isolation_days += rest_of_day
    elif restriction == Restriction.QUARANTINED:
        is_uninfected = not is_infected(sim, person)
        tally.quarantined += change
        tally.quarantine_days += rest_of_day
        tally.quarantined_uninfected += change * is_uninfected
        tally.uninfected_quarantine_days += rest_of_day * is_uninfected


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
