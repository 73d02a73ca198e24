"""Wang et al. (2022), as agents."""

from itertools import product

from abm.aggregation.conditions import Compartments, Condition
from abm.named_diseases import AUSTIN_COMPARTMENTS, austin_initial, austin_stages
from abm.translation.base import Contacts, Translation, Tree, exponential
from compartments.austin import tables
from compartments.austin.parameters import AustinParameters


def _epidemic(p: AustinParameters, _: Contacts) -> Tree:
    stages = {name: each.model_dump(exclude_unset=True) for name, each in austin_stages(p).items()}
    keys: Tree = {
        "days": p.days,
        "start": tables.START,
        "disease": {"beta": p.beta, "stages": stages},
        "initial": austin_initial(p),
    }
    if p.detection_fraction == 0:
        return keys
    keys["testing"] = {
        "symptomatic_probability": p.detection_fraction,
        "seek_delay_days": exponential(p.test_delay_days),
    }
    keys["isolation"] = {"contact_reduction": p.isolation_reduction}
    if p.trace_success == 0:
        return keys
    left = {"isolated": 1 - p.isolation_reduction, "quarantined": 1 - p.quarantine_reduction}
    return keys | {
        # The paper's contacts were infected since the case was, an incubation before onset.
        "tracing": {
            "probability": p.trace_success,
            "delay_days": p.trace_delay_days,
            "window_days": p.incubation_days,
        },
        "quarantine": {"contact_reduction": p.quarantine_reduction},
        # Staying home lowers what people give, and not what they catch.
        "pair_factors": {
            infector: dict.fromkeys(left, factor)
            for infector, factor in {"free": 1.0, **left}.items()
        },
    }


def _mapping() -> Compartments:
    """Being detectable (D) is a fate: free now, but sent home before this stage ends."""
    mapping = {"S": [Condition(stage="susceptible")]}
    for stage in ("exposed", "asymptomatic", "symptomatic"):
        name = AUSTIN_COMPARTMENTS[stage].replace("E", "E_")
        mapping |= {
            f"{name}U": [Condition(stage=stage, restriction="free", will_be_restricted=False)],
            f"{name}D": [Condition(stage=stage, restriction="free", will_be_restricted=True)],
            f"{name}Q": [Condition(stage=stage, restriction=("quarantined", "isolated"))],
        }
    others = {"I_H": "hospitalized", "R": "recovered", "D": "dead"}
    return mapping | {name: [Condition(stage=stage)] for name, stage in others.items()}


TRANSLATION = Translation(
    epidemic=_epidemic,
    mapping=_mapping(),
    strata={
        f"{risk} {age}": [Condition(risk=risk, age=age)]
        for risk, age in product(tables.RISK_GROUPS, tables.AGE_BANDS)
    },
    defaults={"detection_fraction": 0.4, "trace_success": 0.5},
    without_tracing={"trace_success": 0},
    without_testing={"detection_fraction": 0},
    on_graphs={"reciprocal_contacts": True},
    differences=(
        "In the model, someone who will be detected cannot recover first, so they stay infectious "
        "and at large for the whole wait. An agent's illness runs its course meanwhile, so they "
        "are at large for less time, and some recover undiagnosed.",
        "The model marks a fixed share of infections as traced, and quarantines nobody else. Among "
        "agents only a diagnosed case names contacts, and finds those whom it infected. But its "
        "own infector and many uninfected people go home too, and those who are infected there "
        "spread less. Unlike the model's, quarantined agents can still reach hospital.",
    ),
    agents=500_000,
    first_replicates=32,
    replicates=10,
)
