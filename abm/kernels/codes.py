"""The small numbers that stand for things inside the engine."""

from enum import IntEnum, auto

NOBODY = -1
NO_LAYER = -1
NO_STAGE = -1


class Category(IntEnum):
    """What a stage counts as. The first three are also the numbers of the built-in stages."""

    SUSCEPTIBLE = 0
    RECOVERED = auto()
    DEAD = auto()
    INFECTED = auto()
    HOSPITALIZED = auto()


class Restriction(IntEnum):
    FREE = 0
    QUARANTINED = auto()
    ISOLATED = auto()


class Due(IntEnum):
    """What can be scheduled. Events due at the same instant happen in this order."""

    PLACE = 0  # detail: the stage in which the person starts
    STAGE_END = auto()  # tag: the case's step; detail: 1 if a diagnosis cut the stage short
    INFECT = auto()
    KEEP_SPREADING = auto()  # tag: the case's step
    SPREAD_MORE = auto()
    VACCINATE = auto()
    PROTECT = auto()
    FLU = auto()
    NOTICE_ILLNESS = auto()  # reason: SYMPTOMS at onset, ADMISSION, or NONE for another change
    DROP_OUT = auto()  # tag: the stay's number
    GIVE_UP = auto()  # tag: the test's ticket
    SAMPLE = auto()
    RESULT = auto()  # value: the time of the sample; tag: the episode then; detail: a Finding
    REQUEST_TEST = auto()
    TEST_CLOCK = auto()  # tag: the clock's ticket; value: the rate at which it was drawn
    DAILY_TEST = auto()  # tag: the stay's number
    SCREEN = auto()
    ISOLATE = auto()
    OPEN_CASE = auto()  # value: the time that the window counts back from; tag: its last day
    TRACE = auto()  # as OPEN_CASE; reason: the routes to use; detail: the depth
    NOTICE = auto()  # value: when tracing was triggered; tag: day of last contact; detail: depth
    QUARANTINE = auto()  # value: the time that the stay counts from
    REVIEW = auto()
    CONTACT = auto()  # value: the hazard that it takes to transmit; tag: the source's step


class Logged(IntEnum):
    """The events of the log. Users see these names in lower case."""

    PLACED = 0
    INFECTED = auto()
    PROGRESSED = auto()
    SYMPTOMATIC = auto()
    HOSPITALIZED = auto()
    NO_BED = auto()
    RECOVERED = auto()
    DIED = auto()
    SUSCEPTIBLE = auto()
    FLU = auto()
    VACCINATED = auto()
    QUEUED = auto()
    GAVE_UP = auto()
    TESTED = auto()
    POSITIVE = auto()
    NEGATIVE = auto()
    BACKLOGGED = auto()
    TRACED = auto()
    ISOLATED = auto()
    QUARANTINED = auto()
    DROPPED_OUT = auto()
    RELEASED = auto()


class Reason(IntEnum):
    """Why or how an event came about. Users see these names in lower case."""

    NONE = 0
    # Of a test:
    ADMISSION = auto()
    SYMPTOMS = auto()
    FLU = auto()
    TRACED = auto()
    QUARANTINE = auto()
    SCREENING = auto()
    RANDOM = auto()
    HOOK = auto()
    # Of a notice:
    MANUAL = auto()
    APP = auto()
    HOUSEHOLD = auto()
    BACKWARD = auto()
    POSSIBLE_SOURCE = auto()
    # Of isolation:
    POSITIVE = auto()
    WAITING = auto()
    # Of an infection without a source:
    SEED = auto()
    IMPORTED = auto()


class Finding(IntEnum):
    NEGATIVE = 0
    FALSE_POSITIVE = auto()
    TRUE_POSITIVE = auto()


class Pending(IntEnum):
    NO_TEST = 0
    QUEUED = auto()
    SAMPLED = auto()


class Vaccine(IntEnum):
    NO_DOSE = 0
    DOSED = auto()
    PROTECTED = auto()


class Law(IntEnum):
    FIXED = 0
    EXPONENTIAL = auto()
    GAMMA = auto()
    LOGNORMAL = auto()
    WEIBULL = auto()


class Purpose(IntEnum):
    """What a random number is for. Add at the end: a purpose's number is part of its key."""

    STAGE_DAYS = 0
    EXIT = auto()
    CONTACTS = auto()
    MIXING = auto()
    INFECTIOUSNESS = auto()
    COMPLIANCE = auto()
    APP_USE = auto()
    THINNING = auto()
    SEEKS_TEST = auto()
    SEEK_DELAY = auto()
    STAYS_HOME = auto()
    REPORTS_SYMPTOMS = auto()
    TEST_CLOCK = auto()
    FINDING = auto()
    RESULT_DELAY = auto()
    PATIENCE = auto()
    STAY = auto()
    TRACING = auto()
    TEST_ON_NOTICE = auto()
    FLU_DAYS = auto()
    FLU_ARRIVALS = auto()
    RANDOM_TESTS = auto()
    SPARE_TESTS = auto()
    IMPORTS = auto()
    OUTBREAK = auto()
