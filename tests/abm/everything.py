"""One scenario with every feature switched on."""

from tests.abm.towns import fixed

GAMMA = {"distribution": "gamma", "mean": 1.5, "sd": 1}
STAGES = {
    "exposed": {"duration_days": GAMMA, "exits": {"ill": 0.7, "quiet": 0.3}},
    "quiet": {"duration_days": 5, "infectiousness": 0.6},
    "ill": {
        "duration_days": 4,
        "infectiousness": 1,
        "symptomatic": True,
        "exits": {"hospitalized": 0.2, "recovered": 0.75, "dead": 0.05},
    },
    "hospitalized": {
        "duration_days": fixed(4),
        "infectiousness": 0.1,
        "hospitalized": True,
        "exits": {"dead": 0.2, "recovered": 0.8},
    },
}
SURROUNDINGS = {
    "days": 50,
    "disease": {
        "beta": 0.12,
        "stages": STAGES,
        "dispersion": 0.8,
        "immunity_days": 25,
        "susceptibility": {"0-17": 0.5, "18+": 1.2},
    },
    "initial": {"infected": 20, "recovered_share": 0.1, "dead_share": 0.01},
    "flu": {"rate_per_day": 0.004},
    "imports": {"per_day": 0.5},
    "hospital": {"beds": 5, "overflow_fatality_factor": 2},
}
PROGRAMME = {
    "testing": {
        "symptomatic_probability": 0.5,
        "seek_delay_days": GAMMA,
        "symptomatic_rate_per_day": 0.05,
        "admission_probability": 0.8,
        "traced_probability": 0.3,
        "traced_delay_days": 2,
        "quarantined_rate_per_day": 0.03,
        "random_rate_per_day": 0.002,
        "screening": {"group": "65+", "interval_days": 14},
        "sensitivity": 0.8,
        "specificity": 0.99,
        "result_delay_days": 1,
        "kinds": {"rapid": {"sensitivity": 0.6}},
        "kind_for": {"screening": "rapid"},
        "daily_capacity": 35,
        "give_up_days": 4,
        "isolate_while_waiting": True,
    },
    "isolation": {"contact_reduction": 0.7, "compliance": 0.8, "daily_dropout": 0.03},
    "tracing": {
        "probability": 0.4,
        "delay_days": GAMMA,
        "window_days": 2,
        "backward_window_days": 5,
        "depth": 2,
        "daily_capacity": 2,
        "household": True,
        "app": {"uptake": 0.3},
    },
    "quarantine": {
        "days": 7,
        "contact_reduction": 0.3,
        "compliance": 0.7,
        "daily_dropout": 0.03,
        "release_on_negative": True,
        "symptomatic_probability": 0.2,
    },
    "vaccination": {"daily_doses": 5.5, "efficacy": 0.6, "efficacy_against_severe": 0.5},
}
POLICIES = {
    "brake": {
        "trigger": {"measure": "infected", "on": 40, "off": 20},
        "keep_contacts": {"other": 0.6},
        "set": {"tracing.probability": 0.6},
        "ramp_days": 4,
    },
    "winter": {"start_day": 35, "scale_transmission": 1.5, "ramp_days": 5},
}
EVERYTHING = SURROUNDINGS | PROGRAMME | {"policies": POLICIES}
