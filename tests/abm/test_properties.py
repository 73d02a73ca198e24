"""What must hold in any scenario."""

import dataclasses
import functools

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from networks import MeasuredLayer, WellMixedLayer
from tests.abm.everything import EVERYTHING, GAMMA, STAGES
from tests.abm.naive import STOCKS, met, replay
from tests.abm.towns import edges, finish, town

SIZE, DAYS = 200, 25
TOTAL_OF = {
    "new_infections": "infections",
    "new_hospitalizations": "hospitalizations",
    "new_deaths": "deaths",
    "new_tests": "tests",
    "new_diagnoses": "diagnoses",
    "new_traced": "contacts_traced",
    "new_vaccinations": "vaccinations",
}


@functools.cache
def every_kind_of_layer():
    first = np.arange(SIZE - 7)
    measured = edges(first, first + 7, MeasuredLayer, "ward", day=first % 3, period_days=4)
    mixed = WellMixedLayer(name="street", contacts_per_day=np.full((1, 1), 0.5))
    return dataclasses.replace(town(SIZE), layers=(*town(SIZE).layers, measured, mixed))


def table(name, **choices):
    """The table of EVERYTHING, with any of these keys drawn afresh."""
    return st.fixed_dictionaries({}, optional=choices).map(lambda drawn: EVERYTHING[name] | drawn)


def one_of(*values):
    return st.sampled_from(values)


share = one_of(0, 0.3, 0.9, 1)
delay = one_of(0, 0.5, 1, 3, GAMMA)
period = {"start_day": one_of(0, 3), "end_day": one_of(12, 20)}
stay = {
    "days": one_of(0, 2, 10, GAMMA),
    "delay_days": delay,
    "compliance": share,
    "contact_reduction": share,
    "daily_dropout": one_of(0, 0.3),
    **period,
}
scenarios = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 2**32),
        "disease": table(
            "disease",
            beta=one_of(0.05, 0.25),
            immunity_days=one_of(None, 0, 4),
            first_stage=one_of("ill", "exposed"),
        ),
        "testing": table(
            "testing",
            symptomatic_probability=share,
            seek_delay_days=delay,
            result_delay_days=delay,
            traced_probability=share,
            traced_delay_days=delay,
            specificity=one_of(0.7, 1),
            daily_capacity=one_of(0, 2.5, 20, 1000),
            give_up_days=st.none() | delay,
            spare_capacity_at_random=st.booleans(),
            isolate_while_waiting=st.booleans(),
            retest_cases=st.booleans(),
            **period,
        ),
        "isolation": table("isolation", **stay),
        "tracing": table(
            "tracing",
            probability=share,
            delay_days=delay,
            trigger=one_of("positive", "symptoms"),
            depth=one_of(1, 2),
            onward=st.booleans(),
            backward_window_days=one_of(None, 9),
            daily_capacity=one_of(None, 0.5, 10),
            backlog_order=one_of("oldest", "newest"),
            household=st.booleans(),
            **period,
        ),
        "quarantine": st.tuples(
            table("quarantine", counted_from=one_of("notice", "last_contact"), **stay),
            one_of(
                {},
                {"release_on_negative": False},
                {"release_on_negative": False, "daily_testing": True},
            ),
        ).map(lambda parts: parts[0] | parts[1]),
    }
)


def assert_tables_agree_with_log(run):
    daily, totals = run.daily, run.totals
    assert (daily[STOCKS].sum(axis=1) == SIZE).all()
    columns, person_days = replay(run.events, SIZE, DAYS)
    for name, values in columns.items():
        assert daily[name].tolist() == values.tolist(), name
    for flow, total in TOTAL_OF.items():
        assert totals[total] == columns[flow].sum(), total
    for total, state in (
        ("isolation_days", "isolated"),
        ("quarantine_days", "quarantined"),
        ("uninfected_quarantine_days", "uninfected quarantined"),
    ):
        assert totals[total] == pytest.approx(person_days[state], abs=1e-5), total
    assert totals.tests_given_up == (run.events.event == "gave_up").sum()


def assert_log_tells_a_possible_story(run):
    stage, restriction, awaiting_result = ["susceptible"] * SIZE, ["free"] * SIZE, set()
    assert run.events.time.is_monotonic_increasing
    assert run.events.time.between(0, DAYS, inclusive="left").all()
    for row in run.events.assign(source=run.events.source.fillna(-1).astype(int)).itertuples():
        person, was = row.person, stage[row.person]
        if was == "dead":
            assert row.event in ("released", "positive", "negative", "gave_up", "backlogged"), row
        if row.event == "infected":
            assert was == "susceptible", row
            assert row.source < 0 or STAGES[stage[row.source]]["infectiousness"], row
            if row.source >= 0 and row.layer != "street":
                assert person in met(run.network, row.layer, row.source, int(row.time)), row
        elif row.event in ("tested", "queued"):
            assert person not in awaiting_result, row
            awaiting_result |= {person} if row.event == "tested" else set()
        elif row.event in ("positive", "negative"):
            awaiting_result.remove(person)
        elif row.event == "traced":
            assert row.source not in (-1, person), row
        if row.event == "quarantined":
            assert restriction[person] == "free", row
        changes_restriction = row.event in ("isolated", "quarantined", "released")
        assert (row.restriction != restriction[person]) == changes_restriction, row
        stage[person], restriction[person] = row.stage, row.restriction
    assert all(restriction[each] == "free" for each in range(SIZE) if stage[each] == "dead")


@settings(max_examples=25, suppress_health_check=[HealthCheck.too_slow])
@given(scenarios)
def test_people_are_conserved_and_the_tables_agree_with_a_possible_log(tables):
    run = finish(every_kind_of_layer(), **EVERYTHING | tables | {"days": DAYS})
    assert run.totals.infections > 0
    assert_tables_agree_with_log(run)
    assert_log_tells_a_possible_story(run)
