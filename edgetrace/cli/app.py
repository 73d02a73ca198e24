"""Assemble the commands, and turn bad input into one message and exit status 2."""

import gc
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

import edgetrace
from edgetrace.cli import commands
from edgetrace.cli.plain_text import spell_out_what_cannot_be_written
from edgetrace.errors import InputError, input_errors

BAD_INPUT_STATUS = 2
_ALLOCATIONS_BETWEEN_SWEEPS = 200_000

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"edgetrace {edgetrace.__version__}")
        raise typer.Exit


@app.callback()
def _introduce(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Testing and contact tracing, person by person, on layered contact graphs.

    Start with `edgetrace sweep`: what a day of tracing delay costs in Austin.
    """


for _module in iter_modules(commands.__path__):
    app.command(_module.name)(import_module(f"{commands.__name__}.{_module.name}").command)


def start() -> None:
    """The program itself. Sweeping the libraries' objects for garbage would slow a short run."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_SWEEPS)
    spell_out_what_cannot_be_written()
    try:
        main()
    finally:
        gc.freeze()


def main() -> None:
    try:
        with input_errors():
            app(prog_name="edgetrace")
    except InputError as error:
        _stop(str(error))
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _stop(f"{where}{error.strerror or error}. Mend that, then run the command again.")
    except MemoryError:
        _stop("The machine ran out of memory. Lower --workers or population.size.")


def _stop(message: str) -> None:
    typer.echo(f"Error: {message}", err=True)
    sys.exit(BAD_INPUT_STATUS)
