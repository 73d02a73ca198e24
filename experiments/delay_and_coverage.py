"""How fast and how complete must tracing be, to hold R below 1?

This is the `austin` preset without its holidays, so that R is steady, and with few seeds, so that
immunity hardly grows. R is the mean offspring of those infected from day 14 to day 35, followed to
day 80. With no programme at all it should come out at the preset's 1.2.
"""

import numpy as np
from matplotlib.colors import CenteredNorm

import edgetrace as et

options = et.experiment_options(__doc__)

DELAY, COVERAGE = "tracing.delay_days", "tracing.probability"
STEADY = {
    "days": 80,
    "initial.infected": 50,
    "layers.school.closed_dates": None,
    "layers.work.closed_dates": None,
}
if options.small:
    size = {"population.size": 2000, "disease.beta": 0.03, "replicates": 3}
    grid = {DELAY: [0, 7], COVERAGE: [0, 1]}
else:
    size = {"replicates": 300}
    grid = {DELAY: [0, 1, 2, 3, 5, 7], COVERAGE: [0, 0.2, 0.4, 0.6, 0.8, 1]}
no_programme = {"testing": None, "tracing": None}
result = et.sweep("austin", vary=grid, baseline=no_programme, settings=STEADY | size)

# A row of the daily table describes those who were infected on the day before it.
runs = result.daily.query("14 < day <= 35").groupby(["arm", "replicate"])[["offspring", "cohort"]]
runs = runs.sum()
means = runs.groupby("arm").mean()
arms = result.runs.groupby("arm")[[DELAY, COVERAGE]].first()
arms["r"] = means.offspring / means.cohort
arms["error"] = (runs.offspring - runs.cohort.mul(arms.r, level="arm")).groupby("arm").sem()
arms["error"] /= means.cohort
r = arms.drop(0).pivot(index=COVERAGE, columns=DELAY, values="r")

print(f"R with no programme: {arms.r[0]:.3f}. Standard errors are up to {arms.error.max():.3f}.")
print(r.round(3).to_string())
for delay, column in r.items():
    falling = column.cummin()
    if falling.iloc[-1] < 1:
        needed = np.interp(-1, -falling, falling.index)
        print(f"At a delay of {delay:g} days, R = 1 takes a coverage of {needed:.0%}.")
    else:
        print(f"At a delay of {delay:g} days, no coverage is enough.")


def map_of_r(figure):
    axes = figure.subplots()
    x, y = r.columns, 100 * r.index
    shading = axes.contourf(x, y, r, levels=14, cmap="RdBu_r", norm=CenteredNorm(1))
    axes.clabel(axes.contour(x, y, r, levels=[1], colors="black", linewidths=2), fmt="R = %g")
    axes.plot(*np.meshgrid(x, y), ".", color="black", markersize=3, clip_on=False)
    figure.colorbar(shading, label="Reproduction number under the programme")
    axes.set(xlabel="Tracing delay (days)", ylabel="Contacts reached (%)")
    axes.set_title("Where tracing holds R below 1 (dots: simulated)")
    axes.grid(False)


options.save_figure("delay_and_coverage", map_of_r, (7, 4.8))
