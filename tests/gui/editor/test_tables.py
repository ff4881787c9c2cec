import random

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QAbstractItemModelTester
from PySide6.QtWidgets import QApplication

from gep_desktop.basics import InputError
from gep_desktop.case._case import Table
from gep_desktop.case._schema import SETTINGS, TABLES
from gep_desktop.gui.common import read_number
from gep_desktop.gui.common._cell_text import clipboard_grid
from gep_desktop.gui.editor._candidate_dialog import CandidateDialog
from gep_desktop.gui.editor._edits import set_cells
from gep_desktop.gui.editor._problems import review
from tests.gui.editor.sample import CASE, column

CAPACITY, COST = (TABLES["units"].keys.index(key) for key in ("capacity_mw", "marginal_cost"))


def select(view, top, left, bottom, right):
    view.go_to(top, left)
    block = QItemSelection(view.grid.index(top, left), view.grid.index(bottom, right))
    view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def paste(inputs, text):
    QGuiApplication.clipboard().setText(text)
    inputs.commands["paste"].trigger()


def type_keys(qtbot, *keys):
    for key in keys:
        qtbot.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


def test_typing_replaces_a_cell_and_enter_and_tab_move_on(inputs, document, qtbot):
    view = inputs.page.view
    view.setFocus()
    view.go_to(0, CAPACITY)
    type_keys(qtbot, *"12", Qt.Key.Key_Return, *"34", Qt.Key.Key_Tab, *"x", Qt.Key.Key_Escape)
    assert column(document.case, "units", "capacity_mw") == [12.0, 34.0, 75.0]
    assert column(document.case, "units", "marginal_cost") == column(CASE, "units", "marginal_cost")
    assert (view.currentIndex().row(), view.currentIndex().column()) == (1, COST)


def test_enter_after_tabbing_returns_to_the_column_where_it_began(inputs, document, qtbot):
    tab, enter = Qt.Key.Key_Tab, Qt.Key.Key_Return
    view = inputs.page.view
    view.setFocus()
    view.go_to(3, 0)
    type_keys(qtbot, "a", tab, *"n1", tab, tab, "5", enter, "b", tab, *"n1", enter, "c", tab, tab, enter)
    assert column(document.case, "units", "name")[3:] == ["a", "b", "c"]
    assert (view.currentIndex().row(), view.currentIndex().column()) == (6, 0)
    type_keys(qtbot, Qt.Key.Key_Up, tab, Qt.Key.Key_Right, enter)
    assert view.currentIndex().column() == 2


def test_a_banner_moves_no_cell(inputs, document, qtbot):
    corner = inputs.page.view.mapTo(inputs, QPoint())
    bare = CASE.with_tables(Table("candidate_units"), Table("candidate_farms"))
    document.edit(bare.with_settings(cost_method="cash flow"), "clear")
    qtbot.wait(20)
    assert inputs.banner.isVisible()
    assert inputs.horizon_banner.isVisible()
    assert inputs.page.view.mapTo(inputs, QPoint()) == corner


def test_a_column_widens_for_what_is_pasted(inputs):
    view, name = inputs.page.view, "Combined cycle at the harbour"
    view.go_to(1, 0)
    paste(inputs, name)
    assert view.columnWidth(0) > view.fontMetrics().horizontalAdvance(name)


def test_lines_can_be_typed_and_read_as_reactance(inputs, document, qtbot):
    page = inputs.show_table("lines")
    page.measure.setCurrentText("As reactance")
    assert (page.model.headers[3], page.model.text(0, 3)) == ("Reactance (p.u.)", "0.1")
    assert document.case is CASE
    page.model.setData(page.model.index(0, 3), "0.049")
    page.view.go_to(1, 1)
    paste(inputs, "n1\tn10\t0.5\nn1\tn10\t0")
    assert column(document.case, "lines", "susceptance") == [1 / 0.049, 2, float("inf")]
    assert page.model.index(0, 3).data(Qt.ItemDataRole.EditRole) == "0.049"
    assert "needs some reactance" in review(document.case).errors[0].message
    page.view.go_to(0, 3)
    page.sort()
    assert [page.model.text(row, 3) for row in range(3)] == ["0", "0.049", "0.5"]
    page.measure.setCurrentText("As susceptance")
    assert page.model.text(2, 3) == "2"


def test_a_bus_has_a_drop_down_that_does_not_complete_a_new_name(inputs, document, qtbot):
    view = inputs.page.view
    view.setFocus()
    view.go_to(3, 1)
    type_keys(qtbot, "n")
    editor = view.indexWidget(view.currentIndex())
    assert [editor.itemText(number) for number in range(editor.count())] == ["n1", "n10"]
    type_keys(qtbot, Qt.Key.Key_Return)
    assert column(document.case, "units", "bus") == ["n1", "n10", "n1", "n"]
    assert view.currentIndex().row() == 4


def test_typing_survives_a_check_that_ends_meanwhile(inputs, document, qtbot):
    view = inputs.page.view
    view.setFocus()
    view.go_to(0, CAPACITY)
    type_keys(qtbot, "x", Qt.Key.Key_Return, *"12")
    qtbot.waitUntil(lambda: inputs.reviewer.current is not None, timeout=20_000)
    type_keys(qtbot, "3")
    inputs.commands["insert"].trigger()
    assert column(document.case, "units", "capacity_mw") == ["x", None, 123.0, 75.0]


def test_a_list_of_buses_can_be_ticked(inputs, document):
    view = inputs.show_table("candidate_units").view
    view.go_to(0, 2)
    view.edit(view.currentIndex())
    editor = view.indexWidget(view.currentIndex())
    editor.showPopup()
    editor.ticks.item(0).setCheckState(Qt.CheckState.Unchecked)
    assert editor.text() == "n10"
    editor.everywhere.click()
    inputs.commit()
    assert column(document.case, "candidate_units", "buses") == ["all"]


def test_opening_a_cell_and_leaving_it_changes_nothing(inputs, document):
    view = inputs.page.view
    for index in range(view.grid.columnCount()):
        view.go_to(1, index)
        view.edit(view.currentIndex())
        inputs.commit()
    assert document.case is CASE


def test_copy_and_paste_use_the_locale_and_lose_nothing(german, inputs, document):
    view = inputs.page.view
    view.selectAll()
    inputs.commands["copy"].trigger()
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().startswith("g10\tn1\t\t100\t10,5\t")
    assert "sdnum='1033;0;@'>007<" in copied.html()
    view.go_to(3, 0)
    inputs.commands["paste"].trigger()
    assert repr(document.case.table("units").rows) == repr(CASE.table("units").rows * 2)
    view.go_to(0, CAPACITY)
    paste(inputs, "1.234,5\t1.5\r\n")
    assert document.case.table("units").rows[0][CAPACITY : COST + 1] == (1234.5, "1.5")


def test_numbers_have_a_decimal_point_under_any_locale(german, inputs, document, qtbot):
    view = inputs.page.view
    view.setFocus()
    view.go_to(0, CAPACITY)
    enter = Qt.Key.Key_Return
    type_keys(qtbot, *"14.375", enter, *"14,375", enter, *"2,5", enter, "1")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Comma, Qt.KeyboardModifier.KeypadModifier)
    type_keys(qtbot, "5", enter)
    assert column(document.case, "units", "capacity_mw") == [14.375, "14,375", "2,5", 1.5]
    assert [view.grid.text(0, index) for index in (CAPACITY, COST)] == ["14.375", "10.5"]
    faults = [error.message for error in review(document.case).errors if error.column == CAPACITY]
    assert "decimal mark here is a point. Enter 14.375, or 14375 if" in faults[0]
    assert faults[1].endswith("Enter 2.5.")
    with pytest.raises(InputError, match="decimal mark here is a point"):
        read_number("14,375", "Gap")


@pytest.mark.parametrize(
    ("text", "answer", "values"),
    [
        ("14,375\n2", None, [14.375, 2]),
        ("14.375\n2,5", None, [14375, 2.5]),
        ("14.375\n2.5", None, [14.375, 2.5]),
        ("14.375\n2", "It marks thousands", [14375, 2]),
        ("14.375\n2", "It is the decimal mark", [14.375, 2]),
        ("14.375\n2", "Cancel", [100, 50]),
    ],
)
def test_a_paste_under_a_decimal_comma_is_never_guessed(
    german, inputs, document, boxes, text, answer, values
):
    boxes.answers.append(answer)
    inputs.page.view.go_to(0, CAPACITY)
    paste(inputs, text)
    assert column(document.case, "units", "capacity_mw")[:2] == values
    assert len(boxes.texts) == (answer is not None)


@pytest.mark.parametrize("shown", ["As susceptance", "As reactance"])
def test_a_pasted_reactance_is_never_taken_for_a_susceptance(inputs, document, boxes, shown):
    page = inputs.show_table("lines")
    page.measure.setCurrentText(shown)
    page.view.go_to(1, 0)
    boxes.answers.append("Paste the rest")
    paste(inputs, "To bus\tReactance (p.u.)\tFrom bus\tColour\tRating (kW)\nn1\t0.04\tn10\tred\t80000")
    assert document.case.table("lines").rows[1][:5] == (None, "n10", "n1", 25, 80)
    assert boxes.texts == ['Lines has no place for "Colour".']
    page.view.go_to(0, 3)
    paste(inputs, "Reactance (p.u.)\n0.5")
    assert column(document.case, "lines", "susceptance") == [2, 25]


def test_pasted_columns_and_settings_land_by_name(inputs, document, boxes):
    inputs.page.view.go_to(3, 0)
    paste(inputs, "Marginal cost ($/MWh)\tBus\tCapacity (MW)\tName\n22\tn1\t200\tgas turbine")
    assert document.case.table("units").rows[3][:5] == ("gas turbine", "n1", None, 200, 22)
    inputs.show_table("settings")
    boxes.answers.append("Paste the rest")
    paste(inputs, "Setting\tValue\nDiscount rate (%)\t7\nyears\t12\nColour\tred")
    assert dict(document.case.settings) == {**CASE.settings, "discount_rate": 7, "years": 12}
    assert boxes.texts == ['Settings has no place for "Colour".']


def test_paste_skips_a_heading_repeats_over_a_selection_and_refuses_what_is_too_wide(inputs, document, boxes):
    view = inputs.page.view
    view.go_to(0, CAPACITY)
    paste(inputs, "Capacity (MW)\n1\n\n3\n")
    assert column(document.case, "units", "capacity_mw") == [1.0, None, 3.0]
    view.selectColumn(COST)
    paste(inputs, "9")
    assert column(document.case, "units", "marginal_cost") == [9.0] * 3
    before = document.case
    paste(inputs, "\t".join("1" * 20))
    assert document.case is before
    assert "does not fit" in boxes.texts[0]


def test_a_year_of_hours_is_pasted_and_copied_whole(inputs, document):
    text = "".join(f"h{hour}\t\t{hour % 25}.5\n" for hour in range(8760))
    view = inputs.show_table("wind_speeds").view
    paste(inputs, text)
    assert document.case.table("wind_speeds").rows[-1] == ("h8759", None, 9.5)
    view.selectAll()
    inputs.commands["copy"].trigger()
    assert QGuiApplication.clipboard().text() == text


def test_quotes_on_the_clipboard():
    assert clipboard_grid('"a\nb"\t2\n') == [["a\nb", "2"]]
    assert clipboard_grid('"a, b", c\t2\n3\n') == [['"a, b", c', "2"], ["3", ""]]


def test_fill_down_insert_delete_and_sort(inputs, document):
    view, do = inputs.page.view, lambda name: inputs.commands[name].trigger()
    select(view, 1, COST, 2, COST)
    do("fill")
    assert column(document.case, "units", "marginal_cost") == [10.5, 1 / 3, 1 / 3]
    select(view, 1, 0, 2, 0)
    do("insert")
    assert column(document.case, "units", "name") == ["g10", None, None, "g2", "007"]
    do("ascending")
    assert column(document.case, "units", "name") == ["007", "g2", "g10", None, None]
    do("descending")
    do("delete")
    assert column(document.case, "units", "name") == ["g10", None, None]


def test_edits_under_a_filter_touch_only_the_rows_shown(inputs, document):
    page = inputs.page
    page.view.go_to(0, 1)
    inputs.commands["match"].trigger()
    assert list(page.model.shown_rows) == [0, 2]
    page.view.selectColumn(1)
    paste(inputs, "n7")
    assert column(document.case, "units", "bus") == ["n7", "n10", "n7"]
    assert list(page.model.shown_rows) == [0, 2]
    page.set_filter("G")
    page.view.selectAll()
    inputs.commands["delete"].trigger()
    assert column(document.case, "units", "name") == ["007"]


def test_a_new_wind_site_gets_a_column_that_is_stored_once_it_is_filled(inputs, document):
    speeds = inputs.show_table("wind_speeds")
    inputs.show_table("wind_sites").view.go_to(1, 0)
    paste(inputs, "hill\tn1")
    assert speeds.model.headers[-2:] == ["n1", "hill"]
    assert document.case.table("wind_speeds") == CASE.table("wind_speeds")
    inputs.show_table("wind_speeds").view.go_to(0, 3)
    paste(inputs, "5\n6")
    speeds.view.go_to(0, 2)
    inputs.commands["sites"].trigger()
    assert document.case.table("wind_speeds") == Table(
        "wind_speeds", (("1", None, 5), ("2", None, 6)), ("hill",)
    )


def test_every_table_and_setting_of_the_schema_is_offered_with_its_help(inputs, document):
    for key, spec in TABLES.items():
        grid = inputs.show_table(key).view.grid
        for index, entry in enumerate(spec.columns):
            tip = grid.headerData(index, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
            assert entry.help.split("'")[0] in tip
    grid = inputs.show_table("settings").view.grid
    assert [grid.cell(row, 0) for row in range(grid.rowCount())] == [s.header for s in SETTINGS.values()]
    grid.setData(grid.index(list(SETTINGS).index("outages"), 1), "Double")
    assert document.case.setting("outages") == "double"


def test_a_problem_appears_as_you_type_and_jumps_to_its_cell(inputs, document, qtbot):
    units = inputs.page
    units.model.setData(units.model.index(2, CAPACITY), "<b>lots")
    units.set_filter("g10")
    inputs.show_table("lines")
    qtbot.waitUntil(lambda: inputs.reviewer.current is not None, timeout=20_000)
    spot = inputs.problems.visualItemRect(inputs.problems.topLevelItem(0)).center()
    qtbot.mouseClick(inputs.problems.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    index = inputs.page.view.currentIndex()
    assert (inputs.page, index.row(), index.column()) == (units, 2, CAPACITY)
    assert "&lt;b&gt;lots" in index.data(Qt.ItemDataRole.ToolTipRole)
    document.undo_stack.undo()
    qtbot.waitUntil(lambda: index.data(Qt.ItemDataRole.BackgroundRole) is None, timeout=20_000)


def test_a_case_past_a_limit_is_a_problem_at_its_cell():
    many = [
        {**CASE.records("units")[0], "name": str(n), "capacity_mw": n + 1.0, "outage_rate": 5.0}
        for n in range(1500)
    ]
    (states,) = review(CASE.with_tables(Table.of("units", many)).with_settings(outages="double")).errors
    assert (states.table, states.row) == ("settings", list(SETTINGS).index("outages"))
    assert "the limit is 1,000,000" in states.message
    (count,) = review(set_cells(CASE, "candidate_units", {0: {1: 10**9}})).errors
    assert (count.table, count.row, count.column) == ("candidate_units", 0, 1)


def test_a_network_without_candidates_leads_to_a_first_one(inputs, document, monkeypatch):
    def fill_in(dialog):
        dialog.fields["capacity_mw"].setText("-5")
        dialog.accept()
        assert dialog.complaint.text().startswith("Capacity (MW)")
        assert not dialog.result()
        dialog.fields["capacity_mw"].setText("80")
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(CandidateDialog, "exec", fill_in)
    assert not inputs.banner.isVisible()
    document.edit(CASE.with_tables(Table("candidate_units"), Table("candidate_farms")), "clear")
    assert inputs.banner.isVisible()
    inputs.commands["candidate"].trigger()
    assert column(document.case, "candidate_units", "capacity_mw") == [80.0]
    assert not inputs.banner.isVisible()


@pytest.mark.parametrize("seed", range(3))
def test_undo_returns_to_the_start_after_random_edits(inputs, document, seed):
    chance = random.Random(seed)
    keys = ["settings", "units", "buses", "wind_sites", "wind_speeds", "candidate_units", "profiles", "lines"]
    testers = [QAbstractItemModelTester(inputs.show_table(key).view.grid) for key in ("buses", "wind_speeds")]
    names = sorted(inputs.commands.keys() - {"rename", "candidate", "battery", "filter"})
    history = [CASE]
    for _ in range(150):
        view = inputs.show_table(chance.choice(keys)).view
        rows = sorted(chance.choices(range(view.grid.rowCount()), k=2))
        columns = sorted(chance.choices(range(view.grid.columnCount()), k=2))
        select(view, rows[0], columns[0], rows[1], columns[1])
        if chance.random() < 0.4:
            paste(inputs, chance.choice(["7", "=1+1", "n1\n007\nyes", "1e3\t-2", "all"]))
        else:
            inputs.commands[chance.choice(names)].trigger()
        if document.case is not history[-1]:
            history.append(document.case)
    assert len(history) > 40
    for case in reversed(history[:-1]):
        document.undo_stack.undo()
        assert document.case is case
    assert not document.modified
    assert testers[1].model().table == CASE.table("wind_speeds")
    document.undo_stack.setIndex(document.undo_stack.count())
    assert document.case is history[-1]
