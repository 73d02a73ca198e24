"""Turn the programme's settings into the records that the kernels read."""

import datetime
import math
from typing import Any, TypeVar

import numpy as np

from abm.durations import pack_delay
from abm.epidemic import Measures
from abm.errors import SetupError
from abm.groups import by_group, require_attributes
from abm.kernels.rules import (
    Duration,
    Households,
    Programme,
    QuarantineRules,
    Rules,
    TestingRules,
    TracingInLayer,
    TracingRules,
)
from abm.restrictions import pair_factor
from abm.stages import Stage
from abm.testing import Testing
from abm.tracing import Tracing
from abm.values import Settings, capacity_by_day, for_each
from networks.network import Network
from networks.people import People
from networks.records import Record, Table

Packed = TypeVar("Packed", bound=Record)


def pack_programme(
    measures: Measures,
    graph: dict[str, Stage],
    network: Network,
    days: int,
    start: datetime.date | None,
) -> Programme:
    layers = [layer.name for layer in network.layers]
    # A table that is off has no period in the rules, so the defaults that stand in never act.
    testing, tracing = measures.testing or Testing(), measures.tracing or Tracing()
    rates = testing.rate_by_stage(graph)
    app_uptake = by_group(tracing.app.uptake if tracing.app else 0)
    require_attributes("tracing.app.uptake", app_uptake, network.people)
    if measures.vaccination:
        measures.vaccination.check_suits(graph)
    rules = _rules(measures, start)
    rules.testing.has_rates = bool(rates.any() or testing.quarantined_rate_per_day)
    test_capacity = capacity_by_day("testing.daily_capacity", testing.daily_capacity, days, start)
    if testing.capacity_per_people:
        test_capacity = test_capacity * network.people.size / testing.capacity_per_people
    return Programme(
        rules=rules,
        tests=testing.tests_by_reason(),
        positive_probability=testing.positive_probability(graph),
        test_rate_per_day=rates,
        test_capacity=test_capacity,
        tracing_capacity=capacity_by_day(
            "tracing.daily_capacity", tracing.daily_capacity, days, start
        ),
        tracing=_tracing_by_layer(tracing, layers),
        app_uptake=app_uptake,
        pair_factor=pair_factor(
            measures.isolation, measures.quarantine, measures.pair_factors, layers
        ),
    )


def pack_households(tracing: Tracing | None, people: People) -> Households:
    if tracing is None or not tracing.household:
        return Households(*np.zeros((3, 0), np.int32))
    if people.household is None:
        raise SetupError(
            "tracing.household needs households: add a home layer, or a household column to "
            "population.file."
        )
    household = people.household.astype(np.int32)
    members = np.argsort(household, kind="stable").astype(np.int32)
    first = np.searchsorted(household[members], np.arange(household.max() + 2))
    return Households(household, first.astype(np.int32), members)


def _pack(record: type[Packed], settings: Settings, **others: Any) -> Packed:
    """A record's fields take the settings of the same names."""
    fields = {}
    for name in set(record.dtype.names or ()) & type(settings).model_fields.keys() - others.keys():
        value = getattr(settings, name)
        fields[name] = pack_delay(value) if record.dtype[name] == Duration.dtype else value or 0
    return record.new(**fields, **others)


def _rules(measures: Measures, start: datetime.date | None) -> Rules:
    rules = Rules.new(hospital_beds=math.inf)
    if testing := measures.testing:
        rules.testing = _pack(TestingRules, testing, period=testing.period("testing", start))
        if screening := testing.screening:
            rules.testing.screening_period = screening.period("testing.screening", start)
            rules.testing.screening_interval_days = screening.interval_days
    if isolation := measures.isolation:
        rules.isolation = isolation.pack("isolation", start)
    if quarantine := measures.quarantine:
        rules.quarantine_stay = quarantine.pack("quarantine", start)
        from_last_contact = quarantine.counted_from == "last_contact"
        rules.quarantine = _pack(QuarantineRules, quarantine, from_last_contact=from_last_contact)
    if tracing := measures.tracing:
        rules.tracing = _tracing_rules(tracing, start)
    if flu := measures.flu:
        rules.flu_rate_per_day, rules.flu_days = flu.rate_per_day, pack_delay(flu.days)
    if imports := measures.imports:
        rules.import_period = imports.period("imports", start)
        rules.imports_per_day = imports.per_day
    if vaccination := measures.vaccination:
        rules.vaccine_efficacy = vaccination.efficacy
        rules.vaccine_efficacy_against_severe = vaccination.efficacy_against_severe
        rules.vaccine_delay_days = vaccination.delay_days
    if hospital := measures.hospital:
        rules.hospital_beds = hospital.beds
        rules.overflow_fatality_factor = hospital.overflow_fatality_factor
    rules.responds_to_illness = any((testing, isolation, quarantine, tracing))
    return rules


def _tracing_rules(tracing: Tracing, start: datetime.date | None) -> TracingRules:
    by_hand = tracing.probability
    highest_by_hand = max(by_hand.values(), default=0) if isinstance(by_hand, dict) else by_hand
    return _pack(
        TracingRules,
        tracing,
        period=tracing.period("tracing", start),
        on_symptoms=tracing.trigger == "symptoms",
        newest_first=tracing.backlog_order == "newest",
        highest_probability=1 if tracing.app or tracing.household else highest_by_hand,
        app_probability=tracing.app.probability if tracing.app else 0,
        app_delay_days=pack_delay(tracing.app.delay_days if tracing.app else 0),
    )


def _tracing_by_layer(tracing: Tracing, layers: list[str]) -> Table[TracingInLayer]:
    table = TracingInLayer.table(len(layers))
    probabilities = for_each("tracing.probability", tracing.probability, layers, "layer")
    delays: list[Any] = for_each("tracing.delay_days", tracing.delay_days, layers, "layer")
    for layer, (probability, delay) in enumerate(zip(probabilities, delays, strict=True)):
        table[layer] = TracingInLayer.new(probability=probability, delay_days=pack_delay(delay))
    return table
