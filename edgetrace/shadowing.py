"""Our packages have plain names, which a user's own module can hide."""

from importlib.util import find_spec
from pathlib import Path

SIBLING_PACKAGES = ("abm", "calibration", "compartments", "networks")


def refuse_shadowed_packages() -> None:
    installed_in = Path(__file__).resolve().parents[1]
    for name in SIBLING_PACKAGES:
        spec = find_spec(name)
        if spec is None or spec.origin is None:
            continue
        if Path(spec.origin).resolve() != installed_in / name / "__init__.py":
            raise ImportError(
                f"{spec.origin} shadows edgetrace's own package '{name}'. "
                f"Rename it, for example to my_{name}."
            )
