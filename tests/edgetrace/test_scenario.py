import datetime
import tomllib
from pathlib import Path

import pytest

import edgetrace as et
from edgetrace.scenario.presets import PRESETS
from edgetrace.scenario.reference import reference_page


def written(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text)
    return path


def test_the_austin_preset_is_the_study_of_wang_et_al():
    austin = et.load_scenario("austin")

    assert (austin.population.size, austin.days, austin.replicates) == (100_000, 205, 200)
    assert (austin.start, austin.disease.reproduction_number) == (datetime.date(2020, 11, 8), 1.2)
    assert (austin.testing.symptomatic_probability, austin.testing.seek_delay_days) == (0.4, 2)
    assert (austin.isolation.contact_reduction, austin.quarantine.contact_reduction) == (0.95, 0.75)
    assert austin.tracing.probability == 0.5
    assert list(austin.layers) == ["home", "school", "work", "other"]


def test_without_a_preset_nothing_is_on_unless_written(village):
    scenario = et.load_scenario({key: village[key] for key in ("layers", "disease")})

    assert not any([scenario.testing, scenario.isolation, scenario.tracing, scenario.quarantine])
    assert scenario.initial.infected == 0


def test_a_file_changes_only_what_it_writes_over_its_preset(tmp_path):
    text = """
        preset = "austin"
        quarantine = false
        [layers]
        school = false
        work = { weight = 0.5 }
        [disease]
        beta = 0.02
        [tracing]
        delay_days = { distribution = "gamma", mean = 2, sd = 1 }
    """
    mine, austin = et.load_scenario(written(tmp_path, text)), et.load_scenario("austin")

    assert (mine.disease.beta, mine.disease.reproduction_number) == (0.02, None)
    assert (mine.tracing.delay_days.sd, mine.tracing.probability) == (1, 0.5)
    assert (list(mine.layers), mine.quarantine) == (["home", "work", "other"], None)
    assert (mine.layers["work"].weight, mine.layers["work"].matrix) == (
        0.5,
        austin.layers["work"].matrix,
    )
    assert mine.initial == austin.initial


def test_a_setting_replaces_the_other_way_of_saying_it(village):
    solved = et.load_scenario(village, settings={"disease.reproduction_number": 2})
    seeded = et.load_scenario("austin", settings={"initial.infected": 10})

    assert (solved.disease.beta, solved.disease.reproduction_number) == (None, 2)
    assert (seeded.initial.infected, seeded.initial.stage_shares) == (10, {})
    assert seeded.initial.recovered_share == et.load_scenario("austin").initial.recovered_share


def test_setting_one_layer_keeps_the_value_for_the_others():
    scenario = et.load_scenario("austin", settings={"isolation.contact_reduction.home": 0})

    assert scenario.isolation.contact_reduction == {"default": 0.95, "home": 0}


def test_setting_one_exit_scales_the_others(village):
    exits = {"dead": 0.2, "recovered": 0.6, "susceptible": 0.2}
    village["disease"] = {"beta": 0.1, "stages": {"ill": {"duration_days": 5, "exits": exits}}}

    scenario = et.load_scenario(village, settings={"disease.stages.ill.exits.dead": 0.6})

    expected = {"dead": 0.6, "recovered": 0.3, "susceptible": 0.1}
    assert scenario.disease.stages["ill"].exits == pytest.approx(expected)


def test_switching_tracing_off_also_ends_its_policies_and_draws(village):
    village["policies"] = {"push": {"set": {"tracing.probability": 1, "isolation.days": 3}}}
    village["draws"] = {"tracing.delay_days": {"distribution": "uniform", "low": 0, "high": 3}}

    untraced = et.load_scenario(village).with_settings({"tracing": None})

    assert (untraced.policies["push"].set, untraced.draws) == ({"isolation.days": 3}, {})


def test_paths_are_relative_to_the_file_but_settings_to_the_working_folder(tmp_path, monkeypatch):
    text = 'preset = "austin"\n[layers.club]\nfile = "data/club.csv"'
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path)
    path = written(Path("study"), text)

    scenario = et.load_scenario(path, settings={"population.file": "people.csv"})

    assert scenario.files() == [tmp_path / "people.csv", tmp_path / "study/data/club.csv"]


@pytest.mark.parametrize("name", PRESETS)
def test_a_resolved_scenario_reads_back_the_same(name, tmp_path):
    odd = {"layers.work.weekdays": [], "policies.shut schools.close": ["school"]}
    scenario = et.load_scenario(name, settings=odd | {"testing.daily_capacity": {"30": 5}})

    again = et.load_scenario(written(tmp_path, scenario.to_toml()))

    assert again.tree() == scenario.tree()
    assert (again.layers["work"].weekdays, again.policies["shut schools"].close) == (
        (),
        ("school",),
    )


def test_whole_numbers_may_be_written_with_an_exponent():
    assert et.load_scenario(settings={"population.size": 2e4}).population.size == 20_000


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("tracing.delay=2", "Unknown key tracing.delay. Did you mean tracing.delay_days?"),
        ("tracng.probability=1", "Did you mean tracing?"),
        ("beta=0.1", "Did you mean disease.beta?"),
        ("tracing.probability=1.5", "tracing.probability = 1.5: should be less than or equal to 1"),
        ("tracing.delay_days=-1", "tracing.delay_days = -1"),
        ("disease.beta=nan", "disease.beta"),
        ("population.size=20000.5", "population.size = 20000.5"),
        ("population.size=1e12", "past the limit"),
        ("days=1e6", "past the limit of 36,500 days"),
        ("initial.infected=601", "601 seeds, but there are only 600 people"),
        ("testing=off", "tracing has nothing to trigger it"),
        ("layers.contacts=off", "has no contacts"),
        ("tracing.probability.hom=1", "there is no layer 'hom'"),
        ("layers.contacts.file=gone.csv", "gone.csv"),
        ("days", "write it as KEY=VALUE"),
    ],
)
def test_a_bad_setting_gets_one_message_and_writes_nothing(cli, village_file, setting, message):
    done = cli("run", village_file, "--set", setting, "--out", "out", "--quiet")

    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr
    assert not Path("out").exists()


def test_more_people_than_memory_holds_are_refused_before_they_are_built(village, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: type("Memory", (), {"available": 2e9}))

    with pytest.raises(et.InputError, match=r"90,000,000 people .* GB of memory"):
        et.run(village, settings={"population.size": 9e7})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("days = 10\nseed = = 3", r"mine.toml is not valid TOML.*line 2"),
        ('[population]\nfile = "C:\\Users\\me.csv"', "single quotes"),
        ('preset = "Austn"', "Did you mean austin"),
        ("days = 10", "mine.toml: disease is missing"),
        ('preset = "austin"\ntracing = 3', "tracing = 3: should be a table"),
        ('preset = "austin"\n[disease]\nbeta = 1\nreproduction_number = 2', "either beta or"),
    ],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    with pytest.raises(et.InputError, match=message):
        et.load_scenario(written(tmp_path, text))


def test_a_missing_scenario_lists_the_presets():
    with pytest.raises(et.InputError, match=r"no file austen.*Did you mean austin"):
        et.load_scenario("austen")


def test_init_writes_a_commented_scenario_that_runs_and_overwrites_nothing(cli):
    assert cli("init").status == 0
    text = Path("scenario.toml").read_text()

    assert "# Chance that tracers reach a contact" in text
    assert tomllib.loads(text)["tracing"]["delay_days"] == 2
    assert et.run("scenario.toml", replicates=1, quiet=True).runs.contacts_traced[0] > 100
    assert "--overwrite" in cli("init").stderr


def test_the_reference_page_is_up_to_date():
    page = Path(__file__).parents[2] / "docs" / "reference.md"

    assert page.read_text(encoding="utf-8") == reference_page()
