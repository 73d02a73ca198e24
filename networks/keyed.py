"""Random numbers by key: a draw is a hash of what it is for, so no draw can shift another.

The hash is the SplitMix64 finaliser (Steele, Lea and Flood, 2014).
"""

import hashlib
import math

import numpy as np

from networks.compiling import kernel
from networks.records import Key

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SPREAD = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def key_of(*parts: int | str) -> Key:
    """A root key, from seeds and names."""
    text = "\0".join(map(str, parts)).encode()
    return np.uint64(int.from_bytes(hashlib.blake2b(text, digest_size=8).digest()))


@kernel
def keyed(key: Key, part: int) -> Key:
    """The key one level below `key`."""
    bits = key + np.uint64(part + 1) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * _SPREAD[0]
    bits = (bits ^ (bits >> np.uint64(27))) * _SPREAD[1]
    return bits ^ (bits >> np.uint64(31))


@kernel
def pair_key(key: Key, one: int, other: int) -> Key:
    """The same from either end."""
    return keyed(key, (min(one, other) << 32) + max(one, other))


@kernel
def uniform(key: Key) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(key >> np.uint64(12))) + 0.5) * 2.0**-52


@kernel
def exponential(key: Key) -> float:
    """With mean 1."""
    return -math.log(uniform(key))


@kernel
def normal(key: Key) -> float:
    """Standard, by Box and Muller's transform."""
    return math.sqrt(2 * exponential(keyed(key, 0))) * math.cos(
        2 * math.pi * uniform(keyed(key, 1))
    )


@kernel
def gamma(key: Key, shape: float) -> float:
    """With scale 1, by Marsaglia and Tsang's method (2000)."""
    boost = uniform(keyed(key, 0)) ** (1 / shape) if shape < 1 else 1.0
    centre = (shape + 1 if shape < 1 else shape) - 1 / 3
    attempt = 0
    while True:
        attempt += 2
        deviate = normal(keyed(key, attempt))
        cube = (1 + deviate / math.sqrt(9 * centre)) ** 3
        if cube > 0:
            log_ratio = deviate**2 / 2 + centre * (1 - cube + math.log(cube))
            if -exponential(keyed(key, attempt + 1)) < log_ratio:
                return boost * centre * cube
