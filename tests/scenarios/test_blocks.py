import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case
from gep_desktop.scenarios._blocks import blocks_from_series, load_blocks


def blocks(load, count):
    return load_blocks(Case().with_tables(blocks_from_series(load, count)))[1:]


def test_a_case_without_blocks_is_at_its_peak_all_year():
    _, levels, hours = load_blocks(Case())
    assert (levels.tolist(), hours.tolist()) == ([1], [8760])


def test_six_hours_by_hand():
    levels, hours = blocks([10, 100, 12, 60, 14, 62], 3)
    assert levels == pytest.approx([1, 0.61, 0.12])
    assert hours == pytest.approx([1460, 2920, 4380])


@given(st.lists(st.floats(0, 1e5), max_size=300), st.integers(2, 40))
def test_blocks_keep_peak_and_energy(loads, count):
    loads = np.array([*loads, 50.0])
    levels, hours = blocks(loads, count)
    assert len(levels) == min(count, len(set(loads)))
    assert levels[0] == 1
    assert (np.diff(levels) <= 1e-12).all() and (hours > 0).all()
    assert hours.sum() == pytest.approx(8760)
    assert levels @ hours * loads.max() == pytest.approx(loads.mean() * 8760)


def test_twenty_blocks_follow_the_duration_curve():
    loads = np.sort(np.random.default_rng(1).normal(700, 90, 8760))[::-1]
    levels, hours = blocks(loads, 20)
    steps = np.repeat(levels, hours.round().astype(int)) * loads.max()
    assert np.abs(steps - loads).mean() < 0.01 * loads.max()


@pytest.mark.parametrize(
    ("loads", "count", "words"),
    [
        ([1, np.nan], 5, "Value 2"),
        ([1, -3], 5, "-3"),
        ([0], 5, "no load"),
        ([], 5, "no load"),
        ([1, 2], 1, "2 blocks"),
    ],
)
def test_bad_series_are_refused(loads, count, words):
    with pytest.raises(InputError, match=words):
        blocks_from_series(loads, count)
