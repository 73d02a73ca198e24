"""`edgetrace baseline`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings, parse_variations


def command(
    model: Annotated[str, Argument(metavar="MODEL", help="austin, nyc, seirc or states.")],
    settings: options.Settings = None,
    vary: options.Vary = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    tests: Annotated[
        Path | None, Option("--tests", metavar="FILE", help="Real daily test counts, for nyc.")
    ] = None,
    workers: options.Workers = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    quiet: options.Quiet = False,
) -> None:
    """Run one of the four published compartment models.

    With --replicates, austin runs as a stochastic tau-leap in place of its ODE.

    \b
    Examples:
      edgetrace baseline nyc --set relaxation=0.5 --vary tests_per_day=20000,100000
      edgetrace baseline austin --vary detection_fraction=0,0.4 --replicates 200
    """
    folder = choose_folder("baseline", out, overwrite=overwrite)
    result = edgetrace.baseline(
        model,
        settings=parse_settings(settings),
        vary=parse_variations(vary),
        replicates=replicates,
        seed=seed,
        tests=tests,
        workers=workers,
        quiet=quiet,
    )
    show(result, result.save(folder, overwrite=overwrite))
