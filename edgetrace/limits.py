"""Sizes past which input is refused at once. All lie well above real use."""

from edgetrace.errors import InputError

MAX_PEOPLE = 100_000_000
MAX_DAYS = 36_500
MAX_UNPACKED_FILE_BYTES = 4 * 1024**3
MAX_ARMS = 10_000
MAX_RUNS = 1_000_000
"""Arms times replicates."""


def require_memory(needed_bytes: float, what: str, fix: str) -> None:
    """Refuse work that would not fit in the memory that is free now."""
    import psutil

    free_bytes = psutil.virtual_memory().available
    if needed_bytes > free_bytes:
        raise InputError(
            f"{what} would need about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {free_bytes / 1e9:,.1f} GB is free. {fix}"
        )
