import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

import edgetrace as et
from edgetrace.errors import InputError
from edgetrace.readers.series import list_regions, read_series

WIDE = """Province/State,Country/Region,Lat,1/12/20,1/13/20,1/14/20
,"Korea, South",35.9,0,2,7
East,Canada,50,0,1,2
West,Canada,51,0,10,30
"""
BY_SEX = "dep;sexe;jour;hosp\n01;0;2020-03-18;5\n01;1;2020-03-18;3\n01;0;19/03/2020;6\n"


def read(path, **options):
    return et.read_counts(path, **options).frame


def test_a_gap_is_missing_and_the_newest_may_come_first(file):
    frame = read(file("date,new_cases,newDeaths\n2020-03-04,7,\n2020-03-02,0,1\n2020-03-01,3,NA\n"))
    assert frame.index.equals(pd.date_range("2020-03-01", "2020-03-04"))
    assert_array_equal(frame.cases, [3, 0, nan, 7])
    assert_array_equal(frame.deaths, [nan, 1, nan, nan])


@pytest.mark.parametrize(("corrections", "fall"), [("missing", nan), ("keep", -1)])
def test_totals_become_daily_counts_only_where_both_days_are_known(file, corrections, fall):
    totals = zip(range(1, 8), [100, 104, 103, "", 120, 125, 125], strict=True)
    path = file("date,cumulative cases\n" + "".join(f"2020-03-0{d},{n}\n" for d, n in totals))
    assert_array_equal(read(path, corrections=corrections).cases, [nan, 4, fall, nan, nan, 5, 0])
    assert "reaching 125, 1 downward correction" in read_series(path).understood


def test_long_series_show_whether_they_are_cumulative(file):
    daily = np.random.default_rng(1).poisson([20, 0.1], (80, 2)) * (np.arange(80) > 0)[:, None]
    dates = pd.date_range("2020-03-01", periods=80, name="date")
    frame = pd.DataFrame(daily, dates, ["cases", "deaths"])
    for written in (frame, frame.cumsum()):
        assert_array_equal(read(file(written.to_csv())), daily)


def test_measures_may_be_named_in_a_column(file):
    rows = "2020-03-01,new_cases,4\n2020-03-01,new_deaths,1\n2020-03-02,new_cases,6\n"
    assert_array_equal(read(file("date,variable,value\n" + rows)), [[4, 1], [6, nan]])


@pytest.mark.parametrize(
    ("name", "counts", "expected"),
    [
        ("cases", [1, 5, 3], [1, 5, 3]),
        ("total_cases", [0, 5, 9], [0, 5, 4]),
        ("cases", np.cumsum([0, *[9, 3] * 7]), [0, *[9, 3] * 7]),
        ("new_cases", range(60), range(60)),
        ("cases", np.round(5 * 1.08 ** np.arange(70)), None),
        ("new_cases", np.cumsum([9, 3] * 30), None),
        ("cumulative_cases", [9, 3] * 30, None),
    ],
)
def test_daily_counts_are_told_from_totals_or_left_to_the_user(file, name, counts, expected):
    dates = pd.date_range("2020-03-01", periods=len(counts), name="date")
    path = file(pd.Series(counts, dates, name=name).to_csv())
    if expected is None:
        with pytest.raises(InputError, match="`cumulative`"):
            read(path)
    else:
        assert_array_equal(read(path).cases, expected)


def test_a_percentage_is_no_count_and_a_region_may_have_underscores(file):
    text = "date,country,positive %,new_tests\n2020-03-01,Sri_Lanka,4,9\n2020-03-01,Chad,5,7\n"
    assert read(file(text), region="Sri Lanka").to_dict("list") == {"tests": [9]}


def test_wide_files_and_regions_in_parts(file):
    path = file(WIDE, "deaths_global.csv")
    assert list_regions(path) == ["Canada", "Korea, South"]
    for region, deaths in {
        "korea, south": [0, 2, 5],
        "Canada": [0, 11, 21],
        "West": [0, 10, 20],
        "all": [0, 13, 26],
    }.items():
        assert_array_equal(read(path, region=region, cumulative=True).deaths, deaths)


def test_regions_may_be_columns(file):
    path = file("date,Ohio,Utah\n2020-03-01,1,5\n2020-03-02,2,6\n")
    assert_array_equal(
        read(path, region="Utah", measures=["tests"], cumulative=False).tests, [5, 6]
    )


def test_a_sum_is_missing_when_a_part_is(file):
    rows = "2020-03-01,A,1\n2020-03-01,B,2\n2020-03-02,A,3\n2020-03-03,A,4\n2020-03-03,B,5\n"
    assert_array_equal(read(file("date,state,new_cases\n" + rows), region="all").cases, [3, nan, 9])


def test_filters_and_mixed_date_spellings(file):
    assert_array_equal(read(file(BY_SEX), where={"sexe": 0}).hospitalized, [5, 6])


def test_copied_rows_count_once(file):
    assert_array_equal(read(file("date,new_cases\n2020-03-01,4\n2020-03-01,4\n")).cases, [4])


def test_numbered_days_and_named_columns(file):
    frame = read(
        file("day,n\n0,4\n2,1\n"),
        first_date="2020-03-01",
        columns={"deaths": "n"},
        cumulative=False,
    )
    assert frame.deaths.dropna().to_dict() == {
        pd.Timestamp("2020-03-01"): 4,
        pd.Timestamp("2020-03-03"): 1,
    }


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BY_SEX, {}, r"line 3: .*sexe.*`where`"),
        (WIDE, {"region": "Canada"}, "`measures`"),
        (WIDE, {"measures": ["cases"]}, "2 regions.*`region`"),
        (WIDE, {"measures": ["cases"], "region": "Kanada"}, "Did you mean Canada"),
        (
            WIDE + ",Canada,50,0,11,32\n",
            {"measures": ["cases"], "region": "Canada"},
            "line 5.*twice",
        ),
        (WIDE + ",World,0,5,50,90\n", {"measures": ["cases"], "region": "all"}, "line 5.*twice"),
        (WIDE + ",West,0,5,6,7\n", {"measures": ["cases"], "region": "West"}, "`where`"),
        ("date,cases\n2020-03-01,1\n2020-03-02,2\n2020-03-03,4\n", {}, "`cumulative`"),
        ("date,new_cases\n2020-03-01,1\n2020-03-08,2\n2020-03-15,4\n", {}, "7 or more days apart"),
        ("date,new_cases\n2020-03-01,1\n,2\n2020-03-03,4\n", {}, "line 3"),
        ("date,new_cases\n2020-03-01,1\n2020-03-01,2\n", {}, "line 3.*on line 2"),
        ("date,new_cases\n1820-03-01,1\n2020-03-01,2\n", {}, "limit"),
        ("date,newCasesByTestDate,newCasesByPublishDate\n2020-03-01,1,2\n", {}, "`columns`"),
        ("2020-03-01,1,2\n2020-03-02,1,2\n", {}, "`columns`"),
    ],
)
def test_doubts_and_faults_stop_the_reader(file, text, options, message):
    with pytest.raises(InputError, match=message):
        read(file(text), **options)
