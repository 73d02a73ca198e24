"""Write a first scenario, with each key explained by its own field."""

import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from edgetrace import folders
from edgetrace.errors import InputError
from edgetrace.keys import format_value
from edgetrace.readers.contact_columns import ContactOptions
from edgetrace.results import SCENARIO_FILE
from edgetrace.scenario.fields import is_by_name, meaning_of, table_in
from edgetrace.scenario.model import Scenario

_OPENING = """\
# A made-up town, to be changed into yours. Run it with `edgetrace run FILE`, and see what tracing
# delay costs with `edgetrace sweep FILE`. A table that is left out is off.
# To start from Austin's people, contacts and disease instead, write:
# preset = "austin"
"""
_TOWN = {
    "seed": 1,
    "days": 120,
    "replicates": 20,
    "population": {"size": 10_000, "household_sizes": [28, 35, 15, 13, 6, 3]},
    "layers": {
        "home": {"weight": 2},
        "work": {"contacts_per_day": 5, "weekdays": ["mon", "tue", "wed", "thu", "fri"]},
        "other": {"contacts_per_day": 4},
    },
    "disease": {"model": "seir", "beta": 0.035, "incubation_days": 3, "infectious_days": 6},
    "initial": {"infected": 20},
    "testing": {"symptomatic_probability": 0.4, "seek_delay_days": 2, "result_delay_days": 0},
    "isolation": {"days": 10, "contact_reduction": {"home": 0, "default": 0.95}, "compliance": 1},
    "tracing": {"probability": 0.5, "delay_days": 2, "window_days": 7},
    "quarantine": {"days": 14, "contact_reduction": {"home": 0, "default": 0.75}, "compliance": 1},
}
_LINE_WIDTH = 100


def init(path: str | Path = SCENARIO_FILE, *, overwrite: bool = False) -> Path:
    """Write a commented scenario that runs as it is. A folder gets a `scenario.toml`."""
    file = Path(path)
    if file.is_dir() or not file.suffix:
        file /= SCENARIO_FILE
    if file.exists() and not overwrite:
        raise InputError(f"{file} exists. Choose another name, or add --overwrite to replace it.")
    folders.write_text(file, "\n".join([_OPENING, *_lines(_TOWN, Scenario, "", set()), ""]))
    return file


def _lines(
    values: Mapping[str, Any], table: type[BaseModel], prefix: str, said: set[str]
) -> Iterator[str]:
    fields = table.model_fields
    inner = {name: found for name in values if (found := table_in(fields[name]))}
    for name in (name for name in values if name not in inner):
        yield from _comment(fields[name].description or "", said)
        yield f"{name} = {format_value(values[name])}"
    others = [name for name in fields if name not in {*values, *ContactOptions.model_fields}]
    if table.__name__ not in said:
        said.add(table.__name__)
        yield from _comment(f"Also: {', '.join(others)}.", set())
    for name, found in inner.items():
        named = values[name] if is_by_name(fields[name]) else {"": values[name]}
        for entry, own in named.items():
            path = f"{prefix}{name}.{entry}".rstrip(".")
            yield from ("", *_comment(meaning_of(found), said), f"[{path}]")
            yield from _lines(own, found, f"{path}.", said)


def _comment(text: str, said: set[str]) -> list[str]:
    """Nothing, if it has been said already."""
    lines = textwrap.wrap("" if text in said else text, _LINE_WIDTH - 2)
    said.add(text)
    return [f"# {line}" for line in lines]
