"""On Haslemere's measured contacts, do isolation and tracing do what Firth et al. found?

Firth et al. (Nature Medicine 2020) had 66% infected by day 70 with isolation alone, 48% with
tracing, and 16% with second-step tracing, which quarantined 43% at its peak. Beta is set to match
the first figure, and the other three are reported as they come out.

As in their model, a day with any contact within 4 m counts alike, and a fifth of transmission
precedes onset, after which it falls as a half-normal curve. Unlike in theirs, the three recorded
days are replayed in order, a second-step notice waits for the first, and infection from outside
reaches people in quarantine too.

Their code (covidhm, commit 6d7c2c4) protects people in quarantine, but lets them infect others
until they are isolated. So the tracing arms are run that way too, at the same beta.
"""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import edgetrace as et

options = et.experiment_options(__doc__, data="Kissler et al.'s Kissler_DataS1.csv")

DAYS = 70
REPLICATES, HALVINGS = (10, 3) if options.small else (1000, 10)
INCUBATION = stats.weibull_min(2.32, scale=6.49)
DELAY = {"distribution": "exponential", "mean": 1.4}  # Weibull with shape 1
PRESYMPTOMATIC_DAYS, PRESYMPTOMATIC_SHARE = 2, 0.2
AFTER_ONSET = stats.halfnorm(scale=2)
TRACING = {"trigger": "symptoms", "probability": 0.9, "delay_days": DELAY, "window_days": 3}
LEAKY = {"pair_factors.quarantined.free": 1}
PUBLISHED = pd.DataFrame(
    {"infected": [66, 48, 16], "peak quarantined": [np.nan, np.nan, 43]},
    ["Isolation", "Tracing", "Second-step tracing"],
)
ARMS = [{}, {"tracing": TRACING}, {"tracing": TRACING | {"depth": 2}}]


def course(name, scale, has_symptoms):
    """Stages of fixed length, whose infectiousness adds up to `scale`."""
    spans = list(pairwise([-PRESYMPTOMATIC_DAYS, 0, 1, 2, 3, 4, 7]))
    names = [*(f"{name}_{number}" for number in range(len(spans))), "recovered"]
    stages = {}
    for (start, end), (stage, following) in zip(spans, pairwise(names), strict=True):
        after_onset = (1 - PRESYMPTOMATIC_SHARE) * (AFTER_ONSET.cdf(end) - AFTER_ONSET.cdf(start))
        share = PRESYMPTOMATIC_SHARE if start < 0 else after_onset
        stages[stage] = {
            "duration_days": {"distribution": "fixed", "mean": end - start},
            "infectiousness": float(scale * share / (end - start)),
            "symptomatic": has_symptoms and start >= 0,
            "exits": {following: 1},
        }
    return stages


def scenario_on(contacts):
    layer = {
        "file": contacts,
        "columns": ["time", "a", "b", "distance"],
        "steps_per_day": 192,
        "max_distance": 4,
        "weighted": False,
    }
    people = et.network({"layers": {"town": layer}}).people
    # With the presymptomatic days, this has the incubation period's mean and sd.
    latent = {"mean": float(INCUBATION.mean()) - PRESYMPTOMATIC_DAYS, "sd": float(INCUBATION.std())}
    stages = {
        "latent": {
            "duration_days": {"distribution": "weibull", **latent},
            "exits": {"ill_0": 0.6, "silent_0": 0.4},
        },
        **course("ill", 1, has_symptoms=True),
        **course("silent", 0.5, has_symptoms=False),
    }
    return len(people), {
        "days": DAYS,
        "replicates": REPLICATES,
        "layers": {"town": layer},
        "disease": {"stages": stages},
        "initial": {"infected": 1},
        "imports": {"per_day": 0.001 * len(people)},
        "testing": {"symptomatic_probability": 1, "seek_delay_days": DELAY},
        "isolation": {"days": 14},
        "quarantine": {"days": 14},
    }


def made_up_town(folder):
    rng = np.random.default_rng(1)
    np.savetxt(folder / "town.csv", rng.integers(1, [577, 200, 200, 9], (3000, 4)), "%d", ",")
    return folder / "town.csv"


def percentages(beta, settings):
    """By replicate and day: ever infected, and in quarantine."""
    daily = et.run(scenario, settings={"disease.beta": beta, **settings}, quiet=True).daily
    daily = daily.set_index(["replicate", "day"])
    return (
        100
        / size
        * pd.DataFrame({"infected": size - daily.susceptible, "quarantined": daily.quarantined})
    )


def matching_beta(low=0.5, high=16):
    for _ in range(HALVINGS):
        beta = (low * high) ** 0.5
        infected = percentages(beta, ARMS[0]).infected.xs(DAYS, level="day").median()
        low, high = (beta, high) if infected < PUBLISHED.infected.iloc[0] else (low, beta)
    return (low * high) ** 0.5


def summary(table):
    final = table.infected.xs(DAYS, level="day")
    return {
        "infected": final.median(),
        "5%": final.quantile(0.05),
        "95%": final.quantile(0.95),
        "peak quarantined": table.quarantined.groupby("day").median().max(),
    }


place = "Haslemere" if options.data else "A made-up town"
with tempfile.TemporaryDirectory() as scratch:
    size, scenario = scenario_on(options.data[0] if options.data else made_up_town(Path(scratch)))
    beta = matching_beta()
    runs = {name: percentages(beta, arm) for name, arm in zip(PUBLISHED.index, ARMS, strict=True)}
    leaky = [summary(percentages(beta, arm | LEAKY)) for arm in ARMS[1:]]

tables = {
    "edgetrace": pd.DataFrame(map(summary, runs.values()), PUBLISHED.index),
    "edgetrace, if the quarantined still infect": pd.DataFrame(leaky, PUBLISHED.index[1:]),
    "Firth et al.": PUBLISHED,
}
print(f"{place}: {size} people, beta {beta:.2f}. Medians of {REPLICATES} runs, in percent.")
for title, table in tables.items():
    print(f"\n{title}\n{table.round(1).to_string(na_rep='')}")


def curves(figure):
    panels = figure.subplots(1, len(runs), sharey=True)
    for axes, (name, table) in zip(panels, runs.items(), strict=True):
        for column, label in {"infected": "Ever infected", "quarantined": "In quarantine"}.items():
            low, middle, high = (
                table[column].groupby("day").quantile(q) for q in (0.05, 0.5, 0.95)
            )
            axes.plot(middle, label=label)
            axes.fill_between(middle.index, low, high, alpha=0.2)
        axes.plot(
            DAYS, PUBLISHED.infected[name], "o", color="C0", label="Firth et al.", clip_on=False
        )
        axes.axhline(PUBLISHED["peak quarantined"][name], color="C1", ls=":", label="Their peak")
        axes.set(title=name, xlabel="Day", ylim=(0, 100))
    panels[0].set_ylabel(f"{place} (%, median and 5 to 95%)")
    panels[-1].legend(loc="upper left")


options.save_figure("haslemere", curves)
