"""The frame of every tool: inputs on the left, a live preview on the right, and Apply."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QGridLayout, QWidget

from gep_desktop.basics import InputError
from gep_desktop.case import Case
from gep_desktop.gui.common import Latest, plain_label, plain_tooltip
from gep_desktop.importing.findings import HOW_TO_ANSWER

_PAUSE_MS = 150
_MOST_CHARACTERS = 600


def _without_commands(text: str) -> str:
    """The reader's questions end with how to answer in a terminal. Here each has a drop-down."""
    return " ".join(re.sub(f"{HOW_TO_ANSWER}.*", "", text).split("\n"))


class ToolDialog(QDialog):
    """A subclass fills `form` and `preview`, and calls `refresh` whenever an input changes."""

    def __init__(self, parent: QWidget | None, case: Case, title: str, purpose: str) -> None:
        super().__init__(parent)
        self.case = case
        self.new_case: Case | None = None
        """The case that the preview shows; None while there is nothing to apply."""
        self.setWindowTitle(title)
        self.resize(1180, 620)
        self.form, self.preview = QFormLayout(), QGridLayout()
        self.message, self.warnings = plain_label(wrap=True), plain_label(role="warning", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply_button = buttons.addButton("&Apply to case", QDialogButtonBox.ButtonRole.AcceptRole)
        self.apply_button.setProperty("role", "primary")
        self.apply_button.setEnabled(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.addWidget(plain_label(purpose, "muted", wrap=True), 0, 0, 1, 2)
        grid.addLayout(self.form, 1, 0)
        grid.addLayout(self.preview, 1, 1)
        for row, widget in enumerate((self.message, self.warnings, buttons), 2):
            grid.addWidget(widget, row, 0, 1, 2)
        self.form.setSpacing(8)
        self.preview.setSpacing(8)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._begin)
        self._work = Latest(self)
        self._work.done.connect(self._show)
        self._work.refused.connect(self._refuse)

    def work(self) -> Callable[[], object] | None:
        """What to compute off the window's thread; None before there is anything. May raise InputError."""
        raise NotImplementedError

    def show_outcome(self, outcome: Any) -> None:
        """Draws the preview and calls `offer`. May raise InputError."""
        raise NotImplementedError

    def clear_preview(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.new_case = None
        self.apply_button.setEnabled(False)
        self._work.drop()
        self._pause.start()

    def offer(self, new_case: Case, summary: str, warnings: list[str]) -> None:
        self.new_case = new_case
        self.apply_button.setEnabled(True)
        self._say(summary, "", " ".join(map(_without_commands, filter(None, warnings))))

    def replacing(self, key: str) -> str:
        table = self.case.table(key)
        return f"This replaces {table.spec.title}; Undo brings it back." if table.numbered() else ""

    def done(self, result: int) -> None:
        self._pause.stop()
        self._work.close()
        super().done(result)

    def _begin(self) -> None:
        try:
            work = self.work()
        except InputError as error:
            self._refuse(str(error))
            return
        self._say("Working…" if work else "Choose a file to begin.", "muted")
        if work:
            self._work.submit(work)

    def _show(self, outcome: object) -> None:
        try:
            self.show_outcome(outcome)
        except InputError as error:
            self._say(str(error), "error")

    def _refuse(self, text: str) -> None:
        self.clear_preview()
        self._say(_without_commands(text), "error")

    def _say(self, text: str, role: str, warnings: str = "") -> None:
        for label, words in ((self.message, text), (self.warnings, warnings)):
            label.setText(words if len(words) <= _MOST_CHARACTERS else words[:_MOST_CHARACTERS] + "…")
            label.setToolTip(plain_tooltip(words) if len(words) > _MOST_CHARACTERS else "")
        self.warnings.setVisible(bool(warnings))
        self.message.setProperty("role", role)
        self.message.style().unpolish(self.message)
        self.message.style().polish(self.message)
