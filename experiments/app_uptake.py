"""How many people must use an app, for it to do as well as the tracers?

In the `austin` preset, tracers reach half of contacts after two days. The app here records every
contact of two users and warns at once, so it reaches the square of its uptake.
"""

import numpy as np

import edgetrace as et

options = et.experiment_options(__doc__)

UPTAKE, BY_HAND = "tracing.app.uptake", "tracing.probability"
PROGRAMMES = {0: "App alone", 0.5: "App and tracers"}
if options.small:
    size = {"population.size": 2000, "disease.beta": 0.03, "days": 40, "replicates": 4}
    uptakes = [0, 0.5, 1]
else:
    size = {"replicates": 100}
    uptakes = [0, 0.2, 0.4, 0.5, 0.6, 0.8, 1]
result = et.sweep("austin", vary={BY_HAND: list(PROGRAMMES), UPTAKE: uptakes}, settings=size)

arms = result.effects.query("outcome == 'infections' and arm > 0").set_index([BY_HAND, UPTAKE])
percent = 100 * arms.filter(like="averted_share")
tracers_alone = percent.averted_share[0.5, 0]
matching = np.interp(tracers_alone, percent.averted_share[0].cummax(), uptakes, right=np.nan)

print("Infections averted (%)")
print(percent.round(1).to_string())
print(f"Tracers alone avert {tracers_alone:.1f}%. The app alone does so at {matching:.0%} uptake.")


def averted_by_uptake(figure):
    axes = figure.subplots()
    x = 100 * np.array(uptakes)
    for by_hand, name in PROGRAMMES.items():
        own = percent.loc[by_hand]
        axes.plot(x, own.averted_share, marker="o", label=name)
        axes.fill_between(x, own.averted_share_low, own.averted_share_high, alpha=0.2)
    axes.axhline(tracers_alone, color="grey", linestyle="--", label="Tracers alone")
    axes.set(xlabel="People who use the app (%)", ylabel="Infections averted (%, with 95%)")
    axes.set_title("What an app averts, against no tracing")
    axes.legend()


options.save_figure("app_uptake", averted_by_uptake, (6.5, 4))
