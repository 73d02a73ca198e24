"""Layers that are drawn from a matrix or a mean number of contacts."""

from dataclasses import dataclass

import numpy as np

from edgetrace.errors import InputError
from edgetrace.population.remarks import Remarks
from edgetrace.population.settings import Kind, LayerSettings
from networks.calendar import Calendar
from networks.layers import AcquaintanceLayer, EdgeLayer, Layer, WellMixedLayer
from networks.matrices import ContactMatrix, count_contacts, mixing_error
from networks.people import People
from networks.synthetic.drawing import Pairs, stream
from networks.synthetic.households import household_pairs
from networks.synthetic.places import LARGEST_SCHOOL, LARGEST_WORKPLACE, place_pairs
from networks.synthetic.random_graphs import random_pairs, regular_pairs

ACQUAINTANCE_MEETING_PROBABILITY = 1 / 3
DEGREE_TOLERANCE = 0.05
MIXING_TOLERANCE = 0.1
HOME_MIXING_TOLERANCE = 0.2


@dataclass(frozen=True)
class Fit:
    """How near a drawn layer comes to what was asked."""

    matrix: ContactMatrix
    """Reciprocal, as the layer was fitted to it."""
    target_degree: float
    mixing_error: float
    rescaling: float = 1.0
    """The factor on the weight of homes whose sizes were given, which meets the matrix's total."""


@dataclass(frozen=True)
class Recipe:
    """A layer to be drawn."""

    name: str
    kind: Kind
    settings: LayerSettings
    matrix: ContactMatrix | None
    """None only for households whose sizes are given."""

    def __post_init__(self) -> None:
        allowed = {
            "largest_group": self.kind in ("schools", "workplaces"),
            "meeting_probability": self.kind not in ("households", "well_mixed"),
            "reciprocal": self.kind == "well_mixed",
            "matrix": self.kind != "regular",
            "matrix_file": self.kind != "regular",
        }
        for key in self.settings.model_dump(exclude_defaults=True):
            if not allowed.get(key, True):
                raise InputError(
                    f"layers.{self.name}.{key} does not apply to a layer of kind "
                    f"'{self.kind}'. Remove it, or choose another kind."
                )

    @property
    def meeting_probability(self) -> float:
        usual = ACQUAINTANCE_MEETING_PROBABILITY if self.kind == "acquaintances" else 1
        return self.settings.meeting_probability or usual


def draw_layer(
    recipe: Recipe, people: People, calendar: Calendar, seed: int, *, sizes_given: bool
) -> tuple[Layer, Fit | None]:
    """`sizes_given` says that households were not sized to suit the matrix."""
    name, matrix, weight = recipe.name, recipe.matrix, recipe.settings.weight
    if recipe.kind == "well_mixed":
        assert matrix is not None
        matrix = matrix.reciprocal(people) if recipe.settings.reciprocal else matrix
        return WellMixedLayer(
            name=name,
            weight=weight,
            calendar=calendar,
            contacts_per_day=matrix.contacts_per_day,
            band_start_ages=matrix.band_start_ages,
        ), None
    a, b = _draw_pairs(recipe, people, stream(seed, f"layer {name}"))
    fit = None
    if matrix is not None:
        rescale = sizes_given and recipe.kind == "households"
        fit = _measure_fit((a, b), recipe.meeting_probability, matrix, people, rescale=rescale)
        weight *= fit.rescaling
    layer = EdgeLayer(name=name, weight=weight, calendar=calendar, a=a, b=b)
    return met_by_chance(layer, recipe.meeting_probability), fit


def met_by_chance(layer: EdgeLayer, probability: float) -> EdgeLayer:
    if probability == 1:
        return layer
    return AcquaintanceLayer(**vars(layer), meeting_probability=probability)


def _draw_pairs(recipe: Recipe, people: People, rng: np.random.Generator) -> Pairs:
    if recipe.kind == "households":
        assert people.household is not None
        return household_pairs(people.household)
    assert recipe.matrix is not None
    pairs_matrix = recipe.matrix.scaled(1 / recipe.meeting_probability)
    if recipe.kind in ("schools", "workplaces"):
        usual = LARGEST_SCHOOL if recipe.kind == "schools" else LARGEST_WORKPLACE
        return place_pairs(people, pairs_matrix, recipe.settings.largest_group or usual, rng)
    if recipe.kind != "regular":
        return random_pairs(people, pairs_matrix, rng)
    degree = pairs_matrix.mean_contacts(people)
    if not np.isclose(degree, round(degree)):
        raise InputError(
            f"layers.{recipe.name}: everyone in a regular layer would need {degree:g} edges. "
            "Choose contacts_per_day so that this is a whole number."
        )
    return regular_pairs(people.size, round(degree), rng)


def _measure_fit(
    pairs: Pairs, probability: float, matrix: ContactMatrix, people: People, *, rescale: bool
) -> Fit:
    contacts = probability * count_contacts(
        *pairs, matrix.bands(people), len(matrix.band_start_ages)
    )
    target_degree = matrix.mean_contacts(people)
    rescaling = target_degree * people.size / contacts.sum() if rescale and contacts.any() else 1
    error = mixing_error(contacts * rescaling, matrix.total_contacts(people))
    return Fit(matrix.reciprocal(people), target_degree, error, float(rescaling))


def remark_on_fit(recipe: Recipe, fit: Fit, degree: float, remarks: Remarks) -> None:
    """Say how a layer of this mean daily degree fits, with a warning if that is badly."""
    text = f"Layer {recipe.name} has {degree:.2f} contacts a person on an open day"
    if fit.rescaling != 1:
        text += f", from the given households; its weight is multiplied by {fit.rescaling:.3g}"
    text += (
        f" to match {fit.target_degree:.2f}"
        if fit.rescaling != 1
        else f" (target {fit.target_degree:.2f})"
    )
    if len(fit.matrix.band_start_ages) > 1:
        text += f", and its age mixing is {fit.mixing_error:.1%} from the reciprocal matrix"
    tolerance = HOME_MIXING_TOLERANCE if recipe.kind == "households" else MIXING_TOLERANCE
    degree_error = abs(degree * fit.rescaling - fit.target_degree)
    if degree_error <= DEGREE_TOLERANCE * fit.target_degree and fit.mixing_error <= tolerance:
        remarks.notes.append(f"{text}.")
    elif fit.rescaling != 1:
        remarks.warnings.append(f"{text}. Households of these sizes come no nearer to it.")
    else:
        remarks.warnings.append(
            f"{text}. More people or wider age bands (reband) may fit better, unless the matrix "
            "does not suit these ages or groups."
        )
