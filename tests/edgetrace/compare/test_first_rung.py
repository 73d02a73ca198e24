"""Well mixed, the agents must reproduce each model, and the check must be able to fail."""

import numpy as np
import pytest

import edgetrace as et
from compartments import load_model

# Larger epidemics, or more seeds, than the defaults have, so that few agents say as much. Austin's
# peaks before the winter break, which would otherwise cut it at a height that chance decides.
CASES = {
    "austin": {"population.size": 40_000, "beta": 0.036, "days": 60},
    "nyc": {"population.size": 40_000, "initial_infected": 200_000, "days": 60},
    "seirc": {"population.size": 20_000, "initial_exposed_fraction": 0.005, "days": 200},
    "states": {"population.size": 20_000, "initial_infected": 50_000},
}


def compare(model, settings=None, **options):
    options = {"rungs": 1, "workers": 1, "quiet": True} | options
    return et.compare(model, settings=CASES[model] | (settings or {}), **options)


def assert_compartments_follow(result, rung, names, replicates):
    """A mean count is off by 5 Poisson standard errors at most, and 5% of its peak for timing."""
    sides = dict(list(result.daily[result.daily["rung"] == rung].groupby("side")))
    per_agent = result.details["population"] / result.details["agents"]
    ode, abm = (sides[side][names].to_numpy() / per_agent for side in ("ode", "abm"))
    peaks = ode.max(axis=0)
    assert (peaks > 10).sum() >= 4
    allowed = 5 * np.sqrt((peaks + 1) / replicates) + 0.05 * peaks
    assert [
        n for n, ok in zip(names, np.abs(abm - ode).max(0) <= allowed, strict=True) if not ok
    ] == []


@pytest.mark.parametrize("model", CASES)
def test_the_agents_reproduce_the_model(model):
    result = compare(model, replicates=12)

    assert result.agrees, result.checks
    assert "The agents agree" in result.finding()
    assert_compartments_follow(result, 1, list(load_model(model).compartments), 12)


@pytest.mark.parametrize("factor", [0.9, 1.1])
@pytest.mark.parametrize("model", CASES)
def test_an_error_of_a_tenth_in_beta_is_caught(model, factor):
    beta = et.translate(model, rung=1, settings=CASES[model]).disease.beta
    # Nearly everyone is infected in the state model anyway, so its error is the least plain.
    replicates = 8 if model == "states" else 4

    result = compare(model, {"disease.beta": factor * beta}, replicates=replicates)

    assert not result.agrees
    assert "disagrees" in set(result.checks["verdict"])


@pytest.mark.parametrize("model", ["seirc", "states"])
def test_where_testing_has_the_models_own_rules_the_second_rung_agrees_too(model):
    result = compare(model, rungs=2, replicates=6)

    attack = result.ladder.query("outcome == 'attack_rate'").set_index("rung")
    assert attack.loc[2, "ode"] < attack.loc[1, "ode"] - 0.03
    assert attack.loc[2, "abm"] == pytest.approx(attack.loc[2, "ode"], abs=0.01)
    # SEIR-C alone never ends the isolation of a patient in hospital.
    names = [name for name in load_model(model).compartments if not name.startswith("H_")]
    assert_compartments_follow(result, 2, names, 6)


def test_the_gap_shrinks_as_the_population_grows():
    gaps = []
    for size, replicates in ((500, 40), (5000, 16), (50_000, 4)):
        settings = {"population.size": size, "initial_exposed_fraction": 0.002}
        result = compare("seirc", settings, replicates=replicates)
        gaps.append(result.runs["infections"] / size - result.ladder["ode"][0])
    small, middle, large = (np.sqrt(np.mean(each**2)) for each in gaps)

    assert small > middle > large
    # One seed dies out 40% of the time, so the first mean is near −0.36, give or take 0.07.
    assert gaps[0].mean() < -0.1
    assert abs(gaps[2].mean()) < 0.005


def test_a_miss_that_chance_could_explain_gets_more_replicates(monkeypatch):
    monkeypatch.setattr("edgetrace.studies.compare.scoring.verdict", lambda *_: "too noisy to tell")
    monkeypatch.setattr("edgetrace.studies.compare.ladder._MOST_DOUBLINGS", 1)
    tiny = {"population.size": 200, "days": 10}

    result = compare("seirc", tiny)

    assert result.runs.equals(compare("seirc", tiny, replicates=32).runs)
    assert len(compare("seirc", tiny, replicates=3).runs) == 3
    assert not result.agrees
    assert "Chance alone could explain that" in result.finding()
