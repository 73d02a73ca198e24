"""Load a scenario from a TOML file, a preset's name or a dictionary."""

import difflib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from edgetrace.errors import InputError, input_errors
from edgetrace.keys import Tree
from edgetrace.readers.text import read_text
from edgetrace.results import SCENARIO_FILE
from edgetrace.scenario.changing import over_preset, with_changes
from edgetrace.scenario.model import Scenario
from edgetrace.scenario.presets import DEFAULT_PRESET, PRESETS
from edgetrace.validation import validate

ScenarioSource = str | Path | Mapping[str, Any] | Scenario


@input_errors()
def load_scenario(
    source: ScenarioSource = DEFAULT_PRESET, *, settings: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and check a scenario.

    Args:
        source: A preset's name, a TOML file, a run folder, or nested dictionaries of keys.
        settings: Dotted keys to change, as `--set` does.

    >>> load_scenario("austin", settings={"tracing.delay_days": 5}).tracing.delay_days
    5.0
    """
    tree = load_tree(source, settings)
    is_file = isinstance(source, str | Path) and source not in PRESETS
    return validate(Scenario, tree, source=str(source) if is_file and not settings else None)


def load_tree(source: ScenarioSource, settings: Mapping[str, Any] | None = None) -> Tree:
    """The keys with their preset and settings applied and their paths absolute, unchecked."""
    if isinstance(source, Scenario):
        tree = source.model_dump(exclude_unset=True)
    elif isinstance(source, Mapping):
        tree = _with_preset(source)
    elif not isinstance(source, str | Path):
        raise InputError(
            f"A scenario is a preset's name, a TOML file or a dictionary, not a "
            f"{type(source).__name__}. Pass a graph as network=."
        )
    elif source in PRESETS:
        tree = PRESETS[str(source)]()
    else:
        path = _scenario_file(Path(source))
        tree = _with_absolute_paths(_with_preset(_read(path)), path.parent)
    if settings and "preset" in settings:
        raise InputError("preset cannot be set. Name the preset as the scenario instead.")
    return _with_absolute_paths(with_changes(tree, settings or {}), Path.cwd())


def _scenario_file(path: Path) -> Path:
    file = path / SCENARIO_FILE if path.is_dir() else path
    if not file.exists():
        raise InputError(f"There is no file {file}, nor a preset of that name.{_presets(path)}")
    return file


def _presets(name: object) -> str:
    nearest = difflib.get_close_matches(str(name).lower(), PRESETS, 1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    return f"{hint} The presets are: {', '.join(PRESETS)}."


def _read(path: Path) -> Tree:
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = 'Write each key once, as key = value, with text in "straight quotes".'
        if "escape" in str(error).lower() or "hex" in str(error):
            hint = "Write a path with / in place of \\, or put it in 'single quotes'."
        raise InputError(f"{path} is not valid TOML: {error}. {hint}") from None


def _with_preset(written: Mapping[str, Any]) -> Tree:
    keys = dict(written)
    name = keys.pop("preset", None)
    if name is not None and not (isinstance(name, str) and name in PRESETS):
        raise InputError(f"preset = {name!r}: there is no such preset.{_presets(name)}")
    return over_preset(PRESETS[name]() if name else {}, keys)


def _with_absolute_paths(tree: Tree, folder: Path) -> Tree:
    layers = tree.get("layers")
    for table in (tree.get("population"), *(layers.values() if isinstance(layers, dict) else ())):
        if not isinstance(table, dict):
            continue
        for key, value in table.items():
            if key.rpartition("_")[2] == "file" and isinstance(value, str | Path):
                table[key] = (folder / Path(value).expanduser()).resolve()
    return tree
