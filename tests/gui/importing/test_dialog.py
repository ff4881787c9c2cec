import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from gep_desktop.case._case import Case
from gep_desktop.gui.importing import _dialog
from gep_desktop.gui.importing._dialog import ImportDialog, import_files
from gep_desktop.gui.importing._preview import FIELD_ROW, UNIT_ROW
from gep_desktop.importing import _sources
from gep_desktop.importing.cells._grid import Stopped
from gep_desktop.projects._load import load_case
from tests.importing.sheets import csvs, xlsx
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

    monkeypatch.setattr(_sources, "read_sheets", endless)
    QTimer.singleShot(50, lambda: QApplication.activeModalWidget().reject())
    assert import_files(None, [tmp_path / "a.xlsx"], Case()) is None
    assert [thread.is_alive() for thread in threads] == [False]


def answer_next(act):
    """Works the modal dialog that is about to open, and accepts it."""

    def work():
        dialog = QApplication.activeModalWidget()
        try:
            act(dialog)
        finally:
            dialog.accept()

    QTimer.singleShot(0, work)


def test_hours_come_first_when_the_files_have_them(open_dialog, pick):
    hours = "Hour|Load (MW)\n" + "\n".join(f"{hour}|{200 + hour}" for hour in range(1, 25))
    dialog = open_dialog(PLAIN | {"Hourly load": hours})
    assert (dialog.detail.currentData(), total(dialog, "Hours")) == ("hourly", "24")
    assert dialog.attempt.outcome.mapping.hourly
    pick(dialog.detail, "blocks")
    assert "Hours" not in dialog.totals.values
    assert dialog.case.table("blocks").rows
    assert open_dialog(PLAIN).detail.currentData() == "blocks"


def test_a_range_is_dragged_over_a_table_that_was_misjudged(open_dialog, settle, qtbot):
    dialog = open_dialog(PLAIN | {"Demand": "Bus|Load\n2|100\n3|200\n1|999"})
    dialog.tables.choose(2)

    def drag(marker):
        sheet = marker.sheet
        start, end = (sheet.visualRect(sheet.model().index(*cell)).center() for cell in ((0, 0), (2, 1)))
        qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=start)
        qtbot.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier, end)

    answer_next(drag)
    dialog.range_button.click()
    settle(dialog)
    assert dialog.attempt.outcome.mapping.tables["Demand"].cells == "A1:B3"
    assert total(dialog, "Peak load") == "300 MW"
    assert "Cells outside the tables are not used: A4 (1), B4 (999)" in messages(dialog)
    answer_next(lambda marker: marker.reset_button.click())
    dialog.range_button.click()
    settle(dialog)
    assert total(dialog, "Peak load") == "1,299 MW"


def test_two_tables_are_joined_on_the_key_that_matches(open_dialog, settle):
    sheets = {"Gen": "Name|Tag|Pmax|Cost\nAsh|k7|100|9\nElm|k8|50|9", "Where": "Tag|Bus\nk8|3\nk7|2"}
    dialog = open_dialog(PLAIN | sheets)
    dialog.tables.choose(3)
    answer_next(lambda joiner: None)
    dialog.join_button.click()
    settle(dialog)
    assert [unit["bus"] for unit in dialog.case.records("units")] == ["2", "3"]
    dialog.join_button.click()
    settle(dialog)
    assert dialog.case is None


def test_files_and_folders_are_added_and_questions_come_worst_first(qtbot, settle, tmp_path, monkeypatch):
    fleet = "Name|Bus|Type|Pmax|Cost\nAsh|1|Gas|900|9\nSun|1|Solar|50|0\nGust|1|Wind|400|0"
    folder = csvs(tmp_path / "case", {"units": fleet})
    dialog = ImportDialog(None, [], Case())
    qtbot.addWidget(dialog)
    monkeypatch.setattr(_dialog, "choose_folder", lambda *_: folder)
    monkeypatch.setattr(
        _dialog, "choose_open_paths", lambda *_: [xlsx(tmp_path / "b.xlsx", {"Demand": "Bus|Share\n1|1"})]
    )
    for button in (dialog.folder_button, dialog.files_button):
        button.click()
        settle(dialog)
    assert list(dialog.questions.editors) == ["system-peak", "wind-output", "solar-output"]
    assert any(label.text().startswith("400 MW") for label in dialog.questions.findChildren(QLabel))
    assert dialog.notes.item(0).text().startswith("Left out, 50.0 MW: Solar")
