import math

import numba
import numpy as np
import pytest
from scipy import stats

from networks.keyed import exponential, gamma, key_of, keyed, normal, pair_key, uniform

COUNT = 50_000
LEVEL = 1e-5
SHAPES = (0.05, 0.9, 1.0, 30.0)
LAWS = (stats.uniform(), stats.expon(), stats.norm(), *map(stats.gamma, SHAPES))


@numba.njit
def fill(root, first, keys, draws):
    for row in range(len(keys)):
        key = keyed(root, first + row)
        keys[row, 0], keys[row, 1] = key, pair_key(root, row // 250, 1000 + row % 250)
        keys[row, 2] = pair_key(root, 1000 + row % 250, row // 250)
        draws[row, 0], draws[row, 1], draws[row, 2] = uniform(key), exponential(key), normal(key)
        for place in range(len(SHAPES)):
            draws[row, 3 + place] = gamma(key, SHAPES[place])


def below(root, first=0):
    """The keys of parts and of pairs either way round, and a draw of each law."""
    keys, draws = np.zeros((COUNT, 3), np.uint64), np.zeros((COUNT, len(LAWS)))
    fill(np.uint64(root), first, keys, draws)
    return keys, draws


def test_the_keys_below_a_key_are_splitmix64s_stream():
    first_three = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert below(1234567)[0][:3, 0].tolist() == first_three


@pytest.mark.parametrize("column", range(len(LAWS)))
def test_draws_follow_their_laws(column):
    draws = below(key_of(1), first=-COUNT // 2)[1][:, column]
    assert stats.kstest(draws, LAWS[column].cdf).pvalue > LEVEL


def test_neighbouring_parts_seeds_and_levels_are_uncorrelated():
    keys, draws = below(key_of(1, 0))
    uniforms = draws[:, 0]
    others = [np.roll(uniforms, 1), below(key_of(1, 1))[1][:, 0], below(keys[0, 0])[1][:, 0]]
    for other in others:
        assert abs(np.corrcoef(uniforms, other)[0, 1]) < 4.5 / math.sqrt(COUNT)


def test_each_pair_has_its_own_key_from_either_end():
    keys, _ = below(key_of(2))
    assert (keys[:, 1] == keys[:, 2]).all()
    assert len(np.unique(keys[:, 1])) == COUNT


def test_a_uniform_is_never_0():
    # The hash takes 0 to 0, and the first part of this root is 0.
    keys, draws = below(2**64 - 0x9E3779B97F4A7C15)
    assert keys[0, 0] == 0
    assert draws[0, 0] > 0
    assert np.isfinite(draws).all()


def test_root_keys_tell_their_parts_apart():
    assert key_of(1, 23) == key_of(1, 23)
    assert len({key_of(1, 23), key_of(12, 3), key_of(23, 1), key_of(123), key_of(1, 23, "a")}) == 5
