"""A scenario as TOML that a person can read: lists and small tables stay on one line."""

from collections.abc import Iterator, Mapping
from typing import Any

from edgetrace.keys import format_key, format_value

_WIDEST_INLINE_TABLE = 90


def toml_text(tree: Mapping[str, Any]) -> str:
    return "\n".join(_lines(tree, ())).lstrip("\n") + "\n"


def _lines(table: Mapping[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    filled = {name: value for name, value in table.items() if value not in (None, {})}
    sections = {name: value for name, value in filled.items() if _is_section(value, path)}
    if path and len(sections) < len(filled):
        yield f"\n[{'.'.join(map(format_key, path))}]"
    for name, value in filled.items():
        if name not in sections:
            yield f"{format_key(name)} = {format_value(value)}"
    for name, section in sections.items():
        yield from _lines(section, (*path, name))


def _is_section(value: Any, path: tuple[str, ...]) -> bool:
    if not isinstance(value, Mapping):
        return False
    return path in ((), ("layers",)) or len(format_value(value)) > _WIDEST_INLINE_TABLE
