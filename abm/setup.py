"""An epidemic on a network, checked and packed once, for any number of replicates to share."""

import math
from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from abm.disease import pack_course
from abm.epidemic import Epidemic, Measures
from abm.errors import SetupError
from abm.groups import members_of
from abm.initial import Seeding
from abm.kernels.codes import Category
from abm.kernels.rules import Programme
from abm.kernels.spreading import STRETCH_DAYS
from abm.programme import pack_households, pack_programme
from abm.stages import BUILT_IN_STAGES
from abm.steering import check_policies
from networks.adjacency import meetings_of
from networks.layers import WellMixedLayer
from networks.network import Network
from networks.records import column

_MOST_CANDIDATES_AT_ONCE = 2e7
_PROGRAMMES_KEPT = 512
_STRONGEST: WeakKeyDictionary[Network, float] = WeakKeyDictionary()


class Setup:
    """Runs never change it. `beta` takes the place of the disease's own, if that is given."""

    def __init__(self, network: Network, epidemic: Epidemic, beta: float | None = None) -> None:
        beta = epidemic.disease.beta if beta is None else beta
        if beta is None:
            raise SetupError("disease.beta is not set. Solve it from reproduction_number first.")
        self.network, self.epidemic = network, epidemic
        self.graph = epidemic.disease.graph()
        self.stage_names = (*BUILT_IN_STAGES, *self.graph)
        self.layer_names = tuple(layer.name for layer in network.layers)
        self.test_kinds = tuple(epidemic.testing.assays) if epidemic.testing else ()
        self.meetings = meetings_of(network)
        self.households = pack_households(epidemic.tracing, network.people)
        self.course = pack_course(epidemic.disease, self.graph, beta, network.people)
        self.seeding = Seeding(
            epidemic.initial, network.people, self.stage_names, self.course.first_stage
        )
        self.screened = self._screened()
        self._programmes: dict[frozenset[tuple[str, float]], tuple[Measures, Programme]] = {}
        self._highest_hazard = beta * float(column(self.course.by_group, "infectiousness").max())
        self._check_disease_suits_programme()
        self.check_transmission(np.ones(len(self.layer_names)))
        self.measures({})
        check_policies(self)

    def measures(self, changes: Mapping[str, float]) -> tuple[Measures, Programme]:
        """The settings and their packed form, with the numbers that policies have changed."""
        key = frozenset(changes.items())
        if key in self._programmes:
            return self._programmes[key]
        epidemic = self.epidemic
        measures = epidemic.changed(changes) if changes else epidemic
        packed = pack_programme(measures, self.graph, self.network, epidemic.days, epidemic.start)
        if len(self._programmes) < _PROGRAMMES_KEPT:
            self._programmes[key] = measures, packed
        return measures, packed

    def check_transmission(self, factor_by_layer: NDArray[np.float64]) -> None:
        highest = self._highest_hazard * self.course.susceptibility.max()
        for layer, factor in zip(self.network.layers, factor_by_layer, strict=True):
            if isinstance(layer, WellMixedLayer) and highest * layer.weight * factor > 1:
                raise SetupError(
                    f"In the well-mixed layer '{layer.name}' a contact would transmit with "
                    f"probability {highest * layer.weight * factor:.3g}. Lower disease.beta, and "
                    "raise the layer's contacts to make up for it."
                )

    def headroom(self, programme: Programme, ceiling: float) -> int:
        """More slots than one event can add to the queue."""
        size, rules, dispersion = self.network.people.size, programme.rules, self.course.dispersion
        # Past this, a gamma of that shape has a chance below 1e-17.
        most_infectious = 1 + 10 / math.sqrt(dispersion) + 40 / dispersion if dispersion else 1
        hazard = self._highest_hazard * most_infectious * ceiling
        candidates = hazard * _strongest_person(self.network) * STRETCH_DAYS
        if candidates > _MOST_CANDIDATES_AT_ONCE * most_infectious:
            raise SetupError(
                f"disease.beta = {self.course.beta:g} is too high to simulate with these contacts. "
                "It is a hazard a day, so at 20 transmission is already all but certain."
            )
        rate = rules.testing.random_rate_per_day + rules.flu_rate_per_day
        expected = candidates + rate * size + rules.imports_per_day
        # A case can name everyone, and a day's spare tests can go to everyone.
        return size + math.ceil(expected + 12 * math.sqrt(expected)) + 256

    def _screened(self) -> NDArray[np.int64]:
        screening = self.epidemic.testing and self.epidemic.testing.screening
        if not screening:
            return np.zeros(0, np.int64)
        return np.flatnonzero(members_of("testing.screening.group", screening.group, self.network))

    def _check_disease_suits_programme(self) -> None:
        epidemic, stages = self.epidemic, self.graph.values()
        testing, tracing = epidemic.testing, epidemic.tracing
        has_symptoms = epidemic.flu or any(stage.symptomatic for stage in stages)
        acts_on_symptoms = (testing and testing.symptomatic_probability) or (
            tracing and tracing.trigger == "symptoms"
        )
        if acts_on_symptoms and not has_symptoms:
            raise SetupError(
                "Testing or tracing waits for symptoms, but no stage has any, so nothing can "
                "trigger it. Set symptomatic = true in a stage."
            )
        in_hospital = column(self.course.stages, "category") == Category.HOSPITALIZED
        dying = self.course.exit_probability[in_hospital, :, Category.DEAD]
        if epidemic.hospital and not ((dying > 0) & (dying < 1)).any():
            raise SetupError(
                "[hospital] needs a disease with a hospital stage that may or may not end in death."
            )


def _strongest_person(network: Network) -> float:
    """At least anyone's summed weight of contacts a day."""
    if network not in _STRONGEST:
        meetings, total = meetings_of(network), 0.0
        for index, layer in enumerate(network.layers):
            stride = len(network.layers)
            degrees: NDArray[Any] = (
                meetings.first_edge[index + 1 :: stride] - meetings.first_edge[index:-1:stride]
            )
            if meetings.layers[index].has_edge_weights:
                last_edges = meetings.first_edge[index + 1 :: stride][degrees > 0] - 1
                degrees = meetings.weight_so_far[last_edges]
            mixed = meetings.contacts_so_far[index].max()
            total += layer.weight * (degrees.max(initial=0) + mixed)
        _STRONGEST[network] = total
    return _STRONGEST[network]
