"""Fitted to New York City's admissions and deaths to 30 April 2020, do the agents predict May?"""

import edgetrace as et

options = et.experiment_options(__doc__, data="the health department's data-by-day.csv")

NEW_YORKERS = 8_336_817


def days(mean, sd):
    return {"distribution": "gamma", "mean": mean, "sd": sd}


# These counts cannot tell the share of infections that is admitted, so it is assumed.
STAGES = {
    "exposed": {"duration_days": days(3, 1.5), "exits": {"infectious": 1}},
    "infectious": {
        "duration_days": days(5, 2.5),
        "infectiousness": 1,
        "exits": {"worsening": 0.03, "recovered": 0.97},
    },
    "worsening": {"duration_days": 4, "exits": {"in_hospital": 1}},
    "in_hospital": {
        "duration_days": 9,
        "hospitalized": True,
        "exits": {"dead": 0.3, "recovered": 0.7},
    },
}
CITY = {
    "start": "2020-03-02",
    "days": 91,
    "population": {"size": 1000 if options.small else 40_000},
    "layers": {"city": {"kind": "well_mixed", "contacts_per_day": 10}},
    "disease": {"stages": STAGES, "beta": 0.08},
    "initial": {"infected": 60},
    "policies": {"pause": {"start_day": 15, "scale_transmission": 0.2}},
}
FIT = {
    "disease.beta": (0.04, 0.16),
    "initial.infected": (8, 400, "log"),
    "policies.pause.start_day": (8, 24),
    "policies.pause.scale_transmission": (0.05, 0.45),
    "disease.stages.in_hospital.exits.dead": (0.15, 0.6),
}

if options.small:
    quick = {"days": 21, "sampler.simulations": 200, "sampler.predictions": 20}
    result = et.calibrate(CITY, fit=FIT, settings=quick, quiet=True)
else:
    result = et.calibrate(
        CITY,
        data=options.data[0],
        fit=FIT,
        until="2020-04-30",
        real_population=NEW_YORKERS,
        settings={"sampler.simulations": 2500},
        workers=1,
        out=options.out / "nyc_fit",
        overwrite=True,
    )
print(result)
options.save_figure("nyc_fit", result.charts()[0].draw)
