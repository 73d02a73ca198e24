"""The one error that users see for bad input."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from edgetrace.shadowing import SIBLING_PACKAGES


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the fix."""


@contextmanager
def input_errors() -> Iterator[None]:
    """Turn the lower packages' own errors into InputError. Also works as a decorator."""
    try:
        yield
    except ValueError as error:
        if type(error).__module__.partition(".")[0] in SIBLING_PACKAGES:
            raise InputError(str(error)) from error
        raise


def require_extra(extra: str, *modules: str) -> None:
    """Stop with the install command unless all the modules of an optional extra are there."""
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise InputError(
            f"This needs {' and '.join(missing)}, from the '{extra}' extra. "
            f'In a clone of edgetrace, run: pip install ".[{extra}]"'
        )
