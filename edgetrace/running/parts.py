"""The finished replicates of a study that is under way, each in a file of its own."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from abm.outcome import Outcome
from edgetrace.folders import replacing


class Job(NamedTuple):
    arm: int
    replicate: int


def outcome_path(parts: Path, job: Job) -> Path:
    return parts / f"{job.arm}-{job.replicate}.npy"


def events_path(parts: Path, job: Job) -> Path:
    return parts / f"{job.arm}-{job.replicate}.csv"


def save_outcome(parts: Path, job: Job, outcome: Outcome) -> None:
    """Save it after the job's events, since this file says that the job is done."""
    with replacing(outcome_path(parts, job)) as draft, draft.open("wb") as file:
        for table in outcome:
            np.save(file, table, allow_pickle=False)


def saved_outcome(parts: Path, job: Job, *, with_events: bool) -> Outcome | None:
    """None if the job was not finished, or if its files were lost or cut short."""
    if with_events and not events_path(parts, job).is_file():
        return None
    try:
        with outcome_path(parts, job).open("rb") as file:
            return Outcome(*(np.load(file, allow_pickle=False) for _ in Outcome._fields))
    except (OSError, ValueError, EOFError):
        return None
