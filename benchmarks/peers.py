"""edgetrace beside epiworldpy and Covasim, in turn, on one core.

    python benchmarks/peers.py

For edgetrace, a run is the extra CPU that one more replicate costs `edgetrace run`, files included,
and building is all the rest of that command. For a peer, a run is its own `run` call alone.
"""

import argparse
import io
import json
import subprocess
import sys
import venv
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from measuring import cost_of, cost_of_run
from workloads import WORKLOADS, Workload, scenario_of

HERE = Path(__file__).parent
# The extra replicates must cost far more than the noise in the rest of the command.
EXTRA_CPU_SECONDS = 15
FEWEST_REPLICATES = 2


class Measured(NamedTuple):
    build_seconds: float
    run_seconds: float
    infected: float
    peak_megabytes: float


def peers_python(covasim: str) -> Path:
    folder = HERE / ".peers" / covasim
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    packages = ["epiworldpy==0.17.*", f"covasim=={covasim}"]
    subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
    return python


def measure_peer(python: Path, peer: str, workload: str, size: int, runs: int) -> Measured:
    cost = cost_of(python, HERE / "peer_run.py", peer, workload, size, runs, one_core=True)
    return Measured(*json.loads(cost.output.splitlines()[-1]), cost.peak_megabytes)


def measure_edgetrace(workload: Workload, size: int) -> Measured:
    scenario = scenario_of(workload, size)
    few = cost_of_run(scenario, "--replicates", FEWEST_REPLICATES, one_core=True)
    runs = pd.read_csv(io.StringIO(few.output))
    rough_seconds = 2e-6 * runs["infections"].mean() + 1e-6 * runs["contacts_traced"].mean()
    extra = max(5, round(EXTRA_CPU_SECONDS / rough_seconds))
    many = cost_of_run(scenario, "--replicates", FEWEST_REPLICATES + extra, one_core=True)
    run_seconds = (many.cpu_seconds - few.cpu_seconds) / extra
    cases = pd.read_csv(io.StringIO(many.output))["infections"].mean()
    infected = (cases + scenario["initial"]["infected"]) / size
    build_seconds = few.cpu_seconds - FEWEST_REPLICATES * run_seconds
    return Measured(build_seconds, run_seconds, infected, few.peak_megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=float, nargs="+", default=[1e5, 1e6])
    parser.add_argument("--covasim", nargs="+", default=["4.0.1"], help="its versions")
    parser.add_argument("--peer-runs", type=int, default=1, help="the quickest of them counts")
    options = parser.parse_args()
    pythons = {version: peers_python(version) for version in options.covasim}
    peers = {"epiworldpy": ("epiworldpy", pythons[options.covasim[0]])}
    peers |= {f"Covasim {version}": ("covasim", python) for version, python in pythons.items()}
    cost_of_run(scenario_of(next(iter(WORKLOADS.values())), 2000), "--replicates", 1)  # compiles

    print(
        "| People | Workload | Simulator | Build, s | Run, s | Peak, MB | Infected | Run / ours |"
    )
    print("|---:|---|---|---:|---:|---:|---:|---:|")
    for size in map(int, options.sizes):
        for name, workload in WORKLOADS.items():
            rows = {"edgetrace": measure_edgetrace(workload, size)}
            for label, (peer, python) in peers.items():
                rows[label] = measure_peer(python, peer, name, size, options.peer_runs)
            for label, (build, run, infected, peak) in rows.items():
                print(
                    f"| {size:,} | {name} | {label} | {build:.2f} | {run:.3g} | {peak:,.0f} | "
                    f"{infected:.1%} | {run / rows['edgetrace'].run_seconds:.1f} |"
                )
            sys.stdout.flush()


if __name__ == "__main__":
    main()
