"""Plain, slow versions of what the tests of networks measure."""

from bisect import bisect_right

import numpy as np

from networks.layers import EdgeLayer


def assert_simple(a, b, size):
    pairs = list(zip(a.tolist(), b.tolist(), strict=True))
    assert a.dtype == b.dtype == np.int32
    assert all(0 <= one < other < size for one, other in pairs)
    assert len(set(pairs)) == len(pairs)


def degree_and_mixing_errors(a, b, age, matrix, band_start_ages, met=1.0):
    """Both against the matrix as printed, which is made reciprocal here."""
    band = np.array([bisect_right(band_start_ages, years) - 1 for years in age.tolist()])
    reported = np.array(matrix) * np.bincount(band, minlength=len(matrix))[:, None]
    target = (reported + reported.T) / 2
    seen = np.zeros_like(target)
    np.add.at(seen, (band[a], band[b]), met)
    np.add.at(seen, (band[b], band[a]), met)
    return abs(seen.sum() / target.sum() - 1), np.abs(seen - target).sum() / target.sum()


def edge_rows(layer):
    """A layer's rows in an order of their own, with the weight 1 where there is none."""
    weights = np.ones(len(layer.a)) if layer.edge_weight is None else layer.edge_weight
    days = getattr(layer, "day", np.zeros(len(layer.a)))
    columns = (layer.a, layer.b, days, weights)
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


def assert_same_network(actual, expected):
    assert (actual.seed, actual.people.size) == (expected.seed, expected.people.size)
    for name in ("age", "high_risk", "household"):
        np.testing.assert_array_equal(getattr(actual.people, name), getattr(expected.people, name))
    assert _ids(actual.people) == _ids(expected.people)
    assert [layer.name for layer in actual.layers] == [layer.name for layer in expected.layers]
    for one, other in zip(actual.layers, expected.layers, strict=True):
        assert type(one) is type(other)
        if isinstance(one, EdgeLayer):
            assert edge_rows(one) == edge_rows(other)
        for name in vars(one).keys() - {"a", "b", "edge_weight", "day"}:
            np.testing.assert_equal(getattr(one, name), getattr(other, name), err_msg=name)


def _ids(people):
    return list(map(str, range(people.size) if people.ids is None else people.ids))
