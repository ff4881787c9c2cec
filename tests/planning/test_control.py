"""Stopping, the choice of method, and what happens when the solver cannot be believed."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from gep_desktop.basics import InputError
from gep_desktop.planning import _solve
from gep_desktop.planning._solve import solve
from gep_desktop.planning.milp import _dual_bounds, _milp
from gep_desktop.planning.search import _listed_search
from gep_desktop.planning.solver import _highs
from gep_desktop.results._control import Cancelled, Options
from gep_desktop.valuation._evaluate import evaluate
from gep_desktop.valuation._pricing import forget
from tests.builders import Recorder, all_buses, candidate, changed, line, one_bus, reference, unit

BEST = 3_177_051.73


def test_no_time_still_gives_a_plan_and_a_gap():
    forget()
    result = solve(all_buses(), Options(time_limit=0))
    assert (result.status, result.plan) == ("time_limit", ())
    assert result.bound > BEST


def test_a_wanted_gap_is_not_called_optimal():
    result = solve(all_buses(), Options(gap=2.0))
    assert result.status == "gap_limit"
    assert 0 < result.gap <= 2
    assert result.expected_profit <= BEST + 1 < result.bound


def test_cancel_keeps_the_best_plan():
    forget()
    case = all_buses()
    result = solve(case, monitor=Recorder(lambda recorder: len(recorder.incumbents) > 1))
    assert result.status == "cancelled"
    assert result.expected_profit == pytest.approx(evaluate(case, result.plan).expected_profit)
    assert 0 < result.expected_profit < BEST < result.bound


def test_cancel_before_any_plan():
    forget()
    with pytest.raises(Cancelled):
        solve(one_bus(), monitor=Recorder(lambda _: True))


def test_a_solver_that_ignores_stop_is_left_behind(monkeypatch):
    release, running = threading.Event(), threading.Event()
    monkeypatch.setattr(_highs.highspy.Highs, "run", lambda _: running.set() or release.wait(60))
    try:
        result = solve(reference("small-08"), Options(method="milp"), Recorder(lambda _: running.is_set()))
        assert result.status == "cancelled"
        assert result.expected_profit > result.profit_without_building
    finally:
        release.set()


@pytest.mark.parametrize(
    ("name", "listable", "reason"),
    [
        ("price-tie", True, "decomposition, because the portfolios can be listed"),
        ("price-tie", False, "milp, because the portfolios are too many to list and the markets are few"),
        ("small-08", False, "decomposition, because the markets are too many"),
    ],
)
def test_auto_says_why(name, listable, reason, monkeypatch):
    monkeypatch.setattr(_listed_search, "MOST_CELLS", 1e6 * listable)
    monitor = Recorder()
    result = solve(reference(name), monitor=monitor)
    assert reason.startswith(result.method)
    assert any(reason in line for line in monitor.lines)
    assert any("Solving report" in line for line in monitor.lines) != bool(listable)


def test_all_problems_come_at_once():
    with pytest.raises(InputError) as error:
        solve(one_bus(units=[unit(capacity_mw=-1.0, outage_rate=100.0)]))
    assert len(error.value.problems) == 2


def test_a_wrong_solver_objective_is_shown(monkeypatch):
    def boastful(*args, **kwargs):
        solved = _highs.maximise(*args, **kwargs)
        return replace(solved, objective=solved.objective + 5000, bound=solved.bound + 5000)

    monkeypatch.setattr(_milp, "maximise", boastful)
    result = solve(reference("price-tie"), Options(method="milp"))
    assert result.expected_profit == pytest.approx(16_520_000)
    assert result.status != "optimal"
    assert "16,525,000 $, but clearing the plan's markets gives 16,520,000 $" in result.warnings[0]


@pytest.mark.parametrize(("failures", "status"), [(2, "optimal"), (3, "gap_limit")])
def test_a_solver_that_gives_no_answer_is_asked_again(failures, status, monkeypatch):
    answers = iter([lambda *_, **__: _highs.Solved()] * failures + [_highs.maximise] * 30)
    monkeypatch.setattr(_milp, "maximise", lambda *args, **kwargs: next(answers)(*args, **kwargs))
    result = solve(reference("small-08"), Options(method="milp"))
    assert result.status == status
    assert any("without an answer" in warning for warning in result.warnings) == (failures == 3)


def test_a_wrong_search_value_is_shown(monkeypatch):
    appraise = _solve.appraise
    monkeypatch.setattr(_solve, "appraise", lambda *args: replace(appraise(*args), objective=1.0))
    result = solve(one_bus())
    assert (result.status, result.gap) == ("gap_limit", None)
    assert "not proven" in result.warnings[0]


def dark_island():
    """No existing plant reaches B and C, so no extra load can be served there to derive a bound."""
    loads = [{"bus": "A", "peak_mw": 100.0}, {"bus": "C", "peak_mw": 25.0}]
    return one_bus(lines=[line("B", "C")], loads=loads, candidate_units=[candidate(count=3, buses="A, B")])


@pytest.mark.parametrize(("assumed", "verdict"), [(2.0, "held"), (0.1, "widened")])
def test_assumed_dual_bounds_are_checked_and_widened(assumed, verdict, monkeypatch):
    monkeypatch.setattr(_dual_bounds, "ASSUMED", assumed)
    result = solve(dark_island(), Options(method="milp"))
    assert (result.status, result.expected_profit) == (
        "optimal",
        pytest.approx(2 * 490 * 87_600 + 1_752_000 - 3e6),
    )
    assert f"every portfolio, and {verdict}" in result.notices[0]


def test_bounds_checked_on_some_plans_prove_nothing(monkeypatch):
    monkeypatch.setattr(_milp, "_MOST_CHECKED", 1)
    result = solve(dark_island(), Options(method="milp"))
    assert result.status == "gap_limit"
    assert "no proof" in result.notices[0]


def test_kept_prices_never_outlive_a_change_of_input():
    case = reference("small-08")
    edits = [
        changed(case, "candidate_units", "marginal_cost", 3.0),
        changed(case, "candidate_units", "outage_rate", 30.0),
        changed(case, "candidate_units", "investment_cost", 10.0),
        changed(case, "units", "outage_rate", 30.0),
        changed(case, "units", "count", 5),
        changed(case, "lines", "capacity_mw", 5.0),
        changed(case, "blocks", "hours", 3990.0),
        case.with_settings(value_of_lost_load=777.0),
    ]
    options = Options(explain=False)
    for edited in edits:
        solve(case, options)
        warm = solve(edited, options)
        forget()
        cold = solve(edited, options)
        assert (warm.status, warm.plan, warm.expected_profit) == ("optimal", cold.plan, cold.expected_profit)


def test_the_engine_loads_after_qt():
    subprocess.run([sys.executable, "-c", "import PySide6.QtCore, gep_desktop.planning._solve"], check=True)
