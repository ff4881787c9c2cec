"""The dialog's totals, questions and messages."""

from collections.abc import Sequence

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.basics import Problem
from gep_desktop.case import parse_number
from gep_desktop.gui.common import plain_label, themes
from gep_desktop.gui.importing._preview import DropDown
from gep_desktop.importing.findings import HOW_TO_ANSWER, Question

_MOST_MESSAGES = 300


class Totals(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(12, 6, 12, 6)
        self._grid.setVerticalSpacing(0)
        self._grid.setHorizontalSpacing(20)
        self.values: dict[str, QLabel] = {}

    def show_totals(self, totals: dict[str, str]) -> None:
        for column, (name, value) in enumerate(totals.items()):
            if name not in self.values:
                self.values[name] = plain_label("", "strong")
                self._grid.addWidget(plain_label(name), 0, column)
                self._grid.addWidget(self.values[name], 1, column)
            self.values[name].setText(value)


class Questions(QScrollArea):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.editors: dict[str, QWidget] = {}
        self._shown: Sequence[Question] = ()

    def show_questions(self, questions: Sequence[Question]) -> None:
        self.setVisible(bool(questions))
        if questions == self._shown:
            return
        focused = next((name for name, editor in self.editors.items() if editor.hasFocus()), None)
        position = self.verticalScrollBar().value()
        self._shown, self.editors = questions, {}
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setSpacing(2)
        # Those that stop the import come first.
        for question in sorted(questions, key=lambda question: question.default is not None):
            unanswered = question.answer is None and question.default is None
            self.editors[question.name] = self._editor(question)
            layout.addWidget(plain_label(question.where, "muted", wrap=True))
            layout.addWidget(plain_label(question.text, "error" if unanswered else "", wrap=True))
            layout.addWidget(self.editors[question.name], alignment=Qt.AlignmentFlag.AlignLeft)
            layout.addSpacing(8)
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.verticalScrollBar().setValue(position)
        if focused in self.editors:
            self.editors[focused].setFocus()

    def _editor(self, question: Question) -> QWidget:
        value = question.answer or question.default
        if question.choices:
            box = DropDown(question.text, ((choice, choice) for choice in question.choices), value)
            box.setPlaceholderText("Choose…")
            box.setCurrentIndex(box.findData(value))
            box.setFixedWidth(180)
            box.activated.connect(lambda: self.answered.emit(question.name, box.currentData()))
            return box
        decimal = "," if QLocale().decimalPoint() == "," else "."
        line = QLineEdit((value or "").replace(".", decimal), placeholderText="A number")
        line.setAccessibleName(question.text)
        line.setFixedWidth(180)

        def finished() -> None:
            if line.isModified():
                line.setModified(False)
                number = parse_number(line.text(), decimal)
                self.answered.emit(question.name, line.text() if number is None else repr(number))

        line.editingFinished.connect(finished)
        return line


class Messages(QListWidget):
    picked = Signal(str)
    """Where the message points."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Messages")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.currentItemChanged.connect(self._pick)

    def _pick(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.picked.emit(item.data(Qt.ItemDataRole.UserRole))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        theme = themes.current()
        colours = {"error": theme.error, "warning": theme.warning, "notice": theme.text}
        # Questions have their own pane.
        shown = sorted(
            (p for p in problems if HOW_TO_ANSWER not in p.message),
            key=lambda p: list(colours).index(p.severity),
        )
        self.clear()
        for problem in shown[:_MOST_MESSAGES]:
            item = QListWidgetItem(f"{problem.severity.capitalize()}: {problem}", self)
            item.setForeground(QColor(colours[problem.severity]))
            item.setData(Qt.ItemDataRole.UserRole, problem.where)
        if len(shown) > _MOST_MESSAGES:
            QListWidgetItem(f"{len(shown) - _MOST_MESSAGES:,} more.", self).setData(
                Qt.ItemDataRole.UserRole, ""
            )
