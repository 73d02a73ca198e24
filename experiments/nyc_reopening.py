"""Among agents, how much reopening do more tests pay for in New York City?

This is the trade of El Housni et al. (2020), on the `nyc` preset with fewer people and the same
tests per head. On 1 June the Pause is relaxed by some share, and the daily tests change. Deaths to
30 September are scaled up to the city, beside the compartment model's. Nothing is fitted.
"""

import pandas as pd

import edgetrace as et

options = et.experiment_options(__doc__)

REOPENING_DAY = 91
TESTS, TRANSMISSION = (
    f"testing.daily_capacity.{REOPENING_DAY}",
    "policies.reopening.scale_transmission",
)
if options.small:
    people, replicates, tests, relaxations = 5000, 2, [20_000, 500_000], [0, 1]
else:
    people, replicates = 100_000, 16
    tests, relaxations = [20_000, 100_000, 250_000, 500_000], [0, 0.5, 0.75, 1]

city = et.load_scenario("nyc")
paused = city.policies["pause"].scale_transmission
relaxation_of = {paused + share * (1 - paused): share for share in relaxations}
result = et.sweep(
    city,
    vary={TESTS: tests, TRANSMISSION: list(relaxation_of)},
    baseline={TRANSMISSION: paused},
    settings={
        "population.size": people,
        "policies.pause.end_day": REOPENING_DAY,
        "policies.reopening.start_day": REOPENING_DAY,
    },
    replicates=replicates,
)

arms = result.effects.query("outcome == 'deaths' and arm > 0")
index = pd.MultiIndex.from_arrays(
    [arms[TESTS].astype(int), arms[TRANSMISSION].map(relaxation_of)],
    names=["tests_per_day", "relaxation"],
)
deaths = arms[["mean", "mean_low", "mean_high"]].set_axis(index) * city.population.size / people
model = et.baseline("nyc", vary={"tests_per_day": tests, "relaxation": relaxations}, quiet=True)
deaths["compartments"] = model.runs.set_index(list(index.names)).deaths

print("Deaths to 30 September 2020: the agents' mean, its 95% interval, and the compartment model")
print(deaths.round(-2).astype(int).to_string())


def deaths_against_relaxation(figure):
    agents, compartments = figure.subplots(1, 2, sharey=True)
    x = [100 * share for share in relaxations]
    for count in tests:
        own = deaths.loc[count]
        agents.plot(x, own["mean"], marker="o", label=f"{count:,} tests a day")
        agents.fill_between(x, own.mean_low, own.mean_high, alpha=0.2)
        compartments.plot(x, own.compartments, marker="o")
    agents.set(title="Agents (95% intervals)", ylabel="Deaths to 30 September", ylim=(0, None))
    compartments.set_title("The compartment model")
    for axes in (agents, compartments):
        axes.set_xlabel("Relaxation of the Pause from 1 June (%)")
    agents.yaxis.set_major_formatter("{x:,.0f}")
    agents.legend()


options.save_figure("nyc_reopening", deaths_against_relaxation)
