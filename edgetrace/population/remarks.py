"""What a build has to tell the user, and where its errors come from."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from edgetrace.errors import InputError
from networks.errors import NetworkError


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    """What was understood, and how well the layers fit."""
    warnings: list[str] = field(default_factory=list)
    """Where the network is not what was asked for."""

    def read(self, path: Path, understood: str) -> None:
        self.notes.append(f"{path.name}: {understood}.")


@contextmanager
def reading(table: str) -> Iterator[None]:
    """Where a reader's error names an option, say which table of the scenario takes it."""
    try:
        yield
    except InputError as error:
        if "`" not in str(error):
            raise
        raise InputError(f"{error} Reading options are keys of [{table}].") from error


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Name the scenario's key in an error from the networks package."""
    try:
        yield
    except NetworkError as error:
        raise InputError(f"{key}: {error}.") from error
