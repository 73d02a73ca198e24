"""People together with their layers."""

from dataclasses import dataclass

from networks.layers import Layer
from networks.people import People


@dataclass(frozen=True, eq=False)
class Network:
    people: People
    layers: tuple[Layer, ...]
    seed: int = 0
    """Keys the days on which acquaintances meet."""
