import pytest

from edgetrace.errors import InputError
from edgetrace.readers.demography import (
    ShareOptions,
    read_age_distribution,
    read_household_sizes,
    read_shares_by_age,
)


@pytest.mark.parametrize(
    ("text", "oldest_age"),
    [
        ("age,people\n0-4,1200\n5-9,300\n10+,40\n", None),
        ("0,1200\n5,300\n10,40\n", None),
        ("age_bracket,percent\n0_4,1200\n5_9,300\n10_100,40\n", 100),
        ("age_min,age_max,age_dist\n0,4,1200\n5,9,300\n10,99,40\n", 99),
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


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_age_distribution, "age,n\n0-4,1\n10+,2\n", "line 3: .*gap"),
        (read_age_distribution, "age,n\n0-4,1\n5+,2\n0-4,3\n", "`where`"),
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
