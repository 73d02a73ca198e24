"""One replicate, for a program to step, read, act on and copy."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from abm.engine import Engine
from abm.errors import SetupError, require_known
from abm.events import events_table
from abm.initial import positions_of
from abm.kernels.codes import Category, Due, Reason, Restriction, Vaccine
from abm.kernels.dispatch import mark_traits
from abm.outcome import tables_of
from networks.network import Network
from networks.people import People
from networks.records import column

Mask = NDArray[np.bool_]
Hook = Callable[["Simulation"], object]
"""Called at the midnight that starts each day, after the policies."""


class Simulation:
    """The state is that at the start of `day`. Arrays have one entry a person, and are copies.

    Actions take people as a mask, or as positions in those arrays. They happen first thing when
    the day is run, and follow the scenario's rules for capacity and compliance.
    """

    def __init__(self, engine: Engine, hooks: Sequence[Hook] = ()) -> None:
        self._engine = engine
        self.hooks = list(hooks)
        self._is_in_hook = False

    @property
    def day(self) -> int:
        return self._engine.day

    @property
    def date(self) -> datetime.date | None:
        start = self._engine.setup.epidemic.start
        return start and start + datetime.timedelta(self.day)

    @property
    def is_finished(self) -> bool:
        return self.day >= self._engine.setup.epidemic.days

    def step(self, days: int = 1) -> Self:
        """Run that many more days."""
        days_left = self._engine.setup.epidemic.days - self.day
        if self._is_in_hook:
            raise SetupError("A hook cannot step its own simulation. Step a copy() instead.")
        if not (days >= 0 and float(days).is_integer()):
            raise SetupError(f"Cannot step {days} days: give a whole number, 0 or more.")
        if days > days_left:
            raise SetupError(f"Cannot step {days} days: {days_left} are left. Raise `days`.")
        self._engine.run_to(self.day + int(days), self._call_hooks if self.hooks else None)
        return self

    def run(self) -> Self:
        """Run to the scenario's last day."""
        return self.step(self._engine.setup.epidemic.days - self.day)

    def copy(self) -> Self:
        """A branch that continues exactly as this one would. The two share their hooks."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._engine, twin.hooks, twin._is_in_hook = self._engine.copy(), list(self.hooks), False
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.copy()

    @property
    def network(self) -> Network:
        return self._engine.setup.network

    @property
    def people(self) -> People:
        return self.network.people

    @property
    def stage_names(self) -> tuple[str, ...]:
        return self._engine.setup.stage_names

    @property
    def stage(self) -> NDArray[np.int8]:
        """Each person's stage, as a position in `stage_names`."""
        return self._engine.stages.copy()

    def is_in(self, state: str) -> Mask:
        """Who is in a stage, or in one of these states.

        susceptible, infected (outside hospital), hospitalized, recovered, dead; free,
        quarantined, isolated; symptomatic, diagnosed (in their latest infection), vaccinated,
        app_user. Where a stage has the name of a state, the state is meant.
        """
        sim, name = self._engine.state, state.upper()
        if name in Category.__members__:
            return self._engine.categories() == Category[name]
        if name in Restriction.__members__:
            return column(sim.people, "restriction") == Restriction[name]
        others: dict[str, Callable[[], Mask]] = {
            "symptomatic": lambda: column(sim.course.stages, "symptomatic")[self._engine.stages],
            "diagnosed": lambda: column(sim.cases, "is_diagnosed").copy(),
            "vaccinated": lambda: column(sim.people, "vaccine") != Vaccine.NO_DOSE,
            "app_user": self._app_users,
        }
        if state in others:
            return others[state]()
        states = [each.name.lower() for each in (*Category, *Restriction)]
        known = dict.fromkeys([*states, *others, *self.stage_names])
        require_known("is_in", [state], known, "state or stage")
        return self._engine.stages == self.stage_names.index(state)

    def positions(self, ids: Sequence[Any]) -> NDArray[np.int64]:
        """Where the people with these ids are in the arrays."""
        return positions_of("positions", ids, self.people)

    @property
    def daily(self) -> pd.DataFrame:
        """The daily table so far."""
        start = self._engine.setup.epidemic.start
        return tables_of([self._engine.outcome()], pd.DataFrame(index=[0]), [start])["daily"]

    @property
    def totals(self) -> pd.Series:
        """The columns of runs.csv so far."""
        return pd.DataFrame(self._engine.outcome().totals).iloc[0]

    @property
    def policies(self) -> pd.DataFrame:
        """Each time so far that a policy came on or went off."""
        return pd.DataFrame(self._engine.outcome().policies)

    @property
    def events(self) -> pd.DataFrame:
        """The event log so far."""
        if len(self._engine.state.books.log) == 0:
            raise SetupError("This simulation keeps no event log. Start it with events=True.")
        return events_table(self._engine.log(), self._engine.setup)

    def test(self, people: ArrayLike) -> None:
        """Ask for a test of each, unless one is pending or they are a known case."""
        self._require("testing")
        self._engine.request(Due.REQUEST_TEST, self._chosen(people), Reason.HOOK)

    def isolate(self, people: ArrayLike) -> None:
        """Isolate those who comply, for `isolation.days`."""
        self._ask_to_stay(Due.ISOLATE, self._require("isolation").compliance, people)

    def quarantine(self, people: ArrayLike) -> None:
        """Quarantine those who comply, for `quarantine.days`."""
        self._ask_to_stay(Due.QUARANTINE, self._require("quarantine").compliance, people)

    def vaccinate(self, people: ArrayLike) -> None:
        """Give a dose to each who has had none, over and above the daily doses."""
        self._require("vaccination")
        self._engine.request(Due.VACCINATE, self._chosen(people), Reason.HOOK)

    def infect(self, people: ArrayLike) -> None:
        """Infect those who are susceptible, as if from outside."""
        self._engine.request(Due.INFECT, self._chosen(people), Reason.HOOK)

    def scale_transmission(self, factor: float, layer: str | None = None) -> None:
        """From now on the hazard is `factor` times the scenario's, in one layer or in all.

        A second call replaces the first. The factors of policies apply as well.
        """
        if not 0 <= factor < np.inf:
            raise SetupError(f"scale_transmission: the factor must be 0 or more, not {factor}.")
        engine, factors = self._engine, self._engine.hook_orders.transmission
        before = factors.copy(), engine.state.now.ceiling
        factors[self._layers(layer)] = factor
        try:
            engine.apply_orders()
        except SetupError as error:
            factors[:], engine.state.now.ceiling = before
            engine.apply_orders()
            raise SetupError(f"scale_transmission({factor:g}): {error}") from None

    def keep_contacts(self, share: float, layer: str | None = None) -> None:
        """From now on only this share of pairs meet; 0 closes the layer. Likewise replaced."""
        if not 0 <= share <= 1:
            raise SetupError(f"keep_contacts: the share must be from 0 to 1, not {share}.")
        self._engine.hook_orders.contacts_kept[self._layers(layer)] = share
        self._engine.apply_orders()

    def _call_hooks(self) -> None:
        self._is_in_hook = True
        try:
            for hook in self.hooks:
                hook(self)
        finally:
            self._is_in_hook = False

    def _traits(self, compliance: float) -> tuple[Mask, Mask]:
        compliers, app_users = np.zeros((2, self.people.size), np.bool_)
        mark_traits(self._engine.state, float(compliance), compliers, app_users)
        return compliers, app_users

    def _app_users(self) -> Mask:
        return self._traits(0)[1]

    def _ask_to_stay(self, kind: Due, compliance: float, people: ArrayLike) -> None:
        chosen = self._chosen(people)
        self._engine.request(kind, chosen[self._traits(compliance)[0][chosen]], Reason.HOOK)

    def _require(self, table: str) -> Any:
        settings = getattr(self._engine.measures, table)
        if settings is None:
            raise SetupError(f"This action follows the scenario's [{table}] table: add one.")
        return settings

    def _layers(self, layer: str | None) -> slice | int:
        names = self._engine.setup.layer_names
        if layer is None:
            return slice(None)
        require_known("layer", [layer], names, "layer")
        return names.index(layer)

    def _chosen(self, people: ArrayLike) -> NDArray[np.int64]:
        chosen, size = np.atleast_1d(people), self.people.size
        if chosen.dtype == np.bool_ and chosen.shape == (size,):
            return np.flatnonzero(chosen)
        if chosen.size and not (
            chosen.dtype.kind in "iu" and 0 <= chosen.min() <= chosen.max() < size
        ):
            raise SetupError(
                f"Give people as a mask of {size:,} entries, or as positions from 0 to "
                f"{size - 1:,}. positions() finds them from ids."
            )
        return np.unique(chosen).astype(np.int64)
