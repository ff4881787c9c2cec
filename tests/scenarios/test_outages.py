import pytest

from gep_desktop.scenarios._outages import (
    Element,
    drawn_states,
    listed_states,
    probability_covered,
    state_count,
)

ELEMENTS = [Element("pair", 0.2, count=2), Element("sound", 0.0), Element("line", 0.5)]


def test_double_weights_are_products_of_odds():
    states, probabilities = listed_states(ELEMENTS, "double")
    weights = {(): 1, (0,): 0.5, (2,): 1, (0, 0): 1 / 16, (0, 2): 0.5}
    assert dict(zip(states, probabilities / probabilities[0], strict=True)) == pytest.approx(weights)
    assert probabilities.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("mode", "covered"), [("none", 0.32), ("single", 0.8), ("double", 1 - 0.2 * 0.2 * 0.5)]
)
def test_coverage_and_count(mode, covered):
    assert probability_covered(ELEMENTS, mode) == pytest.approx(covered)
    assert state_count(ELEMENTS, mode, 0) == len(listed_states(ELEMENTS, mode)[0])


def test_an_elements_draws_do_not_depend_on_the_others():
    among, alone = (drawn_states(elements, 2000, 7, False)[0] for elements in (ELEMENTS, ELEMENTS[2:]))
    assert [2 in state for state in among] == [0 in state for state in alone]
    assert sum(state.count(0) for state in among) / 2000 == pytest.approx(0.4, abs=0.04)
