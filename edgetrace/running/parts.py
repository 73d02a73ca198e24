"""The finished replicates of a study that is under way, each in a file of its own.

An outcome's file is a line of JSON, with each table's fields and length, and then their bytes.
"""

import json
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from abm.outcome import Outcome
from edgetrace.folders import replacing


class Job(NamedTuple):
    arm: int
    replicate: int


def outcome_path(parts: Path, job: Job) -> Path:
    return parts / f"{job.arm}-{job.replicate}.outcome"


def events_path(parts: Path, job: Job) -> Path:
    return parts / f"{job.arm}-{job.replicate}.csv"


def save_outcome(parts: Path, job: Job, outcome: Outcome) -> None:
    """Save it after the job's events, since this file says that the job is done."""
    with replacing(outcome_path(parts, job)) as draft, draft.open("wb") as file:
        layout = [(table.dtype.descr, len(table)) for table in outcome]
        file.writelines([json.dumps(layout).encode(), b"\n", *(t.tobytes() for t in outcome)])


def saved_outcome(parts: Path, job: Job, *, with_events: bool) -> Outcome | None:
    """None if the job was not finished, or if its files were lost or cut short."""
    if with_events and not events_path(parts, job).is_file():
        return None
    try:
        with outcome_path(parts, job).open("rb") as file:
            return Outcome(*(_read(file, *each) for each in json.loads(file.readline())))
    except (OSError, ValueError, TypeError):
        return None


def _read(file: BinaryIO, fields: list[list[str]], rows: int) -> NDArray[Any]:
    dtype = np.dtype([tuple(field) for field in fields])
    return np.frombuffer(file.read(rows * dtype.itemsize), dtype, count=rows)
