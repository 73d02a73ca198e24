"""Run a command, and measure the process that it makes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

EDGETRACE = (sys.executable, "-m", "edgetrace")
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")


class Cost(NamedTuple):
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float
    output: str


def cost_of(*command: object, one_core: bool = False, **variables: str) -> Cost:
    def pin() -> None:
        if one_core and hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    limits = dict.fromkeys(_THREAD_LIMITS if one_core else (), "1")
    began = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        env=os.environ | limits | variables,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=pin,
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Cost(cpu_seconds, time.perf_counter() - began, peak_bytes / 1e6, output)


def cost_of_run(
    scenario: dict[str, Any], *options: object, command: str = "run", **how: Any
) -> Cost:
    """Of the whole command, with its folder and report. `output` is its runs.csv."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "scenario.toml"), Path(folder, "out")
        file.write_text(tomli_w.dumps(scenario))
        cost = cost_of(*EDGETRACE, command, file, "--quiet", "--out", out, *options, **how)
        return cost._replace(output=(out / "runs.csv").read_text())
