"""How edgetrace's costs grow, and what the everyday commands take.

python benchmarks/scale.py [NAME ...]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
from measuring import EDGETRACE, Cost, cost_of, cost_of_run
from workloads import WORKLOADS, scenario_of

import edgetrace as et

NO_PROGRAMME, TRACING, _ = WORKLOADS.values()
SMALL = scenario_of(TRACING, 5000, days=120) | {"replicates": 5}
PARTS: dict[str, Callable[[], str]] = {}


def part(function: Callable[[], str]) -> Callable[[], str]:
    PARTS[function.__name__] = function
    return function


def said(cost: Cost) -> str:
    seconds = f"{cost.wall_seconds:.2f} s ({cost.cpu_seconds:.2f} CPU s)"
    return f"{seconds}, peak {cost.peak_megabytes:,.0f} MB"


def engine_seconds(scenario: dict[str, Any], **options: Any) -> float:
    """The least CPU of three runs of one replicate, with the network built."""
    start, seconds = et.simulate(scenario, events=False, quiet=True, **options), []
    for _ in range(3):
        simulation, began = start.copy(), time.process_time()
        simulation.run()
        seconds.append(time.process_time() - began)
    return min(seconds)


def growth(smaller: float, larger: float) -> str:
    return f"{smaller:.3g} to {larger:.3g} CPU s, {larger / smaller:.1f} times"


@part
def start_up() -> str:
    cost_of_run(SMALL)
    helps = min(cost_of(*EDGETRACE, "--help") for _ in range(3))
    return f"--help {said(helps)}; a small run {said(min(cost_of_run(SMALL) for _ in range(3)))}"


@part
def compilation() -> str:
    with tempfile.TemporaryDirectory() as cache:
        first, second = (cost_of_run(SMALL, NUMBA_CACHE_DIR=cache) for _ in range(2))
    return f"{first.cpu_seconds - second.cpu_seconds:.0f} CPU s"


@part
def study() -> str:
    return said(cost_of_run({"preset": "austin"}, command="sweep"))


@part
def people() -> str:
    return growth(*(engine_seconds(scenario_of(NO_PROGRAMME, size)) for size in (10**5, 10**6)))


@part
def days() -> str:
    """Immunity wanes, so that the later days have as much work as the first."""
    scenarios = [scenario_of(TRACING, 20_000, length) for length in (400, 4000)]
    endemic = {"disease.immunity_days": 60, "imports.per_day": 1}
    return growth(*(engine_seconds(each, settings=endemic) for each in scenarios))


@part
def superspreader() -> str:
    """The hub of a star infects a third of it, and every case traces back to the hub."""
    scenario = scenario_of(TRACING, 1000) | {"preset": None, "layers": {}, "population": {}}
    settings = {"disease.beta": 0.1, "initial.infected": 0, "initial.infected_ids": [0]}
    settings |= {"disease.infectious_days": {"distribution": "fixed", "mean": 4}}
    settings |= {"testing.symptomatic_probability": 1, "testing.seek_delay_days": 3.9}
    settings |= {"quarantine.days": 14, "tracing.depth": 2}
    stars = (nx.star_graph(edges) for edges in (10**4, 10**5))
    return growth(*(engine_seconds(scenario, settings=settings, network=star) for star in stars))


@part
def memory() -> str:
    scenario = scenario_of(TRACING, 10**5)
    few, many = (
        cost_of_run(scenario, "--events", "--replicates", n, one_core=True) for n in (2, 12)
    )
    return f"2 logged replicates take {said(few)}; 12 take {said(many)}"


@part
def workers() -> str:
    def seconds(count: int) -> float:
        options = ["--set", "disease.beta=0.0175", "--workers", count, "--replicates"]
        few, many = (cost_of_run({"preset": "austin"}, *options, n) for n in (2, 602))
        return many.wall_seconds - few.wall_seconds

    return f"two give {seconds(1) / seconds(2):.2f} times the replicates a second of one"


@part
def austin() -> str:
    return said(
        cost_of_run({"preset": "austin"}, "--set", "population.size=2168259", "--replicates", 1)
    )


@part
def nyc() -> str:
    return said(cost_of_run({"preset": "nyc"}))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help=f"Any of {', '.join(PARTS)}. By default, all.")
    for name in parser.parse_args().names or PARTS:
        print(f"{name}: {PARTS[name]()}", flush=True)
