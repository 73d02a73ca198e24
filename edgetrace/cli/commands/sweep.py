"""`edgetrace sweep`."""

from typing import Annotated

from typer import Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings, parse_variations
from edgetrace.parallel import connect

Baseline = Annotated[
    list[str] | None,
    Option("--baseline", metavar="KEY=VALUE", help="Make arm 0 thus. Default: tracing=off."),
]


def command(
    scenario: options.ScenarioOrPosterior = None,
    vary: options.Vary = None,
    baseline: Baseline = None,
    settings: options.Settings = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    events: options.Events = False,
    posterior: options.Posterior = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    quiet: options.Quiet = False,
) -> None:
    """Run paired arms, and measure what each averts.

    Without --vary, the arms are tracing delays of 0, 1, 2, 3, 5 and 7 days.

    \b
    Examples:
      edgetrace sweep
      edgetrace sweep town.toml --vary tracing.delay_days=0,2 --vary tracing.probability=0.3,0.9
      edgetrace sweep --vary testing.seek_delay_days=0,1 --baseline testing.seek_delay_days=2
    """
    folder = choose_folder("sweep", out, overwrite=overwrite, resume=resume)
    with connect(scheduler) as client:
        result = edgetrace.sweep(
            scenario,
            vary=parse_variations(vary),
            baseline=parse_settings(baseline),
            settings=parse_settings(settings),
            replicates=replicates,
            seed=seed,
            events=events,
            posterior=posterior,
            workers=workers,
            client=client,
            out=folder,
            resume=resume,
            overwrite=overwrite,
            quiet=quiet,
        )
    show(result, folder)
