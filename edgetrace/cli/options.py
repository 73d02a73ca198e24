"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ScenarioOrPosterior = Annotated[
    str | None,
    Argument(
        metavar="[SCENARIO]",
        help="A TOML file, or the name of a preset. Default: austin, or that of --posterior.",
    ),
]
Posterior = Annotated[
    Path | None,
    Option("--posterior", metavar="DIR", help="Draw each replicate's values from this fit."),
]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key. Repeatable.")
]
Vary = Annotated[
    list[str] | None,
    Option("--vary", metavar="KEY=A,B,...", help="Values to try. Several keys give a grid."),
]
Replicates = Annotated[int | None, Option("--replicates", metavar="N", help="Number of runs.")]
Seed = Annotated[int | None, Option("--seed", metavar="N", help="Seed of the random numbers.")]
Workers = Annotated[
    int | None, Option("--workers", metavar="N", help="Threads. Default: one for each core.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]
Out = Annotated[
    Path | None, Option("--out", metavar="DIR", help="Default: a new folder under results/.")
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace the results that --out holds.")]
Resume = Annotated[bool, Option("--resume", help="Finish the interrupted work that --out holds.")]
Events = Annotated[bool, Option("--events", help="Also write every event, to events.csv.")]
Quiet = Annotated[bool, Option("--quiet", help="Show no progress.")]
