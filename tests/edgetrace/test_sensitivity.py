"""`sensitivity`, for scenarios and for the compartment models."""

import pandas as pd
import pytest

import edgetrace as et

# Nobody passes it on, and each seed is diagnosed at once with the chance that it seeks a test.
SEEDS = {
    "days": 2,
    "population": {"size": 50},
    "layers": {"contacts": {"contacts_per_day": 2}},
    "disease": {"model": "sir", "beta": 0, "infectious_days": 5},
    "initial": {"infected": 4},
    "testing": {"symptomatic_probability": 0.5},
}
TESTED, IDLE = "testing.symptomatic_probability", "isolation.contact_reduction"
RANGES = {TESTED: (0, 1), IDLE: (0, 1)}


def test_a_binomial_outcome_splits_into_its_known_shares():
    """With p uniform, Var(np) = n²/12 and E[np(1 − p)] = n/6: at n = 4, a third is noise."""
    result = et.sensitivity(SEEDS, ranges=RANGES, outcomes=["diagnoses"], workers=1, quiet=True)
    indices = result.indices.set_index(["outcome", "parameter"]).loc["diagnoses"]
    variance = result.variance.set_index("outcome").loc["diagnoses"]

    for row, name, truth in [
        (indices.loc[TESTED], "first_order", 2 / 3),
        (indices.loc[TESTED], "total_order", 2 / 3),
        (variance, "noise_share", 1 / 3),
    ]:
        # The interval is about four standard errors wide.
        assert abs(row[name] - truth) < row[f"{name}_high"] - row[f"{name}_low"] < 0.55
    assert indices.loc[IDLE, "total_order"] == 0
    assert "infections" not in set(result.indices["outcome"]), "it never varies"
    assert f"{TESTED} matters most to diagnoses" in result.finding()


def test_the_numbers_do_not_depend_on_the_workers():
    one, three = (
        et.sensitivity(SEEDS, ranges={TESTED: (0, 1)}, samples=8, workers=workers, quiet=True)
        for workers in (1, 3)
    )

    pd.testing.assert_frame_equal(one.indices, three.indices)


def test_a_models_runs_are_those_of_baseline_and_have_no_noise(cli):
    ranges = ("--range", "r0=2:4", "--range", "pause_day=10:20")
    done = cli("sensitivity", "nyc", *ranges, "--set", "days=30", "--samples", 8, "--out", "out")
    result = et.load_result("out")
    run = result.runs.iloc[-1]
    alone = et.baseline(
        "nyc", settings={"days": 30, "r0": run["r0"], "pause_day": run["pause_day"]}
    )

    assert done.status == 0
    assert "in the nyc model" in done.stdout
    assert run["deaths"] == pytest.approx(alone.runs["deaths"].item())
    assert not result.variance["noise_share"].any()


def test_austins_stochastic_form_has_noise():
    options = {"samples": 8, "replicates": 2, "settings": {"days": 3}, "quiet": True}
    result = et.sensitivity("austin", ranges={"detection_fraction": (0, 0.5)}, **options)

    assert result.details["subject"] == "the austin model"
    assert result.variance.set_index("outcome").loc["infections", "noise_share"] > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ranges": None}, "Say what to vary"),
        ({"samples": 100}, "power of 2"),
        ({"samples": 2**20}, "past the limit"),
        ({"replicates": 1}, "2 or more"),
        ({"model": "nyc"}, "not both"),
        ({"outcomes": ["death"]}, "no outcome 'death'"),
        ({"scenario": "seirc"}, "Unknown key testing"),
        ({"scenario": None, "model": "sir"}, "no model 'sir'"),
        ({"scenario": "seirc", "replicates": 2}, "deterministic"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(et.InputError, match=message):
        et.sensitivity(**{"scenario": SEEDS, "ranges": RANGES, "quiet": True} | options)
