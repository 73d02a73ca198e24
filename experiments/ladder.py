"""For each of the four models, where do the agents part from it, and by how much?

At full size this is `edgetrace compare MODEL` four times, and each report is saved too.
"""

import numpy as np

import edgetrace as et

options = et.experiment_options(__doc__)

MODELS = ("austin", "nyc", "seirc", "states")
SMALL = {"population.size": 2000, "replicates": 2}
SHORT = {"states": {"last_day": 100}}

attack_rates = {}
for model in MODELS:
    settings = SMALL | SHORT.get(model, {"days": 40}) if options.small else {}
    result = et.compare(model, settings=settings)
    attack_rates[model] = result.ladder.query("outcome == 'attack_rate'")
    print(result, end="\n\n")
    if not options.small:
        result.save(options.out / f"ladder_{model}", overwrite=True)


def ladders(figure):
    panels = figure.subplots(1, len(MODELS), sharey=True)
    for axes, (model, rungs) in zip(panels, attack_rates.items(), strict=True):
        ode, abm, high = (100 * rungs[column] for column in ("ode", "abm", "abm_high"))
        axes.hlines(rungs.rung, ode, abm, color="0.75", linewidth=3, zorder=1)
        axes.plot(ode, rungs.rung, "k|", markersize=16, markeredgewidth=1.5, label="model")
        axes.errorbar(abm, rungs.rung, xerr=high - abm, fmt="o", label="agents")
        axes.set(title=model, xlabel="Attack rate (%)", xlim=(0, 1.1 * np.max([ode, high])))
    panels[0].set_yticks(rungs.rung, rungs.rung.astype(str) + ". " + rungs.assumption)
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)


options.save_figure("ladder", ladders, (10, 3.4))
