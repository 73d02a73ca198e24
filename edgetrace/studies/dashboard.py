"""Serve the dashboard until it is interrupted."""

import json
import pickle
import subprocess
import sys
import webbrowser
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from edgetrace.errors import InputError, require_extra
from edgetrace.keys import with_given
from edgetrace.progress import tell

if TYPE_CHECKING:
    from edgetrace.scenario.loading import ScenarioSource

DEFAULT_PORT = 8765
_HIGHEST_PORT = 65_535
# With -P, a file in the current folder cannot stand in for a module.
_SERVER = (sys.executable, "-P", "-m", "edgetrace.dashboard_app.server")


def dashboard(
    scenario: "ScenarioSource | None" = None,
    *,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    network: Any = None,
    port: int = DEFAULT_PORT,
    browser: bool = True,
    quiet: bool = False,
) -> None:
    """Show a small town in a browser, to this machine alone. Returns when it is interrupted.

    Args:
        scenario: As for `run`. A large one is shrunk. By default, a small town after Austin.
        port: On 127.0.0.1. With 0, any that is free.
        browser: Open the page in the default browser.

    The other arguments are those of `run`.
    """
    require_extra("dashboard", "solara", "solara_assets", "altair")
    if not 0 <= port <= _HIGHEST_PORT:
        raise InputError(f"port = {port}: should be from 0 to {_HIGHEST_PORT}.")
    settings = with_given(settings, seed=seed)
    town = {"source": scenario, "settings": settings, "graph": network, "quiet": quiet}
    request, pipe = pickle.dumps((port, town)), subprocess.PIPE
    # In a session of its own, the server never sees the terminal's Ctrl+C and its traceback.
    with subprocess.Popen(_SERVER, stdin=pipe, stdout=pipe, start_new_session=True) as server:
        try:
            with suppress(KeyboardInterrupt):
                address = _address_from(server, request)
                tell(f"The dashboard is at {address}. Press Ctrl+C to stop it.")
                if browser:
                    webbrowser.open(address)
                raise _stopped(server.wait())
        finally:
            server.kill()


def _address_from(server: Any, request: bytes) -> str:
    server.stdin.write(request)
    server.stdin.flush()
    answer = json.loads(server.stdout.readline() or "{}")
    if "error" in answer:
        raise InputError(answer["error"])
    if "address" not in answer:
        raise _stopped(server.wait())
    return answer["address"]


def _stopped(status: int) -> ChildProcessError:
    return ChildProcessError(f"The dashboard's server stopped with status {status}")
