import numpy as np
import pytest
from numpy.testing import assert_allclose

from networks.ages import band_labels, shares_by_year
from networks.errors import NetworkError
from networks.matrices import ContactMatrix, count_contacts, mixing_error
from networks.people import People

# 10 aged 3, 30 aged 12 and 60 aged 40.
PEOPLE = People(100, age=np.repeat([3, 12, 40], [10, 30, 60]).astype(np.uint8))
MATRIX = ContactMatrix(np.array([[4.0, 3.0], [1.0, 5.0]]), (0, 18))


def test_a_reciprocal_matrix_averages_what_the_two_bands_report():
    # Children report 40 × 3 contacts with adults, who report 60 × 1 back: 90 on average.
    reciprocal = MATRIX.reciprocal(PEOPLE)
    assert_allclose(reciprocal.contacts_per_day, [[4, 90 / 40], [90 / 60, 5]])
    assert reciprocal.mean_contacts(PEOPLE) == pytest.approx(MATRIX.mean_contacts(PEOPLE))


def test_contacts_with_a_band_that_holds_nobody_are_left_out():
    adults = People(60, age=np.full(60, 40, np.uint8))
    assert_allclose(MATRIX.total_contacts(adults), [[0, 0], [0, 300]])


def test_splitting_a_band_shares_its_contacts_by_population():
    finer = MATRIX.rebanded((0, 5, 18), PEOPLE)
    assert_allclose(finer.contacts_per_day, [[1, 3, 3], [1, 3, 3], [0.25, 0.75, 5]])
    assert_allclose(finer.rebanded((0, 18), PEOPLE).contacts_per_day, MATRIX.contacts_per_day)


def test_merging_bands_weights_their_rows_by_population():
    assert_allclose(MATRIX.rebanded((0,), PEOPLE).contacts_per_day, [[0.4 * 7 + 0.6 * 6]])


def test_a_pair_counts_at_both_its_ends():
    contacts = count_contacts(np.array([0, 0]), np.array([1, 2]), np.uint8([0, 0, 1]), 2)
    assert_allclose(contacts, [[2, 1], [1, 0]])
    assert mixing_error(contacts, np.array([[1, 1], [1, 1]])) == 0.5


@pytest.mark.parametrize(
    ("rows", "bands", "message"),
    [
        ([[1, 2], [3, 4]], (0,), "2 by 2, but there are 1"),
        ([[1, -2], [3, 4]], (0, 5), "0 or more"),
        ([[1, np.nan], [3, 4]], (0, 5), "0 or more"),
        ([[1, 2], [3, 4]], (5, 5), "rising"),
        ([[1, 2], [3, 4]], (5, 10), "start at 0"),
    ],
)
def test_a_bad_matrix_is_refused(rows, bands, message):
    with pytest.raises(NetworkError, match=message):
        ContactMatrix(np.array(rows, float), bands)


def test_ages_are_level_within_bands_and_thin_out_in_an_open_one():
    shares = shares_by_year((0, 10, 65), (1, 2, 1))
    assert_allclose(shares[:10], 0.025)
    assert_allclose([shares[10:65].sum(), shares[65:101].sum()], [0.5, 0.25])
    assert (np.diff(shares[65:102]) < 0).all()
    assert_allclose(shares_by_year((6, 9), (1, 1), oldest_age=11)[6:12], 1 / 6)


def test_bands_are_labelled_by_their_first_and_last_years():
    assert band_labels((0, 1, 18)) == ["0", "1-17", "18+"]
