"""One small case for each feature, with its arithmetic. Unless changed, a unit nets 0.752 M$ a year."""

import pytest

from gep_desktop.basics import InputError
from gep_desktop.case._case import Table
from gep_desktop.planning._solve import solve
from gep_desktop.results._control import Options
from gep_desktop.results._result import Build, MarketKey
from gep_desktop.system._size import case_size
from gep_desktop.valuation._evaluate import evaluate
from gep_desktop.valuation._inspect import inspect_market
from tests.builders import candidate, line, one_bus, unit

NET = 752_000.0
MWH = 10 * 8760


@pytest.fixture(params=["decomposition", "milp"])
def best(request):
    def run(case, **options):
        result = solve(case, Options(method=request.param, workers=1, **options))
        assert result.status == "optimal"
        return result

    return run


def outcome(result):
    return [(build.location, build.year) for build in result.plan], pytest.approx(result.expected_profit)


def test_discounting(best):
    assert outcome(best(one_bus({"years": 2, "discount_rate": 25.0}))) == ([("A", 1)], NET * 1.8)


def test_double_outages(best):
    # Each old unit alone covers the load, so only the pair sheds. Odds are 1/9: weights 1, 2/9, 1/81.
    units = [unit(count=2, capacity_mw=100.0, outage_rate=10.0)]
    single, double = (best(one_bus({"outages": mode}, units=units)) for mode in ("single", "double"))
    assert (single.expected_profit, single.probability_covered) == pytest.approx((NET, 0.99))
    assert (double.expected_profit, double.probability_covered) == pytest.approx((NET + 0.01 * 470 * MWH, 1))
    assert double.years[0].energy_not_served == pytest.approx(0.01 * 90 * 8760)
    assert double.explanation.scarcity_share == pytest.approx(0.01 * 490 / (0.99 * 20 + 0.01 * 490))
    assert [outage.label for outage in double.explanation.outages] == ["Nothing out", "2 × Old", "Old"]


def test_sampled_outages(best):
    # The price is 30 or, in the draws with the old unit out, 500.
    result = best(one_bus({"outages": "sampled", "samples": 50}, units=[unit(outage_rate=20.0)]))
    out = next(outage.probability for outage in result.explanation.outages if outage.label == "Old")
    assert 50 * out == pytest.approx(round(50 * out))
    assert result.expected_profit == pytest.approx(NET + out * 470 * MWH)
    assert result.sampled.low < NET + 0.2 * 470 * MWH < result.sampled.high


def test_a_long_tail_of_outages_is_summed():
    units = [unit(f"G{n}", capacity_mw=20.0 + n, outage_rate=1.0) for n in range(25)]
    outages = solve(one_bus({"outages": "double"}, units=units)).explanation.outages
    # Nothing out, 25 singles and 300 pairs.
    assert (len(outages), outages[-1].label) == (201, "126 other outages")
    assert sum(outage.market_profit for outage in outages) == pytest.approx(20 * MWH)


def test_low_coverage_is_warned_of():
    result = solve(one_bus({"outages": "single"}, units=[unit(count=4, outage_rate=50.0)]))
    assert result.probability_covered == pytest.approx(5 / 16)
    assert "covers only 31 %" in result.warnings[0]
    assert not solve(one_bus()).warnings


def test_wind_farm_outages_and_spillage(best):
    # 200 MW of wind and 100 MW of load: half is spilled and the price is 0, unless the farm is out.
    farm = {"name": "Farm", "site": "Hill", "turbines": 80.0, "turbine": "N80/2500", "outage_rate": 75.0}
    case = one_bus({"outages": "single"}, wind_sites=[{"site": "Hill", "bus": "A"}], wind_farms=[farm])
    result = best(case.with_tables(Table("wind_speeds", ((None, None, 20.0),), ("Hill",))))
    assert outcome(result) == ([("A", 1)], 0.75 * 20 * MWH - 1e6)
    rival = next(asset for asset in result.explanation.assets if asset.role == "rival")
    assert (rival.output, rival.spillage) == pytest.approx((0.25 * 100 * 8760,) * 2)


def two_futures(**settings):
    # Cheap gas sets the price at 15: the unit earns 0.438 M$ and loses 0.562 M$.
    return one_bus(
        settings,
        units=[unit(group="gas")],
        futures=[{"name": "Dear", "weight": 3.0}, {"name": "Cheap", "weight": 1.0}],
        fuel_factors=[{"future": "Cheap", "group": "gas", "factor": 0.5}],
    )


def test_futures_share_one_plan_and_show_regret(best):
    result = best(two_futures())
    assert outcome(result) == ([("A", 1)], 0.75 * NET - 0.25 * 562_000)
    assert [future.profit for future in result.futures] == pytest.approx([NET, -562_000])
    assert [future.regret for future in result.futures] == pytest.approx([0, 562_000])


def test_risk_weight_flips_the_plan(best):
    # The worst half is all of Cheap and a third of Dear: CVaR = (752 - 562) / 2 = 95 k$.
    assert best(two_futures(risk_weight=1.0, cvar_level=50.0)).objective == pytest.approx(95_000)
    # The worst tenth is Cheap: 423.5 (1 - w) - 562 w is 0 at w = 0.43.
    assert best(two_futures(risk_weight=0.4)).objective == pytest.approx(0.6 * 423_500 - 0.4 * 562_000)
    assert best(two_futures(risk_weight=0.45)).plan == ()


def test_future_scales_growth_and_investment(best):
    # Load grows by 2 x 50 %, to 200 MW, and is shed in year 2. The unit costs 3 M$ a year, so it waits.
    future = {"name": "Boom", "weight": 1.0, "growth_factor": 2.0, "investment_factor": 3.0}
    case = one_bus({"years": 2, "load_growth": 50.0}, units=[unit(capacity_mw=160.0)], futures=[future])
    assert outcome(best(case)) == ([("A", 2)], 490 * MWH - 3e6)


@pytest.mark.parametrize(("limit", "year"), [({"lead_time": 2}, 3), ({"earliest_year": 2}, 2)])
def test_lead_time_and_earliest_year(best, limit, year):
    case = one_bus({"years": 3}, candidate_units=[candidate(**limit)])
    assert outcome(best(case)) == ([("A", year)], NET * (4 - year))


def test_latest_year_forces_an_early_loss(best):
    dear = [{"candidate": "New", "location": "A", "year": 1, "annual_cost": 2e6}]
    assert outcome(best(one_bus({"years": 2}, investment_costs=dear))) == ([("A", 2)], NET)
    case = one_bus({"years": 2}, investment_costs=dear, candidate_units=[candidate(latest_year=1)])
    assert outcome(best(case)) == ([("A", 1)], NET - 248_000)


def test_committed_project_stands_at_a_loss(best):
    commitment = {"candidate": "New", "location": "A", "year": 2}
    case = one_bus(
        {"years": 2}, candidate_units=[candidate(count=2, marginal_cost=30.0)], commitments=[commitment]
    )
    result = best(case)
    assert outcome(result) == ([("A", 2)], -1e6)
    assert result.profit_without_building == pytest.approx(-1e6)
    assert evaluate(case).plan == evaluate(case, result.plan).plan == result.plan


def test_budget_is_spent_when_construction_starts(best):
    # A unit is 10 M$ of capital. Unspent money does not carry over.
    budgets = [{"year": 1, "budget": 15e6}, {"year": 2, "budget": 25e6}, {"year": 3, "budget": 1e9}]
    case = one_bus({"years": 3}, candidate_units=[candidate(count=5, lead_time=1)], budgets=budgets)
    assert outcome(best(case)) == ([("A", 2), ("A", 3), ("A", 3)], 4 * NET)
    assert "capital budget of year 1" in evaluate(case, (Build("New", "A", 2),) * 2).warnings[0]


def test_bus_limit(best):
    case = one_bus(candidate_units=[candidate(count=5)], buses=[{"bus": "A", "limit_mw": 29.0}])
    assert outcome(best(case)) == ([("A", 1)] * 2, 2 * NET)


def test_units_come_and_go(best):
    units = [unit(retirement_year=2), unit("Later", marginal_cost=40.0, commissioning_year=2)]
    assert outcome(best(one_bus({"years": 2}, units=units))) == ([("A", 1)], 2 * NET + 10 * MWH)


def test_a_line_is_commissioned(best):
    # Until year 2 bus A is an island with only a 50 $/MWh unit.
    units = [unit(bus="B"), unit("Diesel", marginal_cost=50.0)]
    result = best(one_bus({"years": 2}, units=units, lines=[line(commissioning_year=2)]))
    assert outcome(result) == ([("A", 1)], 2 * NET + 20 * MWH)


def test_fixed_om_of_new_and_owned_plant(best):
    case = one_bus(units=[unit(owned=True, fixed_om=1.0)], candidate_units=[candidate(fixed_om=50.0)])
    result = best(case)
    assert outcome(result) == ([("A", 1)], NET - 500_000 - 1e6)
    assert (result.years[0].fixed_om, result.profit_without_building) == pytest.approx((1.5e6, -1e6))


def test_annuity(best):
    # 10 M$ over 10 years at 10 % is 1,627,453.95 $ a year.
    case = one_bus({"discount_rate": 10.0, "cost_method": "annuity"})
    assert outcome(best(case)) == ([("A", 1)], 1_752_000 - 1_627_453.95)
    assert best(one_bus({"cost_method": "annuity"})).expected_profit == pytest.approx(NET)


def test_the_company_builds_less_than_the_system_needs(best):
    # 15 MW are shed. One unit keeps the price at 500; the second ends the shortage and the price.
    case = one_bus(units=[unit(capacity_mw=85.0)], candidate_units=[candidate(count=2)])
    company, system = best(case), best(case, goal="least_cost")
    assert (len(company.plan), company.years[0].energy_not_served) == (1, pytest.approx(5 * 8760))
    assert (len(system.plan), system.years[0].energy_not_served) == (2, 0)
    assert system.total_cost == pytest.approx((20 * 10 + 80 * 30) * 8760 + 2e6)
    assert system.expected_profit == pytest.approx(2 * NET)


def test_phase_shift_moves_flow(best):
    # 0.02 rad across two lines of 10 p.u. circulates 10 MW, so the limit of 40 lets 60 MW through.
    lines = [line(capacity_mw=40.0), line(phase_shift=1.1459155902616465)]
    case = one_bus(
        units=[unit(), unit("Diesel", bus="B", marginal_cost=50.0)],
        lines=lines,
        loads=[{"bus": "B", "peak_mw": 100.0}],
        candidate_units=[candidate(buses="all")],
    )
    result = best(case)
    assert outcome(result) == ([("B", 1)], NET + 20 * MWH)
    market = inspect_market(case, result.plan, MarketKey(1))
    assert market.flows_mw == pytest.approx((40, 20))
    assert {d.name: d.output_mw for d in market.dispatch} == pytest.approx(
        {"Old": 60, "Diesel": 30, "New": 10}
    )
    assert (market.prices, market.profit_per_hour) == (pytest.approx({"A": 30, "B": 50}), pytest.approx(400))
    assert [line.congested_share for line in result.explanation.lines] == [1, 0]


def test_a_phase_shift_that_nothing_can_relieve_is_named():
    with pytest.raises(InputError, match="phase shift overloads"):
        solve(one_bus(lines=[line(capacity_mw=1.0), line(capacity_mw=1.0, phase_shift=30.0)]))


def test_ties_go_to_fewest_builds_then_the_first_listed(best):
    free = candidate(name="Idle", marginal_cost=99.0, investment_cost=0.0)
    case = one_bus(lines=[line()], candidate_units=[free, candidate(buses="B, A")])
    assert best(case).plan == (Build("New", "B", 1),)


def test_no_candidates(best):
    assert outcome(best(one_bus(candidate_units=[]))) == ([], 0)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([Build("Gas", "A", 1)], "no such candidate. Use one of: New"),
        ([Build("New", "B", 1)], "may not stand there"),
        ([Build("New", "A", 2)], "outside the horizon"),
        ([Build("New", "A", 1)] * 2, "Count of 1"),
    ],
)
def test_a_plan_that_cannot_be_priced(plan, message):
    with pytest.raises(InputError, match=message):
        evaluate(one_bus(), tuple(plan))


def test_size():
    units = [unit(count=2, outage_rate=10.0)]
    case = one_bus(
        {"outages": "double", "years": 3}, units=units, candidate_units=[candidate(count=2, outage_rate=5.0)]
    )
    size = case_size(case)
    # Nothing out, three singles, three pairs, and both old units.
    assert (size.outage_scenarios, size.markets, size.portfolios) == (8, 24, 3)
