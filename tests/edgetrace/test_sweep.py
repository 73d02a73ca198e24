from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import edgetrace as et
from abm.outcome import TOTALS
from edgetrace.studies.agents.effects import effects_table
from edgetrace.studies.agents.estimates import ratio_of
from edgetrace.studies.agents.measures import measures_table


def test_the_bare_study_runs_the_six_delays_against_no_tracing(cli):
    done = cli("sweep", "--set", "population.size=1e4", "--replicates", "3", "--out", "out")

    effects, runs = pd.read_csv("out/effects.csv"), pd.read_csv("out/runs.csv")
    delays = runs.groupby("arm")["tracing.delay_days"].first()
    assert done.status == 0
    assert_allclose(delays, [np.nan, 0, 1, 2, 3, 5, 7])
    assert (runs.groupby("arm").contacts_traced.sum() > 0).tolist() == [False] + [True] * 6
    assert set(effects.outcome) == set(runs) - {"arm", "replicate", "tracing.delay_days"}
    for words in ("Infections averted", "Admissions averted", "per contact traced", "at home"):
        assert words in done.stdout
        assert words in Path("out/report.html").read_text()


def test_effects_are_paired_differences_with_students_interval(village):
    result = et.sweep(village, vary={"tracing.delay_days": [0, 4]}, replicates=12, quiet=True)

    runs = result.runs.set_index(["arm", "replicate"])
    row = result.effects.query("arm == 2 and outcome == 'infections'").iloc[0]
    baseline, arm = runs.infections[0], runs.infections[2]
    assert_allclose(row["mean"], arm.mean())
    assert_allclose(row.averted, baseline.mean() - arm.mean())
    interval = stats.ttest_rel(baseline, arm).confidence_interval(0.95)
    assert_allclose([row.averted_low, row.averted_high], interval)
    assert_allclose(row.averted_per_contact_traced, row.averted / runs.contacts_traced[2].mean())
    per_day = (arm.mean() - runs.infections[1].mean()) / 4
    assert f"each day of delay costs {per_day:.3g} " in result.finding()


def test_the_interval_of_a_ratio_holds_the_truth_19_times_in_20():
    rng, trials = np.random.default_rng(0), 2000
    below = rng.gamma(20, 5, (trials, 100))
    above = rng.poisson(0.3 * below)

    held = np.mean([low < 0.3 < high for _, low, high in map(ratio_of, above, below)])

    assert abs(held - 0.95) < 4 * np.sqrt(0.95 * 0.05 / trials)


def test_an_interval_from_two_replicates_stops_at_what_is_possible():
    runs = pd.DataFrame(100, range(4), TOTALS).assign(arm=[0, 0, 1, 1], deaths=[10, 20, 0, 4])
    runs["traced_before_spreading"] = [80, 99, 80, 99]

    effects = effects_table(runs, pd.DataFrame({"arm": [0, 1]}), has_draws=False)
    measures = measures_table(runs[:2]).set_index("measure")

    deaths = effects.query("arm == 1 and outcome == 'deaths'").iloc[0]
    assert (deaths.mean_low, deaths.averted_share_high) == (0, 1)
    assert_allclose(deaths.mean_high, stats.ttest_1samp([0, 4], 0).confidence_interval().high)
    assert deaths.averted_low < 0
    assert measures.loc["share_traced_before_spreading"].tolist() == [0.895, 0, 1]


def test_each_arm_of_a_grid_is_the_run_with_those_settings(village):
    gamma = {"distribution": "gamma", "mean": 2, "sd": 1}
    vary = {"population.size": [400, 600], "tracing.delay_days": [1, gamma]}

    result = et.sweep(village, vary=vary, quiet=True)

    arms = result.runs.groupby("arm")
    assert arms["population.size"].first().tolist() == [600, 400, 400, 600, 600]
    assert "gamma" in arms["tracing.delay_days"].first()[2]
    second = et.run(village, settings={"population.size": 400, "tracing.delay_days": gamma})
    assert arms.get_group(2).infections.tolist() == second.runs.infections.tolist()
    assert "due to both differences" in result.warnings()[0]
    assert all(chart.render().axes for chart in result.charts())


def test_a_chosen_baseline_keeps_its_tracing(cli, village_file, blank_figures):
    options = ["--vary", "tracing.delay_days=0,5", "--baseline", "tracing.delay_days=5"]

    done = cli("sweep", village_file, *options, "--events", "--out", "out")

    result = et.load_result("out")
    assert "Against tracing.delay_days = 5" in done.stdout
    assert (result.effects.query("arm == 2").averted == 0).all()
    assert result.effects.query("arm == 1").averted.any()
    notices = result.events.query("event == 'traced'").groupby("arm")
    assert notices["tracing.delay_days"].first().tolist() == [5, 0, 5]
    assert notices.size().tolist() == result.runs.groupby("arm").contacts_traced.sum().tolist()


def test_beta_is_solved_once_and_held_in_every_arm(village):
    settings = {"disease.reproduction_number": 1.5}
    vary = {"disease.infectious_days": [12]}

    result = et.sweep(village, vary=vary, settings=settings, quiet=True)

    beta = et.run(village, settings=settings, replicates=1, quiet=True).scenario_toml
    held = {"disease.beta": float(beta.split("beta = ")[1].split()[0])}
    longer = et.run(village, settings=held | {"disease.infectious_days": 12}, quiet=True)
    assert result.runs.query("arm == 1").infections.tolist() == longer.runs.infections.tolist()


def test_with_draws_the_finding_gives_their_spread(village):
    village["draws"] = {"disease.beta": {"distribution": "uniform", "low": 0.02, "high": 0.12}}

    result = et.sweep(village, vary={"tracing.probability": [1]}, replicates=30, quiet=True)

    by_arm = result.runs.pivot(index="replicate", columns="arm", values="infections")
    low, high = (by_arm[0] - by_arm[1]).quantile([0.025, 0.975])
    row = result.effects.query("arm == 1 and outcome == 'infections'").iloc[0]
    assert_allclose([row.averted_draws_low, row.averted_draws_high], [low, high])
    assert f"to {high:.0f})" in result.finding()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vary", "tracing.probability=0.5,2"], "tracing.probability = 2"),
        (["--vary", "tracing.delay=1,2"], "Did you mean tracing.delay_days?"),
        (["--vary", "tracing.delay_days=1,,2"], "stray comma"),
        (["--vary", "replicates=1,2"], "cannot differ between arms"),
        (["--vary", "initial.infected=1,900"], "900 seeds"),
        (["--baseline", "tracing.dept=2"], "Did you mean tracing.depth?"),
        (["--replicates", "900000"], "past the limit of 1,000,000"),
        (["--workers", "0"], "workers = 0"),
        (["--resume"], "--resume needs --out"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_is_written(cli, village_file, options, message):
    done = cli("sweep", village_file, *options)

    assert done.status == 2
    assert message in done.stderr
    assert not Path("results").exists()
