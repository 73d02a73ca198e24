"""The scenario's [disease], and its form for the kernels."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from abm.durations import StageDays, as_distribution
from abm.errors import require_known
from abm.groups import GROUPS, ByGroup, by_group, require_attributes
from abm.kernels.codes import NO_STAGE, Category
from abm.kernels.rules import Course, StageFacts, StageInGroup
from abm.named_diseases import austin_stages, seir_stages, sir_stages
from abm.stages import BUILT_IN_STAGES, Stage, check_graph
from abm.values import Amount, Settings, Share
from compartments.austin.parameters import AustinParameters
from networks.people import People
from networks.records import column

_SHAPING_KEYS = (
    "infectious_days",
    "incubation_days",
    "symptomatic_fraction",
    "asymptomatic_infectiousness",
)
# For each model, how many of the keys above it needs, and how many it takes.
_KEYS_NEEDED_AND_TAKEN = {"sir": (1, 1), "seir": (2, 4), "austin": (0, 4), None: (0, 0)}


class Disease(Settings, frozen=True):
    """What spreads: a named `model`, or `stages` of your own."""

    model: Literal["sir", "seir", "austin"] | None = Field(
        None,
        description="In sir and seir, people have symptoms and are detectable while infectious. "
        "austin has the stages of Wang et al. (2022), and their values as defaults.",
    )
    beta: Amount | None = Field(None, description="Hazard of transmission, per contact and day.")
    reproduction_number: float | None = Field(
        None,
        ge=0,
        le=30,
        description="In place of beta, which is then solved for: the mean offspring in "
        "generations 3 to 5, at the initial immunity, under the mean calendar, with no programme.",
    )
    incubation_days: StageDays | None = Field(
        None, description="From infection to onset: the mean of an exponential, or a distribution."
    )
    infectious_days: StageDays | None = Field(None, description="From onset to recovery, likewise.")
    symptomatic_fraction: Share | None = Field(
        None, description="Share of infections with symptoms. In seir it is 1 by default."
    )
    asymptomatic_infectiousness: Amount | None = Field(
        None, description="Relative to a case with symptoms. In seir it is 1 by default."
    )
    stages: dict[str, Stage] | None = Field(
        None, description="Your own stages, in place of a model."
    )
    first_stage: str | None = Field(
        None, description="The stage that infection leads to. By default, the first one written."
    )
    susceptibility: ByGroup[Amount] = Field(
        1, description="Multiplies the hazard of being infected. It may vary by age and risk."
    )
    dispersion: float | None = Field(
        None,
        ge=0.01,
        le=1000,
        description="Superspreading: each person's infectiousness is scaled by a gamma draw with "
        "mean 1 and this shape. Lower is more uneven.",
    )
    immunity_days: StageDays | None = Field(
        None,
        description="From recovery to being susceptible again: the mean of an exponential, or a "
        "distribution. By default immunity lasts.",
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.beta is None) == (self.reproduction_number is None):
            raise ValueError("give either beta or reproduction_number")
        if (self.model is None) == (self.stages is None):
            raise ValueError("give either a model (sir, seir, austin) or [disease.stages.NAME]")
        needed, taken = _KEYS_NEEDED_AND_TAKEN[self.model]
        for position, key in enumerate(_SHAPING_KEYS):
            if position < needed and getattr(self, key) is None:
                raise ValueError(f"the model {self.model} needs disease.{key}")
            if position >= taken and getattr(self, key) is not None:
                user = f"the model {self.model}" if self.model else "your own stages"
                raise ValueError(f"disease.{key} has no effect on {user}: remove it")
        graph = self.graph()
        if self.stages is not None:
            check_graph(graph)
        require_known("first_stage", [self.first_stage or next(iter(graph))], graph, "stage")
        return self

    def graph(self) -> dict[str, Stage]:
        """The stages of an infection, by name."""
        if self.stages is not None:
            return self.stages
        given = {key: getattr(self, key) for key in _SHAPING_KEYS if getattr(self, key) is not None}
        if self.model != "austin":
            return sir_stages(**given) if self.model == "sir" else seir_stages(**given)
        try:
            return austin_stages(AustinParameters(**given))
        except ValidationError as error:
            problem = error.errors()[0]
            message = problem["msg"].lower()
            raise ValueError(f"for the model austin, {problem['loc'][0]}: {message}") from None


def pack_course(disease: Disease, graph: dict[str, Stage], beta: float, people: People) -> Course:
    names = [*BUILT_IN_STAGES, *graph]
    facts = StageFacts.table(len(names))
    in_group: Any = StageInGroup.table(len(names), GROUPS)
    exits = np.zeros((len(names), GROUPS, len(names)))
    for stage in range(len(BUILT_IN_STAGES)):
        facts[stage] = StageFacts.new(category=stage, only_exit=0, if_diagnosed=NO_STAGE)
        in_group["duration_days"]["scale"][stage] = math.inf
    if disease.immunity_days is not None:
        immunity = as_distribution(disease.immunity_days).by_group()
        in_group["duration_days"][Category.RECOVERED] = immunity
    for name, each in graph.items():
        stage = names.index(name)
        facts[stage] = _facts(each, names)
        in_group["infectiousness"][stage] = by_group(each.infectiousness)
        in_group["duration_days"][stage] = as_distribution(each.duration_days).by_group()
        for target, share in each.exits.items():
            exits[stage, :, names.index(target)] = by_group(share)
    susceptibility = by_group(disease.susceptibility)
    for values in (in_group, exits.transpose(0, 2, 1), susceptibility):
        require_attributes("disease", values, people)
    first_stage = names.index(disease.first_stage or next(iter(graph)))
    is_infectious = in_group["infectiousness"].any(axis=1)
    leads_to_spreading = column(facts, "leads_to_spreading")
    leads_to_spreading[:] = exits[:, :, is_infectious].any(axis=(1, 2))
    leads_to_spreading[Category.SUSCEPTIBLE] = is_infectious[first_stage]
    return Course(
        beta=float(beta),
        dispersion=float(disease.dispersion or 0),
        first_stage=first_stage,
        allows_reinfection=disease.immunity_days is not None
        or bool(exits[:, :, Category.SUSCEPTIBLE].any()),
        stages=facts,
        by_group=in_group,
        exit_probability=exits,
        susceptibility=susceptibility,
    )


def _facts(stage: Stage, names: list[str]) -> StageFacts:
    return StageFacts.new(
        category=Category.HOSPITALIZED if stage.hospitalized else Category.INFECTED,
        symptomatic=stage.symptomatic,
        only_exit=names.index(next(iter(stage.exits))) if len(stage.exits) == 1 else NO_STAGE,
        if_diagnosed=names.index(stage.if_diagnosed) if stage.if_diagnosed else NO_STAGE,
    )
