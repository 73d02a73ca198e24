"""`edgetrace sensitivity`."""

from typing import Annotated

from typer import Argument, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings
from edgetrace.parallel import connect


def command(
    scenario: Annotated[
        str | None,
        Argument(metavar="[SCENARIO]", help="A TOML file, or a preset's name. Default: austin."),
    ] = None,
    ranges: Annotated[
        list[str] | None,
        Option("--range", metavar="KEY=LOW:HIGH", help="A key to vary. Repeatable."),
    ] = None,
    model: Annotated[
        str | None,
        Option("--model", metavar="MODEL", help="No agents, but austin, nyc, seirc or states."),
    ] = None,
    outcomes: Annotated[
        list[str] | None, Option("--outcome", metavar="NAME", help="What to report. Repeatable.")
    ] = None,
    samples: Annotated[
        int | None, Option("--samples", metavar="N", help="A power of 2. Default: 128.")
    ] = None,
    replicates: Annotated[
        int | None, Option("--replicates", metavar="N", help="Runs of each point. Default: 2.")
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
    """Share out the variance among keys and chance.

    It gives Sobol indices with intervals, from samples × (keys + 2) × replicates runs.

    \b
    Examples:
      edgetrace sensitivity austin --range tracing.delay_days=0:5 --range tracing.probability=0:1
      edgetrace sensitivity --model nyc --range r0=2.5:4 --range relaxation=0:1 --outcome deaths
    """
    from edgetrace.ranges import parse_ranges

    folder = choose_folder("sensitivity", out, overwrite=overwrite, resume=resume)
    with connect(scheduler) as client:
        result = edgetrace.sensitivity(
            scenario,
            ranges=parse_ranges(ranges),
            model=model,
            outcomes=outcomes,
            samples=samples,
            replicates=replicates,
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
