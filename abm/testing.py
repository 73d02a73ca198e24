"""The scenario's [testing] and [flu]."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from abm.durations import Delay, pack_delay
from abm.errors import require_known
from abm.kernels.codes import Reason
from abm.kernels.rules import TestForReason
from abm.stages import BUILT_IN_STAGES, Stage
from abm.values import DEFAULT, Amount, OneOrTable, Rate, Settings, Share, Timed, for_each
from networks.records import Table

Audience = Literal["symptoms", "quarantined", "screening", "random", "hook"]
STANDARD_KIND = "standard"

# Flu cannot be told from the disease without a test, so it is served as symptoms are.
_REASONS_OF: dict[Audience, tuple[Reason, ...]] = {
    "symptoms": (Reason.SYMPTOMS, Reason.FLU, Reason.ADMISSION),
    "quarantined": (Reason.TRACED, Reason.QUARANTINE),
    "screening": (Reason.SCREENING,),
    "random": (Reason.RANDOM,),
    "hook": (Reason.HOOK,),
}
TEST_LINES = len(_REASONS_OF) + 1


class Assay(Settings, frozen=True):
    """One kind of test."""

    sensitivity: OneOrTable[Share] = Field(
        1, description="Chance of a positive in a detectable stage. It may be a table by stage."
    )
    specificity: Share = Field(1, description="Chance of a negative in anyone else.")
    result_delay_days: Delay = Field(0, description="From the sample to the result.")


class Screening(Timed, frozen=True):
    """Regular tests of a chosen group, spread evenly over the interval."""

    group: str = Field(
        "everyone",
        description='everyone, high_risk, low_risk, an age band such as "5-17", a layer\'s name '
        'or "attribute=value". Join several with & for those who fit them all.',
    )
    interval_days: float = Field(7, ge=0.25, description="Between one person's tests.")
    share: Share = Field(1, description="Share of the group that takes part.")


class Testing(Timed, Assay, frozen=True):
    """Who is tested, when, and with what. A person has one pending test at most."""

    symptomatic_probability: Share = Field(
        0, description="Chance that someone with symptoms, flu-like ones too, seeks a test."
    )
    seek_delay_days: Delay = Field(0, description="From onset to that test.")
    symptomatic_rate_per_day: OneOrTable[Rate] = Field(
        0,
        description="Rate of further tests while in a symptomatic stage. A table by stage may "
        "name any stage of infection.",
    )
    admission_probability: Share = Field(0, description="Chance of a test on entering hospital.")
    traced_probability: Share = Field(0, description="Chance that a reached contact is tested.")
    traced_delay_days: Delay = Field(0, description="From the notice to that test.")
    quarantined_rate_per_day: Rate = Field(
        0,
        description="Rate of tests of contacts in quarantine. With symptoms too, the higher of "
        "the two rates holds.",
    )
    random_rate_per_day: float = Field(0, ge=0, le=2, description="Rate of tests of anyone at all.")
    screening: Screening | None = Field(None, description="Regular tests of a chosen group.")
    kinds: dict[str, Assay] = Field(
        {}, description="Further kinds of test, by name. The keys of [testing] are `standard`."
    )
    kind_for: dict[Audience, str] = Field(
        {},
        description="The kind used for each of symptoms, quarantined, screening, random and hook, "
        "where it is not `standard`.",
    )
    daily_capacity: OneOrTable[Amount] | None = Field(
        None,
        description="Samples a day, or a table of them from each day or date on. Demand beyond "
        "it queues.",
    )
    capacity_per_people: float | None = Field(
        None,
        gt=0,
        description="If given, daily_capacity is for each this many people, so it follows "
        "population.size.",
    )
    priority: Annotated[tuple[Audience, ...], Field(max_length=len(_REASONS_OF))] = Field(
        ("symptoms", "quarantined"),
        description="Who is served first from the queue. Those not listed share the last place.",
    )
    give_up_days: Delay | None = Field(None, description="How long people wait in the queue.")
    spare_capacity_at_random: bool = Field(
        False, description="Use what the queue leaves of each day's capacity on random people."
    )
    isolate_while_waiting: bool = Field(
        False, description="People isolate from asking for a test until its result."
    )
    retest_cases: bool = Field(
        False, description="Someone diagnosed can be tested again once their isolation is over."
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if STANDARD_KIND in self.kinds:
            raise ValueError(f"the kind '{STANDARD_KIND}' is [testing] itself: rename yours")
        require_known("kind_for", list(self.kind_for.values()), self.assays, "kind of test")
        if self.spare_capacity_at_random and self.daily_capacity is None:
            raise ValueError("spare_capacity_at_random needs a daily_capacity")
        return self

    @property
    def assays(self) -> dict[str, Assay]:
        return {STANDARD_KIND: self, **self.kinds}

    def tests_by_reason(self) -> Table[TestForReason]:
        tests = TestForReason.table(len(Reason))
        for audience, reasons in _REASONS_OF.items():
            kind = self.kind_for.get(audience, STANDARD_KIND)
            tests[list(reasons)] = TestForReason.new(
                kind=list(self.assays).index(kind),
                line=self.priority.index(audience) if audience in self.priority else TEST_LINES - 1,
                result_delay_days=pack_delay(self.assays[kind].result_delay_days),
            )
        return tests

    def positive_probability(self, graph: dict[str, Stage]) -> NDArray[np.float64]:
        """By kind of test and stage."""
        detectable = [name for name, stage in graph.items() if stage.is_detectable]
        rows = []
        for kind, assay in self.assays.items():
            key = "testing.sensitivity" if assay is self else f"testing.kinds.{kind}.sensitivity"
            named = assay.sensitivity if isinstance(assay.sensitivity, dict) else {}
            names = [name for name in graph if name in detectable or name in named]
            chances = dict(
                zip(names, for_each(key, assay.sensitivity, names, "stage"), strict=True)
            )
            rows.append([chances.get(n, 1 - assay.specificity) for n in (*BUILT_IN_STAGES, *graph)])
        return np.array(rows, np.float64)

    def rate_by_stage(self, graph: dict[str, Stage]) -> NDArray[np.float64]:
        rates: Any = self.symptomatic_rate_per_day
        if not isinstance(rates, dict):
            rates = {DEFAULT: rates}
        require_known("testing.symptomatic_rate_per_day", rates.keys() - {DEFAULT}, graph, "stage")
        usual = rates.get(DEFAULT, 0)
        by_stage = [rates.get(name, usual * stage.symptomatic) for name, stage in graph.items()]
        return np.array([0] * len(BUILT_IN_STAGES) + by_stage, np.float64)


class Flu(Settings, frozen=True):
    """Illness among the uninfected that looks like the disease, and is treated as its symptoms."""

    rate_per_day: float = Field(ge=0, le=1, description="Rate at which a person falls ill.")
    days: Delay = Field(7, description="How long it lasts.")
