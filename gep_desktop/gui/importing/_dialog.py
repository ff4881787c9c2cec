"""Previews an import and lets the user correct it. Nothing changes until Import is pressed."""

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLayout,
    QProgressBar,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.basics import InputError
from gep_desktop.case import Case
from gep_desktop.gui.common import (
    Background,
    choose_folder,
    choose_open_paths,
    choose_save_path,
    plain_label,
    plain_tooltip,
    show_error,
)
from gep_desktop.gui.importing._findings import Messages, Notes, Questions, Totals
from gep_desktop.gui.importing._join_dialog import JoinDialog
from gep_desktop.gui.importing._preview import MOST_COLUMNS, MOST_ROWS, DropDown, Preview
from gep_desktop.gui.importing._range_dialog import RangeDialog
from gep_desktop.gui.importing._session import Attempt, Session
from gep_desktop.gui.importing._table_list import TableList
from gep_desktop.importing import SUFFIXES
from gep_desktop.importing.findings import some, totals
from gep_desktop.importing.tables import Block, Reading, load_mapping, save_mapping
from gep_desktop.importing.terms import KINDS

_FILES = (
    f"Workbooks, CSV files and other programs' cases ({' '.join(f'*{s}' for s in SUFFIXES)} *.txt);;All "
    "files (*)"
)
_DETAILS = (
    ("hourly", "Every hour, with solar, storage, DC links and offer steps"),
    ("blocks", "Load blocks and wind scenarios"),
)
_DETAILS_WITHOUT_HOURS = (
    ("hourly", "DC links and offer steps"),
    ("blocks", "One cost a unit, and no DC links"),
)
_MAPPINGS = "Import mappings (*.json)"
_MODES = (("whole", "Replace the whole case"), ("tables", "Replace only these tables"))


def import_files(parent: QWidget | None, paths: list[Path], current: Case) -> Case | None:
    """The case to go on with, or None if the user cancels."""
    dialog = ImportDialog(parent, paths, current)
    try:
        return dialog.case if dialog.exec() == QDialog.DialogCode.Accepted else None
    finally:
        dialog.deleteLater()


class ImportDialog(QDialog):
    refreshed = Signal()
    """The preview now shows the latest corrections."""

    def __init__(self, parent: QWidget | None, paths: list[Path], current: Case) -> None:
        super().__init__(parent)
        self.session = Session(paths, current)
        self.attempt = Attempt(0, False)
        self._background = Background(self)
        self._background.done.connect(self._show)
        layout = QVBoxLayout(self)
        self.totals = Totals()
        layout.addLayout(self._build_sources())
        layout.addWidget(self.totals)
        layout.addWidget(
            _split(Qt.Orientation.Vertical, (self._build_tables(), 330), (self._build_findings(), 290)), 1
        )
        layout.addLayout(self._build_buttons(bool(current.tables)))
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(800, room.height() - 70))
        self.totals.show_totals(dict.fromkeys(totals(Case()), "…"))
        self.refresh()

    def _build_sources(self) -> QLayout:
        row = QHBoxLayout()
        self.files_button = self._button(row, "Add &files…", self._add_files)
        self.folder_button = self._button(row, "Add a f&older…", self._add_folder)
        self.detail = DropDown("What to keep of the year", _DETAILS, "blocks")
        self.detail.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToContents)
        self.detail.activated.connect(self._choose_detail)
        row.addStretch()
        row.addWidget(plain_label("Keep"))
        row.addWidget(self.detail)
        return row

    def _build_tables(self) -> QWidget:
        self.tables = TableList()
        self.tables.currentItemChanged.connect(lambda: self._show_table())
        self.kind = DropDown("Read this table as", ((key, kind.title) for key, kind in KINDS.items()))
        self.kind.activated.connect(self._choose_kind)
        self.extent = plain_label("", "muted")
        self.extent.setMinimumWidth(1)
        self.preview = Preview()
        self.preview.field_chosen.connect(lambda label, field: self._choose_column(label, field, None))
        self.preview.unit_chosen.connect(lambda label, unit: self._choose_column(label, None, unit))
        top = QHBoxLayout()
        top.addWidget(plain_label("Read this table as"))
        top.addWidget(self.kind)
        top.addWidget(self.extent, 1)
        self.range_button = self._button(top, "Ra&nge…", self._mark_range)
        self.range_button.setToolTip(plain_tooltip("Mark this table's cells and its header row."))
        self.join_button = self._button(top, "&Join…", self._join)
        self.join_button.setToolTip(
            plain_tooltip("Add this table's columns to another, matching rows on a key.")
        )
        return _split(Qt.Orientation.Horizontal, (self.tables, 450), (_column(top, self.preview), 790))

    def _build_findings(self) -> QWidget:
        self.questions, self.messages = Questions(), Messages()
        self.questions.answered.connect(self._answer)
        self.messages.picked.connect(self._go_to)
        self._asking = _column(plain_label("Questions", "strong"), self.questions)
        self._asking.hide()
        self.notes, self._told = Notes(), QTabWidget()
        self._told.addTab(self.messages, "Messages")
        self._told.addTab(self.notes, "Import notes")
        self._told.setTabToolTip(1, plain_tooltip("What was left out or assumed. These stay with the case."))
        return _split(Qt.Orientation.Horizontal, (self._asking, 450), (self._told, 790))

    def _build_buttons(self, has_case: bool) -> QLayout:
        row = QHBoxLayout()
        self.load_button = self._button(row, "&Load mapping…", self._choose_mapping)
        self.save_button = self._button(row, "&Save mapping…", self._save_mapping)
        self.again_button = self._button(row, "&Read again", self._read_again)
        self.again_button.setToolTip(plain_tooltip("After you have corrected and saved the files."))
        self.progress = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.progress.setFixedWidth(90)
        self.status = plain_label()
        self.status.setMinimumWidth(1)
        row.addSpacing(8)
        row.addWidget(self.progress)
        row.addWidget(self.status, 1)
        self.mode = DropDown("What the import replaces", _MODES, "whole")
        self.mode.activated.connect(self._choose_mode)
        row.addWidget(self.mode)
        self.mode.setVisible(has_case)
        self.import_button = self._button(row, "&Import", self.accept)
        self.import_button.setProperty("role", "primary")
        self.import_button.setDefault(True)
        self._button(row, "Cancel", self.reject)
        return row

    def _button(self, row: QHBoxLayout, text: str, slot: Callable[[], object]) -> QPushButton:
        button = QPushButton(text, self, autoDefault=False)
        button.clicked.connect(lambda: slot())
        row.addWidget(button)
        return button

    @property
    def busy(self) -> bool:
        return self.attempt.number != self.session.attempts

    @property
    def readings(self) -> list[Reading]:
        return self.attempt.outcome.readings if self.attempt.outcome else []

    @property
    def reading(self) -> Reading | None:
        index = self.tables.currentIndex().row()
        return self.readings[index] if 0 <= index < len(self.readings) else None

    @property
    def case(self) -> Case | None:
        """What Import would give. None while files are being read or errors remain."""
        outcome = self.attempt.outcome
        return None if self.busy or outcome is None or outcome.failed else outcome.case

    def refresh(self) -> None:
        self.setWindowTitle(f"Import {some((path.name for path in self.session.paths), 3)}".strip())
        self._background.submit(self.session.work())
        self._show_state()

    def accept(self) -> None:
        if self.case is not None:
            super().accept()

    def reject(self) -> None:
        """Reading is asked to stop, and the dialog closes as soon as it has."""
        self.session.stop.set()
        if self.busy:
            self._show_state()
        else:
            super().reject()

    def _show(self, attempt: Attempt) -> None:
        if attempt.number != self.session.attempts:
            return
        self.attempt = attempt
        if self.session.stop.is_set():
            self.reject()
            return
        if attempt.outcome:
            self.session.merge = attempt.merged
        questions = attempt.outcome.questions if attempt.outcome else []
        self.mode.setCurrentIndex(attempt.merged)
        self.totals.show_totals(attempt.totals or dict.fromkeys(self.totals.values, "–"))
        self._asking.setVisible(bool(questions))
        self.questions.show_questions(questions)
        self.messages.show_problems(attempt.problems)
        self.notes.show_notes(attempt.outcome.case if attempt.outcome else Case())
        self._told.setTabText(1, f"Import notes ({self.notes.count()})")
        for index, (_, text) in enumerate(_DETAILS if attempt.has_hours else _DETAILS_WITHOUT_HOURS):
            self.detail.setItemText(index, text)
        self.detail.setCurrentIndex(not attempt.hourly)
        self.tables.show_outcome(attempt.outcome)
        self._show_table()
        self._show_state()
        self.refreshed.emit()
        if attempt.crash:
            raise attempt.crash

    def _show_table(self) -> None:
        reading = self.reading
        self.preview.show_reading(reading)
        joined = bool(reading and reading.block.joins)
        self.kind.setEnabled(reading is not None and not joined)
        self.range_button.setEnabled(reading is not None)
        self.join_button.setText("Un&join" if joined else "&Join…")
        self.join_button.setEnabled(
            joined or bool(reading and reading.block.header_rows and self._joinable(reading))
        )
        self.kind.setCurrentIndex(self.kind.findData(reading.kind.key) if reading else -1)
        program = self.attempt.outcome.program if self.attempt.outcome else None
        exact = [f"{program.name} is read exactly, as {program.format}"] if program else []
        parts = [f"Cells {reading.block.area}"] if reading else exact
        if reading and len(reading.block.rows) > MOST_ROWS:
            parts.append(f"first {MOST_ROWS} rows")
        if reading and len(reading.choices) > MOST_COLUMNS:
            parts.append(f"first {MOST_COLUMNS} of {len(reading.choices):,} columns")
        self.extent.setText(", ".join(parts))

    def _show_state(self) -> None:
        self.progress.setVisible(self.busy)
        self.import_button.setEnabled(self.case is not None)
        self.save_button.setEnabled(not self.busy and self.attempt.outcome is not None)
        self.status.setText(
            ("Stopping…" if self.session.stop.is_set() else "Reading…")
            if self.busy
            else _verdict(self.attempt)
            if self.session.paths
            else "Add files or a folder."
        )

    def _choose_kind(self) -> None:
        if self.reading:
            self.session.set_kind(self.reading, self.readings, self.kind.currentData())
            self.refresh()

    def _choose_column(self, label: str, field: str | None, unit: str | None) -> None:
        if self.reading and self.reading.kind.key == self.kind.currentData():
            self.session.set_column(self.reading, self.readings, label, field, unit)
            self.refresh()

    def _choose_mode(self) -> None:
        self.session.choose_merge(self.mode.currentData() == "tables")
        self.refresh()

    def _choose_detail(self) -> None:
        self.session.hourly = self.detail.currentData() == "hourly"
        self.refresh()

    def _add_files(self) -> None:
        self._add(choose_open_paths(self, "Add files", _FILES))

    def _add_folder(self) -> None:
        folder = choose_folder(self, "Add a folder")
        self._add([folder] if folder else [])

    def _add(self, paths: list[Path]) -> None:
        if paths:
            self.session.add_paths(paths)
            self.refresh()

    def _mark_range(self) -> None:
        if not (reading := self.reading):
            return
        name = reading.block.name
        dialog = RangeDialog(self, reading.block, marked=reading.block.marked)
        if dialog.exec() == QDialog.DialogCode.Accepted:
            if dialog.another.isChecked() and not dialog.as_found:
                taken, first = {r.block.name for r in self.readings}, re.sub(r" #\d+$", "", name)
                name = next(free for number in count(2) if (free := f"{first} #{number}") not in taken)
            self.session.set_range(
                name, None if dialog.as_found else dialog.cells.text(), dialog.header_row.value()
            )
            self.refresh()
        dialog.deleteLater()

    def _joinable(self, reading: Reading) -> list[Block]:
        others = (other.block for other in self.readings if other is not reading)
        return [block for block in others if block.header_rows and block.rows and not block.joins]

    def _join(self) -> None:
        if not (reading := self.reading):
            return
        join = None
        if not reading.block.joins:
            dialog = JoinDialog(self, reading.block, self._joinable(reading))
            join = dialog.join if dialog.exec() == QDialog.DialogCode.Accepted else None
            dialog.deleteLater()
        if join or reading.block.joins:
            self.session.set_join(reading, self.readings, join)
            self.refresh()

    def _answer(self, name: str, answer: str) -> None:
        self.session.mapping.answers[name] = answer
        self.refresh()

    def _read_again(self) -> None:
        self.session.forget_files()
        self.refresh()

    def _go_to(self, where: str) -> None:
        for index, reading in enumerate(self.readings):
            if f"{where},".startswith(f"{reading.block.where()},"):
                self.tables.choose(index)
                return

    def _choose_mapping(self) -> None:
        for path in choose_open_paths(self, "Load mapping", _MAPPINGS, several=False):
            try:
                self.session.use_mapping(load_mapping(path))
            except InputError as error:
                show_error(self, "Could not load the mapping", str(error))
            else:
                self.refresh()

    def _save_mapping(self) -> None:
        path = choose_save_path(self, "Save mapping", f"{self.session.paths[0].stem} mapping.json", _MAPPINGS)
        if path and self.attempt.outcome:
            try:
                save_mapping(self.attempt.outcome.mapping, path)
            except InputError as error:
                show_error(self, "Could not save the mapping", str(error))


def _verdict(attempt: Attempt) -> str:
    outcome = attempt.outcome
    if outcome is None:
        return "The files could not be read."
    if any(question.open for question in outcome.questions):
        return "Answer the questions in red to go on."
    if outcome.failed:
        return "Correct the mapping, or mend the file and read it again."
    if any(problem.severity == "error" for problem in outcome.checks):
        return "You can import now and mend the errors in the tables."
    return "Check the totals, then import."


def _split(direction: Qt.Orientation, *panes: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(direction, childrenCollapsible=False)
    for pane, _ in panes:
        splitter.addWidget(pane)
    splitter.setSizes([size for _, size in panes])
    return splitter


def _column(top: QWidget | QLayout, body: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    if isinstance(top, QLayout):
        layout.addLayout(top)
    else:
        layout.addWidget(top)
    layout.addWidget(body, 1)
    return page
