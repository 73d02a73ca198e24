"""One region out of a file of many, or a sum in which nobody is counted twice."""

import pandas as pd

from edgetrace.readers.cells import Column
from edgetrace.readers.names import key
from edgetrace.readers.reports import Reports
from edgetrace.readers.table import rows_matching
from edgetrace.readers.unpacking import nearest
from edgetrace.readers.wording import counted, listed, quoted

_NAMES_OF_A_WHOLE = frozenset(["all", "total", "world", "overall", "national", "global"])
_TOLERANCE_OF_A_WHOLE = 0.02


def region_names(reports: Reports) -> list[str]:
    """The names in the widest column that tells regions apart."""
    columns = [sorted(set(column.unique()) - {""}) for _, column in reports.regions.items()]
    return next((names for names in columns if len(names) > 1), columns[0] if columns else [])


def select_region(reports: Reports, region: str | None) -> tuple[Reports, str]:
    """The region's reports, one for each of its parts and dates, and a phrase that says so."""
    names = region_names(reports)
    if region is None and len(names) > 1:
        raise reports.table.error(
            f"it holds {len(names)} regions: {listed(names)}. "
            'Set `region` to one of them, or to "all" for their sum.'
        )
    phrase = region or ""
    if region is not None:
        is_kept = _rows_of(reports, region)
        if is_kept is None:
            is_kept = (reports.regions.astype(object) != "").any(axis=1) | (not names)
            if not is_kept.all():
                phrase += f" (less {counted((~is_kept).sum(), 'row')} of no region)"
        reports = reports.take(is_kept)
    reports = _without_repeats(reports)
    if reports.dates.duplicated().any():
        _refuse_a_whole_among_parts(reports)
        phrase += f", as the sum of {reports.region_numbers().nunique()} parts"
    return reports, phrase.removeprefix(", ")


def sum_over_parts(reports: Reports, measure: str, is_cumulative: bool) -> pd.Series:
    """By date. The sum is missing when any part is, but a total is 0 before its first report."""
    if not reports.dates.duplicated().any():
        return reports.counts[measure].set_axis(reports.dates)
    by_part = _by_part(reports, reports.counts[measure])
    if is_cumulative:
        has_begun = _by_part(reports, reports.rows).notna().cummax()
        by_part = by_part.where(has_begun, 0)
    return by_part.sum(axis=1, skipna=False)


def _by_part(reports: Reports, values: pd.Series) -> pd.DataFrame:
    return values.set_axis([reports.dates, reports.region_numbers()]).unstack()


def _rows_of(reports: Reports, region: str) -> pd.Series | None:
    """None for all regions together."""
    matches = {
        name: rows
        for name, column in reports.regions.items()
        if (rows := rows_matching(Column.of(column.to_numpy(object)), region)).any()
    }
    if len({rows.tobytes() for rows in matches.values()}) > 1:
        raise reports.table.error(
            f"{quoted(region)} is found in each of the columns {listed(matches)}. "
            f'Set `where`, as {{ "{next(iter(matches))}" = "{region}" }}, and `region` to "all".'
        )
    for rows in matches.values():
        return pd.Series(rows, reports.dates.index)
    if region.casefold() == "all":
        return None
    if reports.regions.columns.empty:
        fix = 'Leave `region` out, or set `columns`, as { region = "NAME" }.'
        raise reports.table.error(f"it has no column of regions. {fix}")
    hint = nearest(region, region_names(reports))
    raise reports.table.error(f"it has no region {quoted(region)}. {hint}")


def _without_repeats(reports: Reports) -> Reports:
    """Rows that are copies count once. Rows that share only their date and region are refused."""
    keys = pd.DataFrame({"date": reports.dates, "region": reports.region_numbers()})
    is_repeat = keys.duplicated()
    if not is_repeat.any():
        return reports
    table = reports.table
    first = keys.assign(report=keys.index).groupby(["date", "region"]).report.transform("first")
    later, earlier = keys.index[is_repeat], first[is_repeat].to_numpy()
    rows, first_rows = reports.rows[later].to_numpy(), reports.rows[earlier].to_numpy()
    differing = [
        name
        for name, column in table.columns.items()
        if (column.codes[rows] != column.codes[first_rows]).any()
    ]
    same_counts = reports.counts.loc[later].to_numpy() == reports.counts.loc[earlier].to_numpy()
    if not differing and (same_counts | reports.counts.loc[later].isna().to_numpy()).all():
        return reports.take(~is_repeat)
    fix = "Keep one row for each date."
    labels = [name for name in differing if name not in reports.sources.values()]
    for name in sorted(labels, key=lambda name: len(table.columns[name].values))[:1]:
        values = table.columns[name].values
        fix = (
            f"Rows differ in {name} ({listed(values, 6)}), and may overlap. "
            f'Set `where`, as {{ "{name}" = "{values[0]}" }}.'
        )
    date = reports.dates[later[0]]
    message = f"{date:%Y-%m-%d} has a row already, on line {table.lines[first_rows[0]]}. {fix}"
    raise table.error(message, rows[0])


def _refuse_a_whole_among_parts(reports: Reports) -> None:
    numbers = reports.region_numbers()
    is_whole = pd.Series(False, numbers.index)
    for _, column in reports.regions.items():
        if column.nunique() > 1:
            is_whole |= column.isin([n for n in column.unique() if key(n) in _NAMES_OF_A_WHOLE])
    for _, counts in reports.counts.items():
        by_part = _by_part(reports, counts).fillna(0)
        largest = by_part.sum().idxmax()
        gap = (2 * by_part[largest] - by_part.sum(axis=1)).abs().sum()
        if by_part.shape[1] > 2 and gap < _TOLERANCE_OF_A_WHOLE * by_part[largest].sum():
            is_whole |= numbers == largest
    if is_whole.any():
        raise reports.table.error(
            "this row seems to be the sum of other regions, which would then count twice. "
            "Pick it alone with `region` or `where`.",
            reports.rows[is_whole].iloc[0],
        )
