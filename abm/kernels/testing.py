"""A test, from the request through the queue and the sample to the result."""

import math

from abm.kernels.books import is_infected, log
from abm.kernels.codes import NO_STAGE, Category, Due, Finding, Logged, Pending, Purpose, Reason
from abm.kernels.draws import case_key, complies, counts_of, draw_days, is_running
from abm.kernels.queue import schedule
from abm.kernels.restrictions import days_to_staying_home, is_ill, review
from abm.kernels.shelves import join_line, leave_line
from abm.kernels.state import Event, Sim
from abm.kernels.tracing import trigger_tracing
from networks.compiling import kernel
from networks.keyed import keyed, uniform

SHORTEST_EXEMPTION_DAYS = 1.0
"""Without it, false positives could set off tests and tracing forever in one instant."""


@kernel
def request_test(sim: Sim, person: int, reason: int) -> None:
    """Sample at once while today's capacity lasts, or else queue. One test is pending at most."""
    status, rules, tests = sim.status[person], sim.programme.rules, sim.programme.tests
    if not is_running(sim, rules.testing.period) or not _is_eligible(sim, person):
        return
    if status.pending == Pending.SAMPLED:
        # The sample under way is older than this reason, so a negative will not answer it.
        if reason <= Reason.TRACED and not 0 < status.next_test_reason < reason:
            status.next_test_reason = reason
    elif status.pending == Pending.QUEUED:
        if tests[reason].line < tests[status.test_reason].line:
            _queue(sim, person, reason)
    else:
        status.test_requested_at = sim.now.time
        if sim.now.tests_left >= 1:
            _book(sim, person, reason)
        else:
            sim.books.tally.test_backlog += 1
            _queue(sim, person, reason)


@kernel
def serve_test_queue(sim: Sim) -> None:
    """At midnight the day's tests go to those who wait: by priority, then longest wait first."""
    rules = sim.programme.rules.testing
    if not is_running(sim, rules.period):
        return
    for line in range(len(sim.queue.lines) - 1):
        while sim.queue.lines[line].first and sim.now.tests_left >= 1:
            waiting = leave_line(sim, line)
            status = sim.status[waiting.person]
            if status.pending == Pending.QUEUED and status.test_ticket == waiting.tag:
                sim.books.tally.test_backlog -= 1
                _book(sim, waiting.person, status.test_reason)
    if rules.spare_capacity_at_random:
        _spend_spare_tests(sim)


@kernel
def run_out_of_patience(sim: Sim, event: Event) -> None:
    if sim.status[event.person].test_ticket == event.tag:
        give_up(sim, event.person)


@kernel
def give_up(sim: Sim, person: int) -> None:
    status = sim.status[person]
    if status.pending == Pending.QUEUED:
        status.pending, status.isolates_while_waiting = Pending.NO_TEST.value, False
        sim.books.tally.test_backlog -= 1
        sim.books.tally.tests_given_up += 1
        log(sim, Logged.GAVE_UP, person, status.test_reason)
        review(sim, person)


@kernel
def take_sample(sim: Sim, person: int) -> None:
    """The result depends on the stage now, however late it comes."""
    status, case, tally = counts_of(sim, person), sim.cases[person], sim.books.tally
    if sim.people[person].stage == Category.DEAD:
        status.pending = Pending.NO_TEST.value
        return
    test = sim.programme.tests[status.test_reason]
    tally.tests += 1
    tally.test_wait_days += sim.now.time - status.test_requested_at
    log(sim, Logged.TESTED, person, status.test_reason, detail=test.kind)
    is_for_this_infection = is_infected(sim, person) or status.test_reason == Reason.SYMPTOMS
    if is_for_this_infection and not case.was_tested:
        case.was_tested = True
        tally.infections_tested += not case.is_seed
    finding = Finding.NEGATIVE
    chance = sim.programme.positive_probability[test.kind, sim.people[person].stage]
    if uniform(case_key(sim, Purpose.FINDING, person, status.tests_taken)) < chance:
        finding = Finding.TRUE_POSITIVE if is_infected(sim, person) else Finding.FALSE_POSITIVE
    key = case_key(sim, Purpose.RESULT_DELAY, person, status.tests_taken)
    status.tests_taken += 1
    time = sim.now.time + draw_days(test.result_delay_days, key)
    schedule(sim, Due.RESULT, time, person, value=sim.now.time, tag=case.episode, detail=finding)
    if time > sim.now.time:
        _wait_at_home(sim, person)


@kernel
def give_result(sim: Sim, event: Event) -> None:
    person, status = event.person, sim.status[event.person]
    is_positive, kind = (
        event.detail != Finding.NEGATIVE,
        sim.programme.tests[status.test_reason].kind,
    )
    outcome = Logged.POSITIVE if is_positive else Logged.NEGATIVE
    log(sim, outcome, person, status.test_reason, detail=kind)
    if is_positive:
        _diagnose(sim, event)
    else:
        _clear(sim, person, event.value)
    status.pending, status.next_test_reason = Pending.NO_TEST.value, Reason.NONE.value
    if status.isolates_while_waiting or sim.programme.rules.quarantine.release_on_negative:
        status.isolates_while_waiting = False
        schedule(sim, Due.REVIEW, sim.now.time, person)


@kernel
def _diagnose(sim: Sim, event: Event) -> None:
    """Nobody can tell a false positive from a true one, so both isolate and are traced."""
    person, rules, tally = event.person, sim.programme.rules, sim.books.tally
    status, case, now = sim.status[person], sim.cases[person], sim.now.time
    tally.diagnoses += 1
    tally.false_positives += event.detail == Finding.FALSE_POSITIVE
    status.exempt_until = now + SHORTEST_EXEMPTION_DAYS
    if event.detail == Finding.TRUE_POSITIVE and case.episode == event.tag:
        tally.infections_diagnosed += not (case.is_diagnosed or case.is_seed)
        case.is_diagnosed = True
        if sim.course.stages[sim.people[person].stage].if_diagnosed != NO_STAGE:
            schedule(sim, Due.STAGE_END, now, person, tag=case.step, detail=1)
    key = keyed(case_key(sim, Purpose.RESULT_DELAY, person, status.tests_taken), -1)
    delay = days_to_staying_home(sim, rules.isolation, person, key)
    if status.isolates_while_waiting and delay < math.inf:
        delay = 0.0
    schedule(sim, Due.ISOLATE, now + delay, person, Reason.POSITIVE)
    is_contact = Reason.TRACED <= status.test_reason <= Reason.QUARANTINE
    if not rules.tracing.on_symptoms and (rules.tracing.onward or not is_contact):
        is_this_illness = (
            event.detail == Finding.TRUE_POSITIVE
            or Reason.SYMPTOMS <= status.test_reason <= Reason.FLU
            or is_ill(sim, person)
        )
        trigger_tracing(
            sim, person, case.onset if case.has_onset and is_this_illness else event.value
        )


@kernel
def _clear(sim: Sim, person: int, sampled_at: float) -> None:
    status = sim.status[person]
    if sim.programme.rules.quarantine.release_on_negative:
        if sampled_at >= status.release_test_from:
            status.quarantined_until, status.is_cleared = 0.0, True
        if sampled_at >= sim.cases[person].onset:
            status.stays_home_while_ill = False
    if status.next_test_reason != Reason.NONE:
        schedule(sim, Due.REQUEST_TEST, sim.now.time, person, status.next_test_reason)


@kernel
def _is_eligible(sim: Sim, person: int) -> bool:
    """Known cases are not tested while they isolate, nor, by default, until immunity wanes."""
    stage = sim.people[person].stage
    if stage == Category.DEAD or sim.status[person].exempt_until > sim.now.time:
        return False
    is_known = stage != Category.SUSCEPTIBLE and sim.cases[person].is_diagnosed
    return sim.programme.rules.testing.retest_cases or not is_known


@kernel
def _book(sim: Sim, person: int, reason: int) -> None:
    status = sim.status[person]
    sim.now.tests_left -= 1
    status.pending, status.test_reason = Pending.SAMPLED.value, reason
    schedule(sim, Due.SAMPLE, sim.now.time, person)


@kernel
def _queue(sim: Sim, person: int, reason: int) -> None:
    """A more urgent reason takes a new place in line, and the old place goes stale."""
    status, rules = counts_of(sim, person), sim.programme.rules.testing
    status.pending, status.test_reason = Pending.QUEUED.value, reason
    status.test_ticket += 1
    place = join_line(sim, sim.programme.tests[reason].line, False)
    place.person, place.tag = person, status.test_ticket
    log(sim, Logged.QUEUED, person, reason)
    key = case_key(sim, Purpose.PATIENCE, person, status.test_ticket)
    time = min(sim.now.time + draw_days(rules.give_up_days, key), rules.period.end)
    schedule(sim, Due.GIVE_UP, time, person, tag=status.test_ticket)
    _wait_at_home(sim, person)


@kernel
def _wait_at_home(sim: Sim, person: int) -> None:
    rules = sim.programme.rules
    is_asked = rules.testing.isolate_while_waiting and is_running(sim, rules.isolation.period)
    if is_asked and complies(sim, person, rules.isolation.compliance):
        sim.status[person].isolates_while_waiting = True
        review(sim, person)


@kernel
def _spend_spare_tests(sim: Sim) -> None:
    """Walk through everyone once at most, from a random start and by a random stride."""
    size, key = len(sim.people), keyed(keyed(sim.now.key, Purpose.SPARE_TESTS), sim.now.day)
    person, stride = int(uniform(keyed(key, 0)) * size), 1 + int(uniform(keyed(key, 1)) * size)
    while math.gcd(stride, size) != 1:
        stride += 1
    for _ in range(size):
        if sim.now.tests_left < 1:
            return
        person = (person + stride) % size
        if sim.status[person].pending == Pending.NO_TEST and _is_eligible(sim, person):
            sim.status[person].test_requested_at = sim.now.time
            _book(sim, person, Reason.RANDOM)
