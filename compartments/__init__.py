"""Four published compartment models, behind one interface.

>>> model = load_model("nyc")
>>> daily = model.solve(model.parameters(relaxation=0.5))
"""

import importlib
from typing import Any

from compartments.errors import ModelError
from compartments.model import Model

__all__ = ["MODEL_NAMES", "Model", "ModelError", "load_model"]

MODEL_NAMES = ("austin", "nyc", "seirc", "states")


def load_model(name: str) -> Model[Any]:
    """The model of that name. Only its own sub-package is imported."""
    if name not in MODEL_NAMES:
        raise ModelError(f"There is no model {name!r}. Choose one of {', '.join(MODEL_NAMES)}.")
    return importlib.import_module(f"compartments.{name}").MODEL
