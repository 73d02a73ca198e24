"""The network command, and that what it exports reads back."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edgetrace as et
from edgetrace.errors import InputError
from edgetrace.population import export
from edgetrace.stored_tables import write_table
from networks import Calendar
from networks.graphs import from_networkx, to_networkx
from tests.edgetrace.population.building import build
from tests.networks.checks import assert_same_network
from tests.networks.test_graphs import EVERY_KIND

SMALL_AUSTIN = {"population.size": 2000, "population.seed": 3}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    result = et.network("austin", settings=SMALL_AUSTIN, quiet=True)
    return result, result.save(tmp_path_factory.mktemp("export"))


def network_of(result):
    return from_networkx(result.to_networkx())


def read_back(network, folder):
    write_table(folder / export.PEOPLE_FILE, export.people_table(network.people))
    write_table(folder / export.EDGES_FILE, export.edges_table(network))
    keys = export.reading_keys(network, None)
    for table in (keys["population"], *keys["layers"].values()):
        if "file" in table:
            table["file"] = folder / table["file"]
    return build(**keys).network


def test_the_layers_table_agrees_with_the_exported_edges(exported):
    _, folder = exported
    layers = pd.read_csv(folder / "layers.csv", index_col="layer")
    edges = pd.read_csv(folder / "edges.csv")
    assert list(edges.columns) == ["layer", "a", "b"]
    assert len(pd.read_csv(folder / "people.csv")) == 2000
    assert layers.mean_degree.tolist() == pytest.approx([3.20, 1.95, 3.44, 4.60], rel=0.05)
    for name, rows in edges.groupby("layer"):
        graph = nx.from_pandas_edgelist(rows, "a", "b")
        largest = max(map(len, nx.connected_components(graph)))
        found = layers.loc[name, ["people", "pairs", "largest_group"]].tolist()
        assert found == [len(graph), graph.number_of_edges(), largest]


@pytest.mark.parametrize("name", ["scenario.toml", "edges.csv", "."])
def test_an_export_reads_back(exported, name):
    result, folder = exported
    assert_same_network(network_of(et.network(folder / name, quiet=True)), network_of(result))


def test_an_export_gives_the_same_events(exported):
    def events(scenario, settings):
        settings = settings | {"disease.beta": 0.05}
        return et.run(scenario, settings=settings, replicates=2, events=True, quiet=True).events

    drawn, read = events("austin", SMALL_AUSTIN), events(exported[1] / "scenario.toml", {})
    assert (drawn.event == "traced").sum() > 100
    assert read.to_csv() == drawn.to_csv()


def test_a_saved_result_has_the_same_words_and_charts(exported):
    result, folder = exported
    saved = et.load_result(folder)
    assert repr(saved) == repr(result)
    assert [chart.name for chart in saved.charts()] == ["degrees", "groups", "mixing"]


def test_every_kind_of_layer_reads_back_with_its_open_days(tmp_path):
    back = read_back(EVERY_KIND, tmp_path)
    days = np.arange(-30, 30)
    for one, other in zip(back.layers, EVERY_KIND.layers, strict=True):
        assert (one.calendar.is_open(days) == other.calendar.is_open(days)).all()

    def undated(network):
        layers = tuple(replace(layer, calendar=Calendar()) for layer in network.layers)
        return replace(network, layers=layers)

    assert_same_network(undated(back), undated(EVERY_KIND))


ODD_IDS = ["=1+1", "'=x", "007", "7", "NA", "a,b", 'say "hi"', "# 3", "a", "1,5", "é", "-2"]


@settings(max_examples=60)
@given(
    ids=st.lists(st.sampled_from(ODD_IDS), min_size=2, max_size=6, unique=True),
    weight=st.none() | st.floats(0, 2**30, width=32),
    attribute=st.sampled_from([None, "risk", "name", "class"]),
)
def test_any_ids_and_weights_read_back(tmp_path_factory, ids, weight, attribute):
    graph = nx.Graph()
    graph.add_nodes_from(ids, **({attribute: "x"} if attribute else {}))
    nx.add_path(graph, ids[:4], weight=weight)
    network = from_networkx(graph)
    back = read_back(network, tmp_path_factory.mktemp("ids"))
    assert_same_network(back, network)
    assert list(back.people.attributes) == list(network.people.attributes)


def test_a_graph_is_described_and_given_back():
    result = et.network(nx.karate_club_graph())
    assert result.finding().startswith("34 people and 78 pairs in 1 layer, with 4.59 contacts")
    assert result.to_networkx().nodes[0]["club"] == "Mr. Hi"
    assert et.network(to_networkx(EVERY_KIND)).layers.pairs.tolist() == [2, 0, 2, 1, 0]


def test_the_command_names_the_flag_that_settles_a_file(cli, tmp_path, blank_figures):
    (tmp_path / "near.txt").write_text("1,1,2,3\n2,2,1,9\n2,3,1,4\n5,1,2,0\n")
    unclear = cli("network", "near.txt")
    assert unclear.status == 2
    assert "--columns" in unclear.stderr
    flags = "--columns time,a,b,distance --max-distance 4 --steps-per-day 4 --out near"
    settled = cli("network", "near.txt", *flags.split())
    assert settled.status == 0
    assert "3 people, 2 pairs, 2 days" in settled.stderr
    edges = pd.read_csv(tmp_path / "near" / "edges.csv")
    assert edges[["a", "b", "day"]].to_numpy().tolist() == [[1, 2, 0], [1, 2, 1], [1, 3, 0]]
    assert cli("network", "near.txt", *flags.split()).status == 2


def test_reading_options_are_for_files_alone():
    with pytest.raises(InputError, match="'max_distance' says how to read a file"):
        et.network("austin", max_distance=4)
