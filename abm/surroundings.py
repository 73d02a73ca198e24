"""The scenario's [imports] and [hospital]."""

from pydantic import Field

from abm.values import Amount, Settings, Timed


class Imports(Timed, frozen=True):
    """Infection from outside."""

    per_day: float = Field(
        ge=0,
        le=1e7,
        description="Mean exposures a day. Each falls on anyone, and infects if they are "
        "susceptible.",
    )


class Hospital(Settings, frozen=True):
    """A limit on beds."""

    beds: Amount = Field(description="Someone admitted while all are taken goes without.")
    overflow_fatality_factor: Amount = Field(
        description="Multiplies the chance of dying at the end of a hospital stage, without a bed."
    )
