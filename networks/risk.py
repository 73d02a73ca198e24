"""The share of people at high risk, from the prevalences of single conditions.

The overlap rules are those of Wang et al. (PNAS 2022), Section 2 of the supplement.
"""

from typing import Annotated, Self

from pydantic import BaseModel, Field, model_validator

from networks.ages import ADULT_AGE
from networks.people import OLDEST_AGE

Share = Annotated[float, Field(ge=0, le=1)]

# The shares of morbidly obese people who have another condition too (Morgan et al., 2010).
OBESE_ADULTS_ALREADY_AT_RISK = 0.512
OBESE_CHILDREN_ALREADY_AT_RISK = 0.25
WOMEN_SHARE = 0.5


class Prevalences(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """How common each high-risk condition is in one age band, as shares from 0 to 1."""

    from_age: int = Field(
        ge=0, le=OLDEST_AGE, description="First age of the band, which ends at the next one."
    )
    chronic: tuple[Share, ...] = Field(
        (), description="Prevalence of each chronic condition, such as asthma and diabetes."
    )
    multiple_chronic: Share | None = Field(
        None,
        description="Of adults with a chronic condition, the share with more than one, who are "
        "taken to have two. Without it, adults' conditions are independent.",
    )
    hiv: Share = Field(0, description="Prevalence of HIV.")
    morbid_obesity: Share = Field(0, description="Prevalence of a body mass index over 40.")
    pregnancy: Share = Field(0, description="Share of the band's women who are pregnant.")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.high_risk_share() > 1:
            raise ValueError("these prevalences put more than everyone at high risk")
        return self

    def high_risk_share(self) -> float:
        """The share with at least one condition. A band that starts under 18 is of children."""
        if self.from_age < ADULT_AGE:
            share = sum(self.chronic) + self.hiv
            share += self.morbid_obesity * (1 - OBESE_CHILDREN_ALREADY_AT_RISK)
        else:
            share = _either(self._adults_with_a_chronic_condition(), self.hiv)
            share += self.morbid_obesity * (1 - OBESE_ADULTS_ALREADY_AT_RISK)
        return _either(share, self.pregnancy * WOMEN_SHARE)

    def _adults_with_a_chronic_condition(self) -> float:
        if self.multiple_chronic is None:
            return _either(*self.chronic)
        # However much they overlap, no fewer have any condition than have the commonest.
        return max((sum(self.chronic) / (1 + self.multiple_chronic), *self.chronic))


def _either(*shares: float) -> float:
    """The share with at least one of several independent conditions."""
    with_any = 0.0
    for share in shares:
        with_any += (1 - with_any) * share
    return with_any
