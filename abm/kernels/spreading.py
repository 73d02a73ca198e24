"""Candidate contacts, drawn ahead for each infectious stage.

The candidates are a Poisson process in time, partner and a mark. The mark is the multiple of the
unmodified hazard that the contact needs in order to transmit. They are drawn in the order of their
marks, up to a ceiling, so raising the hazard adds candidates and moves none.
"""

from abm.kernels.books import may_be_susceptible
from abm.kernels.codes import Due, Purpose
from abm.kernels.draws import case_key, personal_infectiousness, trait_key
from abm.kernels.queue import schedule
from abm.kernels.stages import infectiousness_in
from abm.kernels.state import Sim
from networks.compiling import kernel
from networks.keyed import exponential, keyed, pair_key, uniform
from networks.meetings import (
    LayerKind,
    edge_at,
    is_open,
    met,
    mixed_contacts_per_day,
    mixed_partner,
    strength,
)
from networks.records import Key

STRETCH_DAYS = 32.0
"""A long stage is drawn this much at a time, which bounds what one event adds to the queue."""


@kernel
def stretch_end(sim: Sim, person: int) -> float:
    case = sim.cases[person]
    return min(case.stage_end, case.stage_start + (case.stretch + 1) * STRETCH_DAYS)


@kernel
def draw_contacts(sim: Sim, person: int, stage: int) -> None:
    """Schedule the candidates that remain in this stretch. Doing it twice does no harm."""
    case = sim.cases[person]
    hazard = sim.course.beta * infectiousness_in(sim, person, stage)
    start, end = case.stage_start + case.stretch * STRETCH_DAYS, stretch_end(sim, person)
    if hazard == 0 or end <= start:
        return
    _draw_on_edges(sim, person, hazard * personal_infectiousness(sim, person), start, end)
    for layer in range(len(sim.meetings.layers)):
        if sim.meetings.layers[layer].kind == LayerKind.WELL_MIXED:
            _draw_mixed(sim, person, layer, hazard * sim.meetings.layers[layer].weight, start, end)


@kernel
def _draw_on_edges(sim: Sim, person: int, hazard: float, start: float, end: float) -> None:
    meetings, case = sim.meetings, sim.cases[person]
    layers, strength_before, total_strength = len(meetings.layers), sim.strength_before, 0.0
    for layer in range(layers):
        strength_before[layer] = total_strength
        total_strength += strength(meetings, person, layer)
    expected = hazard * total_strength * (end - start)
    if expected == 0:
        return
    key = case_key(sim, Purpose.CONTACTS, person, (case.stages_entered << 16) + case.stretch)
    mark, index = exponential(keyed(key, 0)) / expected, 0
    while mark < sim.now.ceiling:
        position, layer = uniform(keyed(key, index + 2)) * total_strength, 0
        for each in range(layers - 1):
            layer += strength_before[each + 1] < position
        edge = edge_at(meetings, person, layer, position - strength_before[layer])
        time = start + uniform(keyed(key, index + 1)) * (end - start)
        other = meetings.neighbour[edge]
        if _may_catch_it(sim, other) & met(meetings, layer, person, edge, int(time)):
            _propose(sim, person, other, layer, time, mark)
        index += 3
        mark += exponential(keyed(key, index)) / expected


@kernel
def _draw_mixed(
    sim: Sim, person: int, layer: int, probability: float, start: float, end: float
) -> None:
    """A day's contacts come in the order of a mark from 0 to 1. Only the lowest can transmit."""
    rate = mixed_rate_per_day(sim, person, layer)
    if rate == 0 or probability == 0:
        return
    highest_mark = min(1.0, probability * sim.now.ceiling)
    for day in range(int(start), int(end) + 1):
        if not is_open(sim.meetings, layer, day):
            continue
        key = first_mixed_contact(sim, person, layer, day)
        mark = exponential(key) / rate
        while mark < highest_mark:
            time = day + uniform(keyed(key, 1))
            other = mixed_partner(sim.meetings, person, layer, keyed(key, 2))
            is_in_stretch = start <= time < min(end, day + 1.0)
            if is_in_stretch and other != person and _may_catch_it(sim, other):
                _propose(sim, person, other, layer, time, mark / probability)
            key = keyed(key, 0)
            mark += exponential(key) / rate


@kernel
def mixed_rate_per_day(sim: Sim, person: int, layer: int) -> float:
    """A probability cannot pass 1, so in a well-mixed layer superspreaders make more contacts."""
    contacts_per_day = mixed_contacts_per_day(sim.meetings, person, layer)
    return contacts_per_day * personal_infectiousness(sim, person)


@kernel
def first_mixed_contact(sim: Sim, person: int, layer: int, day: int) -> Key:
    """Below a contact's key, 0 is the next contact's, 1 its time and 2 its partner."""
    return keyed(trait_key(sim, Purpose.MIXING, person) ^ sim.meetings.layers[layer].key, day)


@kernel
def _may_catch_it(sim: Sim, person: int) -> bool:
    return may_be_susceptible(sim, person) | sim.course.allows_reinfection


@kernel
def _propose(sim: Sim, source: int, person: int, layer: int, time: float, mark: float) -> None:
    if time >= sim.now.time:
        step = sim.cases[source].step
        schedule(sim, Due.CONTACT, time, person, other=source, value=mark, tag=step, layer=layer)


@kernel
def is_kept(sim: Sim, layer: int, one: int, other: int, day: int) -> bool:
    """Whether policies let a pair meet. The same pairs go on meeting while a layer is thinned."""
    if not sim.now.any_thinning or day < 0:
        return True
    key = keyed(sim.now.key, Purpose.THINNING) ^ sim.meetings.layers[layer].key
    return uniform(pair_key(key, one, other)) < sim.share_kept[day, layer]
