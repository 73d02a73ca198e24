"""Settings that cannot be simulated are refused before the run, with the key and the fix."""

import numpy as np
import pytest

import edgetrace as et
from networks import Network, People, WellMixedLayer
from tests.abm.towns import ALL_SYMPTOMS, SEIR, couples, sir, start, town

TRACING = {"testing": ALL_SYMPTOMS, "tracing": {}}
DECIDED_EARLY = {
    "ill": {"duration_days": 2, "exits": {"recovered": 0.9, "severe": 0.1}},
    "severe": {"duration_days": 2, "exits": {"dead": 1}},
}


def stages(**graph):
    return {"disease": {"beta": 0.1, "stages": graph}}


def policy(**keys):
    return {"policies": {"p": keys}}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (TRACING | {"tracing": {"delay": 2}}, r"Did you mean tracing\.delay_days"),
        (TRACING | {"tracing": {"probability": 1.5}}, r"tracing\.probability = 1\.5"),
        (TRACING | {"tracing": {"delay_days": -1}}, r"tracing\.delay_days = -1"),
        (TRACING | {"tracing": {"probability": {"hom": 1}}}, "Did you mean home"),
        (TRACING | {"tracing": {"probability": {"home": 1}}}, "no value for the layer work, other"),
        (TRACING | {"tracing": {"app": {"uptake": 1}}}, r"give tracing\.probability too"),
        (TRACING | {"tracing": {"backward_window_days": 3}}, "at least window_days"),
        ({"tracing": {}}, "tracing has nothing to trigger it"),
        (TRACING | stages(quiet={"duration_days": 3}), "no stage has any"),
        ({"initial": {"infected": 501}}, "501 seeds, but there are only 500"),
        ({"initial": {"infected": 300, "recovered_share": 0.5}}, "250 start in other stages"),
        ({"initial": {"recovered_share": 0.7, "dead_share": 0.7}}, "add up to more than 1"),
        ({"initial": {"infected_ids": [500]}}, "nobody has the id '500'"),
        ({"initial": {"stage_shares": {"expsed": 0.1}}}, "Did you mean exposed"),
        ({"disease": SEIR | {"reproduction_number": 2}}, "either beta or reproduction_number"),
        ({"disease": SEIR | {"beta": float("nan")}}, r"disease\.beta = nan"),
        ({"disease": SEIR | {"beta": 1e9}}, r"disease\.beta = 1e\+09 is too high"),
        ({"disease": sir(0.1, 5, incubation_days=2)}, "incubation_days has no effect"),
        ({"disease": sir(0.1, {"distribution": "gamma", "mean": 3})}, "gamma needs .* an sd"),
        ({"disease": SEIR | {"susceptibility": {"0-17": 1}}}, "no band holds age 18"),
        ({"disease": SEIR | {"susceptibility": {"0-20": 1, "18+": 1}}}, "overlaps"),
        (stages(a={"duration_days": 1, "exits": {"dead": 0.5}}), "add up to 1"),
        (stages(a={"duration_days": 1, "exits": {"ded": 1}}), "Did you mean dead"),
        (stages(a={"duration_days": 1, "exits": {"a": 1}}), "can ever recover or die"),
        (stages(recovered={"duration_days": 1}), "is built in"),
        ({"testing": {"sensitivity": {"infectous": 1}}}, "Did you mean infectious"),
        ({"testing": {"kind_for": {"symptoms": "rapid"}}}, "no kind of test 'rapid'"),
        ({"testing": {"spare_capacity_at_random": True}}, "needs a daily_capacity"),
        ({"testing": {"isolate_while_waiting": True}}, r"needs an \[isolation\]"),
        ({"testing": {"screening": {"group": "wrok"}}}, "Did you mean work"),
        ({"testing": {"daily_capacity": {"soon": 5}}}, r"testing\.daily_capacity: .* a date"),
        ({"testing": {"start_day": "2021-01-01"}}, "needs a `start` date"),
        ({"testing": {"start_day": 5, "end_day": 2}}, "before start_day"),
        ({"quarantine": {"daily_testing": True}}, r"needs a \[testing\]"),
        ({"hospital": {"beds": 1, "overflow_fatality_factor": 2}}, "needs a disease with a hosp"),
        ({"vaccination": {"priority": ["old"]}}, r"vaccination\.priority"),
        (policy(close=["school"]), r"policies\.p\.close: there is no layer 'school'"),
        (policy(trigger={"measure": "infected", "on": 5, "off": 5}), "must be below on"),
        (policy(set={"tracing.probability": 1}), "table that is off"),
        (TRACING | policy(set={"tracing.probabilty": 1}), "Did you mean probability"),
        (TRACING | policy(set={"tracing.probability": 2}), r"sets tracing\.probability to 2"),
        (TRACING | policy(set={"tracing.start_day": 2}), "not a number that can change"),
        (TRACING | policy(set={"tracing.daily_capacity": 2}, ramp_days=3), "a value to start from"),
        (TRACING | policy(set={"tracing.probability": [1, 7, 1]}), r"tracing\.probability to 7"),
        (TRACING | policy(set={"tracing.depth": 2}, ramp_days=2), r"tracing\.depth to 1\.5"),
        (policy(scale_transmission=1e12), "too high"),
        (stages(**DECIDED_EARLY) | policy(scale_fatality=2), r"policies\.p\.scale_fatality"),
        (
            stages(**DECIDED_EARLY) | {"vaccination": {"efficacy_against_severe": 0.9}},
            "efficacy_against_severe",
        ),
    ],
)
def test_a_bad_setting_is_named(tables, message):
    with pytest.raises(et.InputError, match=message):
        start(town(500), **tables)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"disease": {"model": "austin", "beta": 0.1}}, "people need ages"),
        ({"vaccination": {"priority": ["oldest"]}}, "people need ages"),
        ({"testing": {"screening": {"group": "high_risk"}}}, r"population\.high_risk"),
        (TRACING | {"tracing": {"household": True, "probability": 0}}, "needs households"),
    ],
)
def test_a_setting_that_needs_what_people_lack_is_refused(tables, message):
    with pytest.raises(et.InputError, match=message):
        start(couples(100), **tables)


@pytest.mark.parametrize(
    "tables",
    [{"disease": sir(1.5, 5)}, {"disease": sir(0.5, 5)} | policy(scale_transmission=[1, 3, 1])],
)
def test_a_well_mixed_probability_above_1_is_refused_and_never_clipped(tables):
    layer = WellMixedLayer(name="all", contacts_per_day=np.ones((1, 1)))
    with pytest.raises(et.InputError, match=r"probability 1\.5"):
        start(Network(People(100), (layer,)), **tables)
