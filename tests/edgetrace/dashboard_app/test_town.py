import socket
import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy.spatial.distance import pdist

import edgetrace as et
from edgetrace import errors
from edgetrace.dashboard_app.curves import Curves
from edgetrace.dashboard_app.town import town_for
from edgetrace.dashboard_app.town_picture import contacts_svg, people_svg
from edgetrace.dashboard_app.watched import Tab, WatchedModel

BETA = {"disease.beta": 0.04}
UNTRACED = {
    "days": 5,
    "population": {"size": 50},
    "layers": {"contacts": {"kind": "well_mixed", "contacts_per_day": 5}},
    "disease": {"model": "sir", "beta": 0.2, "infectious_days": 5},
    "initial": {"infected": 5},
}


def town(source=None, settings=BETA, graph=None):
    return town_for(source, settings, graph, quiet=True)


def test_a_large_scenario_is_shrunk_and_says_so_but_keeps_its_programme():
    shrunk, austin = town("austin"), et.load_scenario("austin")

    assert len(shrunk.places) == 400
    assert "population.size = 400" in shrunk.notes[0]
    assert (shrunk.scenario.testing, shrunk.scenario.days) == (austin.testing, austin.days)


def test_the_users_settings_outrank_the_default_towns():
    own = town(settings=BETA | {"population.size": 300, "days": 10})

    assert (len(own.places), own.scenario.days, own.scenario.disease.beta) == (300, 10, 0.04)
    assert not any(key in own.notes[0] for key in ("size", "days", "reproduction_number"))


def test_too_many_people_are_refused_where_they_cannot_be_shrunk():
    with pytest.raises(et.InputError, match="up to 2,000 people, and here are 5,000"):
        town(settings={"population.size": 5000})
    with pytest.raises(et.InputError, match="here are 2,001"):
        town(UNTRACED, {}, nx.path_graph(2001))


def test_a_network_that_differs_between_replicates_is_refused():
    draws = {"population.size": {"distribution": "sample", "values": [40, 60]}}
    with pytest.raises(et.InputError, match=r"population\.size cannot be drawn"):
        town(UNTRACED | {"draws": draws}, {})


def test_housemates_are_drawn_together_and_nobody_is_hidden():
    shown = town()
    household = WatchedModel(shown, Tab()).simulation.people.household
    apart, are_housemates = pdist(shown.places), pdist(household[:, None]) == 0

    assert are_housemates.sum() > 100
    assert apart[are_housemates].max() < np.quantile(apart, 0.02)
    assert apart.min() > 0.05


def test_sliders_start_at_the_scenarios_values_and_leave_them_alone():
    by_layer = {"tracing.probability": {"home": 1, "default": 0.3}, "tracing.delay_days": 1.5}
    sliders = town(settings=BETA | by_layer).sliders

    texts = [slider.text(slider.start) for slider in sliders]
    assert texts == ["1.5 days", "as in the scenario", "no limit"]
    assert [slider.setting(slider.start) for slider in sliders] == [{}, {}, {}]


@pytest.mark.parametrize("slider", range(3))
def test_each_slider_replays_the_same_epidemic_with_its_value(slider):
    shown = town(settings=BETA | {"days": 20, "initial.infected": 20})
    model, setting = WatchedModel(shown, Tab(), 3), shown.sliders[slider].setting(0)
    model.run_model()
    model.tab.programme = setting
    native = et.simulate(shown.scenario, settings=setting, replicate=3, quiet=True).run()

    assert not native.events.equals(model.simulation.events)
    assert_frame_equal(model.replayed().simulation.events, native.events)
    assert model.days_without_tracing().contacts_traced.max() == 0


def test_a_town_with_no_tracing_and_no_edges_is_still_drawn():
    shown = town(UNTRACED, {})
    model = WatchedModel(shown, Tab())
    model.run_model()
    curves = Curves(has_tracing=False).svg(model.days(), model.days_without_tracing())

    assert (shown.sliders, model.steps) == ((), 5)
    assert "no [tracing] table" in shown.notes[0]
    assert "no tracing" not in curves
    assert len(ET.fromstring(contacts_svg(model))) == 1
    assert len(ET.fromstring(people_svg(model)).findall("g")) == 50


def test_a_persons_id_is_shown_as_text():
    graph = nx.relabel_nodes(nx.path_graph(9), {0: "<b>A & B</b>"})
    picture = ET.fromstring(people_svg(WatchedModel(town(UNTRACED, {}, graph), Tab())))

    assert picture.find("g/title").text.startswith("Person <b>A & B</b>: ")


def test_a_missing_extra_names_the_install_command(cli, monkeypatch):
    monkeypatch.setattr(errors, "find_spec", lambda module: None)

    done = cli("dashboard")

    assert done.status == 2
    assert 'pip install ".[dashboard]"' in done.stderr


def test_a_port_that_cannot_be_had_is_one_message(cli):
    pytest.importorskip("solara_assets", reason="the dashboard extra is not installed")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port, fix in ((taken.getsockname()[1], "--port"), (70_000, "0 to 65535")):
            done = cli("dashboard", "--no-browser", "--port", port)

            assert (done.status, done.stderr.count("\n")) == (2, 1)
            assert fix in done.stderr
