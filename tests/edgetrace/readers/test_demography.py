import pytest

from edgetrace.errors import InputError
from edgetrace.readers.demography import (
    read_age_distribution,
    read_household_sizes,
)
from edgetrace.readers.shares import ShareOptions, read_shares_by_age


@pytest.mark.parametrize(
    ("text", "oldest_age"),
    [
        ("age,people\n0-4,1200\n5-9,300\n10+,40\n", None),
        ("0,1200\n5,300\n10,40\n", None),
        ("age_bracket,percent\n0_4,1200\n5_9,300\n10_100,40\n", 100),
        ("age_min,age_max,age_dist\n0,4,1200\n5,9,300\n10,99,40\n", 99),
        ("Population by age\nCountry,Year,0-4,5-9,10+\nChad,2020,1200,300,40\n", None),
        ("AgeGrp,AgeGrpStart,PopTotal\n0-4,0,1200\n5-9,5,300\n10+,10,40\n", None),
        (",bracket,n\n0,<=4,1200\n1,5-9,300\n2,>9,40\n3,Unknown,7\n", None),
        ("age,sex,n\n0,M,700\n0,F,500\n5,M,100\n5,F,200\n10,M,15\n10,F,25\n", None),
        ("Age,M,F\n10+,15,25\n5-9,100,200\n0-4,700,500\n", None),
        (
            'Age,Count,Percent\nAll ages,"1,540",100\n<5,"1,200",77.9\n5-9,300,19.5\n10+,40,2.6',
            None,
        ),
    ],
)
def test_forms_of_age_distribution(file, text, oldest_age):
    ages = read_age_distribution(file(text))
    assert (ages.band_start_ages, ages.people.tolist()) == ((0, 5, 10), [1200, 300, 40])
    assert ages.oldest_age == oldest_age


@pytest.mark.parametrize(
    "text",
    [
        "household_size,percent\n1,0.25\n2,0.5\n4,0.25",
        "Size;Households\n1 person;50\n2 people;100\n4 or more people;50\nTotal;200\n",
        "1,2,3,4+\n25,50,0,25\n",
        "size,people\n1,25\n2,100\n4,100\n",
        "4+ 25%\n1 25%\n2 50%\n",
    ],
)
def test_forms_of_household_sizes(file, text):
    assert read_household_sizes(file(text)).shares.tolist() == [0.25, 0.5, 0, 0.25]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("age,Asthma,HIV\n0-17,0.08,0.001\n18+,0.1,0.005\n", None),
        ("age,Asthma,HIV\n0-17,8,0.1\n18+,10,0.5\n", None),
        ("age,Asthma,HIV\n0-17,8%,0.1%\n18+,10%,0.5%\n", None),
        ("age,HIV\n0-17,0.1\n18+,0.5\n", "percent"),
    ],
)
def test_shares_by_age_are_fractions(file, text, unit):
    shares = read_shares_by_age(file(text), ShareOptions(unit=unit))
    assert shares.band_start_ages == (0, 18)
    assert shares.shares["hiv"] == pytest.approx([0.001, 0.005])


def test_a_column_of_high_risk_is_read_apart_from_the_others(file):
    shares = read_shares_by_age(file("age,population,high risk\n0-17,22,0.1\n18+,78,0.3\n")).shares
    assert {name: column.tolist() for name, column in shares.items()} == {"high_risk": [0.1, 0.3]}


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_age_distribution, "age,n\n0-4,1\n10+,2\n", "line 3: .*gap"),
        (
            read_age_distribution,
            "year,age,n\n2020,0-4,1\n2020,5+,2\n2021,0-4,3\n",
            '"year" = "2020"',
        ),
        (read_age_distribution, "Year,0-4,5-9,10+\n2020,1,2,3\n2021,1,2,3\n", '"Year" = "2020"'),
        (read_age_distribution, "age,n\n4,1\n9,2\n14,3\n", "bands' ends"),
        (read_age_distribution, "id,age\n1,0\n2,35\n", "`columns`"),
        (read_shares_by_age, "age,asthma (%),hiv\n0-17,8,0.001\n18+,9,0.003\n", "`unit`"),
        (read_age_distribution, "age,y2019,y2020\n0-4,1,2\n5+,2,3\n", "`columns`"),
        (read_age_distribution, "age,n\n0-4,0\n5+,0\n", "only zeros"),
        (read_household_sizes, "size,n\n1,5\n2-3,6\n", "line 3: .*one household size"),
        (read_shares_by_age, "age,percent\n0-17,0.1\n18+,0.5\n", "`unit`"),
        (read_shares_by_age, "age,risk\n0-17,10\n18+,150\n", "line 3: .*more than everyone"),
    ],
)
def test_doubts_and_faults_stop_the_reader(file, read, text, message):
    with pytest.raises(InputError, match=message):
        read(file(text))
