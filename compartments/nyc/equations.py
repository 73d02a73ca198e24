"""The 19 states and the flows between them, as in Appendix B.

People of unknown status are infected (I), never infected (N) or recovered (R), and are symptomatic
and isolated (Si), symptom-free and isolated (Ai), or symptom-free and not isolated (An). A suffix
names what lies ahead of them: `I_Si_hospital` will be admitted.
"""

from compartments.flows import Flow
from compartments.nyc.parameters import NycParameters

I_SI = ("I_Si_recover", "I_Si_hospital", "I_Si_death")
I_AI = ("I_Ai_recover", "I_Ai_symptom")
I_AN = ("I_An_recover", "I_An_symptom")
KI = ("KI_recover", "KI_hospital")
TOTALS = {
    "susceptible": ("N_Si", "N_Ai", "N_An"),
    "infected": (*I_SI, *I_AI, *I_AN, *KI),
    "hospitalized": ("H_recover", "H_death"),
    "recovered": ("R_Si", "R_Ai", "R_An", "KR"),
    "dead": ("D",),
}
COMPARTMENTS = tuple(name for names in TOTALS.values() for name in names)
TEST_PRIORITY = ("Si", "Ai", "An")


def initial_state(p: NycParameters) -> dict[str, float]:
    return {
        "I_An_recover": p.initial_infected * (1 - p.symptomatic_fraction),
        "I_An_symptom": p.initial_infected * p.symptomatic_fraction,
        "N_Si": p.initial_flu_symptomatic,
        "N_An": p.population - (p.initial_infected + p.initial_flu_symptomatic),
    }


def testing_flows(p: NycParameters) -> list[Flow]:
    """Where a test sends each person. The driver is their pool; I_Si_death is in none."""
    known = {"KI_hospital": p.hospital_fraction, "KI_recover": 1 - p.hospital_fraction}
    return [
        Flow("positive", "I_Si_recover", "KI_recover", driver="Si"),
        Flow("positive", "I_Si_hospital", "KI_hospital", driver="Si"),
        *(
            Flow("positive", f"I_{pool}_recover", "KI_recover", driver=pool)
            for pool in ("Ai", "An")
        ),
        *(Flow("positive", f"I_{pool}_symptom", known, driver=pool) for pool in ("Ai", "An")),
        *(
            Flow("negative", f"{status}_{pool}", f"{status}_An", driver=pool)
            for status in "NR"
            for pool in TEST_PRIORITY
        ),
    ]


def other_flows(p: NycParameters) -> list[Flow]:
    """Everything else, which acts at once on the stocks that testing has left."""
    symptomatic = {
        "I_Si_recover": 1 - (p.hospital_fraction + p.home_death_fraction),
        "I_Si_hospital": p.hospital_fraction,
        "I_Si_death": p.home_death_fraction,
    }
    isolated = {"I_Ai_symptom": p.symptomatic_fraction, "I_Ai_recover": 1 - p.symptomatic_fraction}
    mixing = {"I_An_symptom": p.symptomatic_fraction, "I_An_recover": 1 - p.symptomatic_fraction}
    admitted = {"H_death": p.hospital_death_fraction, "H_recover": 1 - p.hospital_death_fraction}
    return [
        Flow("infection", "N_Si", symptomatic, driver="force_if_isolated"),
        Flow("infection", "N_Ai", isolated, driver="force_if_isolated"),
        Flow("infection", "N_An", mixing, driver="force_if_mixing"),
        # As printed, the traced are split afresh, whichever part of I_An they leave.
        *(Flow("tracing", name, isolated, p.contact_infected_ratio, "tracing") for name in I_AN),
        Flow("tracing", "N_An", "N_Ai", driver="tracing"),
        Flow("tracing", "R_An", "R_Ai", driver="tracing"),
        Flow("onset", "I_Ai_symptom", symptomatic, 1 / p.incubation_days),
        Flow("onset", "I_An_symptom", symptomatic, 1 / p.incubation_days),
        Flow("recovery", "I_Ai_recover", "R_An", 1 / p.asymptomatic_recovery_days),
        Flow("recovery", "I_An_recover", "R_An", 1 / p.asymptomatic_recovery_days),
        Flow("recovery", "I_Si_recover", "R_An", 1 / p.symptomatic_recovery_days),
        Flow("recovery", "KI_recover", "KR", 1 / p.symptomatic_recovery_days),
        Flow("admission", "I_Si_hospital", admitted, 1 / p.symptom_to_hospital_days),
        Flow("admission", "KI_hospital", admitted, 1 / p.known_to_hospital_days),
        Flow("discharge", "H_recover", "KR", 1 / p.hospital_recovery_days),
        Flow("death", "H_death", "D", 1 / p.hospital_death_days),
        Flow("death", "I_Si_death", "D", 1 / p.symptom_to_death_days),
        *_flows_of_the_uninfected(p, "N"),
        *_flows_of_the_uninfected(p, "R"),
    ]


def _flows_of_the_uninfected(p: NycParameters, status: str) -> list[Flow]:
    return [
        Flow("flu", f"{status}_An", f"{status}_Si", p.flu_symptom_rate),
        Flow("flu", f"{status}_Ai", f"{status}_Si", p.flu_symptom_rate),
        Flow("release", f"{status}_Si", f"{status}_An", 1 / p.quarantine_days),
        Flow("release", f"{status}_Ai", f"{status}_An", 1 / p.quarantine_days),
    ]


def infectiousness(p: NycParameters) -> dict[str, dict[str, float]]:
    """For each force of infection, the weight of each infectious state, relative to β_h."""
    all_isolated = dict.fromkeys((*I_SI, *I_AI, *I_AN), p.isolated_contact_factor)
    return {
        "force_if_isolated": all_isolated,
        "force_if_mixing": all_isolated | dict.fromkeys(I_AN, 1.0),
    }
