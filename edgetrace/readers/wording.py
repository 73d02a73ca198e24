"""The phrases that readers' messages share."""

from collections.abc import Iterable
from pathlib import Path
from typing import SupportsInt

from edgetrace.errors import InputError


def counted(count: SupportsInt, one: str, many: str | None = None) -> str:
    return f"{int(count):,} {one if count == 1 else many or one + 's'}"


def quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object], most: int = 12) -> str:
    """The first few names, and how many more there are."""
    texts = [str(name)[:60] for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def fault(path: Path, line: int | None, message: str) -> InputError:
    return InputError(f"{path}{'' if line is None else f', line {line}'}: {message}")
