import pytest

from gep_desktop.planning._solve import solve
from gep_desktop.results._control import Options
from gep_desktop.results._result import Build
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import all_buses, reference
from tests.paths import expected

EXPECTED = expected()


def close(dollars):
    return pytest.approx(dollars, rel=1e-6, abs=1.0)


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, "decomposition") for name in EXPECTED]
    + [(name, "milp") for name in EXPECTED if "rts24" not in name],
)
def test_best_profit(name, method):
    result = solve(reference(name), Options(method=method, workers=1, explain=False))
    assert (result.status, result.gap, result.method) == ("optimal", 0.0, method)
    assert result.expected_profit == close(EXPECTED[name]["expected_profit"])
    assert result.profit_without_building == close(EXPECTED[name]["profit_without_building"])
    assert not [warning for warning in result.warnings if "clearing" in warning or "bound" in warning]


@pytest.fixture(scope="module", params=EXPECTED)
def listed(request):
    figures = EXPECTED[request.param]
    return figures, evaluate(reference(request.param), tuple(Build(**build) for build in figures["plan"]))


def test_yearly_figures_under_the_listed_plan(listed):
    figures, result = listed
    assert result.expected_profit == close(figures["expected_profit"])
    for year, wanted in zip(result.years, figures["years"], strict=True):
        assert year.year == wanted["year"]
        assert year.market_profit == close(wanted["market_profit"])
        assert year.system_cost == close(wanted["system_cost"])
        assert year.energy_not_served == pytest.approx(wanted["energy_not_served"], abs=0.006)


def test_every_split_adds_up_to_the_total(listed):
    _, result = listed
    explanation = result.explanation
    discount = {year.year: year.discount_factor for year in result.years}
    market = sum(year.market_profit * year.discount_factor for year in result.years)
    assets = [(asset, discount[asset.year]) for asset in explanation.assets]
    assert sum(year.profit * year.discount_factor for year in result.years) == close(result.expected_profit)
    assert sum((a.market_profit - a.annual_cost) * d for a, d in assets) == close(result.expected_profit)
    assert sum(a.market_profit_without_building * d for a, d in assets) == close(
        result.profit_without_building
    )
    assert sum(outage.market_profit for outage in explanation.outages) == close(market)
    assert sum(outage.probability for outage in explanation.outages) == pytest.approx(1)
    for curve in explanation.price_durations:
        assert curve.hours[-1] == pytest.approx(8760)
        assert list(curve.prices) == sorted(curve.prices, reverse=True)


def test_any_of_the_24_buses():
    result = solve(all_buses(), Options(workers=1, explain=False))
    assert sorted(build.location for build in result.plan) == ["n13", "n13", "n13", "n8"]
    assert (result.status, result.expected_profit) == ("optimal", close(3_177_052))


def test_price_tie_warns_with_the_worst_profit():
    result = solve(reference("price-tie"))
    assert result.explanation.profit_at_worst_ties == close(-1e6)
    assert any("-1.000 M$" in warning for warning in result.warnings)
