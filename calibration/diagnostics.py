"""R-hat and effective sample size, by ArviZ."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
    import arviz


def diagnose(names: Sequence[str], draws: NDArray[np.float64]) -> pd.DataFrame:
    """`parameter, r_hat, ess` of draws by chain, step and parameter.

    They are the rank-normalised split R-hat and the bulk effective size of Vehtari et al. (2021).
    """
    rows = [
        (name, float(arviz.rhat(values)), float(arviz.ess(values)))
        for name, values in zip(names, np.moveaxis(draws, -1, 0), strict=True)
    ]
    return pd.DataFrame(rows, columns=["parameter", "r_hat", "ess"])


def largest_r_hat(draws: NDArray[np.float64]) -> float:
    """The plain split R-hat: a quick sign of whether `diagnose` is yet worth its cost."""
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    between, within = halves.mean(axis=1).var(axis=0, ddof=1), halves.var(axis=1).mean(axis=0)
    return float(np.sqrt(1 + between / within).max())
