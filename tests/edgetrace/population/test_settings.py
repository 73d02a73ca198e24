import datetime
import tomllib
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import tomli_w

from edgetrace.errors import InputError
from edgetrace.population import demography
from edgetrace.population.austin import austin_population
from edgetrace.population.settings import LayerSettings, PopulationSettings
from networks import WellMixedLayer
from tests.edgetrace.population.building import build

TWO_AGES = {"size": 4000, "age_bands": [0, 18], "ages": [1, 3]}
MATRIX = [[4, 3], [3, 5]]


@pytest.mark.parametrize(
    "settings",
    [
        PopulationSettings(**austin_population()["population"]),
        PopulationSettings(
            file="p.csv",
            columns={"id": "name"},
            ages_file="a.xlsx",
            ages_reading={"sheet": "Kenya"},
            prevalences=[{"from_age": 0, "chronic": [0.1]}],
        ),
        LayerSettings(**austin_population()["layers"]["school"]),
        LayerSettings(file="c.csv", columns="time,a,b", times_file="t.csv", weighted=False),
        LayerSettings(kind="well_mixed", matrix_file="m.csv", transpose=True, reciprocal=False),
    ],
)
def test_settings_survive_toml(settings):
    text = tomli_w.dumps(settings.model_dump(mode="json", exclude_none=True))
    assert type(settings)(**tomllib.loads(text)) == settings


def test_a_size_may_be_written_with_an_exponent():
    assert build({"size": 2e4}).network.people.size == 20_000


@pytest.mark.parametrize(
    ("population", "layer", "message"),
    [
        ({"size": 20000.5}, None, "size = 20000.5"),
        ({"size": 0}, None, "size = 0"),
        ({"size": 1e12}, None, "limit of 100,000,000"),
        ({}, {"contacts_per_day": 3}, "population.size is missing"),
        ({"size": 9, "ages": [1, 2]}, None, "age_bands must give 2"),
        ({**TWO_AGES, "ages": [0, 0]}, None, "above 0"),
        ({**TWO_AGES, "age_bands": [18, 0]}, None, "rising"),
        ({"size": 9, "age_bands": [0, 5], "high_risk": [0, 1]}, None, "have no ages"),
        ({"size": 9, "sheet": "x"}, None, "sheet says how to read a file"),
        (TWO_AGES, {}, "layers.x has no contacts"),
        (TWO_AGES, {"kind": "households"}, "or give population.household_sizes"),
        (TWO_AGES, {"matrix": [[1, 2], [3]]}, "square"),
        (TWO_AGES, {"matrix": np.ones((3, 3)).tolist()}, "layers.x.age_bands"),
        ({"size": 9}, {"matrix": MATRIX, "age_bands": [0, 5]}, "layers.x: .* needs people's ages"),
        (TWO_AGES, {"matrix": MATRIX, "reciprocal": False}, "reciprocal does not apply"),
        (TWO_AGES, {"matrix": MATRIX, "kind": "regular"}, "matrix does not apply"),
        (TWO_AGES, {"contacts_per_day": 2, "largest_group": 9}, "largest_group does not apply"),
        (TWO_AGES, {"contacts_per_day": 2.5, "kind": "regular"}, "whole number"),
        ({"size": 5}, {"contacts_per_day": 5, "kind": "regular"}, "5 people cannot each have 5"),
        (TWO_AGES, {"contacts_per_day": 2, "max_distance": 4}, "there is none"),
        (TWO_AGES, {"contacts_per_day": 2, "weekdays": ["mon-fri"]}, "one by one"),
        (TWO_AGES, {"contacts_per_day": 2, "closed_dates": ["2021-01-01"]}, "Add `start`"),
    ],
)
def test_bad_settings_are_refused(population, layer, message):
    with pytest.raises(InputError, match=message):
        build(population, None if layer is None else {"x": layer})


def test_more_than_memory_holds_is_refused_before_anyone_is_drawn(monkeypatch):
    drawn = []
    draw_ages = demography.draw_ages
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8e9))
    monkeypatch.setattr(
        demography, "draw_ages", lambda size, *rest: drawn.append(size) or draw_ages(size, *rest)
    )
    with pytest.raises(InputError, match="1,000,000 people with 5,000,000,000 edges"):
        build({**TWO_AGES, "size": 1e6}, {"x": {"contacts_per_day": 1e4}})
    assert max(drawn) <= 10_000


def test_a_calendar_follows_the_start_date_or_else_starts_on_monday():
    layer = {"contacts_per_day": 1, "weekdays": ["Monday", "TUE"], "closed_days": [8]}

    def open_days(layer, start):
        calendar = build({"size": 9}, {"x": layer}, start).network.layers[0].calendar
        return np.flatnonzero(calendar.is_open(np.arange(14))).tolist()

    assert open_days(layer, None) == [0, 1, 7]
    sunday = datetime.date(2020, 11, 8)
    assert open_days({**layer, "closed_dates": ["2020-11-10"]}, sunday) == [1, 9]


def test_rarer_meetings_need_more_pairs():
    layers = {"x": {"kind": "regular", "contacts_per_day": 2, "meeting_probability": 0.25}}
    (layer,) = build({"size": 100}, layers).network.layers
    assert (len(layer.a), layer.meeting_probability) == (400, 0.25)


def test_a_well_mixed_matrix_is_made_reciprocal_unless_asked_not_to():
    def contacts(**keys):
        layers = {"x": {"kind": "well_mixed", "matrix": MATRIX, **keys}}
        (layer,) = build(TWO_AGES, layers).network.layers
        assert isinstance(layer, WellMixedLayer)
        return layer.contacts_per_day

    np.testing.assert_allclose(contacts(), [[4, 6], [2, 5]])
    np.testing.assert_allclose(contacts(reciprocal=False), MATRIX)
    np.testing.assert_allclose(contacts(contacts_per_day=15.5), [[8, 12], [4, 10]])
    np.testing.assert_allclose(contacts(reband=[0]), [[7.75]])


def test_household_sizes_alone_make_homes():
    built = build({"size": 900, "household_sizes": [0, 0, 1]}, {"home": {}})
    assert (len(built.network.layers[0].a), built.network.layers[0].weight) == (900, 1)
