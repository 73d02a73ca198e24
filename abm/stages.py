"""A disease is data: a graph of stages."""

from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from abm.durations import StageDays, as_distribution
from abm.errors import SetupError, require_known
from abm.groups import ByGroup, by_group
from abm.kernels.codes import Category
from abm.values import Amount, Settings, Share

BUILT_IN_STAGES = tuple(category.name.lower() for category in list(Category)[: Category.INFECTED])
"""susceptible, recovered and dead. They come first in every list of stages."""
MAX_STAGES = 100
_ROUNDING = 1e-6


class Stage(Settings, frozen=True):
    """One stage of an infection. Each number may be a table by age and risk."""

    duration_days: StageDays = Field(
        description="How long it lasts: the mean of an exponential, or a distribution."
    )
    infectiousness: ByGroup[Amount] = Field(0, description="Multiplies beta during this stage.")
    symptomatic: bool = Field(False, description="Onset is the first entry to such a stage.")
    detectable: bool | None = Field(
        None,
        description="Whether a test can find it. By default, if it is infectious, symptomatic "
        "or in hospital.",
    )
    hospitalized: bool = Field(False, description="Whether it is spent in hospital.")
    exits: dict[str, ByGroup[Share]] = Field(
        {"recovered": 1.0},
        description="The probability of each next stage: one of yours, or recovered, dead or "
        "susceptible. They add up to 1.",
    )
    if_diagnosed: str | None = Field(
        None, description="A stage that takes this one's place once the infection is diagnosed."
    )

    @model_validator(mode="after")
    def _exits_add_up(self) -> Self:
        totals = np.sum([by_group(share) for share in self.exits.values()], axis=0, initial=0)
        worst = np.ravel(totals)[np.abs(totals - 1).argmax()]
        if abs(worst - 1) > _ROUNDING:
            raise ValueError(f"exits must add up to 1 at every age and risk, not {worst:g}")
        return self

    @property
    def mean_days(self) -> float:
        """Over all ages and both risks alike."""
        return float(by_group(as_distribution(self.duration_days).mean).mean())

    @property
    def is_detectable(self) -> bool:
        if self.detectable is not None:
            return self.detectable
        return self.symptomatic or self.hospitalized or bool(by_group(self.infectiousness).any())


def severe_exits(stage: Stage, graph: dict[str, Stage]) -> set[str]:
    """Those that are a death or an admission."""
    wards = {name for name, each in graph.items() if each.hospitalized and not stage.hospitalized}
    return stage.exits.keys() & {"dead", *wards}


def require_a_mild_exit(key: str, stages: list[Stage], graph: dict[str, Stage]) -> None:
    """`key` scales the severe exits of these stages, which takes a mild exit to trade with."""
    if stages and all(severe_exits(stage, graph) == stage.exits.keys() for stage in stages):
        raise SetupError(
            f"{key} would have no effect: the stages that it acts on lead to hospital or death "
            "for certain. Give one of them a milder exit too, such as recovered."
        )


def check_graph(stages: dict[str, Stage]) -> None:
    """Every exit must lead somewhere, and every infection must be able to end."""
    import networkx as nx

    if not 0 < len(stages) <= MAX_STAGES:
        raise SetupError(f"a disease has 1 to {MAX_STAGES} stages, not {len(stages)}")
    for name, stage in stages.items():
        if name in BUILT_IN_STAGES:
            raise SetupError(f"the stage '{name}' is built in: remove it, or rename yours")
        require_known(f"stages.{name}.exits", stage.exits, [*stages, *BUILT_IN_STAGES], "stage")
        if stage.if_diagnosed is not None:
            key = f"stages.{name}.if_diagnosed"
            require_known(key, [stage.if_diagnosed], stages.keys() - {name}, "other stage")
    edges = [(name, target) for name, stage in stages.items() for target in stage.exits]
    shares = np.array([by_group(stages[name].exits[target]) for name, target in edges])
    for is_possible in np.unique(shares > 0, axis=1).T:
        graph: Any = nx.DiGraph(edge for edge, keep in zip(edges, is_possible, strict=True) if keep)
        for name in stages:
            if not nx.descendants(graph, name) & set(BUILT_IN_STAGES):
                raise SetupError(
                    f"nobody in the stage '{name}' can ever recover or die: add an exit"
                )
    if not any(
        by_group(as_distribution(each.duration_days).mean).all() for each in stages.values()
    ):
        raise SetupError("every stage lasts 0 days at some age: give one a duration")
