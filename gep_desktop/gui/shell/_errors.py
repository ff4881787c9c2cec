"""An unexpected error goes to the log file and to a dialog. The program carries on."""

import faulthandler
import logging
import platform
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qInstallMessageHandler
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
)

from gep_desktop import __version__
from gep_desktop.gui.common import APP_NAME, plain_label, user_folder

_log = logging.getLogger("gep_desktop")


def log_file() -> Path:
    return user_folder("logs") / "gep-desktop.log"


def start_logging() -> logging.Handler:
    """A log folder that cannot be written does not stop the start."""
    handler: logging.Handler = logging.NullHandler()
    with suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=1_000_000, backupCount=2, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    _log.addHandler(handler)
    _log.setLevel(logging.INFO)
    return handler


def log_crashes() -> None:
    """Catches what Python's hooks cannot: Qt's own warnings, and faults in compiled code."""
    qInstallMessageHandler(lambda kind, context, message: _log.warning("Qt: %s", message))
    with suppress(OSError):
        faulthandler.enable(log_file().with_name("crash.log").open("ab"), all_threads=False)


class ErrorDialog(QDialog):
    def __init__(self, details: str) -> None:
        super().__init__(QApplication.activeModalWidget() or QApplication.activeWindow())
        self.setWindowTitle("Unexpected error")
        self.resize(680, 400)
        self.details = QPlainTextEdit(details, readOnly=True)
        self.copy = QPushButton("Copy details")
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(details))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.addButton(self.copy, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("Something went wrong", "heading"))
        advice = f"If you have unsaved work, save it now. The details are also in {log_file()}."
        layout.addWidget(plain_label(advice, wrap=True))
        layout.addWidget(self.details)
        layout.addWidget(buttons)


class ErrorReporter(QObject):
    _caught = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.dialog: ErrorDialog | None = None
        self._shown: set[str] = set()
        # Queued, because the error may come from another thread or from the middle of a repaint.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda e: self.report(e.exc_type, e.exc_value, e.exc_traceback)

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        lines = "".join(traceback.format_exception(kind, error, trace))
        details = f"{APP_NAME} {__version__} on {platform.platform()}\n\n{lines}"
        _log.error("Unexpected error in %s", details)
        self._caught.emit(details)

    def _show(self, details: str) -> None:
        # An error in painting comes back with every repaint, and must not trap the user in dialogs.
        if self.dialog is None and details not in self._shown:
            self._shown.add(details)
            self.dialog = ErrorDialog(details)
            self.dialog.finished.connect(self._forget)
            self.dialog.open()

    def _forget(self) -> None:
        if self.dialog is not None:
            self.dialog.deleteLater()
        self.dialog = None
