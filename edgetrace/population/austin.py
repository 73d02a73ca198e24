"""Austin's people and layers, from the tables of Wang et al. (PNAS 2022)."""

from typing import Any

from compartments.austin import tables
from networks.calendar import WEEKDAYS


def austin_population() -> dict[str, Any]:
    """The `population` and `layers` tables of a scenario. Its start date is `tables.START`."""
    low_risk, high_risk = tables.POPULATION
    ages = [low + high for low, high in zip(low_risk, high_risk, strict=True)]
    population = {
        "size": 100_000,
        "age_bands": list(tables.AGE_BAND_STARTS),
        "ages": ages,
        "high_risk": [high / everyone for high, everyone in zip(high_risk, ages, strict=True)],
    }
    layers: dict[str, dict[str, Any]] = {
        name: {"matrix": [list(row) for row in matrix]} for name, matrix in tables.CONTACTS.items()
    }
    for name, dates in tables.CLOSED_DATES.items():
        layers[name] |= {"weekdays": list(WEEKDAYS[:5]), "closed_dates": sorted(dates)}
    return {"population": population, "layers": layers}
