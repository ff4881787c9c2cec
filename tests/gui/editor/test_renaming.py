from PySide6.QtWidgets import QInputDialog

from gep_desktop.case._checks import check_case
from gep_desktop.gui.editor._edits import set_cells
from gep_desktop.gui.editor._names import renamed
from tests.gui.editor.sample import CASE, column


def test_renaming_a_bus_reaches_every_use_and_leaves_the_site_of_that_name():
    case = renamed(CASE, "bus", {"n1": "Ørsted, Nord"})
    assert case.buses == ("Ørsted, Nord", "n10")
    assert column(case, "candidate_units", "buses") == ['n10, "Ørsted, Nord"']
    assert column(case, "investment_costs", "location") == ["Ørsted, Nord", "n1"]
    assert case.sites == case.table("wind_speeds").sites == ("n1",)
    assert not [problem for problem in check_case(case) if problem.severity == "error"]


def test_typing_over_a_name_where_it_is_defined_renames_it():
    site = set_cells(CASE, "wind_sites", {0: {0: "hill"}})
    assert site.table("wind_speeds").sites == ("hill",)
    assert column(site, "investment_costs", "location") == ["n1", "hill"]
    assert column(site, "candidate_farms", "sites") == ["all"]
    assert column(set_cells(CASE, "buses", {0: {0: "x"}}), "units", "bus") == ["x", "n10", "x"]
    candidate = set_cells(CASE, "candidate_units", {0: {0: "peaker"}})
    assert column(candidate, "investment_costs", "candidate") == ["peaker", "farm"]


def test_moving_a_unit_or_taking_a_used_name_renames_nothing():
    assert set_cells(CASE, "units", {0: {1: "x"}}).table("lines") == CASE.table("lines")
    assert set_cells(CASE, "buses", {0: {0: "n10"}}).table("lines") == CASE.table("lines")


def test_rename_everywhere_is_one_step_and_refuses_a_used_name(inputs, document, boxes, monkeypatch):
    answers = iter(["n10", "7.0"])
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (next(answers), True))
    inputs.show_table("units").view.go_to(0, 1)
    inputs.commands["rename"].trigger()
    assert document.case is CASE
    assert "already a bus named n10" in boxes.texts[0]
    inputs.commands["rename"].trigger()
    assert document.case.buses == ("7", "n10")
    document.undo_stack.undo()
    assert document.case is CASE
