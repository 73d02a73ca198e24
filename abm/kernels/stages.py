"""The draws that make a person's course of disease. Asking again gives the same answer."""

from abm.kernels.codes import NO_STAGE, Category, Purpose, Vaccine
from abm.kernels.draws import case_key, draw_days
from abm.kernels.state import Sim
from networks.compiling import kernel
from networks.keyed import uniform


@kernel
def stage_days(sim: Sim, person: int, stage: int, ordinal: int) -> float:
    """How long the `ordinal`th stage of this infection lasts."""
    duration = sim.course.by_group[stage, sim.people[person].group].duration_days
    return draw_days(duration, case_key(sim, Purpose.STAGE_DAYS, person, ordinal))


@kernel
def infectiousness_in(sim: Sim, person: int, stage: int) -> float:
    return sim.course.by_group[stage, sim.people[person].group].infectiousness


@kernel
def next_stage(sim: Sim, person: int, stage: int, ordinal: int) -> int:
    """Vaccines, beds and policies scale the severe exits, and the mild ones share what is left."""
    if sim.course.stages[stage].only_exit != NO_STAGE:
        return sim.course.stages[stage].only_exit
    exits = sim.course.exit_probability[stage, sim.people[person].group]
    severe, mild = 0.0, 0.0
    for target in range(len(exits)):
        if _is_severe(sim, stage, target):
            severe += exits[target] * _severity_factor(sim, person, stage, target)
        else:
            mild += exits[target]
    is_forced = mild == 0
    left = uniform(case_key(sim, Purpose.EXIT, person, ordinal))
    chosen = NO_STAGE
    for target in range(len(exits)):
        if is_forced:
            share = exits[target]
        elif _is_severe(sim, stage, target):
            share = exits[target] * _severity_factor(sim, person, stage, target) / max(1.0, severe)
        else:
            share = exits[target] * max(0.0, 1 - severe) / mild
        if share > 0 and left >= 0:
            chosen, left = target, left - share
    return chosen


@kernel
def _is_severe(sim: Sim, stage: int, target: int) -> bool:
    here, there = sim.course.stages[stage].category, sim.course.stages[target].category
    return there == Category.DEAD or (there == Category.HOSPITALIZED and here != there)


@kernel
def _severity_factor(sim: Sim, person: int, stage: int, target: int) -> float:
    rules = sim.programme.rules
    factor = sim.now.fatality_factor if target == Category.DEAD else 1.0
    if sim.course.stages[stage].category == Category.HOSPITALIZED:
        return factor * (rules.overflow_fatality_factor if sim.cases[person].lacks_bed else 1.0)
    if sim.people[person].vaccine == Vaccine.PROTECTED:
        factor *= 1 - rules.vaccine_efficacy_against_severe
    return factor


@kernel
def share_of_infectiousness_spent(sim: Sim, person: int) -> float:
    """Of the whole course that this infection would run if it were left alone."""
    case = sim.cases[person]
    days_left, spent, total = sim.now.time - case.infected_at, 0.0, 0.0
    stage, ordinal = case.first_stage, 0
    while sim.course.stages[stage].category >= Category.INFECTED:
        days = stage_days(sim, person, stage, ordinal)
        total += infectiousness_in(sim, person, stage) * days
        spent += infectiousness_in(sim, person, stage) * min(days, max(0.0, days_left))
        days_left -= days
        stage, ordinal = next_stage(sim, person, stage, ordinal), ordinal + 1
    return spent / total if total > 0 else 1.0
