"""The five rungs of each model, at a size that shows their tables and not their findings."""

import numpy as np
import pandas as pd
import pytest

import edgetrace as et
from compartments import MODEL_NAMES, load_model

SMALL = {"population.size": 20_000}
# SEIR-C and the state model cost the most for each agent.
SETTINGS = {
    "austin": SMALL,
    "nyc": SMALL | {"steps_per_day": 2},
    "seirc": {"population.size": 3000},
    "states": {"population.size": 3000},
}


@pytest.fixture(scope="module")
def ladders():
    return {
        model: et.compare(model, settings=settings, replicates=2, workers=1, quiet=True)
        for model, settings in SETTINGS.items()
    }


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_the_agents_table_is_the_models_own_and_holds_everyone(ladders, model):
    result, published = ladders[model], load_model(model)
    agents = result.daily.query("side == 'abm'")

    assert list(agents)[2:] == list(et.baseline(model, quiet=True).daily)
    assert sorted(set(agents["rung"])) == [1, 2, 3, 4, 5]
    assert agents.notna().all(axis=None)
    for columns in (published.compartments, published.totals):
        everyone = agents[list(columns)].sum(axis=1)
        np.testing.assert_allclose(everyone, result.details["population"])
    by_rung = agents.groupby("rung")
    fall = by_rung["susceptible"].first() - by_rung["susceptible"].last()
    np.testing.assert_allclose(fall, by_rung["cumulative_infections"].last())


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_testing_starts_at_the_second_rung_and_tracing_at_the_third(ladders, model):
    totals = ladders[model].runs.groupby("rung").sum()

    assert (totals["diagnoses"] > 0).tolist() == [False, True, True, True, True]
    assert (totals["contacts_traced"] > 0).tolist() == [False, False, True, True, True]


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_the_steps_add_up_to_the_whole_gap(ladders, model):
    result = ladders[model]
    top = result.ladder.query("rung == 5").set_index("outcome")

    steps = result.gaps.groupby("outcome")["step"].sum()

    np.testing.assert_allclose(steps[top.index], top["abm"] - top["ode"], atol=1e-9)
    assert ("admissions" in top.index) == (model != "states")


def test_the_austin_column_has_the_reference_figures(ladders):
    """These come from a separate solution of the paper's equations."""
    ode = ladders["austin"].ladder.set_index(["outcome", "rung"])["ode"]

    assert ode["attack_rate"].tolist() == pytest.approx(
        [0.20501, 0.11681, 0.08389, 0.0894, 0.0894], 1e-3
    )
    assert ode["deaths"][3] == pytest.approx(622.5, 1e-3)
    assert ode["attack_rate_65+"][1] == pytest.approx(0.1082, 1e-3)


def test_new_york_has_the_published_step_beside_the_fine_one(ladders):
    deaths = ladders["nyc"].ladder.query("outcome == 'deaths' and rung == 3").iloc[0]

    assert deaths["published"] == pytest.approx(23_626, 1e-3)
    assert deaths["ode"] > 1.05 * deaths["published"]


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_each_rung_changes_one_thing(model):
    rungs = [et.translate(model, rung=rung) for rung in (1, 2, 3, 4, 5)]
    graphs, bells = rungs[3:]

    assert len({scenario.disease.beta for scenario in rungs}) == 1
    assert rungs[0].layers == rungs[2].layers != graphs.layers == bells.layers
    assert rungs[2].disease == graphs.disease
    for name, stage in bells.disease.stages.items():
        assert stage.mean_days == graphs.disease.stages[name].mean_days
        assert stage.mean_days == 0 or stage.duration_days.distribution == "gamma"


@pytest.mark.parametrize(
    ("model", "per_day"), [("nyc", 3.38 / 14), ("seirc", 0.5), ("states", 0.45)]
)
def test_the_graphs_carry_the_models_transmission_rate(model, per_day):
    scenario = et.translate(model, rung=4, settings={"population.size": 5000})
    degrees = et.network(scenario, quiet=True).layers.set_index("layer")["mean_degree"]

    contacts = sum(
        degrees[name] * layer.weight * len(layer.weekdays or range(7)) / 7
        for name, layer in scenario.layers.items()
    )

    assert scenario.disease.beta * contacts == pytest.approx(per_day, rel=0.02)


def test_new_york_traces_as_many_contacts_as_its_model(ladders):
    totals = ladders["nyc"].runs.query("rung == 3").sum()

    assert totals["diagnoses"] > 200
    assert totals["contacts_traced"] / totals["diagnoses"] == pytest.approx(4, rel=0.15)


def test_a_smaller_population_has_the_same_epidemic():
    city, town = et.translate("nyc"), et.translate("nyc", settings={"population": 85_509.71})

    assert town.population.size == 85_510
    assert town.initial.stage_shares == pytest.approx(city.initial.stage_shares)
    assert town.testing.daily_capacity["91"] == 200


def test_a_scenarios_key_switches_nothing_on_at_a_lower_rung():
    settings = {"tracing.window_days": 14}

    assert et.translate("austin", rung=2, settings=settings).tracing is None
    assert et.translate("austin", rung=3, settings=settings).tracing.window_days == 14


def test_every_chart_draws(ladders):
    figures = {chart.name: chart.render() for chart in ladders["austin"].charts()}

    steps = ladders["austin"].gaps.query("outcome == 'attack_rate'")["step"]
    bars = [bar.get_width() for bar in figures["waterfall"].axes[0].patches]
    assert bars == pytest.approx([*(100 * steps), 100 * steps.sum()])
    assert len(figures["curves"].axes) == 15
    assert len(figures["compartments"].axes) == 13


def test_workers_change_no_number(ladders):
    again = et.compare("seirc", settings=SETTINGS["seirc"], replicates=2, workers=2, quiet=True)

    pd.testing.assert_frame_equal(again.ladder, ladders["seirc"].ladder)


@pytest.mark.usefixtures("blank_figures")
def test_the_command_writes_a_folder_whose_scenarios_run_again(cli):
    settings = ("--set", "population=5000", "--set", "days=80", "--set", "disease.beta=0.5")

    finished = cli("compare", "seirc", *settings, "--rungs", 2, "--replicates", 4, "--out", "out")

    assert finished.status == 1
    assert "do not agree with the seirc model at rung 1" in finished.stdout
    saved = et.load_result("out")
    assert list(saved.ladder) == [
        "rung",
        "assumption",
        "outcome",
        "ode",
        "abm",
        "abm_low",
        "abm_high",
    ]
    again = et.run("out/scenarios/rung2.toml", quiet=True)
    assert again.runs["infections"].tolist() == saved.runs.query("rung == 2")["infections"].tolist()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["boston"], "Choose one of austin, nyc, seirc, states"),
        (["austin", "--set", "betta=1"], "Did you mean beta?"),
        (["austin", "--set", "disease.betta=1"], "Did you mean disease.beta?"),
        (["austin", "--set", "flu.days=1"], "No rung has the table that flu.days is in"),
        (["seirc", "--set", "population=5"], "population = 5: should be a number of agents"),
        (["seirc", "--set", "general_test_rate=5"], "Agents cannot follow these parameters"),
        (["nyc", "--rungs", "6"], "rungs = 6"),
        (["nyc", "--replicates", "0"], "replicates = 0"),
        (["nyc", "--table", "mine.csv"], "give --mapping and --table"),
    ],
)
def test_bad_input_is_refused(cli, words, message):
    finished = cli("compare", *words)

    assert finished.status == 2
    assert message in finished.stderr


def test_the_nyc_preset_is_the_whole_city_and_scales_down():
    assert et.load_scenario("nyc").population.size == 8_550_971
    capacity = load_model("nyc").parameters().tests_by_day().sum() * 20_000 / 8_550_971

    result = et.run("nyc", settings=SMALL, replicates=1, quiet=True)

    assert result.daily["infected"][0] == round(20_000 * 10_000 / 8_550_971)
    assert result.runs["tests"].item() == pytest.approx(capacity, abs=2)
    assert result.runs["contacts_traced"].item() > 0
    assert any("borrowed from Austin" in note for note in result.details["notes"])
