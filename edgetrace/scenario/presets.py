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


def _nyc() -> Tree:
    """El Housni et al. (2020), from 2 March 2020, with the Pause lasting to the end."""
    # Only this preset needs the model's solver, and the aggregation's kernels.
    from abm.translation import nyc
    from compartments.nyc.parameters import NycParameters
    from edgetrace.population.borrowed import borrowed_layers

    paper = NycParameters()
    network, contacts = borrowed_layers()
    network["population"]["size"] = round(paper.population)
    return {
        # Runs of so large a city hardly differ, and each that runs at once takes its own memory.
        "replicates": 1,
        **network,
        **nyc.TRANSLATION.epidemic(paper, contacts),
        "initial": {"stage_shares": {nyc.FIRST_STAGE: paper.initial_infected / paper.population}},
        "notes": [
            "The disease, the Pause and the programme are those of El Housni et al. (2020), with "
            "nothing fitted. As there, a known case infects nobody, whatever [isolation] says.",
            "The ages and the home, school, work and other contacts are borrowed from Austin "
            "(Wang et al. 2022), and are not New York's own. The Pause lowers transmission in "
            "every layer alike, and closes none.",
        ],
    }


PRESETS: dict[str, Callable[[], Tree]] = {"austin": _austin, "nyc": _nyc}
