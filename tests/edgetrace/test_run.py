import hashlib
import html
import json
import re
import shlex
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et

STOCKS = ["susceptible", "infected", "hospitalized", "recovered", "dead"]


def test_the_command_writes_a_whole_folder_and_a_report_that_stands_alone(cli, village_file):
    done = cli("run", village_file, "--events", "--set", "tracing.daily_capacity=2", "--out", "out")

    daily, runs = pd.read_csv("out/daily.csv"), pd.read_csv("out/runs.csv")
    manifest, page = json.loads(Path("out/manifest.json").read_text()), Path("out/report.html")
    assert done.status == 0
    assert f"{runs.infections.mean():.0f} infections" in done.stdout
    assert "Runs" in done.stderr
    assert (manifest["format"], manifest["seed"], manifest["version"]) == (1, 1, et.__version__)
    assert len(daily) == 4 * 41
    assert (daily[STOCKS].sum(axis=1) == 600).all()
    assert daily.groupby("replicate").new_infections.sum().tolist() == runs.infections.tolist()
    assert {"replicate", "time", "event", "person", "source"} < set(pd.read_csv("out/events.csv"))
    figures = {path.name for path in Path("out/figures").iterdir()}
    charts = ("curves", "rt", "infections", "backlogs", "cascade")
    assert figures == {f"{name}.{kind}" for name in charts for kind in ("png", "svg")}
    assert not re.search(r'(src|href)="(?!data:)', page.read_text())

    before = page.read_bytes()
    page.unlink()
    assert cli("report", "out").status == 0
    assert page.read_bytes() == before


def test_a_saved_result_opens_with_the_same_tables(village, tmp_path, blank_figures):
    settings = {"start": "2021-03-01", "policies.=1+1": {"start_day": 9, "keep_contacts": 0.5}}
    in_memory = et.run(village, settings=settings, events=True, quiet=True)
    et.run(village, settings=settings, events=True, quiet=True, out=tmp_path / "streamed")

    for folder in (in_memory.save(tmp_path / "saved"), tmp_path / "streamed"):
        opened = et.load_result(folder)
        assert opened.table_names == in_memory.table_names
        for name in opened.table_names:
            assert_frame_equal(getattr(opened, name), getattr(in_memory, name), check_exact=True)
    assert "policies" in in_memory.table_names


def test_the_stored_scenario_and_the_stated_command_give_the_same_numbers(
    cli, village_file, blank_figures
):
    options = ["--set", "disease.reproduction_number=1.5", "--seed", "7", "--replicates", "2"]
    cli("run", village_file, *options, "--out", "first")
    command = re.search(r"<pre>(edgetrace .*?)</pre>", Path("first/report.html").read_text())[1]

    cli("run", "first/scenario.toml", "--out", "stored")
    cli(*shlex.split(html.unescape(command))[1:], "--out", "stated")

    tables = {Path(name, "daily.csv").read_text() for name in ("first", "stored", "stated")}
    assert len(tables) == 1
    assert et.load_scenario("first").disease.beta > 0


def test_the_manifest_holds_the_checksum_of_each_input(village, tmp_path, blank_figures):
    edges = tmp_path / "edges.csv"
    edges.write_text("".join(f"{a},{b}\n" for a, b in nx.cycle_graph(600).edges))

    et.run(village, settings={"layers.contacts": {"file": edges}}, out=tmp_path / "out", quiet=True)

    inputs = json.loads((tmp_path / "out/manifest.json").read_text())["inputs"]
    assert inputs == {str(edges): "sha256:" + hashlib.sha256(edges.read_bytes()).hexdigest()}


def test_other_results_are_never_overwritten_unasked(cli, village_file, blank_figures):
    cli("run", village_file, "--events", "--out", "out")
    Path("out/mine.txt").write_text("notes")
    before = Path("out/runs.csv").read_text()

    refused = cli("run", village_file, "--seed", "2", "--out", "out")
    assert (refused.status, Path("out/runs.csv").read_text()) == (2, before)
    assert "--overwrite" in refused.stderr

    assert cli("run", village_file, "--seed", "2", "--out", "out", "--overwrite").status == 0
    assert Path("out/runs.csv").read_text() != before
    assert (Path("out/events.csv").exists(), Path("out/mine.txt").read_text()) == (False, "notes")


def test_a_networkx_graph_runs_and_is_saved_with_the_results(village, tmp_path, blank_figures):
    graph = nx.relabel_nodes(nx.random_regular_graph(6, 300, seed=1), "p{}".format)
    del village["layers"], village["population"]

    result = et.run(village, network=graph, events=True, out=tmp_path / "out", quiet=True)

    tree = result.transmission_tree(replicate=1)
    assert tree.number_of_edges() == result.runs.infections[1] > 20
    assert all(graph.has_edge(*edge) for edge in tree.edges)
    assert_frame_equal(et.run(tmp_path / "out", quiet=True).runs, result.runs)


def test_each_replicate_is_the_same_however_many_ran_before_it(village):
    """Replicates hand their arrays on, large outbreaks and small ones alike."""
    small = {"population.size": 20_000, "days": 15, "flu.rate_per_day": 0.001}
    for settings in ({}, small):
        runs = et.run(village, settings=settings, workers=1, quiet=True).runs
        alone = et.simulate(village, settings=settings, replicate=3, quiet=True).run().totals

        assert runs.iloc[3].drop("replicate").tolist() == alone.tolist()
        assert runs.contacts_traced.nunique() > 1


def test_a_hook_that_keeps_state_starts_each_replicate_afresh(village):
    class CloseOnTheFifthCall:
        calls = 0

        def __call__(self, simulation):
            self.calls += 1
            if self.calls == 5:
                simulation.keep_contacts(0)

    daily = et.run(village, hooks=[CloseOnTheFifthCall()], quiet=True).daily

    assert daily.query("day <= 4").new_infections.sum() > 10
    assert daily.query("day > 4").new_infections.sum() == 0


@pytest.mark.parametrize(
    "settings", [{"initial.infected": 0}, {"days": 1}, {"disease.beta": 0, "replicates": 1}]
)
def test_a_run_in_which_nothing_happens_still_plots_and_displays(village, settings):
    result = et.run(village, settings=settings, quiet=True)

    assert all(chart.render().axes for chart in result.charts())
    assert "nan" not in repr(result).lower()


def test_a_notebook_shows_the_finding_and_the_main_figure(village):
    result = et.run(village, quiet=True)

    assert html.escape(result.finding()) in result._repr_html_()
    assert "<img" in result._repr_html_()
    assert result.plot().axes[0].get_title("left") == "New cases"


def test_tracing_that_leads_to_nothing_is_warned_of(village):
    result = et.run(village, settings={"quarantine": None}, quiet=True)

    assert "nothing follows from it" in result.warnings()[0]
