"""The main loop, and the entry points that Python calls."""

# The dispatch is laid out as a table.
# ruff: noqa: E701

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from abm.kernels import disease, restrictions, seeking, testing, tracing
from abm.kernels.books import close_books, is_infected, log_has_room, open_books
from abm.kernels.codes import Due, Purpose, Reason, Vaccine
from abm.kernels.draws import complies, is_running, uses_app
from abm.kernels.queue import done_with, done_with_today, has_event_today, pop, schedule
from abm.kernels.shelves import has_room
from abm.kernels.spreading import draw_contacts
from abm.kernels.state import Event, Sim
from networks.adjacency import KERNEL_SOURCES
from networks.compiling import by_reference, entry_point, inlined, kernel

engine_entry_point = entry_point(Path(__file__).parent, *KERNEL_SOURCES)


@engine_entry_point
def advance(state: Sim, until_day: int) -> bool:
    """Run to the midnight that starts `until_day`. False means: make room, then call again."""
    sim = by_reference(state)
    now = sim.now
    while now.day < until_day:
        if not now.day_has_started:
            if not has_room(sim):
                return False
            _start_day(sim)
        while has_event_today(sim):
            if not (has_room(sim) and log_has_room(sim)):
                return False
            slot = pop(sim)
            now.time = max(0.0, sim.queue.events[slot].time)
            _handle(sim, sim.queue.events[slot])
            done_with(sim, slot)
        done_with_today(sim)
        close_books(sim)
        now.day += 1
        now.time, now.day_has_started = now.day, False
    return True


@inlined
def _handle(sim: Sim, event: Event) -> None:
    kind, person = event.kind, event.person
    sim.is_touched[person] = True
    # fmt: off
    if   kind == Due.CONTACT:        disease.try_to_transmit(sim, event)
    elif kind == Due.STAGE_END:      disease.end_stage(sim, event)
    elif kind == Due.PLACE:          disease.place(sim, event)
    elif kind == Due.INFECT:         disease.infect_from_outside(sim, event)
    elif kind == Due.KEEP_SPREADING: disease.keep_spreading(sim, event)
    elif kind == Due.SPREAD_MORE:    _spread_more(sim, person)
    elif kind == Due.VACCINATE:      disease.vaccinate(sim, event)
    elif kind == Due.PROTECT:        sim.people[person].vaccine = Vaccine.PROTECTED
    elif kind == Due.NOTICE_ILLNESS: seeking.notice_illness(sim, event)
    elif kind == Due.FLU:            seeking.catch_flu(sim, event)
    elif kind == Due.TEST_CLOCK:     seeking.tick_test_clock(sim, event)
    elif kind == Due.DAILY_TEST:     seeking.test_daily(sim, event)
    elif kind == Due.SCREEN:         seeking.screen(sim, event)
    elif kind == Due.REQUEST_TEST:   testing.request_test(sim, person, event.reason)
    elif kind == Due.GIVE_UP:        testing.run_out_of_patience(sim, event)
    elif kind == Due.SAMPLE:         testing.take_sample(sim, person)
    elif kind == Due.RESULT:         testing.give_result(sim, event)
    elif kind == Due.OPEN_CASE:      tracing.open_case(sim, event)
    elif kind == Due.TRACE:          tracing.trace(sim, event)
    elif kind == Due.NOTICE:         tracing.give_notice(sim, event)
    elif kind == Due.ISOLATE:        restrictions.isolate(sim, event)
    elif kind == Due.QUARANTINE:     restrictions.quarantine(sim, person, event.reason, event.value)
    elif kind == Due.DROP_OUT:       restrictions.drop_out(sim, event)
    elif kind == Due.REVIEW:         restrictions.review(sim, person)
    # fmt: on


@kernel
def _start_day(sim: Sim) -> None:
    now, programme, rules = sim.now, sim.programme, sim.programme.rules
    now.day_has_started = True
    open_books(sim)
    # Backlogs are served first, so that nobody is overtaken by a newcomer of the same priority.
    now.tests_left = _fraction(now.tests_left) + programme.test_capacity[now.day]
    now.interviews_left = _fraction(now.interviews_left) + programme.tracing_capacity[now.day]
    testing.serve_test_queue(sim)
    tracing.serve_tracing_backlog(sim)
    random_tests = rules.testing.random_rate_per_day * len(sim.people)
    seeking.scatter(sim, Due.REQUEST_TEST, Reason.RANDOM, Purpose.RANDOM_TESTS, random_tests)
    flu_cases = rules.flu_rate_per_day * len(sim.people)
    seeking.scatter(sim, Due.FLU, Reason.NONE, Purpose.FLU_ARRIVALS, flu_cases)
    if is_running(sim, rules.import_period):
        seeking.scatter(sim, Due.INFECT, Reason.IMPORTED, Purpose.IMPORTS, rules.imports_per_day)


@kernel
def _fraction(capacity_left: float) -> float:
    """Unused capacity lapses at midnight, but for the fraction that makes 2.5 a day average so."""
    return capacity_left % 1 if capacity_left < np.inf else 0.0


@kernel
def _spread_more(sim: Sim, person: int) -> None:
    if is_infected(sim, person):
        draw_contacts(sim, person, sim.people[person].stage)


@engine_entry_point
def schedule_each(
    state: Sim,
    kind: int,
    reason: int,
    people: NDArray[np.int64],
    times: NDArray[np.float64],
    details: NDArray[np.int64],
) -> None:
    sim = by_reference(state)
    for row in range(len(people)):
        time = times[row]
        schedule(sim, kind, time, people[row], reason, value=time, detail=details[row])


@engine_entry_point
def mark_traits(
    state: Sim, compliance: float, compliers: NDArray[np.bool_], app_users: NDArray[np.bool_]
) -> None:
    sim = by_reference(state)
    for person in range(len(sim.people)):
        compliers[person] = complies(sim, person, compliance)
        app_users[person] = uses_app(sim, person)
