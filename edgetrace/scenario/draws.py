"""The scenario's [draws]: values that are drawn once for each replicate."""

import math
from collections.abc import Mapping
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from abm.values import Amount, Settings
from networks.keyed import key_of

_KEYS_OF = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "gamma": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "beta": ("mean", "sd"),
    "sample": ("values",),
}


class Draw(Settings, frozen=True):
    """The distribution of one key. All the arms of a sweep share a replicate's draw."""

    distribution: Literal["uniform", "triangular", "gamma", "lognormal", "beta", "sample"] = Field(
        description="Its family."
    )
    low: float | None = Field(None, description="Least value, for uniform and triangular.")
    mode: float | None = Field(None, description="Likeliest value, for triangular.")
    high: float | None = Field(None, description="Greatest value, for uniform and triangular.")
    mean: float | None = Field(None, gt=0, description="For gamma, lognormal and beta.")
    sd: float | None = Field(None, gt=0, description="Standard deviation, for those three.")
    values: tuple[float, ...] | None = Field(
        None,
        min_length=1,
        description="For sample: the values to choose from. Samples of the same length and "
        "weights give the same position, so a posterior keeps its correlations.",
    )
    weights: tuple[Amount, ...] | None = Field(
        None, description="The weight of each of those values. By default they are equal."
    )

    @model_validator(mode="after")
    def _has_its_keys(self) -> Self:
        needed = _KEYS_OF[self.distribution]
        given = {key for key, value in self if value is not None} - {"distribution", "weights"}
        if given != set(needed):
            raise ValueError(f"{self.distribution} takes {' and '.join(needed)}")
        bounds = [bound for bound in (self.low, self.mode, self.high) if bound is not None]
        if bounds and (bounds != sorted(bounds) or bounds[0] == bounds[-1]):
            raise ValueError("low must be below high, with any mode between them")
        if self.weights is not None and not (
            len(self.weights) == len(self.values or ()) and any(self.weights)
        ):
            raise ValueError("give one weight for each of the values, and not all 0")
        mean, sd = self.mean or 0, self.sd or 0
        if self.distribution == "beta" and sd**2 >= mean * (1 - mean):
            raise ValueError("beta needs a mean below 1, and sd² below mean × (1 − mean)")
        return self

    def quantile(self, share: float) -> float:
        if self.values is not None:
            so_far = np.cumsum(self.weights or np.ones(len(self.values)))
            return self.values[np.searchsorted(so_far, share * so_far[-1], side="right")]
        from scipy import stats

        if self.low is not None and self.high is not None:
            width = self.high - self.low
            if self.mode is None:
                return self.low + share * width
            return float(stats.triang.ppf(share, (self.mode - self.low) / width, self.low, width))
        mean, variance = self.mean or 0, (self.sd or 0) ** 2
        if self.distribution == "gamma":
            return float(stats.gamma.ppf(share, mean**2 / variance, scale=variance / mean))
        if self.distribution == "beta":
            size = mean * (1 - mean) / variance - 1
            return float(stats.beta.ppf(share, mean * size, (1 - mean) * size))
        spread = math.log1p(variance / mean**2)
        return float(stats.lognorm.ppf(share, spread**0.5, scale=mean * math.exp(-spread / 2)))


def drawn_values(draws: Mapping[str, Draw], seed: int, replicate: int) -> dict[str, float]:
    """Each draw depends on the seed, the replicate and its own key alone.

    A sample is named by its length and weights instead, so that a table's rows stay whole.
    """
    values = {}
    for key, draw in draws.items():
        name = _sample_name(draw) if draw.values else key
        share = np.random.default_rng(int(key_of(seed, replicate, "draws", name))).random()
        values[key] = draw.quantile(share)
    return values


def _sample_name(draw: Draw) -> str:
    return np.array(draw.weights or np.ones(len(draw.values or ())), "<f8").tobytes().hex()
