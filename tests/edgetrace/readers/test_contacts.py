from collections import Counter
from string import ascii_lowercase

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from edgetrace.errors import InputError
from edgetrace.readers.assembling import assemble
from edgetrace.readers.contacts import ContactOptions, read_contacts
from edgetrace.readers.escaping import escape_cells
from edgetrace.readers.people import read_people
from networks.layers import MeasuredLayer

AWKWARD_IDS = ["007", "7", "NA", "-5", "=1+1", "'=x", "=x", "@a", "a", "b", "#1", "1.0", 'x,"y"']


def weights(layer, ids):
    """Each contact's weight, by its two ids in sorted order and, if it has one, its day."""
    ends = [tuple(sorted(pair)) for pair in zip(ids[layer.a], ids[layer.b], strict=True)]
    if isinstance(layer, MeasuredLayer):
        ends = [(*pair, day) for pair, day in zip(ends, layer.day.tolist(), strict=True)]
    assert len(set(ends)) == len(ends)
    assert (layer.a < layer.b).all()
    values = [1] * len(ends) if layer.edge_weight is None else layer.edge_weight.tolist()
    return dict(zip(ends, values, strict=True))


def only_layer(path, **options):
    contacts = read_contacts(path, ContactOptions(**options))
    (layer,) = contacts.layers
    return weights(layer, contacts.ids)


def test_repeats_and_both_directions_add_up_and_self_contacts_are_counted(file):
    path = file("From,To,Weight\nx,y,1\ny,x,2\nx,y,0.5\nz,z,9\ny,z,4\n")
    assert only_layer(path) == {("x", "y"): 3.5, ("y", "z"): 4}
    assert read_contacts(path).understood == (
        "3 people, 2 pairs; columns read as a, b, weight; 1 self-contact dropped"
    )
    assert only_layer(path, weighted=False) == {("x", "y"): 1, ("y", "z"): 1}


def test_a_timed_list_matches_a_naive_count(file):
    rng = np.random.default_rng(1)
    rows = np.column_stack(
        [30_000 + 20 * rng.integers(12_000, size=3000), rng.integers(12, size=(3000, 2))]
    )
    expected = Counter(
        (*sorted([str(i), str(j)]), t // 86_400) for t, i, j in rows.tolist() if i != j
    )
    assert max(expected.values()) > 5
    found = only_layer(file("".join(f"{t} {i} {j}\n" for t, i, j in rows)), contact_minutes=10)
    assert found == pytest.approx({key: 20 * count / 600 for key, count in expected.items()})


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("p1,p2\np3,p4\n", {}, {("p1", "p2"): 1, ("p3", "p4"): 1}),
        ("x y\nhead y\nx z\n", {}, {("x", "y"): 1, ("head", "y"): 1, ("x", "z"): 1}),
        ("1, 2\n2, 300\n", {}, {("1", "2"): 1, ("2", "300"): 1}),
        ("a,b\nc,d\n", {}, {("a", "b"): 1, ("c", "d"): 1}),
        ("=1+1,<b>\n7,8\n", {}, {("<b>", "=1+1"): 1, ("7", "8"): 1}),
        ("person,contact\nann,bo\n", {}, {("ann", "bo"): 1}),
        (",0,1\n0,5,6\n1,6,7\n", {}, {("5", "6"): 1, ("6", "7"): 1}),
        ('"from" "to"\n"1" 5 6\n"2" 6 7\n', {}, {("5", "6"): 1, ("6", "7"): 1}),
        ("%%MatrixMarket matrix coordinate\n9 9 1\n5 6\n", {}, {("5", "6"): 1}),
        ("20 1 2\n86420 3 4\n", {"weighted": False}, {("1", "2", 0): 1, ("3", "4", 1): 1}),
        ("a,b,duration\n1,2,00:30:00\n", {}, {("1", "2"): 2}),
        ("a,b,date,start,end\n1,2,2020-03-31,9:00,10:30\n", {}, {("1", "2", 0): 6}),
        (
            "a,b,start,end\n1,2,2020-03-01 23:00,2020-03-03 00:30\n",
            {},
            {("1", "2", 0): 4, ("1", "2", 1): 96, ("1", "2", 2): 2},
        ),
        (
            "t,i,j,DateTime\n1560380380,x,y,13/06/2019 00:59\n1560410000,x,y,13/06/2019 09:13\n",
            {},
            {("x", "y", 0): 40 / 900},
        ),
        ("1 2 0.5\n2 3 2\n", {}, {("1", "2"): 0.5, ("2", "3"): 2}),
        ("# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", {}, {("1", "2"): 1, ("2", "3"): 1}),
        ("a,b,minutes\n1,2,30\n2,3,3\n", {}, {("1", "2"): 2, ("2", "3"): 0.2}),
        ("a,b,duration\n1,2,30\n2,3,10\n", {}, {("1", "2"): 1.5, ("2", "3"): 0.5}),
        ("a,b,duration\n1,2,1\n", {"duration_unit": "hours"}, {("1", "2"): 4}),
        ("u,v,n,m\n1,2,3,4\n", {"columns": {"weight": "M"}}, {("1", "2"): 4}),
        ("a,b,date\n1,2,2020-03-31\n1,2,2020-04-02\n", {}, {("1", "2", 0): 1, ("1", "2", 2): 1}),
        ("a,b,date,time\n1,2,2020-03-31,09:00\n", {}, {("1", "2", 0): 1}),
        ("a,b,start,end\n1,2,2020-03-31 09:00,2020-03-31 09:45\n", {}, {("1", "2", 0): 3}),
        (
            "t,a,b\n1,1,2\n13,1,2\n",
            {"time_unit": "hours", "clock_offset_hours": 12, "record_seconds": 900},
            {("1", "2", 0): 1, ("1", "2", 1): 1},
        ),
        (
            "1,1,2,4\n2,1,2,0\n3,1,2,5\n4,2,1,3\n",
            {
                "columns": "time,a,b,distance",
                "steps_per_day": 2,
                "record_seconds": 450,
                "max_distance": 4,
            },
            {("1", "2", 0): 1, ("1", "2", 1): 0.5},
        ),
        (
            ",contact_time,day,id1,id2\n0,0,29,1,2\n1,44900,30,1,2\n2,231320,2,1,2\n",
            {"weighted": False},
            {("1", "2", 0): 1, ("1", "2", 1): 1, ("1", "2", 3): 1},
        ),
    ],
)
def test_forms_of_contact_list(file, text, options, expected):
    assert only_layer(file(text), **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "pairs", "taken_as"),
    [
        ("a,b\nb,c\nc,a\n", 3, "data"),
        ("ann,bo\ncy,di\ndi,ed\n", 3, "data"),
        ("wer,wen\nAnn,Bo\nBo,Cy\n", 2, "names"),
        ("wer,wen\n" + "".join(f"hub,{letter * 3}\n" for letter in ascii_lowercase), 26, "names"),
    ],
    ids=["letters", "names", "another style", "the only lone pair"],
)
def test_a_first_row_that_is_judged_by_its_look_is_reported(file, text, pairs, taken_as):
    assert len(only_layer(file(text))) == pairs
    assert f"taken as {taken_as} (else set `header`)" in read_contacts(file(text)).understood
    is_header = taken_as == "names"
    assert len(only_layer(file(text), header=not is_header)) == pairs + (1 if is_header else -1)


@pytest.mark.parametrize("twin", ["JOSÉ", "Jose\u0301"])
def test_ids_that_only_look_alike_stay_apart_and_are_reported(file, twin):
    contacts = read_contacts(file(f"a,b\nJosé,ben\n{twin},cho\n"))

    assert set(contacts.ids) == {"José", twin, "ben", "cho"}
    assert "look alike" in contacts.understood
    assert "look alike" not in read_contacts(file("a,b\nJosé,ben\nJose,cho\n")).understood


def test_codes_for_nobody_and_a_shifted_clock_are_reported(file):
    rows = "".join(f"{86_000 + 20 * (n % 40)} {n % 7 + 10} {n % 5 - 1}\n" for n in range(200))
    understood = read_contacts(file("t i j\n" + rows)).understood
    assert "'-1' taken as people" in understood
    assert "`clock_offset_hours`" in understood


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist])
def test_the_edge_lists_of_networkx(tmp_path, write):
    graph = nx.karate_club_graph()
    write(graph, tmp_path / "club.txt")
    expected = {tuple(sorted(map(str, ends))): w for *ends, w in graph.edges(data="weight")}
    assert only_layer(tmp_path / "club.txt") == expected


def test_steps_take_their_days_from_a_second_file(file):
    file("1,Thu 12 Oct 2017 22:55:00\n2,Sat 14 Oct 2017 07:00:00\n", "steps.csv")
    found = only_layer(file("time,a,b\n1,x,y\n2,x,y\n"), times_file="steps.csv")
    assert found == {("x", "y", 0): 1, ("x", "y", 2): 1}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1,1,3,2\n1,2,3,4\n2,1,2,0\n", {}, "`columns`"),
        ("1 2 3\n2 3 1\n3 1 2\n", {}, "`columns`"),
        ("x y 1\nx y 2\ny z 2\n", {}, "`columns`"),
        ("(1, 2)\n(2, 3)\n", {}, "brackets"),
        ("a,b,time\n1,2,60\n2,3,120\n", {}, "`time_unit`"),
        ("a,b,duration\n1,2,15:00\n", {}, "hours or minutes"),
        ("1 2 {}\n2 3\n", {}, "line 2"),
        ("time,a,b\n1,x,y\n2,y,z\n", {}, "`time_unit`"),
        ("a,b\n1,2\n3,\n", {}, "line 3: the empty cell"),
        ("a,b\n1,2.0\n2,3.0\n", {}, "decimal point"),
        ("a,b,weight\n1,2,1\n2,3,-1\n", {}, "line 3: .*negative"),
        ("a,b,weight\n1,2,1\n2,3,\n", {}, "line 3: .*needs a value"),
        ("a,b,layer\n1,2,home\n2,3,Home\n", {}, "line 3: .*another spelling"),
        ("a,b,day\n1,2,0\n2,3,40000\n", {}, "line 3: .*limit"),
        ("a,b,day\n1,2,30\n1,2,31\n2,3,1\n", {}, "line 4: .*day of the month"),
        ("a,b,day\n1,2,0\n2,3,9\n", {"period_days": 7}, "span 10 days"),
        ("a,b\n1,2\n", {"max_distance": 2}, "column of distances"),
        ("a,b\n1,1\n", {}, "no contact is left"),
        ('<!DOCTYPE x [<!ENTITY e "eee">]><graphml>&e;</graphml>', {}, "entities"),
        ("<graphml>\n<graph>\n</graphml>", {}, "line 3: the XML is damaged"),
    ],
)
def test_doubts_and_faults_stop_the_reader(file, text, options, message):
    with pytest.raises(InputError, match=message):
        read_contacts(file(text), ContactOptions(**options))


def test_one_file_may_hold_fixed_and_measured_layers(file):
    text = "layer,a,b,weight,day,period_days\nhome,1,2,,,\nschool,2,3,0.5,1,7\n"
    home, school = read_contacts(file(text)).layers
    assert (home.name, home.edge_weight, isinstance(home, MeasuredLayer)) == ("home", None, False)
    assert (school.day.tolist(), school.period_days) == ([1], 7)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf])
def test_graph_files_match_networkx(tmp_path, write):
    graph = nx.relabel_nodes(nx.gnm_random_graph(14, 20, seed=1), dict(enumerate(AWKWARD_IDS)))
    graph.add_node("alone")
    ages = {str(node): 5 * number for number, node in enumerate(graph)}
    nx.set_node_attributes(graph, {node: ages[str(node)] for node in graph}, "age")
    nx.set_edge_attributes(graph, {edge: n + 0.5 for n, edge in enumerate(graph.edges)}, "weight")
    write(graph, tmp_path / "graph.gz")
    whole = assemble({"all": read_contacts(tmp_path / "graph.gz")})
    assert dict(zip(whole.people.ids, whole.people.age, strict=True)) == ages
    expected = {tuple(sorted(map(str, ends))): w for *ends, w in graph.edges(data="weight")}
    assert weights(whole.layers["all"][0], whole.people.ids) == expected


def test_gexf_spells_are_timed_contacts(file):
    text = """<gexf><graph mode="dynamic"><edges><edge source="x" target="y"><spells>
    <spell start="0" end="900"/><spell start="90000" end="91800"/></spells></edge></edges>
    </graph></gexf>"""
    assert only_layer(file(text), time_unit="seconds") == {("x", "y", 0): 1, ("x", "y", 1): 2}


@pytest.mark.parametrize("prepare", [escape_cells, pd.DataFrame], ids=["exported", "a user's own"])
def test_any_text_is_an_id(file, prepare):
    edges = pd.DataFrame({"layer": "home", "a": AWKWARD_IDS[:-1], "b": AWKWARD_IDS[1:]})
    people = prepare(pd.DataFrame({"id": AWKWARD_IDS})).to_csv(index=False)
    whole = assemble(
        {"home": read_contacts(file(prepare(edges).to_csv(index=False)))},
        read_people(file(people, "people.csv")),
    )
    assert whole.people.ids.tolist() == AWKWARD_IDS
    expected = {tuple(sorted(pair)) for pair in zip(edges.a, edges.b, strict=True)}
    assert weights(whole.layers["home"][0], whole.people.ids).keys() == expected


def test_files_are_joined_by_id_in_the_order_of_the_people_file(file):
    people = (
        "Name;Age;High risk;Household;Class\nz;7,5;no;h2;1A\ny;70;YES;;\nx;41;0;h10;\nw;3;1;h2;"
    )
    whole = assemble(
        {
            "school": read_contacts(file("a,b,day,weight\nx,y,1,2\ny,z,2,3\n", "school.csv")),
            "work": read_contacts(file("a,b,layer\nx,z,work\nx,y,home\n", "all.csv")),
        },
        read_people(file(people, "people.csv")),
    )
    assert whole.people.ids.tolist() == ["z", "y", "x", "w"]
    assert whole.people.age.tolist() == [7, 70, 41, 3]
    assert whole.people.high_risk.tolist() == [False, True, False, True]
    assert whole.people.household.tolist() == [1, -1, 0, 1]
    assert whole.people.attributes["Class"].tolist() == ["1A", "", "", ""]
    (school,), (work,) = whole.layers.values()
    assert weights(school, whole.people.ids) == {("x", "y", 0): 2, ("y", "z", 1): 3}
    assert weights(work, whole.people.ids) == {("x", "z"): 1}


def test_the_order_of_rows_does_not_change_the_order_of_people(file):
    for text in ("10,9\nx,2\n2,9\n", "9,2\n2,x\n9,10\n"):
        assert read_contacts(file("a,b\n" + text)).ids.tolist() == ["2", "9", "10", "x"]


def test_someone_missing_from_the_people_file_is_named(file):
    contacts = read_contacts(file("a,b\n1,2\n2,007\n"))
    with pytest.raises(InputError, match=r"line 3: '007' is not in people.csv"):
        assemble({"all": contacts}, read_people(file("id\n1\n2\n7\n", "people.csv")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,age\n1,5\n2,6\n1,7\n", "line 4: .*earlier row"),
        ("id,age\n1,5\n2,999\n", "line 3: .*not an age"),
        ("id,age\n1,5\n2,\n", "line 3: .*not an age"),
        ("id,age\n1,5\n2,30-34\n", "line 3: .*is a band"),
        ("id,risk\n1,0\n2,0.3\n", "line 3: .*true or false"),
        ("1,34\n2,8\n", "`columns`"),
    ],
)
def test_faults_in_a_people_file(file, text, message):
    with pytest.raises(InputError, match=message):
        read_people(file(text))
