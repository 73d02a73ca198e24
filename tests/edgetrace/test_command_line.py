import subprocess
import sys
from pkgutil import iter_modules

import pytest

import edgetrace as et
from edgetrace.cli import commands

COMMANDS = [module.name for module in iter_modules(commands.__path__)]


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_and_a_function_of_its_name(cli, name):
    assert f"  edgetrace {name}" in cli(name, "--help").stdout.split("Example")[1]
    assert callable(getattr(et, name))


def test_help_imports_nothing_heavy(tmp_path):
    code = "import sys, edgetrace.cli.app; print(*sys.modules)"

    loaded = set(python(code, tmp_path).stdout.split())

    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "matplotlib", "pydantic", "mesa"}


def test_a_module_that_shadows_ours_is_named(tmp_path):
    (tmp_path / "networks.py").write_text("")

    done = python("import edgetrace", tmp_path)

    assert done.returncode != 0
    assert str(tmp_path / "networks.py") in done.stderr


def test_a_missing_extra_names_the_install_command(cli, monkeypatch):
    monkeypatch.setattr("edgetrace.errors.find_spec", lambda name: None)

    done = cli("run", "--scheduler", "tcp://127.0.0.1:1")

    assert done.status == 2
    assert 'pip install ".[cluster]"' in done.stderr
