import pytest

from gep_desktop.planning._solve import solve
from gep_desktop.results import Options
from gep_desktop.valuation._evaluate import evaluate
from tests.finance.cases import PlainNpv, financed
from tests.random_cases import random_case

QUICK = Options(workers=1, explain=False)


def close(dollars):
    return pytest.approx(dollars, rel=1e-6, abs=1.0)


@pytest.mark.parametrize("seed", range(24))
def test_cash_flow_picks_the_highest_npv_of_all_plans(seed):
    plain = PlainNpv(case := financed(seed))
    highest = max(map(plain.npv, plain.plans()))
    for method in ("decomposition", "milp"):
        result = solve(case, Options(method=method, workers=1, explain=False))
        assert (result.status, result.finance.npv) == ("optimal", close(highest))
        assert plain.npv(result.plan) == close(highest)
        assert result.expected_profit - result.profit_without_building == close(highest)
        assert sum(year.profit * year.discount_factor for year in result.years) == close(
            result.expected_profit
        )
    any_plan = plain.plans()[-1]
    assert evaluate(case.with_settings(cost_method=None), any_plan, QUICK).finance.npv == close(
        plain.npv(any_plan)
    )


@pytest.mark.parametrize("seed", range(8))
def test_npv_under_cost_recovery_is_the_annuity_gain_a_year_earlier(seed):
    result = solve(random_case(seed).with_settings(cost_method="annuity", discount_rate=8.0), QUICK)
    assert result.finance.npv == close((result.expected_profit - result.profit_without_building) / 1.08)


@pytest.mark.parametrize("seed", range(4))
def test_the_least_cost_plan_is_that_of_the_annuity(seed):
    options = Options(goal="least_cost", workers=1, explain=False)
    assert (
        solve(financed(seed), options).plan
        == solve(financed(seed).with_settings(cost_method="annuity"), options).plan
    )
