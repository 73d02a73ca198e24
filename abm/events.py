"""The event log as a table, and the transmission tree and Rt that follow from it."""

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from abm.errors import SetupError
from abm.kernels.codes import NOBODY, Logged, Reason, Restriction
from abm.setup import Setup

if TYPE_CHECKING:
    import networkx as nx


def events_table(log: NDArray[Any], setup: Setup) -> pd.DataFrame:
    """Entry records, with names for their codes and the user's ids for people."""
    is_test = np.isin(log["event"], [Logged.TESTED, Logged.POSITIVE, Logged.NEGATIVE])
    return pd.DataFrame(
        {
            "time": log["time"],
            "event": _named(log["event"], _lower(Logged)),
            "person": _ids(log["person"], setup, nullable=False),
            "source": _ids(log["source"], setup, nullable=True),
            "layer": _named(log["layer"], setup.layer_names),
            "reason": _named(log["reason"] - 1, _lower(Reason)[1:]),
            "stage": _named(log["stage"], setup.stage_names),
            "restriction": _named(log["restriction"], _lower(Restriction)),
            "test_kind": _named(np.where(is_test, log["detail"], -1), setup.test_kinds),
            "depth": pd.arrays.IntegerArray(
                log["detail"].astype(np.int64), log["event"] != Logged.TRACED
            ),
        }
    )


def _lower(codes: type[IntEnum]) -> list[str]:
    return [code.name.lower() for code in codes]


def _named(codes: NDArray[Any], names: Sequence[str]) -> Any:
    """Text, and missing where the code is -1."""
    return pd.array([*names, None], dtype="str").take(codes)


def _ids(positions: NDArray[Any], setup: Setup, *, nullable: bool) -> Any:
    ids, is_nobody = setup.network.people.ids, positions == NOBODY
    if ids is not None and ids.dtype.kind not in "iu":
        return np.where(is_nobody, None, ids[positions])
    numbers = (positions if ids is None else ids[positions]).astype(np.int64)
    return pd.arrays.IntegerArray(numbers, is_nobody) if nullable else numbers


def infections_of(events: pd.DataFrame) -> pd.DataFrame:
    """One replicate's infections, a row each, with `episode`, `generation` and `offspring`.

    `parent` is the row of the infection that caused it, or -1.
    """
    for name in ("arm", "replicate"):
        if name in events and events[name].nunique() > 1:
            raise SetupError(f"These events hold more than one {name}. Select one first.")
    infections = events.loc[events["event"] == "infected", ["time", "person", "source", "layer"]]
    infections = infections.reset_index(drop=True)
    latest: dict[Any, int] = {}
    parents: list[int] = []
    generations: list[int] = []
    for row, (person, source) in enumerate(
        zip(infections["person"], infections["source"], strict=True)
    ):
        cause = NOBODY if pd.isna(source) else latest[source]
        parents.append(cause)
        generations.append(0 if cause == NOBODY else generations[cause] + 1)
        latest[person] = row
    parent = np.array(parents, np.int64)
    times = infections["time"].to_numpy()
    return infections.assign(
        episode=infections.groupby("person").cumcount() + 1,
        parent=parent,
        generation=np.array(generations, np.int64),
        offspring=np.bincount(parent + 1, minlength=len(parent) + 1)[1:],
        generation_days=np.where(parent == NOBODY, np.nan, times - times[parent]),
    )


def transmission_tree(events: pd.DataFrame) -> "nx.DiGraph[Any]":
    """Who infected whom in one replicate, with every case as a node, even one who infected nobody.

    A node is the person's id, or (id, episode) for a reinfection. Nodes have `time` and
    `generation`, and edges have `time`, `layer` and `generation_days`.
    """
    import networkx as nx

    tree: nx.DiGraph[Any] = nx.DiGraph()
    nodes = []
    for case in infections_of(events).itertuples():
        node = case.person if case.episode == 1 else (case.person, case.episode)
        nodes.append(node)
        tree.add_node(node, time=case.time, generation=case.generation)
        if case.parent != NOBODY:
            facts = {
                "time": case.time,
                "layer": case.layer,
                "generation_days": case.generation_days,
            }
            tree.add_edge(nodes[case.parent], node, **facts)
    return tree
