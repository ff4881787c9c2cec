import pytest

from gep_desktop.reports import _result_tables as tables
from gep_desktop.reports._assumptions import assumption_tables
from gep_desktop.reports._finance_tables import cash_flow_table
from gep_desktop.reports._outcome_tables import key_figures
from gep_desktop.results._figures import MONEY
from gep_desktop.results._result import Build
from gep_desktop.valuation._evaluate import evaluate
from tests.solved import SMALL, full_run, reference_run, reviewed_run


def near(value):
    return pytest.approx(value, rel=1e-6, abs=1.0)


@pytest.mark.parametrize("name", [*SMALL, "rts24-failures", "everything"])
def test_the_splits_add_up_to_the_total(name):
    result = (full_run() if name == "everything" else reference_run(name)).outcome
    years, assets = tables.year_table(result), tables.asset_table(result)
    assert sum(years.column("Discounted profit")) == near(result.expected_profit)
    assert years.total[-1] == near(result.expected_profit)
    assert sum(assets.column("Profit")) == near(result.expected_profit)
    assert sum(tables.outage_table(result).column("Market profit")) == near(
        sum(assets.column("Market profit"))
    )


@pytest.mark.parametrize("name", SMALL)
def test_new_plant_and_the_change_in_owned_plant_make_the_gain(name):
    result = reference_run(name).outcome
    gain = sum(asset.profit if asset.role == "new" else asset.change for asset in tables.asset_totals(result))
    assert gain == near(result.expected_profit - result.profit_without_building)


def test_the_splits_add_up_under_cash_flow_too():
    run = reviewed_run()
    assert sum(tables.asset_table(run.outcome).column("Profit")) == near(run.outcome.expected_profit)
    cash = cash_flow_table(run.case, run.outcome)
    signs = {"Revenue": 1, "Terminal value": 1, "Capital": -1, "Running cost": -1, "Fixed O&M": -1, "Tax": -1}
    assert sum(sign * sum(cash.column(label)) for label, sign in signs.items()) == near(cash.total[-1])


def test_futures_weigh_up_to_the_expected_profit():
    table = tables.future_table(full_run().outcome)
    assert table.column("Probability") == pytest.approx([0.25, 0.75])
    weighted = sum(p * x for p, x in zip(table.column("Probability"), table.column("Profit"), strict=True))
    assert weighted == near(table.total[2])


def test_the_plan_shows_commitments_capital_and_the_start_of_construction():
    case = full_run().case
    assert tables.plan_table(case, evaluate(case, (Build("Gas", "Dam", 2032),) * 2)).all_rows == [
        [2030, "Gas", "Port", 1, 1, 20, 18e6, None],
        [2032, "Gas", "Dam", 2, 0, 40, 36e6, 2031],
        ["Total", None, None, 3, 1, 60, 54e6, None],
    ]


def test_runners_up_show_their_distance_from_the_best():
    run = reference_run("rts24-failures")
    first, *others = tables.alternatives_table(run.case, run.outcome).rows
    assert first[0] == "Optimal"
    assert others
    assert [row[3] for row in others] == [near(first[2] - row[2]) for row in others]


def test_assumptions_list_what_constrains_the_plan():
    listed = {table.title: table for table in assumption_tables(full_run().case)}
    assert listed["Committed projects"].rows == [["Gas", "Port", 2030]]
    assert [listed["Capital budget"].text(0, column) for column in (0, 1)] == ["2030", "20.000"]
    assert listed["Candidate units"].column("Lead time (years)") == [1]
    assert listed["Owned units"].column("Fixed O&M ($/kW-year)") == [9]
    assert ["Annual cost method", "straight-line", "default"] in listed["Settings"].rows


def test_key_figures_leave_out_what_the_case_does_not_have():
    plain, full = ([("Value", run.case, run.outcome)] for run in (reference_run("price-tie"), full_run()))
    extra = set(key_figures("", full).column("Figure")) - set(key_figures("", plain).column("Figure"))
    assert {"CVaR of profit", "Fixed O&M", "Confidence interval, low"} <= extra


def test_a_rounded_zero_has_no_sign():
    assert [MONEY.spell(value) for value in (-1.0, -1234.0, None)] == ["0.000", "-0.001", ""]
