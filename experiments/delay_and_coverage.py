"""How fast and how complete must tracing be, to hold R below 1?

This is the `austin` preset without its holidays, so that R is steady, and with few seeds, so that
immunity hardly grows. R is the mean offspring of those infected from day 14 to day 35, followed to
day 80. With no programme at all it should come out at the preset's 1.2. There is a map for the
preset's 40% of people with symptoms tested, and one for 60%.
"""

import numpy as np
from matplotlib.colors import CenteredNorm
from matplotlib.ticker import MaxNLocator

import edgetrace as et

options = et.experiment_options(__doc__)

DELAY, COVERAGE = "tracing.delay_days", "tracing.probability"
TESTED = "testing.symptomatic_probability"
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
    size = {"replicates": 200}
    grid = {DELAY: [0, 2, 4, 7], COVERAGE: [0, 0.25, 0.5, 0.75, 1]}
grid[TESTED] = [0.4, 0.6]
no_programme = {"testing": None, "tracing": None}
result = et.sweep("austin", vary=grid, baseline=no_programme, settings=STEADY | size)

# A row of the daily table describes those who were infected on the day before it.
runs = result.daily.query("14 < day <= 35").groupby(["arm", "replicate"])[["offspring", "cohort"]]
runs = runs.sum()
means = runs.groupby("arm").mean()
arms = result.runs.groupby("arm")[list(grid)].first()
arms["r"] = means.offspring / means.cohort
arms["error"] = (runs.offspring - runs.cohort.mul(arms.r, level="arm")).groupby("arm").sem()
arms["error"] /= means.cohort
maps = {
    f"{tested:.0%} of people with symptoms tested": own.pivot(index=COVERAGE, columns=DELAY).r
    for tested, own in arms.drop(0).groupby(TESTED)
}

print(f"R with no programme: {arms.r[0]:.3f}. Standard errors are up to {arms.error.max():.3f}.")
for title, r in maps.items():
    print(f"\n{title}\n{r.round(3).to_string()}")
    for delay, column in r.items():
        needed = np.interp(-1, -column.cummin(), column.index, right=np.nan)
        answer = "is out of reach" if np.isnan(needed) else f"takes a coverage of {needed:.0%}"
        print(f"At a delay of {delay:g} days, R = 1 {answer}.")


def maps_of_r(figure):
    panels = figure.subplots(1, 2, sharey=True)
    levels = MaxNLocator(14).tick_values(arms.r[1:].min(), arms.r[1:].max())
    for axes, (title, r) in zip(panels, maps.items(), strict=True):
        x, y = r.columns, 100 * r.index
        shading = axes.contourf(x, y, r, levels=levels, cmap="RdBu_r", norm=CenteredNorm(1))
        line = axes.contour(x, y, r, levels=[1], colors="black", linewidths=2)
        axes.clabel(line, fmt="R = %g")
        axes.plot(*np.meshgrid(x, y), ".", color="black", markersize=3, clip_on=False)
        axes.set(title=title, xlabel="Tracing delay (days)")
        axes.grid(False)
    panels[0].set_ylabel("Contacts reached (%)")
    figure.colorbar(shading, ax=panels, label="R under the programme (dots: simulated)")


options.save_figure("delay_and_coverage", maps_of_r, (10, 4.4))
