"""The interface that the models share: typed parameters in, a tidy daily table out.

A daily table has one row for each whole day, holding the stocks at that time. Its columns are

- `day`;
- the model's `totals`: `susceptible`, `infected`, `hospitalized` (where the model has a hospital),
  `recovered` and `dead`, which share out the compartments and so add up to the population;
- `cumulative_infections` since the first row, `cumulative_admissions` where the model has a
  hospital, and whatever else the model reports;
- the model's own `compartments`, named by the paper's symbols.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Generic, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, Field

if TYPE_CHECKING:
    import pandas as pd

MOST_PEOPLE = 10_000_000_000

Share = Annotated[float, Field(ge=0, le=1)]
Days = Annotated[float, Field(ge=0.1, le=365)]
"""A mean duration. Its inverse is a rate, so it cannot be 0."""


class Parameters(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """The base of each model's parameters. Every field has a default."""


P = TypeVar("P", bound=Parameters)


class Panel(NamedTuple):
    """One panel of a model's standard plot."""

    title: str
    curves: Mapping[str, str]
    """The label of each column to draw."""
    per_day: bool = False
    """Draw the columns' daily increase, and not their level."""


@dataclass(frozen=True, kw_only=True)
class Model(Generic[P]):
    """A published model. Each sub-package exposes one as `MODEL`."""

    name: str
    title: str
    """A line that names the paper."""
    parameters: type[P]
    compartments: tuple[str, ...]
    totals: Mapping[str, Sequence[str]]
    """The compartments that add up to `susceptible`, `infected` and so on."""
    solve: Callable[[P], pd.DataFrame]
    """The daily table of the deterministic model."""
    headline: Callable[[P, pd.DataFrame], dict[str, float]]
    """The main figures of one run, from its parameters and its daily table."""
    panels: tuple[Panel, ...]
    unit: Literal["people", "share of the population"] = "people"
    day_zero: datetime.date | None = None
    """The date of `day` 0, if the model has a calendar."""
    cautions: Callable[[P], list[str]] = lambda _: []
    """Where the published equations mislead at these parameters, a sentence or two on each."""
    school_closures: frozenset[datetime.date] = frozenset()
    """The weekdays without school, which plots mark."""
    sample: Callable[[P, int, int], pd.DataFrame] | None = None
    """If the model has a stochastic form: (parameters, replicates, seed) to the daily tables of
    all replicates, with a column `replicate`."""
    solve_by_group: Callable[[P], pd.DataFrame] | None = None
    """If the model has strata: its daily table with a row for each day and stratum."""


def daily_table(
    keys: Mapping[str, ArrayLike],
    stocks: Mapping[str, NDArray[np.float64]],
    totals: Mapping[str, Sequence[str]],
    reported: Mapping[str, ArrayLike],
) -> pd.DataFrame:
    """Lay out a daily table from its keys (`day`), compartments and further columns."""
    import pandas as pd

    return pd.DataFrame({**keys, **add_up(stocks, totals), **reported, **stocks})


def add_up(
    stocks: Mapping[str, NDArray[np.float64]], groups: Mapping[str, Sequence[str]]
) -> dict[str, NDArray[np.float64]]:
    """The sum of each group of compartments."""
    return {group: np.sum([stocks[name] for name in names], 0) for group, names in groups.items()}


def common_headline(daily: pd.DataFrame) -> dict[str, float]:
    """The figures that every model has. Infections and deaths are those during the run."""
    first, last = daily.iloc[0], daily.iloc[-1]
    states = ("susceptible", "infected", "hospitalized", "recovered", "dead")
    population = sum(first.get(state, 0.0) for state in states)
    figures = {
        "attack_rate": last["cumulative_infections"] / population,
        "infections": last["cumulative_infections"],
        "deaths": last["dead"] - first["dead"],
        "peak_infected": daily["infected"].max(),
        "peak_infected_day": daily["day"].iloc[daily["infected"].argmax()],
    }
    if "hospitalized" in daily:
        figures["admissions"] = last["cumulative_admissions"]
        figures["peak_hospitalized"] = daily["hospitalized"].max()
    return {name: float(value) for name, value in figures.items()}
