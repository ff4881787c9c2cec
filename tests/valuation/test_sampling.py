import numpy as np
import pytest

from gep_desktop.case import Table
from gep_desktop.planning import _finalists, solve
from gep_desktop.results._control import Options
from gep_desktop.results._result import Build
from gep_desktop.system import _size
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import candidate, changed, line, one_bus, reference, unit
from tests.plain import Plain
from tests.plain_days import PlainDays

PLAN = (Build("New", "A", 1),)
CASE = one_bus(
    {"outages": "sampled", "samples": 300},
    units=[unit(count=2, capacity_mw=40.0, outage_rate=15.0), unit("Far", "B", 60.0, 45.0, outage_rate=10.0)],
    lines=[line(outage_rate=5.0)],
    candidate_units=[candidate(outage_rate=10.0)],
)


def test_intervals_cover_the_exact_value_at_their_stated_rate():
    exact = Plain(CASE.with_settings(outages="every")).objective(PLAN)
    estimates = [
        evaluate(CASE.with_settings(seed=seed), PLAN, Options(workers=1)).sampled for seed in range(200)
    ]
    covered = sum(estimate.low <= exact <= estimate.high for estimate in estimates) / len(estimates)
    # Two and a half standard errors of a share of 0.95 in 200 trials.
    assert covered == pytest.approx(0.95, abs=0.039)


def test_the_interval_comes_from_other_draws_and_repeats():
    result = evaluate(CASE, PLAN)
    assert result.sampled.mean != pytest.approx(result.expected_profit)
    assert evaluate(CASE, PLAN).sampled == result.sampled


def in_blocks(case):
    return case.with_tables(
        Table.of("blocks", [{"level": 1.0, "hours": 760.0}, {"level": 0.5, "hours": 8000.0}])
    )


def in_days(case):
    rows = (("a", 380.0, 0.6), ("a", None, 1.0), ("b", 4000.0, 0.3), ("b", None, 0.6))
    store = {
        "name": "Pumps",
        "bus": "A",
        "capacity_mw": 10.0,
        "energy_mwh": 10.0,
        "efficiency": 80.0,
        "owned": True,
    }
    return case.with_tables(
        Table("profiles", rows, ("shape",)),
        Table.of("loads", [{"bus": "A", "peak_mw": 100.0, "profile": "shape"}]),
        Table.of("storage", [{**store, "outage_rate": 5.0}]),
    )


@pytest.mark.parametrize(("shaped", "plain"), [(in_blocks, Plain), (in_days, PlainDays)])
def test_simulated_is_unbiased_and_its_intervals_cover(shaped, plain, monkeypatch):
    # Few draws, where intervals are hardest to get right.
    monkeypatch.setattr(_size, "_FIRST_HOURS_DRAWN", 200)
    case = shaped(CASE).with_settings(outages="simulated")
    exact = plain(case.with_settings(outages="every")).objective(PLAN)
    options = Options(workers=1, explain=False)
    estimates = [evaluate(case.with_settings(seed=seed), PLAN, options).sampled for seed in range(200)]
    means = np.array([estimate.mean for estimate in estimates])
    assert means.mean() == pytest.approx(exact, abs=3 * means.std() / np.sqrt(len(means)))
    assert np.mean([estimate.low <= exact <= estimate.high for estimate in estimates]) == pytest.approx(
        0.95, abs=0.039
    )


def test_simulated_draws_make_up_the_year_and_keep_each_outage_rate():
    result = evaluate(in_blocks(CASE).with_settings(outages="simulated"), PLAN)
    assert sum(outage.probability for outage in result.explanation.outages) == pytest.approx(1)
    assert result.explanation.assets[0].output == pytest.approx(0.9 * 10 * 8760, rel=0.01)
    assert result.probability_covered == 1


def test_single_outages_are_said_to_overstate_availability():
    warnings = " ".join(evaluate(reference("rts24-failures")).warnings)
    assert "set Outages to simulated" in warnings
    assert "outage rate of 5.0 %, is out only 1.5 %" in warnings


def test_ten_sampled_draws_do_not_settle_the_plan():
    result = solve(reference("rts24-failures").with_settings(outages="sampled", samples=10))
    assert any("10 draws do not settle the plan" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["decomposition", "milp"])
def test_simulated_settles_on_the_best_plan_over_all_states(method, monkeypatch):
    monkeypatch.setattr(_size, "_FIRST_HOURS_DRAWN", 60)
    case = changed(in_blocks(CASE), "candidate_units", "buses", "A, B").with_settings(outages="simulated")
    exact = Plain(case.with_settings(outages="every"))
    result = solve(case, Options(method=method))
    assert (result.status, result.plan) == ("optimal", max(exact.plans(), key=exact.objective))
    assert any("draws settle the plan" in notice for notice in result.notices)
    assert result.sampled.mean == result.expected_profit


def test_draws_that_run_out_do_not_settle_the_plan(monkeypatch):
    monkeypatch.setattr(_size, "_FIRST_HOURS_DRAWN", 40)
    monkeypatch.setattr(_finalists, "_MOST_DRAWS", 0)
    result = solve(reference("rts24-failures").with_settings(outages="simulated"), Options(explain=False))
    assert (result.status, result.gap > 0) == ("gap_limit", True)
    assert any("do not settle the plan" in warning for warning in result.warnings)
