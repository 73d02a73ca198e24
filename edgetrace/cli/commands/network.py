"""`edgetrace network`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import edgetrace
from edgetrace.cli import options
from edgetrace.cli.output import choose_folder, show
from edgetrace.errors import InputError
from edgetrace.keys import parse_settings, parse_value


def _flag(name: str, metavar: str, meaning: str) -> object:
    return Option(f"--{name}", metavar=metavar, help=meaning)


def _in_terms_of_flags(message: str, keys: Iterable[str]) -> str:
    """A reader names its options as a scenario's keys, and here the user has no scenario."""
    for key in keys:
        message = message.replace(f"`{key}`", f"--{key.replace('_', '-')}")
    cause = message.rpartition(" Reading options")[0]
    return f"{cause} Set such a key as --set layers.contacts.KEY=VALUE." if "`" in cause else cause


def command(
    source: Annotated[
        str,
        Argument(
            metavar="[SCENARIO|FILE]",
            help="A TOML file, a preset's name, or a file of contacts: an edge list, a timed "
            "list, GraphML or GEXF.",
        ),
    ] = "austin",
    settings: options.Settings = None,
    people: Annotated[Path | None, _flag("people", "FILE", "People's attributes, by id.")] = None,
    columns: Annotated[
        str | None, _flag("columns", "A,B,...", "Which column is what, as time,a,b,distance.")
    ] = None,
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether a row names the columns.")
    ] = None,
    separator: Annotated[
        str | None, _flag("separator", "NAME", "comma, semicolon, tab, space or one character.")
    ] = None,
    decimal: Annotated[str | None, _flag("decimal", "MARK", "The decimal mark.")] = None,
    date_order: Annotated[str | None, _flag("date-order", "ORDER", "dmy, mdy or ymd.")] = None,
    encoding: Annotated[str | None, _flag("encoding", "NAME", "Such as cp1250.")] = None,
    sheet: Annotated[str | None, _flag("sheet", "NAME", "A sheet, or a file in a zip.")] = None,
    max_distance: Annotated[
        float | None, _flag("max-distance", "X", "Keep rows at this distance or less.")
    ] = None,
    time_unit: Annotated[
        str | None, _flag("time-unit", "UNIT", "seconds, minutes, hours or days.")
    ] = None,
    steps_per_day: Annotated[
        int | None, _flag("steps-per-day", "N", "For times that are step numbers.")
    ] = None,
    record_seconds: Annotated[
        float | None, _flag("record-seconds", "X", "How long a row of a timed list stands for.")
    ] = None,
    times_file: Annotated[
        Path | None, _flag("times-file", "FILE", "The date and time of each step.")
    ] = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    quiet: options.Quiet = False,
) -> None:
    """Build or read a contact network, describe it, and export it.

    The folder holds people.csv, edges.csv, and a scenario.toml that reads them back. The options
    from --people to --times-file say how to read a FILE; any other reading option is set as
    --set layers.contacts.KEY=VALUE.

    \b
    Examples:
      edgetrace network austin --set population.size=20000
      edgetrace network contacts.csv --columns time,a,b,distance --max-distance 4
    """
    folder = choose_folder("network", out, overwrite=overwrite)
    reading = {
        "columns": parse_value(columns) if columns and columns.lstrip()[:1] in "[{" else columns,
        "header": header,
        "separator": separator,
        "decimal": decimal,
        "date_order": date_order,
        "encoding": encoding,
        "sheet": sheet,
        "max_distance": max_distance,
        "time_unit": time_unit,
        "steps_per_day": steps_per_day,
        "record_seconds": record_seconds,
        "times_file": times_file,
    }
    try:
        result = edgetrace.network(
            source, settings=parse_settings(settings), people=people, quiet=quiet, **reading
        )
    except InputError as error:
        if source.endswith(".toml") or not str(error).endswith("[layers.contacts]."):
            raise
        raise InputError(_in_terms_of_flags(str(error), reading)) from error
    show(result, result.save(folder, overwrite=overwrite))
