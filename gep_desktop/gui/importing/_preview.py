"""One table as it stands in the file, under drop-downs that say what each column holds."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from gep_desktop.case import as_text
from gep_desktop.gui.common import plain_tooltip, themes
from gep_desktop.importing.cells import Fault, Percent
from gep_desktop.importing.tables import UNUSED, Choice, Reading
from gep_desktop.importing.terms import DIMENSIONS

MOST_ROWS, MOST_COLUMNS = 30, 120
FIELD_ROW, UNIT_ROW = 0, 1


class DropDown(QComboBox):
    """Ignores the wheel, so that scrolling past it never changes a choice."""

    def __init__(self, name: str, options: Iterable[tuple[str, str]] = (), chosen: str | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(25)
        for value, text in options:
            self.addItem(text, value)
        self.setCurrentIndex(self.findData(chosen))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()


class Preview(QTableWidget):
    field_chosen = Signal(str, str)
    """A column's label, and a field's key."""
    unit_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self._shown = ""

    def show_reading(self, reading: Reading | None) -> None:
        same = reading is not None and reading.block.name == self._shown
        across = self.horizontalScrollBar().value() if same else 0
        focused = self.focusWidget()
        spot = (
            self.indexAt(focused.pos())
            if same and isinstance(focused, DropDown) and focused.hasFocus()
            else None
        )
        place = (spot.row(), spot.column()) if spot else None
        self.setRowCount(0)
        self.setColumnCount(0)
        self._shown = reading.block.name if reading else ""
        if reading is None:
            return
        block, choices = reading.block, reading.choices[:MOST_COLUMNS]
        rows = block.rows[:MOST_ROWS]
        self.setRowCount(2 + len(rows))
        self.setColumnCount(len(choices))
        self.setVerticalHeaderLabels(["Holds", "Unit", *(str(block.grid.numbers[row]) for row in rows)])
        for index, choice in enumerate(choices):
            self._fill_column(reading, index, choice)
        for row in (FIELD_ROW, UNIT_ROW):
            self.setRowHeight(row, self.fontMetrics().height() + 12)
        self.updateGeometries()
        self.horizontalScrollBar().setValue(across)
        if place and (widget := self.cellWidget(*place)):
            widget.setFocus()

    def _fill_column(self, reading: Reading, index: int, choice: Choice) -> None:
        label, theme = choice.heading.label, themes.current()
        header = QTableWidgetItem(label)
        header.setToolTip(plain_tooltip("\n".join(reading.block.parts(choice.heading.column))))
        self.setHorizontalHeaderItem(index, header)
        options = [(UNUSED, "Not used"), *((field.key, field.column.label) for field in reading.kind.fields)]
        fields = DropDown(f"What {label} holds", options, choice.field.key if choice.field else UNUSED)
        fields.activated.connect(lambda: self.field_chosen.emit(label, fields.currentData()))
        fields.setEnabled(len(options) > 1)
        self.setCellWidget(FIELD_ROW, index, fields)
        if choice.field and choice.field.dimension:
            names = DIMENSIONS[choice.field.dimension]
            units = DropDown(
                f"Unit of {label}", ((name, name) for name in names), choice.used_unit or choice.unit
            )
            units.activated.connect(lambda: self.unit_chosen.emit(label, units.currentData()))
            self.setCellWidget(UNIT_ROW, index, units)
        texts = [label]
        for row, cell in enumerate(reading.block.cells(choice.heading.column, MOST_ROWS), 2):
            item = QTableWidgetItem(shown(cell))
            if isinstance(cell, float) or (choice.field and choice.field.numeric):
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if isinstance(cell, Fault) or not choice.field:
                item.setForeground(QColor(theme.error if choice.field else theme.muted))
            self.setItem(row, index, item)
            texts.append(item.text())
        width = self.fontMetrics().horizontalAdvance
        self.setColumnWidth(
            index, min(max(width(fields.currentText()) + 36, *(width(t) + 20 for t in texts)), 260)
        )


def shown(cell: Any) -> str:
    if isinstance(cell, Percent):
        return f"{100 * cell:.8g} %"
    if isinstance(cell, Fault) and cell == "=":
        return "no saved result"
    return f"{cell:.10g}" if isinstance(cell, float) else as_text(cell)
