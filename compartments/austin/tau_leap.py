"""The Austin model as the paper ran it: Poisson leaps, with durations drawn for each run."""

import numpy as np

from compartments.austin import tables
from compartments.austin.equations import COUNTED, Equations, daily_transmission
from compartments.austin.parameters import AustinParameters
from compartments.flows import Array

STEPS_PER_DAY = 10


def draw_parameters(p: AustinParameters, replicates: int, seed: int) -> list[AustinParameters]:
    """Each replicate's parameters. A triangle is the paper's, scaled so that its mode is `p`'s.

    The draws depend only on the seed and the replicate's number, which pairs scenarios.
    """
    if not p.draw_durations:
        return [p] * replicates
    names = list(tables.DURATION_TRIANGLES)
    low, mode, high = np.transpose(list(tables.DURATION_TRIANGLES.values()))
    draws = np.random.default_rng([seed, 0]).triangular(low, mode, high, (replicates, len(names)))
    durations = draws / mode * [getattr(p, name) for name in names]
    return [p.model_copy(update=dict(zip(names, row, strict=True))) for row in durations.tolist()]


def trajectories(p: AustinParameters, replicates: int, seed: int) -> Array:
    """By replicate and day: the compartments, followed by the counted flows."""
    batch = _Batch([Equations(drawn) for drawn in draw_parameters(p, replicates, seed)])
    rng = np.random.default_rng([seed, 1])
    states = [batch.totals()]
    for transmission in daily_transmission(p, p.days):
        for _ in range(STEPS_PER_DAY):
            batch.leap(transmission, rng)
        states.append(batch.totals())
    return np.stack(states, axis=1)


class _Batch:
    """Replicates that leap together. Arrays have the axes (replicate, risk, age, ...)."""

    def __init__(self, runs: list[Equations]) -> None:
        self.layout = runs[0]
        self.stocks = np.array([run.start for run in runs])
        self.step_rates = np.array([run.system.rates for run in runs]) / STEPS_PER_DAY
        self.infectiousness = np.array([run.infectiousness for run in runs])
        self.arrivals = np.array([run.system.arrivals.T for run in runs])[:, np.newaxis]
        self.counts = np.zeros((len(runs), len(COUNTED)))

    def leap(self, transmission: Array, rng: np.random.Generator) -> None:
        system = self.layout.system
        force = np.einsum("nrac,nac->na", self.stocks, self.infectiousness) @ transmission.T
        means = self.step_rates * self.stocks.take(system.sources, axis=-1)
        means[..., self.layout.is_infection] *= force[:, np.newaxis, :, np.newaxis]
        moved = rng.poisson(means).astype(np.float64)

        # Draws that would overdraw a compartment are scaled down together to its stock.
        drawn = moved @ system.departures.T
        leaving = np.minimum(drawn, self.stocks)
        moved *= (leaving / np.maximum(drawn, 1)).take(system.sources, axis=-1)
        self.stocks = self.stocks - leaving + moved @ self.arrivals
        self.counts += np.einsum("nraf->nf", moved) @ self.layout.counted.T

    def totals(self) -> Array:
        return np.hstack([self.stocks.sum(axis=(1, 2)), self.counts])
