"""What the scenario's fields say of themselves, for the reference page and for `init`."""

import datetime
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from abm.durations import Distribution
from edgetrace.validation import models_in

_BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_WORDS: dict[Any, str] = {
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    Path: "file",
    datetime.date: "date",
}


def table_in(field: FieldInfo) -> type[BaseModel] | None:
    """The table that this key opens, if it does. A distribution is a value."""
    return next((m for m in models_in(field.annotation) if not issubclass(m, Distribution)), None)


def is_by_name(field: FieldInfo) -> bool:
    """Whether there is a table for each name that the user chooses, as for layers."""
    options = (field.annotation, *typing.get_args(field.annotation))
    return any(typing.get_origin(option) in (dict, tuple) for option in options)


def meaning_of(table: type[BaseModel]) -> str:
    return " ".join((table.__doc__ or "").split())


def parts_of(annotation: Any) -> Iterator[Any]:
    """An annotation and all that is inside it: types, choices and limits."""
    yield annotation
    inner = (
        annotation.metadata if isinstance(annotation, FieldInfo) else typing.get_args(annotation)
    )
    for part in inner:
        yield from parts_of(part)


def values_of(field: FieldInfo) -> str:
    """What the key takes, in words."""
    parts = [*parts_of(field.annotation), *field.metadata]
    origins = {typing.get_origin(part) for part in parts}
    choices = [typing.get_args(part) for part in parts if typing.get_origin(part) is Literal]
    if choices and dict not in origins:
        words = [f"`{choice}`" for each in choices for choice in each]
    else:
        types = [part for part in parts if isinstance(part, type) and part in _WORDS]
        is_name = dict in origins and set(types) != {str}
        words = list(dict.fromkeys(_WORDS[each] for each in types if not (is_name and each is str)))
    limits = dict.fromkeys(
        f"{sign} {bound:,.10g}"
        for part in parts
        for name, sign in _BOUNDS.items()
        if isinstance(bound := getattr(part, name, None), int | float) and abs(bound) < 2**62
    )
    text = " or ".join(words) + (f" ({', '.join(limits)})" if limits else "")
    shapes = {"list": origins & {tuple, list}, "table": dict in origins}
    shapes["distribution"] = any(models_in(field.annotation))
    return "; ".join([text, *(shape for shape, is_taken in shapes.items() if is_taken)])
