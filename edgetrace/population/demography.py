"""Give people the ages, risk and households that no file gave them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from edgetrace.errors import InputError
from edgetrace.population.remarks import Remarks, under_key
from edgetrace.population.settings import PopulationSettings
from networks.ages import shares_by_year
from networks.matrices import ContactMatrix
from networks.people import People
from networks.synthetic.drawing import stream
from networks.synthetic.households import draw_households, with_housemates_adjacent
from networks.synthetic.people import draw_ages, draw_high_risk


@dataclass(frozen=True)
class Demography:
    """The population's distributions, whether they were written inline or read from files."""

    seed: int
    age_shares: NDArray[np.float64] | None
    """By year of age."""
    risk_bands: tuple[int, ...]
    risk_shares: tuple[float, ...] | None
    household_size_shares: tuple[float, ...] | None

    @classmethod
    def of(cls, settings: PopulationSettings, remarks: Remarks) -> "Demography":
        return cls(
            settings.seed,
            _age_shares(settings, remarks),
            *_risk(settings, remarks),
            _household_size_shares(settings, remarks),
        )

    def with_ages(self, people: People) -> People:
        if people.age is not None or self.age_shares is None:
            return people
        return replace(
            people, age=draw_ages(people.size, self.age_shares, stream(self.seed, "age"))
        )

    def with_households(self, people: People, matrix: ContactMatrix | None) -> People:
        """People who have no ids are renumbered, which keeps housemates together in memory."""
        matrix = matrix or ContactMatrix.uniform(0)
        rng = stream(self.seed, "household")
        household = draw_households(people, matrix, self.household_size_shares, rng)
        if people.ids is None:
            return with_housemates_adjacent(people, household)
        return replace(people, household=household)

    def with_risk(self, people: People) -> People:
        if people.high_risk is not None or self.risk_shares is None:
            return people
        if people.age is None and self.risk_bands != (0,):
            raise InputError(
                "The share at high risk is given by age, but people have no ages. Add "
                "population.ages, population.ages_file, or an age column to population.file."
            )
        age = np.zeros(people.size, np.uint8) if people.age is None else people.age
        rng = stream(self.seed, "risk")
        with under_key("population.high_risk"):
            high_risk = draw_high_risk(age, self.risk_bands, self.risk_shares, rng)
        return replace(people, high_risk=high_risk)


def _age_shares(settings: PopulationSettings, remarks: Remarks) -> NDArray[np.float64] | None:
    if settings.ages is None:
        return None
    return shares_by_year(settings.age_bands or (0,), settings.ages)


def _risk(
    settings: PopulationSettings, remarks: Remarks
) -> tuple[tuple[int, ...], tuple[float, ...] | None]:
    if settings.prevalences is not None:
        bands = tuple(band.from_age for band in settings.prevalences)
        shares = tuple(band.high_risk_share() for band in settings.prevalences)
        listed = (f"{share:.1%} from age {age}" for age, share in zip(bands, shares, strict=True))
        remarks.notes.append(f"At high risk, from the prevalences: {', '.join(listed)}.")
        return bands, shares
    return settings.high_risk_bands or settings.age_bands or (0,), settings.high_risk


def _household_size_shares(
    settings: PopulationSettings, remarks: Remarks
) -> tuple[float, ...] | None:
    return settings.household_sizes
