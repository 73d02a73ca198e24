"""Validate a tree of settings against a pydantic model, with errors in the user's terms."""

import difflib
import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from edgetrace.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], tree: Mapping[str, Any], *, source: str | None = None) -> Model:
    """Build `model`, or raise an InputError that names each bad key; `source` names the file."""
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        problems = dict.fromkeys(_explain(model, tree, problem) for problem in error.errors())
        prefix = f"{source}: " if source else ""
        raise InputError(prefix + "\n".join(problems)) from None


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The pydantic models anywhere inside a type annotation."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)


def _explain(model: type[BaseModel], tree: Mapping[str, Any], problem: ErrorDetails) -> str:
    path = _written_path(tree, problem)
    key = ".".join(path)
    if problem["type"] == "extra_forbidden":
        return _unknown_key(model, path)
    if problem["type"] == "missing":
        return f"{key} is missing: add it."
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] != "value_error":
        message = message.replace("Input should", "should", 1)
        message = message.replace("a valid dictionary or instance of", "a table of keys for")
    if not isinstance(problem["input"], Mapping | list | tuple | BaseModel):
        key = f"{key} = {problem['input']!r}"
    return f"{key}: {message}." if key else f"{message}."


def _written_path(tree: Any, problem: ErrorDetails) -> list[str]:
    """pydantic's location, less the labels that it adds for the members of a union."""
    path = []
    for part in problem["loc"]:
        in_table = isinstance(tree, Mapping) and part in tree
        if in_table or (isinstance(tree, list | tuple) and isinstance(part, int)):
            path.append(str(part))
            tree = tree[part] if in_table or int(part) < len(tree) else None
    if problem["type"] == "missing":
        path.append(str(problem["loc"][-1]))
    return path


def _unknown_key(model: type[BaseModel], path: list[str]) -> str:
    *parents, name = path
    table = model
    for parent in parents:
        if parent in table.model_fields:
            table = next(models_in(table.model_fields[parent].annotation), table)
    valid = list(table.model_fields)
    nearest = [".".join([*parents, match]) for match in difflib.get_close_matches(name, valid, 1)]
    if not nearest and not parents:
        nearest = [key for key in _nested_keys(model) if key.endswith(f".{name}")]
    hint = f" Did you mean {' or '.join(nearest)}?" if nearest else ""
    return f"Unknown key {'.'.join(path)}.{hint} Valid keys here: {', '.join(valid)}."


def _nested_keys(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        for table in models_in(field.annotation):
            yield from (f"{name}.{key}" for key in table.model_fields)
