import numpy as np
import pytest
from scipy import stats

from networks import (
    AcquaintanceLayer,
    Calendar,
    EdgeLayer,
    MeasuredLayer,
    Network,
    NetworkError,
    People,
    WellMixedLayer,
)
from networks.adjacency import meetings_of, met_on

SIZE, DAYS = 24, range(-15, 15)
A, B = (ends.astype(np.int32) for ends in np.triu_indices(SIZE - 1, 1))
"""Everyone knows everyone, but for the last person, who knows nobody."""


def network_of(*layers, seed=0):
    return Network(People(SIZE), layers, seed)


def acquaintances(name="other", order=slice(None), **others):
    return AcquaintanceLayer(name=name, a=A[order], b=B[order], meeting_probability=0.3, **others)


def meetings(network, layer):
    """[day, person, other]"""
    met = np.zeros((len(DAYS), SIZE, SIZE), bool)
    for row, day in enumerate(DAYS):
        for person in range(SIZE):
            met[row, person, met_on(network, layer, person, day)] = True
    assert (met == met.transpose(0, 2, 1)).all()
    assert not met[:, -1].any()
    return met


@pytest.fixture(scope="module")
def by_chance():
    return meetings(network_of(acquaintances()), "other")


def test_fixed_edges_meet_on_every_open_day_before_day_0_too():
    calendar = Calendar(frozenset({0, 1, 4}), frozenset({-9, 5}), weekday_of_day_zero=2)
    work = EdgeLayer(name="work", a=A[::3], b=B[::3], calendar=calendar)
    met = np.triu(meetings(network_of(acquaintances(), work), "work"))
    open_days = [day for day in DAYS if (day + 2) % 7 in (0, 1, 4) and day not in (-9, 5)]
    expected = {(day, a, b) for day in open_days for a, b in zip(work.a, work.b, strict=True)}
    assert {(DAYS[row], a, b) for row, a, b in np.argwhere(met)} == expected


def test_acquaintances_meet_with_their_probability_and_afresh_each_day(by_chance):
    met = by_chance[:, A, B]
    for happened, chance in ((met, 0.3), (met[::2] & met[1::2], 0.09)):
        assert stats.binomtest(happened.sum(), happened.size, chance).pvalue > 1e-5


def test_meetings_do_not_depend_on_the_order_of_edges_or_on_other_layers(by_chance):
    shuffled = acquaintances(order=np.random.default_rng(0).permutation(len(A)))
    assert (meetings(network_of(acquaintances("club"), shuffled), "other") == by_chance).all()


@pytest.mark.parametrize(("name", "seed"), [("club", 0), ("other", 1)])
def test_another_layer_or_seed_meets_independently(by_chance, name, seed):
    both = (meetings(network_of(acquaintances(name), seed=seed), name) & by_chance)[:, A, B]
    assert stats.binomtest(both.sum(), both.size, 0.09).pvalue > 1e-5


def test_a_closed_day_removes_its_meetings_and_moves_no_others(by_chance):
    layer = acquaintances(calendar=Calendar(closed_days=frozenset({3})))
    is_open = np.array(DAYS)[:, None, None] != 3
    assert (meetings(network_of(layer), "other") == (by_chance & is_open)).all()


def test_a_measured_record_repeats_in_both_directions():
    rows = [(1, 2, 3), (0, 1, 2), (0, 1, 0)]
    a, b, day = np.array(rows, np.int32).T
    layer = MeasuredLayer(name="ward", a=a, b=b, day=day, period_days=5)
    met = np.triu(meetings(network_of(acquaintances(), layer), "ward"))
    expected = {(day, a, b) for day in DAYS for a, b, recorded in rows if day % 5 == recorded}
    assert {(DAYS[row], a, b) for row, a, b in np.argwhere(met)} == expected


@pytest.mark.parametrize(("a", "b"), [(0, SIZE), (-1, 2), (3, 3)])
def test_an_edge_to_nobody_or_to_oneself_never_reaches_the_kernels(a, b):
    layer = EdgeLayer(name="bad", a=np.array([a], np.int32), b=np.array([b], np.int32))
    with pytest.raises(NetworkError, match="'bad' must hold pairs"):
        meetings_of(network_of(layer))


def test_only_a_real_person_in_a_layer_of_edges_can_be_asked_about():
    mixed = WellMixedLayer(name="all", contacts_per_day=np.ones((1, 1)))
    network = network_of(acquaintances(), mixed)
    with pytest.raises(NetworkError, match="not a layer of edges"):
        met_on(network, "all", 0, 0)
    with pytest.raises(NetworkError, match="no person 24"):
        met_on(network, "other", SIZE, 0)
