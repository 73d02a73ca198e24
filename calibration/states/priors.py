"""The priors of Chiu et al.: their Table 1, and those behind their published results."""

from typing import Literal

from calibration.priors import Prior

PriorSet = Literal["authors", "printed"]


def _normal(mean: float, sd: float, low: float, high: float) -> Prior:
    return Prior(distribution="normal", mean=mean, sd=sd, low=low, high=high)


def _lognormal(mean: float, sd: float, low: float, high: float) -> Prior:
    return Prior(distribution="lognormal", mean=mean, sd=sd, low=low, high=high)


_SHARE = Prior(distribution="beta", a=2, b=2, low=0, high=1)

_PRINTED = {
    "initial_infected": _lognormal(1000, 10, 1, 10_000),
    "isolation_days": _lognormal(14, 2, 7, 21),
    "latent_days": _normal(4, 1, 2, 7),
    "recovery_days": _lognormal(10, 1.5, 5, 30),
    "baseline_contacts": _normal(13, 5, 7, 20),
    "r0": _normal(2.9, 0.78, 1.46, 4.5),
    "traced_fraction": _lognormal(0.25, 2, 0.15, 1),
    "testing_midpoint_day": _normal(70, 10, 60, 90),
    "testing_ramp_days": _normal(7, 3, 1, 14),  # Table 1 omits it; this is what the authors ran.
    "test_coverage": _normal(0.5, 0.2, 0.2, 0.8),
    "test_sensitivity": _normal(0.7, 0.1, 0.6, 0.95),
    "test_wait_days": _normal(7, 3, 2, 12),
    "contact_test_wait_days": _normal(2, 1, 1, 3),
    "ifr": _lognormal(0.01, 2, 0.001, 0.1),
    "distancing_floor": _SHARE,
    "distancing_days": _normal(21, 7, 7, 35),
    "distancing_shape": _normal(6, 2, 1, 11),  # Table 1 has a lognormal; the authors ran this.
    "hygiene_power": _SHARE,
    "shelter_days": _normal(30, 30, 0, 90),
    "reopening_days": _normal(45, 30, 0, 105),
    "reopening_max": _SHARE,
    "case_lag_days": _lognormal(7, 2, 1, 14),
    "death_lag_days": _lognormal(7, 2, 1, 14),
    "case_shape": Prior(distribution="loguniform", low=4, high=40),
    "death_shape": Prior(distribution="loguniform", low=8, high=40),
}
FITTED_KEYS = tuple(_PRINTED)

# The authors' code is wider than their table in two places.
_AS_RUN = {
    "testing_midpoint_day": _normal(90, 30, 60, 150),
    "traced_fraction": _lognormal(0.25, 2, 0.05, 1),
}

# From each state's mobility data up to June 2020, as published with the authors' code.
MOBILITY_PRIORS = {
    "NY": {
        "distancing_floor": _normal(0.331, 0.226, 0.000821, 0.735),
        "distancing_days": _normal(17.8, 1.88, 14.6, 19.6),
        "distancing_shape": _normal(3.96, 0.649, 2.85, 4.72),
        "shelter_days": _normal(36.6, 18.7, 25.7, 82.2),
        "reopening_days": _normal(48.1, 16.2, 9.16, 58.9),
        "reopening_max": _normal(0.309, 0.148, 0.0817, 0.521),
    },
    "OH": {
        "distancing_floor": _normal(0.468, 0.257, 0, 0.8),
        "distancing_days": _normal(17.5, 1.83, 14.9, 19.8),
        "distancing_shape": _normal(4.57, 1.56, 2.97, 8.06),
        "shelter_days": _normal(33.4, 10.1, 26, 56.7),
        "reopening_days": _normal(47.2, 8.83, 33.9, 56.5),
        "reopening_max": _normal(0.625, 0.18, 0.324, 0.874),
    },
    "TX": {
        "distancing_floor": _normal(0.44, 0.249, 0, 0.778),
        "distancing_days": _normal(18.5, 1.97, 14.9, 20),
        "distancing_shape": _normal(3.98, 1.26, 2.34, 5.91),
        "shelter_days": _normal(27.2, 8.97, 17.7, 40.5),
        "reopening_days": _normal(43.4, 13.1, 23.1, 56.4),
        "reopening_max": _normal(0.467, 0.14, 0.259, 0.689),
    },
    "WA": {
        "distancing_floor": _normal(0.416, 0.241, 0.00123, 0.767),
        "distancing_days": _normal(18.1, 1.89, 15.2, 20.6),
        "distancing_shape": _normal(3.34, 0.984, 2.2, 5.2),
        "shelter_days": _normal(26.4, 22.8, 4.75, 74.2),
        "reopening_days": _normal(49.1, 25.2, 18.8, 79.3),
        "reopening_max": _normal(0.43, 0.123, 0.272, 0.587),
    },
}


def published_priors(prior_set: PriorSet, mobility_of: str | None = None) -> dict[str, Prior]:
    """A prior for each fitted key, with the mobility priors of the state named, if any."""
    as_run = _AS_RUN if prior_set == "authors" else {}
    return _PRINTED | as_run | (MOBILITY_PRIORS[mobility_of] if mobility_of else {})
