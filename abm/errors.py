"""The error that this package raises for input that it cannot use."""

import difflib
from collections.abc import Collection


class SetupError(ValueError):
    """Settings that cannot be simulated; the message names the key and the fix."""


def require_known(key: str, names: Collection[str], known: Collection[str], what: str) -> None:
    """Refuse any of `names` that is not a known `what`, and suggest the nearest."""
    for name in names:
        if name not in known:
            nearest = difflib.get_close_matches(name, list(known), 1)
            hint = f" Did you mean {nearest[0]}?" if nearest else ""
            choices = ", ".join(known) or "none"
            raise SetupError(f"{key}: there is no {what} '{name}'.{hint} There are: {choices}.")
