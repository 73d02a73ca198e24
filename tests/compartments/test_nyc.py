import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from compartments.nyc import MODEL
from compartments.nyc.parameters import NycParameters

# Tests a day, relaxation and the paper's deaths; then, like all the tables here, figures from a
# separate implementation of the mended equations: deaths, ever infected and positive tests.
SCENARIOS = [
    (20_000, 1, 252_000, 248_615, 6_664_507, 1_610_421),
    (100_000, 1, 109_000, 107_439, 2_950_117, 1_681_874),
    (20_000, 0.5, 30_000, 29_535, 731_875, 263_345),
    (100_000, 0.5, 27_000, 26_958, 636_873, 225_002),
    (100_000, 0.75, 52_000, 50_748, 1_501_725, 690_569),
    (250_000, 0.75, 34_000, 33_334, 873_192, 364_737),
    (500_000, 1, 35_000, 35_544, 951_043, 443_396),
]
DEATHS_BY_TESTS_AND_RELAXATION = {
    20_000: (23_626, 24_316, 29_535, 73_287, 248_615),
    100_000: (23_581, 24_056, 26_958, 50_748, 107_439),
    250_000: (23_524, 23_794, 24_897, 33_334, 72_632),
    500_000: (23_470, 23_609, 23_956, 25_410, 35_544),
}
SPRING_COLUMNS = ["dead", "hospitalized", "known_infected", "symptomatic", "symptom_free", "N_Ai"]
SPRING = {
    1: (0, 0, 0, 1_005.3, 10_903.6, 0),
    12: (254.4, 1_739.0, 0, 15_515.1, 45_225.1, 0),
    20: (1_200.0, 5_919.5, 6_399.7, 41_859.6, 133_484.9, 25_527.8),
    44: (11_337.6, 14_814.4, 43_764.7, 14_405.1, 51_669.7, 149_372.7),
    60: (17_310.5, 9_479.0, 31_175.5, 1_937.8, 21_324.7, 65_093.9),
    91: (22_208.2, 2_354.7, 7_340.7, 390.8, 4_063.8, 897.0),
}


def solve(**values):
    return MODEL.solve(NycParameters(**values))


@pytest.mark.parametrize("row", SCENARIOS)
def test_the_papers_seven_death_totals(row):
    tests, relaxation, published, *reference = row
    p = NycParameters(tests_per_day=tests, relaxation=relaxation)
    figures = MODEL.headline(p, MODEL.solve(p))
    assert figures["deaths"] == pytest.approx(published, rel=0.03)
    found = [figures[name] for name in ("deaths", "ever_infected", "positive_tests")]
    assert_allclose(found, reference, atol=0.5)


@pytest.mark.parametrize(("tests", "expected"), DEATHS_BY_TESTS_AND_RELAXATION.items())
def test_the_grid_of_figure_2(tests, expected):
    deaths = [solve(tests_per_day=tests, relaxation=x).dead.max() for x in (0, 0.25, 0.5, 0.75, 1)]
    assert_allclose(deaths, expected, atol=0.5)


def test_the_spring():
    assert len(MODEL.compartments) == 19
    assert_allclose(solve().loc[list(SPRING), SPRING_COLUMNS], list(SPRING.values()), atol=0.05)


@pytest.mark.parametrize(
    ("tests", "height", "day", "admissions_day"),
    [(20_000, 4829, 191, 181), (100_000, 1426, 187, 174)],
)
def test_the_second_peak_of_figure_1(tests, height, day, admissions_day):
    per_day = solve(tests_per_day=tests, relaxation=1).diff()
    assert (round(per_day.dead.max()), per_day.dead.idxmax()) == (height, day)
    # A row holds the admissions of the day before: 30 and 23 August.
    assert per_day.cumulative_admissions.idxmax() - 1 == admissions_day
    assert (round(per_day.dead[:91].max(), 1), per_day.dead[:91].idxmax()) == (489.5, 37)


@pytest.mark.parametrize(
    ("tests", "relaxation", "day", "deaths"),
    [
        (20_000, 0.75, 212, 1311),
        (100_000, 0.75, 212, 626),
        (100_000, 0.5, 182, 39.8),
        (100_000, 0.5, 212, 44.8),
    ],
)
def test_late_deaths_of_figure_1(tests, relaxation, day, deaths):
    daily = solve(tests_per_day=tests, relaxation=relaxation)
    assert daily.dead.diff()[day] == pytest.approx(deaths, rel=0.005)


@pytest.mark.parametrize(
    ("tests", "positives", "released"),
    [(14_000, 0, 14_000), (28_000, 0, 28_000), (28_000 + 8_522_971 / 2, 5_000, 28_000)],
)
def test_people_with_symptoms_are_tested_first(tests, positives, released):
    daily = solve(daily_tests=[(0, tests)], r0=0, flu_symptom_rate=0, days=1)
    assert daily.cumulative_positives[1] == pytest.approx(positives)
    assert daily.cumulative_traced[1] == pytest.approx(4 * positives)
    assert daily.N_Si[1] == pytest.approx((28_000 - released) * 0.9)


def test_real_counts_replace_the_plan_on_the_days_that_they_span():
    tests = NycParameters(daily_tests=[(30, 100), (31, 50), (35, 250)]).tests_by_day()
    assert list(tests[[19, 30, 31, 32, 35, 60, 91]]) == [6000, 100, 50, 100, 250, 15_000, 20_000]
    late = NycParameters(daily_tests=[(90, 7), (92, 9)], tests_per_day=1).tests_by_day()
    assert list(late[90:94]) == [7, 8, 9, 1]


def test_a_flat_supply_of_tests_from_the_start_more_than_halves_the_deaths():
    flat = solve(daily_tests=[(day, 20_000) for day in range(91)], relaxation=0.5)
    assert_allclose(flat.cumulative_tests.diff()[1:], 20_000)
    assert flat.dead.max() < 29_535 / 2


def test_infection_gets_only_what_the_fixed_exits_leave():
    daily = solve(r0=1000, initial_infected=4e6, quarantine_days=2, days=1)
    assert daily.N_An[1] == pytest.approx(14_000), "all were infected, bar the newly released"
    assert daily.N_Si[1] == pytest.approx((8_550_971 - 4e6 - 28_000) / 1200)


def test_short_steps_approach_the_final_size_of_continuous_sir():
    sir = {
        "r0": 2.8,
        "symptomatic_fraction": 0,
        "initial_flu_symptomatic": 0,
        "flu_symptom_rate": 0,
        "pause_contact_factor": 1,
        "test_ramp": [(0, 0)],
        "tests_per_day": 0,
        "days": 300,
    }
    r, seed = 2.8 * 10 / 14, 10_000 / 8_550_971
    left = brentq(lambda s: s - (1 - seed) * np.exp(-r * (1 - s)), 0, 0.9)
    errors = [solve(**sir, steps_per_day=n).susceptible.min() / 8_550_971 - left for n in (1, 10)]
    # Euler's error is in proportion to the step, which holds only if the limit is the right one.
    assert errors[0] / errors[1] == pytest.approx(10, rel=0.05)


def test_short_steps_share_out_the_same_daily_tests():
    one, many = (solve(days=30, steps_per_day=n).cumulative_tests for n in (1, 40))
    assert one.max() > 50_000
    assert_allclose(many, one)
