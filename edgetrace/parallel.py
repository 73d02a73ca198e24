"""Run independent tasks in local threads or on a Dask cluster."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from edgetrace.errors import InputError, require_extra

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Enough to keep every worker busy, and few enough that finished work never piles up in memory.
TASKS_IN_FLIGHT_PER_WORKER = 3
CONNECT_TIMEOUT_SECONDS = 10


def worker_count(workers: int | None) -> int:
    """The number of threads to use; by default, one for each core that this process may use."""
    if workers is None:
        has_affinity = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    if workers < 1:
        raise InputError(f"workers = {workers}: should be 1 or more.")
    return workers


@dataclass(frozen=True)
class _Opaque(Generic[Shared]):
    """Keeps Dask from taking a dictionary or a list apart, or reading a tuple as a task."""

    value: Shared


def _call(function: Callable[[Any, Any], Any], shared: _Opaque[Any], task: _Opaque[Any]) -> Any:
    return function(shared.value, task.value)


class Workers(Generic[Shared]):
    """Runs batches of tasks on one copy of `shared`, which a cluster's workers receive once."""

    def __init__(self, shared: Shared, *, workers: int | None = None, client: Any = None) -> None:
        self._threads = worker_count(workers)
        self._client = client
        self._shared: Any = _Opaque(shared)
        if client is not None:
            # A task, unlike scattered data, is rebuilt if the workers that hold it die.
            self._shared = client.submit(_Opaque, shared, pure=False)

    def run(
        self, function: Callable[[Shared, Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Outcome]]:
        """Yield each task with `function(shared, task)`, in the order in which they finish."""
        if self._client is not None:
            yield from self._run_on_cluster(function, tasks)
        elif self._threads == 1:
            yield from ((task, function(self._shared.value, task)) for task in tasks)
        else:
            pool = ThreadPoolExecutor(self._threads)
            try:
                yield from _as_finished(
                    lambda task: pool.submit(function, self._shared.value, task),
                    lambda futures: wait(futures, return_when=FIRST_COMPLETED).done,
                    tasks,
                    lambda: self._threads,
                )
            finally:
                pool.shutdown(cancel_futures=True)

    def _run_on_cluster(
        self, function: Callable[[Shared, Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Outcome]]:
        import distributed

        client = self._client
        return _as_finished(
            lambda task: client.submit(_call, function, self._shared, _Opaque(task), pure=False),
            lambda futures: distributed.wait(futures, return_when="FIRST_COMPLETED").done,
            tasks,
            lambda: max(1, sum(client.nthreads().values())),
        )


def _as_finished(
    submit: Callable[[Task], Any],
    first_finished: Callable[[list[Any]], Iterable[Any]],
    tasks: Iterable[Task],
    count_workers: Callable[[], int],
) -> Iterator[tuple[Task, Any]]:
    waiting = iter(tasks)
    running: dict[Any, Task] = {}
    while True:
        room = max(0, TASKS_IN_FLIGHT_PER_WORKER * count_workers() - len(running))
        running.update((submit(task), task) for task in itertools.islice(waiting, room))
        if not running:
            return
        for future in first_finished(list(running)):
            yield running.pop(future), future.result()


def run_tasks(
    function: Callable[[Shared, Task], Outcome],
    shared: Shared,
    tasks: Iterable[Task],
    *,
    workers: int | None = None,
    client: Any = None,
) -> Iterator[tuple[Task, Outcome]]:
    """One batch: yield each task with `function(shared, task)` as it finishes.

    For a cluster, all three must be picklable. For threads, `function` should release the GIL.
    """
    return Workers(shared, workers=workers, client=client).run(function, tasks)


@contextmanager
def connect(scheduler: str | None) -> Iterator[Any]:
    """A Dask client of the scheduler at this address, or None without an address."""
    if scheduler is None:
        yield None
        return
    require_extra("cluster", "distributed")
    from distributed import Client

    try:
        client = Client(scheduler, timeout=CONNECT_TIMEOUT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answered at --scheduler {scheduler} ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from error
    with client:
        yield client
