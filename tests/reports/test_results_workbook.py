import openpyxl
import pytest

from gep_desktop.basics import InputError
from gep_desktop.reports._results_workbook import write_results
from tests.solved import SMALL, full_run, reference_run, study_run, system_run


def written(run, folder):
    write_results(run.case, run.outcome, folder / "résultats 1.xlsx")
    return openpyxl.load_workbook(folder / "résultats 1.xlsx")


def column(sheet, header):
    headers, *rows = sheet.values
    return [row[headers.index(header)] for row in rows if row[headers.index(header)] is not None]


def by_label(sheet):
    return {row[0]: row[1:] for row in sheet.values}


@pytest.mark.parametrize("name", SMALL)
def test_figures_are_numbers_in_dollars_that_add_up(name, tmp_path):
    run = reference_run(name)
    book = written(run, tmp_path)
    *years, total = column(book["Profit by year"], "Discounted profit ($)")
    assert [sum(years), total] == pytest.approx([run.outcome.expected_profit] * 2, abs=0.01)
    assert by_label(book["Summary"])["Expected profit ($)"][0] == run.outcome.expected_profit
    assert book["Plan"].max_row > len(set(run.outcome.plan))


def test_risk_sampling_and_constraints_have_their_place(tmp_path):
    result, book = full_run().outcome, written(full_run(), tmp_path)
    figures = by_label(book["Summary"])
    assert figures["CVaR of profit ($)"][0] == result.cvar
    assert figures["Confidence interval, high ($)"][0] == result.sampled.high
    assert figures["Probability covered"][0] == result.probability_covered
    assert column(book["Profit by future"], "Regret ($)") == [future.regret for future in result.futures]
    assert {"Committed projects", "Capital budget", "Futures"} <= by_label(book["Assumptions"]).keys()


def test_names_never_become_formulas(tmp_path):
    cells = [cell for sheet in written(full_run("=1+1", "007"), tmp_path) for row in sheet for cell in row]
    assert {"=1+1", "007"} <= {cell.value for cell in cells}
    formulas = [cell for cell in cells if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {"Cash flow"}
    assert not any("1+1" in cell.value or "007" in cell.value for cell in formulas)


def test_the_system_view_sets_both_plans_side_by_side(tmp_path):
    book = written(system_run(), tmp_path)
    assert by_label(book["Summary"])["Mean bus price ($/MWh)"] == pytest.approx((50, 20, -30))
    assert column(book["Least-cost plan"], "Number") == [2]


def test_a_failure_study_has_both_plans_and_the_gain(tmp_path):
    points, sheet = study_run().outcome.points, written(study_run(), tmp_path)["Study"]
    assert column(sheet, "Marginal cost ($/MWh)") == [20, 40, 60]
    assert column(sheet, "Gain ($)") == [p.best.expected_profit - p.naive.expected_profit for p in points]


def test_the_risk_frontier_has_cvar(tmp_path):
    run = study_run("risk_weight", (0.0, 1.0), None)
    assert column(written(run, tmp_path)["Study"], "CVaR ($)") == [p.best.cvar for p in run.outcome.points]


def test_a_missing_folder_gets_a_plain_message(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        written(system_run(), tmp_path / "gone")
