import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from gep_desktop.case._case import Case
from gep_desktop.gui.importing import _dialog
from gep_desktop.gui.importing._dialog import ImportDialog, import_files
from gep_desktop.gui.importing._preview import FIELD_ROW, UNIT_ROW
from gep_desktop.importing import _importer
from gep_desktop.importing.cells._grid import Stopped
from gep_desktop.projects._load import load_case
from tests.importing.sheets import xlsx
from tests.importing.test_layouts import PLAIN
from tests.paths import workbook


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


@pytest.fixture
def open_dialog(qtbot, tmp_path, settle):
    def open_dialog(sheets, current=None):
        dialog = ImportDialog(None, [xlsx(tmp_path / "a.xlsx", sheets)], current or Case())
        qtbot.addWidget(dialog)
        dialog.show()
        settle(dialog)
        return dialog

    return open_dialog


@pytest.fixture
def pick(settle):
    def pick(box, value):
        dialog = box.window()
        assert box.findData(value) >= 0
        box.setCurrentIndex(box.findData(value))
        box.activated.emit(box.currentIndex())
        settle(dialog)

    return pick


def total(dialog, name):
    return dialog.totals.values[name].text()


def messages(dialog):
    return "\n".join(dialog.messages.item(row).text() for row in range(dialog.messages.count()))


def test_preview_shows_tables_mapping_units_and_totals(open_dialog):
    dialog = open_dialog(PLAIN)
    assert [dialog.tables.topLevelItem(row).text(1) for row in range(3)] == ["Units", "Lines", "Loads"]
    assert dialog.preview.horizontalHeaderItem(2).text() == "Pmax"
    assert [dialog.preview.cellWidget(row, 2).currentText() for row in (FIELD_ROW, UNIT_ROW)] == [
        "Capacity",
        "MW",
    ]
    assert dialog.preview.item(4, 2).text() == "1200"
    assert [total(dialog, name) for name in ("Installed", "Peak load", "Lines")] == [
        "1,550 MW",
        "300 MW",
        "3",
    ]
    assert "no candidates" in messages(dialog)


def test_corrections_change_the_case_and_can_be_saved_and_loaded(
    open_dialog, pick, settle, tmp_path, monkeypatch
):
    sheets = PLAIN | {"Extra": "aa|bb|cc\n2|5000|7000"}
    sheets.pop("Demand")
    dialog = open_dialog(sheets)
    dialog.tables.setCurrentItem(dialog.tables.topLevelItem(2))
    pick(dialog.kind, "loads")
    for row, column, value in (
        (FIELD_ROW, 0, "bus"),
        (FIELD_ROW, 1, "peak_mw"),
        (FIELD_ROW, 2, "peak_mw"),
        (UNIT_ROW, 2, "kW"),
    ):
        pick(dialog.preview.cellWidget(row, column), value)
    assert total(dialog, "Peak load") == "7 MW"
    assert dialog.preview.cellWidget(FIELD_ROW, 1).currentText() == "Not used"

    path = tmp_path / "m.json"
    monkeypatch.setattr(_dialog, "choose_save_path", lambda *_: path)
    monkeypatch.setattr(_dialog, "choose_open_paths", lambda *_, **__: [path])
    dialog.save_button.click()
    assert load_case(tmp_path / "a.xlsx", path)[0] == dialog.case
    again = open_dialog(sheets)
    again.load_button.click()
    settle(again)
    assert again.case == dialog.case


def test_questions_block_the_import_until_answered(open_dialog, pick, settle, qtbot):
    dialog = open_dialog(PLAIN | {"Demand": "Bus|Share\n2|1", "Gen": "Name|Bus|Pmax|Cost\nA|1|'1.250|9"})
    assert not dialog.import_button.isEnabled()
    pick(dialog.questions.editors["decimal:a.xlsx"], "comma")
    qtbot.keyClicks(dialog.questions.editors["system-peak"], "400")
    qtbot.keyClick(dialog.questions.editors["system-peak"], Qt.Key.Key_Return)
    settle(dialog)
    assert dialog.isVisible()
    assert (total(dialog, "Installed"), total(dialog, "Peak load")) == ("1,250 MW", "400 MW")
    dialog.import_button.click()
    assert dialog.result() == QDialog.DialogCode.Accepted


def test_one_table_goes_into_the_open_case_and_a_whole_case_replaces_it(open_dialog, pick):
    current = load_case(workbook("small-01"))[0]
    dialog = open_dialog({"Demand": "Bus|Load\nB2|5"}, current)
    assert dialog.case.with_tables(current.table("loads")) == current
    pick(dialog.mode, "whole")
    assert list(dialog.case.tables) == ["loads"]
    assert not open_dialog(PLAIN, current).case.records("wind_farms")


def test_a_file_can_be_mended_and_read_again(open_dialog, settle, tmp_path):
    dialog = open_dialog({"Demand": "Bus|Load\n<b>x|#REF!"})
    assert dialog.case is None
    assert "cell B2: This cell holds the error" in messages(dialog)
    (tmp_path / "a.xlsx").write_bytes(b"rubbish")
    dialog.again_button.click()
    settle(dialog)
    assert "damaged" in messages(dialog)
    xlsx(tmp_path / "a.xlsx", PLAIN)
    dialog.again_button.click()
    settle(dialog)
    assert dialog.import_button.isEnabled()


def test_reading_is_off_the_window_thread_and_cancel_stops_it(qtbot, tmp_path, monkeypatch):
    threads = []

    def endless(path, report, stopped):
        threads.append(threading.current_thread())
        while not stopped():
            threading.Event().wait(0.005)
        raise Stopped

    monkeypatch.setattr(_importer, "read_file", endless)
    QTimer.singleShot(50, lambda: QApplication.activeModalWidget().reject())
    assert import_files(None, [tmp_path / "a.xlsx"], Case()) is None
    assert [thread.is_alive() for thread in threads] == [False]
