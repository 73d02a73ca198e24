"""A comparison's outcomes, gaps and verdict in plain words."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from edgetrace.formatting import interval, joined, number, percent

_LABELS = {"peak_infected": "peak infected", "peak_day": "peak day"}
_PREFIXES = {
    "attack_rate_": "attack rate at ages {}",
    "final_": "final {}",
    "peak_day_": "peak day of {}",
    "peak_": "peak of {}",
}


class Wording(NamedTuple):
    """How one outcome is written."""

    label: str
    value: Callable[[float], str]
    gap_scale: float = 1.0
    gap_unit: str = ""

    def size(self, gap: float) -> str:
        size = number(self.gap_scale * abs(gap))
        return f"{size} {self.gap_unit.removesuffix('s') if size == '1' else self.gap_unit}".strip()

    def signed(self, gap: float) -> str:
        size = self.gap_scale * abs(gap)
        size = round(size, 1) if self.gap_unit == "days" else size
        text = f"{size:.2f}" if self.gap_unit == "points" else number(size)
        return ("−" if gap < 0 else "+") + text if text.strip("0.") else text

    def spread(self, row: Any, name: str) -> str:
        """A column of a row, with its interval."""
        say = self.value if name == "abm" else self.signed
        return interval(row[name], row[f"{name}_low"], row[f"{name}_high"], say)

    @property
    def gap_label(self) -> str:
        return f"{self.label} ({self.gap_unit})" if self.gap_unit else self.label


def wording(outcome: str, *, in_shares: bool = False) -> Wording:
    label = _LABELS.get(outcome) or next(
        (
            form.format(outcome.removeprefix(p))
            for p, form in _PREFIXES.items()
            if outcome.startswith(p)
        ),
        outcome.replace("_", " "),
    )
    if outcome.startswith("peak_day"):
        return Wording(label, number, 1, "days")
    if outcome.startswith("attack_rate") or in_shares:
        return Wording(label, percent, 100, "points")
    return Wording(label, number)


def verdict_text(checks: pd.DataFrame, words: Callable[[str], Wording], subject: str) -> str:
    """`subject` is what the agents are compared with."""
    failed = checks[checks["verdict"] != "agrees"]
    if failed.empty:
        return f"The agents agree with {subject}."
    is_sure = failed["verdict"] == "disagrees"
    faults = joined(
        f"the {words(row.outcome).label} is off by {words(row.outcome).size(row.gap)} "
        f"({words(row.outcome).size(row.tolerance)} allowed)"
        for row in (failed[is_sure] if is_sure.any() else failed).head(3).itertuples()
    )
    if is_sure.any():
        return f"The agents do not agree with {subject}: {faults}."
    return (
        f"The agents do not agree with {subject} in these runs: {faults}. Chance alone could "
        "explain that, so raise population.size or --replicates to settle it."
    )
