"""What users stored with a release opens in every later one. Never edit the numbered folders.

Their reports and figures are left out, since those are rebuilt from the tables.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et
from edgetrace.folders import FORMAT


@pytest.fixture(params=range(1, FORMAT + 1))
def stored(request, tmp_path):
    return shutil.copytree(Path(__file__).with_name(str(request.param)), tmp_path / "stored")


@pytest.mark.parametrize("name", ["run", "sweep", "network", "posterior"])
def test_a_folder_opens_whole_and_its_report_is_rebuilt(stored, name, blank_figures):
    result = et.report(stored / name)

    files = sorted((stored / name).glob("*.csv"))
    assert sorted(result.table_names) == [file.stem for file in files]
    for file in files:
        written, opened = pd.read_csv(file), getattr(result, file.stem)
        numbers = written.dropna(axis=1, how="all").select_dtypes("number").astype(float)
        assert set(written) <= set(opened)
        assert_frame_equal(opened[list(numbers)].astype(float), numbers)
    assert result.finding()[:20] in (stored / name / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["scenario.toml", "run", "sweep", "network"])
def test_a_scenario_runs(stored, name):
    daily = et.run(stored / name, quiet=True).daily

    assert (len(daily), daily.infected[0]) == (2 * 15, 6)
    assert daily.new_vaccinations.sum() == 2 * 14


def test_an_exported_network_has_the_same_edges(stored):
    edges = et.network(stored / "network", quiet=True).edges

    assert sorted(edges.astype(str).to_numpy().tolist()) == sorted(
        pd.read_csv(stored / "network/edges.csv", dtype=str).to_numpy().tolist()
    )


def test_a_posterior_is_drawn_from(stored):
    draws = et.run(posterior=stored / "posterior", quiet=True).draws

    samples = pd.read_csv(stored / "posterior/posterior.csv")["disease.beta"]
    assert draws["disease.beta"].isin(samples).tolist() == [True, True]


def test_a_folder_of_a_later_format_asks_for_an_upgrade(stored):
    manifest = stored / "run/manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": FORMAT + 1}))

    with pytest.raises(et.InputError, match="Upgrade edgetrace"):
        et.load_result(stored / "run")
