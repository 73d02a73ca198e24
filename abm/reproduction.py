"""The reproduction number that a beta gives on a network, and the beta that gives one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from abm import buffers
from abm.epidemic import Epidemic
from abm.errors import SetupError
from abm.groups import grouping_of
from abm.kernels.codes import Category
from abm.kernels.outbreaks import FIRST_COUNTED, LAST_COUNTED, LAST_SPREADING, introduce
from abm.kernels.state import Sim
from abm.setup import Setup
from networks.keyed import key_of
from networks.network import Network
from networks.records import column

# Rough steps first, and then enough cases for a standard error near 0.3%.
_ROUGH_CASES, _SLOPE_CASES, _FINAL_CASES = 2_000, 20_000, 200_000
_ROUGH_STEPS = 25
_ROUGH_TOLERANCE = 0.1
# Of the beta that fresh contacts would need. Past it, nearly every contact is infected already.
_HIGHEST_MULTIPLE = 100
_MOST_OUTBREAKS = 300_000
# An outbreak that infects more of the population than this would feel its own immunity.
_LARGEST_SHARE_INFECTED = 0.005
_EVERY_DAY = 0b1111111


@dataclass(frozen=True)
class Estimate:
    beta: float
    reproduction_number: float
    standard_error: float
    """Of the reproduction number, from sampling."""


def solve_beta(network: Network, epidemic: Epidemic) -> Estimate:
    """The beta for `disease.reproduction_number`. It depends on the network's seed alone."""
    target = epidemic.disease.reproduction_number
    if not target:
        return Estimate(0.0, 0.0, 0.0)
    beta = _beta_if_contacts_were_fresh(Setup(network, epidemic, 0.0), target)
    highest_beta = _HIGHEST_MULTIPLE * beta
    for _ in range(_ROUGH_STEPS):
        rough = estimate(network, epidemic, beta, target, _ROUGH_CASES).reproduction_number
        if abs(rough / target - 1) < _ROUGH_TOLERANCE:
            break
        beta *= min(2.0, max(0.5, target / rough)) if rough else 2.0
        if beta > highest_beta:
            break
    if abs(rough / target - 1) >= _ROUGH_TOLERANCE:
        raise _out_of_reach(target, rough)
    above, below = (
        estimate(network, epidemic, beta * step, target, _SLOPE_CASES).reproduction_number
        for step in (1.15, 1 / 1.15)
    )
    elasticity = max(0.05, math.log(above / below) / math.log(1.15**2))
    reached = math.sqrt(above * below)
    for cases in (_SLOPE_CASES, _FINAL_CASES):
        beta *= (target / reached) ** (1 / elasticity)
        last = estimate(network, epidemic, beta, target, cases)
        reached = last.reproduction_number
    if abs(reached - target) > 0.02 * target + 4 * last.standard_error:
        raise _out_of_reach(target, reached)
    beta *= (target / reached) ** (1 / elasticity)
    return Estimate(float(f"{beta:.5g}"), target, last.standard_error)


def estimate(
    network: Network, epidemic: Epidemic, beta: float, roughly: float, cases: int
) -> Estimate:
    """Count the offspring of about that many cases. `roughly` is a guess, to size the work."""
    setup, rng = Setup(network, epidemic, beta), np.random.default_rng([network.seed, cases])
    state = _at_initial_immunity(setup, key_of(network.seed, cases), rng)
    susceptible = np.flatnonzero(column(state.people, "stage") == Category.SUSCEPTIBLE)
    if len(susceptible) == 0:
        raise SetupError("disease.reproduction_number: nobody is susceptible at time 0.")
    tolerable_growth = (_LARGEST_SHARE_INFECTED * len(susceptible) / roughly) ** (
        1 / LAST_SPREADING
    )
    growth = min(roughly, max(1.25, tolerable_growth))
    counted = sum(growth**generation for generation in range(FIRST_COUNTED, LAST_COUNTED + 1))
    starters = rng.choice(susceptible, min(_MOST_OUTBREAKS, math.ceil(cases / counted)))
    scratch = np.zeros(len(state.people), np.int8), np.zeros(len(state.people), np.int32)
    spare_slots = 0
    while True:
        counts = np.zeros((len(starters), 2), np.int64)
        trial = buffers.with_room(buffers.copy_of(state), spare_slots)
        if introduce(trial, starters, growth / roughly, *scratch, counts):
            break
        spare_slots = 2 * len(trial.queue.events)
    parents, offspring = counts.sum(axis=0)
    ratio = offspring / max(1, parents)
    error = np.linalg.norm(counts[:, 1] - ratio * counts[:, 0]) / max(1, parents)
    return Estimate(beta, float(ratio), float(error))


def _at_initial_immunity(setup: Setup, key: Any, rng: np.random.Generator) -> Sim:
    """A state with no last day, in which layers are always open, at their mean weight."""
    state = buffers.new_state(setup, key, keep_log=False)
    people, stages = setup.seeding.draw(rng)
    is_immune = stages < Category.INFECTED
    column(state.people, "stage")[people[is_immune]] = stages[is_immune]
    marks = state.queue.marks
    marks.horizon, marks.dealt_until, marks.slice_count = math.inf, math.inf, 1
    buffers.set_headroom(state, setup.headroom(state.programme, state.now.ceiling))
    layers = np.array(state.meetings.layers)
    layers["weight"] *= _shares_open(setup)
    layers["open_days_of_week"] = _EVERY_DAY
    meetings = state.meetings._replace(layers=layers, is_closed=state.meetings.is_closed[:0])
    return state._replace(meetings=meetings)


def _shares_open(setup: Setup) -> list[float]:
    """Over a week, or with closed dates over the run, extended to the last of them."""
    shares = []
    for layer in setup.network.layers:
        closed = layer.calendar.closed_days
        days = max(setup.epidemic.days, max(closed) + 1) if closed else 7
        shares.append(float(layer.calendar.is_open(np.arange(days)).mean()))
    return shares


def _infectious_days(setup: Setup) -> float:
    """Roughly, the days of an infection weighted by their infectiousness."""
    course = setup.course
    infectiousness = column(course.by_group, "infectiousness").mean(axis=1)
    exits = course.exit_probability.mean(axis=1)
    visits = np.linalg.inv(np.eye(len(exits)) - exits)[course.first_stage]
    return float(
        sum(
            visits[stage] * infectiousness[stage] * setup.graph[name].mean_days
            for stage, name in enumerate(setup.stage_names)
            if name in setup.graph
        )
    )


def _contacts_per_day(setup: Setup) -> float:
    meetings, total = setup.meetings, 0.0
    for index, layer in enumerate(setup.network.layers):
        facts, weights = meetings.layers[index], getattr(layer, "edge_weight", None)
        pairs = len(getattr(layer, "a", ())) if weights is None else float(weights.sum())
        days_met = (facts.meeting_probability or 1) / max(1, facts.period_days)
        mixed = meetings.contacts_so_far[index, :, -1].mean()
        total += layer.weight * (2 * pairs * days_met / setup.network.people.size + mixed)
    return total


def _beta_if_contacts_were_fresh(setup: Setup, target: float) -> float:
    offspring = _infectious_days(setup) * _contacts_per_day(setup)
    offspring *= float(setup.course.susceptibility[grouping_of(setup.network.people).group].mean())
    if offspring == 0:
        raise _out_of_reach(target, 0)
    return target / offspring


def _out_of_reach(target: float, reached: float) -> SetupError:
    return SetupError(
        f"disease.reproduction_number = {target:g} cannot be reached on these contacts: the search "
        f"ended at {reached:.3g}. Choose a number nearer to that, or set disease.beta."
    )
