"""What brings people forward: symptoms, flu, admission, quarantine, screening and chance."""

from abm.kernels.books import is_infected, log
from abm.kernels.codes import Category, Due, Logged, Purpose, Reason
from abm.kernels.draws import case_key, complies, counts_of, draw_days, is_running
from abm.kernels.queue import schedule
from abm.kernels.restrictions import is_ill, review
from abm.kernels.state import Event, Sim
from abm.kernels.testing import give_up
from abm.kernels.tracing import trigger_tracing
from networks.compiling import kernel
from networks.keyed import exponential, keyed, uniform

# Adding a day 14 times can come to a little less than adding 14 days.
_ROUNDING_DAYS = 1e-9


@kernel
def notice_illness(sim: Sim, event: Event) -> None:
    """The programme's side of a change of stage."""
    person, rules = event.person, sim.programme.rules.testing
    if event.reason == Reason.SYMPTOMS:
        _respond_to_symptoms(sim, person, Reason.SYMPTOMS, 0)
    elif event.reason == Reason.ADMISSION:
        draw = uniform(case_key(sim, Purpose.SEEKS_TEST, person, -1))
        if draw < rules.admission_probability:
            schedule(sim, Due.REQUEST_TEST, sim.now.time, person, Reason.ADMISSION)
    if sim.people[person].stage == Category.DEAD:
        give_up(sim, person)
    if rules.has_rates:
        _wind_test_clock(sim, person)
    review(sim, person)


@kernel
def catch_flu(sim: Sim, event: Event) -> None:
    """An illness of the uninfected that looks like the disease."""
    person, status, case = event.person, sim.status[event.person], sim.cases[event.person]
    if is_infected(sim, person) or sim.people[person].stage == Category.DEAD or is_ill(sim, person):
        return
    bout = sim.now.day + 1
    key = case_key(sim, Purpose.FLU_DAYS, person, bout)
    status.flu_until = sim.now.time + draw_days(sim.programme.rules.flu_days, key)
    case.has_onset, case.onset, case.was_index_case = True, sim.now.time, False
    log(sim, Logged.FLU, person)
    _respond_to_symptoms(sim, person, Reason.FLU, bout)
    review(sim, person)
    if sim.programme.rules.quarantine.symptomatic_probability > 0:
        schedule(sim, Due.REVIEW, status.flu_until, person)


@kernel
def _respond_to_symptoms(sim: Sim, person: int, reason: int, bout: int) -> None:
    rules, now = sim.programme.rules, sim.now.time
    seeks_test = uniform(case_key(sim, Purpose.SEEKS_TEST, person, bout))
    if seeks_test < rules.testing.symptomatic_probability:
        key = case_key(sim, Purpose.SEEK_DELAY, person, bout)
        time = now + draw_days(rules.testing.seek_delay_days, key)
        schedule(sim, Due.REQUEST_TEST, time, person, reason)
    stays_home = uniform(case_key(sim, Purpose.STAYS_HOME, person, bout))
    sim.status[person].stays_home_while_ill = (
        stays_home < rules.quarantine.symptomatic_probability
        and is_running(sim, rules.quarantine_stay.period)
        and complies(sim, person, rules.quarantine_stay.compliance)
    )
    reports = uniform(case_key(sim, Purpose.REPORTS_SYMPTOMS, person, bout))
    if rules.tracing.on_symptoms and reports < rules.tracing.symptom_report_probability:
        trigger_tracing(sim, person, now)


@kernel
def tick_test_clock(sim: Sim, event: Event) -> None:
    """The rate may have fallen since the clock was wound. Then only that share of ticks count."""
    person, status = event.person, sim.status[event.person]
    if status.clock_ticket != event.tag:
        return
    rate, reason = _test_rate(sim, person)
    key = case_key(sim, Purpose.TEST_CLOCK, person, status.clock_ticks)
    if uniform(keyed(key, 0)) * event.value < rate:
        schedule(sim, Due.REQUEST_TEST, sim.now.time, person, reason)
    _wind_test_clock(sim, person)


@kernel
def _wind_test_clock(sim: Sim, person: int) -> None:
    """Draw the next test at the person's present rate. Whatever can raise that must call this."""
    status, rate = counts_of(sim, person), _test_rate(sim, person)[0]
    status.clock_ticket += 1
    if rate > 0:
        status.clock_ticks += 1
        days = exponential(case_key(sim, Purpose.TEST_CLOCK, person, status.clock_ticks)) / rate
        time = sim.now.time + days
        schedule(sim, Due.TEST_CLOCK, time, person, value=rate, tag=status.clock_ticket)


@kernel
def _test_rate(sim: Sim, person: int) -> tuple[float, int]:
    """The higher of the rates for symptoms and for quarantine, and its reason."""
    for_symptoms = sim.programme.test_rate_per_day[sim.people[person].stage]
    for_contacts = sim.programme.rules.testing.quarantined_rate_per_day
    if for_contacts > for_symptoms and sim.status[person].quarantined_until > sim.now.time:
        return for_contacts, Reason.QUARANTINE.value
    return for_symptoms, Reason.SYMPTOMS.value


@kernel
def test_daily(sim: Sim, event: Event) -> None:
    person, status = event.person, sim.status[event.person]
    is_going_on = status.quarantined_until > sim.now.time + _ROUNDING_DAYS
    if status.stay_number == event.tag and is_going_on:
        schedule(sim, Due.REQUEST_TEST, sim.now.time, person, Reason.QUARANTINE)
        schedule(sim, Due.DAILY_TEST, sim.now.time + 1, person, tag=event.tag)


@kernel
def screen(sim: Sim, event: Event) -> None:
    rules = sim.programme.rules.testing
    if sim.now.time < rules.screening_period.end:
        schedule(sim, Due.REQUEST_TEST, sim.now.time, event.person, Reason.SCREENING)
        schedule(sim, Due.SCREEN, sim.now.time + rules.screening_interval_days, event.person)


@kernel
def scatter(sim: Sim, kind: int, reason: int, purpose: int, expected: float) -> None:
    """Today's events that fall on anyone at any time. Raising `expected` only adds to them."""
    key = keyed(keyed(sim.now.key, purpose), sim.now.day)
    mark, index = exponential(keyed(key, 0)), 0
    while mark < expected:
        person = int(uniform(keyed(key, index + 1)) * len(sim.people))
        schedule(sim, kind, sim.now.day + uniform(keyed(key, index + 2)), person, reason)
        index += 3
        mark += exponential(keyed(key, index))
