"""Finishes the tests that a report's first page needs, where the run had no time for them."""

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from gep_desktop.gui.common import Runner
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import main_result


def finish_first_tests(parent: QWidget, runner: Runner, run: Run) -> None:
    """Returns when they have ended or been skipped. The runner's `finished` carries what they found."""
    result = main_result(run.outcome)
    if result is None or not result.first_tests_left:
        return
    if not runner.start(
        Job("review", run.case, runner.options, result=result, tests=result.first_tests_left)
    ):
        return
    dialog = QProgressDialog("Testing the plan for the report's first page…", "Skip", 0, 0, parent)
    dialog.setWindowTitle("Export PDF report")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.canceled.connect(runner.stop)
    loop = QEventLoop(dialog)
    runner.busy_changed.connect(loop.quit)
    dialog.show()
    loop.exec()
    dialog.hide()
    dialog.deleteLater()
