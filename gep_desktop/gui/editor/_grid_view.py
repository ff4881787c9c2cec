"""A grid that moves, selects, copies and pastes as Excel does."""

from collections.abc import Callable
from itertools import cycle
from typing import TypeVar

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QComboBox, QTableView, QToolButton, QWidget

from gep_desktop.case import Cell, parse_cell
from gep_desktop.gui.common import (
    clipboard_grid,
    clipboard_texts,
    exact_text,
    mime_data,
    show_error,
    wait_for,
)
from gep_desktop.gui.editor._delegate import CellDelegate, ListEditor, asks_for_drop_down, has_choices
from gep_desktop.gui.editor._edits import Changes
from gep_desktop.gui.editor._model import Grid

T = TypeVar("T")
Block = tuple[range, range]
_ROWS_MEASURED = 40
_MANY_CELLS = 10_000


class GridView(QTableView):
    def __init__(self, grid: Grid, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.grid = grid
        self.arrow = QToolButton(self.viewport(), arrowType=Qt.ArrowType.DownArrow)
        self.arrow.hide()
        self.arrow.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.arrow.setToolTip("Choose from a list (Alt+Down)")
        self.arrow.clicked.connect(self.drop_down)
        self.setModel(grid)
        for moved in (
            self.selectionModel().currentChanged,
            self.horizontalHeader().sectionResized,
            grid.modelReset,
        ):
            moved.connect(self._place_arrow)
        self.setItemDelegate(CellDelegate(self))
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # A header that shares the selection asks about every row of a selected column at each repaint.
            header.setSelectionModel(QItemSelectionModel(grid, header))

    def _place_arrow(self) -> None:
        """Scrolling moves it along with the cells."""
        cell = self.visualRect(self.currentIndex())
        self.arrow.setGeometry(cell.right() - 17, cell.top(), 18, cell.height())
        self.arrow.setVisible(has_choices(self.grid, self.currentIndex()))

    def drop_down(self) -> None:
        if has_choices(self.grid, index := self.currentIndex()):
            self.edit(index)
            if isinstance(editor := self.indexWidget(index), QComboBox | ListEditor):
                editor.showPopup()

    def fit_columns(self) -> None:
        metrics, grid = self.fontMetrics(), self.grid
        rows = range(min(grid.rowCount(), _ROWS_MEASURED))
        for column in range(grid.columnCount()):
            widest = max(
                (metrics.horizontalAdvance(grid.index(row, column).data()) for row in rows), default=0
            )
            header = self.horizontalHeader().sectionSizeHint(column)
            self.setColumnWidth(column, max(72, min(widest + 30, 280), header + 6))

    def go_to(self, row: int, column: int) -> None:
        index = self.grid.index(min(row, self.grid.rowCount() - 1), min(column, self.grid.columnCount() - 1))
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def commit(self) -> None:
        """Takes what is being typed, as Enter would."""
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def selected_blocks(self) -> list[Block]:
        """Rows and columns of each selected rectangle, or else of the current cell."""
        selection = self.selectionModel().selection()
        parts = (selection.at(number) for number in range(selection.count()))
        blocks = [(range(p.top(), p.bottom() + 1), range(p.left(), p.right() + 1)) for p in parts]
        row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
        return blocks or [(range(row, row + 1), range(column, column + 1))]

    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.selected_blocks() for row in rows})

    def selected_columns(self) -> list[int]:
        return sorted({column for _, columns in self.selected_blocks() for column in columns})

    def _filled(self, rows: range) -> range:
        """Selecting a whole column takes in the empty last row, which is not meant."""
        whole = len(rows) == self.grid.rowCount() > 1 and self.grid.key != "settings"
        return rows[:-1] if whole else rows

    def copy(self) -> None:
        blocks = [(self._filled(rows), columns) for rows, columns in self.selected_blocks()]
        columns = self.selected_columns()

        def spell() -> tuple[str, str]:
            cell = self.grid.cell
            grid = [
                [cell(r, c) if any(r in rs and c in cs for rs, cs in blocks) else None for c in columns]
                for r in sorted({row for rows, _ in blocks for row in rows})
            ]
            return clipboard_texts(grid, self.grid.decimal)

        QGuiApplication.clipboard().setMimeData(mime_data(*self._patiently(blocks, spell)))

    def _patiently(self, blocks: list[Block], work: Callable[[], T]) -> T:
        cells = sum(len(rows) * len(columns) for rows, columns in blocks)
        return work() if cells < _MANY_CELLS else wait_for(self, f"Working on {cells:,} cells…", work)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        self._fill({block: [[""]] for block in self.selected_blocks()}, "clear cells")

    def paste(self) -> None:
        texts = clipboard_grid(QGuiApplication.clipboard().text())
        top, left = self.selected_rows()[0], self.selected_columns()[0]
        if texts and self._is_heading(texts[0], left):
            del texts[0]
        if not texts:
            return
        height, width = len(texts), len(texts[0])
        too_wide = any(any(row[self.grid.columnCount() - left :]) for row in texts)
        if too_wide or (self.grid.key == "settings" and top + height > self.grid.rowCount()):
            advice = "Start further up or left, or bring it in with File > Import."
            show_error(self, "Paste", f"A range of {height:,} × {width} cells does not fit here. {advice}")
            return
        # A range is repeated over a selection that is a whole multiple of it.
        blocks = [(self._filled(rows), columns) for rows, columns in self.selected_blocks()]
        if any(len(rows) % height or len(columns) % width for rows, columns in blocks):
            blocks = [(range(top, top + height), range(left, left + width))]
        self._fill(dict.fromkeys(blocks, texts), "paste")

    def _is_heading(self, texts: list[str], left: int) -> bool:
        headers = self.grid.headers[left : left + len(texts)]
        return [text.strip().casefold() for text in texts] == [header.casefold() for header in headers]

    def fill_down(self) -> None:
        """Copies the top row of the selection downwards; into a single row, copies the row above."""
        tiles = {}
        for rows, columns in self.selected_blocks():
            source = rows[0] if len(rows) > 1 else max(rows[0] - 1, 0)
            texts = [[exact_text(self.grid.cell(source, column), self.grid.decimal) for column in columns]]
            tiles[self._filled(rows), columns] = texts
        self._fill(tiles, "fill down")

    def _fill(self, tiles: dict[Block, list[list[str]]], name: str) -> None:
        """Repeats each block's texts over it."""
        self.grid.write(self._patiently(list(tiles), lambda: self._parsed(tiles)), name)

    def _parsed(self, tiles: dict[Block, list[list[str]]]) -> Changes:
        changes: dict[int, dict[int, Cell]] = {}
        for (rows, columns), texts in tiles.items():
            for row, line in zip(rows, cycle(texts)):
                for index, text in zip(columns, cycle(line)):
                    if column := self.grid.column(row, index):
                        changes.setdefault(row, {})[index] = parse_cell(column, text, self.grid.decimal)
        return changes

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        editing = self.state() == QTableView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not editing:
                up = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                self.go_to(max(index.row() + (-1 if up else 1), 0), max(index.column(), 0))
        elif asks_for_drop_down(event):
            self.drop_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints = QAbstractItemDelegate.EndEditHint
        steps = {hints.EditNextItem: QTableView.CursorAction.MoveNext}
        steps[hints.EditPreviousItem] = QTableView.CursorAction.MovePrevious
        steps[hints.SubmitModelCache] = QTableView.CursorAction.MoveDown
        super().closeEditor(editor, hints.NoHint if hint in steps else hint)
        if (
            hint in steps
            and (index := self.moveCursor(steps[hint], Qt.KeyboardModifier.NoModifier)).isValid()
        ):
            self.go_to(index.row(), index.column())
