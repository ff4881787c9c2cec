"""Qt's view of one table, or of the settings. Every change goes through the document's undo stack."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from gep_desktop.basics import Problem
from gep_desktop.case import SETTINGS, TABLES, Case, Cell, Column, Names, Row, Table, column_at, tidy
from gep_desktop.gui.common import Document, exact_text, plain_tooltip, shown_text, themes, typed_cell
from gep_desktop.gui.editor._edits import Changes, set_cells, shown_sites
from gep_desktop.gui.editor._names import kind_named

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

# Plain integers: `data` is called thousands of times a repaint, and Qt's enums are slow to look up.
_DISPLAY, _EDIT, _TOOLTIP, _ALIGNMENT, _BACKGROUND, _FOREGROUND = (
    int(Qt.ItemDataRole[f"{name}Role"])
    for name in ("Display", "Edit", "ToolTip", "TextAlignment", "Background", "Foreground")
)
_ROLES = {_DISPLAY, _EDIT, _TOOLTIP, _ALIGNMENT, _BACKGROUND, _FOREGROUND}
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable

SUSCEPTANCE = TABLES["lines"].keys.index("susceptance")
_REACTANCE = replace(
    TABLES["lines"].columns[SUSCEPTANCE], label="Reactance", help="Times the tap ratio, for a transformer."
)


def _inverse(cell: Cell) -> Cell:
    if cell is None or isinstance(cell, str | bool):
        return cell
    return math.inf if cell == 0 else 1 / cell


def _reactance(susceptance: Cell) -> Cell:
    """Tidied, so that it reads back as it was typed."""
    cell = _inverse(susceptance)
    return tidy(cell) if isinstance(cell, float) else cell


def column_help(column: Column) -> str:
    default = "" if column.default is None else f"Blank: {shown_text(column.default)}."
    return " ".join(filter(None, (column.help, "Required." if column.required else default)))


class Grid(QAbstractTableModel):
    """What tables and settings share. Rows are counted as shown, so after any filter."""

    typed = Signal(object)
    """Carries the changes."""

    def __init__(self, document: Document, key: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.key = key
        self.headers: list[str] = []
        self._count = 0
        self._marks: dict[tuple[int, int], Problem] = {}

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def column(self, row: int, column: int) -> Column | None:
        """None where nothing can be entered."""
        raise NotImplementedError

    def write(self, changes: Changes, text: str) -> None:
        raise NotImplementedError

    def source_row(self, row: int) -> int:
        return row

    def names_at(self, row: int, column: int) -> Names | None:
        return None

    def _placeholder(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def _place(self, problem: Problem) -> tuple[int, int] | None:
        raise NotImplementedError

    def mark(self, problems: Iterable[Problem]) -> None:
        """Tints the cells of errors and warnings. The first problem of a cell is the one shown."""
        own = [p for p in problems if p.table == self.key and p.severity != "notice"]
        marks = {place: problem for problem in reversed(own) if (place := self._place(problem))}
        if marks != self._marks:
            self._marks = marks
            self._announce_change([_BACKGROUND])

    def _announce_change(self, roles: Sequence[int] = ()) -> None:
        if self._count:
            self.dataChanged.emit(self.index(0, 0), self.index(self._count - 1, len(self.headers) - 1), roles)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.column(index.row(), index.column()) else _READ_ONLY

    def text(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        return shown_text(self._placeholder(row, column) if cell is None else cell)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ROLES:
            return None
        row, column = index.row(), index.column()
        if role == _DISPLAY:
            return self.text(row, column)
        if role in (_BACKGROUND, _TOOLTIP):
            problem = self._marks.get((self.source_row(row), column)) if self._marks else None
            if problem is None:
                return None
            return _tint(problem) if role == _BACKGROUND else plain_tooltip(problem.message)
        cell = self.cell(row, column)
        if role == _EDIT:
            return exact_text(cell)
        if role == _FOREGROUND:
            return QColor(themes.current().muted) if cell is None else None
        if cell is None:
            cell = self._placeholder(row, column)
        return _RIGHT if type(cell) in (float, int) and self.key != "settings" else None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        row, column = index.row(), self.column(index.row(), index.column())
        if column is None or role != _EDIT:
            return False
        # Text that was not read is tried again, since it may have come under another decimal mark.
        if value != self.data(index, _EDIT) or isinstance(self.cell(row, index.column()), str):
            changes = {row: {index.column(): typed_cell(column, value)}}
            self.write(changes, f"edit {column.label}")
            self.typed.emit(changes)
        return True


def _tint(problem: Problem) -> QColor:
    theme = themes.current()
    colour = QColor(theme.error if problem.severity == "error" else theme.warning)
    colour.setAlpha(70)
    return colour


class SettingsModel(Grid):
    VALUE = 1

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(document, "settings", parent)
        self._settings = list(SETTINGS.values())
        self.headers = ["Setting", "Value", "Meaning"]
        self._count = len(self._settings)
        document.case_changed.connect(self._announce_change)

    def cell(self, row: int, column: int) -> Cell:
        setting = self._settings[row]
        return (setting.header, self.document.case.settings.get(setting.key), None)[column]

    def column(self, row: int, column: int) -> Column | None:
        return self._settings[row] if column == self.VALUE and row < self._count else None

    def write(self, changes: Changes, text: str) -> None:
        values = {self._settings[row].key: cells[self.VALUE] for row, cells in changes.items()}
        self.document.edit(self.document.case.with_settings(**values), text)

    def _placeholder(self, row: int, column: int) -> Cell:
        return self._settings[row].default if column == self.VALUE else self._settings[row].help

    def _place(self, problem: Problem) -> tuple[int, int] | None:
        return None if problem.row is None else (problem.row, self.VALUE)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        return (
            self.headers[section] if role == _DISPLAY and orientation == Qt.Orientation.Horizontal else None
        )


class TableModel(Grid):
    """Ends in an empty row, which adds to the table when it is typed in."""

    def __init__(self, document: Document, key: str, parent: QObject | None = None) -> None:
        super().__init__(document, key, parent)
        self.table = Table(key)
        self.columns: list[Column] = []
        self._keep: Callable[[Row], bool] | None = None
        self._shown: list[int] | None = None
        self._writing = False
        self.as_reactance = False
        """Whether Lines shows 1 / susceptance. What is stored is the same either way."""
        self._refresh()
        document.case_changed.connect(self._refresh)

    @property
    def shown_rows(self) -> Sequence[int]:
        return range(len(self.table.rows)) if self._shown is None else self._shown

    def source_row(self, row: int) -> int:
        """Rows past those shown lie past the table's end."""
        if self._shown is None:
            return row
        return self._shown[row] if row < len(self._shown) else len(self.table.rows) + row - len(self._shown)

    def _row(self, row: int) -> Row | None:
        number = self.source_row(row)
        return self._viewed(self.table.rows[number]) if number < len(self.table.rows) else None

    def _viewed(self, row: Row) -> Row:
        if not self.as_reactance:
            return row
        return (*row[:SUSCEPTANCE], _reactance(row[SUSCEPTANCE]), *row[SUSCEPTANCE + 1 :])

    def show_reactance(self, shown: bool) -> None:
        self.as_reactance = shown
        self._refresh()

    def cell(self, row: int, column: int) -> Cell:
        cells = self._row(row)
        return cells[column] if cells and column < len(cells) else None

    def column(self, row: int, column: int) -> Column | None:
        return self.columns[column] if column < len(self.columns) else None

    def names_at(self, row: int, column: int) -> Names | None:
        return kind_named(self.document.case, self.table, self._row(row), column)

    def write(self, changes: Changes, text: str) -> None:
        self.store(self.edited(self.document.case, self.stored(changes)), text)

    def stored(self, changes: Changes) -> Changes:
        """Cells as shown, in the form that they are stored in."""
        if not self.as_reactance:
            return changes
        return {
            row: {i: _inverse(cell) if i == SUSCEPTANCE else cell for i, cell in cells.items()}
            for row, cells in changes.items()
        }

    def edited(self, case: Case, changes: Changes) -> Case:
        """Takes stored cells by shown row. Touches nothing of Qt's, so another thread may call it."""
        return set_cells(case, self.key, {self.source_row(row): cells for row, cells in changes.items()})

    def store(self, case: Case, text: str) -> None:
        self._writing = True
        try:
            self.document.edit(case, text)
        finally:
            self._writing = False

    def set_filter(self, keep: Callable[[Row], bool] | None) -> None:
        if keep is not None or self._keep is not None:
            self.beginResetModel()
            self._keep = keep
            self._shown = self._filtered(self.table)
            self._count = len(self.shown_rows) + 1
            self.endResetModel()

    def _filtered(self, table: Table) -> list[int] | None:
        if self._keep is None:
            return None
        if self._writing and self._shown is not None:
            # As in Excel, a row stays in sight when an edit takes it out of the filter.
            return [*self._shown, *range(len(self.table.rows), len(table.rows))]
        keep = self._keep
        return [
            n for n, row in enumerate(table.rows) if keep(self._viewed(row)) or row.count(None) == len(row)
        ]

    def _refresh(self) -> None:
        table = self.document.case.table(self.key)
        wide = Table(self.key, sites=shown_sites(self.document.case, self.key))
        columns = [column_at(wide, index) for index in range(len(table.spec.columns) + len(wide.sites))]
        if self.as_reactance:
            columns[SUSCEPTANCE] = _REACTANCE
        if table.rows is self.table.rows and columns == self.columns:
            self.table = table
            return
        shown = self._filtered(table)
        count = len(table.rows if shown is None else shown) + 1
        # A reset would lose the selection and the scroll position, so it is kept for new columns.
        finish: Callable[[], None] = self._announce_change
        if columns != self.columns:
            self.beginResetModel()
            finish = self.endResetModel
        elif count > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            finish = self.endInsertRows
        elif count < self._count:
            self.beginRemoveRows(ROOT, count, self._count - 1)
            finish = self.endRemoveRows
        self.table, self.columns, self._shown, self._count = table, columns, shown, count
        self.headers = [column.header for column in columns]
        finish()
        self._announce_change()
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, 0)

    def _placeholder(self, row: int, column: int) -> Cell:
        cells = self._row(row)
        return self.columns[column].default if cells and cells.count(None) < len(cells) else None

    def _place(self, problem: Problem) -> tuple[int, int] | None:
        return None if problem.row is None else (problem.row, problem.column or 0)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY and role != _TOOLTIP:
            return None
        if orientation == Qt.Orientation.Vertical:
            is_new = section >= self._count - 1
            if role == _TOOLTIP:
                return "Type or paste here to add rows." if is_new else None
            # A wide table's own Day column is soon scrolled out of sight.
            day = self.cell(section, 0) if self.key == "profiles" else None
            return "+" if is_new else f"{self.source_row(section) + 1}{f'  {str(day)[:12]}' if day else ''}"
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _TOOLTIP:
            return plain_tooltip(f"{column.header}\n{column_help(column)}")
        return f"{column.label}\n({column.unit})" if column.unit else column.label
