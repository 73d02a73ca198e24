import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "experiments"
SCRIPTS = sorted(FOLDER.glob("*.py"))


@pytest.mark.manual
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_a_small_trial_draws_its_figure(script, tmp_path):
    command = [sys.executable, script, "--small", "--out", "drawn"]

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert list((tmp_path / "drawn").glob("*.png"))
