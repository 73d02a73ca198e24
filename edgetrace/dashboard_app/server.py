"""The process that serves the dashboard.

Solara's server patches threads, widgets and matplotlib for good when it is imported, so it runs
apart from the caller. The request comes on standard input, whose end stops the server, and one
line on standard output gives the address or the error.
"""

import json
import os
import pickle
import socket
import sys
import threading
import warnings
from typing import Any

from edgetrace.errors import InputError, input_errors

LOOPBACK = "127.0.0.1"
_SOLARA_SETTINGS = {
    "SOLARA_APP": "edgetrace.dashboard_app.page:served",
    "SOLARA_THEME_SHOW_BANNER": "false",
    "SOLARA_THEME_LOADER": "plain",
    "SOLARA_MODE": "production",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
    # The page's scripts then come from the files that solara-assets installed.
    "SOLARA_ASSETS_PROXY": "true",
    "SOLARA_SERVER_HTTP_GZIP": "false",
    # Neither this check of Mesa's own code nor the warning below is anything a user can mend.
    "SOLARA_CHECK_HOOKS": "off",
}


def main() -> None:
    port, arguments = pickle.load(sys.stdin.buffer)
    try:
        listener = _listen(port)
        from edgetrace.dashboard_app.town import town_for

        with input_errors():
            town = town_for(**arguments)
    except (InputError, OSError) as error:
        _answer(error=str(error))
        return
    _serve(town, listener)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"Cannot serve on port {port}: {os.strerror(error.errno or 0)}. Choose another "
            "with --port, or 0 for any that is free."
        ) from None


def _serve(town: Any, listener: socket.socket) -> None:
    os.environ.update(_SOLARA_SETTINGS)
    warnings.filterwarnings("ignore", "Cookies with samesite")
    import solara
    import uvicorn
    from solara.server.starlette import app
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    from edgetrace.dashboard_app import page

    # Solara finds a page by its name in a module, and passes it no arguments.
    vars(page)["served"] = solara.component(lambda: page.town_page(town))
    # Another site could otherwise reach the page, by pointing its own name at this machine.
    guarded = TrustedHostMiddleware(app, allowed_hosts=[LOOPBACK, "localhost"])
    server = uvicorn.Server(uvicorn.Config(guarded, log_level="warning"))
    threading.Thread(target=_exit_with_the_caller, daemon=True).start()
    _answer(address=f"http://{LOOPBACK}:{listener.getsockname()[1]}")
    server.run([listener])


def _exit_with_the_caller() -> None:
    sys.stdin.buffer.read()
    os._exit(0)


def _answer(**answer: str) -> None:
    print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
