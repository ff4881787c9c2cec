"""Hourly cases: the references, and small cases worked by hand."""

import json

import pytest

from gep_desktop.case import Table
from gep_desktop.planning import solve
from gep_desktop.projects import load_case
from gep_desktop.results import Build, MarketKey, Options
from gep_desktop.scenarios import as_blocks
from gep_desktop.system import System
from gep_desktop.valuation import Markets, evaluate, hourly_operation, inspect_market, representative_days
from gep_desktop.valuation.workers import Clock, Executor
from tests.builders import Recorder, candidate, one_bus, reference, unit
from tests.paths import PUBLIC_DATA, REFERENCE, expected, needs_public_data

EXPECTED = expected("hourly/expected")
QUICK = Options(workers=1, explain=False)


def close(dollars):
    return pytest.approx(dollars, rel=1e-6, abs=1.0)


@pytest.mark.parametrize("method", ["decomposition", "milp"])
@pytest.mark.parametrize("name", EXPECTED)
def test_best_profit(name, method):
    result = solve(reference(f"hourly/{name}"), Options(method=method, workers=1, explain=False))
    assert (result.status, result.method) == ("optimal", method)
    assert result.expected_profit == close(EXPECTED[name]["expected_profit"])
    assert result.profit_without_building == close(EXPECTED[name]["profit_without_building"])


@pytest.mark.parametrize("name", EXPECTED)
def test_yearly_figures_and_their_split_by_asset(name):
    result = evaluate(reference(f"hourly/{name}"), tuple(Build(**build) for build in EXPECTED[name]["plan"]))
    for year, wanted in zip(result.years, EXPECTED[name]["years"], strict=True):
        assert (year.market_profit, year.system_cost) == close(
            (wanted["market_profit"], wanted["system_cost"])
        )
        assert year.energy_not_served == pytest.approx(wanted["energy_not_served"], abs=0.006)
        assert sum(a.market_profit for a in result.explanation.assets if a.year == year.year) == close(
            year.market_profit
        )


def two_hours():
    """100 MW of load, then 150. The cheap unit has 120 MW, so a 10 MW store buys at 10 and sells at 50."""
    store = {"name": "Battery", "capacity_mw": 10.0, "energy_mwh": 40.0, "efficiency": 80.0}
    return one_bus(
        units=[unit("Cheap", capacity_mw=120.0, marginal_cost=10.0), unit("Dear", marginal_cost=50.0)],
        loads=[{"bus": "A", "peak_mw": 100.0, "profile": "shape"}],
        candidate_units=[],
        candidate_storage=[
            {**store, "count": 1, "buses": "A", "investment_cost": 100.0, "payback_years": 10.0}
        ],
    ).with_tables(Table("profiles", (("d", 4380.0, 1.0), ("d", None, 1.5)), ("shape",)))


def test_a_stores_figures():
    (store,) = solve(two_hours()).explanation.assets
    assert (store.kind, store.energy_mwh) == ("storage", 40)
    figures = (store.charged, store.output, store.revenue, store.market_profit)
    assert figures == pytest.approx([4380 * figure for figure in (10, 8, 400, 300)])


def test_the_hours_of_a_day():
    plan = (Build("Battery", "A", 1),)
    operation = hourly_operation(two_hours(), plan, 1)
    store = operation.plant[-1]
    assert (operation.mean_price.tolist(), operation.load_mw.tolist()) == ([10, 50], [100, 150])
    assert store.output_mw == pytest.approx([-10, 8])
    assert store.stored_mwh[0] - store.stored_mwh[1] == pytest.approx(8)
    market = inspect_market(two_hours(), plan, MarketKey(1, block=1))
    assert market.labels.blocks == ("d, hour 1", "d, hour 2")
    assert (market.prices, market.profit_per_hour) == ({"A": 50}, pytest.approx(400))


def test_a_day_too_long_for_the_kernel():
    rows = tuple(("year", 4380 / 501, level) for _ in range(501) for level in (1.0, 1.5))
    result = solve(two_hours().with_tables(Table("profiles", rows, ("shape",))), QUICK)
    assert result.years[0].market_profit == pytest.approx(4380 * 300)


def test_steps_links_paths_and_carbon_work_with_blocks():
    # The link brings 60 MW from B. Old's second step sets the price: 40, then 40 x 1.5 + 0.5 x 20.
    case = one_bus(
        {"years": 2},
        units=[unit(capacity_mw=40.0, group="gas", emissions=0.5), unit("Far", "B", marginal_cost=5.0)],
        offer_steps=[{"unit": "Old", "share": 0.5, "marginal_cost": cost} for cost in (20.0, 40.0)],
        dc_links=[{"from_bus": "A", "to_bus": "B", "capacity_mw": 60.0}],
        cost_paths=[{"group": "gas", "year": 2, "factor": 1.5}],
        carbon_prices=[{"year": 2, "price": 20.0}],
        candidate_units=[candidate()],
    )
    assert [year.prices for year in solve(case).years] == [
        pytest.approx({"A": price, "B": 5}) for price in (40, 70)
    ]


def test_blocks_keep_the_energy_and_idle_the_store():
    result = evaluate(as_blocks(two_hours()), (Build("Battery", "A", 1),))
    assert (result.years[0].market_profit, result.years[0].system_cost) == close((0, 4380 * (2200 + 30 * 50)))


def test_a_search_on_representative_days_reports_both_figures():
    case = reference("rts24-solar-battery").with_settings(outages="none", years=1)
    every_hour = solve(case.with_settings(representative_days=None), Options(explain=False))
    result = solve(case.with_settings(representative_days=8))
    days = result.days_searched
    assert (days.days, days.of_days) == (8, len(System(case).days.names))
    assert result.expected_profit == close(max(days.profits_on_every_hour))
    assert result.expected_profit == close(evaluate(case, result.plan, QUICK).expected_profit)
    assert result.expected_profit <= every_hour.expected_profit + 1
    assert (result.status == "optimal") == (days.finalists[0].plan == result.plan)
    assert "Errors of the 8 representative days" in result.notices[0]


@needs_public_data
def test_rts_gmlc_on_every_hour_and_on_24_days():
    case = load_case(PUBLIC_DATA / "rts-gmlc-more" / "rts-gmlc-hourly.xlsx")[0]
    days = representative_days(Markets(System(case)), 24, Executor(Clock(Recorder(), None)))
    assert System(days.case).hours_a_year == pytest.approx(8784)
    for wanted in json.loads((REFERENCE / "hourly" / "expected-rts-gmlc.json").read_text(encoding="utf-8")):
        plan = tuple(Build(**build) for build in wanted["plan"])
        (year,), (reduced,) = (evaluate(one, plan, QUICK).years for one in (case, days.case))
        assert year.system_cost == pytest.approx(wanted["system_cost"], rel=1e-6)
        assert year.market_profit == pytest.approx(wanted["market_profit"], rel=1e-3)
        assert reduced.market_profit == pytest.approx(wanted["market_profit"], rel=0.05)
