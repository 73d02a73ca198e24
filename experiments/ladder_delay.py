"""Does tracing fade with delay among the agents as it does in the Austin model?

Each curve is the share of infections that tracing averts, against testing and isolation alone. The
agents are those of rungs 3 to 5, at the paper's beta. The model's formula stops making sense past
five days, where it keeps the traced infectious for longer than the untraced.
"""

import pandas as pd

import edgetrace as et

options = et.experiment_options(__doc__)

DELAYS = [0, 5] if options.small else [0, 1, 2, 3, 4, 5]
size = {"population.size": 3000 if options.small else 100_000}
replicates = 2 if options.small else 40
RUNGS = {3: "agents, well mixed", 4: "agents, on graphs", 5: "agents, on graphs, bell-shaped"}

grid = {"trace_success": [0, 0.5], "trace_delay_days": DELAYS}
runs = et.baseline("austin", settings={"detection_fraction": 0.4}, vary=grid).runs
infections = runs.pivot(index="trace_delay_days", columns="trace_success", values="infections")
averted = {"the model": 100 * (1 - infections[0.5] / infections[0])}
margins = {}
for rung, label in RUNGS.items():
    scenario = et.translate("austin", rung=rung, settings=size)
    result = et.sweep(scenario, vary={"tracing.delay_days": DELAYS}, replicates=replicates)
    effects = result.effects.query("outcome == 'infections' and arm > 0").set_axis(DELAYS)
    without_tracing = effects["mean"] + effects.averted
    averted[label] = 100 * effects.averted / without_tracing
    margins[label] = 100 * (effects.averted_high - effects.averted) / without_tracing

print(
    f"Percent of infections averted, by delay in days\n{pd.DataFrame(averted).round(1).to_string()}"
)
print(f"95% margins\n{pd.DataFrame(margins).round(1).to_string()}")


def curves(figure):
    axes = figure.subplots()
    axes.plot(averted["the model"], "k--", marker="s", label="the model")
    for label, margin in margins.items():
        axes.errorbar(DELAYS, averted[label], margin, marker="o", capsize=2, label=label)
    axes.set(xlabel="Tracing delay (days)", ylabel="Infections averted by tracing (%)", ylim=0)
    axes.legend()


options.save_figure("ladder_delay", curves, (7, 4))
