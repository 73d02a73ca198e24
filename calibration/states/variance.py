"""The share of the variance of R_eff that each parameter explains."""

import numpy as np
import pandas as pd

# The paper's text names r_max where the authors' code regresses on Δ, so both are given.
REOPENING_MEASURES = ("rebound", "reopening_max")


def variance_shares(posterior: pd.DataFrame) -> pd.DataFrame:
    """`reopening_as, parameter, share`: sequential sums of squares, in the authors' order."""
    draws = posterior.assign(recovery_rate=1 / posterior["recovery_days"])
    tables = []
    for reopening in REOPENING_MEASURES:
        terms = ["r0", "hygiene_power", "distancing_floor", reopening]
        terms += ["traced_fraction", "diagnosis_rate", "recovery_rate"]
        shares = sequential_shares(draws[terms], draws["r_eff"])
        columns = {"reopening_as": reopening, "parameter": shares.index, "share": shares.array}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def sequential_shares(terms: pd.DataFrame, outcome: pd.Series) -> pd.Series:
    """What each term adds to a linear regression on those before it, and then the `residual`."""
    # A term that is undefined, as Δ is without distancing, explains nothing.
    design, target = (terms - terms.mean()).fillna(0).to_numpy(), outcome - outcome.mean()
    unexplained = [1.0]
    for used in range(1, design.shape[1] + 1):
        fitted = design[:, :used] @ np.linalg.lstsq(design[:, :used], target, rcond=1e-10)[0]
        unexplained.append((target - fitted).var() / target.var() if target.var() else np.nan)
    shares = np.maximum(-np.diff([*unexplained, 0.0]), 0)
    return pd.Series(shares, [*terms.columns, "residual"])
