"""El Housni et al. (2020), as agents."""

import numpy as np

from abm.aggregation.conditions import Compartments, Condition
from abm.translation.base import Columns, Contacts, Translation, Tree, exponential
from compartments.model import add_up
from compartments.nyc.model import INFECTED_PARTS
from compartments.nyc.parameters import START, NycParameters

FIRST_STAGE = "newly_infected"
# The model tests whoever is ill now. So a request waits for one midnight's tests, and no longer.
_PATIENCE_DAYS = 1


def _stages(p: NycParameters) -> Tree:
    """The model settles each fate on entry. Here a stage of no length makes such a choice."""
    admitted = {
        "hospital_dying": p.hospital_death_fraction,
        "hospital_recovering": 1 - p.hospital_death_fraction,
    }
    onset = {
        "ill_recovering": 1 - (p.hospital_fraction + p.home_death_fraction),
        "ill_worsening": p.hospital_fraction,
        "ill_dying": p.home_death_fraction,
    }
    spreading: Tree = {"infectiousness": 1}
    ill = {**spreading, "symptomatic": True}
    in_hospital: Tree = {"hospitalized": True, "detectable": False}

    def stage(days: float, exits: Tree | None = None, **others: object) -> Tree:
        return {"duration_days": days, "exits": exits or {"recovered": 1}, **others}

    return {
        FIRST_STAGE: stage(
            0, {"incubating": p.symptomatic_fraction, "silent": 1 - p.symptomatic_fraction}
        ),
        "silent": stage(p.asymptomatic_recovery_days, if_diagnosed="known_recovering", **spreading),
        "incubating": stage(p.incubation_days, onset, if_diagnosed="newly_known", **spreading),
        "ill_recovering": stage(
            p.symptomatic_recovery_days, if_diagnosed="known_recovering", **ill
        ),
        "ill_worsening": stage(
            p.symptom_to_hospital_days, admitted, if_diagnosed="known_worsening", **ill
        ),
        "ill_dying": stage(p.symptom_to_death_days, {"dead": 1}, detectable=False, **ill),
        "newly_known": stage(
            0, {"known_worsening": p.hospital_fraction, "known_recovering": 1 - p.hospital_fraction}
        ),
        "known_recovering": stage(p.symptomatic_recovery_days),
        "known_worsening": stage(p.known_to_hospital_days, admitted),
        "hospital_recovering": stage(p.hospital_recovery_days, **in_hospital),
        "hospital_dying": stage(p.hospital_death_days, {"dead": 1}, **in_hospital),
    }


def _epidemic(p: NycParameters, contacts: Contacts) -> Tree:
    infected, factor = p.initial_infected / p.population, p.isolated_contact_factor
    keys: Tree = {
        "days": p.days,
        "start": START,
        "disease": {"beta": p.beta * p.population / contacts.per_day, "stages": _stages(p)},
        "initial": {
            "stage_shares": {
                "incubating": infected * p.symptomatic_fraction,
                "silent": infected * (1 - p.symptomatic_fraction),
            }
        },
        "quarantine": {
            "days": exponential(p.quarantine_days),
            "contact_reduction": 1 - factor,
            "symptomatic_probability": 1,
        },
        "pair_factors": {"quarantined": {"quarantined": factor}},
        "policies": _distancing(p),
    }
    if p.flu_symptom_rate:
        keys["flu"] = {"rate_per_day": p.flu_symptom_rate, "days": exponential(p.quarantine_days)}
    if not p.tests_by_day().any():
        return keys
    keys["quarantine"]["release_on_negative"] = True
    keys["testing"] = _testing(p)
    keys["isolation"] = {"days": p.symptomatic_recovery_days}
    if p.contacts_per_case:
        keys["tracing"] = {
            # The span also holds the day of onset.
            "probability": contacts.chance_to_reach(p.contacts_per_case, p.incubation_days + 1),
            "window_days": p.incubation_days,
        }
    return keys


def _distancing(p: NycParameters) -> Tree:
    pause = {"start_day": p.pause_day, "scale_transmission": p.pause_contact_factor}
    if p.relaxation == 0 or p.reopen_day >= p.days:
        return {"pause": pause}
    relaxed = float(p.contact_factor_by_day()[p.reopen_day])
    return {
        "pause": pause | {"end_day": p.reopen_day},
        "reopening": {"start_day": p.reopen_day, "scale_transmission": relaxed},
    }


def _testing(p: NycParameters) -> Tree:
    tests = p.tests_by_day()
    changes = np.flatnonzero(np.diff(tests, prepend=0))
    return {
        "symptomatic_probability": 1,
        "traced_probability": 1,
        "daily_capacity": {str(day): float(f"{tests[day]:.6g}") for day in changes},
        "capacity_per_people": p.population,
        "give_up_days": _PATIENCE_DAYS,
        "spare_capacity_at_random": True,
    }


def _mapping() -> Compartments:
    pools = {"Si": "symptoms", "Ai": "traced", "An": "none"}
    unknown = ("none", "silent", "ill_recovering")
    mapping = {}
    for pool, reason in pools.items():
        mapping[f"N_{pool}"] = [Condition(stage="susceptible", reason=reason)]
        mapping[f"R_{pool}"] = [Condition(stage="recovered", reason=reason, previous_stage=unknown)]
    for pool, restriction in {"Ai": "quarantined", "An": "free"}.items():
        for fate, stages in {"recover": ("silent", FIRST_STAGE), "symptom": "incubating"}.items():
            mapping[f"I_{pool}_{fate}"] = [Condition(stage=stages, restriction=restriction)]
    by_stage = {
        "I_Si_recover": "ill_recovering",
        "I_Si_hospital": "ill_worsening",
        "I_Si_death": "ill_dying",
        "KI_recover": "known_recovering",
        "KI_hospital": "known_worsening",
        "H_recover": "hospital_recovering",
        "H_death": "hospital_dying",
        "D": "dead",
    }
    known = ("known_recovering", "hospital_recovering")
    mapping["KR"] = [Condition(stage="recovered", previous_stage=known)]
    return mapping | {name: [Condition(stage=stage)] for name, stage in by_stage.items()}


def _further_columns(_: NycParameters, stocks: Columns, flows: Columns) -> Columns:
    counted = {"tests": "new_tests", "positives": "new_diagnoses", "traced": "new_traced"}
    totals = {f"cumulative_{name}": flows[flow].cumsum() for name, flow in counted.items()}
    return totals | add_up(stocks, INFECTED_PARTS)


def _scaled_counts(p: NycParameters, factor: float) -> Tree:
    counts = ("initial_infected", "initial_flu_symptomatic", "tests_per_day")
    ramp = [(day, factor * tests) for day, tests in p.test_ramp]
    return {key: factor * getattr(p, key) for key in counts} | {"test_ramp": ramp}


TRANSLATION = Translation(
    epidemic=_epidemic,
    mapping=_mapping(),
    further_columns=_further_columns,
    defaults={"steps_per_day": 40},
    as_published={"steps_per_day": 1},
    without_tracing={"contacts_per_case": 0},
    without_testing={
        "test_ramp": [(0, 0)],
        "tests_per_day": 0,
        "daily_tests": [],
        "flu_symptom_rate": 0,
        "initial_flu_symptomatic": 0,
    },
    differences=(
        "The model spreads its tests over everyone who is ill, at every instant. An agent asks "
        "once, at onset, and is served at the next midnight or not at all. Flu-like illness, "
        "which competes for the tests, also starts at this rung.",
        "The model takes a traced contact to be contact_infected_ratio times as likely as anyone "
        "else to be infected, however rare infection is. Among agents as many people are traced "
        "for each case, but they are infected as often as transmission made them.",
    ),
    agents=500_000,
    first_replicates=30,
    replicates=6,
    seed_key="initial_infected",
    scaled_counts=_scaled_counts,
)
