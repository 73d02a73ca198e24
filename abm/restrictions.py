"""The scenario's [isolation], [quarantine] and [pair_factors]."""

import datetime
import math
from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from abm.durations import Delay, pack_delay
from abm.kernels.codes import Restriction
from abm.kernels.rules import StayRules
from abm.values import OneOrTable, Share, Timed, for_each

RestrictionName = Literal["free", "quarantined", "isolated"]
PairFactors = dict[RestrictionName, dict[RestrictionName, OneOrTable[Share]]]


class Stay(Timed, frozen=True):
    days: Delay
    contact_reduction: OneOrTable[Share] = Field(
        1,
        description="Share of the hazard removed, both to and from the person. It may be a table "
        "by layer.",
    )
    compliance: Share = Field(
        1, description="Share who stay home when asked. It is a lasting trait of a person."
    )
    delay_days: Delay = Field(0, description="From being asked to staying home.")
    daily_dropout: float = Field(0, ge=0, lt=1, description="Chance a day of ending a stay early.")

    def pack(self, key: str, start: datetime.date | None) -> StayRules:
        return StayRules.new(
            period=self.period(key, start),
            days=pack_delay(self.days),
            delay_days=pack_delay(self.delay_days),
            compliance=self.compliance,
            dropout_rate_per_day=-math.log1p(-self.daily_dropout),
        )


class Isolation(Stay, frozen=True):
    """Of those who test positive. It takes the place of any quarantine."""

    days: Delay = Field(10, description="Length of a stay.")


class Quarantine(Stay, frozen=True):
    """Of the contacts who are reached. A second notice never shortens a stay."""

    days: Delay = Field(14, description="Length of a stay.")
    counted_from: Literal["notice", "last_contact"] = Field(
        "notice", description="When those days start. A day of contact counts from its end."
    )
    release_on_negative: bool = Field(
        False,
        description="A negative test ends the stay, if it was not taken before the test that "
        "testing.traced_delay_days sets.",
    )
    daily_testing: bool = Field(
        False, description="Contacts are tested on each day of the stay, and do not stay home."
    )
    symptomatic_probability: Share = Field(
        0, description="Chance that someone stays home unasked, for as long as they have symptoms."
    )

    @model_validator(mode="after")
    def _has_one_use_for_tests(self) -> Self:
        if self.daily_testing and self.release_on_negative:
            raise ValueError("choose daily_testing or release_on_negative, not both")
        return self


def pair_factor(
    isolation: Isolation | None,
    quarantine: Quarantine | None,
    replacements: PairFactors,
    layers: Sequence[str],
) -> NDArray[np.float64]:
    """What is left of the hazard, by layer, the infector's restriction and the other person's."""
    left = np.ones((len(layers), len(Restriction)))
    for key, stay, state in (
        ("isolation", isolation, Restriction.ISOLATED),
        ("quarantine", quarantine, Restriction.QUARANTINED),
    ):
        if stay is not None:
            left[:, state] -= for_each(
                f"{key}.contact_reduction", stay.contact_reduction, layers, "layer"
            )
    factor = left[:, :, None] * left[:, None, :]
    for infector, row in replacements.items():
        for other, value in row.items():
            by_layer = for_each(f"pair_factors.{infector}.{other}", value, layers, "layer")
            factor[:, Restriction[infector.upper()], Restriction[other.upper()]] = by_layer
    return factor
