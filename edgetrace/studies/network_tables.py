"""The tables that describe a network."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgetrace.population.build import BuiltNetwork
from edgetrace.population.drawn_layers import Fit
from networks.ages import band_labels
from networks.description import Structure, daily_mixing, mean_daily_degree, structure
from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, MeasuredLayer, WellMixedLayer
from networks.matrices import ContactMatrix
from networks.people import People

DECADES = tuple(range(0, 90, 10))
_LAYER_COLUMNS = {
    "layer": "str",
    "people": "int64",
    "pairs": "int64",
    "mean_degree": "float64",
    "target_degree": "float64",
    "mixing_error": "float64",
    "clustering": "float64",
    "groups": "int64",
    "largest_group": "int64",
    "weight": "float64",
    "meetings": "str",
}


def describe(built: BuiltNetwork) -> dict[str, pd.DataFrame]:
    """`layers`; and `degrees`, `groups` and `mixing`, where a layer has something for them."""
    people = built.network.people
    rows = []
    parts: dict[str, dict[str, pd.DataFrame]] = {"degrees": {}, "groups": {}, "mixing": {}}
    for layer in built.network.layers:
        fit = built.fits.get(layer.name)
        found = structure(layer, people.size) if isinstance(layer, EdgeLayer) else None
        rows.append(_row(layer, people, found, fit))
        if found is not None:
            parts["degrees"][layer.name] = _tally(found.degrees, "degree", "people")
            parts["groups"][layer.name] = _tally(found.group_sizes, "size", "groups")
        if people.age is not None and (mixing := _mixing(layer, people, fit)) is not None:
            parts["mixing"][layer.name] = mixing
    layers = pd.DataFrame(rows, columns=list(_LAYER_COLUMNS)).astype(_LAYER_COLUMNS)
    return {"layers": layers} | {
        name: pd.concat(by_layer, names=["layer"]).reset_index("layer").reset_index(drop=True)
        for name, by_layer in parts.items()
        if by_layer
    }


def _row(layer: Layer, people: People, found: Structure | None, fit: Fit | None) -> dict[str, Any]:
    row = {
        "layer": layer.name,
        "people": people.size,
        "pairs": 0,
        "mean_degree": mean_daily_degree(layer, people),
        "groups": 0,
        "largest_group": 0,
        "weight": layer.weight,
        "meetings": _meetings(layer),
    }
    if found is not None:
        row |= {
            "people": np.count_nonzero(found.degrees),
            "pairs": found.degrees.sum() // 2,
            "clustering": found.clustering,
            "groups": len(found.group_sizes),
            "largest_group": found.group_sizes.max(initial=0),
        }
    if fit is not None:
        row["target_degree"] = fit.target_degree
        row["mixing_error"] = fit.mixing_error if _is_by_age(fit.matrix) else None
    return row


def _meetings(layer: Layer) -> str:
    if isinstance(layer, WellMixedLayer):
        return "a fresh partner for each contact"
    if isinstance(layer, MeasuredLayer):
        return f"as recorded, in a {layer.period_days:,}-day cycle"
    if isinstance(layer, AcquaintanceLayer):
        return f"on {layer.meeting_probability:.1%} of open days"
    return "on every open day"


def _is_by_age(matrix: ContactMatrix) -> bool:
    return len(matrix.band_start_ages) > 1


def _tally(values: NDArray[np.integer], name: str, counted: str) -> pd.DataFrame:
    counts = np.bincount(values)
    return pd.DataFrame({name: np.flatnonzero(counts), counted: counts[counts > 0]})


def _mixing(layer: Layer, people: People, fit: Fit | None) -> pd.DataFrame | None:
    target = fit.matrix if fit is not None and _is_by_age(fit.matrix) else None
    if isinstance(layer, WellMixedLayer):
        seen = ContactMatrix(layer.contacts_per_day, layer.band_start_ages)
    else:
        assert isinstance(layer, EdgeLayer)
        seen = daily_mixing(layer, people, target.band_start_ages if target else DECADES)
        seen = seen.scaled(fit.rescaling if fit else 1)
    if not _is_by_age(seen):
        return None
    labels = band_labels(seen.band_start_ages)
    return pd.DataFrame(
        {
            "age": np.repeat(labels, len(labels)),
            "contact_age": np.tile(labels, len(labels)),
            "contacts_per_day": seen.contacts_per_day.ravel(),
            "target": target.contacts_per_day.ravel() if target else np.nan,
        }
    )
