"""The candidate is 10 MW, costs 10 M$, lasts ten years and clears 1.752 M$ a year. Figures are in M$."""

import numpy as np
import pytest

from gep_desktop.finance._returns import internal_rate, payback
from gep_desktop.planning._solve import solve
from gep_desktop.results import Build, Options
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import candidate, one_bus, unit
from tests.solved import losing_plant, town

QUICK = Options(workers=1, explain=False)


def finance(year=1, tables=None, offer=None, **settings):
    settings = {"years": 3, "discount_rate": 10.0, "beyond_horizon": "nothing", **settings}
    case = one_bus(settings, candidate_units=[candidate(**offer or {})], **tables or {})
    return evaluate(case, (Build("New", "A", year),), QUICK).finance


def line(found, name):
    return [getattr(year, name) / 1e6 for year in found.years]


def about(millions):
    return pytest.approx(1e6 * millions, rel=1e-6)


def npv(*flows):
    return about(sum(flow / 1.1**year for year, flow in enumerate(flows)))


@pytest.mark.parametrize("method", ["decomposition", "milp"])
def test_a_plant_that_straight_line_calls_profitable_loses_money(method):
    options = Options(method=method, workers=1)
    result = solve(losing_plant(), options)
    found = result.finance
    assert [round(x / 1e6, 1) for x in (result.expected_profit, found.npv, found.capital)] == [
        47.5,
        -20.5,
        100,
    ]
    assert (round(100 * found.irr, 1), found.payback_year, found.terminal_value) == (7.2, 12, 0)
    assert "NPV at 10 % is -20.5 M$" in result.warnings[0]
    by_cash_flow = solve(losing_plant(cost_method="cash flow"), options)
    assert (by_cash_flow.plan, by_cash_flow.warnings, by_cash_flow.finance.irr) == ((), (), None)


def test_capital_is_paid_when_construction_starts():
    found = finance(year=3, offer={"lead_time": 1})
    assert line(found, "capital") == [0, 10, 0]
    assert found.npv == npv(0, -10, 0, 1.752)
    assert found.irr == pytest.approx(0.1752**0.5 - 1)
    assert (found.payback_year, found.capital_at_risk) == (None, 10e6)


def test_revenue_and_running_cost_stand_apart():
    found = finance(offer={"fixed_om": 20.0, "capacity_payment": 50.0})
    assert line(found, "revenue") == pytest.approx([2.628] * 3)
    assert line(found, "running_cost") == pytest.approx([0.876] * 3)
    assert found.npv == npv(-10, *[1.752 + 0.5 - 0.2] * 3)


def test_tax_is_on_operating_cash_less_depreciation_and_losses_are_offset():
    found = finance(tax_rate=25.0, offer={"payback_years": 2.5})
    assert line(found, "depreciation") == [4, 4, 2]
    assert line(found, "tax") == pytest.approx([-0.562, -0.562, -0.062])
    assert found.npv == npv(-10, 2.314, 2.314, 1.814)
    assert found.purchases[0].years_left == -0.5


def test_cost_recovery_is_the_annuity_for_the_years_left():
    found = finance(year=2, beyond_horizon="cost recovery")
    left = sum(1.6274539488 / 1.1**year for year in range(1, 9))
    assert found.terminal_value == about(left)
    assert found.npv == npv(0, -10, 1.752, 1.752 + left)
    assert found.npv_without_terminal_value == npv(0, -10, 1.752, 1.752)


def test_repeating_the_last_year_is_the_same_as_a_horizon_as_long_as_the_life():
    assert finance(beyond_horizon="last year repeats", tax_rate=25.0).npv == npv(-10, *[1.564] * 10)


def test_plant_built_later_recovers_its_cost_after_the_repeated_years():
    found = finance(year=2, beyond_horizon="last year repeats")
    assert found.npv == npv(0, -10, *[1.752] * 9, 1.6274539488)


def test_what_owned_plant_loses_is_counted():
    """The new unit clears 3.942 M$, and takes 20 $/MWh from 40 MW of our own: 7.008 M$."""
    case = town(discount_rate=10.0, beyond_horizon="nothing")
    result = evaluate(case, (Build("Gas", "Town", 1),), QUICK)
    assert line(result.finance, "revenue") == pytest.approx([(85 * 30 - 40 * 50) * 8760e-6])
    assert result.finance.npv == npv(-18, 3.942 - 7.008)
    assert (result.finance.irr, result.finance.capital_at_risk) == (None, about(18 + 3.066))
    assert "NPV" in result.warnings[0]


def test_rows_of_investment_costs_replace_the_capital_and_other_years_pay_the_annuity():
    rows = [{"candidate": "New", "location": "A", "year": year, "annual_cost": 1e6} for year in (1, 2)]
    found = finance(tables={"investment_costs": rows}, beyond_horizon="cost recovery")
    assert (found.capital, found.terminal_value) == (0, 0)
    assert found.npv == npv(0, 0.752, 0.752, 1.752 - 1.6274539488)


def test_a_committed_project_is_not_part_of_the_decision():
    found = finance(tables={"commitments": [{"candidate": "New", "location": "A", "year": 1}]})
    assert (found.npv, found.capital) == (0, 0)


@pytest.mark.parametrize("method", ["straight-line", "annuity", "cash flow"])
def test_a_capacity_payment_counts_in_every_objective(method):
    def built(payment):
        offer = candidate(investment_cost=2000.0, capacity_payment=payment)
        owned = unit("Ours", capacity_mw=10.0, marginal_cost=99.0, owned=True, capacity_payment=7.0)
        return solve(one_bus({"cost_method": method}, units=[unit(), owned], candidate_units=[offer]), QUICK)

    assert (built(0.0).plan, built(0.0).expected_profit) == ((), about(0.07))
    assert built(30.0).expected_profit == about(1.752 + 0.3 - 2 + 0.07)


@pytest.mark.parametrize(
    ("flows", "rate"),
    [
        ([-100, 110], 0.1),
        ([0, -100, 0, 121, 0], 0.1),
        ([-100, 50], -0.5),
        ([-100, 230, -132], None),
        ([5, 5], None),
    ],
)
def test_irr_is_given_only_where_there_is_just_one(flows, rate):
    assert internal_rate(np.array(flows, dtype=float)) == pytest.approx(rate)


def test_payback_waits_for_the_last_outlay():
    assert payback(np.array([10.0, 0, 30, 0, 0]), np.array([8.0, 8, 10, 14, 10])) == (3, 24)
