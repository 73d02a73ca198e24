"""R-hat and effective sample size of independent ensemble runs, by ArviZ."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
    import arviz


def diagnose(names: Sequence[str], draws: NDArray[np.float64]) -> pd.DataFrame:
    """`parameter, r_hat, ess, walker_r_hat` of draws by run, step, walker and parameter.

    `r_hat` takes each run as one chain. `walker_r_hat` takes each walker as one, and is far
    stricter: it nears 1 only when every single walker has crossed the whole posterior.
    """
    runs, steps, walkers, _ = draws.shape
    rows = [
        (
            name,
            float(arviz.rhat(values.reshape(runs, steps * walkers))),
            _effective_size(values),
            float(arviz.rhat(values.swapaxes(1, 2).reshape(runs * walkers, steps), method="split")),
        )
        for name, values in zip(names, np.moveaxis(draws, -1, 0), strict=True)
    ]
    return pd.DataFrame(rows, columns=["parameter", "r_hat", "ess", "walker_r_hat"])


def _effective_size(draws: NDArray[np.float64]) -> float:
    """How many independent draws would fix the mean as well as these do.

    As in Goodman and Weare (2010), the error comes from the series of each run's mean over its
    walkers, so that it counts the walkers' dependence and any disagreement between runs.
    """
    ensemble_means = draws.mean(axis=2)
    if ensemble_means.var() == 0:
        return 0.0
    return float(arviz.ess(ensemble_means, method="mean") * draws.var() / ensemble_means.var())
