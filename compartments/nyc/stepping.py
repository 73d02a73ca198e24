"""One step of the New York model: tests are shared out, then every other flow acts at once."""

import numpy as np

from compartments.flows import Array, FlowSystem
from compartments.nyc import equations
from compartments.nyc.parameters import NycParameters


class City:
    """The stocks, and the running total of each flow."""

    def __init__(self, p: NycParameters) -> None:
        self.p = p
        self.testing = FlowSystem(equations.COMPARTMENTS, equations.testing_flows(p))
        self.course = FlowSystem(equations.COMPARTMENTS, equations.other_flows(p))
        self.stocks = self.course.vector(equations.initial_state(p))
        self._tested = np.zeros(len(self.testing.flows))
        self._moved = np.zeros(len(self.course.flows))

        self._pools = np.array([self.testing.driven_by(x) for x in equations.TEST_PRIORITY], float)
        self._is_positive = self.testing.named("positive")
        self._fixed_rates = self.course.rates * self.course.driven_by(None)
        self._tracing_weights = self.course.rates * self.course.driven_by("tracing")
        self._infection_weights = sum(
            np.outer(self.course.driven_by(force), self.course.vector(weights))
            for force, weights in equations.infectiousness(p).items()
        )
        """By flow and compartment: what one person there adds to the flow's rate, over β_h."""

    def live_one_day(self, tests: float, contact_factor: float) -> None:
        step_days = 1 / self.p.steps_per_day
        for _ in range(self.p.steps_per_day):
            positives = self._test(tests * step_days)
            infection_rates = self.p.beta * contact_factor * (self._infection_weights @ self.stocks)
            self._move(
                self._fixed_rates * step_days,
                infection_rates * step_days,
                self._shares_traced(positives),
            )

    def counts(self) -> dict[str, float]:
        return {
            "cumulative_infections": self._moved @ self.course.named("infection"),
            "cumulative_admissions": self._moved @ self.course.named("admission"),
            "cumulative_tests": self._tested.sum(),
            "cumulative_positives": self._tested @ self._is_positive,
            "cumulative_traced": self._moved @ self.course.named("tracing"),
        }

    def _test(self, tests: float) -> float:
        """Each pool in turn takes the tests that it can use. Returns the positives."""
        candidates = self.stocks[self.testing.sources]
        shares_tested = []  # π_Si, π_Ai, π_An
        for people in (self._pools @ candidates).tolist():
            used = min(tests, people)
            shares_tested.append(used / people if people else 0.0)
            tests -= used
        tested = candidates * (shares_tested @ self._pools)
        self.stocks = (
            self.stocks - self.testing.departures @ tested + self.testing.arrivals @ tested
        )
        self._tested += tested
        return tested @ self._is_positive

    def _shares_traced(self, positives: float) -> Array:
        """The positives' contacts are found among those not isolated, the infected more often."""
        weighted_pool = self._tracing_weights @ self.stocks[self.course.sources]  # the paper's H̄
        contacts = self.p.contacts_per_case * positives
        # The floor matters only once the pool is all but empty, when everyone in it is traced.
        return self._tracing_weights * contacts / max(weighted_pool, 1e-100)

    def _move(self, *shares_by_priority: Array) -> None:
        """Each flow takes its share of its source; a later claim gets only what is left."""
        course = self.course
        left = np.ones(len(self.stocks))
        served = np.zeros(len(course.flows))
        for shares in shares_by_priority:
            claimed = course.departures @ shares
            granted = np.minimum(claimed, left)
            left -= granted
            served += shares * (granted / np.where(claimed, claimed, 1))[course.sources]
        moved = served * self.stocks[course.sources]
        self.stocks = self.stocks * left + course.arrivals @ moved
        self._moved += moved
