"""Whom a person met in a span of days, and how soon each route would reach them."""

import math

from abm.kernels.codes import NO_LAYER, Reason
from abm.kernels.draws import draw_days, uses_app
from abm.kernels.spreading import first_mixed_contact, is_kept, mixed_rate_per_day
from abm.kernels.state import Found, Sim
from networks.compiling import kernel, prefetch
from networks.keyed import exponential, keyed, uniform
from networks.meetings import LayerKind, edges_of, is_open, met, mixed_partner
from networks.records import Key

_BY_HAND, _HAND_DELAY, _BY_APP, _APP_DELAY, _HOUSEHOLD_DELAY = range(5)


@kernel
def recall_contacts(sim: Sim, person: int, first_day: int, last_day: int, key: Key) -> None:
    """Fill `sim.found`. Someone who was met on several days or layers is one contact."""
    sim.now.found_count = 0
    for layer in range(len(sim.meetings.layers)):
        if sim.meetings.layers[layer].kind == LayerKind.WELL_MIXED:
            _recall_mixed(sim, person, layer, first_day, last_day, key)
        else:
            _recall_edges(sim, person, layer, first_day, last_day, key)
    if sim.programme.rules.tracing.household:
        _recall_household(sim, person, last_day, key)


@kernel
def _recall_edges(
    sim: Sim, person: int, layer: int, first_day: int, last_day: int, key: Key
) -> None:
    start, end = edges_of(sim.meetings, person, layer)
    highest_probability = sim.programme.rules.tracing.highest_probability
    for edge in range(start, end):
        prefetch(sim.place_in_found, sim.meetings.neighbour[edge])
    for edge in range(start, end):
        other = sim.meetings.neighbour[edge]
        if uniform(keyed(keyed(key, other), _BY_HAND)) >= highest_probability:
            continue
        for day in range(last_day, first_day - 1, -1):
            if met(sim.meetings, layer, person, edge, day) and is_kept(
                sim, layer, person, other, day
            ):
                _try_routes(sim, person, other, layer, day, keyed(key, other))
                break


@kernel
def _recall_mixed(
    sim: Sim, person: int, layer: int, first_day: int, last_day: int, key: Key
) -> None:
    """The contacts that the person made, and the one that infected them."""
    rate, case = mixed_rate_per_day(sim, person, layer), sim.cases[person]
    for day in range(first_day, last_day + 1):
        contact = first_mixed_contact(sim, person, layer, day)
        mark = exponential(contact) / rate if is_open(sim.meetings, layer, day) else math.inf
        while mark < 1:
            other = mixed_partner(sim.meetings, person, layer, keyed(contact, 2))
            has_happened = day + uniform(keyed(contact, 1)) <= sim.now.time
            if has_happened and other != person and is_kept(sim, layer, person, other, day):
                _try_routes(sim, person, other, layer, day, keyed(key, other))
            contact = keyed(contact, 0)
            mark += exponential(contact) / rate
    day = int(case.infected_at)
    if case.episode > 0 and case.layer == layer and first_day <= day <= last_day:
        _try_routes(sim, person, case.infector, layer, day, keyed(key, case.infector))


@kernel
def _recall_household(sim: Sim, person: int, last_day: int, key: Key) -> None:
    homes, home = sim.households, sim.households.household[person]
    if home < 0:
        return
    for place in range(homes.first_member[home], homes.first_member[home + 1]):
        other = homes.members[place]
        if other != person:
            found = _note(sim, other, NO_LAYER, last_day)
            duration = sim.programme.rules.tracing.household_delay_days
            delay = draw_days(duration, keyed(keyed(key, other), _HOUSEHOLD_DELAY))
            if delay <= found.automatic_delay_days:
                found.automatic_delay_days, found.automatic_reason = delay, Reason.HOUSEHOLD.value


@kernel
def _try_routes(sim: Sim, person: int, other: int, layer: int, day: int, key: Key) -> None:
    """One draw for the pair serves every layer, so a second layer is no second chance."""
    found, by_hand = _note(sim, other, layer, day), sim.programme.tracing[layer]
    if uniform(keyed(key, _BY_HAND)) < by_hand.probability:
        delay = draw_days(by_hand.delay_days, keyed(key, _HAND_DELAY))
        if delay < found.manual_delay_days:
            found.manual_delay_days, found.manual_layer = delay, layer
    rules = sim.programme.rules.tracing
    is_recorded = uniform(keyed(key, _BY_APP)) < rules.app_probability
    if is_recorded and uses_app(sim, person) and uses_app(sim, other):
        found.automatic_delay_days = draw_days(rules.app_delay_days, keyed(key, _APP_DELAY))
        found.automatic_reason = Reason.APP.value


@kernel
def _note(sim: Sim, other: int, layer: int, day: int) -> Found:
    # place_in_found is never cleared: a place counts only if it points back to the person.
    place = sim.place_in_found[other]
    if place < sim.now.found_count and sim.found[place].person == other:
        sim.found[place].last_day = max(sim.found[place].last_day, day)
        return sim.found[place]
    found = sim.found[sim.now.found_count]
    sim.place_in_found[other] = sim.now.found_count
    sim.now.found_count += 1
    found.person, found.last_day, found.automatic_layer = other, day, layer
    found.manual_delay_days = found.automatic_delay_days = math.inf
    return found
