"""Fitting a scenario to counts, and carrying the posterior on."""

import datetime
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import edgetrace as et
from edgetrace.ranges import Ranges, parse_ranges
from edgetrace.studies import variants
from edgetrace.studies.calibrate_agents.counts import line_up

START = datetime.date(2020, 3, 1)
TOWN = {
    "start": START,
    "days": 35,
    "population": {"size": 1000},
    "layers": {"contacts": {"contacts_per_day": 10}},
    "disease": {"model": "sir", "beta": 0.06, "infectious_days": 5},
    "initial": {"infected": 30},
    "testing": {"symptomatic_probability": 0.6},
}
BETA, TESTED = "disease.beta", "testing.symptomatic_probability"
FIT = {BETA: (0.01, 0.15), TESTED: (0.1, 1)}
QUICK = {"sampler.simulations": 200, "sampler.predictions": 20}
UNTIL = "2020-03-21"


@pytest.fixture(scope="module")
def counts():
    daily = et.run(TOWN, replicates=1, quiet=True).daily
    return pd.DataFrame({"date": daily["date"][:-1], "cases": daily["new_diagnoses"][1:].array})


def calibrate(counts, folder, **options):
    counts.to_csv(folder / "counts.csv", index=False)
    usual = {"fit": FIT, "until": UNTIL, "settings": QUICK, "workers": 1, "quiet": True}
    return et.calibrate(TOWN, data=folder / "counts.csv", **usual | options)


@pytest.fixture(scope="module")
def fitted(counts, tmp_path_factory):
    return calibrate(counts, tmp_path_factory.mktemp("counts"))


@pytest.fixture(scope="module")
def folder(fitted, tmp_path_factory):
    return fitted.save(tmp_path_factory.mktemp("fit"))


def test_known_parameters_are_recovered_and_the_held_out_weeks_predicted(fitted, counts):
    table = fitted.parameters.set_index("parameter")
    # A 95% interval is about four standard deviations wide.
    width = table["high"] - table["low"]

    assert (abs(table["median"] - [0.06, 0.6]) < width).all()
    assert (width < 0.5 * (table["prior_high"] - table["prior_low"])).all()
    assert list(fitted.posterior) == [BETA, TESTED, "weight"]
    assert fitted.posterior["weight"].sum() == pytest.approx(1)
    assert list(fitted.fit["observed"]) == list(counts["cases"])
    assert list(fitted.weekly["period"]) == 3 * ["fitted"] + 2 * ["held out"]
    weeks = fitted.weekly
    assert (abs(weeks["median"] - weeks["observed"]) < weeks["high"] - weeks["low"]).all()


def test_scale_held_out_counts_and_threads_leave_the_posterior_alone(fitted, counts, tmp_path):
    tenfold = counts.assign(cases=10 * counts["cases"].where(counts["date"] <= UNTIL, 0))
    scaled = calibrate(tenfold, tmp_path, real_population=10_000, workers=3)

    pd.testing.assert_frame_equal(scaled.posterior, fitted.posterior)
    assert list(scaled.fit["high"]) == pytest.approx(list(10 * fitted.fit["high"]))
    assert "scaled by 10" in scaled.finding()
    assert any("weeks that were held out" in warning for warning in scaled.warnings())


def test_a_stopped_fit_resumes_on_a_cluster_with_the_same_numbers(
    fitted, counts, tmp_path, monkeypatch, blank_figures
):
    distributed = pytest.importorskip("distributed")
    out, measure_each, tasks = tmp_path / "fit", variants._measure_each, []

    def stop_half_way(*arguments):
        tasks.append(1)
        if len(tasks) > 12:
            raise KeyboardInterrupt
        return measure_each(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(variants, "_measure_each", stop_half_way)
        calibrate(counts, tmp_path, out=out)
    with pytest.raises(et.InputError, match="have changed: seed"):
        calibrate(counts, tmp_path, out=out, resume=True, seed=2)
    local = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, n_workers=1, **local) as client:
        watched = Mock(wraps=client)
        resumed = calibrate(counts, tmp_path, out=out, resume=True, client=watched)

    assert watched.submit.call_count == 1 + 22 - 12, "the scenario, and the tasks that were left"
    pd.testing.assert_frame_equal(resumed.posterior, fitted.posterior)
    pd.testing.assert_frame_equal(resumed.fit, fitted.fit)
    kinds = {path.suffix for path in out.rglob("*.*")}
    assert kinds == {".csv", ".toml", ".json", ".html", ".png", ".svg"}


def test_a_count_belongs_to_the_day_on_which_it_happened(tmp_path):
    """Every seed has symptoms at time 0, and a result 3.5 days later: on 4 March."""
    clockwork = {"testing.result_delay_days": 3.5, TESTED: 1, BETA: 0, "days": 7}
    result = et.calibrate(
        TOWN,
        fit={"initial.infected": (20, 40)},
        settings=QUICK | clockwork,
        until=UNTIL,
        quiet=True,
    )
    busy = result.fit.query("observed > 0 or high > 0")

    assert list(busy["date"]) == [pd.Timestamp("2020-03-04")]
    assert busy["observed"].item() == result.parameters["median"].item() == 30
    assert result.finding().startswith("SIMULATED COUNTS")


def test_missing_days_are_left_out_of_the_counts_and_the_runs_alike():
    dates = pd.date_range(START, periods=12, unit="ns")
    frame = pd.DataFrame({"cases": 1.0, "hospitalized": 5.0}, dates).drop(dates[4])
    frame.loc[dates[5], "cases"] = np.nan
    observed = line_up(frame, START, 30, dates[9].date())
    run = np.arange(12.0)[None, :, None].repeat(2, axis=2)

    assert list(observed.weekly()) == pytest.approx([3, 5, 2, 5, 5, 5])
    cases, in_hospital = [0 + 1 + 2, 3 + 6 + 7 + 8 + 9, 10 + 11], [1, 38 / 6, 10.5]
    assert list(observed.by_week(run)[0]) == pytest.approx(cases + in_hospital)


@pytest.mark.parametrize(("corrections", "weeks"), [("missing", [60, 60]), ("keep", [35, 0])])
def test_a_negative_count_is_skipped_or_netted_off_its_week(corrections, weeks, tmp_path):
    cases = [10, 10, -25, 10, 10, 10, 10, 10, 10, 10, -99, 10, 10, 10]
    table = pd.DataFrame({"date": pd.date_range(START, periods=14), "new_cases": cases})
    table.to_csv(tmp_path / "counts.csv", index=False)
    frame = et.read_counts(tmp_path / "counts.csv", corrections=corrections).frame

    assert list(line_up(frame, START, 30, None).weekly()) == weeks


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"settings": {"start": datetime.date(2021, 1, 1)}}, "do not overlap"),
        ({"until": "2020-02-01"}, "do not overlap"),
        ({"until": "2020-03-03"}, "only 3 days"),
        ({"fit": None}, "Say what to fit"),
        ({"fit": {"disease.betta": (0, 1)}}, "Did you mean disease.beta"),
        ({"fit": {TESTED: (0, 2)}}, "less than or equal to 1"),
        ({"fit": {BETA: (1, 0)}}, "low must be less than high"),
        ({"fit": {BETA: 0.1}}, "LOW:HIGH"),
        ({"fit": {"disease.model": (0, 1)}}, "not a number"),
        ({"fit": {"policies.lockdwn.scale_transmission": (0, 1)}}, "no policy 'lockdwn'"),
        ({"fit": {"days": (10, 20)}}, "cannot be given a range"),
        ({"fit": {"initial.infected": (1.5, 9)}}, "whole numbers"),
        ({"fit": {"initial.infected": (1, 5000)}}, "At initial.infected = 5000"),
        ({"settings": {BETA: 0.1}}, "is set and also has a range"),
        ({"settings": {"population": 9000}}, "--real-population"),
        ({"settings": {"population.size": 100}}, "--real-population"),
        ({"real_population": 500}, "Lower population.size"),
        ({"settings": {"testing": None}, "fit": {BETA: (0, 1)}}, r"need a \[testing\] table"),
        ({"settings": {"sampler.simulation": 300}}, "Did you mean sampler.simulations"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(options, message, counts, tmp_path):
    with pytest.raises(et.InputError, match=message):
        calibrate(counts, tmp_path, out=tmp_path / "fit", **options)
    assert not (tmp_path / "fit").exists()


def test_ranges_read_back_as_they_are_typed_and_whole_numbers_are_equally_likely():
    normal = 'c={ distribution = "normal", low = 0.0, high = 9.0, mean = 5.0, sd = 1.0 }'
    typed = ["a=1:3", "b=0.01:1:log", normal]
    ranges = Ranges.of(parse_ranges(typed), lambda key: key == "a")
    values = ranges.values(np.linspace(0, 1, 301)[:, None].repeat(3, axis=1))

    assert ranges.words("--fit")[1::2] == typed
    assert list(values["a"].value_counts()) == pytest.approx([100] * 3, abs=1)
    assert list(values.median()) == pytest.approx([2, 0.1, 5], rel=1e-3)


def test_each_replicate_takes_a_whole_row_of_the_posterior(fitted, folder):
    draws = et.run(posterior=folder, replicates=10, quiet=True).draws.round(12)

    assert draws[BETA].nunique() > 3
    assert len(draws.merge(fitted.posterior.round(12), on=[BETA, TESTED])) == 10


def test_a_key_that_is_set_wins_over_the_posterior(folder):
    result = et.run(posterior=folder, settings={BETA: 0}, replicates=3, quiet=True)

    assert list(result.draws) == ["replicate", TESTED]
    assert not result.runs["infections"].any()


def test_the_posterior_ends_a_draw_of_the_same_thing(folder):
    drawn = {"disease.reproduction_number": {"distribution": "uniform", "low": 1, "high": 2}}
    result = et.run(TOWN | {"draws": drawn}, posterior=folder, replicates=1, quiet=True)

    assert list(result.draws) == ["replicate", BETA, TESTED]


def test_two_commands_lead_from_counts_to_what_a_day_of_delay_costs(
    cli, counts, fitted, blank_figures
):
    counts.to_csv("counts.csv", index=False)
    Path("town.toml").write_text(et.load_scenario(TOWN).to_toml())
    first = cli(
        *f"calibrate town.toml --data counts.csv --until {UNTIL} --out fit".split(),
        *f"--fit {BETA}=0.01:0.15 --fit {TESTED}=0.1:1".split(),
        *(f"--set={key}={value}" for key, value in QUICK.items()),
    )
    second = cli(
        *("sweep", "--posterior", "fit", "--out", "sweep", "--replicates", 20),
        *("--set", "tracing.probability=0.9", "--set", "quarantine.contact_reduction=1"),
        *("--vary", "tracing.delay_days=1", "--baseline", "tracing.delay_days=2"),
    )
    effect = et.load_result("sweep").effects.query("arm == 1 and outcome == 'infections'")

    assert (first.status, second.status) == (0, 0)
    assert fitted.finding() in first.stdout
    assert et.load_result("fit").finding() == fitted.finding()
    assert effect["averted_draws_low"].item() < effect["averted_low"].item()
    assert effect["averted"].item() > 0
