import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pydantic import ValidationError
from scipy.integrate import solve_ivp

from compartments.states import MODEL, StatesParameters, coefficient_table
from compartments.states.indicators import Indicators
from compartments.states.parameters import as_records
from compartments.states.stepping import solve_many
from tests.compartments.strategies import within_declared_ranges

LATE_TESTING = {
    "r0": 4,
    "testing_midpoint_day": 90,
    "testing_ramp_days": 7,
    "distancing_floor": 0.4,
    "hygiene_power": 0.3,
    "reopening_max": 0.4,
    "case_lag_days": 5.5,
    "death_lag_days": 10.5,
}
PROGRAMMES = [(1, 1), (2, 1), (1, 2), (2, 2)]


def solve(**values):
    return MODEL.solve(StatesParameters(**values)).set_index("day")


def near(expected):
    return pytest.approx(expected, rel=0.005)


@pytest.fixture(scope="module")
def central():
    return solve()


@pytest.mark.parametrize(
    ("day", "rebound", "others"),
    [
        (79, 0.5370, [1.0438, 2447.1, 12.195, 153.88, 0.51732]),
        (106, 0.0000, [0.5102, 857.34, 93.483, 83.700, 3.0080]),
        (136, 0.1519, [0.6532, 207.93, 134.07, 19.598, 0.88244]),
        (172, 0.2735, [0.7674, 76.476, 146.98, 6.8706, 0.23500]),
    ],
)
def test_reference_figures_at_the_central_values(central, day, rebound, others):
    assert list(central.loc[day, ["r_eff", "I_U", "F_T", "cases", "deaths"]]) == near(others)
    assert central.rebound[day] == pytest.approx(rebound, abs=0.001)


def test_every_stock_and_the_lowest_r_eff_at_the_central_values(central):
    stocks = {"S_C": 34_127, "E": 333.01, "E_C": 110.81, "I_C": 61.916, "R_U": 8433.4}
    stocks |= {"I_T": 991.12, "R_T": 3764.6}
    assert central.loc[106, list(stocks)].to_dict() == near(stocks)
    assert 10_000_000 - central.S[106] == near(10_000_000 - 9_951_227)
    assert MODEL.headline(StatesParameters(), central.reset_index())["minimum_r_eff"] == near(
        0.5097
    )


def test_the_critical_rebound_under_each_programme(central):
    now = Indicators(as_records(StatesParameters()), [172], central.S[172])
    found = [now.critical_rebound(testing=a, tracing=b).item() for a, b in PROGRAMMES]
    assert found == pytest.approx([0.5221, 0.8785, 1.0567, 1.5912], abs=0.001)


def test_reference_figures_with_late_testing_and_fractional_lags():
    daily = solve(**LATE_TESTING)
    assert list(daily.loc[79, ["cases", "deaths"]]) == near([51.161, 0.10868])
    today = daily.loc[172]
    assert list(today[["r_eff", "F_T", "cases", "deaths"]]) == near(
        [0.9553, 797.88, 198.01, 5.2671]
    )
    assert [today.rebound, today.critical_rebound] == pytest.approx([0.2619, 0.2946], abs=0.001)


@pytest.mark.parametrize(
    ("shift", "testing", "tracing", "expected"),
    [
        (-0.25, 1, 1, [0.6138, 24.793, 1.2270]),
        (-0.25, 2, 1, [0.4605, 8.9647, 0.84262]),
        (-0.25, 1, 2, [0.4087, 10.109, 0.91703]),
        (-0.25, 2, 2, [0.3066, 3.1659, 0.62350]),
        (0, 1, 1, [0.9550, 145.60, 3.6888]),
        (0, 2, 1, [0.7166, 52.587, 2.2351]),
        (0, 1, 2, [0.6355, 45.625, 2.1833]),
        (0, 2, 2, [0.4770, 14.152, 1.2923]),
        (0.25, 1, 1, [1.2953, 650.46, 10.277]),
        (0.25, 2, 1, [0.9720, 236.36, 5.8437]),
        (0.25, 1, 2, [0.8615, 164.38, 4.9094]),
        (0.25, 2, 2, [0.6467, 50.766, 2.6671]),
    ],
)
def test_the_twelve_scenarios_by_both_solvers(shift, testing, tracing, expected):
    values = LATE_TESTING | {
        "rebound_shift": shift,
        "testing_multiplier": testing,
        "tracing_multiplier": tracing,
    }
    daily = solve(**values)
    assert [daily.r_eff[197], daily.cases[244], daily.deaths[244]] == near(expected)
    quick = solve_many(as_records(StatesParameters(**values)), 244)
    assert [quick.cases[0, -1], quick.deaths[0, -1]] == near(expected[1:])


def test_the_flows_add_up_to_the_printed_equations():
    parameters = StatesParameters(**LATE_TESTING, population=200_000, last_day=130)
    times = np.arange(60, 130.01, 0.01)
    table = coefficient_table(parameters, times).drop(columns="day").to_numpy().T

    def printed(t, y):
        s, s_c, e, e_c, i_u, i_c, _, i_t, _, _ = y
        c, beta, f, lam, lam_c, rho_c, delta, kappa, rho, alpha = (
            np.interp(t, times, row) for row in table
        )
        met = s * c * i_u / 200_000
        return [
            -met * (beta + (1 - beta) * f) + s_c * alpha,
            -s_c * alpha + met * (1 - beta) * f,
            -e * kappa + met * beta * (1 - f),
            -e_c * kappa + met * beta * f,
            -i_u * (lam + rho) + e * kappa,
            -i_c * (lam_c + rho_c) + e_c * kappa,
            i_u * rho + i_c * rho_c,
            -i_t * (rho + delta) + i_u * lam + i_c * lam_c,
            i_t * rho,
            i_t * delta,
        ]

    start = [199_000, 0, 0, 0, 1000, 0, 0, 0, 0, 0]
    expected = solve_ivp(printed, (60, 130), start, rtol=1e-7).y[:, -1]
    assert expected[0] < 190_000, "too few infections to exercise the fall in S"
    assert_allclose(MODEL.solve(parameters).iloc[-1][list(MODEL.compartments)], expected, rtol=1e-4)


def test_the_death_rate_is_capped_before_testing_starts():
    rates = coefficient_table(StatesParameters(testing_midpoint_day=140), [60, 244]).death_rate
    diagnosed = 0.25 * 0.7 + 0.75 * 0.05 / (0.05 + 0.1)
    assert list(rates) == pytest.approx([0.1 * 0.9 / 0.1, 0.1 * 0.01 / (diagnosed - 0.01)])


@pytest.mark.parametrize(("shift", "bound"), [(-1, 0), (1, 1)])
def test_a_scenario_keeps_the_rebound_and_the_traced_fraction_in_range(shift, bound):
    values = {"rebound_shift": shift, "tracing_multiplier": 10}
    assert solve(**values).rebound[200] == pytest.approx(bound, abs=1e-12)
    changed = coefficient_table(StatesParameters(**values), 200).iloc[0]
    assert changed.traced_fraction == 1
    assert changed.transmission_probability == pytest.approx(2.9 / 130 * math.sqrt(0.5))


def test_scaling_up_testing_comes_with_a_caution_about_deaths():
    assert MODEL.cautions(StatesParameters()) == []
    assert "inflates deaths" in MODEL.cautions(StatesParameters(testing_multiplier=2))[0]


@settings(max_examples=40, suppress_health_check=[HealthCheck.filter_too_much])
@given(
    within_declared_ranges(
        StatesParameters,
        population=st.floats(1e3, 1e11),
        last_day=st.integers(61, 130),
        testing_midpoint_day=st.floats(0, 200),
        scenario_start_day=st.floats(0, 200),
    )
)
def test_people_are_conserved_and_no_stock_is_negative(values):
    try:
        parameters = StatesParameters(**values)
    except ValidationError:
        reject()
    daily = MODEL.solve(parameters)
    assert (daily[[*MODEL.compartments, "cases", "deaths", "r_eff"]].to_numpy() >= 0).all()
    assert_allclose(daily[list(MODEL.compartments)].sum(axis=1), parameters.population, rtol=1e-9)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"traced_fraction": 25}, "traced_fraction"),
        ({"latent_days": 0}, "latent_days"),
        ({"last_day": 60}, "last_day"),
        ({"population": 500}, "exceeds population"),
        ({"baseline_contacts": 0.1}, "more than one infection for each contact"),
    ],
)
def test_invalid_parameters_are_refused_by_name(values, words):
    with pytest.raises(ValidationError, match=words):
        StatesParameters(**values)
