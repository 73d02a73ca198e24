import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from compartments.austin import MODEL, tables
from compartments.austin.equations import reproduction_number
from compartments.austin.parameters import AustinParameters
from compartments.austin.tracing import infected_by_symptomatic, tracing

POOR_COMPLIANCE = {"isolation_reduction": 0.75, "quarantine_reduction": 0.5}
MORE_SYMPTOMS = {"symptomatic_fraction": 0.75}
RECIPROCAL = {"reciprocal_contacts": True}

# From a separate implementation of the mended equations:
# beta, variant, yd, trs, tr, (R, attack in percent, admissions, deaths, peak in hospital).
REFERENCE = [
    (0.016, {}, 0, 0, 2, (1.160, 20.501, 15_288, 1_535.9, 1_186.1)),
    (0.016, {}, 0.4, 0, 2, (1.089, 11.681, 8_710, 868.9, 570.2)),
    (0.016, {}, 0.4, 0.25, 2, (1.072, 9.932, 7_349, 736.2, 461.8)),
    (0.016, {}, 0.4, 0.25, 5, (1.087, 11.521, 8_594, 857.5, 560.7)),
    (0.016, {}, 0.4, 0.5, 2, (1.055, 8.389, 6_176, 622.5, 371.4)),
    (0.016, {}, 0.4, 0.5, 5, (1.086, 11.363, 8_478, 846.2, 551.3)),
    (0.016, {}, 0.4, 0.75, 1, (1.017, 5.599, 4_080, 420.5, 270.4)),
    (0.016, {}, 0.4, 0.75, 2, (1.039, 7.060, 5_182, 526.8, 297.1)),
    (0.016, {}, 0.4, 0.75, 5, (1.084, 11.206, 8_364, 835.0, 542.0)),
    (0.016, {}, 0.8, 0, 2, (1.017, 5.493, 4_274, 440.0, 284.0)),
    (0.016, {}, 0.8, 0.25, 2, (0.987, 4.000, 3_124, 328.7, 274.3)),
    (0.016, {}, 0.8, 0.25, 5, (1.014, 5.319, 4_150, 428.0, 283.6)),
    (0.016, {}, 0.8, 0.5, 2, (0.957, 2.999, 2_359, 253.8, 265.7)),
    (0.016, {}, 0.8, 0.5, 5, (1.011, 5.151, 4_029, 416.4, 283.1)),
    (0.016, {}, 0.8, 0.75, 1, (0.889, 1.770, 1_401, 157.7, 246.7)),
    (0.016, {}, 0.8, 0.75, 2, (0.928, 2.332, 1_850, 203.2, 257.9)),
    (0.016, {}, 0.8, 0.75, 5, (1.008, 4.989, 3_912, 405.1, 282.6)),
    (0.013, {}, 0, 0, 2, (0.943, 2.361, 1_988, 215.5, 227.1)),
    (0.013, {}, 0.4, 0, 2, (0.884, 1.476, 1_344, 151.6, 224.7)),
    (0.013, {}, 0.4, 0.5, 2, (0.857, 1.252, 1_153, 132.1, 220.3)),
    (0.016545, {}, 0, 0, 2, (1.200, 25.642, 19_401, 1_984.4, 1_674.8)),
    (0.016545, {}, 0.4, 0, 2, (1.126, 16.352, 12_198, 1_219.9, 880.1)),
    (0.016, POOR_COMPLIANCE, 0.4, 0, 2, (1.104, 13.443, 10_004, 996.7, 679.5)),
    (0.016, POOR_COMPLIANCE, 0.4, 0.5, 2, (1.078, 10.653, 7_767, 776.9, 496.3)),
    (0.015419, MORE_SYMPTOMS, 0, 0, 2, (1.160, 20.331, 19_894, 1_991.2, 1_534.6)),
    (0.015419, MORE_SYMPTOMS, 0.4, 0.5, 2, (1.043, 7.289, 7_108, 716.4, 415.0)),
    (0.016, RECIPROCAL, 0, 0, 2, (1.170, 20.993, 14_240, 1_320.3, 1_132.3)),
    (0.016, RECIPROCAL, 0.4, 0, 2, (1.098, 12.334, 8_303, 761.6, 554.6)),
    (0.016, RECIPROCAL, 0.4, 0.5, 2, (1.064, 8.940, 5_923, 548.5, 363.2)),
    (0.016, RECIPROCAL, 0.4, 0.5, 5, (1.095, 12.011, 8_088, 742.1, 536.6)),
]


@pytest.mark.parametrize(("beta", "variant", "detected", "reached", "delay", "expected"), REFERENCE)
def test_reference_figures(beta, variant, detected, reached, delay, expected):
    p = AustinParameters(
        beta=beta,
        detection_fraction=detected,
        trace_success=reached,
        trace_delay_days=delay,
        **variant,
    )
    figures = MODEL.headline(p, MODEL.solve(p))
    figures["attack_rate"] *= 100
    names = ("reproduction_number", "attack_rate", "admissions", "deaths", "peak_hospitalized")
    assert_allclose([figures[name] for name in names], expected, rtol=0.001)


def test_attack_over_time_and_by_age():
    groups = MODEL.solve_by_group(AustinParameters())
    by_day = groups.groupby("day").cumulative_infections.sum()
    assert_allclose(100 * by_day[[30, 60, 120]] / 2_168_258.5, [1.405, 3.446, 10.56], rtol=0.001)

    by_age = groups.query("day == 205").groupby("age", sort=False)[list(groups)[3:]].sum()
    attack = 100 * by_age.cumulative_infections / by_age[list(MODEL.compartments)].sum(axis=1)
    assert list(attack.index) == ["0-4", "5-17", "18-49", "50-64", "65+"]
    assert_allclose(attack, [16.42, 23.26, 22.53, 19.57, 10.82], rtol=0.001)
    assert groups.query("day == 0 and risk == 'high' and age == '50-64'").dead.item() == 255


def test_the_calendar():
    open_days = {layer: tables.open_days(layer, 205).sum() for layer in tables.CONTACTS}
    assert open_days == {"home": 205, "school": 118, "work": 128, "other": 205}


def test_reciprocal_contacts_balance_and_keep_the_mean_degree():
    p = AustinParameters(**RECIPROCAL)
    people = p.population_by_age
    for layer, degree in {"home": 3.20, "school": 1.95, "work": 3.44, "other": 4.60}.items():
        meetings = people[:, np.newaxis] * p.contacts(layer)
        assert_allclose(meetings, meetings.T)
        assert meetings.sum() / people.sum() == pytest.approx(degree, abs=0.005)


def test_a_total_population_scales_every_count():
    full = MODEL.solve(AustinParameters(days=30))
    tenth = MODEL.solve(AustinParameters(days=30, population=216_825.85))
    assert_allclose(tenth.drop(columns="day") * 10, full.drop(columns="day"), rtol=1e-6)


def test_r_does_not_depend_on_the_length_of_the_run():
    assert reproduction_number(AustinParameters(days=1)) == pytest.approx(1.160, abs=5e-4)


def test_derived_quantities():
    p = AustinParameters()
    assert_allclose(p.exposed_infectiousness, [0.6046, 0.6046, 0.6180, 0.6513, 0.6777], atol=5e-5)
    assert infected_by_symptomatic(p) == pytest.approx(0.5245, abs=5e-5)


@pytest.mark.parametrize("detected", [0, 1])
def test_the_admitted_and_the_dead_are_the_shares_of_table_s1_3(detected):
    groups = MODEL.solve_by_group(AustinParameters(beta=0, detection_fraction=detected, days=250))
    first, last = (groups.query(f"day == {day}").reset_index() for day in (0, 250))
    symptomatic = first.I_YU + 0.57 * first.E_U
    admitted = symptomatic * np.ravel(tables.HOSPITALIZATION_RATIO)
    assert_allclose(last.cumulative_admissions, admitted, rtol=1e-4)
    died = (admitted + first.I_H) * np.tile(tables.HOSPITAL_FATALITY_RATIO, 2)
    assert_allclose(last.dead - first.dead, died, rtol=1e-3)


@pytest.mark.parametrize(
    ("delay", "expected"),
    [(1, (0.6875, 3.679, 1.000)), (2, (0.4444, 4.133, 1.333)), (5, (0.0017, 5.133, 3.2725))],
)
def test_tracing_reference_figures(delay, expected):
    traced = tracing(AustinParameters(trace_delay_days=delay))
    found = (traced.before_onset, traced.days_if_before_onset, traced.days_if_after_onset)
    assert_allclose(found, expected, atol=5e-4)


@pytest.mark.parametrize("delay", [0, 2.5, 5.2, 9])
def test_tracing_matches_numerical_integration_of_the_triangle(delay):
    traced = tracing(AustinParameters(trace_delay_days=delay))
    triangle = stats.triang(3.2 / 7.2, loc=delay, scale=7.2)
    mean_after = triangle.expect(lb=max(5.2, delay), conditional=True)
    assert traced.before_onset == pytest.approx(triangle.cdf(5.2))
    assert traced.days_if_after_onset == pytest.approx(mean_after - 5.2)
    if delay < 5.2:
        assert traced.days_if_before_onset == pytest.approx(
            triangle.expect(ub=5.2, conditional=True)
        )


@pytest.mark.parametrize(
    ("programme", "key", "sound", "too_long"),
    [
        ({"detection_fraction": 0.4}, "test_delay_days", 3, 5),
        ({"trace_success": 0.5}, "trace_delay_days", 5, 6),
    ],
)
def test_a_delay_that_makes_a_programme_harmful_is_flagged(programme, key, sound, too_long):
    before = {"detection_fraction": 0.4} if "trace_success" in programme else {}
    r_without = reproduction_number(AustinParameters(**before))
    quick, slow = (AustinParameters(**before, **programme, **{key: x}) for x in (sound, too_long))
    assert reproduction_number(quick) < r_without < reproduction_number(slow)
    assert MODEL.cautions(quick) == []
    assert [key in caution for caution in MODEL.cautions(slow)] == [True]
