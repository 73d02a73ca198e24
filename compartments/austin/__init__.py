"""Wang et al. (PNAS 2022): testing and contact tracing in Austin, by age and risk."""

from typing import Any

__all__ = ["MODEL"]


def __getattr__(name: str) -> Any:
    # The agents read this package's tables, and should not pay for the solvers' imports.
    if name == "MODEL":
        from compartments.austin.model import MODEL

        return MODEL
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
