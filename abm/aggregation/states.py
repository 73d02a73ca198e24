"""Number the states that some conditions can tell apart."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abm.aggregation.conditions import Compartments, Condition, values_of_facts


class States:
    """Values that no condition tells apart share a level, so there are few states to count."""

    def __init__(self, stage_names: Sequence[str], *tables: Compartments) -> None:
        self._values = values_of_facts(stage_names)
        conditions = [(f"mapping.{n}", c) for t in tables for n, each in t.items() for c in each]
        self._levels: dict[str, NDArray[np.intp]] = {}
        for fact, values in self._values.items():
            answers = [condition.accepted(fact, values, key) for key, condition in conditions]
            self._levels[fact] = np.unique(answers, axis=1, return_inverse=True)[1].ravel()
        self._shape = [int(levels.max()) + 1 for levels in self._levels.values()]
        self.count = math.prod(self._shape)

    def depend_on(self, fact: str) -> bool:
        return bool(self._levels[fact].any())

    def offsets(self, fact: str) -> NDArray[np.int64]:
        """What each value of a fact adds to the number of a person's state."""
        later = self._shape[list(self._levels).index(fact) + 1 :]
        return self._levels[fact] * math.prod(later)

    def members(self, table: Compartments, states: NDArray[np.intp]) -> NDArray[np.bool_]:
        """By state and compartment: whether the one belongs to the other."""
        return np.transpose(
            [np.any([self._fits(one, states) for one in each], axis=0) for each in table.values()]
        )

    def _fits(self, condition: Condition, states: NDArray[np.intp]) -> NDArray[np.bool_]:
        fits = np.ones(len(states), np.bool_)
        for fact, levels in zip(self._levels, np.unravel_index(states, self._shape), strict=True):
            if getattr(condition, fact) is not None:
                accepted = condition.accepted(fact, self._values[fact], "")
                fits &= np.isin(levels, self._levels[fact][accepted])
        return fits

    def describe(self, state: int) -> str:
        """A state in the terms of a condition."""
        parts = []
        for fact, level in zip(self._levels, np.unravel_index(state, self._shape), strict=True):
            if self.depend_on(fact) or fact == "stage":
                values = [
                    self._values[fact][int(at)]
                    for at in np.flatnonzero(self._levels[fact] == level)
                ]
                parts.append(f"{fact} = {_as_text(fact, values)}")
        return ", ".join(parts)


def _as_text(fact: str, values: list[Any]) -> str:
    if fact == "age":
        return f"{values[0]}-{values[-1]}"
    return " or ".join(str(each).lower() if isinstance(each, bool) else each for each in values)
