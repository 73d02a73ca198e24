"""The flows of SEIR-C, by rule. Numbers in brackets are the paper's equations."""

from collections.abc import Iterator

from compartments.flows import Flow
from compartments.seirc.parameters import SeircParameters
from compartments.seirc.states import (
    INFECTIOUS_STAGES,
    POSITIVE_STATUS,
    STATES,
    STATUSES,
    State,
    select,
)


def flows(p: SeircParameters) -> Iterator[Flow]:
    for state in STATES:
        if state.stage not in ("R", "D"):
            yield from _disease(p, state)
            yield from _testing(p, state)
            yield from _quarantine_and_release(p, state)


def initial_state(p: SeircParameters) -> dict[str, float]:
    sizes = {"in": p.tracing_participation, "out": 1 - p.tracing_participation}
    stages = {"E": p.initial_exposed_fraction, "S": 1 - p.initial_exposed_fraction}
    return {
        State(stage, "g", group).name: size * share
        for group, size in sizes.items()
        for stage, share in stages.items()
    }


def drivers(p: SeircParameters) -> dict[str, dict[str, float]]:
    """The rates that depend on the state, each as a weighted sum of compartments."""
    force = {
        state.name: p.distancing_factor * p.beta * _contact(p, state)
        for state in STATES
        if state.stage in INFECTIOUS_STAGES
    }
    # (78), (79). Participants in hospital notify their contacts without a result.
    infected_nobody = select(["S", "E"], ["n"]) + select(statuses=["np"])
    infected_others = select([*INFECTIOUS_STAGES, "A", "M", "X", "H"], ["n"])
    infected_others += select(["H"], ["g", "w"], ["in"])
    contact_rate = p.contacts_in_window / p.tracing_window_days
    spared_rate = (p.contacts_in_window - p.r0) / p.tracing_window_days
    return {
        "force": force,  # γ′
        "false_notice": dict.fromkeys(infected_nobody, contact_rate)  # (76)
        | dict.fromkeys(infected_others, spared_rate),
        "true_notice": dict.fromkeys(infected_others, p.beta),  # (77)
    }


def _contact(p: SeircParameters, state: State) -> float:
    is_at_large = state.status == "g" or (state.status == "w" and not p.isolate_while_waiting)
    return 1.0 if is_at_large else p.isolation_factor


def _disease(p: SeircParameters, state: State) -> Iterator[Flow]:
    """The paper's T matrices: the next stage, with the same status wherever that exists."""

    def on_to(stage: str, status: str = state.status) -> str:
        return State(stage, status, state.group).name

    here, recovered = state.name, on_to("R", "")
    match state.stage:
        case "S":  # (11), (15)
            yield Flow("infection", here, on_to("E"), _contact(p, state), "force")
        case "E":  # (19), (23), (27), (30)
            status = "np" if state.status == "n" else state.status
            silent = p.asymptomatic_fraction
            onset = {on_to("Ia", status): silent, on_to("I", status): 1 - silent}
            yield Flow("onset", here, onset, 1 / p.incubation_days)
        case "Ia":  # (34), (38)
            yield Flow("end of infectiousness", here, on_to("A"), 1 / p.infectious_days)
        case "I":  # (43), (47), (52), (56)
            severe = on_to("X", "g" if state.status == "q" else state.status)
            outcome = {on_to("M"): p.mild_if_symptomatic, severe: 1 - p.mild_if_symptomatic}
            yield Flow("end of infectiousness", here, outcome, 1 / p.infectious_days)
        case "A":  # (68), (72)
            yield Flow("recovery", here, recovered, 1 / p.asymptomatic_recovery_days)
        case "M":
            yield Flow("recovery", here, recovered, 1 / p.mild_recovery_days)
        case "X":  # (60), (64)
            yield Flow("admission", here, on_to("H"), 1 / p.severe_to_hospital_days)
        case "H":  # (65), (66), (68), (72)
            yield Flow("death", here, on_to("D", ""), p.death_weight / p.hospital_death_days)
            yield Flow("recovery", here, recovered, (1 - p.death_weight) / p.hospital_recovery_days)


def _testing(p: SeircParameters, state: State) -> Iterator[Flow]:
    """People in g and q are sampled and wait in w; a negative result frees them."""
    if state.status in ("g", "q"):
        yield Flow("test", state.name, _with_status(state, "w"), _test_rate(p, state))
    elif state.status == "w":
        is_infected = state.stage != "S"
        positive = 1 - p.false_negative_fraction if is_infected else p.false_positive_fraction
        results = {
            _with_status(state, POSITIVE_STATUS[state.group]): positive,
            _with_status(state, "g"): 1 - positive,
        }
        yield Flow("result", state.name, results, 1 / p.test_delay_days)


def _test_rate(p: SeircParameters, state: State) -> float:
    is_quarantined = state.status == "q"
    if state.stage in ("X", "H"):
        return p.severe_test_rate
    if state.stage == "I":
        return p.symptomatic_contact_test_rate if is_quarantined else p.symptomatic_test_rate
    return p.contact_test_rate if is_quarantined else p.general_test_rate


def _quarantine_and_release(p: SeircParameters, state: State) -> Iterator[Flow]:
    if state.status == "g" and "q" in STATUSES[state.group][state.stage]:
        quarantined = _with_status(state, "q")
        yield Flow("quarantine", state.name, quarantined, driver="false_notice")
        if state.stage != "S":
            yield Flow("quarantine", state.name, quarantined, driver="true_notice")
    # (54), (58) and (62) release nobody.
    is_held = state.stage == "H" or (state.stage == "X" and state.group == "in")
    if state.status not in ("g", "w") and not is_held:
        yield Flow("release", state.name, _with_status(state, "g"), 1 / p.isolation_days)


def _with_status(state: State, status: str) -> str:
    return state._replace(status=status).name
