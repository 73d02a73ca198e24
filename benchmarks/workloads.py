"""The three workloads of the benchmarks. The peers' side imports this too, so it needs nothing.

All have 20 contacts a day, 180 days and 0.1% seeds. Each simulator's own rate of transmission is
chosen to give the workload's share infected.
"""

from typing import Any, NamedTuple

DAYS = 180
CONTACTS_PER_DAY = 20
SEED_SHARE = 0.001
INCUBATION_DAYS, INFECTIOUS_DAYS = 3, 6
TESTED_SHARE, TRACED_SHARE = 0.4, 0.5


class Workload(NamedTuple):
    has_programme: bool
    edgetrace: float
    epiworldpy: float
    covasim: float


WORKLOADS = {
    "no programme, about 80%": Workload(False, 0.0215, 0.0124, 0.0138),
    "tracing, about 30%": Workload(True, 0.0176, 0.0206, 0.0101),
    "tracing, 1 to 2%": Workload(True, 0.0110, 0.0136, 0.0078),
}


def scenario_of(workload: Workload, size: int, days: int = DAYS) -> dict[str, Any]:
    """Austin's people and four layers, open every day, with more contacts outside the home."""
    always = {"weekdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "closed_dates": []}
    contacts_per_day = {"school": 3, "work": 6, "other": 7.8}
    programme = {
        "testing": {"symptomatic_probability": TESTED_SHARE},
        "tracing": {"probability": TRACED_SHARE},
    }
    if not workload.has_programme:
        programme = dict.fromkeys(["testing", "isolation", "tracing", "quarantine"], False)
    return programme | {
        "preset": "austin",
        "days": days,
        "population": {"size": size},
        "layers": {name: always | {"contacts_per_day": n} for name, n in contacts_per_day.items()},
        "disease": {
            "model": "seir",
            "beta": workload.edgetrace,
            "incubation_days": INCUBATION_DAYS,
            "infectious_days": INFECTIOUS_DAYS,
        },
        "initial": {"infected": round(SEED_SHARE * size), "recovered_share": 0, "dead_share": 0},
    }
