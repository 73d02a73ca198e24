"""Write the reference page from the fields: python -m edgetrace.scenario.reference."""

from collections.abc import Iterator

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from abm.durations import Distribution
from edgetrace.keys import format_value
from edgetrace.readers.options import TableOptions
from edgetrace.scenario.fields import is_by_name, meaning_of, table_in, values_of
from edgetrace.scenario.model import Scenario, in_reading_order

_INTRODUCTION = """# Scenario reference

Every key of a scenario. [Scenarios](scenarios.md) explains presets, tables and distributions. This
page is made from the code, by `python -m edgetrace.scenario.reference > docs/reference.md`.
"""
_READING = "Reading options"


def reference_page() -> str:
    sections = [
        *_sections("The top level", Scenario, ""),
        *_sections("A distribution", Distribution, ""),
        *_sections(_READING, TableOptions, ""),
    ]
    return "\n".join([_INTRODUCTION, *sections])


def _sections(title: str, table: type[BaseModel], prefix: str) -> Iterator[str]:
    reads = issubclass(table, TableOptions) and table is not TableOptions
    shared = TableOptions.model_fields if reads else {}
    names = in_reading_order(table.model_fields) if table is Scenario else table.model_fields
    fields = {name: table.model_fields[name] for name in names if name not in shared}
    inner = {name: found for name, field in fields.items() if (found := table_in(field))}
    inner = {name: found for name, found in inner.items() if found is not TableOptions}
    rows = [_row(name, field) for name, field in fields.items() if name not in inner]
    also = f" It also takes the [{_READING.lower()}](#reading-options)." if reads else ""
    meaning = "" if table is Scenario else f"{meaning_of(table)}{also}\n\n"
    yield f"## {title}\n\n{meaning}| Key | Takes | Default | Meaning |\n|---|---|---|---|"
    yield "\n".join(rows) + "\n"
    for name, found in inner.items():
        path = f"{prefix}{name}{'.NAME' if is_by_name(fields[name]) else ''}"
        yield from _sections(f"`[{path}]`", found, f"{path}.")


def _row(name: str, field: FieldInfo) -> str:
    if field.is_required():
        default = "required"
    else:
        default = "" if field.default in (None, (), {}) else f"`{format_value(field.default)}`"
    takes = _READING.lower() if table_in(field) else values_of(field)
    meaning = (field.description or "").replace("|", "\\|")
    return f"| `{name}` | {takes} | {default} | {meaning} |"


if __name__ == "__main__":
    print(reference_page(), end="")
