"""Isolation and quarantine. A person's restriction always follows from their status."""

import math

from abm.kernels.books import category_of, log, set_restriction
from abm.kernels.codes import Category, Due, Law, Logged, Purpose, Reason, Restriction
from abm.kernels.draws import case_key, complies, draw_days, is_running
from abm.kernels.queue import schedule
from abm.kernels.rules import StayRules
from abm.kernels.state import Event, Sim
from networks.compiling import inlined, kernel
from networks.keyed import exponential, keyed
from networks.records import Key


@inlined
def days_to_staying_home(sim: Sim, rules: StayRules, person: int, key: Key) -> float:
    """From being asked to isolate or quarantine; infinite for someone who does not comply."""
    if is_running(sim, rules.period) and complies(sim, person, rules.compliance):
        return draw_days(rules.delay_days, key)
    return math.inf


@kernel
def isolate(sim: Sim, event: Event) -> None:
    """Isolation takes the place of any quarantine, and never shortens an earlier isolation."""
    person, status, rules = event.person, sim.status[event.person], sim.programme.rules.isolation
    if status.isolated_until <= sim.now.time:
        status.stay_reason = event.reason
        _start_stay(sim, person, rules)
    until = sim.now.time + _stay_days(sim, person, rules, 0)
    status.isolated_until = max(status.isolated_until, until)
    status.exempt_until = max(status.exempt_until, until * (event.reason == Reason.POSITIVE))
    status.quarantined_until, status.stays_home_while_ill = 0.0, False
    review(sim, person)
    schedule(sim, Due.REVIEW, until, person)


@kernel
def quarantine(sim: Sim, person: int, reason: int, counted_from: float) -> None:
    """A contact stays home, unless isolated as a case. A new notice never shortens a stay."""
    status, rules = sim.status[person], sim.programme.rules
    if status.isolated_until > sim.now.time or (reason == Reason.TRACED and status.is_cleared):
        return
    is_new_stay = status.quarantined_until <= sim.now.time
    until = counted_from + _stay_days(sim, person, rules.quarantine_stay, int(is_new_stay))
    if until <= max(sim.now.time, status.quarantined_until):
        return
    status.quarantined_until = until
    if is_new_stay:
        status.stay_reason = reason
        _start_stay(sim, person, rules.quarantine_stay)
        if rules.quarantine.daily_testing:
            schedule(sim, Due.DAILY_TEST, sim.now.time, person, tag=status.stay_number)
        if rules.testing.has_rates:
            schedule(sim, Due.NOTICE_ILLNESS, sim.now.time, person)
    review(sim, person)
    schedule(sim, Due.REVIEW, until, person)


@kernel
def drop_out(sim: Sim, event: Event) -> None:
    person, status = event.person, sim.status[event.person]
    is_going_on = max(status.isolated_until, status.quarantined_until) > sim.now.time
    if (
        status.stay_number == event.tag
        and is_going_on
        and sim.people[person].stage != Category.DEAD
    ):
        status.isolated_until = status.quarantined_until = 0.0
        log(sim, Logged.DROPPED_OUT, person)
        review(sim, person)


@kernel
def review(sim: Sim, person: int) -> None:
    """Bring a person's restriction in line with their status, and log the change."""
    status, was, due = (
        sim.status[person],
        sim.people[person].restriction,
        _due_restriction(sim, person),
    )
    if due == was:
        return
    if due < was:
        set_restriction(sim, person, Restriction.FREE)
        log(sim, Logged.RELEASED, person)
    if due == Restriction.FREE:
        return
    set_restriction(sim, person, due)
    if due == Restriction.ISOLATED:
        status.isolated_on_day = sim.now.day
        is_case = status.isolated_until > sim.now.time
        log(sim, Logged.ISOLATED, person, status.stay_reason if is_case else Reason.WAITING.value)
    else:
        is_contact = status.quarantined_until > sim.now.time
        reason = status.stay_reason if is_contact else Reason.SYMPTOMS.value
        log(sim, Logged.QUARANTINED, person, reason)


@kernel
def is_ill(sim: Sim, person: int) -> bool:
    has_symptoms = sim.course.stages[sim.people[person].stage].symptomatic
    return has_symptoms or sim.status[person].flu_until > sim.now.time


@inlined
def _due_restriction(sim: Sim, person: int) -> int:
    status, category = sim.status[person], category_of(sim, person)
    if category == Category.DEAD:
        return Restriction.FREE.value
    if status.isolated_until > sim.now.time or status.isolates_while_waiting:
        return Restriction.ISOLATED.value
    if category == Category.HOSPITALIZED:
        return Restriction.FREE.value
    is_contact = status.quarantined_until > sim.now.time
    if is_contact and not sim.programme.rules.quarantine.daily_testing:
        return Restriction.QUARANTINED.value
    if status.stays_home_while_ill and is_ill(sim, person):
        return Restriction.QUARANTINED.value
    return Restriction.FREE.value


@inlined
def _start_stay(sim: Sim, person: int, rules: StayRules) -> None:
    status = sim.status[person]
    status.stay_number += 1
    if rules.dropout_rate_per_day > 0:
        days = exponential(keyed(_stay_key(sim, person, 0), -1)) / rules.dropout_rate_per_day
        schedule(sim, Due.DROP_OUT, sim.now.time + days, person, tag=status.stay_number)


@inlined
def _stay_days(sim: Sim, person: int, rules: StayRules, stays_ahead: int) -> float:
    # The key would have to be fetched from memory, and most stays have no use for it.
    if rules.days.law == Law.FIXED:
        return rules.days.scale
    return draw_days(rules.days, _stay_key(sim, person, stays_ahead))


@kernel
def _stay_key(sim: Sim, person: int, stays_ahead: int) -> Key:
    """A stay has one length, so a second notice moves its start and draws nothing new."""
    return case_key(sim, Purpose.STAY, person, sim.status[person].stay_number + stays_ahead)
