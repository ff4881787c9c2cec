"""Lets the user mark a table's range and header row on its sheet."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.gui.common import plain_label
from gep_desktop.gui.importing._preview import shown
from gep_desktop.importing.cells import Grid, letter
from gep_desktop.importing.tables import Block, corners_of

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Sheet(QAbstractTableModel):
    """A sheet as Excel shows it, blank rows and all."""

    def __init__(self, grid: Grid, parent: QWidget) -> None:
        super().__init__(parent)
        self._grid, self._rows = grid, {number: row for row, number in enumerate(grid.numbers)}
        self._width = max(map(len, grid.rows))
        self.header_row = 0

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._grid.numbers[-1]

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return letter(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row = self._rows.get(index.row() + 1)
        if role == Qt.ItemDataRole.FontRole and index.row() + 1 == self.header_row:
            font = QFont()
            font.setBold(True)
            return font
        if role != Qt.ItemDataRole.DisplayRole or row is None:
            return None
        return shown(self._grid.cell(row, index.column()))


class RangeDialog(QDialog):
    def __init__(self, parent: QWidget | None, block: Block, *, marked: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Range of {block.name}")
        self.as_found = False
        self._model = _Sheet(block.grid.original, self)
        self.sheet = QTableView()
        self.sheet.setAccessibleName("Sheet")
        self.sheet.setModel(self._model)
        self.sheet.setWordWrap(False)
        self.sheet.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.sheet.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.cells = QLineEdit(block.area, placeholderText="B3:H40")
        self.cells.setAccessibleName("Range")
        self.cells.setFixedWidth(140)
        self.header_row = QSpinBox(minimum=0, maximum=self._model.rowCount())
        self.header_row.setSpecialValueText("none")
        self.header_row.setAccessibleName("Header row")
        self.another = QCheckBox("Add it as &another table")
        self._buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.reset_button = self._buttons.addButton("As &found", QDialogButtonBox.ButtonRole.ResetRole)
        self.reset_button.setEnabled(marked)
        self._lay_out()
        self._select_typed()
        self.header_row.valueChanged.connect(self._show_header)
        upright = block.header_rows and not block.grid.transposed
        self.header_row.setValue(block.grid.numbers[block.header_rows[0]] if upright else 0)
        self.sheet.selectionModel().selectionChanged.connect(lambda: self._type_selected())
        self.cells.textEdited.connect(lambda: self._select_typed())
        self.reset_button.clicked.connect(lambda: self._reset())
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.resize(900, 560)

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        for widget in (
            plain_label("Range"),
            self.cells,
            plain_label("Header row"),
            self.header_row,
            self.another,
        ):
            row.addWidget(widget)
        row.addStretch()
        layout = QVBoxLayout(self)
        hint = "Drag over the table with its headers, or type its range. B3:H goes down to the last row."
        layout.addWidget(plain_label(hint, "muted", wrap=True))
        layout.addLayout(row)
        layout.addWidget(self.sheet, 1)
        layout.addWidget(self._buttons)

    def _select_typed(self) -> None:
        corners = corners_of(self.cells.text(), self._model.rowCount())
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(corners is not None)
        if corners:
            top, left, bottom, right = corners
            last = self._model.index(
                min(bottom, self._model.rowCount()) - 1, min(right, self._model.columnCount() - 1)
            )
            selection = self.sheet.selectionModel()
            selection.blockSignals(True)
            selection.select(
                QItemSelection(self._model.index(top - 1, left), last),
                QItemSelectionModel.SelectionFlag.ClearAndSelect,
            )
            selection.blockSignals(False)
            self.sheet.viewport().update()
            if self.header_row.value() and not top <= self.header_row.value() <= bottom:
                self.header_row.setValue(top)

    def _type_selected(self) -> None:
        selection = self.sheet.selectionModel().selection()
        if not selection.isEmpty():
            area = selection.first()
            self.cells.setText(
                f"{letter(area.left())}{area.top() + 1}:{letter(area.right())}{area.bottom() + 1}"
            )
            self.header_row.setValue(area.top() + 1)
            self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(True)

    def _show_header(self, row: int) -> None:
        self._model.header_row = row
        self.sheet.viewport().update()

    def _reset(self) -> None:
        self.as_found = True
        self.accept()
