"""Drive the kernels through one replicate: start it, run its days, and act between them."""

import copy
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abm import buffers
from abm.epidemic import Measures
from abm.kernels.books import LOG_HEADROOM
from abm.kernels.codes import Category, Due, Reason
from abm.kernels.dispatch import advance, schedule_each
from abm.kernels.rules import Programme
from abm.kernels.shelves import FIRST_DAY
from abm.kernels.state import Entry
from abm.outcome import Outcome, daily_column, outcome_of
from abm.policies import Trigger
from abm.setup import Setup
from abm.steering import Orders, Switchboard
from abm.values import capacity_by_day
from networks.keyed import key_of
from networks.records import column

LogSink = Callable[[NDArray[Any]], object]

# Each raise of the ceiling visits every case, so a ramp should not need one every day.
_CEILING_GROWTH = 1.5


class Engine:
    """One replicate. The log goes to `log_sink` in chunks, or else is kept if `keep_log`."""

    def __init__(
        self,
        setup: Setup,
        seed: int,
        replicate: int,
        *,
        keep_log: bool = False,
        log_sink: LogSink | None = None,
    ) -> None:
        self.setup, self._seed = setup, (seed, replicate)
        self.state = buffers.new_state(
            setup, key_of(seed, replicate), keep_log=keep_log or log_sink is not None
        )
        self.measures: Measures = setup.epidemic
        self.hook_orders = Orders.unchanged(len(setup.layer_names))
        self._policy_orders = Orders.unchanged(len(setup.layer_names))
        self._switchboard = Switchboard()
        self._log_sink = log_sink
        self._log_chunks: list[NDArray[Any]] = []
        self._dose_credit = 0.0
        vaccination = setup.epidemic.vaccination
        self._awaiting_dose = (
            vaccination.order(setup.network, self._rng("doses")) if vaccination else None
        )
        self._update_headroom()
        self._place_people()
        self._start_screening()
        self._advance(0)

    @property
    def day(self) -> int:
        return int(self.state.now.day)

    @property
    def stages(self) -> NDArray[np.int8]:
        """Each person's stage, as a view that the run goes on changing."""
        return column(self.state.people, "stage")

    def run_to(self, day: int, at_midnight: Callable[[], object] | None = None) -> None:
        """Each day starts with the policies, then `at_midnight`, then the day's doses."""
        epidemic = self.setup.epidemic
        has_trigger = any(policy.trigger for policy in epidemic.policies.values())
        stops_daily = at_midnight or epidemic.vaccination or has_trigger
        for today in range(self.day, day) if stops_daily or epidemic.policies else ():
            if stops_daily:
                self._advance(today)
            orders = self._switchboard.update(self.setup, today, self._recent)
            if orders.differ_from(self._policy_orders):
                self._advance(today)
                self._policy_orders = orders
                self.apply_orders()
            if at_midnight:
                at_midnight()
            self._give_doses()
        self._advance(day)

    def request(
        self,
        kind: Due,
        people: ArrayLike,
        reason: Reason = Reason.NONE,
        times: ArrayLike | None = None,
        details: ArrayLike = 0,
    ) -> None:
        """Schedule an event for each person, by default for this instant."""
        people = np.array(people, np.int64)
        times = np.full(len(people), self.day if times is None else times, np.float64)
        if kind == Due.VACCINATE and reason == Reason.HOOK and self._awaiting_dose is not None:
            self._awaiting_dose = self._awaiting_dose[~np.isin(self._awaiting_dose, people)]
        self.state = buffers.with_room(self.state, len(people))
        details = np.full(len(people), details, np.int64)
        schedule_each(self.state, int(kind), int(reason), people, times, details)

    def apply_orders(self) -> None:
        """Put what the policies and the hooks ask for into effect, from now on."""
        policies, hooks, state = self._policy_orders, self.hook_orders, self.state
        transmission = policies.transmission * hooks.transmission
        self.setup.check_transmission(transmission)
        state.transmission_factor[:] = transmission
        state.share_kept[self.day :] = kept = policies.contacts_kept * hooks.contacts_kept
        state.now.any_thinning |= bool((kept < 1).any())
        state.now.fatality_factor = policies.fatality
        self.measures, programme = self.setup.measures(policies.numbers)
        self.state = state._replace(programme=programme)
        needed = transmission.max(initial=0) * state.course.susceptibility.max()
        must_draw_more = needed > state.now.ceiling
        if must_draw_more:
            state.now.ceiling = max(needed, _CEILING_GROWTH * state.now.ceiling)
        self._update_headroom()
        if must_draw_more:
            self.request(Due.SPREAD_MORE, np.flatnonzero(self.categories() >= Category.INFECTED))
        if programme is not state.programme:
            self._hasten_tests(state.programme, programme)

    def categories(self) -> NDArray[np.int8]:
        return column(self.state.course.stages, "category")[self.stages]

    def outcome(self) -> Outcome:
        return outcome_of(self.setup, self.state, self._switchboard.switches)

    def finish(self) -> Outcome:
        """Run to the last day, and pass the arrays on to the next replicate. Only `log` is left."""
        self.run_to(self.setup.epidemic.days)
        outcome = self.outcome()
        buffers.recycle(self.setup, self.state)
        del self.state
        return outcome

    def log(self) -> NDArray[Any]:
        """The Entry records so far, if they were kept."""
        return np.concatenate([np.zeros(0, Entry.dtype), *self._log_chunks]).view(Entry.dtype)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.state, twin._log_chunks = buffers.copy_of(self.state), list(self._log_chunks)
        twin.hook_orders = copy.deepcopy(self.hook_orders)
        twin._switchboard = copy.deepcopy(self._switchboard)
        return twin

    def _rng(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng(int(key_of(*self._seed, purpose)))

    def _update_headroom(self) -> None:
        state = self.state
        buffers.set_headroom(state, self.setup.headroom(state.programme, state.now.ceiling))

    def _hasten_tests(self, before: Programme, after: Programme) -> None:
        """Those whose rate of tests has risen draw their next one anew."""
        has_risen = after.test_rate_per_day > before.test_rate_per_day
        is_affected = has_risen[self.stages] if has_risen.any() else np.False_
        old_rate, rate = (each.rules.testing.quarantined_rate_per_day for each in (before, after))
        if rate > old_rate:
            is_affected = is_affected | (column(self.state.status, "quarantined_until") > self.day)
        self.request(Due.NOTICE_ILLNESS, np.flatnonzero(is_affected))

    def _advance(self, day: int) -> None:
        while self.day < day and not advance(self.state, day):
            if self.state.now.log_size + LOG_HEADROOM > buffers.LOG_ROWS:
                self._hand_over_log()
            self.state = buffers.with_room(self.state)
        self._hand_over_log()

    def _hand_over_log(self) -> None:
        now, log = self.state.now, np.asarray(self.state.books.log)
        if now.log_size:
            (self._log_sink or self._log_chunks.append)(log[: now.log_size].copy())
            now.log_size = 0

    def _place_people(self) -> None:
        people, stages = self.setup.seeding.draw(self._rng("initial"))
        # All happen at time 0. Spreading them over the day before only keeps the heap small.
        times = FIRST_DAY + people / len(self.state.people)
        self.request(Due.PLACE, people, times=times, details=stages)

    def _start_screening(self) -> None:
        testing, group = self.setup.epidemic.testing, self.setup.screened
        if testing and testing.screening:
            takes_part, phase = self._rng("screening").random((2, len(group)))
            is_in = takes_part < testing.screening.share
            start = max(0.0, self.state.programme.rules.testing.screening_period.start)
            times = start + phase[is_in] * testing.screening.interval_days
            self.request(Due.SCREEN, group[is_in], times=times)

    def _recent(self, trigger: Trigger) -> float:
        values = daily_column(self.state, trigger.measure)
        first_row = 1 if trigger.measure.startswith("new_") and self.day else 0
        return float(values[first_row:][-trigger.average_days :].mean())

    def _give_doses(self) -> None:
        vaccination, epidemic = self.measures.vaccination, self.setup.epidemic
        if vaccination is None or self._awaiting_dose is None:
            return
        period = vaccination.period("vaccination", epidemic.start)
        if not period.start <= self.day < period.end:
            return
        key, days = "vaccination.daily_doses", self.day + 1
        today = capacity_by_day(key, vaccination.daily_doses, days, epidemic.start)[-1]
        doses, self._dose_credit = divmod(self._dose_credit + today, 1)
        while doses and len(self._awaiting_dose):
            offered, self._awaiting_dose = np.split(self._awaiting_dose, [int(doses)])
            dosed = offered[self.stages[offered] != Category.DEAD]
            self.request(Due.VACCINATE, dosed)
            doses -= len(dosed)
