"""The scenario's [tracing]."""

from typing import Literal, Self

from pydantic import Field, model_validator

from abm.durations import Delay
from abm.groups import ByGroup
from abm.values import Amount, OneOrTable, Settings, Share, Timed

LONGEST_WINDOW_DAYS = 365


class App(Settings, frozen=True):
    """Tracing by phone. It needs no tracer, and works only where both people take part."""

    uptake: ByGroup[Share] = Field(description="Share who take part. It may vary by age and risk.")
    probability: Share = Field(1, description="Chance that a contact of two users is recorded.")
    delay_days: Delay = Field(0, description="From the trigger to the contact's notice.")


class Tracing(Timed, frozen=True):
    """Notices to the people whom a case really met, infected or not."""

    probability: OneOrTable[Share] = Field(
        1, description="Chance that tracers reach a contact. It may be a table by layer."
    )
    delay_days: OneOrTable[Delay] = Field(
        0,
        description="From the trigger, or the case's turn in the backlog, to the contact's "
        "notice. It may be a table by layer.",
    )
    window_days: float = Field(
        7,
        ge=0,
        le=LONGEST_WINDOW_DAYS,
        description="How long before onset (or the sample, without one) to look back.",
    )
    trigger: Literal["positive", "symptoms"] = Field(
        "positive", description="What makes someone an index case."
    )
    symptom_report_probability: Share = Field(
        1, description="Where symptoms are the trigger, the chance that they are reported."
    )
    depth: int = Field(
        1, ge=1, le=100, description="1 is contacts, 2 their contacts too, and so on."
    )
    onward: bool = Field(
        True, description="Contacts who test positive because they were traced are traced in turn."
    )
    backward_window_days: float | None = Field(
        None,
        gt=0,
        le=LONGEST_WINDOW_DAYS,
        description="A longer window, to find the source. Contacts who fell ill within it, "
        "before the case did, become index cases.",
    )
    daily_capacity: OneOrTable[Amount] | None = Field(
        None,
        description="Index cases a day, or a table of them from each day or date on. The rest "
        "join a backlog.",
    )
    backlog_order: Literal["oldest", "newest"] = Field(
        "oldest", description="Which cases of the backlog are traced first."
    )
    household: bool = Field(
        False, description="Everyone in a case's household is notified, with no need of a tracer."
    )
    household_delay_days: Delay = Field(0, description="From the trigger to their notice.")
    app: App | None = Field(None, description="Tracing by phone, beside the tracers.")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.app or self.household) and "probability" not in self.model_fields_set:
            raise ValueError(
                "with an app or households, give tracing.probability too (0 for no tracers)"
            )
        if self.backward_window_days is not None and self.backward_window_days < self.window_days:
            raise ValueError("backward_window_days must be at least window_days")
        return self
