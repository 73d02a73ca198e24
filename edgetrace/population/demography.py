"""Give people the ages, risk and households that no file gave them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edgetrace.errors import InputError
from edgetrace.population.remarks import Remarks, reading, under_key
from edgetrace.population.settings import PopulationSettings
from edgetrace.readers.demography import read_age_distribution, read_household_sizes
from edgetrace.readers.shares import SharesByAge, read_shares_by_age
from edgetrace.validation import validate
from networks.ages import shares_by_year
from networks.matrices import ContactMatrix
from networks.people import People
from networks.risk import Prevalences
from networks.synthetic.drawing import stream
from networks.synthetic.households import draw_households, with_housemates_adjacent
from networks.synthetic.people import draw_ages, draw_high_risk

# A column with such a name is neither the share at high risk nor plainly a chronic condition.
_CONDITION = re.compile(r"obes|pregnan|hiv|aids|multi|low_risk")
# And these are no further condition beside others.
_NO_CONDITION = re.compile(
    r"total|risk|^(any|all|n|pop\w*|people|year|(fe)?males?|(wo)?men|column_\d+)$"
    r"|(^|_)(lower|upper|low|high|ci|se|sd)$"
)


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

    def with_households(
        self, people: People, matrix: ContactMatrix | None, *, renumber: bool
    ) -> People:
        """Renumbering keeps housemates together in memory, and suits people who are in no file."""
        matrix = matrix or ContactMatrix.uniform(0)
        rng = stream(self.seed, "household")
        household = draw_households(people, matrix, self.household_size_shares, rng)
        if renumber:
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
    if settings.ages_file is not None:
        with reading("population.ages_reading"):
            ages = read_age_distribution(settings.ages_file, settings.ages_reading)
        remarks.read(settings.ages_file, ages.understood)
        return shares_by_year(ages.band_start_ages, ages.people.tolist(), ages.oldest_age)
    if settings.ages is None:
        return None
    return shares_by_year(settings.age_bands or (0,), settings.ages)


def _risk(
    settings: PopulationSettings, remarks: Remarks
) -> tuple[tuple[int, ...], tuple[float, ...] | None]:
    prevalences = settings.prevalences
    if (path := settings.high_risk_file) is not None:
        with reading("population.high_risk_reading"):
            table = read_shares_by_age(path, settings.high_risk_reading)
        remarks.read(path, table.understood)
        name, *others = table.shares
        if not others and name not in Prevalences.model_fields and not _CONDITION.search(name):
            return table.band_start_ages, tuple(table.shares[name].tolist())
        prevalences = _prevalences_in(table, path)
    if prevalences is not None:
        bands = tuple(band.from_age for band in prevalences)
        shares = tuple(band.high_risk_share() for band in prevalences)
        listed = (f"{share:.1%} from age {age}" for age, share in zip(bands, shares, strict=True))
        remarks.notes.append(f"At high risk, from the prevalences: {', '.join(listed)}.")
        return bands, shares
    return settings.high_risk_bands or settings.age_bands or (0,), settings.high_risk


def _prevalences_in(table: SharesByAge, path: Path) -> tuple[Prevalences, ...]:
    """A column that is not named as a key of `Prevalences` is a chronic condition."""
    chronic = [
        name for name in table.shares if name not in Prevalences.model_fields.keys() - {"chronic"}
    ]
    for name in chronic:
        if _CONDITION.search(name) or _NO_CONDITION.search(name):
            raise InputError(
                f"{path}: it is unclear whether column {name} is a chronic condition. Name it "
                "morbid_obesity, pregnancy, hiv, multiple_chronic or high_risk, or remove it."
            )
    rows = (
        {name: float(column[row]) for name, column in table.shares.items() if name not in chronic}
        | {"from_age": age, "chronic": [float(table.shares[name][row]) for name in chronic]}
        for row, age in enumerate(table.band_start_ages)
    )
    return tuple(
        validate(Prevalences, row, source=f"{path}, from age {row['from_age']}") for row in rows
    )


def _household_size_shares(
    settings: PopulationSettings, remarks: Remarks
) -> tuple[float, ...] | None:
    if settings.household_sizes_file is None:
        return settings.household_sizes
    with reading("population.household_sizes_reading"):
        sizes = read_household_sizes(
            settings.household_sizes_file, settings.household_sizes_reading
        )
    remarks.read(settings.household_sizes_file, sizes.understood)
    return tuple(sizes.shares.tolist())
