"""From a published model's parameters to the matching scenario, and back onto its compartments."""

import importlib
from typing import Any

from abm.translation.base import Translation


def load_translation(model: str) -> Translation[Any]:
    return importlib.import_module(f"{__name__}.{model}").TRANSLATION
