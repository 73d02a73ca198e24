"""The kinds of layer. Each answers one question: whom did this person meet on this day?"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from networks.calendar import Calendar


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    name: str
    weight: float = 1.0
    """Multiplies the hazard of every contact in the layer."""
    calendar: Calendar = field(default_factory=Calendar)


@dataclass(frozen=True, eq=False, kw_only=True)
class EdgeLayer(Layer):
    """Fixed pairs, who meet on every open day.

    Pairs are people's positions with a < b. No pair is repeated.
    """

    a: NDArray[np.int32]
    b: NDArray[np.int32]
    edge_weight: NDArray[np.float32] | None = None
    """Multiplies the hazard of each pair; None means 1 for all."""


@dataclass(frozen=True, eq=False, kw_only=True)
class AcquaintanceLayer(EdgeLayer):
    """Pairs who meet on an open day by a draw keyed on the pair and the day."""

    meeting_probability: float


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredLayer(EdgeLayer):
    """Recorded contacts: a pair has one row for each day on which it met.

    The record repeats every `period_days`, before day 0 as well as after.
    """

    day: NDArray[np.int32]
    """From 0 to period_days - 1."""
    period_days: int


@dataclass(frozen=True, eq=False, kw_only=True)
class WellMixedLayer(Layer):
    """Instantaneous contacts, each with a fresh partner.

    `contacts_per_day[a, b]` is how many contacts one person of age band a receives from band b,
    as in a compartment model's force of infection. It need not be reciprocal.
    """

    contacts_per_day: NDArray[np.float64]
    band_start_ages: tuple[int, ...] = (0,)
