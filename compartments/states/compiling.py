"""Compile kernels with numba, and keep the machine code until any of their sources changes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit

MODEL_SOURCES = sorted(Path(__file__).parent.glob("*.py"))

# Sums and products may be regrouped and fused. NaN and infinity keep their meaning.
_LIBERTIES = {"arcp", "contract", "nsz", "reassoc"}
_OPTIONS: Any = {"nogil": True, "error_model": "numpy", "fastmath": _LIBERTIES}


def kernel_compiler(*more_sources: Path) -> Callable[[Callable[..., Any]], Any]:
    """A decorator for kernels that depend on this model's files and on `more_sources`."""
    sources = b"".join(path.read_bytes() for path in [*MODEL_SOURCES, *more_sources])
    digest = hashlib.sha256(sources).hexdigest()[:12]

    def compile_kernel(function: Callable[..., Any]) -> Any:
        # Numba names a cache file after the function, and watches only that function's file.
        function.__qualname__ += f"_{digest}"
        compiled = njit(function, **_OPTIONS)
        with suppress(RuntimeError):  # With no folder to write to, compile in every process.
            compiled.enable_caching()
        return compiled

    return compile_kernel


kernel = kernel_compiler()

# For the small functions of the inner loop, where a call would cost more than the work.
inline_kernel: Any = njit(forceinline=True, **_OPTIONS)
