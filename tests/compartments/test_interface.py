import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pydantic import ValidationError

from compartments import MODEL_NAMES, ModelError, load_model
from compartments.flows import Flow, FlowSystem
from tests.compartments.strategies import within_declared_ranges

RUN_LENGTHS = {
    "austin": {"days": st.integers(1, 20)},
    "nyc": {
        "days": st.integers(1, 60),
        "steps_per_day": st.integers(1, 3),
        "reopen_day": st.integers(20, 40),
    },
    "seirc": {"days": st.integers(1, 200)},
}
random_runs = settings(max_examples=60, suppress_health_check=[HealthCheck.filter_too_much])


def valid_parameters(model, data):
    values = data.draw(within_declared_ranges(model.parameters, **RUN_LENGTHS[model.name]))
    try:
        return model.parameters(**values)
    except ValidationError:
        reject()


def assert_conserved(model, daily, population):
    stocks = daily[list(model.compartments)]
    assert np.isfinite(daily.to_numpy()).all()
    assert (stocks.to_numpy() >= 0).all()
    assert_allclose(stocks.sum(axis=1), population, rtol=1e-9)
    # Nobody becomes susceptible again, so the counted flow must explain the fall in S.
    accounted = daily.susceptible + daily.cumulative_infections
    assert_allclose(accounted, daily.susceptible[0], atol=1e-9 * population)


@pytest.mark.parametrize("name", RUN_LENGTHS)
@random_runs
@given(data=st.data())
def test_people_are_conserved_and_no_stock_is_negative(name, data):
    model = load_model(name)
    parameters = valid_parameters(model, data)
    assert_conserved(model, model.solve(parameters), np.sum(getattr(parameters, "population", 1)))


@random_runs
@given(data=st.data(), seed=st.integers(0, 1000))
def test_the_tau_leap_conserves_people_too(data, seed):
    model = load_model("austin")
    parameters = valid_parameters(model, data)
    assert_conserved(model, model.sample(parameters, 2, seed), np.sum(parameters.population))


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_totals_share_out_the_compartments_and_panels_name_columns(name):
    model = load_model(name)
    daily = model.solve(model.parameters())
    assert sorted(x for names in model.totals.values() for x in names) == sorted(model.compartments)
    assert {"day", "susceptible", "dead", "cumulative_infections"} <= set(daily)
    assert {column for panel in model.panels for column in panel.curves} <= set(daily)
    assert all(field.description for field in model.parameters.model_fields.values())


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("austin", {"beta": -1}, "beta"),
        ("austin", {"beta": float("nan")}, "finite"),
        ("austin", {"test_delay_days": 0}, "test_delay_days"),
        ("austin", {"contacts_home": [[1, 2], [3, 4]]}, "contacts_home"),
        ("austin", {"population": 0}, "should be from 1"),
        (
            "austin",
            {"mean_transmission_day": 9, "detection_fraction": 1, "trace_success": 1},
            "at most incubation_days",
        ),
        ("nyc", {"relaxation": 50}, "relaxation"),
        ("nyc", {"population": 1000}, "exceed population"),
        ("nyc", {"hospital_fraction": 0.99}, "home_death_fraction"),
        ("nyc", {"pause_day": 100}, "reopen_day"),
        ("nyc", {"daily_tests": [(3, 1), (3, 2)]}, "each day once"),
        ("nyc", {"daily_tests": [(3, -1)]}, "daily_tests"),
        ("seirc", {"contacts_in_window": 2}, "at least r0"),
        ("seirc", {"mild_fraction": 0.6}, "below 1"),
        ("seirc", {"infection_fatality_ratio": 0.06}, "only severe cases die"),
        ("seirc", {"r_0": 2}, "r_0"),
    ],
)
def test_invalid_parameters_are_refused_by_name(name, values, words):
    with pytest.raises(ValidationError, match=words):
        load_model(name).parameters(**values)


def test_an_unknown_model_lists_the_known_ones():
    with pytest.raises(ModelError, match="austin, nyc, seirc, states"):
        load_model("boston")


@pytest.mark.parametrize(
    ("flow", "words"),
    [(Flow("leak", "S", {"I": 0.9}), "add up to 1"), (Flow("typo", "S", "E"), "no compartment")],
)
def test_a_flow_that_would_lose_people_is_refused(flow, words):
    with pytest.raises(ModelError, match=words):
        FlowSystem(["S", "I"], [flow])


def test_a_model_and_austins_tables_load_without_the_others_libraries():
    script = (
        "import sys, compartments, compartments.austin.parameters;"
        "compartments.load_model('nyc');"
        "sys.exit(bool({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
