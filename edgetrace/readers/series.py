"""Series of cases, deaths, tests and hospital use, as daily counts by date."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from edgetrace.readers.measures import OCCUPANCY, TOTAL, Trend, named_cumulative
from edgetrace.readers.names import words
from edgetrace.readers.regions import region_names, select_region, sum_over_parts
from edgetrace.readers.reports import Reports, SeriesOptions, find_reports, recognize
from edgetrace.readers.table import read_table
from edgetrace.readers.wording import counted, listed, quoted
from edgetrace.validation import validate

__all__ = ["Series", "SeriesOptions", "list_regions", "read_counts", "read_series"]

_WEEK = pd.Timedelta(days=7)
_FEW_RISES = 2


@dataclass(frozen=True, eq=False)
class Series:
    frame: pd.DataFrame
    """A row for every date from first to last, and NaN for a gap. Its columns are those that the
    file has of `cases`, `deaths`, `tests`, `hospitalizations` (each new that day) and
    `hospitalized` (in hospital that day)."""
    totals: pd.DataFrame
    """The running totals as published, for the series that were cumulative."""
    understood: str


def read_series(path: Path | str, options: SeriesOptions | None = None) -> Series:
    """Read one region's counts from a long or wide table."""
    options = options or SeriesOptions()
    everywhere = find_reports(read_table(path, options, recognize), options)
    reports, region_phrase = select_region(everywhere, options.region)
    _refuse_weekly(reports)
    dates = pd.date_range(reports.dates.min(), reports.dates.max(), name="date", unit="ns")
    frame, totals, phrases = pd.DataFrame(index=dates), pd.DataFrame(index=dates), []
    for measure, is_cumulative in _which_are_cumulative(everywhere, options).items():
        counts = sum_over_parts(reports, measure, is_cumulative).reindex(dates)
        if is_cumulative:
            totals[measure] = counts
            counts = _daily(counts)
        corrections = int((counts < 0).sum())
        frame[measure] = counts.mask(counts < 0) if options.corrections == "missing" else counts
        source = reports.sources.get(measure, measure)
        phrases.append(_phrase(frame[measure], totals.get(measure), source, corrections))
    span = f"{counted(len(dates), 'day')}, {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
    return Series(frame, totals, reports.table.describe(region_phrase, span, *phrases))


def read_counts(path: Path | str, **options: Any) -> Series:
    """Read daily cases, deaths, tests and hospital use, as `calibrate` would.

    Args:
        path: A table with a row or a column for each date.
        options: Such as `region`, `where`, `columns`, `cumulative` and `date_order`.

    Returns:
        `frame`, with a row for every date and NaN for a gap; `totals`, the running totals as
        published; and `understood`, a sentence that says how the file was read.
    """
    return read_series(path, validate(SeriesOptions, options))


def list_regions(path: Path | str, options: SeriesOptions | None = None) -> list[str]:
    """The names that `region` can take; none for a file that names no region."""
    options = options or SeriesOptions()
    table = read_table(path, options, recognize)
    return region_names(find_reports(table, options, read_counts=False))


def _daily(totals: pd.Series) -> pd.Series:
    """A first total, or the first after a gap, may cover any number of days, so it gives none."""
    counts = totals.diff()
    return counts.mask(counts.isna() & (totals == 0), 0)


def _which_are_cumulative(reports: Reports, options: SeriesOptions) -> dict[str, bool]:
    regions = reports.region_numbers()
    trends = {str(name): Trend.of(counts, regions) for name, counts in reports.counts.items()}
    given = options.cumulative
    for name in set(given if isinstance(given, dict) else ()) - set(trends):
        message = f"`cumulative` names {quoted(name)}, but the series here are {listed(trends)}."
        raise reports.table.error(message)
    stated = {
        measure: given.get(measure) if isinstance(given, dict) else given for measure in trends
    }
    named = {measure: named_cumulative(reports.sources.get(measure, "")) for measure in trends}
    # A sparse series, such as deaths, goes with the plain ones that are named like it.
    company = {
        trend.is_cumulative
        for measure, trend in trends.items()
        if named[measure] is None and measure != OCCUPANCY and not trend.is_all_zero
    }
    answers: dict[str, bool] = {}
    for measure, trend in trends.items():
        source = reports.sources.get(measure, measure)
        if measure == OCCUPANCY:
            answers[measure] = False
            if trend.is_cumulative and trend.is_long and stated[measure] is not False:
                raise reports.table.error(
                    f"{source} never falls, so it can hardly be the number in hospital. If it is "
                    "the total admitted, name it as hospitalizations in `columns`; if not, set "
                    f"`cumulative` to {{ {measure} = false }}."
                )
            continue
        answer = stated[measure]
        if answer is None:
            answer = _judged_cumulative(source, trend, company)
        if answer is None:
            raise reports.table.error(
                f"it is unclear whether its {measure} are daily counts or running totals. "
                f"Set `cumulative` to true or false, or to a table such as {{ {measure} = true }}."
            )
        answers[measure] = bool(answer)
    return answers


def _judged_cumulative(name: str, trend: Trend, company: set[bool | None]) -> bool | None:
    """None where neither name nor numbers tell, or where they plainly disagree."""
    if (named := named_cumulative(name)) is not None:
        is_belied = trend.is_long and trend.is_jagged and trend.is_cumulative == (not named)
        return None if is_belied else named
    if trend.may_be_cumulative and (True in company or TOTAL & set(words(name))):
        return True
    if trend.is_cumulative is None and False in company and True not in company:
        return None if trend.may_be_cumulative and trend.rises > _FEW_RISES else False
    return trend.is_cumulative


def _refuse_weekly(reports: Reports) -> None:
    gaps = reports.dates.drop_duplicates().diff().dropna()
    if len(gaps) > 1 and gaps.min() >= _WEEK and set(reports.counts) != {OCCUPANCY}:
        raise reports.table.error(
            f"its dates are {gaps.min().days} or more days apart, so its counts are not of "
            "single days. Give daily counts."
        )


def _phrase(counts: pd.Series, totals: pd.Series | None, source: str, corrections: int) -> str:
    if totals is not None and totals.notna().any():
        size = f"cumulative, reaching {totals.dropna().iloc[-1]:,.0f}"
    elif counts.isna().all():
        size = "empty"
    elif counts.name == OCCUPANCY:
        size = f"in hospital each day, peak {counts.max():,.0f}"
    else:
        size = f"daily, {counts.sum():,.0f} in all"
    details = [size]
    if corrections:
        details.append(counted(corrections, "downward correction"))
    if missing := int(counts.isna().sum()):
        details.append(f"{counted(missing, 'day')} missing")
    origin = "" if source == counts.name else f" from {source}"
    return f"{counts.name}{origin} ({', '.join(details)})"
