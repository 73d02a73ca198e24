"""Does the austin model give the shares averted, and Figures S3.1 to S3.5, of Wang et al.?

Panel B of S3.3 to S3.5 is left out: the supplement does not define the number of contacts traced.
"""

from functools import cache, partial

import numpy as np
import pandas as pd

import edgetrace as et
from edgetrace.plotting import label_counts, label_time

options = et.experiment_options(__doc__)

REPLICATES, DAYS = (2, 7) if options.small else (200, 205)
BETAS = {"R0 = 0.95": 0.013, "R0 = 1.2": 0.016}
VARIANTS = {
    "as published": {},
    "poorer compliance": {"isolation_reduction": 0.75, "quarantine_reduction": 0.5},
    "25% asymptomatic": {"symptomatic_fraction": 0.75},
}
# A programme is (share detected, share of contacts reached, tracing delay).
NO_TESTING = (0, 0, 2)
PUBLISHED = {
    (0.4, 0, 2): "39 (30-45)",
    (0.4, 0.5, 2): "53 (42-58)",
    (0.4, 0.5, 5): "40 (32-47)",
    (0.4, 0.75, 1): "68 (55-72)",
}
TRACING = {
    (0, 2): ("no tracing", "#E69F00"),
    (0.25, 5): ("25% in 5 days", "#9ECAE1"),
    (0.5, 5): ("50% in 5 days", "#4292C6"),
    (0.75, 5): ("75% in 5 days", "#08519C"),
    (0.25, 2): ("25% in 2 days", "#A1D99B"),
    (0.5, 2): ("50% in 2 days", "#41AB5D"),
    (0.75, 2): ("75% in 2 days", "#006D2C"),
}
if options.small:
    TRACING = dict(list(TRACING.items())[:2])


@cache
def equal_r_factor(variant):
    """What multiplies beta so that the variant's R, without testing, is the published one."""
    published, changed = (
        et.baseline("austin", settings=changes | {"days": 1}).runs.reproduction_number.item()
        for changes in ({}, VARIANTS[variant])
    )
    return published / changed


def settings(beta, variant, programme):
    keys = ("detection_fraction", "trace_success", "trace_delay_days")
    scale = {"beta": beta * equal_r_factor(variant), "days": DAYS}
    return scale | VARIANTS[variant] | dict(zip(keys, programme, strict=True))


@cache
def simulate(*scenario):
    """One seed throughout, so a replicate has the same durations in every scenario."""
    return et.baseline("austin", settings=settings(*scenario), replicates=REPLICATES, seed=1)


def scenarios(detected):
    return [(label, colour, (detected, *tracing)) for tracing, (label, colour) in TRACING.items()]


def share_averted(programme):
    arms = [(0.016, "as published", each) for each in (NO_TESTING, programme)]
    without, under = (simulate(*arm).runs.infections for arm in arms)
    low, median, high = (100 * (1 - under / without)).quantile([0.25, 0.5, 0.75])
    without, under = (
        et.baseline("austin", settings=settings(*arm)).runs.infections for arm in arms
    )
    return f"{median:.0f} ({low:.0f}-{high:.0f})", round(100 * (1 - under / without).item(), 1)


def bars(variants, figure):
    for row, (name, beta) in zip(figure.subplots(2, 2, sharey="row"), BETAS.items(), strict=True):
        for axes, variant in zip(row, variants, strict=True):
            groups = [[("no testing", "#D55E00", NO_TESTING)], scenarios(0.4), scenarios(0.8)]
            centres, place = [], 0
            for group in groups:
                centres.append(place + (len(group) - 1) / 2)
                for label, colour, programme in group:
                    attack = 100_000 * simulate(beta, variant, programme).runs.attack_rate
                    low, median, high = attack.quantile([0.25, 0.5, 0.75])
                    whisker = [[median - low], [high - median]]
                    axes.bar(place, median, yerr=whisker, color=colour, label=label)
                    place += 1
                place += 1
            axes.set_xticks(centres, ["none", "40% detected", "80% detected"])
            axes.set_title(f"{name}, {variant}")
        for axes in row:
            label_counts(axes, "Infections per 100,000")
    legend(figure)


def weekly(column, what, figure):
    variants = ("as published", "25% asymptomatic")
    for row, variant in zip(figure.subplots(2, 2, sharey=True), variants, strict=True):
        for axes, detected in zip(row, (0.4, 0.8), strict=True):
            for label, colour, programme in [
                ("no testing", "#D55E00", NO_TESTING),
                *scenarios(detected),
            ]:
                if programme[1] <= 0.5:
                    result = simulate(0.016, variant, programme)
                    totals = result.daily.pivot(index="date", columns="replicate", values=column)
                    axes.plot(totals[::7].diff().median(axis=1), color=colour, label=label)
            result.shade_school_closures(axes)
            axes.set_title(f"{detected:.0%} detected, {variant}")
            label_time(axes, "date")
    for axes in figure.axes:
        label_counts(axes, f"{what} a week")
    legend(figure)


def legend(figure):
    handles, labels = figure.axes[0].get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    figure.legend(unique.values(), unique, loc="outside lower center", ncols=4)


print(f"Percent of infections averted: median (quartiles) of {REPLICATES} paired runs")
rows = [(*programme, paper, *share_averted(programme)) for programme, paper in PUBLISHED.items()]
columns = ["detected", "reached", "delay", "paper", "tau-leap", "ODE"]
print(pd.DataFrame(rows, columns=columns).to_string(index=False))

print("\nMedian percent infected at R0 = 1.2")
programmes = [NO_TESTING, *(programme for _, _, programme in scenarios(0.4))]
attack = {
    variant: [100 * np.median(simulate(0.016, variant, x).runs.attack_rate) for x in programmes]
    for variant in VARIANTS
}
index = pd.MultiIndex.from_tuples(programmes, names=columns[:3])
print(pd.DataFrame(attack, index).round(2).reset_index().to_string(index=False))

FIGURES = {
    "s3_1": partial(bars, ("as published", "poorer compliance")),
    "s3_2": partial(bars, ("as published", "25% asymptomatic")),
    "s3_3": partial(weekly, "cumulative_infections", "Infections"),
    "s3_4": partial(weekly, "cumulative_admissions", "Admissions"),
    "s3_5": partial(weekly, "dead", "Deaths"),
}
for name, draw in FIGURES.items():
    options.save_figure(f"austin_figure_{name}", draw, (10, 7))
