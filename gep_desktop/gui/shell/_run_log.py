"""The solver's log, as it arrives."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFontDatabase, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QPlainTextEdit

from gep_desktop.gui.common import Runner
from gep_desktop.jobs import Job

MOST_LINES = 5000
_MOST_CHARACTERS = 1000
_OWN_KEYS = [QKeySequence.StandardKey[name] for name in ("Copy", "Cut", "Paste", "Delete")]


class RunLog(QPlainTextEdit):
    def __init__(self, runner: Runner) -> None:
        super().__init__(readOnly=True, maximumBlockCount=MOST_LINES, undoRedoEnabled=False)
        self.setAccessibleName("Log")
        self.setPlaceholderText("The solver's log appears here during a run.")
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._following = True
        bar = self.verticalScrollBar()
        # Qt stops following the last line once a long one brings up the other scroll bar.
        bar.rangeChanged.connect(self._follow)
        bar.actionTriggered.connect(self._note_scrolling)
        runner.started.connect(self._begin)
        runner.logged.connect(self.add_lines)
        runner.failed.connect(self._add_failure)

    def event(self, event: QEvent) -> bool:
        # Read-only text leaves these keys to the Edit menu, which would apply them to the table above.
        asked = event.type() == QEvent.Type.ShortcutOverride
        if asked and isinstance(event, QKeyEvent) and any(map(event.matches, _OWN_KEYS)):
            event.accept()
            return True
        return super().event(event)

    def _note_scrolling(self) -> None:
        bar = self.verticalScrollBar()
        self._following = bar.sliderPosition() == bar.maximum()

    def _follow(self) -> None:
        if self._following:
            self.verticalScrollBar().setValue(self.verticalScrollBar().maximum())

    def _begin(self, job: Job) -> None:
        self._following = True
        self.clear()

    def add_lines(self, lines: list[str]) -> None:
        self.appendPlainText("\n".join(line[:_MOST_CHARACTERS] for line in lines))

    def _add_failure(self, job: Job, message: str) -> None:
        self.add_lines(message.split("\n"))
