"""Tracing, from the trigger through the tracers' backlog to each contact's notice."""

import math

from abm.kernels.books import log
from abm.kernels.codes import NOBODY, Category, Due, Logged, Purpose, Reason, Restriction
from abm.kernels.draws import case_key, counts_of, draw_days, is_running
from abm.kernels.queue import schedule
from abm.kernels.recall import recall_contacts
from abm.kernels.restrictions import days_to_staying_home, quarantine
from abm.kernels.shelves import join_line, leave_line
from abm.kernels.stages import share_of_infectiousness_spent
from abm.kernels.state import Event, Found, Sim
from networks.compiling import kernel
from networks.keyed import keyed, uniform
from networks.records import Key

# An interview uses every route at once, unless the case has to wait for a tracer.
_ALL_ROUTES, _AUTOMATIC_ONLY, _MANUAL_ONLY = range(3)


@kernel
def trigger_tracing(sim: Sim, person: int, anchor: float) -> None:
    """The span runs from a window before `anchor` to now, or to isolation if that came first."""
    if is_running(sim, sim.programme.rules.tracing.period):
        is_isolated = sim.people[person].restriction == Restriction.ISOLATED
        last_day = sim.status[person].isolated_on_day if is_isolated else sim.now.day
        sim.cases[person].was_index_case = True
        schedule(sim, Due.OPEN_CASE, sim.now.time, person, value=anchor, tag=last_day)


@kernel
def open_case(sim: Sim, event: Event) -> None:
    """Apps and households need no tracer, so they go ahead even when the case must wait."""
    person, routes = event.person, _ALL_ROUTES
    sim.status[person].triggered_at = sim.now.time
    if sim.now.interviews_left >= 1:
        sim.now.interviews_left -= 1
    else:
        routes = _AUTOMATIC_ONLY
        place = join_line(sim, -1, sim.programme.rules.tracing.newest_first)
        place.person, place.value, place.tag = person, event.value, event.tag
        sim.books.tally.tracing_backlog += 1
        log(sim, Logged.BACKLOGGED, person)
    _interview(sim, person, routes, event.value, event.tag, 1, NOBODY)


@kernel
def serve_tracing_backlog(sim: Sim) -> None:
    if not is_running(sim, sim.programme.rules.tracing.period):
        return
    while sim.queue.lines[-1].first and sim.now.interviews_left >= 1:
        waiting = leave_line(sim, -1)
        sim.now.interviews_left -= 1
        sim.books.tally.tracing_backlog -= 1
        _interview(sim, waiting.person, _MANUAL_ONLY, waiting.value, waiting.tag, 1, NOBODY)


@kernel
def _interview(
    sim: Sim, person: int, routes: int, anchor: float, last_day: int, depth: int, named_by: int
) -> None:
    schedule(sim, Due.TRACE, sim.now.time, person, routes, named_by, anchor, last_day, depth)


@kernel
def trace(sim: Sim, event: Event) -> None:
    """Schedule one notice for each contact whom some route reaches, by the quickest of them."""
    person, rules = event.person, sim.programme.rules.tracing
    status, is_index_case = counts_of(sim, person), event.detail == 1
    # The manual half of an interview draws as the automatic half did, to skip whom that reached.
    status.times_interviewed += event.reason != _MANUAL_ONLY
    key = case_key(sim, Purpose.TRACING, person, status.times_interviewed)
    window_days = max(rules.window_days, rules.backward_window_days * is_index_case)
    recall_contacts(sim, person, math.floor(event.value - window_days), event.tag, key)
    triggered_at = status.triggered_at if is_index_case else sim.now.time
    for place in range(sim.now.found_count):
        found = sim.found[place]
        delay, reason, layer = _quickest_route(found, event.reason, sim.now.time - triggered_at)
        if delay == math.inf or found.person == event.other:
            continue
        if is_index_case and rules.backward_window_days > 0:
            reason = _backward_reason(sim, found, event.value, reason)
        time, day, depth = sim.now.time + delay, found.last_day, event.detail
        schedule(
            sim, Due.NOTICE, time, found.person, reason, person, triggered_at, day, depth, layer
        )


@kernel
def _quickest_route(found: Found, routes: int, days_waited: float) -> tuple[float, int, int]:
    """After a wait, tracers call only those whom no app or household reaches sooner."""
    automatic = found.automatic_delay_days
    if routes == _AUTOMATIC_ONLY or automatic <= days_waited + found.manual_delay_days:
        delay = math.inf if routes == _MANUAL_ONLY else automatic
        return delay, found.automatic_reason, found.automatic_layer
    return found.manual_delay_days, Reason.MANUAL.value, found.manual_layer


@kernel
def _backward_reason(sim: Sim, found: Found, anchor: float, route: int) -> int:
    """Tracers cannot see infection, but they can ask who fell ill first."""
    rules, case = sim.programme.rules.tracing, sim.cases[found.person]
    if case.has_onset and anchor - rules.backward_window_days <= case.onset < anchor:
        return Reason.POSSIBLE_SOURCE.value
    is_before_window = found.last_day < math.floor(anchor - rules.window_days)
    return Reason.BACKWARD.value if is_before_window else route


@kernel
def give_notice(sim: Sim, event: Event) -> None:
    """A contact hears the same whether they are susceptible, infected or recovered."""
    person, rules, now = event.person, sim.programme.rules, sim.now.time
    if sim.people[person].stage == Category.DEAD:
        return
    log(sim, Logged.TRACED, person, event.reason, event.other, event.layer, event.detail)
    sim.books.tally.contacts_traced += 1
    sim.books.tally.trace_delay_days += now - event.value
    if sim.people[person].stage != Category.SUSCEPTIBLE or sim.course.allows_reinfection:
        _measure(sim, person, event.other)
    key = keyed(case_key(sim, Purpose.TEST_ON_NOTICE, event.other, 0), person)
    _offer_test(sim, person, key)
    last_contact = min(now, event.tag + 1.0)
    counted_from = last_contact if rules.quarantine.from_last_contact else now
    delay = days_to_staying_home(sim, rules.quarantine_stay, person, key)
    if delay == 0:
        quarantine(sim, person, Reason.TRACED, counted_from)
    else:
        schedule(sim, Due.QUARANTINE, now + delay, person, Reason.TRACED, value=counted_from)
    if event.reason == Reason.POSSIBLE_SOURCE and not sim.cases[person].was_index_case:
        trigger_tracing(sim, person, sim.cases[person].onset)
    if event.detail < rules.tracing.depth:
        _trace_deeper(sim, person, event.detail + 1, event.other)


@kernel
def _offer_test(sim: Sim, person: int, key: Key) -> None:
    rules, time = sim.programme.rules, sim.now.time
    if uniform(keyed(key, -1)) < rules.testing.traced_probability:
        time += draw_days(rules.testing.traced_delay_days, keyed(key, -2))
        schedule(sim, Due.REQUEST_TEST, time, person, Reason.TRACED)
    if rules.quarantine.release_on_negative:
        status = sim.status[person]
        status.release_test_from, status.is_cleared = max(status.release_test_from, time), False


@kernel
def _trace_deeper(sim: Sim, person: int, depth: int, named_by: int) -> None:
    """Nobody is asked twice in a day at one depth, so deep tracing ends even on a dense graph."""
    status = sim.status[person]
    was_asked = (
        status.interviewed_on_day == sim.now.day and 0 < status.interviewed_at_depth <= depth
    )
    if not was_asked:
        status.interviewed_on_day, status.interviewed_at_depth = sim.now.day, depth
        _interview(sim, person, _ALL_ROUTES, sim.now.time, sim.now.day, depth, named_by)


@kernel
def _measure(sim: Sim, person: int, named_by: int) -> None:
    """An infected contact is one whom this very case infected, recovered by now or not."""
    tally, case = sim.books.tally, sim.cases[person]
    if case.episode > 0 and case.infector == named_by and not case.was_traced_by_infector:
        case.was_traced_by_infector = True
        tally.infected_contacts_traced += 1
        tally.traced_before_spreading += case.offspring == 0
        tally.infectiousness_spent += share_of_infectiousness_spent(sim, person)
