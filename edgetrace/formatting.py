"""Numbers, intervals and commands as text for people to read."""

import math
import shlex
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from edgetrace.keys import format_value, plain


def number(value: float) -> str:
    """Three significant figures, or a whole number with separators if that is longer."""
    if math.isnan(value):
        return "n/a"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"


def percent(share: float) -> str:
    return "n/a" if math.isnan(share) else f"{100 * share + 0.0:.3g}%"


def interval(value: float, low: float, high: float, say: Callable[[float], str] = number) -> str:
    return say(value) if math.isnan(low) else f"{say(value)} ({say(low)} to {say(high)})"


def joined(names: Iterable[str]) -> str:
    """a, b and c."""
    *most, last = list(names) or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    def cell(value: Any) -> str:
        if isinstance(value, pd.Timestamp):
            return value.date().isoformat()
        if isinstance(value, int) and not isinstance(value, bool):
            return f"{value:,}"
        return number(value) if isinstance(value, float) else str(value)

    return table.astype(object).map(cell)


def argument(value: Any) -> str:
    """A value as it is typed after KEY= on the command line."""
    return value if isinstance(value, str) else format_value(value)


def assignments(flag: str, settings: Mapping[str, Any] | None) -> list[str]:
    """`flag KEY=VALUE` for each setting, as the words of a command."""
    pairs = (settings or {}).items()
    return [word for key, value in pairs for word in (flag, f"{key}={argument(value)}")]


def variations(vary: Mapping[str, Iterable[Any]] | None) -> list[str]:
    """`--vary KEY=A,B` for each key, as the words of a command."""
    lists = {key: ",".join(argument(plain(v)) for v in vs) for key, vs in (vary or {}).items()}
    return assignments("--vary", lists)


def command_line(*words: object) -> str:
    return shlex.join(["edgetrace", *map(str, words)])
