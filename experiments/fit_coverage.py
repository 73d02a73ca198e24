"""How often do the 90% intervals of a fit of the agents hold the truth?"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import edgetrace as et

options = et.experiment_options(__doc__)

TOWN = {
    "start": "2020-03-01",
    "days": 42,
    "population": {"size": 1500},
    "layers": {"contacts": {"contacts_per_day": 10}},
    "disease": {"model": "seir", "beta": 0.08, "incubation_days": 3, "infectious_days": 5},
    "initial": {"infected": 20},
    "testing": {"symptomatic_probability": 0.5},
}
FIT = {"disease.beta": (0.03, 0.12), "testing.symptomatic_probability": (0.2, 0.9)}
SAMPLER = {"sampler.simulations": 200 if options.small else 500, "sampler.predictions": 20}
DATA_SETS = 1 if options.small else 50


def fit_one(seed, file):
    """The truth is drawn from the prior, so that a sound 90% interval holds it 90% of the time."""
    rng = np.random.default_rng([seed, DATA_SETS])
    truth = {key: rng.uniform(*ends) for key, ends in FIT.items()}
    daily = et.run(TOWN, settings=truth, replicates=1, seed=seed, quiet=True).daily
    # A row of the daily table holds the flows of the day before.
    counts = {"date": daily.date[:-1], "new_cases": daily.new_diagnoses[1:].array}
    pd.DataFrame(counts).to_csv(file, index=False)
    result = et.calibrate(
        TOWN, data=file, fit=FIT, settings=SAMPLER, seed=seed, workers=1, quiet=True
    )
    for key, value in truth.items():
        samples, weights = result.posterior[key], result.posterior.weight
        ends = np.quantile(samples, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
        yield key, value, *ends


with tempfile.TemporaryDirectory() as folder:
    rows = [row for seed in range(DATA_SETS) for row in fit_one(seed, Path(folder, "counts.csv"))]
fits = pd.DataFrame(rows, columns=["key", "truth", "low", "middle", "high"])
fits["holds"] = fits.truth.between(fits.low, fits.high)

for key, own in fits.groupby("key"):
    low, high = stats.binomtest(own.holds.sum(), len(own)).proportion_ci()
    width = (own.high - own.low).mean() / (0.9 * np.ptp(FIT[key]))
    print(
        f"{key}: {own.holds.sum()} of {len(own)} intervals hold the truth ({own.holds.mean():.0%}; "
        f"95% interval {low:.0%} to {high:.0%}). On average they are {width:.0%} of the prior's."
    )


def draw(figure):
    for axes, (key, own) in zip(figure.subplots(1, len(FIT)), fits.groupby("key"), strict=True):
        axes.plot(FIT[key], FIT[key], color="grey", linewidth=1)
        for holds, label, colour in ((True, "Holds the truth", "C0"), (False, "Misses", "C1")):
            some = own[own.holds == holds]
            axes.vlines(some.truth, some.low, some.high, colour, label=label)
            axes.plot(some.truth, some.middle, ".", color=colour)
        axes.set(title=key, xlabel="Truth", ylabel="Median and 90% interval")
    axes.legend()


options.save_figure("fit_coverage", draw)
