"""Dotted keys such as `tracing.delay_days`: reading them, setting them, and laying out grids."""

import copy
import itertools
import math
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from edgetrace.errors import InputError
from edgetrace.limits import MAX_ARMS

Tree = dict[str, Any]
OFF_WORDS = ("none", "off")


def parse_value(text: str) -> Any:
    """A value as TOML reads it; `none` and `off` switch a key off, and bare words are text."""
    text = text.strip()
    if text.lower() in OFF_WORDS:
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        pass
    try:
        return float(text)
    except ValueError:
        return text


def with_given(settings: Mapping[str, Any] | None, **arguments: Any) -> Tree:
    """The settings, and over them any keys that were given as arguments of their own."""
    given = {key: value for key, value in arguments.items() if value is not None}
    return {**(settings or {}), **given}


def format_value(value: Any) -> str:
    """The text that `parse_value` reads back as `value`."""
    if value is None:
        return "off"
    if isinstance(value, Mapping):
        pairs = (f"{format_key(str(key))} = {format_value(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(format_value, value)) + "]"
    value = str(value) if isinstance(value, Path) else value
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()


def format_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) else format_value(name)


def split_assignment(text: str, form: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (equals and key.strip() and value.strip()):
        raise InputError(f"Cannot read '{text}': write it as {form}.")
    return key.strip(), value


def parse_settings(assignments: Iterable[str] | None) -> Tree:
    """`--set KEY=VALUE`, repeated."""
    pairs = (split_assignment(text, "KEY=VALUE") for text in assignments or ())
    return {key: parse_value(value) for key, value in pairs}


def parse_variations(assignments: Iterable[str] | None) -> dict[str, list[Any]]:
    """`--vary KEY=A,B,...`, repeated."""
    variations: dict[str, list[Any]] = {}
    for text in assignments or ():
        key, values = split_assignment(text, "KEY=A,B,...")
        if key in variations:
            raise InputError(f"{key} is varied twice: give all its values in one --vary.")
        parts = _split_outside_brackets(values)
        if not all(part.strip() for part in parts):
            raise InputError(f"'{text}' has an empty value: remove the stray comma.")
        variations[key] = [parse_value(part) for part in parts]
    return variations


def _split_outside_brackets(text: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character in "[{") - (character in "]}")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def plain(value: Any) -> Any:
    """numpy's scalars and arrays as Python's own, which TOML and JSON can hold."""
    return value.tolist() if hasattr(value, "tolist") else value


def grid(variations: Mapping[str, Sequence[Any]]) -> list[Tree]:
    """Every combination of the values; the last key changes fastest."""
    for key, values in variations.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or len(values) == 0:
            raise InputError(f"Give {key} a list of one or more values to take.")
    arms = math.prod(len(values) for values in variations.values())
    if arms > MAX_ARMS:
        raise InputError(f"The grid has {arms:,} arms, past the limit of {MAX_ARMS:,}. Vary less.")
    combinations = itertools.product(*variations.values())
    return [dict(zip(variations, map(plain, values), strict=True)) for values in combinations]


def with_settings(tree: Mapping[str, Any], settings: Mapping[str, Any] | None) -> Tree:
    """A copy of `tree` with each dotted key set; None removes a key.

    Setting one entry under a plain value makes a table in which that value is the `default`.
    """
    result = copy.deepcopy(dict(tree))
    for key, value in (settings or {}).items():
        *parents, last = key.split(".")
        node: Any = result
        for name in parents:
            node = _child(node, name, key)
        if isinstance(node, list):
            node[_position(node, last, key)] = plain(value)
        elif value is None and last in node:
            del node[last]
        else:
            node[last] = copy.deepcopy(plain(value))
    return result


def _child(node: Any, name: str, key: str) -> Any:
    slot: Any = _position(node, name, key) if isinstance(node, list) else name
    child = node[slot] if isinstance(node, list) else node.get(slot)
    if isinstance(child, tuple):
        node[slot] = list(child)
    elif not isinstance(child, dict | list):
        node[slot] = {} if child is None else {"default": child}
    return node[slot]


def _position(items: list[Any], name: str, key: str) -> int:
    if not (name.isdigit() and int(name) < len(items)):
        raise InputError(f"{key}: '{name}' must be a position from 0 to {len(items) - 1}.")
    return int(name)


def value_at(tree: Any, key: str) -> Any:
    """The value under a dotted key, or None."""
    for name in key.split("."):
        if isinstance(tree, list | tuple) and name.isdigit() and int(name) < len(tree):
            tree = tree[int(name)]
        elif isinstance(tree, Mapping):
            tree = tree.get(name)
        else:
            return None
    return tree
