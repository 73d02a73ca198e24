import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import tomli_w
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "Agg")
# The tests share the cores already, and idle linear algebra threads would spin on them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data files, which are not ours to ship."""
    folder = os.environ.get("EDGETRACE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set EDGETRACE_DATA to a folder of the public data files to check them")
    return Path(folder)


@dataclass
class Finished:
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder."""
    from edgetrace.cli.app import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["edgetrace", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Finished(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def blank_figures(monkeypatch):
    """Drawing takes seconds, and most tests of a folder do not look at its figures."""
    monkeypatch.setattr(
        "edgetrace.report_page._images", lambda chart, kinds: dict.fromkeys(kinds, b"")
    )


@pytest.fixture
def village():
    """A small scenario with a whole programme, as nested dictionaries."""
    return {
        "days": 40,
        "replicates": 4,
        "population": {"size": 600},
        "layers": {"contacts": {"contacts_per_day": 8}},
        "disease": {"model": "seir", "beta": 0.08, "incubation_days": 3, "infectious_days": 6},
        "initial": {"infected": 15},
        "testing": {"symptomatic_probability": 0.5, "seek_delay_days": 1},
        "isolation": {"contact_reduction": 0.9},
        "tracing": {"probability": 0.7, "delay_days": 2},
        "quarantine": {"contact_reduction": 0.75},
    }


@pytest.fixture
def village_file(village, tmp_path):
    path = tmp_path / "village.toml"
    path.write_text(tomli_w.dumps(village))
    return path
