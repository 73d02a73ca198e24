"""Does the nyc model give the deaths, and Figures 1, 2 and 4, of El Housni et al.?"""

import pandas as pd

import edgetrace as et
from edgetrace.plotting import label_counts, label_time

options = et.experiment_options(__doc__)

PUBLISHED = pd.DataFrame(
    [
        (20_000, 1.0, 252_000),
        (100_000, 1.0, 109_000),
        (20_000, 0.5, 30_000),
        (100_000, 0.5, 27_000),
        (100_000, 0.75, 52_000),
        (250_000, 0.75, 34_000),
        (500_000, 1.0, 35_000),
    ],
    columns=["tests_per_day", "relaxation", "paper"],
)
steps = 4 if options.small else 20
grid = {
    "tests_per_day": [20_000, 100_000, 250_000, 500_000],
    "relaxation": [step / steps for step in range(steps + 1)],
}
result = et.baseline("nyc", vary=grid, quiet=True)

table = PUBLISHED.merge(result.runs[[*grid, "deaths"]])
table["difference_%"] = 100 * (table.deaths / table.paper - 1)
print("Deaths to 30 September 2020")
print(table.round({"deaths": 0, "difference_%": 1}).to_string(index=False))


def daily_deaths(figure):
    for axes, tests in zip(figure.subplots(2), (20_000, 100_000), strict=True):
        for relaxation in (0, 0.25, 0.5, 0.75, 1):
            daily = result.daily.query(f"tests_per_day == {tests} and relaxation == {relaxation}")
            label = f"{relaxation:.0%} relaxed: {daily.dead.max():,.0f} in all"
            axes.plot(daily.date, daily.dead.diff(), label=label)
        axes.set_title(f"{tests:,} tests a day")
        axes.legend(loc="upper left")
        label_time(axes, "date")
        label_counts(axes, "Deaths a day")


def deaths_against_relaxation(figure):
    whole, zoomed = figure.subplots(1, 2)
    for axes in (whole, zoomed):
        for tests, runs in result.runs.groupby("tests_per_day"):
            axes.plot(100 * runs.relaxation, runs.deaths, label=f"{tests:,} tests a day")
        axes.plot(100 * PUBLISHED.relaxation, PUBLISHED.paper, "kx", label="the paper's totals")
        axes.set_xlabel("Relaxation (%)")
        label_counts(axes, "Deaths to 30 September")
    whole.legend()
    zoomed.set(title="Zoomed", ylim=(20_000, 60_000))


def spring(figure):
    daily = result.daily.query("arm == 0 and day <= 91").set_index("date")
    per_day = daily.diff().rename(columns=lambda name: name.removeprefix("cumulative_"))
    panels = {
        "(a) Infected": daily[["hospitalized", "symptomatic", "symptom_free", "known_infected"]],
        "(b) Dead": daily[["dead"]],
        "(c) Tests a day": per_day[["tests", "positives"]],
        "(d) Admissions a day": per_day[["admissions"]],
        "(e) Deaths a day": per_day[["dead"]],
    }
    mosaic = figure.subplot_mosaic("aaabbb;ccddee")
    for axes, (title, curves) in zip(mosaic.values(), panels.items(), strict=True):
        for name, curve in curves.items():
            axes.plot(curve, label=name.replace("_", " "))
        if len(curves.columns) > 1:
            axes.legend()
        axes.set_title(title)
        label_time(axes, "date")
        label_counts(axes, "")


options.save_figure("nyc_figure_1", daily_deaths, (9, 6))
options.save_figure("nyc_figure_2", deaths_against_relaxation)
options.save_figure("nyc_figure_4", spring, (10, 6))
