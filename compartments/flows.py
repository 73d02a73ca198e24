"""Named flows between named compartments. What leaves one arrives in others, so none are lost."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compartments.errors import ModelError

Array = NDArray[np.float64]
Amount = float | Array
"""A number, or one for each stratum or replicate."""


@dataclass(frozen=True)
class Flow:
    """People who leave one compartment for another."""

    name: str
    source: str
    into: str | Mapping[str, Amount]
    """A compartment, or several with the share of the flow that each receives."""
    rate: Amount = 1.0
    """Per person in the source, per day."""
    driver: str | None = None
    """Names what multiplies the rate as the run goes on, such as the force of infection."""

    @property
    def shares(self) -> Mapping[str, Amount]:
        return {self.into: 1.0} if isinstance(self.into, str) else self.into


class FlowSystem:
    """A list of flows as arrays for a solver. Leading axes are those of the rates and shares.

    With `moved = rates * stocks[..., sources]`, the stocks change by `changes @ moved`.
    """

    def __init__(self, compartments: Sequence[str], flows: Iterable[Flow]) -> None:
        self.compartments = tuple(compartments)
        self.flows = tuple(flows)
        self.position = {name: place for place, name in enumerate(self.compartments)}
        for flow in self.flows:
            self._check(flow)
        self.sources = np.array([self.position[flow.source] for flow in self.flows])
        """The position of each flow's source."""
        self.rates: Array = np.stack(np.broadcast_arrays(*(f.rate for f in self.flows)), axis=-1)
        self.departures: Array = np.eye(len(self.compartments))[:, self.sources]
        """By compartment and flow: 1 where the flow leaves it."""
        self.arrivals = self._arrivals()
        """By compartment and flow: the share of the flow that it receives."""
        self.changes: Array = self.arrivals - self.departures

    def named(self, *names: str) -> NDArray[np.bool_]:
        """Which flows have one of these names."""
        return np.array([flow.name in names for flow in self.flows])

    def driven_by(self, driver: str | None) -> NDArray[np.bool_]:
        """Which flows have this driver."""
        return np.array([flow.driver == driver for flow in self.flows])

    def vector(self, values: Mapping[str, Amount]) -> Array:
        """Values by name as an array whose last axis is the compartments; the rest are 0."""
        shape = np.broadcast_shapes(*(np.shape(value) for value in values.values()))
        vector = np.zeros((*shape, len(self.compartments)))
        for name, value in values.items():
            vector[..., self.position[name]] = value
        return vector

    def by_name(self, stocks: Array) -> dict[str, Array]:
        """The inverse of `vector`."""
        return {name: stocks[..., place] for name, place in self.position.items()}

    def _check(self, flow: Flow) -> None:
        for name in (flow.source, *flow.shares):
            if name not in self.position:
                raise ModelError(f"The flow {flow.name!r} names {name!r}, which is no compartment.")
        if np.any(np.abs(sum(flow.shares.values()) - 1) > 1e-12):
            raise ModelError(f"The shares of the flow {flow.name!r} must add up to 1.")

    def _arrivals(self) -> Array:
        columns = [self.vector(flow.shares) for flow in self.flows]
        return np.stack(np.broadcast_arrays(*columns), axis=-1)
