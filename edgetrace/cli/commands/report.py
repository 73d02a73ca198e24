"""`edgetrace report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import edgetrace
from edgetrace.cli.output import show


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that a command wrote.")],
) -> None:
    """Rebuild a folder's report and figures from its tables.

    \b
    Example:
      edgetrace report results/delay
    """
    show(edgetrace.report(folder), folder)
