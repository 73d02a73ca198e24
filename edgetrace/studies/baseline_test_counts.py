"""A file of real daily test counts, as parameters of the New York model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import BaseModel

from compartments.nyc.parameters import START, NycParameters
from edgetrace import keys
from edgetrace.errors import InputError
from edgetrace.readers.series import SeriesOptions, read_series
from edgetrace.validation import validate

READER_PREFIX = "tests."
"""Settings that start so say how to read the file, as `tests.region` does."""


class _ReaderKeys(BaseModel, frozen=True, extra="forbid"):
    tests: SeriesOptions


@dataclass(frozen=True)
class RealTests:
    path: Path
    by_day: pd.Series
    """The counts that the file has, by the model's day."""
    understood: str
    stop_at_reopening: bool

    @classmethod
    def read(
        cls, path: Path, settings: Mapping[str, Any], given_keys: Collection[str]
    ) -> "RealTests":
        """`given_keys` are all that the user has set or varied."""
        if "daily_tests" in given_keys:
            raise InputError("Both --tests and daily_tests give test counts: remove one of them.")
        reading = {key: value for key, value in settings.items() if key.startswith(READER_PREFIX)}
        tree = keys.with_settings({"tests": {"measures": ["tests"]}}, reading)
        options = validate(_ReaderKeys, tree).tests
        try:
            series = read_series(path, options)
        except InputError as error:
            hint = f"Options for reading this file are given as --set {READER_PREFIX}KEY=VALUE."
            raise InputError(f"{error} {hint}" if path.is_file() else str(error)) from error
        if "tests" not in series.frame:
            raise InputError(f"{path} gave no test counts: leave tests.measures unset.")
        counts = series.frame["tests"].dropna()
        by_day = counts.set_axis((counts.index - pd.Timestamp(START)).days)
        return cls(path, by_day, series.understood, "tests_per_day" in given_keys)

    def applied_to(self, p: NycParameters) -> NycParameters:
        end = min(p.days, p.reopen_day) if self.stop_at_reopening else p.days
        counts = self.by_day.loc[0 : end - 1]
        if counts.empty:
            raise InputError(
                f"{self.path} has test counts for none of the days from {_date(0)} to "
                f"{_date(end - 1)}, when the model would use them. Give a file that covers some."
            )
        points = [[day, count] for day, count in counts.items()]
        return validate(NycParameters, p.model_dump() | {"daily_tests": points})

    def notes(self, applied: Collection[NycParameters]) -> list[str]:
        spans = sorted({(p.daily_tests[0][0], p.daily_tests[-1][0]) for p in applied})
        used = ", or ".join(f"{_date(first)} to {_date(last)}" for first, last in spans)
        return [
            self.understood,
            f"The file's test counts hold from {used}, with any gaps interpolated. On other days "
            "test_ramp or tests_per_day applies.",
        ]


def _date(day: int) -> str:
    return f"{pd.Timestamp(START) + pd.Timedelta(days=day):%Y-%m-%d}"
