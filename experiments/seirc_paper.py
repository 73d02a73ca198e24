"""In SEIR-C, how do participation, test delay and test error change the size of the epidemic?

The paper has no figures and no results, so there are no published numbers to print beside ours.
"""

import numpy as np

import edgetrace as et

options = et.experiment_options(__doc__)

points = 3 if options.small else 11
CURVES = {
    "tracing_participation": np.linspace(0, 1, points),
    "test_delay_days": np.linspace(0.5, 5.5, points),
    "false_negative_fraction": np.linspace(0, 0.5, points),
    "false_positive_fraction": np.linspace(0, 0.2, points),
}
READINGS = {True: "isolated while waiting", False: "at large while waiting"}

final_sizes = {}
for key, values in CURVES.items():
    grid = {"isolate_while_waiting": list(READINGS), key: values.round(3)}
    runs = et.baseline("seirc", vary=grid, quiet=True).runs
    table = runs.pivot(index=key, columns="isolate_while_waiting", values="final_size")
    final_sizes[key] = 100 * table.rename(columns=READINGS).rename_axis(columns=None)
    print(f"Final size, in percent of the population\n{final_sizes[key].round(1)}\n")


def curves(figure):
    panels = figure.subplots(2, 2).flat
    for axes, (key, table) in zip(panels, final_sizes.items(), strict=True):
        for reading in READINGS.values():
            axes.plot(table[reading], marker="o", markersize=3, label=reading)
        axes.set(xlabel=key, ylabel="Final size (%)")
    figure.axes[0].legend()


options.save_figure("seirc_curves", curves, (9, 6))
