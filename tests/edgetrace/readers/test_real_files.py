"""Published files against figures that were worked out from them separately."""

import numpy as np
import pytest

from edgetrace.readers.assembling import assemble
from edgetrace.readers.contacts import ContactOptions, read_contacts
from edgetrace.readers.demography import read_age_distribution, read_household_sizes
from edgetrace.readers.matrices import MatrixOptions, read_matrix
from edgetrace.readers.people import read_people
from edgetrace.readers.series import SeriesOptions, list_regions, read_series

HASLEMERE = {"columns": "time,a,b,distance", "times_file": "Kissler_DataS2.csv"}
WITHIN_4_M = {
    **HASLEMERE,
    "times_file": None,
    "steps_per_day": 192,
    "record_seconds": 300,
    "max_distance": 4,
}
JHU = "jhu/time_series_covid19_deaths_global.csv"
UK = "uk/HospitalTotalAndDeathTotals.csv"
FRANCE = "france/donnees-hospitalieres-covid19-2020-09-23-19h00.csv"
ALL_FRANCE = {"region": "all", "where": {"sexe": "0"}}


@pytest.mark.parametrize(
    ("name", "options", "sizes", "seconds"),
    [
        ("primaryschool.csv.gz", {}, "242 people, 8,317 pairs, 2 days;", 125_773 * 20),
        ("sp_school_day1.gexf.gz", {}, "236 people, 5,899 pairs;", 1_210_400),
        (
            "workplace_InVS_tij.dat.zip",
            {},
            "92 people, 755 pairs, 10 days with contacts in 12;",
            9827 * 20,
        ),
        ("tnet_malawi_pilot.csv.gz", {}, "86 people, 347 pairs, 14 days;", 102_293 * 20),
        ("Kissler_DataS1.csv", HASLEMERE, "469 people, 8,277 pairs, 3 days;", 102_831 * 300),
        ("Kissler_DataS1.csv", WITHIN_4_M, "412 people, 1,262 pairs, 3 days;", 17_363 * 300),
    ],
)
def test_contacts(real_data, name, options, sizes, seconds):
    contacts = read_contacts(real_data / "networks" / name, ContactOptions(**options))
    assert contacts.understood.startswith(sizes)
    assert contacts.layers[0].edge_weight.sum(dtype=float) * 900 == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("contacts", "people", "counts"),
    [
        ("primaryschool.csv.gz", "primaryschool_metadata.txt", [112, 115, 15]),
        ("workplace_InVS_tij.dat.zip", "workplace_InVS_metadata.txt", [15, 26, 34, 4, 13]),
    ],
)
def test_people(real_data, contacts, people, counts):
    folder = real_data / "networks"
    whole = assemble({"all": read_contacts(folder / contacts)}, read_people(folder / people))
    *_, last = whole.people.attributes.values()
    assert np.unique(last, return_counts=True)[1].tolist() == counts


@pytest.mark.parametrize(
    ("country", "study", "total", "sums", "means"),
    [
        (
            "United_States",
            "mistry_2021",
            338_120_586,
            [306.324, 231.741, 230.464, 237.150],
            [3.648, 2.910, 2.931, 2.790],
        ),
        (
            "United_States",
            "prem_2021",
            338_120_586,
            [84.067, 26.190, 32.866, 76.498],
            [5.255, 1.640, 2.120, 4.791],
        ),
        (
            "Kenya",
            "prem_2021",
            55_884_494,
            [81.665, 14.189, 38.213, 84.004],
            [5.420, 1.708, 2.023, 6.444],
        ),
    ],
)
def test_matrices(real_data, country, study, total, sums, means):
    folder = real_data / "matrices" / country
    ages = read_age_distribution(folder / "demographic/age_distribution.csv")
    assert (ages.band_start_ages, ages.people.sum()) == (tuple(range(85)), total)
    for place, *figures in zip(["home", "school", "work", "community"], sums, means, strict=True):
        matrix = read_matrix(folder / f"contact_matrices/{study}/contacts_matrix_{place}.csv")
        by_row = matrix.contacts_per_day.sum(axis=1)
        shares = np.add.reduceat(ages.people, matrix.band_start_ages) / total
        assert [by_row.sum(), by_row @ shares] == pytest.approx(figures, abs=5e-4)


@pytest.mark.parametrize(
    ("number", "sheet", "total"), [(1, "Italy", 49.280), (2, "United States of America", 51.759)]
)
def test_workbooks_of_matrices(real_data, number, sheet, total):
    path = real_data / f"matrices/MUestimates_home_{number}.xlsx"
    entries = read_matrix(path, MatrixOptions(sheet=sheet)).contacts_per_day
    assert (entries.shape, round(entries.sum(), 3)) == ((16, 16), total)


@pytest.mark.parametrize(
    ("ages", "infants", "sizes", "mean"),
    [
        ("Malawi_ages_16.csv", 0.1453, "Malawi_household_sizes.csv", 4.481),
        (
            "seattle_metro_age_bracket_distr_16.dat",
            0.0605,
            "seattle_metro_household_size_distr.dat",
            2.448,
        ),
    ],
)
def test_demography(real_data, ages, infants, sizes, mean):
    by_age = read_age_distribution(real_data / "demography" / ages)
    assert (by_age.band_start_ages, round(by_age.people[0], 4)) == (tuple(range(0, 80, 5)), infants)
    shares = read_household_sizes(real_data / "demography" / sizes).shares
    assert round(shares @ np.arange(1, len(shares) + 1), 3) == mean


@pytest.mark.parametrize(
    ("name", "options", "days", "sums"),
    [
        (
            "nyc/data-by-day.csv",
            {},
            486,
            {"cases": 787_812, "deaths": 28_278, "hospitalizations": 104_355},
        ),
        ("nyc/tests.csv", {}, 483, {"cases": 1_016_461, "tests": 19_528_325}),
        ("nyc/tests.csv", {"columns": {"tests": "TOTAL_ANTIGEN_TESTS"}}, 483, {"tests": 4_010_630}),
        (UK, {}, 628, {"deaths": 138_851}),
        ("covasim/example_data.csv", {}, 42, {"cases": 1958, "tests": 18_134, "deaths": 23}),
        ("covasim/example_data.xlsx", {}, 42, {"cases": 970, "tests": 18_134, "deaths": 23}),
        ("covasim/reported_infections.xlsx", {}, 32, {"cases": 622, "tests": 3011}),
    ],
)
def test_daily_series(real_data, name, options, days, sums):
    frame = read_series(real_data / "counts" / name, SeriesOptions(**options)).frame
    assert (len(frame), frame[list(sums)].sum().to_dict()) == (days, sums)


@pytest.mark.parametrize(
    ("name", "options", "totals"),
    [
        ("nyt/us-states.csv", {"region": "all"}, {"cases": 6_045_455, "deaths": 183_472}),
        ("nyt/us-states.csv", {"region": "New York"}, {"cases": 439_480, "deaths": 32_541}),
        (JHU, {"region": "all"}, {"deaths": 2_816_766}),
        (JHU, {"region": "US"}, {"deaths": 594_430}),
        (JHU, {"region": "Italy"}, {"deaths": 126_046}),
        (JHU, {"region": "Canada"}, {"deaths": 25_473}),
        (JHU, {"region": "United Kingdom"}, {"deaths": 128_043}),
        (JHU, {"region": "Korea, South"}, {"deaths": 1959}),
        (UK, {"columns": {"deaths": "cumDailyNsoDeathsByDeathDate"}}, {"deaths": 164_285}),
        (FRANCE, ALL_FRANCE, {"deaths": 20_864}),
        (
            "covasim/reported_infections.xlsx",
            {"columns": {"cases": "cumulative_positives"}},
            {"cases": 621},
        ),
    ],
)
def test_cumulative_series(real_data, name, options, totals):
    series = read_series(real_data / "counts" / name, SeriesOptions(**options))
    assert series.totals.ffill().iloc[-1].to_dict() == totals


@pytest.mark.parametrize(
    ("name", "options", "measure", "peak", "date", "missing"),
    [
        ("nyc/data-by-day.csv", {}, "cases", 6581, "2021-01-04", 0),
        ("nyc/data-by-day.csv", {}, "deaths", 598, "2020-04-07", 0),
        (FRANCE, ALL_FRANCE, "hospitalized", 32_131, "2020-04-14", 0),
        (UK, {}, "hospitalized", 39_254, "2021-01", 57),
    ],
)
def test_peaks(real_data, name, options, measure, peak, date, missing):
    counts = read_series(real_data / "counts" / name, SeriesOptions(**options)).frame[measure]
    assert (counts.max(), counts.isna().sum()) == (peak, missing)
    assert str(counts.idxmax()).startswith(date)


@pytest.mark.parametrize(("name", "count"), [("nyt/us-states.csv", 55), (JHU, 40), (FRANCE, 101)])
def test_regions(real_data, name, count):
    assert len(list_regions(real_data / "counts" / name)) == count
