"""edgetrace's ABC-SMC against pyABC's, on Poisson counts whose exact posterior is known.

python benchmarks/abc_samplers.py --data-sets 3 --simulations 2000

The counts cost almost nothing to simulate, so the time is each sampler's own.
"""

import argparse
import logging
import time
from functools import partial

import numpy as np
import pandas as pd
import pyabc
from scipy import stats

from calibration.abc_adjustment import stabilized
from calibration.abc_smc import AbcSampling, abc_smc

WEEKS = np.arange(12)
NAMES = ("height", "peak", "width")
PARTICLES = 100


def expected(scores):
    height, peak, width = np.split(scores, len(NAMES), axis=-1)
    return 100 * np.exp(0.5 * height - (WEEKS - 5.5 - peak) ** 2 / (12 * np.exp(0.4 * width)))


def exact(observed, truth):
    steps = np.linspace(-1, 1, 61)
    grid = truth + np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, len(NAMES))
    log_density = stats.poisson.logpmf(observed, expected(grid)).sum(axis=1)
    log_density += stats.norm.logpdf(grid).sum(axis=1)
    return grid, np.exp(log_density - log_density.max())


def with_edgetrace(observed, simulations, rng):
    sampling = AbcSampling(simulations=simulations)
    found = abc_smc(lambda _, z: rng.poisson(expected(z)), observed, len(NAMES), sampling, rng)
    return found.scores, found.weights, simulations


def with_pyabc(observed, simulations, rng, *, learns):
    """It finishes the generation in which the budget runs out, so it gets more runs."""

    def model(values):
        return {"y": stabilized(rng.poisson(expected(np.array([values[n] for n in NAMES]))))}

    np.random.seed(rng.integers(2**32))  # noqa: NPY002 (pyABC draws from the global generator)
    learned = pyabc.sumstat.PredictorSumstat(pyabc.predictor.LinearPredictor(), fit_ixs={1, 3})
    sampler = pyabc.ABCSMC(
        model,
        pyabc.Distribution(**{name: pyabc.RV("norm", 0, 1) for name in NAMES}),
        pyabc.AdaptivePNormDistance(p=2, sumstat=learned) if learns else pyabc.PNormDistance(p=2),
        population_size=PARTICLES,
        sampler=pyabc.SingleCoreSampler(),
    )
    sampler.new("sqlite://", {"y": stabilized(observed)})
    history = sampler.run(max_total_nr_simulations=simulations)
    samples, weights = history.get_distribution()
    return samples[list(NAMES)].to_numpy(), weights, history.total_nr_simulations


def moments(scores, weights):
    mean = np.average(scores, axis=0, weights=weights)
    return mean, np.sqrt(np.average((scores - mean) ** 2, axis=0, weights=weights))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=3)
    parser.add_argument("--simulations", type=int, default=2000)
    options = parser.parse_args()
    logging.getLogger("ABC").setLevel(logging.ERROR)
    samplers = {
        "edgetrace": with_edgetrace,
        "pyABC, weekly counts": partial(with_pyabc, learns=False),
        "pyABC, learned summaries": partial(with_pyabc, learns=True),
    }
    rows = []
    for seed in range(options.data_sets):
        rng = np.random.default_rng(seed)
        truth = rng.standard_normal(len(NAMES))
        observed = rng.poisson(expected(truth))
        exact_mean, exact_sd = moments(*exact(observed, truth))
        for name, sampler in samplers.items():
            started = time.process_time()
            scores, weights, runs = sampler(observed, options.simulations, rng)
            mean, sd = moments(scores, weights)
            rows.append(
                {
                    "sampler": name,
                    "runs": runs,
                    "sd / exact sd": np.mean(sd / exact_sd),
                    "error of mean / exact sd": np.mean(abs(mean - exact_mean) / exact_sd),
                    "ESS": 1 / np.sum(weights**2),
                    "CPU ms a run": 1000 * (time.process_time() - started) / runs,
                }
            )
    print(pd.DataFrame(rows).groupby("sampler", sort=False).mean().round(2).to_string())


if __name__ == "__main__":
    main()
