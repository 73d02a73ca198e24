"""The queue for tests, and the tracers' backlog."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.abm.towns import ALL_SYMPTOMS, SEIR, finish, gaps

BUSY = {"disease": SEIR | {"beta": 0}, "initial": {"infected": 600}, "days": 30}
CROWDED = ALL_SYMPTOMS | {"traced_probability": 0.3, "random_rate_per_day": 0.005}


@pytest.fixture(scope="module")
def rationed():
    return finish(**BUSY, testing=ALL_SYMPTOMS | {"daily_capacity": 30})


def test_demand_beyond_capacity_queues_and_is_served_in_order(rationed):
    onsets, samples = rationed.only("symptomatic"), rationed.only("tested")
    assert rationed.daily.new_tests.max() == 30
    assert (rationed.daily.new_tests[rationed.daily.test_backlog > 0] == 30).all()
    assert set(samples.index) == set(onsets.index)
    assert list(samples[onsets.index]) == sorted(samples)
    assert gaps(samples, rationed.only("queued")).max() > 5


def test_the_daily_table_shows_the_queue_and_the_waits_that_occurred(rationed):
    onsets, samples = rationed.only("symptomatic"), rationed.only("tested")
    waiting = [(onsets < day).sum() - (samples < day).sum() for day in range(31)]
    assert rationed.daily.test_backlog.tolist() == waiting
    waits = gaps(samples, onsets).groupby(samples.astype(int) + 1).mean()
    assert_allclose(rationed.daily.test_wait_days, waits.reindex(range(31)), atol=1e-6)


@pytest.mark.parametrize(
    ("capacity", "per_people", "expected"),
    [
        (2.5, None, [2, 3, 2, 3, 2, 3]),
        ({"2": 7, "2021-01-05": 1}, None, [0, 0, 7, 7, 1, 1]),
        (200, 100_000, [6] * 6),
    ],
)
def test_capacity_can_be_a_fraction_or_go_by_date_or_by_population(capacity, per_people, expected):
    testing = ALL_SYMPTOMS | {"daily_capacity": capacity, "capacity_per_people": per_people}
    run = finish(**BUSY | {"days": 6}, start="2021-01-01", testing=testing)
    assert run.daily.new_tests.tolist() == [0, *expected]


@pytest.mark.parametrize(
    ("priority", "ranks"),
    [
        (None, {"symptoms": 0, "traced": 1, "random": 2}),
        (["random", "quarantined"], {"random": 0, "traced": 1, "symptoms": 2}),
    ],
)
def test_nobody_is_served_while_someone_of_higher_priority_waits(priority, ranks):
    testing = CROWDED | {"daily_capacity": 40} | ({"priority": priority} if priority else {})
    run = finish(**BUSY, testing=testing, tracing={})
    waiting, overtook = {}, 0
    rows = run.events.query("event in ['queued', 'tested']")
    for now, at_once in itertools.groupby(rows.itertuples(), lambda row: row.time):
        served = []
        for row in at_once:
            if row.event == "queued":
                waiting[row.person] = ranks[row.reason], row.time
            elif row.person in waiting:
                served.append(waiting.pop(row.person))
        if served and (passed_over := [place for place in waiting.values() if place[1] < now]):
            assert max(served) <= min(passed_over)
            longest_waiting = min(since for _, since in passed_over)
            overtook += sum(since > longest_waiting for _, since in served)
    assert overtook > 50


def test_people_give_up_after_their_wait():
    run = finish(**BUSY, testing=ALL_SYMPTOMS | {"daily_capacity": 30, "give_up_days": 2.5})
    queued, left, samples = run.only("queued"), run.only("gave_up"), run.only("tested")
    assert_allclose(gaps(left, queued), 2.5)
    assert gaps(samples, queued).max() <= 2.5
    assert not set(left.index) & set(samples.index)
    assert run.totals.tests_given_up == len(left)


def test_the_queue_goes_home_when_testing_ends():
    testing = ALL_SYMPTOMS | {"daily_capacity": 30, "end_day": 5, "isolate_while_waiting": True}
    run = finish(**BUSY, testing=testing, isolation={})
    assert run.only("isolated").reindex(run.only("queued").index).equals(run.only("queued"))
    assert set(run.only("gave_up")) == {5}
    assert (gaps(run.only("released"), run.only("gave_up")) == 0).all()
    assert run.daily.test_backlog.iloc[-1] == 0


def test_spare_capacity_goes_to_random_people():
    testing = ALL_SYMPTOMS | {"daily_capacity": 80, "spare_capacity_at_random": True}
    run = finish(testing=testing)
    assert (run.daily.new_tests[1:] == 80).all()
    assert gaps(run.first("tested", reason="symptoms"), run.first("queued")).max() <= 1
    assert run.rows("tested", reason="random").person.nunique() > 1000


def backlogged(**tracing):
    tracing = {"daily_capacity": 25, "delay_days": 0.25} | tracing
    return finish(**BUSY, testing=ALL_SYMPTOMS, tracing=tracing)


@pytest.mark.parametrize("order", ["oldest", "newest"])
def test_tracers_work_through_the_backlog_in_order(order):
    run = backlogged(backlog_order=order)
    positives = run.only("positive")
    interviews, backlog, lengths = {}, [], [0]
    for day in range(30):
        spare = 25
        for _ in range(min(spare, len(backlog))):
            interviews[backlog.pop(0 if order == "oldest" else -1)], spare = day, spare - 1
        today = positives[positives.astype(int) == day]
        interviews |= dict(today.iloc[:spare])
        backlog += list(today.index[spare:])
        lengths.append(len(backlog))
    notices = run.rows("traced")
    assert max(lengths) > 100
    assert run.daily.tracing_backlog.tolist() == lengths
    assert_allclose(notices.time, notices.source.map(interviews) + 0.25)
    waited = {case for case, time in positives.items() if interviews.get(case) != time}
    assert set(run.rows("backlogged").person) == waited
    delays = (notices.time - notices.source.map(positives)).groupby(notices.time.astype(int) + 1)
    assert_allclose(run.daily.trace_delay_days, delays.mean().reindex(range(31)), atol=1e-6)


def test_a_case_who_waited_names_the_contacts_of_their_own_window():
    def pairs(run):
        return set(run.rows("traced")[["source", "person"]].itertuples(index=False))

    slow = backlogged(daily_capacity={"25": 1000, "default": 5})
    assert slow.count("backlogged") > 400
    assert pairs(slow) == pairs(backlogged(daily_capacity=None))


def test_apps_and_households_need_no_tracer_and_nobody_hears_twice():
    run = backlogged(probability=1, household=True, app={"uptake": 0.5})
    notices, waited = run.rows("traced"), run.only("backlogged")
    delay = (notices.time - notices.source.map(waited)).dropna().groupby(notices.reason)
    assert delay.max()[["app", "household"]].tolist() == [0, 0]
    assert np.all(delay.size() > 50)
    assert delay.min()["manual"] > 0.25
    assert not notices.duplicated(["source", "person"]).any()


def test_after_a_wait_tracers_still_call_those_whom_a_slow_app_would_reach_later():
    run = backlogged(probability=1, app={"uptake": 1, "delay_days": 4})
    notices = run.rows("traced")
    delays = notices.time - notices.source.map(run.only("backlogged"))
    by_hand = delays[notices.reason == "manual"].dropna()
    assert len(by_hand) > 50
    assert by_hand.max() < 4
    assert_allclose(delays[notices.reason == "app"], 4)
