"""`edgetrace calibrate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings
from edgetrace.parallel import connect


def command(
    model: Annotated[
        str, Argument(metavar="[states|SCENARIO]", help="The state model, a TOML file or a preset.")
    ] = "states",
    data: Annotated[
        Path | None, Option("--data", metavar="FILE", help="Daily or cumulative counts.")
    ] = None,
    fit: Annotated[
        list[str] | None,
        Option("--fit", metavar="KEY=LOW:HIGH", help="A scenario's key to fit. Repeatable."),
    ] = None,
    region: Annotated[
        str | None, Option("--region", metavar="NAME", help="One region of the file, or all.")
    ] = None,
    until: Annotated[
        str | None, Option("--until", metavar="DATE", help="Hold out the counts after this day.")
    ] = None,
    populations: Annotated[
        Path | None, Option("--populations", metavar="FILE", help="For states: each region's size.")
    ] = None,
    real_population: Annotated[
        int | None,
        Option("--real-population", metavar="N", help="For a scenario: scale to this many people."),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    quiet: options.Quiet = False,
) -> None:
    """Fit a model to real counts, with its uncertainty.

    Without --data, it fits counts that it simulates, as a demonstration.

    \b
    Examples:
      edgetrace calibrate states --data counts.csv --region NY --set population=19453561
      edgetrace calibrate states --data counts.csv --region all --populations sizes.csv
      edgetrace calibrate town.toml --data counts.csv --fit disease.beta=0.01:0.1 --until 2020-04-30
    """
    from edgetrace.ranges import parse_ranges

    folder = choose_folder("calibrate", out, overwrite=overwrite, resume=resume)
    with connect(scheduler) as client:
        result = edgetrace.calibrate(
            model,
            data=data,
            fit=parse_ranges(fit),
            region=region,
            until=until,
            populations=populations,
            real_population=real_population,
            settings=parse_settings(settings),
            seed=seed,
            workers=workers,
            client=client,
            out=folder,
            resume=resume,
            overwrite=overwrite,
            quiet=quiet,
        )
    show(result, folder)
