import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from compartments.austin import MODEL
from compartments.austin.parameters import AustinParameters
from compartments.austin.tau_leap import draw_parameters


def infections(replicates=200, **values):
    daily = MODEL.sample(AustinParameters(**values), replicates, 1)
    return daily.groupby("replicate").cumulative_infections.last()


@pytest.fixture(scope="module")
def without_testing():
    return infections()


@pytest.mark.parametrize(
    ("reached", "delay", "published"), [(0, 2, 39), (0.5, 2, 53), (0.5, 5, 40), (0.75, 1, 68)]
)
def test_the_papers_shares_averted(without_testing, reached, delay, published):
    infected = infections(detection_fraction=0.4, trace_success=reached, trace_delay_days=delay)
    assert 100 * (1 - infected / without_testing).median() == pytest.approx(published, abs=5)


def test_with_fixed_durations_only_a_little_noise_is_left():
    replicates = 60
    attack = 100 * infections(replicates, draw_durations=False) / 2_168_258.5
    # A quartile's standard error is 1.36 σ/√n, and the reference is rounded to 0.1.
    tolerance = 3 * 1.36 * attack.std() / np.sqrt(replicates) + 0.05
    assert tolerance < 0.4
    assert list(attack.quantile([0.25, 0.5, 0.75])) == pytest.approx(
        [20.2, 20.5, 20.7], abs=tolerance
    )


def test_durations_follow_the_papers_triangles_scaled_to_the_mode():
    drawn = draw_parameters(AustinParameters(infectious_days=8), 1000, seed=1)
    triangles = {
        "incubation_days": (4.2, 5.2, 6.2),
        "infectious_days": (6, 8, 10),
        "hospital_recovery_days": (9.4, 10.7, 12.8),
        "hospital_death_days": (5.2, 8.1, 10.1),
    }
    for name, (low, mode, high) in triangles.items():
        law = stats.triang((mode - low) / (high - low), loc=low, scale=high - low)
        assert stats.kstest([getattr(p, name) for p in drawn], law.cdf).pvalue > 0.001


def test_a_replicate_has_the_same_durations_in_every_scenario():
    few = draw_parameters(AustinParameters(), 3, seed=5)
    many = draw_parameters(AustinParameters(detection_fraction=0.8), 10, seed=5)
    assert len({p.infectious_days for p in few}) == 3
    assert [p.infectious_days for p in few] == [p.infectious_days for p in many[:3]]


def test_a_seed_decides_the_run():
    p = AustinParameters(days=5)
    assert_frame_equal(MODEL.sample(p, 2, 7), MODEL.sample(p, 2, 7))
    assert not MODEL.sample(p, 2, 7).equals(MODEL.sample(p, 2, 8))
