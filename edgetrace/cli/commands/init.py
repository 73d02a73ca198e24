"""`edgetrace init`."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

import edgetrace


def command(
    file: Annotated[Path, Argument(metavar="[FILE]", help="Default: scenario.toml.")] = Path(),
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file.")] = False,
) -> None:
    """Write a commented scenario to start from.

    \b
    Example:
      edgetrace init town.toml
    """
    written = edgetrace.init(file, overwrite=overwrite)
    echo(f"Wrote {written}. Run it with: edgetrace run {shlex.quote(str(written))}")
