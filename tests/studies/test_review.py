import pytest

from gep_desktop.planning._solve import solve
from gep_desktop.results import ALL_TESTS, Build, Options, Sweep
from gep_desktop.studies._parameters import case_at
from gep_desktop.studies._review import review, with_first_tests
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import Recorder, candidate, line, one_bus, unit
from tests.finance.cases import financed
from tests.random_cases import random_case
from tests.solved import losing_plant

QUICK = Options(workers=1, explain=False)
CASH = {"cost_method": "cash flow", "years": 10, "discount_rate": 0.0}


def reviewed(case, *tests):
    return review(case, solve(case, QUICK), tests, QUICK)


def about(millions):
    return pytest.approx(1e6 * millions, rel=1e-6)


def builds(case, name, cost):
    plan = solve(case_at(case, Sweep("investment_cost", (cost,), name), cost), QUICK).plan
    return sum(b.candidate == name for b in plan) > sum(
        r["candidate"] == name for r in case.records("commitments")
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_plan_changes_at_each_break_even_cost(seed):
    case = financed(seed) if seed < 14 else random_case(seed, extended=True, outages="none")
    found = reviewed(case, "break-even").review.break_evens
    assert found
    for each in found:
        assert each.proven
        if each.break_even is None:
            assert not builds(case, each.candidate, 0.0)
        else:
            assert builds(case, each.candidate, each.break_even * 0.999)
            assert not builds(case, each.candidate, each.break_even * 1.001 + 0.01)


@pytest.mark.parametrize("test", ["margins", "break-even"])
def test_break_even_is_the_present_value_of_what_a_kw_clears(test):
    (found,) = reviewed(
        losing_plant(cost_method="cash flow", beyond_horizon="nothing"), test
    ).review.break_evens
    assert found.break_even == pytest.approx(87.6 * (1 - 1.1**-25) / 0.1)
    assert (found.location, found.year, found.proven) == ("A", 1, test == "break-even")


def test_a_budget_that_binds_first_is_named():
    (found,) = reviewed(
        one_bus(CASH, budgets=[{"year": y, "budget": 12e6} for y in range(1, 11)]), "break-even"
    ).review.break_evens
    assert (found.break_even, found.set_by_budget) == (pytest.approx(1200), True)


def test_one_more_unit_is_priced_at_buses_that_the_candidate_does_not_list():
    case = one_bus(
        CASH,
        units=[unit(), unit("Dear", "B", marginal_cost=50.0)],
        lines=[line(capacity_mw=10.0)],
        loads=[{"bus": "A", "peak_mw": 100.0}, {"bus": "B", "peak_mw": 100.0}],
    )
    (found,) = reviewed(case, "earnings").review.earnings
    assert found.npv == {"A": about(17.52 - 10), "B": about(35.04 - 10)}


def test_the_tornado_moves_one_assumption_at_a_time_and_marks_a_new_plan():
    result = reviewed(one_bus(CASH, candidate_units=[candidate(investment_cost=1500.0)]), "tornado", "replan")
    swings = {swing.assumption: swing for swing in result.review.tornado}
    assert list(swings)[:2] == ["Fuel cost", "Investment cost"]
    assert (swings["Fuel cost"].low.npv, swings["Fuel cost"].high.npv) == (
        about(14.016 - 15),
        about(21.024 - 15),
    )
    assert swings["Investment cost"].high.npv == about(17.52 - 18)
    assert swings["Discount rate"].high.npv == about(1.752 * (1 - 1.02**-10) / 0.02 - 15)
    assert (swings["Load growth"].width, swings["Price in scarcity"].width) == pytest.approx((0, 0), abs=1)
    changed = {
        (name, t.change) for name, s in swings.items() for t in (s.low, s.high) if t.best_plan != result.plan
    }
    assert changed == {("Fuel cost", "20 % lower"), ("Investment cost", "20 % higher")}


def short_system(**tables):
    """45 MW short at 500 $/MWh. Each new unit is 10 MW, and a fifth would bring the price down to 12."""
    return one_bus(CASH, units=[unit(capacity_mw=55.0, marginal_cost=12.0)], **tables)


def test_load_growth_and_the_price_in_scarcity_move_a_short_system():
    swings = {s.assumption: s for s in reviewed(short_system(), "tornado").review.tornado}
    assert swings["Price in scarcity"].low.npv == about(240 * 0.876 - 10)
    tight = short_system(loads=[{"bus": "A", "peak_mw": 66.0}])
    growth = next(s for s in reviewed(tight, "tornado").review.tornado if s.assumption == "Load growth")
    assert growth.low.npv == about(2 * 490 * 0.0876 + 8 * 2 * 0.0876 - 10)


def test_the_ends_of_a_swing_share_their_simulated_outages():
    """Profit is linear in the price in scarcity, so only different draws could make it lopsided."""
    units = [unit(f"G{n}", capacity_mw=20.0 + n, marginal_cost=20.0 + n, outage_rate=8.0) for n in range(6)]
    blocks = [{"level": 0.5 + 0.05 * n, "hours": 876.0} for n in range(10)]
    result = reviewed(one_bus(CASH | {"outages": "simulated"}, units=units, blocks=blocks), "tornado")
    swing = next(swing for swing in result.review.tornado if swing.assumption == "Price in scarcity")
    assert swing.width > 1e5
    assert (swing.low.npv + swing.high.npv) / 2 == pytest.approx(result.finance.npv, rel=1e-6)


def test_rivals_enter_until_the_next_would_not_pay_at_the_prices_after_it():
    entry = reviewed(short_system(), "entry").review.entry
    assert (entry.entrants, entry.capacity_mw) == ((Build("New", "A", 1),) * 3, 30)
    assert entry.npv == about(490 * 0.876 - 10)


def test_entry_takes_the_scarcity_that_the_plan_lived_on():
    offers = [candidate(), candidate(name="Big", capacity_mw=50.0, marginal_cost=1.0, investment_cost=500.0)]
    units, buses = [unit(capacity_mw=88.0, marginal_cost=12.0)], [{"bus": "A", "limit_mw": 60.0}]
    case = one_bus(CASH, units=units, buses=buses, candidate_units=offers)
    entry = review(case, evaluate(case, (Build("New", "A", 1),), QUICK), ["entry"], QUICK).review.entry
    assert entry.entrants == (Build("Big", "A", 1),)
    assert entry.npv == about(2 * 0.876 - 10)


def test_a_stopped_review_keeps_what_it_finished_and_can_go_on():
    case = short_system()
    monitor = Recorder(lambda recorder: any("rivals" in line for line in recorder.lines))
    stopped = review(case, solve(case, QUICK), ALL_TESTS, QUICK, monitor)
    assert (stopped.review.done, stopped.review.entry) == (("margins", "tornado"), None)
    assert review(case, stopped, ALL_TESTS, QUICK).review.done == ALL_TESTS


def test_the_tests_after_a_run_keep_within_its_time_limit():
    result = solve(case := short_system(), QUICK)
    assert with_first_tests(case, result, Options(time_limit=result.seconds), Recorder()) is result
