"""Values that vary by age and risk, and the groups of people that settings can name.

A group is a risk and a year of age: low risk at ages 0 to OLDEST_AGE, then high risk.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from abm.errors import SetupError, require_known
from abm.values import DEFAULT, OneOrTable, Value
from networks.layers import EdgeLayer
from networks.network import Network
from networks.people import OLDEST_AGE, People

AGES = OLDEST_AGE + 1
RISKS = ("low", "high")
GROUPS = len(RISKS) * AGES

_BAND = re.compile(r"(\d+)(?:(\+)|-(\d+))?")


def ages_in(band: str) -> slice | None:
    """The years of a band written as 5-17, 65+ or 4; None if this is no band."""
    match = _BAND.fullmatch(band.replace(" ", ""))
    if match is None:
        return None
    first, is_open, last = match.groups()
    return slice(int(first), AGES if is_open else int(last or first) + 1)


def by_group(value: Any) -> NDArray[np.float64]:
    """A number, a table by age band, or a table by risk of either, as a value for each group."""
    if isinstance(value, Mapping) and value.keys() & set(RISKS):
        if value.keys() - {*RISKS, DEFAULT} or len(value) < len(RISKS):
            raise ValueError("a table by risk has just the entries low and high")
        return np.concatenate([_by_age(value.get(risk, value.get(DEFAULT))) for risk in RISKS])
    return np.tile(_by_age(value), len(RISKS))


def _by_age(value: Any) -> NDArray[np.float64]:
    if not isinstance(value, Mapping):
        return np.full(AGES, value, np.float64)
    values = np.full(AGES, np.nan)
    for band, number in value.items():
        ages = slice(0) if band == DEFAULT else ages_in(band)
        if ages is None or isinstance(number, Mapping):
            raise ValueError(f'"{band}" must be an age band such as "5-17" or "65+", with a number')
        if not np.isnan(values[ages]).all():
            raise ValueError(f'the age band "{band}" overlaps another')
        values[ages] = number
    values[np.isnan(values)] = value.get(DEFAULT, np.nan)
    if np.isnan(values).any():
        age = np.isnan(values).argmax()
        raise ValueError(f'no band holds age {age}: add one (the last as "65+"), or `{DEFAULT}`')
    return values


def _checked(value: Any) -> Any:
    by_group(value)
    return value


# mypy takes an alias that is applied twice for a recursive one.
ByGroup: TypeAlias = Annotated[  # type: ignore[misc]
    OneOrTable[OneOrTable[Value]], AfterValidator(_checked)
]


def table_by_group(values: Any, bands: Sequence[str]) -> dict[str, Any]:
    """An array by age band, or by risk and age band, as a table that settings take."""
    values = np.asarray(values)
    if values.ndim == 2:
        return {risk: table_by_group(row, bands) for risk, row in zip(RISKS, values, strict=True)}
    return dict(zip(bands, values.tolist(), strict=True))


def require_attributes(key: str, values: NDArray[Any], people: People) -> None:
    """Refuse values by group (in the last axis) that vary by something that people lack."""
    table = values.reshape(-1, len(RISKS), AGES)
    if people.age is None and (table != table[:, :, :1]).any():
        raise SetupError(f"{key} varies by age, so people need ages: give them in [population].")
    if people.high_risk is None and (table != table[:, :1]).any():
        raise SetupError(
            f"{key} varies by risk, so people need one: set population.high_risk ([0] for nobody)."
        )


@dataclass(frozen=True)
class Grouping:
    group: NDArray[np.uint8]
    people_by_group: NDArray[np.int32]
    first_in_group: NDArray[np.int64]


_GROUPINGS: WeakKeyDictionary[People, Grouping] = WeakKeyDictionary()


def grouping_of(people: People) -> Grouping:
    if people not in _GROUPINGS:
        group = np.zeros(people.size, np.uint8)
        if people.age is not None:
            group += np.minimum(people.age, OLDEST_AGE).astype(np.uint8)
        if people.high_risk is not None:
            group[people.high_risk] += AGES
        first = np.concatenate([[0], np.cumsum(np.bincount(group, minlength=GROUPS))])
        order = np.argsort(group, kind="stable").astype(np.int32)
        _GROUPINGS[people] = Grouping(group, order, first)
    return _GROUPINGS[people]


def members_of(key: str, description: str, network: Network) -> NDArray[np.bool_]:
    """Who fits `everyone`, `high_risk`, an age band, a layer's name or `attribute=value`.

    Several, joined by `&`, must all fit.
    """
    parts = [_members_of_one(key, part.strip(), network) for part in description.split("&")]
    return np.logical_and.reduce(parts)


def _members_of_one(key: str, name: str, network: Network) -> NDArray[np.bool_]:
    people = network.people
    if "=" in name:
        attribute, value = (part.strip() for part in name.split("=", 1))
        require_known(key, [attribute], people.attributes, "attribute")
        values = people.attributes[attribute].astype(str)
        require_known(key, [value], np.unique(values).tolist(), attribute)
        return values == value
    fits = np.zeros((len(RISKS), AGES), np.bool_)
    by_risk = {"everyone": slice(None), "low_risk": slice(0, 1), "high_risk": slice(1, 2)}
    layers = {layer.name: layer for layer in network.layers if isinstance(layer, EdgeLayer)}
    if (ages := ages_in(name)) is not None:
        fits[:, ages] = True
    elif name in by_risk:
        fits[by_risk[name]] = True
    else:
        require_known(key, [name], [*by_risk, *layers], "age band, group or layer")
        has_edges = np.zeros(people.size, np.bool_)
        has_edges[layers[name].a] = has_edges[layers[name].b] = True
        return has_edges
    require_attributes(key, fits.ravel(), people)
    return fits.ravel()[grouping_of(people).group]
