"""Where a command writes, and what it prints when it is done."""

from pathlib import Path
from typing import TYPE_CHECKING

from edgetrace import folders
from edgetrace.errors import InputError

if TYPE_CHECKING:
    from edgetrace.results import Result

# Output sent to a file or a pipe has no width to fit, so no table is squeezed there.
UNBOUNDED_WIDTH = 400


def choose_folder(command: str, out: Path | None, *, overwrite: bool, resume: bool = False) -> Path:
    """The folder to write, checked before the work starts so that none is wasted."""
    if resume and out is None:
        raise InputError("--resume needs --out, to name the folder to finish.")
    folder = out or folders.default_folder(command)
    folders.check_free(folder, overwrite=overwrite or resume)
    return folder


def show(result: "Result", folder: Path) -> None:
    """Print a saved result's finding, tables and warnings."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    from edgetrace.formatting import as_text
    from edgetrace.report_page import REPORT_FILE

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = UNBOUNDED_WIDTH
    console.print(result.finding(), style="bold")
    for title, frame in result.summaries().items():
        columns = (
            Column(str(name), justify="right" if position else "left", overflow="fold")
            for position, name in enumerate(frame.columns)
        )
        table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for row in as_text(frame).itertuples(index=False):
            table.add_row(*row)
        console.print(f"\n{title}")
        console.print(table)
    for warning in result.warnings():
        console.print(f"\nWarning: {warning}", style="yellow")
    console.print(f"\nReport: {folder / REPORT_FILE}", soft_wrap=True)
