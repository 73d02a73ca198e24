"""The keys of a person's draws, and the durations drawn from them."""

import math

from abm.kernels.codes import Law, Purpose
from abm.kernels.rules import Duration, Period
from abm.kernels.state import Sim, Status
from networks.compiling import kernel
from networks.keyed import exponential, gamma, keyed, normal, uniform
from networks.records import Key


@kernel
def trait_key(sim: Sim, purpose: int, person: int) -> Key:
    """For what lasts a lifetime."""
    return keyed(keyed(sim.now.key, purpose), person)


@kernel
def case_key(sim: Sim, purpose: int, person: int, index: int) -> Key:
    """For the `index`th such draw since the person's latest infection, whenever that was."""
    return keyed(trait_key(sim, purpose, person), (sim.cases[person].episode << 32) + index)


@kernel
def counts_of(sim: Sim, person: int) -> Status:
    """The person's status, with its counts of draws restarted if they were infected since."""
    status = sim.status[person]
    if status.episode != sim.cases[person].episode:
        status.episode = sim.cases[person].episode
        status.tests_taken = status.times_interviewed = status.clock_ticks = 0
    return status


@kernel
def draw_days(duration: Duration, key: Key) -> float:
    if duration.law == Law.FIXED:
        return duration.scale
    if duration.law == Law.EXPONENTIAL:
        return duration.scale * exponential(key)
    return duration.scale * _bell_shaped(duration.law, duration.shape, key)


@kernel
def _bell_shaped(law: int, shape: float, key: Key) -> float:
    if law == Law.GAMMA:
        return gamma(key, shape)
    if law == Law.LOGNORMAL:
        return math.exp(shape * normal(key))
    return exponential(key) ** (1 / shape)


@kernel
def complies(sim: Sim, person: int, compliance: float) -> bool:
    """One lasting trait serves isolation and quarantine alike."""
    return uniform(trait_key(sim, Purpose.COMPLIANCE, person)) < compliance


@kernel
def uses_app(sim: Sim, person: int) -> bool:
    uptake = sim.programme.app_uptake[sim.people[person].group]
    return uniform(trait_key(sim, Purpose.APP_USE, person)) < uptake


@kernel
def personal_infectiousness(sim: Sim, person: int) -> float:
    """Gamma with mean 1, whose shape is the dispersion."""
    dispersion = sim.course.dispersion
    if dispersion == 0:
        return 1.0
    key = trait_key(sim, Purpose.INFECTIOUSNESS, person)
    return _bell_shaped(Law.GAMMA, dispersion, key) / dispersion


@kernel
def is_running(sim: Sim, period: Period) -> bool:
    return period.start <= sim.now.time < period.end
