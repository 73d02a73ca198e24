"""Contact matrices: how many contacts a day each age band has with each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from networks.ages import band_of, check_bands
from networks.errors import NetworkError
from networks.people import OLDEST_AGE, People

_NEEDS_AGES = (
    "a contact matrix needs people's ages: give the population `ages`, an `ages_file`, "
    "or a `file` with an age column"
)
_PAIRS_AT_A_TIME = 1 << 16  # few enough to stay in the cache


@dataclass(frozen=True, eq=False)
class ContactMatrix:
    """`contacts_per_day[a, b]` is how many people of band b one person of band a meets a day."""

    contacts_per_day: NDArray[np.float64]
    band_start_ages: tuple[int, ...] = (0,)

    def __post_init__(self) -> None:
        check_bands(self.band_start_ages)
        if self.band_start_ages[0] != 0:
            raise NetworkError("a contact matrix's first age band must start at 0")
        bands = len(self.band_start_ages)
        if self.contacts_per_day.shape != (bands, bands):
            shape = " by ".join(map(str, self.contacts_per_day.shape))
            raise NetworkError(f"the contact matrix is {shape}, but there are {bands} age bands")
        if not (np.isfinite(self.contacts_per_day) & (self.contacts_per_day >= 0)).all():
            raise NetworkError("every entry of a contact matrix must be a number, 0 or more")

    @classmethod
    def uniform(cls, contacts_per_day: float) -> "ContactMatrix":
        """Mixing in which age plays no part."""
        return cls(np.array([[float(contacts_per_day)]]))

    def bands(self, people: People) -> NDArray[np.uint8]:
        """Each person's band."""
        if len(self.band_start_ages) == 1:
            return np.zeros(people.size, np.uint8)
        return band_of(_ages(people), self.band_start_ages)

    def band_sizes(self, people: People) -> NDArray[np.int64]:
        if len(self.band_start_ages) > 1 and people.age is None:
            raise NetworkError(_NEEDS_AGES)
        return np.add.reduceat(people.count_by_age, self.band_start_ages)

    def mean_contacts(self, people: People) -> float:
        """Contacts a day of the average person."""
        return float(self.band_sizes(people) @ self.contacts_per_day.sum(axis=1) / people.size)

    def total_contacts(self, people: People) -> NDArray[np.float64]:
        """All contacts a day between bands, made reciprocal: (N_a φ_ab + N_b φ_ba) / 2.

        A pair counts at both its ends. Contacts with a band that holds nobody are left out.
        """
        sizes = self.band_sizes(people)
        reported = self.contacts_per_day * sizes[:, None] * (sizes > 0)
        return (reported + reported.T) / 2

    def reciprocal(self, people: People) -> "ContactMatrix":
        """The matrix with the same mean in which band a meets b as often as b meets a."""
        sizes = np.maximum(self.band_sizes(people), 1)
        return ContactMatrix(self.total_contacts(people) / sizes[:, None], self.band_start_ages)

    def asymmetry(self, people: People) -> float:
        """How far the matrix is from reciprocal, as a mixing error."""
        reported = self.contacts_per_day * self.band_sizes(people)[:, None]
        return mixing_error(reported, (reported + reported.T) / 2)

    def scaled(self, factor: float) -> "ContactMatrix":
        return ContactMatrix(self.contacts_per_day * factor, self.band_start_ages)

    def rebanded(self, band_start_ages: Sequence[int], people: People) -> "ContactMatrix":
        """The same contacts in other bands, an old band's being shared evenly by its people."""
        rebanded = ContactMatrix(np.zeros((len(band_start_ages),) * 2), tuple(band_start_ages))
        years = np.arange(OLDEST_AGE + 1)
        overlap = np.zeros((len(band_start_ages), len(self.band_start_ages)))
        np.add.at(
            overlap,
            (band_of(years, band_start_ages), band_of(years, self.band_start_ages)),
            np.bincount(_ages(people), minlength=len(years)),
        )
        share_of_new = overlap / np.maximum(overlap.sum(axis=1, keepdims=True), 1)
        share_of_old = overlap / np.maximum(overlap.sum(axis=0), 1)
        rebanded.contacts_per_day[:] = share_of_new @ self.contacts_per_day @ share_of_old.T
        return rebanded


def count_contacts(
    a: NDArray[np.integer], b: NDArray[np.integer], band: NDArray[np.uint8], bands: int
) -> NDArray[np.float64]:
    """The contacts between bands that these pairs make, each counted at both its ends."""
    counts = np.zeros(bands * bands)
    for start in range(0, len(a), _PAIRS_AT_A_TIME):
        part = slice(start, start + _PAIRS_AT_A_TIME)
        cells = band.take(a[part]) * np.uint16(bands) + band.take(b[part])
        counts += np.bincount(cells, minlength=len(counts))
    one_way = counts.reshape(bands, bands)
    return one_way + one_way.T


def mixing_error(contacts: NDArray[np.float64], target: NDArray[np.float64]) -> float:
    """Summed absolute difference over summed target, for total contacts between bands."""
    total = target.sum()
    return float(np.abs(contacts - target).sum() / total) if total else float(contacts.any())


def _ages(people: People) -> NDArray[np.uint8]:
    if people.age is None:
        raise NetworkError(_NEEDS_AGES)
    return people.age
