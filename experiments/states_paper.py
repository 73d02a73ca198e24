"""Fitted to 20 June 2020, does the state model give Chiu et al.'s numbers and Figures 2 to 5?

A stopped run goes on where it left off, and a finished one is only redrawn.
"""

import textwrap

import pandas as pd

import edgetrace as et
from edgetrace.plotting import GREY, label_counts, label_time

options = et.experiment_options(
    __doc__, data="the authors' counts, with populations.csv and authors_reff.csv beside"
)
folder = options.out / "states_june"
CATEGORIES = {"None": 3, "Low": 17, "Moderate": 13, "High": 11, "Very High": 7}
PROGRAMMES = ["testing_multiplier", "tracing_multiplier"]

if options.small:
    options.out.mkdir(parents=True, exist_ok=True)
    simulated = options.out / "states_simulated.csv"
    daily = et.baseline("states", settings={"last_day": 172}).daily.assign(state="NY")
    daily[["state", "date", "cases", "deaths"]].round({"cases": 0, "deaths": 0}).to_csv(simulated)
    settings = {"population": 1e7, "sampler": {"walkers": 4, "max_steps": 200, "draws": 40}}
    result = et.calibrate("states", data=simulated, region="all", settings=settings, quiet=True)
elif (folder / "manifest.json").exists():
    result = et.load_result(folder)
else:
    settings = {"sampler": {"target_r_hat": 1.2, "max_steps": 8000, "share_proposals": True}}
    result = et.calibrate(
        "states", data=options.data[0], region="all", settings=settings, out=folder, resume=True
    )

states = result.summary.set_index("region")
critical_quantiles = result.critical_rebound.pivot(index="region", columns=PROGRAMMES)
critical = critical_quantiles["median"]
unchanged = result.forecasts.query("rebound_shift == 0")
as_it_is = unchanged[(unchanged[PROGRAMMES] == 1).all(axis=1) & (unchanged.series != "r_eff")]
growth = as_it_is.groupby(["series", "region"])["median"].agg(lambda x: x.iloc[-1] - x.iloc[-2])
claims = [
    ("Minimum R_eff of 1 or more", "2: AR UT", states.minimum_r_eff >= 1),
    ("R_eff above 1", 27, states.r_eff > 1),
    ("Rebound of 0.5 or more", 9, states.rebound >= 0.5),
    ("Rebound of 0.25 or less", 8, states.rebound <= 0.25),
    ("P(R_eff < 1) of 0.975 or more", 13, states.probability_below_1 >= 0.975),
    ("P(R_eff < 1) under 0.025", 22, states.probability_below_1 < 0.025),
    ("Critical rebound under 0.25", 36, critical[1, 1] < 0.25),
    ("... at its lower 95% bound", 36, critical_quantiles["low"][1, 1] < 0.25),
    ("... 0.75 or more, testing ×2", "4: CT ND NE RI", critical[2, 1] >= 0.75),
    ("... 1 or more, tracing ×2", "5: CT DE MD PA RI", critical[1, 2] >= 1),
    ("... 1 or more, both ×2", 12, critical[2, 2] >= 1),
    ("Cases and deaths rising on 31 August", "26 or more", growth.unstack().gt(0).all()),
    *((f"Mitigation: {name}", n, states.mitigation == name) for name, n in CATEGORIES.items()),
    ("R-hat of 1.2 or less", 51, states.r_hat <= 1.2),
]
print(f"{'States, with DC':38}{'Paper':20}Ours")
for claim, paper, holds in claims:
    named = " ".join(holds.index[holds]) if holds.sum() < 10 else ""
    print(f"{claim:38}{paper!s:20}{holds.sum()} {named}")

for measure, rows in result.variance.groupby("reopening_as"):
    share = rows.share[rows.parameter.isin(["hygiene_power", measure, "traced_fraction"])].sum()
    print(f"Variance of R_eff from hygiene, {measure} and tracing: {share:.0%} (paper: over 60%)")


def forecasts(figure):
    shown = unchanged[unchanged.region.isin(["NY", "OH", "TX", "WA"])].groupby("region")
    grid = figure.subplots(len(shown), 2, squeeze=False)
    for panels, (region, rows) in zip(grid, shown, strict=True):
        for axes, series in zip(panels, ("cases", "deaths"), strict=True):
            for (testing, tracing), run in rows[rows.series == series].groupby(PROGRAMMES):
                axes.plot(
                    run.date, run["median"], label=f"Tests ×{testing:g}, tracing ×{tracing:g}"
                )
                axes.fill_between(run.date, run.q25, run.q75, alpha=0.15)
            axes.set_title(f"{region}: {series}")
            label_time(axes, "date")
            label_counts(axes, "Reported a day")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def categories(figure):
    axes = figure.subplots()
    members = [states.index[states.mitigation == name] for name in CATEGORIES]
    labels = [
        f"{name}\n{textwrap.fill(' '.join(found), 18)}"
        for name, found in zip(CATEGORIES, members, strict=True)
    ]
    axes.bar(labels, [len(found) for found in members], label="Ours")
    axes.plot(labels, list(CATEGORIES.values()), "kx", label="The paper's")
    axes.set(title="Further mitigation needed on 20 June", ylabel="States")
    axes.legend()


charts = {chart.name: chart for chart in result.charts()}
options.save_figure("states_figure_2", charts["regions"].draw, charts["regions"].size_inches)
options.save_figure("states_figure_3", forecasts, (9, 9))
options.save_figure("states_figure_4", charts["headroom"].draw, charts["headroom"].size_inches)
options.save_figure("states_figure_5", categories)

if not options.small:
    authors = pd.read_csv(options.data[0].with_name("authors_reff.csv"), index_col="state")
    both = states.join(authors[["median", "q025", "q975"]]).rename(columns={"median": "authors"})
    gap = both.r_eff - both.authors
    print(both[["r_eff", "authors", "r_hat"]].assign(difference=gap).round(2).to_string())
    print(f"Correlation with the authors' R_eff: {both.r_eff.corr(both.authors):.3f}")
    print(f"Median difference: {gap.abs().median():.3f} in size, {gap.median():+.3f} with its sign")
    print(f"Inside their 95% interval: {both.r_eff.between(both.q025, both.q975).sum()}")

    def against_authors(figure):
        axes = figure.subplots()
        axes.axline((1, 1), slope=1, color=GREY, linewidth=1)
        axes.plot(both.authors, both.r_eff, ".")
        for state in gap.abs().nlargest(8).index:
            place = (both.authors[state], both.r_eff[state])
            axes.annotate(state, place, (3, 3), textcoords="offset points", size=8)
        axes.set(title="Median R_eff on 20 June", xlabel="The authors'", ylabel="Ours")

    options.save_figure("states_r_eff", against_authors, (5, 5))
