"""Say so when the engine is being compiled, since that is the one long silence."""

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from edgetrace.progress import tell

MESSAGE = "Compiling the engine for this machine. This takes under a minute, and happens once."


class _Announcer(event.Listener):
    has_spoken = False

    def on_start(self, _: event.Event) -> None:
        if not _Announcer.has_spoken:
            _Announcer.has_spoken = True
            tell(MESSAGE)

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation(*, quiet: bool) -> Iterator[None]:
    """Loading a kernel from the cache is no compilation, and stays silent."""
    if quiet:
        yield
        return
    with event.install_listener("numba:compile", _Announcer()):
        yield
