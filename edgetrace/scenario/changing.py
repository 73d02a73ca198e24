"""Lay changes over a scenario: a file's over its preset, and `--set` over both."""

import re
from collections.abc import Mapping
from typing import Any

from abm.policies import dotted
from edgetrace.keys import OFF_WORDS, Tree, value_at, with_settings

_DISEASE_BY_NAME = (
    "disease.model",
    "disease.incubation_days",
    "disease.infectious_days",
    "disease.symptomatic_fraction",
    "disease.asymptomatic_infectiousness",
)
# Setting a key drops those that said the same thing another way, unless they are set with it.
_REPLACES = {
    "disease.beta": ("disease.reproduction_number",),
    "disease.reproduction_number": ("disease.beta",),
    "disease.model": ("disease.stages", "disease.first_stage"),
    "disease.stages": _DISEASE_BY_NAME,
    "initial.infected": ("initial.stage_shares",),
    "initial.infected_ids": ("initial.stage_shares",),
    "population.file": ("population.size",),
}
_EXIT = re.compile(r"disease\.stages\.[^.]+\.exits\.[^.]+")
_TABLES_OF_TABLES = ("layers", "policies")


def with_changes(tree: Mapping[str, Any], settings: Mapping[str, Any]) -> Tree:
    """Set dotted keys. A key that is set, or whose table is off, is no longer drawn."""
    settings = {
        key: None if _is_off(key.split("."), value) else value for key, value in settings.items()
    }
    given = with_settings({}, {key: v for key, v in settings.items() if _is_replacing(key, v)})
    changed = with_settings(_without_replaced(tree, given), settings)
    _balance_exits(changed, settings)
    fixed = [*settings, *(other for key in settings for other in _REPLACES.get(key, ()))]
    _drop_under(changed, "draws", fixed)
    for key in (key for key, value in settings.items() if value is None):
        _forget(changed, key)
    return changed


def over_preset(preset: Mapping[str, Any], written: Mapping[str, Any]) -> Tree:
    """Tables are merged key by key. A key's value, even a table by layer, is replaced whole."""
    return _merged(_without_replaced(preset, written), written, [])


def _merged(base: Mapping[str, Any], written: Mapping[str, Any], path: list[str]) -> Tree:
    merged = dict(base)
    for name, value in written.items():
        here = [*path, name]
        if _is_off(here, value) and name in merged:
            del merged[name]
        elif _is_off(here, value):
            merged[name] = None
        elif _is_table(here) and isinstance(value, Mapping):
            below = merged.get(name)
            merged[name] = _merged(below if isinstance(below, Mapping) else {}, value, here)
        else:
            merged[name] = value
    return merged


def _is_table(path: list[str]) -> bool:
    return len(path) == 1 or (len(path) == 2 and path[0] in _TABLES_OF_TABLES)


def _is_off(path: list[str], value: Any) -> bool:
    if isinstance(value, str):
        return value.lower() in OFF_WORDS
    return value is None or (value is False and _is_table(path))


def _is_replacing(key: str, value: Any) -> bool:
    return value is not None and key.startswith(tuple(_REPLACES))


def _without_replaced(tree: Mapping[str, Any], given: Mapping[str, Any]) -> Tree:
    replaced = {
        other: None
        for key, others in _REPLACES.items()
        for other in others
        if value_at(given, key) is not None and value_at(tree, other) is not None
    }
    return with_settings(tree, replaced)


def _balance_exits(tree: Tree, settings: Mapping[str, Any]) -> None:
    """A stage's exits add up to 1, so those that are not set share what the set ones leave."""
    for table in {key.rpartition(".")[0] for key in settings if _EXIT.fullmatch(key)}:
        exits = value_at(tree, table)
        if not all(type(share) in (int, float) for share in exits.values()):
            continue
        others = [name for name in exits if f"{table}.{name}" not in settings]
        held = sum(exits[name] for name in others)
        left = 1 - sum(share for name, share in exits.items() if name not in others)
        if left >= 0 and held > 0:
            exits.update({name: exits[name] * left / held for name in others})


def _forget(tree: Tree, table: str) -> None:
    """Policies can no longer change a table that is switched off."""
    policies = tree.get("policies")
    if isinstance(policies, dict) and ("." not in table or table.endswith((".app", ".screening"))):
        for policy in policies.values():
            _drop_under(policy, "set", [table])


def _drop_under(parent: Any, name: str, tables: list[str]) -> None:
    """From `parent[name]`, whose entries are dotted keys, drop those at or below `tables`."""
    if isinstance(parent, dict) and isinstance(parent.get(name), Mapping):
        starts = tuple(f"{table}." for table in tables)
        entries = dotted(parent[name]).items()
        parent[name] = {key: value for key, value in entries if not f"{key}.".startswith(starts)}
