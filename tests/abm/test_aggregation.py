"""The aggregation, against the engine's own state and a plain reading of the event log."""

import numpy as np
import pytest

import edgetrace as et

STAGES = ["susceptible", "exposed", "infectious", "recovered"]
RESTRICTIONS = ["free", "quarantined", "isolated"]
SIZE, DAYS = 1500, 50
TOWN = {
    "days": DAYS,
    "replicates": 1,
    "population": {"size": SIZE, "age_bands": [0, 40], "ages": [1, 1], "high_risk": [0.1, 0.4]},
    "layers": {"contacts": {"contacts_per_day": 8}},
    "disease": {
        "model": "seir",
        "beta": 0.12,
        "incubation_days": 3,
        "infectious_days": 5,
        "immunity_days": 15,
    },
    "initial": {"infected": 30, "recovered_share": 0.1},
    "testing": {
        "symptomatic_probability": 0.6,
        "traced_probability": 0.5,
        "result_delay_days": 1.5,
        "specificity": 0.9,
        "isolate_while_waiting": True,
        "retest_cases": True,
    },
    "isolation": {"days": 4},
    "tracing": {"probability": 0.2, "app": {"uptake": 0.5}},
    "quarantine": {"days": 3, "contact_reduction": 0.5, "symptomatic_probability": 0.3},
}


def aggregated(mapping):
    return et.aggregate(TOWN, mapping, workers=1, quiet=True)


def test_counts_match_the_engines_state_at_every_midnight():
    cells = {
        f"{stage} {restriction} {age} {risk} {app}": {
            "stage": stage,
            "restriction": restriction,
            "age": age,
            "risk": risk,
            "app_user": app,
        }
        for stage in STAGES
        for restriction in RESTRICTIONS
        for age in ("0-17", "18+")
        for risk in ("low", "high")
        for app in (False, True)
    }
    table, town = aggregated(cells), et.simulate(TOWN, quiet=True)
    assert (table[list(cells)].max() > 0).mean() > 0.9

    for day in range(DAYS + 1):
        is_in = {name: town.is_in(name) for name in (*STAGES, *RESTRICTIONS, "app_user")}
        expected = [
            np.sum(
                is_in[cell["stage"]]
                & is_in[cell["restriction"]]
                & ((town.people.age < 18) == (cell["age"] == "0-17"))
                & (town.people.high_risk == (cell["risk"] == "high"))
                & (is_in["app_user"] == cell["app_user"])
            )
            for cell in cells.values()
        ]
        assert table.loc[day, list(cells)].tolist() == expected
        town.step(min(1, DAYS - day))


def history(rows, day):
    """One person's facts at a midnight, read straight from their events."""
    past = [row for row in rows if row.time < day]
    stages = ["susceptible"]
    for row in past:
        if row.event == "placed":
            stages = [row.stage]
        elif row.stage != stages[-1]:
            stages.append(row.stage)
    infected_at = max((at for at, row in enumerate(past) if row.event == "infected"), default=0)
    positives = [row.stage for row in past[infected_at:] if row.event == "positive"]
    tests = [row.event for row in past if row.event in ("tested", "positive", "negative")]
    stays = [row for row in past if row.event in ("isolated", "quarantined", "released")]
    turn = next(
        (
            row
            for row in rows[len(past) :]
            if row.stage != stages[-1] or row.event in ("isolated", "quarantined")
        ),
        None,
    )
    return {
        "previous_stage": stages[-2] if len(stages) > 1 else "none",
        "diagnosed_in": positives[-1] if positives else "none",
        "test": "waiting" if tests[-1:] == ["tested"] else "positive" if positives else "none",
        "reason": stays[-1].reason if stays and stays[-1].event != "released" else "none",
        "will_be_restricted": turn is not None and turn.stage == stages[-1],
    }


@pytest.fixture(scope="module")
def histories():
    by_person = [[] for _ in range(SIZE)]
    for row in et.simulate(TOWN, quiet=True).run().events.itertuples():
        by_person[row.person].append(row)
    return {day: [history(rows, day) for rows in by_person] for day in (1, 12, 25, 40, DAYS)}


@pytest.mark.parametrize(
    ("fact", "values"),
    [
        ("previous_stage", ["none", *STAGES]),
        ("diagnosed_in", ["none", *STAGES]),
        ("test", ["none", "waiting", "positive"]),
        ("reason", ["none", "symptoms", "traced", "waiting"]),
        ("will_be_restricted", [False, True]),
    ],
)
def test_fates_and_histories_match_the_event_log(histories, fact, values):
    table = aggregated({f"is {value}": {fact: value} for value in values})

    for value in values:
        expected = [sum(each[fact] == value for each in day) for day in histories.values()]
        assert max(expected) > 0
        assert table.loc[list(histories), f"is {value}"].tolist() == expected


def test_a_compartment_may_join_several_conditions():
    table = aggregated(
        {
            "out": {"restriction": "free", "stage": ["susceptible", "exposed", "recovered"]},
            "rest": [{"restriction": ["quarantined", "isolated"]}, {"stage": "infectious"}],
        }
    )

    assert table["rest"].max() > 100
    assert (table["out"] + table["rest"] == SIZE).all()


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"S": {"stage": STAGES[:3]}}, "day 0, people with stage = recovered.* in no compartment"),
        ({"all": {}, "Q": {"restriction": "isolated"}}, "isolated are in all and Q at once"),
        ({"S": {"stage": "suceptible"}}, "mapping.S.stage: .*Did you mean susceptible"),
        ({"S": {"stag": "susceptible"}}, "mapping.S.stag. Did you mean mapping.S.stage"),
        ({"S": {"age": "young"}}, 'mapping.S.age.*"5-17"'),
        ({"S": {"restriction": "home"}}, "mapping.S.restriction.*'quarantined'"),
        ({"day": {}}, "mapping.day: .*Rename"),
        ({}, "mapping"),
    ],
)
def test_a_faulty_mapping_is_refused(mapping, message):
    with pytest.raises(et.InputError, match=message):
        aggregated(mapping)
