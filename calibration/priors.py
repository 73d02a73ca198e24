"""Prior distributions, and the map to them from the standard normal, where samplers work."""

import math
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, Field, model_validator
from scipy import stats

_KEYS_NEEDED = {
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "beta": ("a", "b"),
    "uniform": (),
    "loguniform": (),
}


class Prior(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """A distribution between `low` and `high`. A normal or lognormal is cut off there."""

    distribution: Literal["normal", "lognormal", "beta", "uniform", "loguniform"] = "uniform"
    low: float = Field(description="The least value.")
    high: float = Field(description="The greatest value.")
    mean: float | None = Field(None, description="Before the cut; geometric for a lognormal.")
    sd: float | None = Field(None, gt=0, description="Before the cut; geometric for a lognormal.")
    a: float | None = Field(None, gt=0, description="First shape of a beta distribution.")
    b: float | None = Field(None, gt=0, description="Second shape of a beta distribution.")

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        needed = _KEYS_NEEDED[self.distribution]
        if self.model_dump(exclude_none=True).keys() != {"distribution", "low", "high", *needed}:
            keys = ", ".join([*needed, "low", "high"])
            raise ValueError(f"a {self.distribution} prior takes exactly these keys: {keys}")
        if self.low >= self.high:
            raise ValueError("low must be less than high")
        if self.distribution.startswith("log") and self.low <= 0:
            raise ValueError(f"low must be above 0 for a {self.distribution} prior")
        if self.distribution == "lognormal" and ((self.mean or 0) <= 0 or (self.sd or 0) <= 1):
            raise ValueError("a lognormal's mean and sd are geometric: keep them above 0 and 1")
        return self

    def quantile(self, share: ArrayLike) -> NDArray[np.float64]:
        """The value below which lies this share of the prior."""
        on_log_scale = self.distribution.startswith("log")
        values = self._distribution(math.log if on_log_scale else float).ppf(share)
        return np.clip(np.exp(values) if on_log_scale else values, self.low, self.high)

    def _distribution(self, scale: Any) -> Any:
        low, high = scale(self.low), scale(self.high)
        if self.distribution == "beta":
            return stats.beta(self.a, self.b, low, high - low)
        if self.distribution in ("normal", "lognormal"):
            mean, sd = scale(self.mean), scale(self.sd)
            return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
        return stats.uniform(low, high - low)

    def __str__(self) -> str:
        shape = ", ".join(f"{getattr(self, key):g}" for key in _KEYS_NEEDED[self.distribution])
        name = f"{self.distribution}({shape})" if shape else self.distribution
        return f"{name} from {self.low:g} to {self.high:g}"


# Outside these scores lies less than one part in 10⁸ of a prior.
MAX_SCORE = 6.0
SCORES = np.linspace(-MAX_SCORE, MAX_SCORE, 1025)


def quantile_table(priors: list[Prior]) -> NDArray[np.float64]:
    """Each prior's value at each of `SCORES`.

    Looked up in its row, a standard normal score becomes a draw from that prior. So a sampler
    meets no bounds, and parameters of every scale look alike to it.
    """
    return np.array([prior.quantile(stats.norm.cdf(SCORES)) for prior in priors])
