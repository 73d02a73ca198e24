import errno
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import edgetrace as et
from edgetrace.running import batch

SWEEP = ["sweep", "village.toml", "--vary", "tracing.delay_days=0,3", "--events"]
TABLES = ("daily", "runs", "effects", "measures", "infections", "events")

# The real command, which is killed just as its sixth run has been simulated.
KILLED_COMMAND = """
import os, signal
from edgetrace.cli.app import main
from edgetrace.running import batch

save, saved = batch.save_outcome, []

def save_five(*arguments):
    if len(saved) == 5:
        os.kill(os.getpid(), signal.SIGKILL)
    saved.append(save(*arguments))

batch.save_outcome = save_five
main()
"""

pytestmark = pytest.mark.usefixtures("village_file", "blank_figures")


def tables_in(folder):
    return {name: Path(folder, f"{name}.csv").read_bytes() for name in TABLES}


def stop(cli, monkeypatch, error, command=SWEEP):
    """Run the command, and have `error` strike when five runs are saved."""
    save, saved = batch.save_outcome, []

    def save_five(*arguments):
        if len(saved) == 5:
            raise error
        saved.append(save(*arguments))

    with monkeypatch.context() as patch:
        patch.setattr(batch, "save_outcome", save_five)
        return cli(*command, "--out", "broken")


def assert_resumes(cli, done):
    assert not Path("broken/manifest.json").exists()
    resumed = cli(*SWEEP, "--out", "broken", "--resume", "--workers", "2")
    cli(*SWEEP, "--out", "whole", "--workers", "1")

    assert f"{done} of 12 runs are done" in resumed.stderr
    assert tables_in("broken") == tables_in("whole")
    assert not Path("broken/unfinished").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGKILL")
def test_a_killed_sweep_resumes_to_the_same_tables(cli):
    killed = subprocess.run([sys.executable, "-c", KILLED_COMMAND, *SWEEP, "--out", "broken"])

    assert killed.returncode == -signal.SIGKILL
    assert_resumes(cli, 5)


@pytest.mark.parametrize(
    "error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")], ids=repr
)
def test_ctrl_c_or_a_full_disk_says_how_to_go_on(cli, monkeypatch, error):
    stopped = stop(cli, monkeypatch, error)

    assert stopped.status != 0
    assert "--out broken --resume" in stopped.stderr
    assert_resumes(cli, 5)


def test_a_run_whose_file_was_cut_short_is_run_again(cli, monkeypatch):
    stop(cli, monkeypatch, KeyboardInterrupt())
    part = next(Path("broken/unfinished").glob("*.outcome"))
    part.write_bytes(part.read_bytes()[:-10])

    assert_resumes(cli, 4)


def test_a_disk_that_fills_while_the_report_is_written_loses_no_run(cli, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("edgetrace.report_page.write_report", fail)
        assert "No space left" in cli(*SWEEP, "--out", "broken").stderr

    assert_resumes(cli, 12)


def test_an_unfinished_folder_cannot_pass_for_a_finished_one(cli, monkeypatch):
    stop(cli, monkeypatch, KeyboardInterrupt())

    assert [path.name for path in Path("broken").iterdir()] == ["unfinished"]
    assert "unfinished" in cli("report", "broken").stderr
    assert "--resume" in cli(*SWEEP, "--out", "broken").stderr
    with pytest.raises(et.InputError, match="unfinished"):
        et.load_result("broken")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (["--set", "testing.seek_delay_days=3"], "testing.seek_delay_days"),
        (["--seed", "2"], "seed"),
        (["--baseline", "tracing.delay_days=9"], "the command"),
    ],
)
def test_resuming_with_a_changed_scenario_is_refused(cli, monkeypatch, change, named):
    stop(cli, monkeypatch, KeyboardInterrupt())

    refused = cli(*SWEEP, *change, "--out", "broken", "--resume")

    assert refused.status == 2
    assert f"these have changed: {named}" in refused.stderr
    assert len(list(Path("broken/unfinished").glob("*.outcome"))) == 5


def test_resuming_with_a_changed_input_file_is_refused(cli, monkeypatch):
    command = [*SWEEP, "--set", "layers.club.file=club.csv"]
    Path("club.csv").write_text("a,b\n1,2\n2,3\n")
    stop(cli, monkeypatch, KeyboardInterrupt(), command)
    Path("club.csv").write_text("a,b\n1,2\n1,3\n")

    refused = cli(*command, "--out", "broken", "--resume")

    assert refused.status == 2
    assert "club.csv" in refused.stderr.splitlines()[-1]


def test_resuming_what_is_finished_changes_nothing(cli):
    cli(*SWEEP, "--out", "whole")
    before = tables_in("whole")

    assert cli(*SWEEP, "--out", "whole", "--resume").status == 0
    assert cli(*SWEEP, "--seed", "2", "--out", "whole", "--resume").status == 2
    assert tables_in("whole") == before
