"""A Mesa agent that holds no state of its own, and reads the engine's arrays."""

from typing import TYPE_CHECKING, Any

import mesa

from abm.kernels.codes import Category, Restriction
from edgetrace.keys import plain
from networks.people import NO_HOUSEHOLD

if TYPE_CHECKING:
    from edgetrace.mesa_model.model import MesaModel

_STATES = tuple(category.name.lower() for category in Category)
_RESTRICTIONS = tuple(restriction.name.lower() for restriction in Restriction)


class Person(mesa.Agent):
    """The actions are those of `Simulation`, and happen at the start of the next step."""

    model: "MesaModel"

    def __init__(self, model: "MesaModel", index: int) -> None:
        super().__init__(model)
        self._index = index

    def __repr__(self) -> str:
        return f"Person({self.id!r}, {self.state}, {self.restriction})"

    @property
    def index(self) -> int:
        """The person's place in the simulation's arrays, and their node in `model.grid`."""
        return self._index

    @property
    def id(self) -> Any:
        """As in the user's files and in the event log."""
        ids = self.model.simulation.people.ids
        return self._index if ids is None else self._own(ids)

    @property
    def age(self) -> int | None:
        return self._own(self.model.simulation.people.age)

    @property
    def high_risk(self) -> bool | None:
        return self._own(self.model.simulation.people.high_risk)

    @property
    def household(self) -> int | None:
        household = self._own(self.model.simulation.people.household)
        return None if household == NO_HOUSEHOLD else household

    @property
    def attributes(self) -> dict[str, Any]:
        """Any further columns of the people's file, or attributes of the graph's nodes."""
        columns = self.model.simulation.people.attributes
        return {name: self._own(column) for name, column in columns.items()}

    @property
    def stage(self) -> str:
        """The name of the disease's stage."""
        return self.model.simulation.stage_names[self.model._today("stage")[self._index]]

    @property
    def state(self) -> str:
        """susceptible, infected, hospitalized, recovered or dead, as in the daily table."""
        return next(state for state in _STATES if self.is_in(state))

    @property
    def restriction(self) -> str:
        """free, quarantined or isolated."""
        return next(restriction for restriction in _RESTRICTIONS if self.is_in(restriction))

    @property
    def cell(self) -> Any:
        return self.model.grid[self._index]

    def is_in(self, state: str) -> bool:
        """Takes any name that `Simulation.is_in` does."""
        return bool(self.model._today("is_in", state)[self._index])

    def test(self) -> None:
        self.model._ask("test", self._index)

    def isolate(self) -> None:
        self.model._ask("isolate", self._index)

    def quarantine(self) -> None:
        self.model._ask("quarantine", self._index)

    def vaccinate(self) -> None:
        self.model._ask("vaccinate", self._index)

    def infect(self) -> None:
        self.model._ask("infect", self._index)

    def _own(self, column: Any) -> Any:
        return None if column is None else plain(column[self._index])
