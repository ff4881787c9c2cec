"""The Qt application around the main window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from gep_desktop import __version__
from gep_desktop.gui.common import APP_NAME, recall_text, themes, work_under_way
from gep_desktop.gui.shell._errors import ErrorReporter, log_crashes, start_logging

_WARM_UP_MS = 200
"""The solver starts once the window has painted."""


class Application(QApplication):
    file_requested = Signal(object)
    """macOS sends an event for a double-clicked file, where other systems pass an argument."""

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setApplicationName(APP_NAME)
        self.setApplicationVersion(__version__)
        self.setDesktopFileName("gep-desktop")
        themes.apply(recall_text("theme", "system"))
        # While a check or a save runs on another thread, each cell painted may wait this long for its turn.
        sys.setswitchinterval(0.0001)
        # Python collects garbage on whichever thread is running, but Qt objects must die on this one.
        gc.disable()
        self._sweeper = QTimer(self, interval=1000)
        self._sweeper.timeout.connect(_collect_garbage)
        self._sweeper.start()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_requested.emit(Path(event.file()))
            return True
        return super().event(event)


def _collect_garbage() -> None:
    due = [age for age, count in enumerate(gc.get_count()) if count > gc.get_threshold()[age]]
    # Searching the short-lived objects of a large check would stall the window for nothing.
    if due and not work_under_way():
        gc.collect(max(due))


def run_window(path: Path | None) -> int:
    start_logging()
    app = Application()
    log_crashes()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    reporter = ErrorReporter()
    reporter.install()
    try:
        from gep_desktop.gui.shell._main_window import MainWindow

        window = MainWindow()
    except Exception as error:
        reporter.report(type(error), error, error.__traceback__)
        app.exec()
        return 1
    app.file_requested.connect(window.files.open)
    window.show()
    # What start-up made lives to the end, and need not be searched for garbage again. Nor need the cells
    # of a project just opened, which hold no cycles and would take a tenth of a second to search.
    gc.freeze()
    window.document.reset.connect(gc.freeze)
    QTimer.singleShot(0, window, lambda: window.begin(path))
    QTimer.singleShot(_WARM_UP_MS, window, window.runner.keep_warm)
    return app.exec()
