import os
import subprocess
import sys


def test_a_stream_without_our_characters_keeps_signs_and_letters(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "edgetrace", "report", "Δβ−2×é"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=False,
    )

    assert done.returncode == 2
    assert "Deltabeta-2×é has no manifest" in done.stderr.decode("cp1252")
