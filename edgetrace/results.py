"""What every command returns: tidy tables that can be plotted, reported, saved and read back."""

import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

import edgetrace
from edgetrace import folders
from edgetrace.errors import InputError
from edgetrace.formatting import as_text
from edgetrace.stored_tables import StoredTable, write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from edgetrace.plotting import Chart

SCENARIO_FILE = "scenario.toml"


class Result(ABC):
    """The outcome of a command. Each table is an attribute: `result.daily` is `daily.csv`.

    A subclass builds its words and charts from `tables`, `details` and `scenario_toml` alone, so
    that a saved folder gives the same report again.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    _kinds: ClassVar[dict[str, type["Result"]]] = {}

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            Result._kinds[cls.kind] = cls

    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame | StoredTable],
        details: Mapping[str, Any],
        scenario_toml: str | None = None,
    ) -> None:
        """`details` holds JSON values. These keys are used here if present: `command` (the line
        that reproduces the result), `seed`, `inputs` (file: checksum) and `notes` (sentences)."""
        self._tables = dict(tables)
        self.details = dict(details)
        self.scenario_toml = scenario_toml

    @abstractmethod
    def finding(self) -> str:
        """The result in a sentence or two, with its interval."""

    @abstractmethod
    def charts(self) -> list["Chart"]:
        """The report's figures, the main one first."""

    @abstractmethod
    def assumptions(self) -> list[str]:
        """What the reader must know to judge the finding, a sentence each."""

    def summaries(self) -> dict[str, pd.DataFrame]:
        """Small tables by title, for the terminal and the report."""
        return {}

    def warnings(self) -> list[str]:
        """What the reader must not miss. These are shown even under --quiet."""
        return []

    def extra_files(self) -> dict[str, str]:
        """Text to save beside the tables, by its path in the folder."""
        return {}

    @property
    def table_names(self) -> list[str]:
        return list(self._tables)

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables = vars(self).get("_tables", {})
        if name not in tables:
            raise AttributeError(f"This result has no '{name}'. Its tables: {', '.join(tables)}.")
        if isinstance(tables[name], StoredTable):
            tables[name] = tables[name].read()
        return tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables]

    def plot(self, chart: str | None = None) -> "Figure":
        """Draw the main chart, or the one named, as a pyplot figure."""
        from matplotlib import pyplot

        charts = {each.name: each for each in self.charts()}
        if chart is not None and chart not in charts:
            raise InputError(f"There is no chart '{chart}'. Choose from: {', '.join(charts)}.")
        figure = charts[chart or next(iter(charts))].render(pyplot.figure())
        if "inline" in pyplot.get_backend():
            # A notebook shows the returned figure, and would show an open one a second time.
            pyplot.close(figure)
        return figure

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the tables, figures and report. A folder in use is refused unless `overwrite`."""
        folders.check_free(Path(folder), overwrite=overwrite)
        return self.finish(Path(folder))

    def finish(self, folder: Path) -> Path:
        """Write into a folder that was claimed earlier, and mark it as finished."""
        from edgetrace.report_page import write_report

        # Everything is drafted first, so that a failure costs no results that were there before.
        draft = folder / folders.UNFINISHED / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        column_types = {name: self._write(name, draft / f"{name}.csv") for name in self._tables}
        if self.scenario_toml is not None:
            folders.write_text(draft / SCENARIO_FILE, self.scenario_toml)
        for name, text in self.extra_files().items():
            folders.write_text(draft / name, text)
        write_report(self, draft)
        files = sorted(path.relative_to(draft) for path in draft.rglob("*") if path.is_file())
        folders.clear_results(folder)
        for file in files:
            (folder / file).parent.mkdir(exist_ok=True)
            (draft / file).replace(folder / file)
        for name, table in self._tables.items():
            if isinstance(table, StoredTable):
                self._tables[name] = StoredTable(folder / f"{name}.csv", table.column_types)
        folders.write_manifest(folder, self._manifest(column_types, files))
        return folder

    def _write(self, name: str, path: Path) -> dict[str, str]:
        table = self._tables[name]
        if not isinstance(table, StoredTable):
            return write_table(path, table).column_types
        is_scratch = table.path.parent == path.parents[1]
        (shutil.move if is_scratch else shutil.copyfile)(table.path, path)
        self._tables[name] = StoredTable(path, table.column_types)
        return table.column_types

    def _manifest(self, column_types: dict[str, Any], files: list[Path]) -> dict[str, Any]:
        details = dict(self.details)
        return {
            "format": folders.FORMAT,
            "version": edgetrace.__version__,
            "kind": self.kind,
            "seed": details.pop("seed", None),
            "inputs": details.pop("inputs", {}),
            "details": details,
            "tables": column_types,
            "files": [file.as_posix() for file in files],
        }

    def __repr__(self) -> str:
        parts = [self.finding(), *self.warnings()]
        for title, table in self.summaries().items():
            parts.append(f"{title}\n{as_text(table).to_string(index=False)}")
        return "\n\n".join([*parts, f"Tables: {', '.join(self._tables)}"])

    def _repr_html_(self) -> str:
        from edgetrace.report_page import notebook_html

        return notebook_html(self)


def load_result(folder: str | Path) -> Result:
    """Open a saved folder as the result that wrote it."""
    folder = Path(folder)
    manifest = folders.read_manifest(folder)
    tables = {
        name: StoredTable(folder / f"{name}.csv", column_types)
        for name, column_types in manifest["tables"].items()
    }
    details = {"seed": manifest.get("seed"), "inputs": manifest.get("inputs", {})}
    scenario = folder / SCENARIO_FILE
    has_scenario = SCENARIO_FILE in manifest["files"] and scenario.is_file()
    scenario_toml = scenario.read_text(encoding="utf-8") if has_scenario else None
    return _result_class(manifest["kind"])(tables, details | manifest["details"], scenario_toml)


def _result_class(kind: str) -> type[Result]:
    studies = import_module("edgetrace.studies")
    for module in walk_packages(studies.__path__, f"{studies.__name__}."):
        if kind in Result._kinds:
            break
        import_module(module.name)
    if kind not in Result._kinds:
        raise InputError(f"This edgetrace does not know results of kind '{kind}'. Upgrade it.")
    return Result._kinds[kind]
