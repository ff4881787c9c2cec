"""Studies and tests of a plan on a day of two hours: 100 MW at 10 $/MWh, then 300 MW at 50 $/MWh."""

import pytest

from gep_desktop.basics import InputError
from gep_desktop.case import Table
from gep_desktop.planning._solve import solve
from gep_desktop.reports._assumptions import assumption_tables
from gep_desktop.reports._finance_tables import performance_table
from gep_desktop.reports._study_table import study_conclusion
from gep_desktop.results import ALL_TESTS, Build, Options, Sweep
from gep_desktop.studies._parameters import case_at, check_sweep, present_value
from gep_desktop.studies._review import review
from gep_desktop.studies._sweep import run_sweep
from tests.builders import candidate, one_bus
from tests.studies.cases import CYCLES, battery_case

ONE_WORKER = Options(workers=1)


def test_blocks_miss_the_battery_that_the_hours_build():
    study = run_sweep(battery_case(), Sweep("load_growth", (0.0,), ignoring="hours"), ONE_WORKER)
    (point,) = study.points
    assert (point.naive.plan, point.best.plan) == ((), (Build("Battery", "A", 1),))
    assert point.best.expected_profit == pytest.approx(750 * CYCLES - 1e6)
    assert study_conclusion(study).startswith("Planning on blocks loses 2.2")


def test_the_hourly_study_needs_hours():
    with pytest.raises(InputError, match="Profiles"):
        check_sweep(one_bus(), Sweep("load_growth", (0.0,), ignoring="hours"))


def test_a_battery_is_tested_as_an_investment():
    case = battery_case()
    result = review(case, solve(case, ONE_WORKER), ALL_TESTS, ONE_WORKER)
    year = result.finance.years[0]
    assert (year.revenue, year.running_cost) == pytest.approx((1000 * CYCLES, 250 * CYCLES), rel=1e-5)
    assert result.review.break_evens[0].break_even == pytest.approx(750 * CYCLES * 10 / 25e3, rel=1e-5)
    assert result.review.entry.entrants == (Build("Battery", "A", 1),) * 2
    table = performance_table(case, result)
    figures = [
        table.column(name)[0]
        for name in ("Captured price", "Levelised cost", "Capacity factor", "Cycles a year")
    ]
    assert figures == pytest.approx([50, 12.5 + 1e6 / (20 * CYCLES), 0.4, CYCLES], rel=1e-5)


def test_the_assumptions_list_storage_and_profiles():
    tables = {table.title: table for table in assumption_tables(battery_case())}
    assert tables["Profiles"].rows == [["Load", 1, 2, 1, 3]]
    assert tables["Candidate storage"].column("Energy (MWh)") == [20]


def test_a_larger_store_keeps_its_hours():
    (store,) = case_at(battery_case(), Sweep("capacity_mw", (50.0,)), 50.0).records("candidate_storage")
    assert (store["capacity_mw"], store["energy_mwh"]) == (50, 40)


def test_offer_steps_move_with_the_marginal_cost_swept():
    steps = [
        {"unit": "New", "share": share, "marginal_cost": cost} for share, cost in ((0.75, 8.0), (0.25, 24.0))
    ]
    case = one_bus(offer_steps=steps, candidate_units=[candidate(investment_cost=0.0)])
    assert present_value(case, "marginal_cost", "New") == 12
    points = run_sweep(case, Sweep("marginal_cost", (12.0, 22.0)), ONE_WORKER).points
    assert [point.best.expected_profit for point in points] == pytest.approx(
        [18 * 87_600, 0.75 * 12 * 87_600]
    )


def test_a_case_with_representative_days_is_tested_on_them():
    """Its days are alike, so two of them say as much as all six."""
    days = tuple((str(day), CYCLES / 6, level) for day in range(6) for level in (1.0, 3.0))
    case = battery_case().with_tables(Table("profiles", days, ("Load",))).with_settings(representative_days=2)
    found = review(case, solve(case, ONE_WORKER), ["tornado", "entry"], ONE_WORKER).review
    fuel = next(swing for swing in found.tornado if swing.assumption == "Fuel cost")
    assert fuel.low.npv == pytest.approx(600 * CYCLES - 1e6, rel=1e-5)
    assert len(found.entry.entrants) == 2
