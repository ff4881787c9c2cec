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


def test_the_engines_estimate_counts_down_between_reports():
    pace = Pace(0, None)
    pace.note(10, 0.2)
    pace.note(20, 0.4, seconds_left=100)
    assert pace.seconds_left(25) == 95


def test_a_stage_with_no_estimate_uses_that_made_before_the_run_until_it_is_overtaken():
    pace = Pace(0, None, expected=60)
    pace.note(10, None)
    assert (pace.seconds_left(15), pace.seconds_left(61)) == (45, None)


def test_progress_names_time_left_the_logs_best_the_gap_and_the_plan():
    progress = Progress("Pricing", 0.5, (Build("gas", "n8", 1),), 1_900_000, 0.025, 1_500_000, 1_537_500)
    text = describe_progress(progress, 300)
    for part in ("Pricing", "5 min left", "gap 2.5 %", "best 1.500 M$", "n8"):
        assert part in text
    assert "1.900" not in text


def test_a_gap_over_building_nothing_is_in_dollars():
    progress = Progress("Pricing", None, (), 0.0, 369_230_626.3, best=0.0, bound=369_230_626.3)
    assert "gap 369 M$" in describe_progress(progress, None)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.2, "a few seconds"),
        (23, "roughly 20 s"),
        (58, "roughly 1 min"),
        (9999, "3 h"),
        (None, "time limit"),
    ],
)
def test_the_wait_is_told_before_a_run(seconds, words):
    assert f"{words}  ·" in describe_size(CaseSize(1, 1, 20, 5, 1.0, seconds))


def test_a_count_too_large_for_a_float_is_still_shown():
    assert describe_size(CaseSize(1, 1, 20, 10**400, 1.0)).endswith("about 10^400 portfolios")
