"""Infection, and the passage from stage to stage."""

from abm.kernels.books import category_of, log, set_stage
from abm.kernels.codes import (
    NO_LAYER,
    NO_STAGE,
    NOBODY,
    Category,
    Due,
    Logged,
    Reason,
    Restriction,
    Vaccine,
)
from abm.kernels.queue import schedule
from abm.kernels.spreading import draw_contacts, is_kept, stretch_end
from abm.kernels.stages import next_stage, stage_days
from abm.kernels.state import Event, Sim
from networks.compiling import kernel


@kernel
def try_to_transmit(sim: Sim, event: Event) -> None:
    """A candidate contact transmits if the true hazard, at this moment, is above its mark."""
    person, source, layer = event.person, event.other, event.layer
    if sim.people[person].stage != Category.SUSCEPTIBLE or sim.cases[source].step != event.tag:
        return
    hazard = sim.transmission_factor[layer] * sim.course.susceptibility[sim.people[person].group]
    hazard *= sim.programme.pair_factor[
        layer, sim.people[source].restriction, sim.people[person].restriction
    ]
    if sim.people[person].vaccine == Vaccine.PROTECTED:
        hazard *= 1 - sim.programme.rules.vaccine_efficacy
    if hazard > sim.now.ceiling:
        raise RuntimeError("A hazard passed the ceiling of its draw. This is a bug in edgetrace.")
    if event.value < hazard and is_kept(sim, layer, source, person, sim.now.day):
        _credit_source(sim, source)
        _infect(sim, person, sim.course.first_stage, source, layer, Reason.NONE)


@kernel
def infect_from_outside(sim: Sim, event: Event) -> None:
    if sim.people[event.person].stage == Category.SUSCEPTIBLE:
        _infect(sim, event.person, sim.course.first_stage, NOBODY, NO_LAYER, event.reason)


@kernel
def place(sim: Sim, event: Event) -> None:
    """Start someone in a stage at time 0, with the whole of that stage still to come."""
    person, stage = event.person, event.detail
    if sim.course.stages[stage].category >= Category.INFECTED:
        _infect(sim, person, stage, NOBODY, NO_LAYER, Reason.SEED)
    else:
        set_stage(sim, person, stage)
        log(sim, Logged.PLACED, person)
        if sim.course.allows_reinfection:
            _start_stage(sim, person)


@kernel
def end_stage(sim: Sim, event: Event) -> None:
    person, case = event.person, sim.cases[event.person]
    if case.step != event.tag:
        return
    stage, was = sim.people[person].stage, category_of(sim, person)
    if not event.detail:
        stage = next_stage(sim, person, stage, case.stages_entered - 1)
    if case.is_diagnosed and sim.course.stages[stage].if_diagnosed != NO_STAGE:
        stage = sim.course.stages[stage].if_diagnosed
    set_stage(sim, person, stage)
    case.lacks_bed &= category_of(sim, person) == Category.HOSPITALIZED
    if not _announce(sim, person, was):
        log(sim, Logged.PROGRESSED, person)
    _start_stage(sim, person)


@kernel
def keep_spreading(sim: Sim, event: Event) -> None:
    if sim.cases[event.person].step == event.tag:
        sim.cases[event.person].stretch += 1
        _start_stretch(sim, event.person)


@kernel
def vaccinate(sim: Sim, event: Event) -> None:
    person = event.person
    if sim.people[person].vaccine == Vaccine.NO_DOSE and sim.people[person].stage != Category.DEAD:
        sim.people[person].vaccine = Vaccine.DOSED
        sim.books.tally.vaccinations += 1
        log(sim, Logged.VACCINATED, person, event.reason)
        schedule(sim, Due.PROTECT, sim.now.time + sim.programme.rules.vaccine_delay_days, person)


@kernel
def _credit_source(sim: Sim, source: int) -> None:
    case = sim.cases[source]
    case.offspring += 1
    sim.books.offspring_by_day[int(case.infected_at)] += 1
    sim.books.generation_days_by_day[int(case.infected_at)] += sim.now.time - case.infected_at


@kernel
def _infect(sim: Sim, person: int, stage: int, source: int, layer: int, reason: int) -> None:
    case = sim.cases[person]
    case.episode += 1
    case.infected_at, case.infector, case.layer = sim.now.time, source, layer
    case.first_stage, case.is_seed = stage, reason == Reason.SEED
    case.offspring = case.stages_entered = 0
    case.has_onset = case.had_symptoms = case.lacks_bed = case.was_tested = False
    case.is_diagnosed = case.was_index_case = case.was_traced_by_infector = False
    sim.books.cases_by_day[int(sim.now.time)] += 1
    if not case.is_seed:
        sim.books.tally.infections += 1
        sim.books.infections_by_layer[layer] += 1
        sim.books.infections_by_group[sim.people[person].group] += 1
    set_stage(sim, person, stage)
    log(sim, Logged.INFECTED, person, reason, source, layer)
    # A seed who starts in hospital was admitted before the run.
    _announce(sim, person, category_of(sim, person) if case.is_seed else Category.SUSCEPTIBLE.value)
    _start_stage(sim, person)


@kernel
def _announce(sim: Sim, person: int, was: int) -> bool:
    """Log and count what the new stage brings, and tell the programme. False if nothing is new."""
    case, tally, category = sim.cases[person], sim.books.tally, category_of(sim, person)
    is_onset = sim.course.stages[sim.people[person].stage].symptomatic and not case.had_symptoms
    if is_onset:
        case.had_symptoms, case.has_onset, case.onset = True, True, sim.now.time
        tally.infections_with_symptoms += not case.is_seed
        log(sim, Logged.SYMPTOMATIC, person)
        _tell_programme(sim, person, Reason.SYMPTOMS)
    elif (
        sim.people[person].restriction != Restriction.FREE
        or sim.programme.rules.testing.has_rates
        or category == Category.DEAD
        or (was == Category.HOSPITALIZED and category != was)
    ):
        _tell_programme(sim, person, Reason.NONE)
    if category == was or category == Category.INFECTED:
        return is_onset
    if category == Category.HOSPITALIZED:
        _admit(sim, person)
    elif category == Category.DEAD:
        tally.deaths += 1
        log(sim, Logged.DIED, person)
    else:
        is_immune = category == Category.RECOVERED
        log(sim, Logged.RECOVERED if is_immune else Logged.SUSCEPTIBLE, person)
    return True


@kernel
def _admit(sim: Sim, person: int) -> None:
    sim.books.tally.hospitalizations += 1
    log(sim, Logged.HOSPITALIZED, person)
    if sim.books.tally.in_beds > sim.programme.rules.hospital_beds:
        sim.cases[person].lacks_bed = True
        sim.books.tally.in_beds -= 1
        log(sim, Logged.NO_BED, person)
    _tell_programme(sim, person, Reason.ADMISSION)


@kernel
def _tell_programme(sim: Sim, person: int, reason: int) -> None:
    if sim.programme.rules.responds_to_illness:
        schedule(sim, Due.NOTICE_ILLNESS, sim.now.time, person, reason)


@kernel
def _start_stage(sim: Sim, person: int) -> None:
    case = sim.cases[person]
    days = stage_days(sim, person, sim.people[person].stage, case.stages_entered)
    case.step += 1
    case.stages_entered += 1
    case.stage_start, case.stage_end, case.stretch = sim.now.time, sim.now.time + days, 0
    schedule(sim, Due.STAGE_END, case.stage_end, person, tag=case.step)
    if category_of(sim, person) >= Category.INFECTED:
        _start_stretch(sim, person)


@kernel
def _start_stretch(sim: Sim, person: int) -> None:
    case = sim.cases[person]
    draw_contacts(sim, person, sim.people[person].stage)
    if stretch_end(sim, person) < case.stage_end:
        schedule(sim, Due.KEEP_SPREADING, stretch_end(sim, person), person, tag=case.step)
