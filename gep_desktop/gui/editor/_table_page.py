"""One table's page: its title, filter and grid, and the edits that act on whole rows."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QLineEdit, QSplitter, QVBoxLayout, QWidget

from gep_desktop.case import TABLES, Names, Row, as_place, as_text
from gep_desktop.gui.common import Document, exact_text, plain_label, show_error
from gep_desktop.gui.editor import _edits
from gep_desktop.gui.editor._grid_view import GridView
from gep_desktop.gui.editor._model import SUSCEPTANCE, Grid, SettingsModel, TableModel
from gep_desktop.gui.editor._names import known_names, renamed
from gep_desktop.reports import natural_order


class GridPage(QWidget):
    def __init__(self, grid: Grid, title: str, help: str) -> None:
        super().__init__()
        grid.setParent(self)
        self.document = grid.document
        self.panes = QSplitter(Qt.Orientation.Vertical, self, childrenCollapsible=False)
        # Made in place, because each move to a new parent measures every heading again.
        self.view = GridView(grid, self.panes)
        self.view.setAccessibleName(title)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.top = QHBoxLayout()
        self.top.addWidget(plain_label(title, "heading"))
        self.top.addSpacing(6)
        self.top.addWidget(plain_label(help, "muted", wrap=True), 1)
        self.rows = QVBoxLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.addLayout(self.top)
        self.rows.addWidget(self.panes, 1)
        self.view.fit_columns()

    def reveal(self, row: int, column: int) -> None:
        self.view.go_to(row, column)


class SettingsPage(GridPage):
    def __init__(self, document: Document) -> None:
        help = "Grey values are defaults. Double-click a value, or type over it."
        super().__init__(SettingsModel(document), "Settings", help)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.view.setColumnWidth(SettingsModel.VALUE, 280)
        self.reveal(0, 0)

    def reveal(self, row: int, column: int) -> None:
        super().reveal(row, SettingsModel.VALUE)


class TablePage(GridPage):
    def __init__(self, document: Document, key: str) -> None:
        self.model = TableModel(document, key)
        super().__init__(self.model, TABLES[key].title, TABLES[key].help)
        self.key = key
        self._count = plain_label("", "muted")
        self.filter = QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setToolTip("Shows the rows that contain this text. Bus=n2 matches one column exactly.")
        self.filter.setAccessibleName("Filter")
        self.filter.setFixedWidth(190)
        self.top.addWidget(self._count)
        self.top.addWidget(self.filter)
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._pause.timeout.connect(self.apply_filter)
        self.filter.textEdited.connect(lambda: self._pause.start())
        self.filter.returnPressed.connect(self.view.setFocus)
        self.model.modelReset.connect(self.view.fit_columns)
        self.model.rowsInserted.connect(self._fit_new_rows)
        self.model.modelReset.connect(self._show_count)
        self.model.dataChanged.connect(self._show_count)
        self._show_count()

    def _fit_new_rows(self, _: object, first: int, last: int) -> None:
        if last > first:
            self.view.fit_columns()

    def _show_count(self) -> None:
        shown, total = len(self.model.shown_rows), len(self.model.table.rows)
        self._count.setText(f"{shown:,} of {total:,} rows" if shown < total else "")

    def set_filter(self, text: str) -> None:
        self.filter.setText(text)
        self.apply_filter()

    def apply_filter(self) -> None:
        wanted = self.filter.text().strip().casefold()
        label, equals, value = (part.strip() for part in wanted.partition("="))
        labels = [column.label.casefold() for column in self.model.columns]
        could_be_number = not wanted.strip("0123456789.,-+e")

        def in_column(row: Row) -> bool:
            index = labels.index(label)
            cell = row[index] if index < len(row) else None
            return exact_text(default if cell is None else cell).casefold() == value

        def anywhere(row: Row) -> bool:
            cells = (cell for cell in row if could_be_number or type(cell) is not float)
            return any(wanted in exact_text(cell).casefold() for cell in cells)

        if equals and label in labels:
            default = self.model.columns[labels.index(label)].default
            self.model.set_filter(in_column)
        else:
            self.model.set_filter(anywhere if wanted else None)

    def filter_by_cell(self) -> None:
        row, index = self.view.selected_rows()[0], self.view.selected_columns()[0]
        cell, column = self.model.cell(row, index), self.model.columns[index]
        text = exact_text(column.default if cell is None else cell)
        self.set_filter(f"{column.label}={text}")

    def focus_filter(self) -> None:
        self.filter.setFocus()
        self.filter.selectAll()

    def reveal(self, row: int, column: int) -> None:
        self.set_filter("")
        super().reveal(row, column)

    def insert_rows(self) -> None:
        rows = self.view.selected_rows()
        case = _edits.insert_rows(self.document.case, self.key, self.model.source_row(rows[0]), len(rows))
        self.document.edit(case, "insert rows")

    def delete_rows(self) -> None:
        rows, column = self.view.selected_rows(), self.view.selected_columns()[0]
        numbers = [self.model.source_row(row) for row in rows]
        self.document.edit(_edits.delete_rows(self.document.case, self.key, numbers), "delete rows")
        self.view.go_to(rows[0], column)

    def delete_site_columns(self) -> None:
        case = _edits.delete_site_columns(self.document.case, self.key, self.view.selected_columns())
        self.document.edit(case, "delete columns")

    def sort(self, *, descending: bool = False) -> None:
        column = self.view.selected_columns()[0]
        inverted = self.model.as_reactance and column == SUSCEPTANCE
        case = _edits.sort_rows(self.document.case, self.key, column, descending=descending != inverted)
        self.document.edit(case, f"sort by {self.model.columns[column].label}")

    def current_name(self) -> tuple[Names, str] | None:
        """What the current cell names, if that can be renamed."""
        row, index = self.view.selected_rows()[0], self.view.selected_columns()[0]
        kind, cell = self.model.names_at(row, index), self.model.cell(row, index)
        if kind in (None, "location") or not isinstance(cell, str):
            return None
        assert kind is not None
        return (kind, cell) if cell in known_names(self.document.case, kind) else None


def rename_everywhere(parent: QWidget, document: Document, named: tuple[Names, str] | None) -> None:
    """Asks for the new name, and first for a bus if no name is selected."""
    kind: Names = named[0] if named else "bus"
    if named:
        old = named[1]
    else:
        buses = sorted(document.case.buses, key=natural_order)
        old, accepted = QInputDialog.getItem(parent, "Rename", "Bus to rename:", buses, editable=False)
        if not (accepted and old):
            return
    text, accepted = QInputDialog.getText(
        parent, "Rename", f"New name of this {kind} in every table:", text=old
    )
    new = as_place(text) if kind in ("bus", "site", "profile") else as_text(text)
    if not accepted or not new or new == old:
        return
    if new in known_names(document.case, kind):
        show_error(parent, "Rename", f"There is already a {kind} named {new}. Choose another name.")
    else:
        document.edit(renamed(document.case, kind, {old: new}), f"rename {kind} {old}")
