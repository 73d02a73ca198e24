"""Does the gap at the first rung shrink as the population grows?

This is the Austin model, whose reproduction number is so near 1 that chance counts for most. The
gap in one run's attack rate should fall as one over the root of the population, and the gap in
their mean faster.
"""

import numpy as np
import pandas as pd

import edgetrace as et

options = et.experiment_options(__doc__)

REPLICATES_BY_SIZE = {1000: 400, 3000: 400, 10_000: 200, 30_000: 100, 100_000: 50, 500_000: 20}
sizes = {1000: 4, 3000: 4} if options.small else REPLICATES_BY_SIZE

rows = []
for size, replicates in sizes.items():
    result = et.compare(
        "austin", settings={"population.size": size}, rungs=1, replicates=replicates
    )
    attack = result.ladder.set_index("outcome").loc["attack_rate"]
    gaps = 100 * (result.runs.infections / size - attack.ode)
    rows.append(
        [size, gaps.mean(), 100 * (attack.abm_high - attack.abm), np.sqrt(np.mean(gaps**2))]
    )
table = pd.DataFrame(rows, columns=["people", "mean_gap", "margin", "typical_gap"])
print(f"Agents less model, in points of attack rate\n{table.round(2).to_string(index=False)}")


def gaps_by_size(figure):
    mean, typical = figure.subplots(1, 2, sharex=True)
    mean.axhspan(-1, 1, color="0.9", label="tolerance")
    mean.errorbar(table.people, table.mean_gap, table.margin, fmt="o-", label="agents less model")
    mean.set(title="The mean of the runs", ylabel="Points of attack rate", xscale="log")
    slope = table.typical_gap.iloc[-1] * np.sqrt(table.people.iloc[-1] / table.people)
    typical.loglog(table.people, table.typical_gap, "o-", label="root mean square gap")
    typical.loglog(table.people, slope, "k--", linewidth=1, label="one over the root")
    typical.set(title="One run")
    for axes in (mean, typical):
        axes.set_xlabel("People")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.legend()
    typical.yaxis.set_major_formatter("{x:g}")


options.save_figure("ladder_population", gaps_by_size)
