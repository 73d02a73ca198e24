import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from compartments.seirc import MODEL
from compartments.seirc.parameters import SeircParameters
from compartments.seirc.states import select

NO_TESTS = {f"{who}_test_rate": 0 for who in ("general", "contact", "symptomatic", "severe")}
PLAIN_SEIR = NO_TESTS | {"tracing_participation": 0}
MASS_TESTING = {"general_test_rate": 0.05, "false_positive_fraction": 0.05}

# From a separate implementation of the mended equations: waiting isolated, change,
# (final size, dead, peak of I + Ia, its day, peak of H, peak of q).
REFERENCE = [
    (True, PLAIN_SEIR, (0.892659, 0.011572, 0.114888, 84, 0.011680, 0)),
    (False, PLAIN_SEIR, (0.892659, 0.011572, 0.114888, 84, 0.011680, 0)),
    (True, NO_TESTS, (0.864818, 0.011211, 0.110130, 84, 0.011213, 0.036610)),
    (False, NO_TESTS, (0.864818, 0.011211, 0.110130, 84, 0.011213, 0.036610)),
    (True, {}, (0.648096, 0.008401, 0.054084, 108, 0.006039, 0.047972)),
    (True, {"tracing_participation": 0}, (0.765177, 0.009919, 0.071377, 111, 0.007910, 0)),
    (True, {"tracing_participation": 0.3}, (0.735019, 0.009528, 0.066621, 110, 0.007410, 0.012539)),
    (True, {"tracing_participation": 1}, (0.549559, 0.007124, 0.035324, 102, 0.003918, 0.105872)),
    (True, {"test_delay_days": 0.5}, (0.657792, 0.008527, 0.055738, 106, 0.006194, 0.061232)),
    (True, {"test_delay_days": 5}, (0.636748, 0.008254, 0.052457, 111, 0.005888, 0.033958)),
    (True, {"distancing_factor": 0.8}, (0.509463, 0.006604, 0.026605, 160, 0.003212, 0.025501)),
    (True, MASS_TESTING, (0.229308, 0.002971, 0.003573, 350, 0.000460, 0.065269)),
    (False, {}, (0.723943, 0.009384, 0.073739, 94, 0.007894, 0.064660)),
    (False, {"tracing_participation": 0}, (0.826623, 0.010715, 0.091120, 96, 0.009693, 0)),
    (False, {"tracing_participation": 0.3}, (0.802061, 0.010397, 0.086619, 95, 0.009240, 0.016299)),
    (False, {"tracing_participation": 1}, (0.608583, 0.007889, 0.051686, 90, 0.005495, 0.150708)),
    (False, {"test_delay_days": 0.5}, (0.681419, 0.008833, 0.062078, 100, 0.006794, 0.068407)),
    (False, {"test_delay_days": 5}, (0.775388, 0.010051, 0.086374, 90, 0.009087, 0.052742)),
    (False, {"distancing_factor": 0.8}, (0.601282, 0.007794, 0.041481, 131, 0.004820, 0.040913)),
    (False, MASS_TESTING, (0.519386, 0.006733, 0.025758, 149, 0.003130, 0.077995)),
]
# Waiting isolated, false positives, growth a day at participation 0, 0.6 and 1.
GROWTH = [
    (True, 0, (0.081591, 0.081591, 0.081591)),
    (True, 0.005, (0.081572, 0.081447, 0.081213)),
    (False, 0, (0.098097, 0.098097, 0.098097)),
    (False, 0.005, (0.098076, 0.097976, 0.097788)),
]


def solve(**values):
    return MODEL.solve(SeircParameters(**values))


def total(daily, **which):
    return daily[list(select(**which))].sum(axis=1)


def early_growth(**values):
    daily = solve(initial_exposed_fraction=1e-10, days=60, **values)
    infected = total(daily, stages=["E", "I", "Ia"])
    return np.log(infected[60] / infected[40]) / 20


@pytest.mark.parametrize(("isolated", "change", "expected"), REFERENCE)
def test_reference_figures(isolated, change, expected):
    p = SeircParameters(isolate_while_waiting=isolated, **change)
    figures = MODEL.headline(p, MODEL.solve(p))
    peaks = ("infectious", "infectious_day", "hospitalized", "quarantined")
    names = ("final_size", "deaths", *(f"peak_{name}" for name in peaks))
    assert_allclose([figures[name] for name in names], expected, atol=1e-6)


def test_day_100_by_stage_and_status():
    daily = solve(days=100)
    stages = {"S": 0.699196, "E": 0.054914, "I": 0.029726, "Ia": 0.019817, "A": 0.022346}
    stages |= {"M": 0.039694, "X": 0.001767, "H": 0.003601, "R": 0.127786, "D": 0.001154}
    statuses = {"q": 0.036117, "w": 0.029308, "t": 0.009009, "n": 0.017018, "np": 0.001148}
    assert {x: total(daily, stages=[x])[100] for x in stages} == pytest.approx(stages, abs=1e-6)
    assert {x: total(daily, statuses=[x])[100] for x in statuses} == pytest.approx(
        statuses, abs=1e-6
    )


@pytest.mark.parametrize(("group", "states", "size"), [("out", 26, 0.4), ("in", 38, 0.6)])
def test_nobody_changes_group(group, states, size):
    assert len(select(groups=[group])) == states
    assert_allclose(total(solve(), groups=[group]), size, rtol=1e-9)


@pytest.mark.parametrize("r0", [1.5, 2.5, 6])
def test_without_tests_or_tracing_it_is_plain_seir(r0):
    final_size = brentq(lambda z: 1 - z - (1 - 1e-4) * np.exp(-r0 * z), 0.01, 1)
    assert 1 - solve(r0=r0, **PLAIN_SEIR).susceptible.min() == pytest.approx(final_size, abs=1e-7)
    assert early_growth(r0=min(r0, 2.5), **PLAIN_SEIR) == pytest.approx(
        (np.sqrt(min(r0, 2.5)) - 1) / 5, abs=1e-6
    )


@pytest.mark.parametrize(("isolated", "false_positives", "expected"), GROWTH)
def test_early_growth(isolated, false_positives, expected):
    values = {"isolate_while_waiting": isolated, "false_positive_fraction": false_positives}
    growth = [early_growth(tracing_participation=share, **values) for share in (0, 0.6, 1)]
    assert_allclose(growth, expected, atol=1e-6)


def test_every_severe_case_may_die():
    daily = solve(infection_fatality_ratio=0.05)
    assert daily.dead.max() == pytest.approx(daily.cumulative_admissions.max())
