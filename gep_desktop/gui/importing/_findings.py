"""The dialog's totals, questions, messages and import notes."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case
from gep_desktop.gui.common import plain_label, plain_tooltip, read_number, themes
from gep_desktop.gui.importing._preview import DropDown
from gep_desktop.importing.findings import HOW_TO_ANSWER, Question, worst_first

_MOST_MESSAGES, _MOST_QUESTIONS = 300, 60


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
        if list(totals) != list(self.values):
            while item := self._grid.takeAt(0):
                if widget := item.widget():
                    widget.hide()
                    widget.deleteLater()
            self.values = {}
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
        for assumed, group in groupby(worst_first(questions), lambda question: question.default is not None):
            members = list(group)
            title = "Assumed unless you say otherwise" if assumed else "Needed to go on"
            layout.addWidget(plain_label(f"{title} ({len(members)})", "strong"))
            for question in members[:_MOST_QUESTIONS]:
                self._add(layout, question)
            if len(members) > _MOST_QUESTIONS:
                layout.addWidget(
                    plain_label(f"{len(members) - _MOST_QUESTIONS:,} more are not shown.", "muted")
                )
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.verticalScrollBar().setValue(position)
        if focused in self.editors:
            self.editors[focused].setFocus()

    def _add(self, layout: QVBoxLayout, question: Question) -> None:
        size = f"{question.mw:,.{0 if question.mw >= 100 else 1}f} MW · " if question.mw else ""
        editor = self.editors[question.name] = self._editor(question)
        # The drop-down shows the columns and what each answer does.
        text = (
            question.text.partition("?")[0] + "?"
            if question.samples and "?" in question.text
            else question.text
        )
        for label in (
            plain_label(size + question.where, "muted", wrap=True),
            plain_label(text, "error" if question.open else "", wrap=True),
        ):
            label.setMinimumWidth(1)
            layout.addWidget(label)
        layout.addWidget(editor, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addSpacing(8)

    def _editor(self, question: Question) -> QWidget:
        value, samples = question.answer or question.default, dict(question.samples)
        if question.choices:
            options = (
                (choice, f"{choice}: {samples[choice]}" if choice in samples else choice)
                for choice in question.choices
            )
            box = DropDown(question.text, options, value)
            box.setPlaceholderText("Choose…")
            box.setCurrentIndex(box.findData(value))
            box.setFixedWidth(340 if samples else 180)
            box.activated.connect(lambda: self.answered.emit(question.name, box.currentData()))
            return box
        line = QLineEdit(value or "", placeholderText="A number")
        line.setAccessibleName(question.text)
        line.setFixedWidth(180)

        def finished() -> None:
            if line.isModified():
                line.setModified(False)
                try:
                    answer = repr(read_number(line.text(), "The answer"))
                except InputError as error:
                    # Sent as it stands, "1,500" would be read as a number after all.
                    QToolTip.showText(
                        line.mapToGlobal(line.rect().bottomLeft()), plain_tooltip(str(error)), line
                    )
                    line.setText(value or "")
                else:
                    self.answered.emit(question.name, answer)

        line.editingFinished.connect(finished)
        return line


class _Sentences(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would change the width that the lines were wrapped for.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)


class Messages(_Sentences):
    picked = Signal(str)
    """Where the message points."""

    def __init__(self) -> None:
        super().__init__("Messages")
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


class Notes(_Sentences):
    """What will stay with the case."""

    def __init__(self) -> None:
        super().__init__("Import notes")

    def show_notes(self, case: Case) -> None:
        self.clear()
        for note in case.records("import_notes"):
            size = f", {note['mw']:,.1f} MW" if isinstance(note["mw"], float) else ""
            self.addItem(f"{str(note['action']).capitalize()}{size}: {note['what']}")
