"""All that a run changes. Zeros are the state of someone to whom nothing has happened."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.kernels.rules import Course, Households, Programme
from networks.meetings import Meetings
from networks.records import Int8, Int16, Int32, Key, Record, Table, UInt8, UInt16, UInt32


class Person(Record):
    """What is read at every contact. It is kept small, so that everyone's fits in the cache."""

    stage: Int8
    restriction: Int8
    vaccine: Int8
    group: UInt8
    """A year of age and a risk."""


class Case(Record):
    """A person's latest infection. Draws are counted from its start, to keep arms paired."""

    infected_at: float
    stage_start: float
    stage_end: float
    onset: float
    """Of the latest symptoms, flu-like ones included."""
    infector: Int32
    offspring: Int32
    episode: Int32
    """How many times the person has been infected."""
    step: Int32
    """How many stages the person has ever entered. It marks events of a past stage as stale."""
    stages_entered: Int16
    stretch: Int16
    """Which part of a long stage the candidate contacts are drawn for."""
    first_stage: Int8
    layer: Int8
    is_seed: bool
    has_onset: bool
    had_symptoms: bool
    lacks_bed: bool
    was_tested: bool
    is_diagnosed: bool
    was_index_case: bool
    was_traced_by_infector: bool


class Status(Record):
    """A person's dealings with the programme. What a stay needs comes first, in one cache line."""

    isolated_until: float
    quarantined_until: float
    stay_number: Int32
    """Like the two tickets below, it marks the events of an earlier one as stale."""
    isolated_on_day: UInt16
    interviewed_on_day: UInt16
    interviewed_at_depth: Int8
    pending: Int8
    test_reason: Int8
    next_test_reason: Int8
    stay_reason: Int8
    isolates_while_waiting: bool
    stays_home_while_ill: bool
    is_cleared: bool
    """A negative test has answered the latest notice, so a quarantine still to start will not."""
    exempt_until: float
    """No test before then, because the last one was positive."""
    release_test_from: float
    """A negative sample can end quarantine only if it was taken since."""
    flu_until: float
    test_requested_at: float
    triggered_at: float
    test_ticket: Int32
    clock_ticket: Int32
    episode: Int32
    """The infection from which the counts of draws below started."""
    tests_taken: Int32
    times_interviewed: Int32
    clock_ticks: Int32


class Event(Record):
    """Something that is due. `codes.Due` says what `value`, `tag` and `detail` hold for each."""

    time: float
    value: float
    other: Int32
    tag: Int32
    next: Int32
    """The next slot of the list that this one is in; 0 ends a list."""
    person: UInt32
    reason: UInt8
    detail: UInt8
    kind: UInt8
    layer: Int8


class Line(Record):
    """A list of events that wait for capacity."""

    first: Int32
    last: Int32


class Shelf(Record):
    last_slot: Int32
    slot_count: Int32
    first_free: Int32


class QueueMarks(Record):
    horizon: float
    dealt_until: float
    """Events before this time are in the slices or the heap."""
    slice_count: int
    slice: int
    """The slice whose events go to the heap."""
    heap_size: int
    pages_touched: int
    pages_in_use: int
    first_free_page: int
    headroom_pages: int
    """The most that one event can need."""


class Queue(NamedTuple):
    marks: QueueMarks
    events: Table[Event]
    page_before: NDArray[np.int32]
    """For each page of events, the one before it on its shelf."""
    shelves: Table[Shelf]
    slices: NDArray[np.int32]
    heap: NDArray[np.int32]
    lines: Table[Line]
    """One for each priority of test, and the last for the tracers."""


class Entry(Record):
    """A row of the event log. The stage and restriction are those after the event."""

    time: float
    person: Int32
    source: Int32
    detail: Int16
    """The kind of a test, or the depth of a notice."""
    event: Int8
    layer: Int8
    reason: Int8
    stage: Int8
    restriction: Int8


class Tally(Record):
    """Stocks, and then counts since time 0."""

    in_beds: int
    isolated: int
    quarantined: int
    quarantined_uninfected: int
    test_backlog: int
    tracing_backlog: int
    infections: int
    hospitalizations: int
    deaths: int
    tests: int
    diagnoses: int
    contacts_traced: int
    vaccinations: int
    false_positives: int
    tests_given_up: int
    infections_with_symptoms: int
    infections_tested: int
    infections_diagnosed: int
    infected_contacts_traced: int
    traced_before_spreading: int
    infectiousness_spent: float
    isolation_days: float
    quarantine_days: float
    uninfected_quarantine_days: float
    test_wait_days: float
    trace_delay_days: float


class Books(NamedTuple):
    tally: Tally
    in_stage: NDArray[np.int64]
    daily_tally: Table[Tally]
    daily_in_stage: NDArray[np.int64]
    cases_by_day: NDArray[np.int64]
    offspring_by_day: NDArray[np.int64]
    generation_days_by_day: NDArray[np.float64]
    """These three go by the day of the infector's own infection."""
    infections_by_layer: NDArray[np.int64]
    """The last place counts those from outside."""
    infections_by_group: NDArray[np.int64]
    log: Table[Entry]
    """Empty when no log is kept."""


class Found(Record):
    """A contact of the person being traced."""

    manual_delay_days: float
    automatic_delay_days: float
    person: Int32
    last_day: Int32
    manual_layer: Int8
    automatic_layer: Int8
    automatic_reason: Int8


class Now(Record):
    time: float
    day: int
    key: Key
    log_size: int
    found_count: int
    tests_left: float
    interviews_left: float
    ceiling: float
    """Candidate contacts are drawn up to this multiple of the unmodified hazard."""
    fatality_factor: float
    day_has_started: bool
    any_thinning: bool


class Sim(NamedTuple):
    now: Now
    meetings: Meetings
    households: Households
    course: Course
    programme: Programme
    queue: Queue
    books: Books
    people: Table[Person]
    is_touched: NDArray[np.bool_]
    """Who has had an event. Nobody else's case or status can have changed."""
    not_susceptible: NDArray[np.uint8]
    """A bit a person, so that even a city's fit in the cache. It only spares needless events."""
    cases: Table[Case]
    status: Table[Status]
    transmission_factor: NDArray[np.float64]
    """By layer."""
    share_kept: NDArray[np.float64]
    """[day, layer]: the share of contacts that policies leave."""
    strength_before: NDArray[np.float64]
    """By layer. This and the two below are scratch space."""
    found: Table[Found]
    place_in_found: NDArray[np.int32]
