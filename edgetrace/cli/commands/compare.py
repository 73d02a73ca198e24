"""`edgetrace compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings

DISAGREEMENT_STATUS = 1


def command(
    model: Annotated[
        str,
        Argument(metavar="MODEL", help="austin, nyc, seirc or states. With --table, a scenario."),
    ],
    settings: options.Settings = None,
    rungs: Annotated[
        int | None, Option("--rungs", metavar="N", help="Climb only the first N of the five.")
    ] = None,
    mapping: Annotated[
        str | None,
        Option("--mapping", metavar="FILE", help="Who is in each compartment of your own model."),
    ] = None,
    table: Annotated[
        Path | None, Option("--table", metavar="FILE", help="Your model's compartments, by day.")
    ] = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    quiet: options.Quiet = False,
) -> None:
    """Set the agents against a compartment model, one assumption at a time.

    The exit status is 1 if the two do not agree at the first rung. --set takes the model's keys,
    which change both sides, and a scenario's, such as population.size, which change the agents.

    \b
    Examples:
      edgetrace compare austin --set trace_delay_days=5
      edgetrace compare seirc --set population.size=100000 --rungs 3
      edgetrace compare town.toml --mapping mapping.toml --table my_model.csv
    """
    folder = choose_folder("compare", out, overwrite=overwrite)
    result = edgetrace.compare(
        model,
        settings=parse_settings(settings),
        rungs=rungs,
        mapping=mapping,
        table=table,
        replicates=replicates,
        seed=seed,
        workers=workers,
        quiet=quiet,
    )
    show(result, result.save(folder, overwrite=overwrite))
    if not result.agrees:
        raise Exit(DISAGREEMENT_STATUS)
