"""Shalm's SEIR-C (2020), as agents."""

from abm.aggregation.conditions import Condition
from abm.translation.base import Contacts, Translation, Tree, exponential
from compartments.model import add_up
from compartments.seirc.model import SUMS
from compartments.seirc.parameters import SeircParameters
from compartments.seirc.states import STATES, STATUSES, State

_STAGE_OF = {
    "S": "susceptible",
    "E": "exposed",
    "I": "symptomatic",
    "Ia": "asymptomatic",
    "A": "clearing",
    "M": "mild",
    "X": "severe",
    "H": "hospitalized",
    "R": "recovered",
    "D": "dead",
}
_TEST_RATES = (
    "general_test_rate",
    "contact_test_rate",
    "symptomatic_test_rate",
    "severe_test_rate",
)


def _contacts_per_day(p: SeircParameters) -> float:
    """β_c, unless that leaves too few contacts to carry the infections."""
    return max(p.contacts_in_window / p.tracing_window_days, p.beta, 1.0)


def _stages(p: SeircParameters) -> Tree:
    dying = p.death_weight / p.hospital_death_days
    leaving = dying + (1 - p.death_weight) / p.hospital_recovery_days
    infectious = {"duration_days": p.infectious_days, "infectiousness": 1}
    stages: Tree = {
        "exposed": {
            "duration_days": p.incubation_days,
            "exits": {
                "symptomatic": 1 - p.asymptomatic_fraction,
                "asymptomatic": p.asymptomatic_fraction,
            },
        },
        "symptomatic": {
            **infectious,
            "symptomatic": True,
            "exits": {"mild": p.mild_if_symptomatic, "severe": 1 - p.mild_if_symptomatic},
        },
        "asymptomatic": {**infectious, "exits": {"clearing": 1}},
        "clearing": {"duration_days": p.asymptomatic_recovery_days},
        "mild": {"duration_days": p.mild_recovery_days},
        "severe": {"duration_days": p.severe_to_hospital_days, "exits": {"hospitalized": 1}},
        "hospitalized": {
            "duration_days": 1 / leaving,
            "hospitalized": True,
            "exits": {"dead": dying / leaving, "recovered": 1 - dying / leaving},
        },
    }
    return {name: stage | {"detectable": True} for name, stage in stages.items()}


def _epidemic(p: SeircParameters, contacts: Contacts) -> Tree:
    keys: Tree = {
        "days": p.days,
        "disease": {"beta": p.distancing_factor * p.beta / contacts.per_day, "stages": _stages(p)},
        "initial": {"stage_shares": {"exposed": p.initial_exposed_fraction}},
    }
    if not (p.tracing_participation or any(getattr(p, rate) for rate in _TEST_RATES)):
        return keys
    stay = {"days": exponential(p.isolation_days), "contact_reduction": 1 - p.isolation_factor}
    keys |= {"testing": _testing(p), "isolation": stay}
    if p.tracing_participation == 0:
        return keys
    days_to_test = 1 / (p.symptomatic_test_rate + 1 / p.infectious_days)
    return keys | {
        "tracing": {
            "probability": 0,
            # The agents' span also holds the day of onset, and those from then to the test.
            "window_days": max(0.0, p.tracing_window_days - 1 - days_to_test),
            "app": {
                "uptake": p.tracing_participation,
                "probability": contacts.chance_to_reach(
                    p.contacts_in_window, p.tracing_window_days
                ),
            },
        },
        "quarantine": stay | {"release_on_negative": True},
    }


def _testing(p: SeircParameters) -> Tree:
    def beyond_general(rate: float) -> float:
        """Agents take the tests of anyone at all on top of their own."""
        return max(0.0, rate - p.general_test_rate)

    return {
        "sensitivity": 1 - p.false_negative_fraction,
        "specificity": 1 - p.false_positive_fraction,
        "result_delay_days": exponential(p.test_delay_days),
        "random_rate_per_day": p.general_test_rate,
        "symptomatic_rate_per_day": {
            "symptomatic": beyond_general(p.symptomatic_test_rate),
            "severe": beyond_general(p.severe_test_rate),
            "hospitalized": beyond_general(p.severe_test_rate),
        },
        "quarantined_rate_per_day": beyond_general(p.contact_test_rate),
        "isolate_while_waiting": p.isolate_while_waiting,
        "retest_cases": True,
    }


def _condition(state: State) -> Condition:
    """n′ is a history: isolated, after a positive result that came before infectiousness."""
    who: Tree = {"stage": _STAGE_OF[state.stage], "app_user": state.group == "in"}
    if state.status in ("", "w"):
        return Condition(**who, test="waiting" if state.status else None)
    statuses = STATUSES[state.group][state.stage]
    at_large = ("free",) if "q" in statuses else ("free", "quarantined")
    who["restriction"] = {"g": at_large, "q": "quarantined"}.get(state.status, "isolated")
    if "np" in statuses and who["restriction"] == "isolated":
        names = ["none", *_STAGE_OF.values()]
        before_infectious = names.index(_STAGE_OF["E"]) + 1
        is_early = state.status == "np"
        who["diagnosed_in"] = names[:before_infectious] if is_early else names[before_infectious:]
    return Condition(**who, test=("none", "positive"))


TRANSLATION = Translation(
    epidemic=_epidemic,
    contacts_per_day=_contacts_per_day,
    mapping={state.name: [_condition(state)] for state in STATES},
    further_columns=lambda _, stocks, __: add_up(stocks, SUMS),
    defaults={"days": 365, "initial_exposed_fraction": 0.001},
    without_tracing={"tracing_participation": 0},
    without_testing=dict.fromkeys(_TEST_RATES, 0),
    differences=(
        "The rules are nearly the model's own. An agent's result reflects the day of the sample "
        "and not that of the result, the recovered are tested too, and isolation can end in "
        "hospital.",
        "The model spreads its notices over all participants alike, so a case's own contacts are "
        "no likelier to get one, and tracing cannot slow early growth. Agents notify the people "
        "whom they met, and so reach those whom they infected from the first case on.",
    ),
    agents=50_000,
    first_replicates=16,
    replicates=6,
    seed_key="initial_exposed_fraction",
)
