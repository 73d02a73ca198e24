import shlex
import tomllib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import edgetrace as et
from compartments import load_model


@pytest.mark.parametrize(
    ("model", "last_day", "last_date", "dead"),
    [
        ("austin", 205, "2021-06-01", 622 + 1535.9),
        ("nyc", 212, "2020-09-30", 23_626),
        ("seirc", 1000, None, 0.008401),
        ("states", 244, "2020-08-31", None),
    ],
)
def test_each_model_prints_plots_and_writes_its_table(
    cli, tmp_path, model, last_day, last_date, dead
):
    finished = cli("baseline", model, "--out", "out")
    assert finished.status == 0
    assert "attack_rate" in finished.stdout
    assert (tmp_path / "out/figures/daily.png").is_file()
    last = pd.read_csv("out/daily.csv").iloc[-1]
    assert {"susceptible", *load_model(model).compartments} <= set(last.index)
    assert (last["day"], last.get("date")) == (last_day, last_date)
    assert dead is None or last["dead"] == pytest.approx(dead, rel=1e-4)


def test_a_grid_has_every_combination_and_reopens_from_its_folder(cli):
    finished = cli(
        *("baseline", "nyc", "--out", "out"),
        *("--vary", "tests_per_day=20000,100000", "--vary", "relaxation=1,0.5"),
    )
    assert "107,439" in finished.stdout
    result = et.load_result("out")
    assert result.runs[["arm", "tests_per_day", "relaxation"]].to_numpy().tolist() == [
        [0, 20_000, 1],
        [1, 20_000, 0.5],
        [2, 100_000, 1],
        [3, 100_000, 0.5],
    ]
    deaths = np.array([248_615, 29_535, 107_439, 26_958])
    assert_allclose(result.daily.groupby("arm").dead.last(), deaths, atol=1)
    assert_allclose(result.effects.query("outcome == 'deaths'").averted, deaths[0] - deaths, atol=1)
    assert result.finding() in finished.stdout


def test_replicates_are_paired_and_do_not_depend_on_the_workers():
    study = {"settings": {"days": 30}, "vary": {"detection_fraction": [0, 0.8]}, "replicates": 12}
    result = et.baseline("austin", **study, workers=2)
    assert_frame_equal(result.daily, et.baseline("austin", **study, workers=1).daily)

    without, under = result.runs.pivot(index="arm", columns="replicate", values="infections").values
    assert np.corrcoef(without, under)[0, 1] > 0.8
    effect = result.effects.query("arm == 1 and outcome == 'infections'").iloc[0]
    expected = stats.ttest_rel(without, under).confidence_interval()
    assert_allclose([effect.averted_low, effect.averted_high], expected)
    assert effect.share_averted == pytest.approx(np.median(1 - under / without))
    assert "medians of 12 runs" in result.finding()
    assert [chart.render().axes != [] for chart in result.charts()] == [True, True]


def test_the_recorded_command_and_parameters_give_the_run_again(cli):
    settings = {"days": 5, "contacts_home.0.1": 3, "draw_durations": False}
    result = et.baseline("austin", settings=settings, replicates=2, seed=9)
    assert cli(*shlex.split(result.details["command"])[1:], "--out", "again").status == 0
    assert_allclose(pd.read_csv("again/daily.csv").infected, result.daily.infected)

    recorded = tomllib.loads(result.scenario_toml)
    assert recorded["contacts_home"][0] == [0.5, 3, 2, 0.1, 0]
    again = et.baseline("austin", settings=recorded, replicates=2, seed=9)
    assert_frame_equal(again.daily, result.daily)


@pytest.mark.parametrize(
    ("model", "vary"),
    [
        ("seirc", {"isolate_while_waiting": [True, False]}),
        ("nyc", {"test_ramp": [[[0, 0]], [[0, 20_000]]]}),
        ("states", {"testing_multiplier": np.array([1, 2])}),
    ],
)
def test_switches_tables_and_arrays_can_be_varied(model, vary):
    result = et.baseline(model, vary=vary)
    assert result.runs.infections.nunique() == 2
    assert next(iter(vary)) in repr(result)
    assert len(result.charts()[1].render().axes) == 2


def test_austins_groups_add_up_to_its_daily_table():
    result = et.baseline("austin", settings={"days": 10})
    assert_allclose(result.daily_by_group.groupby("day").infected.sum(), result.daily.infected)


def test_a_misleading_delay_is_warned_of_even_when_quiet(cli):
    settings = ("detection_fraction=0.4", "test_delay_days=6", "days=3")
    finished = cli("baseline", "austin", "--quiet", *(f"--set={each}" for each in settings))
    assert "Warning: At test_delay_days = 6" in finished.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("boston", "austin, nyc, seirc, states"),
        ("nyc --set relaxaton=1", "Did you mean relaxation"),
        ("nyc --vary relaxation=0.5,50", "relaxation = 50"),
        ("nyc --set r0=2 --vary r0=2,3", "both set and varied"),
        ("nyc --replicates 5", "deterministic"),
        ("nyc --tests missing.csv", "missing.csv"),
        ("seirc --set isolate_while_waiting=off", "cannot be switched off"),
        ("seirc --set mild_fraction=0.7", "must be below 1"),
        ("seirc --tests tests.csv", "only for nyc"),
        ("austin --replicates 0", "replicates = 0"),
        ("austin --replicates 2 --seed -1", "seed = -1"),
        ("austin --set contacts_home.7.0=1", "from 0 to 4"),
    ],
)
def test_bad_input_gets_one_message(cli, tmp_path, words, message):
    finished = cli("baseline", *words.split())
    assert finished.status == 2
    assert message in finished.stderr
    assert not list(tmp_path.iterdir())


def write_counts(folder, text):
    path = folder / "tests.csv"
    path.write_text("date,new_tests\n" + text)
    return path


def daily_tests(result):
    """The tests used on each day, which its next row holds."""
    return np.diff(result.daily.cumulative_tests)


def test_real_counts_are_used_on_their_dates(tmp_path):
    path = write_counts(tmp_path, "2020-03-20,5200\n2020-03-21,4100\n2020-03-23,6900\n")
    result = et.baseline("nyc", tests=path)
    assert_allclose(daily_tests(result)[[18, 19, 20, 21, 91]], [5200, 4100, 5500, 6900, 20_000])
    assert list(result.details["inputs"]) == [str(path)]
    assert "2020-03-20 to 2020-03-23" in " ".join(result.details["notes"])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, [100, 200, 300, 20_000]), ({"tests_per_day": 7}, [100, 7, 7, 7])],
)
def test_a_chosen_capacity_takes_over_from_the_counts_on_reopening(tmp_path, settings, expected):
    path = write_counts(tmp_path, "2020-05-31,100\n2020-06-02,300\n")
    result = et.baseline("nyc", settings=settings, tests=path)
    assert_allclose(daily_tests(result)[90:94], expected)


def test_counts_that_miss_the_run_are_refused(tmp_path):
    with pytest.raises(et.InputError, match="none of the days"):
        et.baseline("nyc", tests=write_counts(tmp_path, "2021-03-20,5\n2021-03-21,6\n"))


def test_the_citys_own_file(real_data):
    result = et.baseline("nyc", tests=real_data / "counts/nyc/tests.csv")
    assert_allclose(daily_tests(result)[:3], [0, 15, 40])


def test_settings_say_how_to_read_the_file(tmp_path):
    path = tmp_path / "tests.csv"
    path.write_text("date,region,tests\n2020-03-02,a,5\n2020-03-02,b,70\n2020-03-03,b,90\n")
    reading = {"tests.region": "b", "tests.cumulative": False}
    assert_allclose(daily_tests(et.baseline("nyc", settings=reading, tests=path))[:2], [70, 90])
    with pytest.raises(et.InputError, match=r"--set tests\.KEY"):
        et.baseline("nyc", tests=path)
    with pytest.raises(et.InputError, match=r"Did you mean tests\.region"):
        et.baseline("nyc", settings={"tests.regoin": "b"}, tests=path)


@pytest.mark.parametrize(("share", "is_warned"), [(0, True), (0.5, False)])
def test_varying_a_key_that_changes_nothing_is_pointed_out(share, is_warned):
    settings = {"days": 20, "detection_fraction": share, "trace_success": share}

    result = et.baseline("austin", settings=settings, vary={"trace_delay_days": [0, 2]})

    assert any("trace_delay_days changed nothing" in w for w in result.warnings()) == is_warned
