"""The scenario's [population] and [layers.NAME] tables."""

import datetime
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from edgetrace.limits import MAX_DAYS, MAX_PEOPLE
from edgetrace.readers.contact_columns import ContactOptions
from edgetrace.readers.matrices import MatrixOptions
from edgetrace.readers.options import TableOptions
from edgetrace.readers.shares import ShareOptions
from networks.ages import check_bands
from networks.calendar import WEEKDAYS
from networks.risk import Prevalences, Share
from networks.synthetic.places import LARGEST_SCHOOL, LARGEST_WORKPLACE

Options = TypeVar("Options", bound=TableOptions)
Kind = Literal[
    "households", "schools", "workplaces", "acquaintances", "random", "regular", "well_mixed"
]
KIND_BY_NAME: dict[str, Kind] = {
    "home": "households",
    "school": "schools",
    "work": "workplaces",
    "other": "acquaintances",
    "community": "acquaintances",
}


def _checked_bands(band_start_ages: tuple[int, ...]) -> tuple[int, ...]:
    check_bands(band_start_ages)
    return band_start_ages


def _not_all_zero(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if not any(numbers):
        raise ValueError("needs at least one number above 0")
    return numbers


def _weekday(name: Any) -> str:
    """Monday, MON and mon are all mon."""
    short = str(name).strip().lower()[:3]
    if short not in WEEKDAYS or not str(name).strip().isalpha():
        raise ValueError(f"list the days one by one, from {', '.join(WEEKDAYS)}")
    return short


Amount = Annotated[float, Field(ge=0)]
Bands = Annotated[tuple[int, ...], AfterValidator(_checked_bands)]
Distribution = Annotated[tuple[Amount, ...], AfterValidator(_not_all_zero)]
Weekday = Annotated[str, BeforeValidator(_weekday)]


class _PopulationKeys(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    size: int | None = Field(
        None,
        ge=1,
        description="Number of people. Where files name the people it may be left out, and a "
        "larger one adds people who are in no file.",
    )
    seed: int = Field(
        0, ge=0, lt=2**63, description="Seed of people and edges, apart from the epidemic's."
    )
    file: Path | None = Field(
        None,
        description="Table of people: an id, and any of age, high_risk, household and other "
        "attributes.",
    )
    age_bands: Bands | None = Field(
        None,
        description="First age of each band of `ages`, in years, such as [0, 5, 18, 65]. "
        "`high_risk` and matrices use these bands too, unless they have their own.",
    )
    ages: Distribution | None = Field(None, description="People, or their share, in each band.")
    ages_file: Path | None = Field(None, description="Table of people, or shares, by age band.")
    ages_reading: TableOptions | None = Field(None, description="How to read `ages_file`.")
    high_risk: tuple[Share, ...] | None = Field(
        None, description="Share of each age band that is at high risk."
    )
    high_risk_bands: Bands | None = Field(
        None, description="First age of each band of `high_risk`, if they are not `age_bands`."
    )
    high_risk_file: Path | None = Field(
        None,
        description="Table by age band of the share at high risk, or of prevalences, with a "
        "column for each condition.",
    )
    high_risk_reading: ShareOptions | None = Field(
        None, description="How to read `high_risk_file`."
    )
    prevalences: tuple[Prevalences, ...] | None = Field(
        None,
        description="Prevalences of conditions, a table for each age band, from which the "
        "share at high risk is derived. They replace `high_risk`.",
    )
    household_sizes: Distribution | None = Field(
        None,
        description="Households, or their share, of 1, 2, 3, ... people. Without them, sizes "
        "follow from the home layer's contacts.",
    )
    household_sizes_file: Path | None = Field(
        None, description="Table of households, or shares, by size."
    )
    household_sizes_reading: TableOptions | None = Field(
        None, description="How to read `household_sizes_file`."
    )

    @field_validator("size")
    @classmethod
    def _is_within_the_limit(cls, size: int | None) -> int | None:
        if size is not None and size > MAX_PEOPLE:
            raise ValueError(f"is past the limit of {MAX_PEOPLE:,} people")
        return size

    @model_validator(mode="after")
    def _bands_match(self) -> Self:
        for key, values, bands in (
            ("ages", self.ages, self.age_bands),
            ("high_risk", self.high_risk, self.high_risk_bands or self.age_bands),
        ):
            if values is not None and len(values) != len(bands or (0,)):
                raise ValueError(
                    f"{key} has {len(values)} numbers, so age_bands must give {len(values)} "
                    f"first ages; it gives {len(bands or ())}"
                )
        if self.prevalences is not None:
            check_bands([band.from_age for band in self.prevalences])
            if self.high_risk_file is not None:
                raise ValueError("give prevalences or high_risk_file, not both")
        for key in ("ages", "high_risk", "household_sizes"):
            if getattr(self, f"{key}_reading") and not getattr(self, f"{key}_file"):
                raise ValueError(f"{key}_reading is of no use without {key}_file")
        return self


def _without_idle_defaults(settings: BaseModel, tree: dict[str, Any]) -> dict[str, Any]:
    """Leave out of a dump the defaults that only clutter a scenario, such as reading options."""
    fields = type(settings).model_fields
    return {
        key: value
        for key, value in tree.items()
        if key in ("seed", "weight")
        or getattr(settings, key) != fields[key].default
        or value is None
    }


def _refuse_idle(settings: BaseModel, keys: Iterable[str], needed: str) -> None:
    for key in keys:
        if getattr(settings, key) != type(settings).model_fields[key].default:
            raise ValueError(f"{key} says how to read a {needed}, and there is none")


# Of two base classes, the second has its keys listed first.
class PopulationSettings(TableOptions, _PopulationKeys, frozen=True):
    """Who the people are. A file replaces the key of the same meaning, such as a preset's."""

    @model_validator(mode="after")
    def _reads_only_a_file(self) -> Self:
        if self.file is None:
            _refuse_idle(self, TableOptions.model_fields, "file")
        return self

    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return _without_idle_defaults(self, dump(self))


class _LayerKeys(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    file: Path | None = Field(
        None,
        description="Edge list, timed contact list, GraphML or GEXF. It replaces the keys that "
        "draw a layer.",
    )
    kind: Kind | None = Field(
        None,
        description="How the layer is drawn. By default a layer named home is households; "
        "school, schools; work, workplaces; other or community, acquaintances; any other, "
        "random (Poisson degrees). In a regular layer everyone has the same degree. A "
        "well_mixed layer has a fresh partner for every contact.",
    )
    contacts_per_day: Amount | None = Field(
        None,
        description="Mean contacts of a person on an open day. Any matrix is scaled to it.",
    )
    matrix: tuple[tuple[Amount, ...], ...] | None = Field(
        None,
        description="Daily contacts of one person of the row's age band with the column's band.",
    )
    matrix_file: Path | None = Field(
        None, description="Table or workbook that holds the matrix. It replaces `matrix`."
    )
    age_bands: Bands | None = Field(
        None,
        description="First age of each of the matrix's bands, if they are not the file's "
        "labels or the population's `age_bands`.",
    )
    transpose: bool | None = MatrixOptions.model_fields["transpose"]  # type: ignore[assignment]
    reband: Bands | None = Field(
        None, description="First ages of other bands to turn the matrix into, by population."
    )
    reciprocal: bool = Field(
        True,
        description="Make the matrix reciprocal first. Only a well_mixed layer can do without.",
    )
    largest_group: int | None = Field(
        None,
        ge=2,
        description=f"Most people in one school (by default {LARGEST_SCHOOL}) or workplace "
        f"({LARGEST_WORKPLACE}).",
    )
    meeting_probability: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Chance that a pair meets on an open day: 1/3 for acquaintances, otherwise "
        "1. A drawn layer gets more pairs, to keep its contacts per day.",
    )
    weight: Amount = Field(1, description="Multiplies the hazard of every contact in the layer.")
    weekdays: tuple[Weekday, ...] | None = Field(
        None,
        description='Days on which the layer is open, such as ["mon", "tue"]; by default all. '
        "Without a `start` date, day 0 is a Monday.",
    )
    closed_dates: tuple[datetime.date, ...] | None = Field(
        None, description="Dates on which the layer is closed. These need a `start` date."
    )
    closed_days: tuple[Annotated[int, Field(ge=-MAX_DAYS, le=MAX_DAYS)], ...] | None = Field(
        None, description="Days of the run on which the layer is closed."
    )

    @field_validator("matrix")
    @classmethod
    def _is_square(
        cls, rows: tuple[tuple[float, ...], ...] | None
    ) -> tuple[tuple[float, ...], ...] | None:
        if rows is not None and {len(row) for row in rows} != {len(rows)}:
            raise ValueError("must be square, with a row and a column for each age band")
        return rows


class LayerSettings(ContactOptions, _LayerKeys, frozen=True):
    """One layer of contacts: read from a `file`, or drawn from a matrix or a mean."""

    times_file: Path | None = Field(
        None, description="For times that are step numbers: a table of each step's date and time."
    )

    @model_validator(mode="after")
    def _reads_only_a_file(self) -> Self:
        if self.matrix_file is None:
            _refuse_idle(self, ["transpose"], "matrix_file")
        if self.file is None:
            for_contacts = (
                key for key in ContactOptions.model_fields if key not in TableOptions.model_fields
            )
            _refuse_idle(self, for_contacts, "file of contacts")
        if self.file is None and self.matrix_file is None:
            _refuse_idle(self, TableOptions.model_fields, "file or matrix_file")
        return self

    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return _without_idle_defaults(self, dump(self))

    def kind_for(self, name: str) -> Kind | None:
        """How the layer of this name is drawn; None if it is read from a file."""
        return None if self.file else self.kind or KIND_BY_NAME.get(name, "random")


def options_in(settings: BaseModel, options: type[Options], **others: Any) -> Options:
    """Those keys of `settings` that a reader takes."""
    return options(
        **{key: value for key, value in settings if key in options.model_fields}, **others
    )
