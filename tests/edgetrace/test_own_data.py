"""Users' own files, followed through a run to its event log, tables and report."""

import csv
import datetime
from html import escape

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et

PERIOD_DAYS = 7
EPIDEMIC = {
    "days": 60,
    "replicates": 5,
    "disease": {"model": "seir", "beta": 0.6, "incubation_days": 2, "infectious_days": 4},
    "initial": {"infected": 5},
    "testing": {"symptomatic_probability": 0.8, "seek_delay_days": 1},
    "tracing": {"probability": 1, "window_days": 1},
    "quarantine": {"contact_reduction": 0.2},
}
MARKUP = "<img src=x>"
ODD_IDS = ["=1+1", "+1", "@sum", "-x", "007", "7", "NA", MARKUP, 'a,"b"', "Zoë"]


def run(scenario, **options):
    return et.run(scenario, events=True, quiet=True, workers=1, **options)


@pytest.fixture(scope="module")
def diary(tmp_path_factory):
    """A week of sensors' rows, in no order and with two empty days, and who met on which day."""
    rng = np.random.default_rng(1)
    ids = np.array([*ODD_IDS, *(f"p{number}" for number in range(70))])
    days = rng.choice([0, 1, 2, 5, 6], 500)
    a, b = ids[rng.integers(len(ids), size=(2, len(days)))]
    path = tmp_path_factory.mktemp("diary") / "rows.csv"
    seconds = 86_400 * days + 20 * rng.integers(1000, 4000, len(days))
    pd.DataFrame({"t": seconds, "i": a, "j": b}).to_csv(path, index=False)
    layer = {"file": path, "contact_minutes": 1 / 3}
    met = {(frozenset(pair), day) for *pair, day in zip(a, b, days, strict=True)}
    return EPIDEMIC | {"layers": {"=layer " + MARKUP: layer}}, met


@pytest.fixture(scope="module")
def events(diary):
    return run(diary[0]).events


def test_infection_passes_only_on_a_day_on_which_the_pair_met(diary, events):
    infections = events.query("event == 'infected'").dropna(subset="source")
    assert (infections.time > PERIOD_DAYS).sum() > 100, "too few from the repeated record"
    for row in infections.itertuples():
        assert (frozenset([row.person, row.source]), int(row.time) % PERIOD_DAYS) in diary[1]


def test_tracers_reach_exactly_those_met_on_the_days_of_the_window(diary, events):
    cases = events.query("event == 'positive'")
    onsets = events.query("event == 'symptomatic'").set_index(["replicate", "person"]).time
    reached = events.query("event == 'traced'").groupby(["replicate", "source"]).person.agg(set)
    left_out = 0
    for case in cases.itertuples():
        key = case.replicate, case.person
        window = np.arange(np.floor(onsets[key] - 1), np.floor(case.time) + 1) % PERIOD_DAYS
        own = [(pair - {case.person}, day) for pair, day in diary[1] if case.person in pair]
        expected = {other for others, day in own if day in window for other in others}
        assert reached.get(key, set()) == expected
        left_out += len({other for others, _ in own for other in others} - expected)
    assert len(cases) > 100
    assert left_out > 100, "the window never mattered"


def test_a_chain_carries_infection_only_in_the_order_of_its_days(tmp_path):
    def infected(first_day, second_day):
        (tmp_path / "e.csv").write_text(f"a,b,day\nx,y,{first_day}\ny,z,{second_day}\n")
        scenario = {
            "days": 2,
            "layers": {"contacts": {"file": tmp_path / "e.csv"}},
            "disease": {"model": "sir", "beta": 50, "infectious_days": 1e6},
            "initial": {"infected_ids": ["x"]},
        }
        return set(run(scenario, replicates=3).events.query("event == 'infected'").person)

    assert infected(0, 1) == {"x", "y", "z"}
    assert infected(1, 0) == {"x", "y"}


def test_ids_come_back_unchanged(events):
    assert set(events.person) >= set(ODD_IDS)


@pytest.fixture(scope="module")
def folders(diary, tmp_path_factory):
    root = tmp_path_factory.mktemp("saved")
    network = et.network(diary[0], quiet=True).save(root / "network")
    run(network / "scenario.toml", out=root / "run")
    return network, root / "run"


def test_an_exported_diary_gives_the_same_events(events, folders):
    assert_frame_equal(
        et.load_result(folders[1]).events, events, check_dtype=False, check_categorical=False
    )


def test_no_exported_cell_is_a_formula(folders):
    cells = {
        cell
        for folder in folders
        for path in folder.glob("*.csv")
        for row in csv.reader(path.read_text(encoding="utf-8").splitlines())
        for cell in row
    }
    assert {"'=1+1", "'@sum", "'=layer " + MARKUP} <= cells
    assert not [cell for cell in cells if cell.startswith(tuple("=+@")) or cell == "-x"]


def test_users_text_stays_text_in_the_report(folders):
    for folder in folders:
        page = (folder / "report.html").read_text(encoding="utf-8")
        assert escape(MARKUP) in page
        assert MARKUP not in page


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_file_as_people_save_it(tmp_path, encoding):
    (tmp_path / "école.csv").write_text("1,2\n2,3\n")
    text = 'start = "2020-11-08"\r\n[layers.contacts]\r\nfile = "école.csv"\r\n'
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    result = et.network(tmp_path / "s.toml", quiet=True)
    assert len(result.edges) == 2
    assert f"start = {datetime.date(2020, 11, 8)}\n" in result.scenario_toml
