"""How few tracers does it take for the backlog to run away?

This is the `austin` preset without its holidays, with a steady stream of imported infections, and a
strong programme that holds the epidemic in check as long as it keeps up. A backlog makes tracing
late, which makes more cases, which adds to the backlog. It has run away if it ends at over a week's
work.
"""

import edgetrace as et

options = et.experiment_options(__doc__)

CAPACITY, ORDER = "tracing.daily_capacity", "tracing.backlog_order"
RUNAWAY_DAYS_OF_WORK = 7
PROGRAMME = {
    "disease.reproduction_number": 1.4,
    "initial.infected": 0,
    "imports.per_day": 2,
    "layers.school.closed_dates": None,
    "layers.work.closed_dates": None,
    "testing.symptomatic_probability": 0.8,
    "tracing.probability": 0.9,
    "tracing.delay_days": 0,
}
if options.small:
    del PROGRAMME["disease.reproduction_number"]
    size = {"population.size": 2000, "disease.beta": 0.03, "days": 40, "replicates": 3}
    capacities = [1, 4, 16]
else:
    size = {"days": 240, "replicates": 30}
    capacities = [3, 4, 5, 6, 7, 8, 9, 10, 12]
result = et.sweep(
    "austin",
    vary={ORDER: ["oldest", "newest"], CAPACITY: capacities},
    baseline={CAPACITY: None},
    settings=PROGRAMME | size,
)

daily, last_day = result.daily, size["days"]
ends = daily.query(f"arm > 0 and day == {last_day}")
has_run_away = ends.tracing_backlog > RUNAWAY_DAYS_OF_WORK * ends[CAPACITY]
effects = result.effects.query("outcome == 'infections'").set_index("arm")
arms = effects.drop(0).assign(ran_away=has_run_away.groupby(ends.arm).mean())
demand = daily.query(f"arm == 0 and day > {last_day / 2}").new_diagnoses.mean()

print(f"With no limit: {effects['mean'][0]:,.0f} infections, and {demand:.1f} diagnoses a day.")
print(arms[[ORDER, CAPACITY, "mean", "mean_low", "mean_high", "ran_away"]].round(2).to_string())


def tipping_point(figure):
    over_time, runaways, infections = figure.subplots(1, 3)
    for capacity in capacities[:: max(1, len(capacities) // 4)]:
        own = daily[(daily.arm > 0) & (daily[ORDER] == "oldest") & (daily[CAPACITY] == capacity)]
        backlog = own.groupby("day").tracing_backlog.median()
        over_time.plot(backlog, label=f"{capacity} cases a day")
    over_time.set(title="Backlog, oldest first", xlabel="Day", ylabel="Cases waiting (median)")
    over_time.legend()
    for order, own in arms.groupby(ORDER, sort=False):
        runaways.plot(own[CAPACITY], 100 * own.ran_away, marker="o", label=f"{order} first")
        infections.plot(own[CAPACITY], own["mean"], marker="o", label=f"{order} first")
        infections.fill_between(own[CAPACITY], own.mean_low, own.mean_high, alpha=0.2)
    runaways.axvline(demand, color="grey", linestyle="--", label="demand with no limit")
    infections.axhline(effects["mean"][0], color="grey", linestyle="--", label="no limit")
    runaways.set(title="Backlogs that ran away", ylabel="Runs (%)")
    infections.set(title="Infections", ylabel="Mean, with 95% interval", ylim=(0, None))
    for axes in (over_time, infections):
        axes.yaxis.set_major_formatter("{x:,.0f}")
    for axes in (runaways, infections):
        axes.set_xlabel("Capacity (index cases a day)")
        axes.legend()


options.save_figure("tracing_backlog", tipping_point, (11.5, 3.8))
