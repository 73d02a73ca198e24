"""One seed gives one history, and two scenarios differ only by what the change causes."""

import numpy as np
import pytest

import edgetrace as et
from abm.kernels.codes import Logged
from tests.abm.everything import EVERYTHING, POLICIES, PROGRAMME, SURROUNDINGS
from tests.abm.towns import ALL_SYMPTOMS, SEIR, assert_same_table, finish, on_day, town

TOWN = 1500


def log_of(hooks=(), **tables):
    return finish(town(TOWN), hooks, **tables).events


def assert_same_until(day, one, other):
    earlier = one[one.time < day]
    assert len(earlier) > 1000
    assert_same_table(other[other.time < day], earlier)
    assert not one.equals(other)


@pytest.fixture(scope="module")
def usual():
    return log_of(**EVERYTHING)


def test_the_scenario_with_everything_on_logs_every_kind_of_event(usual):
    assert set(usual.event) == {event.name.lower() for event in Logged}


def test_one_seed_gives_one_log_for_any_number_of_workers_and_on_reuse(usual):
    scenario = et.load_scenario(EVERYTHING)
    options = {"network": town(TOWN), "replicates": 3, "events": True, "quiet": True}
    one, three = (et.run(scenario, workers=n, **options) for n in (1, 3))
    for table in ("events", "daily", "runs"):
        assert_same_table(getattr(three, table), getattr(one, table))
    assert_same_table(one.events.query("replicate == 0").drop(columns="replicate"), usual)
    assert len(one.runs.drop(columns="replicate").drop_duplicates()) == 3


def test_another_seed_gives_another_log(usual):
    assert not log_of(**EVERYTHING, seed=987).equals(usual)


def test_keeping_no_log_changes_no_number():
    options = {"network": town(TOWN), "quiet": True}
    kept, not_kept = (et.simulate(EVERYTHING, events=x, **options).run() for x in (True, False))
    assert_same_table(kept.daily, not_kept.daily)


def test_a_longer_run_starts_the_same(usual):
    assert_same_until(50, usual, log_of(**EVERYTHING | {"days": 70}))


def test_a_programme_that_starts_on_day_30_changes_nothing_before():
    late = {name: table | {"start_day": 30} for name, table in PROGRAMME.items()}
    assert_same_until(30, log_of(**SURROUNDINGS), log_of(**SURROUNDINGS, **late))


def test_tracing_that_starts_on_day_30_changes_nothing_before():
    tables = SURROUNDINGS | PROGRAMME
    late = log_of(**tables | {"tracing": PROGRAMME["tracing"] | {"start_day": 30}})
    assert_same_until(30, log_of(**tables | {"tracing": None}), late)


def test_a_programme_that_reaches_nobody_changes_nothing():
    idle = {
        "testing": {"symptomatic_probability": 0, "screening": {"share": 0}},
        "isolation": {},
        "tracing": {"trigger": "symptoms", "probability": 0, "app": {"uptake": 0}},
        "quarantine": {},
        "vaccination": {"daily_doses": 100, "uptake": 0},
    }
    assert_same_table(log_of(**SURROUNDINGS, **idle), log_of(**SURROUNDINGS))


def test_a_programme_that_lowers_no_hazard_leaves_the_epidemic_as_it_was():
    harmless = PROGRAMME | {
        "isolation": {"contact_reduction": 0},
        "quarantine": {"contact_reduction": 0},
        "vaccination": {"daily_doses": 10, "efficacy": 0},
    }
    with_it, without = log_of(**SURROUNDINGS, **harmless), log_of(**SURROUNDINGS)
    assert (with_it.event == "quarantined").sum() > 100
    of_disease = with_it[with_it.event.isin(without.event)].reset_index(drop=True)
    assert_same_table(of_disease.drop(columns="restriction"), without.drop(columns="restriction"))


@pytest.mark.parametrize(
    "policy",
    [
        {"start_day": 10},
        {"start_day": 10, "keep_contacts": 1 - 1e-12, "scale_transmission": 1 + 1e-12},
        {"start_day": 10, "set": {"testing.sensitivity": 0.8, "isolation.days": 10}},
        {"trigger": {"measure": "new_deaths", "on": 1e6}, "close": ["home"]},
    ],
)
def test_a_policy_that_touches_nobody_leaves_the_log_unchanged(usual, policy):
    changed = log_of(**EVERYTHING | {"policies": POLICIES | {"idle": policy}})
    assert_same_table(changed, usual)


def test_a_hook_that_touches_nobody_or_takes_its_order_back_leaves_the_log_unchanged(usual):
    def meddle(simulation):
        simulation.isolate(simulation.is_in("dead") & simulation.is_in("app_user"))
        simulation.scale_transmission(10)
        simulation.scale_transmission(1)

    assert_same_table(log_of([on_day(12, meddle)], **EVERYTHING), usual)


def test_doubling_from_day_30_changes_nothing_earlier_and_is_the_same_by_policy_or_hook(usual):
    double = {"double": {"start_day": 30, "scale_transmission": 2}}
    by_policy = log_of(**EVERYTHING | {"policies": POLICIES | double})
    by_hook = log_of([on_day(30, lambda town: town.scale_transmission(2))], **EVERYTHING)
    assert_same_until(30, usual, by_policy)
    assert_same_table(by_hook, by_policy)


def test_a_persons_course_is_the_same_whenever_they_are_infected():
    tables = {"days": 200, "disease": SEIR | {"beta": 0.15}}
    runs = finish(**tables), finish(**tables, testing=ALL_SYMPTOMS, isolation={"compliance": 0.2})
    starts, lengths = zip(
        *((run.only("infected"), run.only("recovered") - run.only("infected")) for run in runs),
        strict=True,
    )
    assert ((starts[0] - starts[1]).abs() > 1).sum() > 100
    assert (lengths[0] - lengths[1]).abs().max() < 1e-9


def test_pairing_cuts_the_variance_of_delay_3_against_delay_2_in_the_preset_five_fold():
    result = et.sweep(
        "austin",
        vary={"tracing.delay_days": [3]},
        baseline={"tracing.delay_days": 2},
        replicates=50,
        quiet=True,
    )
    two, three = result.runs.pivot(index="replicate", columns="arm").infections.to_numpy().T
    assert (two != three).mean() > 0.5
    assert np.var(two) + np.var(three) > 5 * np.var(three - two)
