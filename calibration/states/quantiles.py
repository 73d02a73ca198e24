"""The median, quartiles and 95% interval that every table of a fit gives."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

QUANTILES = {"median": 0.5, "low": 0.025, "high": 0.975, "q25": 0.25, "q75": 0.75}


def quantiles(draws: ArrayLike) -> dict[str, Any]:
    """Along the first axis. Each is one of the draws, so counts stay whole and infinity is safe."""
    values = np.quantile(np.asarray(draws), list(QUANTILES.values()), axis=0, method="inverted_cdf")
    return dict(zip(QUANTILES, values, strict=True))
