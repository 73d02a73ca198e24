"""Lengths of time: a number, or a distribution given by its mean and standard deviation."""

import functools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from abm.groups import ByGroup, by_group
from abm.kernels.codes import Law
from abm.kernels.rules import Duration
from abm.values import Amount, Settings

SD_OVER_MEAN_RANGE = (0.001, 10.0)


class Distribution(Settings, frozen=True):
    """A random length of time. For a stage, the mean and sd may be tables by age and risk."""

    distribution: Literal["exponential", "gamma", "lognormal", "weibull", "fixed"] = Field(
        description="Its family."
    )
    mean: ByGroup[Amount] = Field(description="Its mean, in days.")
    sd: ByGroup[Amount] | None = Field(
        None, description="Its standard deviation in days, for gamma, lognormal and weibull."
    )

    @model_validator(mode="after")
    def _has_a_fitting_sd(self) -> Self:
        mean, sd = by_group(self.mean), by_group(self.sd or 0)
        if self.distribution in ("exponential", "fixed"):
            implied = mean * (self.distribution == "exponential")
            if self.sd is not None and not np.allclose(sd, implied):
                raise ValueError(f"the sd of {self.distribution} follows from its mean: remove sd")
            return self
        low, high = SD_OVER_MEAN_RANGE
        if not ((mean > 0) & (low * mean <= sd) & (sd <= high * mean)).all():
            raise ValueError(
                f"{self.distribution} needs a mean above 0, and an sd of {low:g} to {high:g} "
                "times the mean"
            )
        return self

    def by_group(self) -> Any:
        """A Duration record for each group."""
        mean, law = by_group(self.mean), Law[self.distribution.upper()]
        durations: Any = Duration.table(len(mean))
        durations["law"], durations["scale"] = law, mean
        if law in (Law.FIXED, Law.EXPONENTIAL):
            return durations
        variation = by_group(self.sd) / mean
        if law == Law.GAMMA:
            shape = variation**-2
            mean_at_scale_1 = shape
        elif law == Law.LOGNORMAL:
            shape = np.sqrt(np.log1p(variation**2))
            mean_at_scale_1 = np.exp(shape**2 / 2)
        else:
            shape = np.array([_weibull_shape(each) for each in variation.tolist()])
            mean_at_scale_1 = np.array([math.gamma(1 + 1 / each) for each in shape])
        durations["shape"], durations["scale"] = shape, mean / mean_at_scale_1
        return durations


@functools.cache
def _weibull_shape(sd_over_mean: float) -> float:
    from scipy.optimize import brentq

    def excess(shape: float) -> float:
        log_second_moment = math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)
        return log_second_moment - math.log1p(sd_over_mean**2)

    return float(brentq(excess, 0.1, 1e4))


def _delay_form(value: Any) -> str:
    return "(random)" if isinstance(value, Mapping | Distribution) else "(number)"


def _stage_form(value: Any) -> str:
    is_random = isinstance(value, Mapping) and value.keys() & Distribution.model_fields.keys()
    return "(random)" if is_random or isinstance(value, Distribution) else "(number)"


class _Delay(Distribution, frozen=True):
    mean: Amount = Field(description="Its mean, in days.")
    sd: Amount | None = Field(None, description="Its standard deviation, in days.")


Delay = Annotated[
    Annotated[Amount, Tag("(number)")] | Annotated[_Delay, Tag("(random)")],
    Discriminator(_delay_form),
]
"""In a programme, a number is a fixed length."""

StageDays = Annotated[
    Annotated[ByGroup[Amount], Tag("(number)")] | Annotated[Distribution, Tag("(random)")],
    Discriminator(_stage_form),
]
"""In a disease, a number is the mean of an exponential."""


def pack_delay(delay: float | Distribution | None) -> Duration:
    """None is a wait that never ends."""
    if isinstance(delay, Distribution):
        return delay.by_group()[0]
    return Duration.new(law=Law.FIXED, scale=math.inf if delay is None else delay)


def as_distribution(days: Any) -> Distribution:
    """A stage's duration."""
    if isinstance(days, Distribution):
        return days
    return Distribution(distribution="exponential", mean=days)


def describe(delay: float | Distribution) -> str:
    if isinstance(delay, Distribution):
        return f"{delay.mean:g} days on average ({delay.distribution})"
    return f"{delay:g} {'day' if delay == 1 else 'days'}"
