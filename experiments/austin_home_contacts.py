"""How much of the Austin delay study's benefit comes from people keeping apart at home?

The `austin` preset keeps Wang et al.'s contact reductions, 95% in isolation and 75% in quarantine,
in every layer. Here the study is run as it stands, and again with no reduction at home.
"""

import edgetrace as et

options = et.experiment_options(__doc__)

DELAY = "tracing.delay_days"
SMALL = {"population.size": 2000, "disease.beta": 0.03, "days": 40, "replicates": 4}
HOMES = {
    "Reductions at home too (the preset)": {},
    "No reduction at home": {
        "isolation.contact_reduction.home": 0,
        "quarantine.contact_reduction.home": 0,
    },
}

effects = {}
for name, homes in HOMES.items():
    result = et.sweep("austin", settings=homes | (SMALL if options.small else {}))
    effects[name] = table = result.effects.query("outcome == 'infections'").set_index("arm")
    print(f"\n{name}\n{result.finding()}")
    columns = [DELAY, "mean", "averted", "averted_low", "averted_high", "averted_share"]
    print(table[columns].round(3).to_string(index=False))


def infections_by_delay(figure):
    left, right = figure.subplots(1, 2)
    for name, table in effects.items():
        arms = table.drop(0).set_index(DELAY)
        for axes, column, scale in ((left, "mean", 1), (right, "averted_share", 100)):
            (line,) = axes.plot(scale * arms[column], marker="o", label=name)
            low, high = (scale * arms[f"{column}_{end}"] for end in ("low", "high"))
            axes.fill_between(arms.index, low, high, alpha=0.2)
        left.axhline(table["mean"][0], color=line.get_color(), linestyle="--")
    left.set(title="Infections (dashed: with no tracing)", ylabel="Infections, with 95% interval")
    right.set(title="The share that tracing averts", ylabel="Infections averted (%)")
    for axes in (left, right):
        axes.set(xlabel="Tracing delay (days)", ylim=(0, 1.05 * axes.get_ylim()[1]))
    left.yaxis.set_major_formatter("{x:,.0f}")
    right.legend(loc="lower left")


options.save_figure("austin_home_contacts", infections_by_delay)
