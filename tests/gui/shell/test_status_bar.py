import pytest

from gep_desktop.gui.shell._status_bar import Pace, describe_progress, describe_size
from gep_desktop.results._control import Progress
from gep_desktop.results._result import Build, CaseSize


def test_time_left_follows_the_pace_of_the_stage_and_never_passes_the_limit():
    pace = Pace(0, None)
    pace.note(10, 0.2)
    assert pace.seconds_left(10) is None
    pace.note(20, 0.4)
    assert pace.seconds_left(25) == pytest.approx(25)
    pace.note(30, 0.1)
    assert pace.seconds_left(30) is None
    limited = Pace(0, 30)
    limited.note(10, 0.2)
    limited.note(20, 0.4)
    assert limited.seconds_left(25) == 5


def test_progress_names_time_left_gap_profit_and_plan():
    text = describe_progress(Progress("Pricing", 0.5, (Build("gas", "n8", 1),), 1_500_000, 0.025), 300)
    for part in ("Pricing", "5 min left", "gap 2.5 %", "1.500 M$", "n8"):
        assert part in text


def test_a_count_too_large_for_a_float_is_still_shown():
    assert describe_size(CaseSize(1, 1, 20, 10**400, 1.0)).endswith("about 10^400 portfolios")
