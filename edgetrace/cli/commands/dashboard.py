"""`edgetrace dashboard`."""

from typing import Annotated

from typer import Argument, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.keys import parse_settings
from edgetrace.studies.dashboard import DEFAULT_PORT


def command(
    scenario: Annotated[
        str | None,
        Argument(
            metavar="[SCENARIO]",
            help="A TOML file, or the name of a preset. Default: a small town after austin.",
        ),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    port: Annotated[
        int, Option("--port", metavar="N", help="On 127.0.0.1. With 0, any that is free.")
    ] = DEFAULT_PORT,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and open nothing.")
    ] = False,
    quiet: options.Quiet = False,
) -> None:
    """Watch tracing at work in a small town, in a browser.

    \b
    Examples:
      edgetrace dashboard
      edgetrace dashboard town.toml --set population.size=300 --port 9000
    """
    edgetrace.dashboard(
        scenario,
        settings=parse_settings(settings),
        seed=seed,
        port=port,
        browser=not no_browser,
        quiet=quiet,
    )
