"""The scenarios that go by name."""

from collections.abc import Callable

from abm.named_diseases import austin_initial
from compartments.austin import tables
from compartments.austin.parameters import AustinParameters
from edgetrace.keys import Tree
from edgetrace.population.austin import austin_population

DEFAULT_PRESET = "austin"


def _austin() -> Tree:
    """Wang et al. (PNAS 2022), at their middle case: 40% detected and half of contacts reached."""
    paper = AustinParameters()
    return {
        "days": tables.DAYS,
        "start": tables.START,
        "replicates": 200,
        **austin_population(),
        "disease": {"model": "austin", "reproduction_number": 1.2},
        "initial": austin_initial(paper),
        "testing": {"symptomatic_probability": 0.4, "seek_delay_days": paper.test_delay_days},
        "isolation": {"contact_reduction": paper.isolation_reduction},
        "tracing": {"probability": 0.5, "delay_days": paper.trace_delay_days},
        "quarantine": {"contact_reduction": paper.quarantine_reduction},
    }


PRESETS: dict[str, Callable[[], Tree]] = {"austin": _austin}
