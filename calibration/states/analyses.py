"""The paper's analyses of one region's posterior, as tidy tables."""

import itertools

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from calibration.states.counts import Observations, dates_of_days
from calibration.states.fitting import Fit, Problem, noisy_reports
from calibration.states.quantiles import quantiles
from calibration.states.scenarios import PROGRAMMES, forecasts, judge, mitigation_category
from compartments.states.indicators import Indicators
from compartments.states.parameters import FIRST_DAY, date_of_day
from compartments.states.stepping import solve_many

_PREDICTIVE_DRAWS = 8000  # Puts the tail probability of each bound within about 0.002.
_MULTIPLIERS = np.linspace(1, 4, 13)


def analyse(problem: Problem, fit: Fit) -> dict[str, pd.DataFrame]:
    """Every table of one region. "Today" is the last day fitted."""
    observed, records = problem.observed, problem.records(fit.draws)
    today = observed.last_fitted_day
    days = np.arange(observed.first_day, today + 1)
    susceptible = solve_many(records, today).susceptible[:, days - FIRST_DAY]
    so_far = Indicators(records, days, susceptible)
    now = Indicators(records, [today], susceptible[:, -1:])

    derived = {
        "r_eff": now.r_eff()[:, 0],
        "minimum_r_eff": so_far.r_eff().min(axis=1),
        "rebound": now.rebound()[:, 0],
        "diagnosis_rate": np.ravel(now.coefficients.diagnosis_rate),
    }
    tables = {
        "posterior": fit.draws.assign(**derived).rename_axis("draw").reset_index(),
        "diagnostics": fit.diagnostics,
        "parameters": _parameters(problem, fit.draws),
        "fit": predictive_table(records, observed, np.random.default_rng(problem.seed)),
        "transmission": _transmission(so_far, dates_of_days(observed.first_day, today)),
        "critical_rebound": _critical_rebound(now),
        "control": _control(now),
        "forecasts": forecasts(records, today),
    }
    tables["scenarios"] = judge(tables["forecasts"])
    return tables | {"summary": _summary(problem, fit, tables)}


def predictive_table(
    records: NDArray[np.void], observed: Observations, rng: np.random.Generator
) -> pd.DataFrame:
    """Each count beside its posterior predictive interval, which includes reporting noise."""
    days = observed.counts.index.to_numpy()
    dates = dates_of_days(observed.first_day, observed.last_day)
    period = np.where(days <= observed.last_fitted_day, "fitted", "held out")
    repeats = max(1, _PREDICTIVE_DRAWS // len(records))
    tables = [
        pd.DataFrame(
            {"date": dates, "series": series, "observed": observed.counts[series].to_numpy()}
            | quantiles(counts[:, days - FIRST_DAY])
            | {"period": period}
        )
        for series, counts in noisy_reports(records, days[-1], rng, repeats=repeats).items()
    ]
    return pd.concat(tables, ignore_index=True)


def coverage(predictive: pd.DataFrame, period: str) -> float:
    """The share of a period's counts that lie in their 95% interval, ends included."""
    rows = predictive[predictive["period"] == period].dropna(subset="observed")
    return float(rows["observed"].between(rows["low"], rows["high"]).mean())


def _parameters(problem: Problem, draws: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for key, prior in problem.priors.items():
        low, median, high = prior.quantile([0.025, 0.5, 0.975])
        before = {"prior_median": median, "prior_low": low, "prior_high": high}
        rows.append({"parameter": key} | quantiles(draws[key]) | {"prior": str(prior)} | before)
    return pd.DataFrame(rows)


def _transmission(so_far: Indicators, dates: pd.DatetimeIndex) -> pd.DataFrame:
    tables = [
        pd.DataFrame({"date": dates, "series": series} | quantiles(values))
        for series, values in {"r_eff": so_far.r_eff(), "rebound": so_far.rebound()}.items()
    ]
    return pd.concat(tables, ignore_index=True)


def _critical_rebound(now: Indicators) -> pd.DataFrame:
    return pd.DataFrame(
        {"testing_multiplier": testing, "tracing_multiplier": tracing}
        | quantiles(now.critical_rebound(testing=testing, tracing=tracing)[:, 0])
        for testing, tracing in PROGRAMMES
    )


def _control(now: Indicators) -> pd.DataFrame:
    """The probability that R_eff is under 1 today, were testing and tracing scaled up."""
    rows = [
        (testing, tracing, np.mean(now.r_eff(testing=testing, tracing=tracing) < 1))
        for testing, tracing in itertools.product(_MULTIPLIERS, repeat=2)
    ]
    return pd.DataFrame(rows, columns=["testing_multiplier", "tracing_multiplier", "probability"])


def _summary(problem: Problem, fit: Fit, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    posterior = tables["posterior"]
    row = {
        "date": pd.Timestamp(date_of_day(problem.observed.last_fitted_day)),
        "population": problem.fixed.population,
    }
    for name in ("r_eff", "minimum_r_eff", "rebound"):
        for label, value in quantiles(posterior[name]).items():
            row[name if label == "median" else f"{name}_{label}"] = value
    r_eff = tables["transmission"].query("series == 'r_eff'").set_index("date")["median"]
    row |= {
        "minimum_date": r_eff.idxmin(),
        "probability_below_1": (posterior["r_eff"] < 1).mean(),
        "mitigation": mitigation_category(tables["scenarios"]),
        "coverage_fitted": coverage(tables["fit"], "fitted"),
        "coverage_held_out": coverage(tables["fit"], "held out"),
        "corrections": problem.observed.corrections,
        "r_hat": fit.diagnostics["r_hat"].max(skipna=False),
        "ess": fit.diagnostics["ess"].min(skipna=False),
        "rival_modes": fit.has_rival_modes,
        "steps": fit.steps,
    }
    return pd.DataFrame([row])
