"""A real scheduler and two worker processes, on loopback."""

import os
import signal
from pathlib import Path

import networkx as nx
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et
from edgetrace.parallel import run_tasks

distributed = pytest.importorskip("distributed")

VARY = {"tracing.delay_days": [0, 3], "layers.contacts.weight": [1, 0.5]}


@pytest.fixture(scope="module")
def client():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_a_cluster_gives_the_local_numbers(
    client, cli, village, village_file, blank_figures, monkeypatch
):
    """One test, so that the cluster starts once however the tests are shared out."""
    command = ["sweep", village_file, "--vary", "tracing.delay_days=0,3", "--events"]
    cli(*command, "--out", "local")
    done = cli(*command, "--out", "remote", "--scheduler", client.scheduler.address)

    assert done.status == 0
    for name in ("daily.csv", "effects.csv", "events.csv"):
        assert Path("remote", name).read_bytes() == Path("local", name).read_bytes()

    # Now a worker dies in mid-sweep, and the workers never get to see the file of edges.
    edges, victim = Path("edges.csv").resolve(), Path("victim").resolve()
    nx.write_edgelist(nx.random_regular_graph(8, 600, seed=1), edges, data=False)
    village["layers"] = {"contacts": {"file": edges}}
    local = et.sweep(village, vary=VARY, quiet=True)
    workers = client.run(os.getpid).values()

    def die_once(simulation):
        assert not edges.exists()
        is_halved = simulation.network.layers[0].weight == 0.5
        if is_halved and simulation.day == 10 and not victim.exists():
            victim.write_text(str(os.getpid()))
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    def with_the_file_hidden(*arguments, **options):
        hidden = edges.rename("hidden")
        yield from run_tasks(*arguments, **options)
        hidden.rename(edges)

    monkeypatch.setattr("edgetrace.running.batch.run_tasks", with_the_file_hidden)
    remote = et.sweep(village, vary=VARY, hooks=[die_once], client=client, quiet=True)

    assert int(victim.read_text()) in workers
    assert_frame_equal(remote.daily, local.daily)
