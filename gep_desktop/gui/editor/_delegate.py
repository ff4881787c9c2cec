"""Cell editors: a drop-down for names and choices, a tick list for lists, and text for the rest."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.case import ALL, join_list, split_list
from gep_desktop.gui.editor._model import Grid, Index
from gep_desktop.gui.editor._names import DEFINED_BY, known_names, means_all
from gep_desktop.reports import natural_order


class ListEditor(QLineEdit):
    """A comma list, typed or ticked."""

    def __init__(self, names: list[str], parent: QWidget) -> None:
        super().__init__(parent)
        self._names = names
        self._popup = QFrame(self, Qt.WindowType.Popup)
        self._popup.setFrameShape(QFrame.Shape.StyledPanel)
        self.everywhere = QCheckBox("All")
        self.ticks = QListWidget()
        layout = QVBoxLayout(self._popup)
        layout.addWidget(self.everywhere)
        layout.addWidget(self.ticks)
        self.everywhere.clicked.connect(self._write_text)
        self.ticks.itemChanged.connect(self._write_text)
        arrow = QToolButton(arrowType=Qt.ArrowType.DownArrow)
        arrow.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        arrow.setFixedSize(18, 19)
        arrow.setCursor(Qt.CursorShape.ArrowCursor)
        arrow.clicked.connect(self.showPopup)
        inside = QHBoxLayout(self)
        inside.setContentsMargins(1, 1, 1, 1)
        inside.addWidget(arrow, alignment=Qt.AlignmentFlag.AlignRight)
        self.setTextMargins(0, 0, arrow.width(), 0)

    def showPopup(self) -> None:
        everywhere = means_all(self.text(), self._names)
        chosen = () if everywhere else split_list(self.text(), self._names)
        self.everywhere.setChecked(everywhere)
        self.ticks.setEnabled(not everywhere)
        self.ticks.clear()
        for name in dict.fromkeys((*self._names, *chosen)):
            item = QListWidgetItem(name)
            item.setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
            self.ticks.addItem(item)
        self._popup.resize(max(self.width(), 180), 280)
        corner = self.mapToGlobal(self.rect().bottomLeft())
        if corner.y() + self._popup.height() > self.screen().availableGeometry().bottom():
            corner.setY(corner.y() - self._popup.height() - self.height())
        self._popup.move(corner)
        self._popup.show()
        (self.everywhere if everywhere else self.ticks).setFocus()

    def _write_text(self) -> None:
        items = (self.ticks.item(row) for row in range(self.ticks.count()))
        ticked = (item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        self.ticks.setEnabled(not self.everywhere.isChecked())
        self.setText(ALL if self.everywhere.isChecked() else join_list(ticked))


def asks_for_drop_down(event: QEvent) -> bool:
    return (
        isinstance(event, QKeyEvent)
        and event.type() == QEvent.Type.KeyPress
        and event.key() == Qt.Key.Key_Down
        and bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    )


def _is_keypad_comma(event: QEvent) -> bool:
    """The keypad's decimal key, which on many keyboards writes a comma."""
    return (
        isinstance(event, QKeyEvent)
        and event.type() == QEvent.Type.KeyPress
        and event.text() == ","
        and bool(event.modifiers() & Qt.KeyboardModifier.KeypadModifier)
    )


def has_choices(grid: Grid, index: Index) -> bool:
    """A name that is being defined has none, but a bus or a turbine may be known from elsewhere."""
    column = grid.column(index.row(), index.column()) if index.isValid() else None
    if column is None:
        return False
    defines = index.column() == 0 and grid.key in DEFINED_BY and column.names not in ("bus", "turbine")
    return column.kind in ("yes_no", "choice") or (column.names is not None and not defines)


class CellDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        grid = index.model()
        assert isinstance(grid, Grid)
        column = grid.column(index.row(), index.column())
        if column is None or not has_choices(grid, index):
            return QLineEdit(parent)
        kind = grid.names_at(index.row(), index.column())
        if kind is None:
            return self._drop_down(list(column.choices or ("yes", "no")), parent)
        names = sorted(known_names(grid.document.case, kind), key=natural_order)
        return ListEditor(names, parent) if column.kind == "list" else self._drop_down(names, parent)

    def _drop_down(self, names: list[str], parent: QWidget) -> QComboBox:
        box = QComboBox(parent)
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.setMaxVisibleItems(16)
        box.addItems(names)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        # Completion in line would turn a new bus n1 into n10 unasked.
        box.setCompleter(QCompleter([], box))
        box.activated.connect(self._chosen)
        return box

    def _chosen(self) -> None:
        self.commitData.emit(self.sender())

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = index.data(Qt.ItemDataRole.EditRole)
        # Qt calls this again whenever the table repaints for new problems, which must not undo typing.
        if editor.property("cell_text") == text:
            return
        editor.setProperty("cell_text", text)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        line = _line(editor)
        line.setText(text)
        line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, _line(editor).text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        place = QRect(option.rect)
        if isinstance(editor, ListEditor):
            place.setWidth(max(place.width(), 220))
        editor.setGeometry(place)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, ListEditor) and asks_for_drop_down(event):
            editor.showPopup()
            return True
        if _is_keypad_comma(event) and isinstance(editor, QLineEdit) and not isinstance(editor, ListEditor):
            editor.insert(".")
            return True
        return super().eventFilter(editor, event)


def _line(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
