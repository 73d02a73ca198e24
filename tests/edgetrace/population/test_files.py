import numpy as np
import pytest

from edgetrace.errors import InputError
from tests.edgetrace.population.building import build
from tests.networks.checks import degree_and_mixing_errors, edge_rows


@pytest.fixture
def write(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return tmp_path / name

    return write


def test_a_file_gives_the_people_and_takes_the_layers_keys(write):
    layer = {"file": write("e.csv", "a,b", "bo,al", "al,bo", "cy,al"), "weight": 2}
    built = build({}, {"x": layer | {"meeting_probability": 0.5, "weekdays": ["sat"]}})
    (x,) = built.network.layers
    assert built.network.people.ids.tolist() == ["al", "bo", "cy"]
    assert edge_rows(x) == [(0, 1, 0, 1), (0, 2, 0, 1)]
    assert (x.name, x.weight, x.meeting_probability, x.calendar.open_weekdays) == ("x", 2, 0.5, {5})
    assert "3 people, 2 pairs" in built.notes[0]


def test_a_larger_size_adds_people_with_no_edges_and_a_smaller_is_refused(write):
    layers = {"x": {"file": write("e.csv", "a,b", "1,2", "2,4")}}
    network = build({"size": 5}, layers).network
    assert network.people.ids.tolist() == ["1", "2", "4", "3", "5"]
    assert network.layers[0].b.max() == 2
    with pytest.raises(InputError, match="size is 2, but the files name 3"):
        build({"size": 2}, layers)


def test_listed_people_keep_their_order_when_homes_are_drawn(write):
    ages = [5, 40, 70, 9, 35] * 40
    people = write("p.csv", "age", *map(str, ages))
    network = build({"file": people}, {"home": {"contacts_per_day": 2}}).network
    assert network.people.age.tolist() == ages
    assert set(network.people.household) == set(network.people.household[network.people.age > 17])


def test_listed_households_are_the_homes(write):
    people = write("p.csv", "id,household", "al,B", "bo,A", "cy,B", "di,", "ed,")
    (home,) = build({"file": people}, {"home": {}}).network.layers
    assert edge_rows(home) == [(0, 2, 0, 1)]


def test_a_layer_column_gives_one_layer_or_all(write):
    file = write("e.csv", "layer,a,b", "home,1,2", "work,2,3")

    def names(layers):
        return [layer.name for layer in build({}, layers).network.layers]

    assert names({"all": {"file": file}}) == ["home", "work"]
    assert names({"office": {"file": file, "where": {"layer": "work"}}}) == ["office"]
    assert "Layer home of e.csv is not used." in build({}, {"work": {"file": file}}).notes
    with pytest.raises(InputError, match="has no layer 'hmoe'"):
        names({"hmoe": {"file": file}, "work": {"file": file}})


def test_measured_days_take_no_meeting_probability(write):
    file = write("e.csv", "day,a,b", "0,1,2", "1,2,3")
    with pytest.raises(InputError, match="meeting_probability does not apply"):
        build({}, {"x": {"file": file, "meeting_probability": 0.5}})


def test_a_country_comes_from_files(write):
    population = {
        "size": 6000,
        "ages_file": write("ages.csv", "age,people", "0-17,30", "18+,70"),
        "household_sizes_file": write("sizes.csv", "size,share", "2,0.5", "4,0.5"),
        "high_risk_file": write("risk.csv", "age,share", "0-49,0", "50+,1"),
    }
    matrix = write("m.csv", ",0-17,18+", "0-17,1,2", "18+,1,1")
    built = build(population, {"home": {"matrix_file": matrix}, "other": {"matrix_file": matrix}})
    people, other = built.network.people, built.network.layers[1]
    assert (people.age < 18).sum() == 1800
    assert np.bincount(np.bincount(people.household)).tolist() == [0, 0, 1000, 0, 1000]
    assert (people.high_risk == (people.age >= 50)).all()
    errors = degree_and_mixing_errors(
        other.a, other.b, people.age, [[1, 2], [1, 1]], [0, 18], 1 / 3
    )
    assert max(errors) < 0.01


def test_a_matrix_with_no_labels_takes_the_populations_bands_or_asks_for_its_own(write):
    layers = {"x": {"matrix_file": write("m.csv", "0.5,2.5", "1.5,1.5")}}
    built = build({"size": 500, "age_bands": [0, 30], "ages": [1, 1]}, layers)
    assert built.fits["x"].matrix.band_start_ages == (0, 30)
    with pytest.raises(InputError, match=r"Set `age_bands`.*\[layers.x\]"):
        build({"size": 500, "ages": [1]}, layers)


def test_a_matrix_that_is_the_wrong_way_round_gets_a_warning(write):
    population = {"size": 500, "age_bands": [0, 18], "ages": [20, 80]}

    def warnings(*rows, **keys):
        layer = {"kind": "well_mixed", "matrix_file": write("m.csv", *rows), **keys}
        return " ".join(build(population, {"x": layer}).warnings)

    assert "layers.x.transpose" in warnings("3,1", "4,5")
    assert not warnings("3,4", "1,5")
    assert not warnings("3,1", "4,5", transpose=False)


@pytest.mark.parametrize("header", ["age,low_risk", "age,prevalence,upper"])
def test_other_shares_are_not_taken_for_risk(write, header):
    shares = ",0.2" * header.count(",")
    path = write("risk.csv", header, f"0-17{shares}", f"18+{shares}")
    with pytest.raises(InputError, match="unclear whether column"):
        build({"size": 50, "ages": [1], "high_risk_file": path})


def test_risk_is_derived_from_a_file_of_prevalences(write):
    rows = ("0-17,0.1,0.1,0.04", "18+,0.1,0.1,0")
    population = {"size": 2000, "age_bands": [0, 18], "ages": [1, 1]}
    file = write("r.csv", "age,asthma,diabetes,morbid obesity", *rows)
    people = build(population | {"high_risk_file": file}).network.people
    assert np.bincount(people.age >= 18, people.high_risk).tolist() == [230, 190]
    file = write("r.csv", "age,asthma,diabetes,obesity", *rows)
    with pytest.raises(InputError, match="Name it morbid_obesity"):
        build(population | {"high_risk_file": file})


@pytest.mark.parametrize(
    ("country", "study"),
    [("United_States", "prem_2021"), ("United_States", "mistry_2021"), ("Kenya", "prem_2021")],
)
def test_published_matrices_are_met(real_data, country, study):
    folder = real_data / "matrices" / country
    files = {
        name: folder / "contact_matrices" / study / f"contacts_matrix_{name}.csv"
        for name in ("home", "school", "work", "community")
    }
    population = {"size": 100_000, "ages_file": folder / "demographic" / "age_distribution.csv"}
    network = build(population, {name: {"matrix_file": f} for name, f in files.items()}).network
    bands = range(85) if study == "mistry_2021" else range(0, 80, 5)
    for layer in network.layers:
        matrix = np.loadtxt(files[layer.name], delimiter=",")
        met = getattr(layer, "meeting_probability", 1)
        errors = degree_and_mixing_errors(layer.a, layer.b, network.people.age, matrix, bands, met)
        assert errors[0] < 0.05
        assert errors[1] < (0.2 if layer.name == "home" else 0.1)
