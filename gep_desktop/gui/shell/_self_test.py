"""`gep-desktop --self-test`: does a planner's first session in the real window, and checks each step."""

import math
import os
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox

from gep_desktop.case import Case, Table
from gep_desktop.gui.common import HOME_VARIABLE
from gep_desktop.gui.shell._about import versions
from gep_desktop.gui.shell._application import Application
from gep_desktop.gui.shell._main_window import MainWindow
from gep_desktop.gui.shell._welcome import app_icon
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.results import METHODS, Method, Result, Study, Sweep

_EXAMPLES = ("rts24-failures", "rts24-three-years", "rts24-wind")
_KNOWN_PROFIT = 963_409
"""Of rts24-failures, found by trying every plan."""
_SOLVER_STACK = ("pyomo", "highspy", "scipy", "pandas", "openpyxl")
_PATIENCE_SECONDS = 600


class Failure(Exception):
    pass


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


def reduced(case: Case) -> Case:
    """The example with no outages and its three highest load blocks, which the MILP solves in seconds."""
    blocks = sorted(case.records("blocks"), key=lambda block: -block["level"])[:3]
    year = Table.of("blocks", ({**block, "hours": 8760 / len(blocks)} for block in blocks))
    return case.with_settings(outages="none").with_tables(year)


class _Session:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.window = MainWindow()
        self.faults: list[str] = []
        self._watch = QTimer(self.window, interval=200)
        self._watch.timeout.connect(self._dismiss_dialog)
        self._watch.start()

    def _dismiss_dialog(self) -> None:
        """Nobody is there to answer, and no step should need to ask."""
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self.faults.append(f"{dialog.text()}\n{dialog.detailedText()}")
            QDialog.reject(dialog)

    def steps(self) -> Iterator[tuple[str, Callable[[], None]]]:
        yield "open the window", self._open_window
        yield "import an example", self._import_example
        yield "solve it by decomposition", self._solve_example
        yield "solve a reduced case by both methods", self._compare_methods
        yield "save and reopen", self._save_and_reopen
        yield "sweep the marginal cost", self._sweep
        yield "export", self._export
        yield "read the versions", lambda: _require(all(versions().values()), "a version is missing")

    def _open_window(self) -> None:
        self.window.show()
        QApplication.processEvents()
        _require(self.window.welcome.isVisible(), "the first screen is not showing")
        _require(not app_icon().pixmap(32, 32).isNull(), "the icon is missing")
        early = [name for name in _SOLVER_STACK if name in sys.modules]
        _require(not early, f"{', '.join(early)} was imported before the window showed")
        missing = [name for name in _EXAMPLES if name not in self.window.welcome.example_cards]
        _require(not missing, f"these examples are not offered: {', '.join(missing)}")

    def _import_example(self) -> None:
        self.window.welcome.example_cards[_EXAMPLES[0]].click()
        _require(len(self.window.document.case.buses) == 24, "the example's 24 buses were not read")

    def _run(self, start: Callable[[], object]) -> Run:
        window, loop = self.window, QEventLoop()
        before = len(window.document.runs)
        start()
        window.runner.busy_changed.connect(loop.quit)
        if window.runner.busy:
            loop.exec()
        _require(len(window.document.runs) == before + 1, "the run gave no result")
        return window.document.runs[-1]

    def _solve(self, method: Method) -> Result:
        window = self.window
        window.run_options.method.setCurrentIndex(METHODS.index(method))
        result = self._run(window.commands.run.trigger).outcome
        assert isinstance(result, Result)
        _require(
            (result.status, result.method) == ("optimal", method), f"{result.method} ended {result.status}"
        )
        _require(window.log.toPlainText(), f"{method} sent no log")
        return result

    def _solve_example(self) -> None:
        profit = self._solve("decomposition").expected_profit
        _require(abs(profit - _KNOWN_PROFIT) <= 1, f"the profit is {profit:,.0f} $, not {_KNOWN_PROFIT:,} $")

    def _compare_methods(self) -> None:
        self.window.document.edit(reduced(self.window.document.case), "reduce the case")
        # Two workers, so that sharing the work is tried too.
        self.window.runner.options = replace(self.window.runner.options, workers=2)
        first, second = self._solve("decomposition"), self._solve("milp")
        _require(first.plan, "nothing was built, so the methods were not put to the test")
        agree = math.isclose(first.expected_profit, second.expected_profit, rel_tol=1e-6, abs_tol=1)
        _require(
            agree, f"the methods give {first.expected_profit:,.0f} $ and {second.expected_profit:,.0f} $"
        )

    def _save_and_reopen(self) -> None:
        window, path = self.window, self.folder / "Ørsted self test.gep"
        saved = window.document.project
        _require(window.files.save_to(path), "the project was not saved")
        window.files.new()
        _require(not window.document.runs, "New left the old runs in place")
        window.files.open(path)
        _require(window.document.project == saved, "the project came back changed")
        _require(window.results.isVisible() and not window.grab().isNull(), "its results are not showing")

    def _sweep(self) -> None:
        job = Job("sweep", self.window.document.case, sweep=Sweep("marginal_cost", (17.0, 18.0)))
        study = self._run(lambda: self.window.runner.start(job)).outcome
        _require(isinstance(study, Study) and len(study.points) == 2, "the sweep is not complete")

    def _export(self) -> None:
        """These parts are imported late, so they are the ones that a frozen program may lack."""
        from gep_desktop.gui.importing import ImportDialog
        from gep_desktop.gui.report import write_report
        from gep_desktop.projects import write_workbook
        from gep_desktop.reports import write_results

        run, plot = self.window.document.runs[0], self.window.studies.pane.profit
        writers: dict[str, tuple[Callable[[Path], object], bytes]] = {
            "case.xlsx": (partial(write_workbook, run.case), b"PK"),
            "results.xlsx": (partial(write_results, run.case, run.outcome), b"PK"),
            "report.pdf": (partial(write_report, run), b"%PDF"),
            "plot.png": (plot.export, b"\x89PNG"),
            "plot.svg": (plot.export, b"<?xml"),
        }
        for name, (write, opening) in writers.items():
            write(self.folder / name)
            _require((self.folder / name).read_bytes().startswith(opening), f"{name} was not written")
        dialog = ImportDialog(self.window, [self.folder / "case.xlsx"], Case())
        dialog.refreshed.connect(dialog.reject)
        dialog.exec()
        _require(dialog.case == run.case, "the import dialog read the exported case differently")


def _perform(folder: Path) -> None:
    session = _Session(folder)
    sys.excepthook = lambda *error: session.faults.append("".join(traceback.format_exception(*error)))
    try:
        for name, step in session.steps():
            print(f"Self-test: {name}", flush=True)
            step()
            QApplication.processEvents()
            _require(not session.faults, "the window reported an error")
    finally:
        for fault in session.faults:
            print(fault, file=sys.stderr)
        sys.excepthook = sys.__excepthook__
        session.window.shutdown()


def _give_up() -> None:
    try:
        print(f"Self-test FAILED: no end after {_PATIENCE_SECONDS} s", file=sys.stderr, flush=True)
    finally:
        os._exit(1)


def run_self_test() -> int:
    """Works in a temporary folder, which also stands in for the user's settings."""
    watchdog = threading.Timer(_PATIENCE_SECONDS, _give_up)
    watchdog.daemon = True
    watchdog.start()
    with tempfile.TemporaryDirectory(prefix="gep-self-test-", ignore_cleanup_errors=True) as folder:
        os.environ[HOME_VARIABLE] = folder
        app = Application()
        try:
            _perform(Path(folder))
        except Exception as error:
            reason = error if isinstance(error, Failure) else traceback.format_exc()
            print(f"Self-test FAILED: {reason}", file=sys.stderr)
            return 1
        print(f"Self-test passed on Qt's {app.platformName()} platform")
    return 0
