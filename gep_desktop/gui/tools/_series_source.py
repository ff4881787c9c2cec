"""Chooses series files, reads them off the window's thread, and asks what the reader cannot tell."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPushButton, QWidget

from gep_desktop.basics import InputError
from gep_desktop.gui.common import choose_open_paths, plain_label, plain_tooltip, show_error, wait_for
from gep_desktop.importing import TABLE_SUFFIXES, Role, SeriesFile, read_series
from gep_desktop.importing.findings import Question

_FILTER = f"Workbooks and text tables ({' '.join(f'*{s}' for s in TABLE_SUFFIXES)} *.txt);;All files (*)"


class SeriesSource(QWidget):
    changed = Signal()

    def __init__(self, role: Role) -> None:
        super().__init__()
        self.series: SeriesFile | None = None
        self.questions: dict[str, QComboBox] = {}
        self._role = role
        self._paths: list[Path] = []
        self._answers: dict[str, str] = {}
        self.button = QPushButton("Choose &files…", autoDefault=False)
        self._names = QLineEdit(readOnly=True, placeholderText="Excel, OpenDocument or CSV")
        self._names.setAccessibleName("Files read")
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(self.button, self._names)
        self.button.clicked.connect(self._choose)

    def open(self, paths: list[Path]) -> None:
        if self._read(paths, {}):
            while self._form.rowCount() > 1:
                self._form.removeRow(1)
            self.questions = {}
            self._names.setText(", ".join(path.name for path in paths))
            self._ask()

    def _choose(self) -> None:
        if paths := choose_open_paths(self, f"Hourly {self._role}", _FILTER):
            self.open(paths)

    def _read(self, paths: list[Path], answers: dict[str, str]) -> bool:
        try:
            self.series = wait_for(
                self, "Reading the series…", partial(read_series, paths, self._role, answers)
            )
        except InputError as error:
            show_error(self, f"Hourly {self._role}", str(error))
            return False
        self._paths, self._answers = paths, answers
        self.changed.emit()
        return True

    def _ask(self) -> None:
        for question in self.series.questions if self.series else ():
            if question.name not in self.questions:
                self._add(question)

    def _add(self, question: Question) -> None:
        box = self.questions[question.name] = QComboBox(placeholderText="Choose…")
        box.addItems(list(question.choices))
        box.setCurrentIndex(box.findText(question.default or ""))
        box.setToolTip(plain_tooltip(f"{question.where}: {question.text}"))
        box.currentIndexChanged.connect(self._answer)
        topic = question.name.partition(":")[0]
        self._form.addRow(plain_label("Decimal mark" if topic == "decimal" else topic.capitalize()), box)

    def _answer(self) -> None:
        name, box = next(item for item in self.questions.items() if item[1] is self.sender())
        self._read(self._paths, {**self._answers, name: box.currentText()})
        self._ask()
