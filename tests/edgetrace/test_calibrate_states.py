import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import edgetrace as et
from calibration.states.fitting import simulate_counts
from calibration.states.priors import FITTED_KEYS
from compartments.states import StatesParameters
from edgetrace.studies.calibrate_states import study
from edgetrace.studies.calibrate_states.regions import read_regions
from edgetrace.studies.calibrate_states.settings import FitSettings

TRUTH = StatesParameters(
    r0=3.8,
    ifr=0.02,
    shelter_days=15,
    reopening_days=20,
    reopening_max=0.7,
    case_shape=20,
    last_day=172,
)
FREE = ["initial_infected", "r0", "ifr", "reopening_max", "case_shape"]
HELD = {key: getattr(TRUTH, key) for key in FITTED_KEYS if key not in FREE}
BRIEF = HELD | {"sampler.walkers": 4, "sampler.max_steps": 200, "sampler.draws": 20}


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("counts")
    rng = np.random.default_rng(1)
    by_state = {name: simulate_counts(TRUTH, rng) for name in ("Iowa", "New York", "Guam")}
    by_state["Iowa"].loc["2020-04-20", "deaths"] = -3
    by_state["Iowa"] = by_state["Iowa"].drop(pd.Timestamp("2020-04-21"))
    pd.concat(by_state, names=["state"]).to_csv(folder / "counts.csv")
    (folder / "populations.csv").write_text("state,population\nIA,10000000\nNY,10000000\n")
    return folder / "counts.csv"


@pytest.fixture(scope="module")
def iowa(counts):
    settings = HELD | {"sampler.walkers": 4}
    return et.calibrate(data=counts, region="IA", until="2020-06-05", settings=settings, quiet=True)


def test_known_parameters_are_recovered_more_narrowly_than_the_prior(iowa):
    assert iowa.converged
    assert iowa.warnings() == []
    assert list(iowa.diagnostics) == ["parameter", "r_hat", "ess"]
    assert list(iowa.diagnostics.parameter) == FREE
    for row in iowa.parameters.itertuples():
        draws = iowa.posterior[row.parameter]
        assert abs(draws.mean() - getattr(TRUTH, row.parameter)) < 3.5 * draws.std()
        if row.parameter != "case_shape":
            assert row.high - row.low < (row.prior_high - row.prior_low) / 3


def test_every_chart_of_one_region_draws_something(iowa):
    for chart in iowa.charts():
        assert all(axes.has_data() for axes in chart.render().axes), chart.name


def test_predictions_run_past_until_and_hold_the_later_counts(iowa):
    fit = iowa.fit
    assert list(fit)[:6] == ["date", "series", "observed", "median", "low", "high"]
    later = fit[fit.period == "held out"]
    assert set(later.date) == set(pd.date_range("2020-06-06", "2020-06-20"))
    inside = later.observed.between(later.low, later.high).mean()
    assert inside == iowa.summary.coverage_held_out.item()
    assert inside > 0.95 - 4 * np.sqrt(0.95 * 0.05 / len(later))


def test_a_correction_and_a_missing_day_are_left_out(iowa):
    gaps = iowa.fit[iowa.fit.observed.isna()]
    assert set(zip(gaps.date.dt.day, gaps.series, strict=True)) == {
        (20, "deaths"),
        (21, "cases"),
        (21, "deaths"),
    }
    assert iowa.summary.corrections.item() == 1


@pytest.mark.usefixtures("blank_figures")
def test_all_regions_resume_after_a_stop_with_the_numbers_of_each_alone(
    counts, tmp_path, monkeypatch
):
    fitted, fit_region = [], study._fit_region

    def stop_once(sampling, task):
        fitted.append(task[0])
        if len(fitted) == 2:
            raise KeyboardInterrupt
        return fit_region(sampling, task)

    monkeypatch.setattr(study, "_fit_region", stop_once)
    arguments = {"data": counts, "settings": BRIEF, "quiet": True}
    with pytest.raises(KeyboardInterrupt):
        et.calibrate(region="all", out=tmp_path, workers=1, **arguments)
    with pytest.raises(et.InputError, match="changed: seed"):
        et.calibrate(region="all", out=tmp_path, resume=True, seed=2, **arguments)
    result = et.calibrate(region="all", out=tmp_path, resume=True, **arguments)

    assert fitted == ["Iowa", "New York", "New York"]
    assert any("Guam was not fitted. It has no population" in x for x in result.warnings())
    assert et.load_result(tmp_path).finding() == result.finding()
    among_all = result.posterior.query("region == 'Iowa'").drop(columns="region")
    assert_frame_equal(among_all, et.calibrate(region="iowa", workers=2, **arguments).posterior)


def test_a_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        remote = et.calibrate(settings=BRIEF, client=client, quiet=True)
    assert_frame_equal(remote.posterior, et.calibrate(settings=BRIEF, quiet=True).posterior)


@pytest.mark.usefixtures("blank_figures")
def test_the_demonstration_is_labelled_and_a_short_run_is_called_unconverged(cli, tmp_path):
    short = ["sampler.walkers=4", "sampler.max_steps=200", "sampler.draws=20"]
    done = cli("calibrate", "states", "--quiet", "--out", "fit", *(f"--set={x}" for x in short))
    assert done.status == 0
    assert pd.read_csv(tmp_path / "fit/diagnostics.csv").r_hat.max() > 1.2
    for text in (done.stdout, (tmp_path / "fit/report.html").read_text(encoding="utf-8")):
        assert "NOT CONVERGED. SIMULATED COUNTS" in text
        assert "Do not use these estimates" in text
    assert len(pd.read_csv(tmp_path / "fit/posterior.csv")) == 20


def problem_of(path, region, until=None, **settings):
    regions = read_regions(path, region, None, FitSettings(**settings), until, 1)
    (problem,) = regions.problems.values()
    return problem


def test_mobility_priors_are_kept_from_a_fit_that_ends_before_their_data(counts):
    april = pd.Timestamp("2020-04-30").date()
    assert problem_of(counts, "NY").priors["reopening_max"].high == 0.521
    assert problem_of(counts, "NY", april).priors["reopening_max"].distribution == "beta"
    assert problem_of(counts, "IA").priors["reopening_max"].distribution == "beta"


def test_a_prior_can_be_changed_in_part_or_replaced(counts):
    changes = {"r0": {"high": 6}, "ifr": {"distribution": "uniform", "low": 0, "high": 0.1}}
    priors = problem_of(counts, "IA", prior=changes, priors="printed").priors
    assert str(priors["r0"]) == "normal(2.9, 0.78) from 1.46 to 6"
    assert str(priors["ifr"]) == "uniform from 0 to 0.1"
    assert priors["testing_midpoint_day"].high == 90


def test_running_totals_of_an_unnamed_region_are_fitted_as_daily_counts(counts, tmp_path):
    daily = pd.read_csv(counts, index_col="date").query("state == 'New York'")
    daily[["cases", "deaths"]].cumsum().to_csv(tmp_path / "totals.csv")
    from_totals = problem_of(tmp_path / "totals.csv", "NY", population=1e7)
    from_daily = problem_of(counts, "NY")
    assert_frame_equal(from_totals.observed.counts, from_daily.observed.counts)
    assert from_totals.priors == from_daily.priors


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"region": None}, "holds 3 regions"),
        ({"region": "Narnia"}, "no region 'Narnia'"),
        ({"region": "Guam"}, "no population"),
        ({"until": "2020-03-01"}, "do not overlap"),
        ({"settings": {"since": "2020-07-01"}}, "do not overlap"),
        ({"settings": {"population": 12_000}}, "Check the population"),
        ({"settings": {"r_0": 3}}, "Did you mean r0"),
        ({"settings": {"prior.test_coverage.high": 2}}, "model refuses .test_coverage"),
        ({"settings": {"prior.r0.low": 9}}, "prior.r0: low must be less than high"),
        ({"settings": {"r0": 3, "prior.r0.low": 2}}, "drop one of the two"),
        ({"data": None}, "need --data"),
    ],
)
def test_bad_input_is_refused_before_any_fitting(counts, arguments, words):
    with pytest.raises(et.InputError, match=words):
        et.calibrate(**{"data": counts, "region": "IA", "quiet": True} | arguments)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("state,population\nIA,100000\nIowa,200000\n", "line 3.*twice"),
        ("state,population\nIA,0\n", "line 2.*1 or more"),
        ("state,area_km\nIA,100000\n", "region and population"),
    ],
)
def test_a_bad_file_of_populations_is_refused(counts, tmp_path, text, words):
    (tmp_path / "sizes.csv").write_text(text)
    with pytest.raises(et.InputError, match=words):
        et.calibrate(data=counts, region="IA", populations=tmp_path / "sizes.csv")
