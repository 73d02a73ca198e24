"""Build the network that a scenario's [population] and [layers] describe."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from edgetrace.errors import InputError, input_errors
from edgetrace.limits import require_memory
from edgetrace.population.calendars import calendar_of
from edgetrace.population.demography import Demography
from edgetrace.population.drawn_layers import Fit, Recipe, draw_layer, remark_on_fit
from edgetrace.population.files import read_files, with_people_added
from edgetrace.population.matrices import given_matrix, matrix_for, warn_if_transposed
from edgetrace.population.remarks import Remarks, under_key
from edgetrace.population.settings import LayerSettings, PopulationSettings
from networks.description import mean_daily_degree
from networks.network import Network
from networks.people import People
from networks.synthetic.households import household_sizes

# An edge's two ends, and its two entries in the adjacency table.
_BYTES_PER_EDGE = 16
# Attributes, scratch space while building, and one replicate's state.
_BYTES_PER_PERSON = 120
_BYTES_PER_ID = 70
_PREVIEW_PEOPLE = 10_000


@dataclass(frozen=True, eq=False)
class BuiltNetwork:
    network: Network
    notes: tuple[str, ...] = ()
    """What was understood, and how well the layers fit, a sentence each."""
    warnings: tuple[str, ...] = ()
    """Where the network is not what was asked for. These are not among the notes."""
    fits: Mapping[str, Fit] = field(default_factory=dict)
    """For each layer of edges that was drawn to a target."""


@input_errors()
def build_network(
    population: PopulationSettings,
    layers: Mapping[str, LayerSettings],
    start: datetime.date | None = None,
) -> BuiltNetwork:
    """The same settings always give the same network. Without `start`, day 0 is a Monday."""
    remarks = Remarks()
    calendars = {name: calendar_of(name, layer, start) for name, layer in layers.items()}
    demography = Demography.of(population, remarks)
    recipes = [
        Recipe(name, kind, layer, given_matrix(name, layer, population, remarks))
        for name, layer in layers.items()
        if (kind := layer.kind_for(name))
    ]
    listed, built = read_files(population, layers, calendars, remarks)
    size = _size(population, listed)
    people = listed or People(size)
    sizes_given = people.household is not None or demography.household_size_shares is not None
    _refuse_missing_contacts(recipes, sizes_given=sizes_given)
    _refuse_past_memory(size, listed, demography, recipes)

    people = demography.with_ages(with_people_added(people, size, population.seed, remarks))
    for recipe in recipes:
        if recipe.matrix is not None:
            warn_if_transposed(people, recipe.name, recipe.settings, recipe.matrix, remarks)
    recipes = [_suited_to(people, recipe) for recipe in recipes]
    homes = [recipe for recipe in recipes if recipe.kind == "households"]
    if people.household is None and (homes or sizes_given):
        with under_key(f"layers.{homes[0].name}" if homes else "population.household_sizes"):
            matrix = homes[0].matrix if homes else None
            people = demography.with_households(people, matrix, renumber=listed is None)
    people = demography.with_risk(people)

    fits = {}
    for recipe in recipes:
        name = recipe.name
        # A second layer of households takes the sizes that the first was given.
        is_sized = sizes_given or any(recipe is later for later in homes[1:])
        with under_key(f"layers.{name}"):
            layer, fit = draw_layer(
                recipe, people, calendars[name], population.seed, sizes_given=is_sized
            )
        built[name] = (layer,)
        if fit is not None:
            fits[name] = fit
            remark_on_fit(recipe, fit, mean_daily_degree(layer, people), remarks)
    network = Network(
        people, tuple(layer for name in layers for layer in built[name]), population.seed
    )
    return BuiltNetwork(network, tuple(remarks.notes), tuple(remarks.warnings), fits)


def _size(population: PopulationSettings, listed: People | None) -> int:
    if listed is None:
        if population.size is None:
            raise InputError(
                "population.size is missing: add it, or name a file of people or edges."
            )
        return population.size
    if population.size is not None and population.size < listed.size:
        raise InputError(
            f"population.size is {population.size:,}, but the files name {listed.size:,} people. "
            "Raise it, or leave it out."
        )
    return population.size or listed.size


def _suited_to(people: People, recipe: Recipe) -> Recipe:
    if recipe.matrix is None:
        return recipe
    with under_key(f"layers.{recipe.name}"):
        matrix = matrix_for(people, recipe.name, recipe.settings, recipe.matrix)
    return replace(recipe, matrix=matrix)


def _refuse_missing_contacts(recipes: list[Recipe], *, sizes_given: bool) -> None:
    for recipe in recipes:
        is_home = recipe.kind == "households"
        if recipe.matrix is None and not (is_home and sizes_given):
            also = ", or give population.household_sizes" if is_home else ""
            raise InputError(
                f"layers.{recipe.name} has no contacts. Give it a file, contacts_per_day, a "
                f"matrix or a matrix_file{also}."
            )


def _refuse_past_memory(
    size: int, listed: People | None, demography: Demography, recipes: list[Recipe]
) -> None:
    """Count the edges on a sample of the people, before any large array exists."""
    sample = demography.with_ages(listed or People(min(size, _PREVIEW_PEOPLE)))
    degree = 0.0
    for recipe in recipes:
        matrix = _suited_to(sample, recipe).matrix
        if recipe.kind == "households" and (housemates := _given_housemates(sample, demography)):
            degree += housemates
        elif matrix is not None and recipe.kind != "well_mixed":
            degree += min(matrix.mean_contacts(sample) / recipe.meeting_probability, size)
    edges = size * degree / 2
    require_memory(
        size * (_BYTES_PER_PERSON + (_BYTES_PER_ID if listed else 0)) + edges * _BYTES_PER_EDGE,
        f"{size:,} people with {edges:,.0f} edges",
        "Lower population.size, or the layers' contacts.",
    )


def _given_housemates(people: People, demography: Demography) -> float | None:
    """The mean number of housemates, if households or their sizes are given."""
    if people.household is not None:
        shares = np.bincount(household_sizes(people.household), minlength=2)[1:]
    elif demography.household_size_shares is not None:
        shares = np.array(demography.household_size_shares)
    else:
        return None
    sizes = np.arange(1.0, len(shares) + 1)
    return float(np.average(sizes - 1, weights=shares * sizes)) if shares.any() else None
