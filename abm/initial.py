"""The scenario's [initial]: who starts in which stage."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from abm.errors import SetupError, require_known
from abm.groups import ByGroup, by_group, grouping_of, require_attributes
from abm.stages import BUILT_IN_STAGES
from abm.values import Settings, Share
from networks.people import People

_ROUNDING = 1e-9


class Initial(Settings, frozen=True):
    """The state at time 0. Each replicate draws afresh who is in it."""

    infected: int = Field(
        0,
        ge=0,
        description="People who enter the first stage at time 0, and are tested like anyone.",
    )
    infected_ids: tuple[int | str, ...] = Field((), description="Named people who do so too.")
    stage_shares: dict[str, ByGroup[Share]] = Field(
        {}, description="Share of people who start in each stage of infection, by age and risk."
    )
    recovered_share: ByGroup[Share] = Field(0, description="Share who start immune, likewise.")
    dead_share: ByGroup[Share] = Field(0, description="Share who are dead at time 0, likewise.")


def positions_of(key: str, ids: Sequence[Any], people: People) -> NDArray[np.int64]:
    """Where the people with these ids are. Without ids, a person's id is their position."""
    wanted = [str(each) for each in ids]
    if people.ids is None:
        known = {each: int(each) for each in wanted if each.isdigit() and int(each) < people.size}
    else:
        known = {str(each): position for position, each in enumerate(people.ids if wanted else ())}
    for each in wanted:
        if each not in known:
            raise SetupError(f"{key}: nobody has the id '{each}'.")
    return np.array([known[each] for each in wanted], np.int64)


class Seeding:
    """The counts that `Initial` comes to in one population, and a way to draw people for them."""

    def __init__(
        self, initial: Initial, people: People, stage_names: Sequence[str], first_stage: int
    ) -> None:
        infected_stages = stage_names[len(BUILT_IN_STAGES) :]
        require_known("initial.stage_shares", initial.stage_shares, infected_stages, "stage")
        shares = {"recovered": initial.recovered_share, "dead": initial.dead_share}
        shares |= initial.stage_shares
        self._stages = np.array([stage_names.index(name) for name in shares])
        self._pools, self._counts = _apportion(
            np.array([by_group(s) for s in shares.values()]), people
        )
        self._named = np.unique(positions_of("initial.infected_ids", initial.infected_ids, people))
        self._unnamed, self._first_stage, self._size = initial.infected, first_stage, people.size
        seeds, placed = initial.infected + len(self._named), int(self._counts.sum())
        if seeds + placed > people.size:
            others = f", of whom {placed:,} start in other stages" if placed else ""
            raise SetupError(
                f"initial.infected asks for {seeds:,} seeds, but there are only {people.size:,} "
                f"people{others}. Lower it, or raise population.size."
            )

    def draw(self, rng: np.random.Generator) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Distinct people, and the stage of each."""
        people, stages = [self._named], [np.full(len(self._named), self._first_stage)]
        for pool, counts in zip(self._pools, self._counts.T, strict=True):
            if len(self._named):
                pool = np.setdiff1d(pool, self._named)
            chosen = pool[rng.choice(len(pool), min(len(pool), counts.sum()), replace=False)]
            people.append(chosen.astype(np.int64))
            stages.append(np.repeat(self._stages, counts)[: len(chosen)])
        taken = np.sort(np.concatenate(people))
        ranks = rng.choice(self._size - len(taken), self._unnamed, replace=False)
        # The person of each rank among those not yet taken, found without listing everyone.
        people.append(ranks + np.searchsorted(taken - np.arange(len(taken)), ranks, side="right"))
        stages.append(np.full(self._unnamed, self._first_stage))
        return np.concatenate(people).astype(np.int64), np.concatenate(stages).astype(np.int64)


def _apportion(
    shares: NDArray[np.float64], people: People
) -> tuple[list[NDArray[np.int32]], NDArray[np.int64]]:
    """Pools of people with the same shares, and whole counts by stage and pool."""
    require_attributes("initial", shares, people)
    if shares.sum(axis=0).max() > 1 + _ROUNDING:
        raise SetupError("initial: the shares add up to more than 1. Lower them.")
    grouping = grouping_of(people)
    changes = np.flatnonzero(np.diff(shares, axis=1).any(axis=0)) + 1
    pools = np.split(grouping.people_by_group, grouping.first_in_group[changes])
    room = np.array([len(pool) for pool in pools])
    expected = shares[:, [0, *changes]] * room
    # Rounding the running sum keeps each stage's total right, however small its pools are.
    counts = np.diff(np.rint(np.cumsum(expected, axis=1)), prepend=0).astype(np.int64)
    return pools, np.diff(np.minimum(np.cumsum(counts, axis=0), room), axis=0, prepend=0)
