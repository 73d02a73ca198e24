"""R_eff, the rebound Δ, and the rebound Δ_crit at which R_eff is 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compartments.states.coefficients import Coefficients, coefficients_at, lasting_hygiene
from compartments.states.compiling import kernel
from compartments.states.equations import Floats


@kernel
def _write_coefficients(records: NDArray[np.void], days: Floats, table: Floats) -> None:
    for run in range(len(records)):
        p = records[run]
        for column in range(len(days)):
            for field, value in enumerate(coefficients_at(p, days[column], lasting_hygiene(p))):
                table[field, run, column] = value


def coefficients_by_day(records: NDArray[np.void], days: ArrayLike) -> Coefficients:
    """Each coefficient as an array, by parameter set and day."""
    days = np.array(days, dtype=float, ndmin=1)
    table = np.empty((len(Coefficients._fields), len(records), len(days)))
    _write_coefficients(records, days, table)
    return Coefficients(*table)


class Indicators:
    """The paper's indicators, each by parameter set and day.

    `testing` and `tracing` are its factors μ_λ and μ_C, applied at once with S as it is.
    """

    def __init__(self, records: NDArray[np.void], days: ArrayLike, susceptible: Floats) -> None:
        p = records[:, np.newaxis].view(np.recarray)
        self.coefficients = k = coefficients_by_day(records, days)
        self._susceptible_share = susceptible / p.population
        self._transmission = k.contacts * k.transmission_probability
        self._unrestricted = p.r0 / p.recovery_days
        self._sheltered = p.distancing_floor * lasting_hygiene.py_func(p)

    def r_eff(self, *, testing: float = 1, tracing: float = 1) -> Floats:
        """(S/N)·c·β·(1 − f_C)/(λ + ρ)."""
        return self._transmission * self._r_eff_per_transmission(testing, tracing)

    def rebound(self) -> Floats:
        """Δ: 0 with c·β at its sheltering floor, and 1 with no restrictions."""
        return self._as_rebound(self._transmission)

    def critical_rebound(self, *, testing: float = 1, tracing: float = 1) -> Floats:
        """Δ_crit, unclipped. It is infinite once every contact is traced."""
        with np.errstate(divide="ignore", over="ignore"):
            return self._as_rebound(1 / self._r_eff_per_transmission(testing, tracing))

    def _r_eff_per_transmission(self, testing: float, tracing: float) -> Floats:
        k = self.coefficients
        untraced = 1 - np.minimum(tracing * k.traced_fraction, 1)
        return self._susceptible_share * untraced / (testing * k.diagnosis_rate + k.recovery_rate)

    def _as_rebound(self, transmission: ArrayLike) -> Floats:
        """Without distancing, or without transmission, Δ has no scale and is NaN."""
        span = self._unrestricted * (1 - self._sheltered)
        above_floor = transmission - self._unrestricted * self._sheltered
        with np.errstate(over="ignore"):
            return above_floor / np.where(span > 0, span, np.nan)
