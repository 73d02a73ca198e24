"""A table of counts, long or wide, as one row for each region and date."""

import datetime
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from edgetrace import limits
from edgetrace.readers.dates import DateError, is_date, parse_dates
from edgetrace.readers.measures import Measure, meaning_of, measure_in_file_name
from edgetrace.readers.names import key, recognizer, words
from edgetrace.readers.numbers import is_missing
from edgetrace.readers.options import TableOptions
from edgetrace.readers.reshaping import spread
from edgetrace.readers.table import Table
from edgetrace.readers.wording import listed, quoted

_recognize_time = recognizer(
    {
        "date": "jour datum fecha data time timestamp dateofinterest daterep datereported",
        "day": "",
    }
)
_MOST_MEASURES = 100
# From the widest to the narrowest, and names before codes.
_REGION_NAMES = [
    key(name)
    for name in """country country_name country_region countriesAndTerritories location
    location_name entity nation state state_name province_state province prname region area_name
    region_name area geography dep department canton county county_name admin2 district borough
    city combined_key iso_code country_code area_code fips""".split()  # noqa: SIM905
]


class SeriesOptions(TableOptions, frozen=True):
    """How to read counts of cases, deaths, tests and hospital use."""

    region: str | None = Field(
        default=None, description='One region out of many, or "all" for their sum.'
    )
    measures: tuple[Measure, ...] | None = Field(
        default=None,
        min_length=1,
        description="Which series to read, of those there are. Where the columns are dates or "
        "regions, the one that the file holds.",
    )
    cumulative: bool | dict[str, bool] | None = Field(
        default=None,
        description="Whether counts are running totals: for all series, or as { deaths = true }.",
    )
    corrections: Literal["missing", "keep"] = Field(
        default="missing",
        description="A negative daily count, from a correction, becomes missing or is kept.",
    )
    first_date: datetime.date | None = Field(
        default=None, description="The date of day 0, for a file that numbers its days."
    )


@dataclass(frozen=True, eq=False)
class Reports:
    """Frames with the same index, in order of date."""

    table: Table
    counts: pd.DataFrame
    """A column for each measure."""
    sources: dict[str, str]
    """The file's name for each measure; empty where the file as a whole holds it."""
    dates: pd.Series
    regions: pd.DataFrame
    """The columns that name the region, widest first; there may be none."""
    rows: pd.Series
    """Each report's row in the table."""

    def take(self, kept: pd.Series | pd.Index) -> "Reports":
        parts = ("counts", "dates", "regions", "rows")
        return replace(self, **{part: getattr(self, part).loc[kept] for part in parts})

    def region_numbers(self) -> pd.Series:
        if self.regions.columns.empty:
            return pd.Series(0, self.dates.index)
        return self.regions.groupby(list(self.regions.columns), observed=True).ngroup()


def recognize(name: str) -> str | None:
    if meaning := meaning_of(name):
        return meaning.measure
    return "region" if key(name) in _REGION_NAMES else _recognize_time(name)


def find_reports(table: Table, options: SeriesOptions, *, read_counts: bool = True) -> Reports:
    table = _with_a_column_for_each_measure(table.without_row_numbers())
    date_names = [name for name in table.columns if is_date(name)]
    if len(date_names) > 1:
        reports = _by_date_columns(table, date_names, options, read_counts)
    else:
        reports = _by_date_rows(table, options, read_counts)
    span_days = (reports.dates.max() - reports.dates.min()).days
    if span_days > limits.MAX_DAYS:
        raise table.error(f"its dates span more than the limit of {limits.MAX_DAYS:,} days.")
    return reports.take(reports.dates.sort_values(kind="stable").index)


def _with_a_column_for_each_measure(table: Table) -> Table:
    """A long table may name its measures in one column, and count them in another."""
    values = [name for name in table.columns if words(name)[-1:] in (["value"], ["count"], ["n"])]
    if len(values) != 1 or any(map(meaning_of, table.columns)):
        return table
    labels = [
        name
        for name, column in table.columns.items()
        if len(column.values) <= _MOST_MEASURES and any(map(meaning_of, column.values))
    ]
    is_long = len(labels) == 1 and len(table.columns) > 2 and labels != values
    return spread(table, labels[0], values[0]) if is_long else table


def _by_date_columns(
    table: Table, names: list[str], options: SeriesOptions, read_counts: bool
) -> Reports:
    try:
        dates = np.array(parse_dates(names, options.date_order), "datetime64[D]")
    except DateError as error:
        raise table.error(f"in the header, {error}") from None
    rows = np.tile(np.arange(len(table)), len(names))
    regions = _regions(table, may_be_unnamed=True).iloc[rows].reset_index(drop=True)
    counts = _stacked(table, names, options) if read_counts else {}
    return _reports(table, counts, {}, np.repeat(dates, len(table)), regions, rows)


def _by_date_rows(table: Table, options: SeriesOptions, read_counts: bool) -> Reports:
    date_name, dates = _dates(table, options)
    sources = _sources(table, options)
    if not sources and any(map(meaning_of, table.columns)):
        wanted = listed(options.measures or get_args(Measure))
        raise table.error(f"it has no column of {wanted}. Name one in `columns`.")
    regions = _regions(table, may_be_unnamed=len(np.unique(dates)) < len(dates), but=date_name)
    others = [name for name in table.columns if name != date_name and not recognize(name)]
    names = list(sources.values()) or [name for name in others if table.holds_numbers(name)]
    if not names or not (sources or table.has_names):
        raise table.error(
            f"it is unclear which of its columns ({listed(table.columns)}) hold which counts. "
            'Set `columns`, as ["date", "cases", "deaths"].'
        )
    has_counts = np.any([~table.columns[name].rows_where(is_missing) for name in names], axis=0)
    table.refuse(date_name, np.isnat(dates) & has_counts, "should be the date of its counts.")
    rows = np.arange(len(table))
    if sources:
        counts = {measure: table.numbers(name, counts=True) for measure, name in sources.items()}
        return _reports(table, counts, sources, dates, regions, rows)
    counts = _stacked(table, names, options) if read_counts else {}
    regions = regions.iloc[np.tile(rows, len(names))].reset_index(drop=True)
    if len(names) > 1:
        if not regions.columns.empty:
            raise table.error(f'set `columns` to pick the counts, as {{ cases = "{names[0]}" }}.')
        regions["column"] = pd.Categorical(np.repeat(names, len(table)))
    sources = dict.fromkeys(counts, names[0]) if len(names) == 1 else {}
    repeats = len(names)
    return _reports(
        table, counts, sources, np.tile(dates, repeats), regions, np.tile(rows, repeats)
    )


def _reports(
    table: Table,
    counts: dict[str, NDArray[np.float64]],
    sources: dict[str, str],
    dates: NDArray[np.datetime64],
    regions: pd.DataFrame,
    rows: NDArray[np.integer],
) -> Reports:
    days = pd.Series(dates.astype("datetime64[D]").astype("datetime64[ns]"))
    if days.isna().all():
        raise table.error("no row has a date.")
    frame = pd.DataFrame(counts, index=days.index)
    return Reports(table, frame, sources, days, regions, pd.Series(rows)).take(days.notna())


def _stacked(
    table: Table, names: list[str], options: SeriesOptions
) -> dict[str, NDArray[np.float64]]:
    """Columns that all hold one measure, end to end."""
    wanted = options.measures or get_args(Measure)
    measure = wanted[0] if len(wanted) == 1 else measure_in_file_name(table.path.name)
    if measure is None or measure not in wanted:
        raise table.error(
            f"it does not say what its columns ({listed(names, 4)}) count. Set `measures` to "
            'one, as ["deaths"], or name the columns, as `columns` = { cases = "NAME" }.'
        )
    return {measure: np.concatenate([table.numbers(name, counts=True) for name in names])}


def _sources(table: Table, options: SeriesOptions) -> dict[str, str]:
    """The column of each measure. A daily column is preferred to its own running total."""
    chosen = table.chosen_columns()
    sources = {}
    for measure in options.measures or get_args(Measure):
        ranks = {
            name: {False: 0, None: 1, True: 2}[meaning.is_cumulative]
            for name in table.columns
            if name not in chosen.values()
            if (meaning := meaning_of(name)) and meaning.measure == measure
        }
        best = [name for name in ranks if ranks[name] == min(ranks.values())]
        best = [name for name in best if "currently" in words(name)] or best
        if measure in chosen or len(best) == 1:
            sources[measure] = chosen[measure] if measure in chosen else best[0]
        elif best:
            raise table.error(
                f"any of the columns {listed(best)} could be the {measure}. "
                f'Set `columns`, as {{ {measure} = "{best[0]}" }}.'
            )
    for role in chosen.keys() - {*get_args(Measure), "date", "day", "region"}:
        raise table.error(
            f"`columns` has a key {quoted(role)}; the keys here are date, day, region, "
            f"{listed(get_args(Measure))}."
        )
    return {measure: name for measure, name in sources.items() if name}


def _dates(table: Table, options: SeriesOptions) -> tuple[str, NDArray[np.datetime64]]:
    chosen = table.chosen_columns()
    by_role = {role: name for name in reversed(table.columns) if (role := _recognize_time(name))}
    if options.first_date and (name := chosen.get("day") or by_role.get("day")):
        days = table.numbers(name, counts=True)
        is_bad = (days % 1 > 0) | (np.abs(days) > limits.MAX_DAYS)
        table.refuse(name, is_bad, "is not the number of a day.")
        return name, np.datetime64(options.first_date) + days.astype("timedelta64[D]")
    dated = [name for name, column in table.columns.items() if any(map(is_date, column.values[:5]))]
    named = [name for name in table.columns if key(name) == "date"]
    loosely = [n for n in table.columns if _recognize_time(n) == "date" or "date" in words(n)[:1]]
    dated = [name for name in dated if "date" in words(name)] or dated
    names = [chosen["date"]] if chosen.get("date") else named or dated or loosely
    if len(names) != 1:
        raise table.error(
            f"it is unclear which of its columns ({listed(names or table.columns)}) is the date. "
            'Set `columns`, as { date = "NAME" }, or `first_date` if a column `day` numbers them.'
        )
    return names[0], table.dates(names[0]).astype("datetime64[D]")


def _regions(table: Table, *, may_be_unnamed: bool, but: str = "") -> pd.DataFrame:
    chosen = table.chosen_columns()
    names = [name for name in table.columns if key(name) in _REGION_NAMES]
    names.sort(key=lambda name: _REGION_NAMES.index(key(name)))
    if "region" in chosen:
        names = [chosen["region"]] if chosen["region"] else []
    elif not names and may_be_unnamed:
        texts = [name for name in table.columns if name != but and not table.holds_numbers(name)]
        names = [name for name in texts if all(table.columns[name].values)][:1]
    labels = {name: pd.Categorical(table.text(name)) for name in names}
    return pd.DataFrame(labels, index=range(len(table)))
