"""The window from end to end, with the real importer, worker and solver."""

import psutil
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from gep_desktop.basics._resources import bundled
from gep_desktop.case._case import Case, Table
from gep_desktop.gui.common import _theme
from gep_desktop.gui.common._settings import recall_text
from gep_desktop.gui.importing._dialog import ImportDialog
from gep_desktop.gui.results._summary_pane import SummaryPane
from gep_desktop.gui.shell._run_options import OptionsDialog
from gep_desktop.projects._load import load_case
from gep_desktop.projects._project import Project
from gep_desktop.projects._project_file import load_project
from gep_desktop.results._control import METHODS, Options
from gep_desktop.results._study import SystemView
from tests.gui.editor.sample import CASE
from tests.jobs.misbehaving import INCUMBENT, Scripted
from tests.paths import ROOT, expected, workbook

LONG = 120_000


@pytest.fixture
def confirm_imports(qapp):
    """Presses Import as soon as the dialog allows it, or Cancel if it never will."""

    def press():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, ImportDialog) and not dialog.busy:
            dialog.accept() if dialog.case else dialog.reject()

    timer = QTimer(interval=20)
    timer.timeout.connect(press)
    timer.start()
    yield
    timer.stop()


def press(qtbot, window, action):
    qtbot.mouseClick(window.menus.toolbar.widgetForAction(action), Qt.MouseButton.LeftButton)


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    given = (
        QPoint(300, 300),
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(*given))
    QApplication.sendEvent(window, QDropEvent(*given))


def test_import_run_sweep_save_and_reopen(
    open_window, qtbot, monkeypatch, confirm_imports, save_dialog, tmp_path
):
    window = open_window()
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(workbook("rts24-failures"))], ""))
    window.menus.import_data.trigger()
    assert window.inputs.isVisible()
    qtbot.waitUntil(lambda: "53 scenarios" in window.status.scale.text(), timeout=LONG)

    early = []
    window.runner.logged.connect(lambda _: window.runner.busy and early.append(window.log.toPlainText()))
    with qtbot.waitSignal(window.document.run_added, timeout=LONG):
        press(qtbot, window, window.commands.run)
    assert early[0]
    assert "Status: optimal" in early[-1]
    result = window.document.runs[0].outcome
    assert result.expected_profit == pytest.approx(expected()["rts24-failures"]["expected_profit"], abs=1)
    assert window.results.isVisible()
    cells = window.results.open_pane(SummaryPane).siting.cells
    assert sorted(c.location for c in cells for _ in range(c.built)) == sorted(
        b.location for b in result.plan
    )

    form, pane = window.studies.form, window.studies.pane
    for field, text in ((form.first, "17"), (form.last, "18"), (form.step, "1")):
        field.setText(text)
    with qtbot.waitSignal(window.document.run_added, timeout=LONG):
        window.studies.run_study()
        assert window.studies.isVisible()
    costs, profits = zip(*pane.profit.curves["Best plan"], strict=True)
    assert costs == (17, 18)
    assert profits[0] > profits[1] == pytest.approx(result.expected_profit / 1e6)
    assert list(pane.siting.plans.values()) == [result.plan]

    save_dialog(tmp_path / "Ørsted plan.gep")
    press(qtbot, window, window.menus.save)
    assert window.close()
    second = open_window()
    second.begin(tmp_path / "Ørsted plan.gep")
    assert second.document.project == window.document.project
    assert second.studies.isVisible()
    assert second.studies.pane.profit.curves == pane.profit.curves
    assert not second.isWindowModified()


def start_slow_run(window, qtbot):
    window.welcome.example_cards["rts24-failures"].click()
    window.run_options.method.setCurrentIndex(METHODS.index("milp"))
    press(qtbot, window, window.commands.run)
    qtbot.waitUntil(lambda: "  best " in window.status.activity.toolTip(), timeout=LONG)
    assert not window.commands.run.isEnabled()


def test_run_stop_and_run_again(window, qtbot, boxes):
    start_slow_run(window, qtbot)
    with qtbot.waitSignal(window.runner.busy_changed, timeout=LONG):
        press(qtbot, window, window.commands.stop)
    window.run_options.method.setCurrentIndex(METHODS.index("auto"))
    with qtbot.waitSignal(window.document.run_added, timeout=LONG):
        press(qtbot, window, window.commands.run)
    assert [(run.name, run.outcome.status) for run in window.document.runs] == [
        ("Run 1", "cancelled"),
        ("Run 2", "optimal"),
    ]
    assert not boxes.texts


def test_closing_during_a_run_asks_and_leaves_no_process(window, qtbot, boxes):
    before = set(psutil.Process().children(recursive=True))
    start_slow_run(window, qtbot)
    started = set(psutil.Process().children(recursive=True)) - before
    solvers = [process for process in started if "spawn_main" in " ".join(process.cmdline())]
    assert not window.close()
    assert window.runner.busy
    boxes.answers += ["Stop the run", "Discard"]
    assert window.close()
    assert solvers
    assert not psutil.wait_procs(solvers, timeout=10)[1]


def test_a_run_stopped_by_opening_another_project_stays_with_its_own(
    edited, qtbot, boxes, save_dialog, tmp_path
):
    with qtbot.waitSignal(edited.runner.logged, timeout=LONG):
        edited.runner.start(Scripted(case=CASE, script="incumbent pid hang"))
    save_dialog(tmp_path / "old.gep")
    boxes.answers += ["Stop the run", "Save"]
    edited.files.new()
    qtbot.wait(50)
    assert (edited.document.case.tables, edited.document.runs) == ({}, ())
    assert [run.outcome for run in load_project(tmp_path / "old.gep").runs] == [INCUMBENT]


def test_comparing_with_the_least_cost_plan_adds_a_run_that_goes_stale(edited, qtbot):
    document = edited.document
    with qtbot.waitSignal(document.run_added, timeout=LONG):
        edited.commands.compare.trigger()
    (run,) = document.runs
    assert isinstance(run.outcome, SystemView)
    assert edited.results.isVisible()
    document.edit(document.case.with_settings(name="Another"), "rename")
    assert not document.is_stale(run)
    document.edit(document.case.with_settings(years=2), "edit")
    assert document.is_stale(run)
    document.rename_run(0, "Board")
    document.remove_run(0)
    document.undo_stack.undo()
    assert document.runs[0].name == "Board"
    document.undo_stack.setIndex(0)
    assert (document.case, document.runs) == (CASE, (run,))


def test_a_case_with_errors_or_no_candidates_does_not_start(edited, boxes):
    edited.document.edit(CASE.with_tables(CASE.table("lines").with_cell(0, 3, "ten")), "edit")
    edited.commands.run.trigger()
    assert "Lines, row 1, Susceptance" in boxes.texts[0]
    assert edited.inputs.page.view.currentIndex().data() == "ten"
    emptied = (Table(key) for key in ("candidate_units", "candidate_farms", "investment_costs"))
    edited.document.edit(CASE.with_tables(*emptied), "edit")
    edited.commands.run.trigger()
    assert "no candidates" in boxes.texts[1]
    assert not edited.runner.busy


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")
def test_a_dropped_table_is_imported_in_one_undo_step(edited, qtbot, confirm_imports, tmp_path):
    before, path = edited.document.case, tmp_path / "loads.csv"
    path.write_text("Bus,Peak load (MW)\nn1,40\nn10,60\n", encoding="utf-8")
    with qtbot.waitSignal(edited.files.imported, timeout=LONG):
        drop(edited, path)
    assert [load["peak_mw"] for load in edited.document.case.records("loads")] == [40, 60]
    edited.document.undo_stack.undo()
    assert edited.document.case is before


def test_a_failed_import_or_open_changes_nothing(edited, confirm_imports, tmp_path):
    before, path = edited.document.project, tmp_path / "cut.xlsx"
    path.write_bytes(workbook("rts24-failures").read_bytes()[:2000])
    assert not edited.files.import_paths([path])
    assert not edited.files.open(path)
    assert (edited.document.project, edited.document.undo_stack.count()) == (before, 1)


def test_the_case_and_the_template_are_exported(edited, save_dialog, tmp_path):
    save_dialog(tmp_path / "case")
    edited.files.export_case()
    assert load_case(tmp_path / "case.xlsx")[0] == edited.document.case
    save_dialog(tmp_path / "template.xlsx")
    edited.files.export_template()
    assert (tmp_path / "template.xlsx").stat().st_size


def test_every_example_is_offered_and_the_window_fits_a_small_screen(window):
    assert set(window.welcome.example_cards) == {path.stem for path in bundled("cases").glob("*.xlsx")}
    window.begin(ROOT / "tests" / "projects" / "fixtures" / "format-1.gep")
    assert window.results.isVisible()
    window.results.open_pane(SummaryPane)
    window.menus.log.trigger()
    QApplication.processEvents()
    needed = window.minimumSizeHint()
    assert needed.width() <= 1366
    assert needed.height() <= 700


def test_options_theme_and_layout_are_remembered(open_window, monkeypatch):
    def fill_in(dialog):
        dialog.time_limit.setText("60")
        dialog.gap.setText("0,5")
        dialog.accept()
        assert "decimal mark" in dialog.complaint.text()
        dialog.gap.setText("0.5")
        dialog.workers.setValue(1)
        dialog.scheduler.setText(" tcp://127.0.0.1:8786 ")
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(OptionsDialog, "exec", fill_in)
    window = open_window()
    window.document.load(Project(Case({"name": "[*] R&D"})))
    window.menus.options.trigger()
    kept = {"workers": 1, "scheduler": "tcp://127.0.0.1:8786"}
    assert window.runner.options == Options(time_limit=60, gap=0.005, **kept)
    window.menus.themes["dark"].trigger()
    assert (_theme.current(), recall_text("theme")) == (_theme.DARK, "dark")
    window.inputs.navigator.parent().moveSplitter(150, 1)
    window.close()
    second = open_window()
    second.files.new()
    QApplication.processEvents()
    assert second.runner.options == Options(**kept)
    assert second.inputs.navigator.width() == window.inputs.navigator.width() == 150


def test_shortcuts_reach_the_table_but_leave_copying_in_the_log_alone(edited, qtbot):
    with qtbot.waitActive(edited):
        edited.activateWindow()
    control = Qt.KeyboardModifier.ControlModifier
    edited.menus.log.trigger()
    edited.log.add_lines(["a line"])
    edited.log.selectAll()
    for widget, copied in ((edited.log, "a line"), (edited.inputs.page.view, "g10")):
        widget.setFocus()
        qtbot.keyClick(edited.windowHandle(), Qt.Key.Key_C, control)
        assert QApplication.clipboard().text().strip() == copied
    QApplication.clipboard().clear()
    for key, rows in ((Qt.Key.Key_Minus, 2), (Qt.Key.Key_Z, 3), (Qt.Key.Key_Y, 2), (Qt.Key.Key_Plus, 3)):
        qtbot.keyClick(edited.windowHandle(), key, control)
        assert len(edited.document.case.table("units").rows) == rows
    qtbot.keyClick(edited.windowHandle(), Qt.Key.Key_F6)
    assert edited.inputs.problems.hasFocus()
