"""Progress and notes, on standard error so that standard output holds results alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn


def tell(message: str, *, quiet: bool = False) -> None:
    if not quiet:
        Console(stderr=True, markup=False, highlight=False, soft_wrap=True).print(message)


@contextmanager
def offering_to_resume(folder: Path | None) -> Iterator[None]:
    """Around work that keeps its finished runs in `folder`."""
    try:
        yield
    except (KeyboardInterrupt, OSError):
        if folder is not None:
            tell(f"Finished runs are kept. To go on, add: --out {folder} --resume")
        raise


@contextmanager
def progress_bar(label: str, total: int, *, quiet: bool) -> Iterator[Callable[[], None]]:
    """Yields a function to call as each of `total` steps is done."""
    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, disable=quiet, refresh_per_second=4) as progress:
        task = progress.add_task(label, total=total)
        yield lambda: progress.advance(task)
