import pytest
from pydantic import ValidationError

from networks.risk import Prevalences


def share(**prevalences):
    return Prevalences(**prevalences).high_risk_share()


def test_childrens_conditions_do_not_overlap_but_for_a_quarter_of_obesity():
    got = share(from_age=5, chronic=[0.08, 0.01], hiv=0.001, morbid_obesity=0.04)
    assert got == pytest.approx(0.091 + 0.03)


def test_adults_follow_each_overlap_rule_in_turn():
    got = share(
        from_age=18,
        chronic=[0.1, 0.1, 0.1],
        multiple_chronic=0.5,
        hiv=0.01,
        morbid_obesity=0.05,
        pregnancy=0.1,
    )
    # 20% have a chronic condition, half of them two; then HIV, obesity and pregnancy.
    before_pregnancy = 0.2 + 0.8 * 0.01 + 0.05 * 0.488
    assert got == pytest.approx(1 - (1 - before_pregnancy) * 0.95)


def test_without_a_comorbidity_figure_adults_conditions_are_independent():
    assert share(from_age=50, chronic=[0.2, 0.5]) == pytest.approx(0.6)


def test_overlap_never_takes_the_share_below_the_commonest_condition():
    assert share(from_age=50, chronic=[0.3, 0.01], multiple_chronic=0.9) == 0.3


def test_more_than_everyone_is_refused():
    with pytest.raises(ValidationError, match="more than everyone"):
        share(from_age=0, chronic=[0.7, 0.7])
