"""All that the engine needs to know, apart from the network and the seed."""

import datetime
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from abm.disease import Disease
from abm.errors import SetupError, require_known
from abm.initial import Initial
from abm.policies import Policy
from abm.restrictions import Isolation, PairFactors, Quarantine
from abm.surroundings import Hospital, Imports
from abm.testing import Flu, Testing
from abm.tracing import Tracing
from abm.vaccination import Vaccination
from abm.values import DEFAULT, Settings

_REASONS_TO_TEST = {
    "symptomatic_probability",
    "symptomatic_rate_per_day",
    "admission_probability",
    "random_rate_per_day",
    "screening",
    "spare_capacity_at_random",
}
# These are read once, when the run starts.
_FIXED_FOR_THE_RUN = ("start_day", "end_day", "vaccination.uptake", "screening.share")


class Measures(Settings, frozen=True):
    """The tables whose numbers a policy can change. One that is left out is off."""

    testing: Testing | None = None
    isolation: Isolation | None = None
    tracing: Tracing | None = None
    quarantine: Quarantine | None = None
    pair_factors: PairFactors = Field(
        {},
        description="What is left of the hazard, as INFECTOR.OTHER = factor, each being free, "
        "quarantined or isolated. It replaces the product of the two ends' reductions.",
    )
    flu: Flu | None = None
    imports: Imports | None = None
    vaccination: Vaccination | None = None
    hospital: Hospital | None = None

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        testing, quarantine = self.testing, self.quarantine
        tests_anyone = testing is not None and testing.model_fields_set & _REASONS_TO_TEST
        if self.tracing and self.tracing.trigger == "positive" and not tests_anyone:
            raise ValueError(
                "tracing has nothing to trigger it, since nobody is tested. Set "
                'testing.symptomatic_probability, or tracing.trigger = "symptoms"'
            )
        if testing and testing.isolate_while_waiting and self.isolation is None:
            raise ValueError("testing.isolate_while_waiting needs an [isolation] table")
        for key in ("daily_testing", "release_on_negative"):
            if testing is None and getattr(quarantine, key, False):
                raise ValueError(f"quarantine.{key} needs a [testing] table")
        return self

    def _tree(self) -> dict[str, Any]:
        return self.model_dump(include=set(Measures.model_fields))

    def number_at(self, key: str) -> float | None:
        """The number under a dotted key that a policy may set; None if it has no value yet."""
        node: Any = self._tree()
        for name in key.split("."):
            if node is None:
                raise SetupError(
                    f"{key} is in a table that is off. Add that table to the scenario."
                )
            if isinstance(node, dict):
                if DEFAULT not in node:
                    require_known(key, [name], node, "key here named")
                node = node.get(name, node.get(DEFAULT))
        is_number = node is None or (isinstance(node, int | float) and not isinstance(node, bool))
        if not is_number or key.endswith(_FIXED_FOR_THE_RUN):
            raise SetupError(f"{key} is not a number that can change during a run.")
        return node

    def changed(self, numbers: Mapping[str, float]) -> "Measures":
        tree = self._tree()
        for key, number in numbers.items():
            *parents, last = key.split(".")
            node = tree
            for name in parents:
                if not isinstance(node[name], dict):
                    node[name] = {DEFAULT: node[name]}
                node = node[name]
            node[last] = number
        try:
            return Measures.model_validate(tree)
        except ValidationError as error:
            problem = error.errors()[0]
            where = ".".join(str(part) for part in problem["loc"] if not str(part).startswith("("))
            raise SetupError(
                f"A policy sets {where} to {problem['input']}: {problem['msg']}."
            ) from None


class Epidemic(Measures, frozen=True):
    days: int = Field(120, ge=1, description="Length of the run.")
    start: datetime.date | None = Field(None, description="The date of day 0.")
    disease: Disease
    initial: Initial = Initial()
    policies: dict[str, Policy] = Field({})
