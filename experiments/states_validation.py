"""Fitted to 30 April 2020, how many later counts does the state model predict? (Figure 1)

A stopped run goes on where it left off, and a finished one is only redrawn.
"""

import edgetrace as et

options = et.experiment_options(__doc__, data="the authors' counts, with populations.csv beside")
folder = options.out / "states_april"

if options.small:
    sampler = {"walkers": 4, "max_steps": 200, "draws": 40}
    result = et.calibrate("states", until="2020-04-30", settings={"sampler": sampler}, quiet=True)
elif (folder / "manifest.json").exists():
    result = et.load_result(folder)
else:
    result = et.calibrate(
        "states",
        data=options.data[0],
        region="all",
        until="2020-04-30",
        settings={"sampler": {"target_r_hat": 1.2, "max_steps": 8000, "share_proposals": True}},
        out=folder,
        resume=True,
    )

later = result.fit.query("period == 'held out'").dropna(subset="observed")
is_inside = later.observed.between(later.low, later.high)
print(f"Inside the 95% interval: {is_inside.mean():.1%} of {len(later):,} counts (paper: 78%)")
for series, rows in is_inside.groupby(later.series):
    print(f"  {series}: {rows.mean():.1%}")
print(f"  below it: {(later.observed < later.low).mean():.1%}")
print(f"  above it: {(later.observed > later.high).mean():.1%}")
print("Worst covered:", result.summary.set_index("region").coverage_held_out.nsmallest(5).round(2))
print(f"R-hat at most 1.2: {(result.summary.r_hat <= 1.2).sum()} of {len(result.summary)}")

chart = next(chart for chart in result.charts() if chart.name == "fit")
options.save_figure("states_figure_1", chart.draw, chart.size_inches)
