"""What a replicate leaves behind, as plain arrays, and the tidy tables made from them."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from abm.groups import AGES
from abm.kernels.codes import Category
from abm.kernels.state import Sim, Tally
from networks.records import column

if TYPE_CHECKING:
    from abm.setup import Setup

STOCKS = ("susceptible", "infected", "hospitalized", "recovered", "dead")
"""These add up to the population."""
TALLIED_STOCKS = ("isolated", "quarantined", "test_backlog", "tracing_backlog")
FLOWS = {
    "new_infections": "infections",
    "new_hospitalizations": "hospitalizations",
    "new_deaths": "deaths",
    "new_tests": "tests",
    "new_diagnoses": "diagnoses",
    "new_traced": "contacts_traced",
    "new_vaccinations": "vaccinations",
}
"""Each daily flow, and the total that it adds up to."""
_MEAN_DELAYS = {"test_wait_days": "new_tests", "trace_delay_days": "new_traced"}
_ALL_TALLIES = Tally.dtype.names or ()
TOTALS = tuple(
    name for name in _ALL_TALLIES[_ALL_TALLIES.index("infections") :] if name not in _MEAN_DELAYS
)
"""The columns of runs.csv."""
_TOTALS_TYPE = np.dtype([(name, Tally.dtype[name]) for name in TOTALS])
FROM_OUTSIDE = "(outside)"
_AGE_BAND_YEARS, _OLDEST_BAND = 10, 80
_DECIMALS = 6


class Outcome(NamedTuple):
    """Each is a structured numpy array, so that it can be stored without pickling."""

    daily: NDArray[Any]
    totals: NDArray[Any]
    infections: NDArray[Any]
    policies: NDArray[Any]


def daily_column(state: Sim, name: str) -> NDArray[Any]:
    """A stock or a flow, from row 0 to the present day."""
    books, rows = state.books, state.now.day + 1
    if name in STOCKS:
        is_counted = column(state.course.stages, "category") == Category[name.upper()].value
        return books.daily_in_stage[:rows] @ is_counted
    values = column(books.daily_tally, FLOWS.get(name, name))[:rows]
    return values if name in TALLIED_STOCKS else values - _of_day_before(values)


def _of_day_before(values: NDArray[Any]) -> NDArray[Any]:
    shifted = np.zeros(len(values), values.dtype)
    shifted[1:] = values[:-1]
    return shifted


def outcome_of(setup: "Setup", state: Sim, switches: Sequence[tuple[int, str, bool]]) -> Outcome:
    books, rows = state.books, state.now.day + 1
    daily: dict[str, Any] = {"day": np.arange(rows)}
    daily |= {name: daily_column(state, name) for name in (*STOCKS, *TALLIED_STOCKS, *FLOWS)}
    for name, count in _MEAN_DELAYS.items():
        daily[name] = _ratio(daily_column(state, name), daily[count])
    # Like the flows, a row describes the cases who were infected on the day before it.
    cases, offspring, generation_days = (
        _of_day_before(by_day[:rows])
        for by_day in (books.cases_by_day, books.offspring_by_day, books.generation_days_by_day)
    )
    daily |= {"cohort": cases, "offspring": offspring, "rt": _ratio(offspring, cases)}
    daily["generation_days"] = _ratio(generation_days, offspring)
    tally = dict(zip(_ALL_TALLIES, cast(np.void, books.tally).item(), strict=True))
    totals = tuple(round(tally[name], _DECIMALS) + 0 for name in TOTALS)
    return Outcome(
        daily=_records(daily),
        totals=np.array([totals], _TOTALS_TYPE),
        infections=_infections(setup, state),
        policies=np.array(list(switches), _switch_type(switches)),
    )


def _ratio(total: NDArray[Any], count: NDArray[Any]) -> NDArray[np.float64]:
    mean = np.divide(total, count, out=np.full(len(count), np.nan), where=count > 0)
    return mean.round(_DECIMALS)


def _records(columns: dict[str, Any]) -> NDArray[Any]:
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    table = np.empty(len(next(iter(arrays.values()))), [(n, a.dtype) for n, a in arrays.items()])
    for name, values in arrays.items():
        table[name] = values
    return table


def _switch_type(switches: Sequence[tuple[int, str, bool]]) -> Any:
    letters = max((len(name) for _, name, _ in switches), default=1)
    return [("day", np.int64), ("policy", np.str_, letters), ("is_on", np.bool_)]


def _infections(setup: "Setup", state: Sim) -> NDArray[Any]:
    groups = [*setup.layer_names, FROM_OUTSIDE]
    by, counts = ["layer"] * len(groups), state.books.infections_by_layer
    if setup.network.people.age is not None:
        starts = range(0, _OLDEST_BAND + 1, _AGE_BAND_YEARS)
        by_age = state.books.infections_by_group.reshape(-1, AGES).sum(axis=0)
        groups += [f"{age} to {age + _AGE_BAND_YEARS - 1}" for age in starts[:-1]]
        groups += [f"{_OLDEST_BAND}+"]
        by += ["age"] * len(starts)
        counts = np.concatenate([counts, np.add.reduceat(by_age, starts)])
    return _records({"by": by, "group": groups, "infections": counts})


def tables_of(
    outcomes: Sequence[Outcome], keys: pd.DataFrame, starts: Sequence[datetime.date | None]
) -> dict[str, pd.DataFrame]:
    """The tables `daily`, `runs`, `infections` and, if any acted, `policies`.

    `keys` has a row for each outcome, with the columns that identify it, such as `replicate`.
    """
    tables = {}
    for name, parts in zip(Outcome._fields, zip(*outcomes, strict=True), strict=True):
        run = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        columns = {f: np.concatenate([part[f] for part in parts]) for f in parts[0].dtype.names}
        table = pd.concat([keys.iloc[run].reset_index(drop=True), pd.DataFrame(columns)], axis=1)
        if name == "daily":
            dates = np.array(starts, "datetime64[D]")[run] + columns["day"].astype("timedelta64[D]")
            table.insert(len(keys.columns) + 1, "date", dates.astype("datetime64[us]"))
        if len(table):
            tables["runs" if name == "totals" else name] = table
    return tables
