"""The coefficients that change with time: distancing, hygiene, reopening, testing, scenarios."""

import math
from typing import NamedTuple

from compartments.states.compiling import inline_kernel
from compartments.states.parameters import FIRST_DAY, Record

MAX_CASE_FATALITY = 0.9  # Before testing starts, IFR/f_pos would exceed 1.
_SATURATED = 37.0  # exp(−37) is lost in rounding beside 1, so need not be worked out.


class Coefficients(NamedTuple):
    """Every coefficient of the equations at one time. Rates are per day."""

    contacts: float  # c
    transmission_probability: float  # β, for each contact
    traced_fraction: float  # f_C
    diagnosis_rate: float  # λ
    contact_diagnosis_rate: float  # λ_C
    contact_negative_rate: float  # ρ_C
    death_rate: float  # δ
    onset_rate: float  # κ
    recovery_rate: float  # ρ
    release_rate: float  # α


@inline_kernel
def _logistic(x: float) -> float:
    if abs(x) > _SATURATED:
        return 1.0 if x > 0 else 0.0
    return 1 / (1 + math.exp(-x))


@inline_kernel
def _distancing(p: Record, t: float) -> float:
    """θ(t): a Weibull fall from 1 to θ_min."""
    log_exponent = p.distancing_shape * math.log(max(t - FIRST_DAY, 0.0) / p.distancing_days)
    if log_exponent > math.log(_SATURATED):
        return p.distancing_floor
    return p.distancing_floor + (1 - p.distancing_floor) * math.exp(-math.exp(log_exponent))


@inline_kernel
def _reopening(p: Record, t: float) -> float:
    """r(t): a linear rise from 0 to r_max, with its corners smoothed by u(x) = logistic(4x)."""
    since_start = t - (FIRST_DAY + p.distancing_days + p.shelter_days)
    duration = max(p.reopening_days, 1e-3)  # 0 is read as the limit.
    started, ended = _logistic(4 * since_start), _logistic(4 * (since_start - duration))
    return p.reopening_max * (since_start / duration * (started - ended) + ended)


@inline_kernel
def lasting_hygiene(p: Record) -> float:
    """θ_min^η: the factor on β from full shelter on, since hygiene outlasts reopening."""
    return p.distancing_floor**p.hygiene_power


@inline_kernel
def _death_rate(p: Record, traced: float, diagnosis_rate: float) -> float:
    """δ: all deaths are among those diagnosed, at the rate that keeps the IFR."""
    recovery_rate = 1 / p.recovery_days
    free_diagnosed = diagnosis_rate / (diagnosis_rate + recovery_rate)
    # The paper's λ_C/(λ_C + ρ_C) is the sensitivity.
    diagnosed = traced * p.test_sensitivity + (1 - traced) * free_diagnosed
    if p.ifr >= MAX_CASE_FATALITY * diagnosed:
        return recovery_rate * MAX_CASE_FATALITY / (1 - MAX_CASE_FATALITY) if p.ifr > 0 else 0.0
    return recovery_rate * p.ifr / (diagnosed - p.ifr)


@inline_kernel
def coefficients_at(p: Record, t: float, kept_hygiene: float) -> Coefficients:
    """The coefficients on day `t` of 2020. `kept_hygiene` is `lasting_hygiene(p)`, a slow power."""
    distancing = _distancing(p, t)
    hygiene = kept_hygiene if distancing == p.distancing_floor else distancing**p.hygiene_power
    # The smoothed corner takes r a little below 0, which must not make contacts negative.
    mobility = max(distancing + (1 - p.distancing_floor) * _reopening(p, t), 0.0)

    testing = _logistic((t - p.testing_midpoint_day) / p.testing_ramp_days)
    traced = testing * p.traced_fraction
    diagnosis_rate = testing * (p.test_coverage * p.test_sensitivity / p.test_wait_days)
    contact_test_rate = testing * (1 / p.contact_test_wait_days)
    death_rate = _death_rate(p, traced, diagnosis_rate)  # No scenario changes it.

    if t > p.scenario_start_day:
        progress = min((t - p.scenario_start_day) / p.scenario_ramp_days, 1.0)
        diagnosis_rate *= 1 + progress * (p.testing_multiplier - 1)
        traced = min(traced * (1 + progress * (p.tracing_multiplier - 1)), 1.0)
        # Shift Δ, keep it within [0, 1], and get there by changing c alone.
        sheltered = p.distancing_floor * kept_hygiene
        shifted = mobility * hygiene + progress * p.rebound_shift * (1 - sheltered)
        mobility = min(max(shifted, sheltered), 1.0) / hygiene

    return Coefficients(
        contacts=p.baseline_contacts * mobility,
        transmission_probability=p.r0 / (p.recovery_days * p.baseline_contacts) * hygiene,
        traced_fraction=traced,
        diagnosis_rate=diagnosis_rate,
        contact_diagnosis_rate=contact_test_rate * p.test_sensitivity,
        contact_negative_rate=contact_test_rate * (1 - p.test_sensitivity),
        death_rate=death_rate,
        onset_rate=1 / p.latent_days,
        recovery_rate=1 / p.recovery_days,
        release_rate=1 / p.isolation_days,
    )
