"""The people of a network, as one array for each attribute."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from networks.errors import NetworkError

OLDEST_AGE = 120
NO_HOUSEHOLD = -1


@dataclass(frozen=True, eq=False)
class People:
    """A person is a position in these arrays. An attribute that nobody gave is None."""

    size: int
    age: NDArray[np.uint8] | None = None
    """Whole years, up to OLDEST_AGE."""
    high_risk: NDArray[np.bool_] | None = None
    household: NDArray[np.int32] | None = None
    """Households are numbered from 0; NO_HOUSEHOLD for someone in none."""
    ids: NDArray[Any] | None = None
    """The user's own names for people; without them a person's name is their position."""
    attributes: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Any further columns, such as a school class."""

    @cached_property
    def count_by_age(self) -> NDArray[np.int64]:
        """From 0 to OLDEST_AGE. Without ages, everyone counts as 0."""
        if self.age is None:
            return np.pad([self.size], (0, OLDEST_AGE))
        return np.bincount(self.age, minlength=OLDEST_AGE + 1)

    def __post_init__(self) -> None:
        columns = {"age": self.age, "high_risk": self.high_risk, "household": self.household}
        for name, column in {**columns, "ids": self.ids, **self.attributes}.items():
            if column is not None and len(column) != self.size:
                raise NetworkError(f"{name} has {len(column):,} values for {self.size:,} people")
