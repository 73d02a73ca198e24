"""`edgetrace run`."""

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.keys import parse_settings
from edgetrace.parallel import connect


def command(
    scenario: options.ScenarioOrPosterior = None,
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
    """Run replicates of one scenario.

    \b
    Examples:
      edgetrace run austin --set tracing.delay_days=1 --replicates 50
      edgetrace run town.toml --events --out results/town
    """
    folder = choose_folder("run", out, overwrite=overwrite, resume=resume)
    with connect(scheduler) as client:
        result = edgetrace.run(
            scenario,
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
