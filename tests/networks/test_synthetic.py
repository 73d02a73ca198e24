import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from networks.ages import shares_by_year
from networks.errors import NetworkError
from networks.matrices import ContactMatrix
from networks.people import People
from networks.synthetic.cliques import draw_sizes
from networks.synthetic.drawing import stream
from networks.synthetic.households import draw_households, household_pairs
from networks.synthetic.people import draw_ages, draw_high_risk
from networks.synthetic.places import place_pairs
from networks.synthetic.random_graphs import random_pairs, regular_pairs
from tests.networks.checks import assert_simple, degree_and_mixing_errors

YEARS = np.arange(85)
GAP = np.abs(YEARS[:, None] - YEARS)


def town(size, bands=(0, 18, 65), shares=(25, 60, 15)):
    return People(size, age=draw_ages(size, shares_by_year(bands, shares), stream(1, "age")))


def degrees(pairs, size):
    return np.bincount(np.concatenate(pairs), minlength=size)


def test_each_band_gets_its_share_of_people_and_of_risk():
    age = town(1000).age
    assert np.histogram(age, [0, 18, 65, 121])[0].tolist() == [250, 600, 150]
    high_risk = draw_high_risk(age, (0, 65), (0.1, 0.5), stream(1, "risk"))
    assert (high_risk[age < 65].sum(), high_risk[age >= 65].sum()) == (85, 75)


def test_random_pairs_have_poisson_degrees():
    size, mean = 50_000, 6
    pairs = random_pairs(People(size), ContactMatrix.uniform(mean), stream(1, "edges"))
    assert_simple(*pairs, size)
    seen = np.bincount(np.minimum(degrees(pairs, size), 15))
    expected = size * np.append(stats.poisson.pmf(range(15), mean), stats.poisson.sf(14, mean))
    assert len(pairs[0]) == size * mean / 2
    assert stats.chisquare(seen, expected).pvalue > 0.001


@pytest.mark.parametrize("size", [1, 2, 7, 8, 400])
def test_more_contacts_than_people_give_the_complete_graph(size):
    a, b = random_pairs(People(size), ContactMatrix.uniform(500), stream(1, "edges"))
    assert_simple(a, b, size)
    assert len(a) == size * (size - 1) / 2


@pytest.mark.parametrize(
    ("size", "degree"), [(5000, 4), (5, 2), (6, 3), (40, 19), (40, 39), (10, 0), (2, 1), (1, 0)]
)
def test_everyone_in_a_regular_graph_has_the_same_degree(size, degree):
    pairs = regular_pairs(size, degree, stream(1, "edges"))
    assert_simple(*pairs, size)
    assert (degrees(pairs, size) == degree).all()


def test_a_regular_graph_is_random_and_an_odd_total_costs_one_person_an_edge():
    pairs = regular_pairs(3001, 5, stream(1, "edges"))
    assert sorted(degrees(pairs, 3001))[:2] == [4, 5]
    # The triangles of a random regular graph are Poisson with mean (d − 1)³ / 6.
    triangles = sum(nx.triangles(nx.Graph(zip(*pairs, strict=True))).values()) / 3
    assert triangles <= stats.poisson.ppf(0.9999, 4**3 / 6)


def test_homes_fit_a_matrix_of_single_years():
    people = town(45_000)
    # Partners and siblings of nearly one age, and parents 28 years older.
    rows = 0.12 * np.exp(-((GAP / 6) ** 2)) + 0.1 * np.exp(-(((GAP - 28) / 6) ** 2))
    household = draw_households(people, ContactMatrix(rows, tuple(YEARS)), None, stream(1, "home"))
    errors = degree_and_mixing_errors(*household_pairs(household), people.age, rows, YEARS)
    assert errors[0] < 0.05
    assert errors[1] < 0.2


def test_given_household_sizes_are_kept():
    household = draw_households(town(50_000), ContactMatrix.uniform(9), (3, 5, 0, 2), stream(1, ""))
    counts = np.bincount(np.bincount(household))[1:]
    np.testing.assert_allclose(counts / counts.sum(), [0.3, 0.5, 0, 0.2], atol=0.001)


def test_households_grow_where_there_are_too_few_adults_for_their_sizes():
    people = town(1000, (0, 18), (9, 1))
    household = draw_households(people, ContactMatrix.uniform(1), (1, 1), stream(1, "home"))
    assert sorted(household[people.age >= 18]) == list(range(100))
    assert household.max() == 99


def test_children_alone_cannot_make_households():
    with pytest.raises(NetworkError, match="nobody is 18"):
        draw_households(town(50, (0, 18), (1, 0)), ContactMatrix.uniform(2), None, stream(1, ""))


def test_schools_fit_a_matrix_of_single_years():
    people = town(45_000)
    is_pupil = (YEARS >= 5) & (YEARS < 18)
    rows = 5 * np.exp(-GAP) * np.outer(is_pupil, is_pupil) + 0.02 * np.outer(is_pupil, YEARS > 24)
    pairs = place_pairs(people, ContactMatrix(rows, tuple(YEARS)), 300, stream(1, "school"))
    errors = degree_and_mixing_errors(*pairs, people.age, rows, YEARS)
    assert errors[0] < 0.05
    assert errors[1] < 0.1
    assert max(map(len, nx.connected_components(nx.Graph(zip(*pairs, strict=True))))) <= 300


@given(st.integers(1, 300), st.lists(st.integers(0, 5), min_size=1, max_size=9).filter(any))
def test_sizes_seat_everyone(people, shares):
    sizes = draw_sizes(people, np.array(shares, float), stream(1, "sizes"))
    assert sizes.sum() == people
    assert 1 <= sizes.min() <= sizes.max() <= len(shares)


@settings(max_examples=80)
@given(
    size=st.integers(2, 150),
    entries=st.lists(st.sampled_from([0, 0.01, 0.5, 3, 40]), min_size=9, max_size=9),
    largest=st.integers(2, 60),
    seed=st.integers(0, 1000),
)
def test_any_small_town_gets_sound_layers(size, entries, largest, seed):
    people = town(size)
    matrix = ContactMatrix(np.reshape(entries, (3, 3)).astype(float), (0, 18, 65))
    rng = stream(seed, "all")
    household = draw_households(people, matrix, None, rng)
    assert set(household) == set(household[people.age >= 18])
    places = place_pairs(people, matrix, largest, rng)
    for pairs in (household_pairs(household), places, random_pairs(people, matrix, rng)):
        assert_simple(*pairs, size)
    graph = nx.Graph(list(zip(*places, strict=True)))
    assert all(len(place) <= largest for place in nx.connected_components(graph))
