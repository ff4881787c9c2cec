"""Asks where to save a run's workbook or report, and writes it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from gep_desktop.basics import InputError
from gep_desktop.gui.common import choose_save_path, show_error, wait_for
from gep_desktop.projects import Run


def export_workbook(parent: QWidget, run: Run, *, stale: bool = False) -> Path | None:
    """Returns the file written, if one was."""
    title = "Export results workbook"
    path = choose_save_path(parent, title, f"{_stem(run)}.xlsx", "Excel workbook (*.xlsx)")
    if path is None:
        return None

    def write() -> None:
        from gep_desktop.reports import write_results

        write_results(run.case, run.outcome, path, _remarks(run, stale))

    try:
        wait_for(parent, "Writing the workbook…", write)
    except InputError as error:
        show_error(parent, title, str(error))
        return None
    return path


def export_report(
    parent: QWidget, run: Run, *, stale: bool = False, complete: Callable[[Run], Run] = lambda run: run
) -> Path | None:
    """Returns the file written, if one was. `complete` may add to the run once the file is chosen."""
    from gep_desktop.gui.report import write_report

    title = "Export PDF report"
    path = choose_save_path(parent, title, f"{_stem(run)}.pdf", "PDF document (*.pdf)")
    if path is None:
        return None
    run = complete(run)
    # Plots can only be drawn on this thread. A modal progress dialog keeps the window painting.
    progress = QProgressDialog("Writing the report…", "", 0, 0, parent, minimumDuration=0)
    progress.setCancelButton(None)
    progress.setWindowTitle(title)
    progress.setWindowModality(Qt.WindowModality.WindowModal)
    try:
        write_report(run, path, _remarks(run, stale), lambda: progress.setValue(progress.value() + 1))
    except InputError as error:
        progress.hide()
        show_error(parent, title, str(error))
        return None
    finally:
        progress.hide()
        progress.deleteLater()
    return path


def _stem(run: Run) -> str:
    return f"{run.case.setting('name')} - {run.name}"[:120]


def _remarks(run: Run, stale: bool) -> list[str]:
    changed = ["Out of date: the project's inputs have changed since. This shows the inputs of the run."]
    return [f"{run.name} of {run.created:%Y-%m-%d, %H:%M}", *changed * stale]
