"""A grid that moves, selects, copies and pastes as Excel does."""

from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from typing import TypeVar

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QComboBox, QTableView, QToolButton, QWidget

from gep_desktop.basics import InputError
from gep_desktop.case import TABLES, Case, Cell, parse_cell
from gep_desktop.gui.common import (
    ask,
    clipboard_grid,
    clipboard_texts,
    exact_text,
    mime_data,
    pasted_mark,
    show_error,
    system_mark,
    typed_cell,
    wait_for,
)
from gep_desktop.gui.editor._delegate import CellDelegate, ListEditor, asks_for_drop_down, has_choices
from gep_desktop.gui.editor._edits import HOURS_A_DAY, Changes, add_profiles, with_days
from gep_desktop.gui.editor._model import Grid, TableModel
from gep_desktop.gui.editor._paste import Texts, is_word, read_headed, read_settings

T = TypeVar("T")
Block = tuple[range, range]
_ROWS_MEASURED = 40
_NAMES_MEASURED = 1000
_CELLS_MEASURED = 600
_MANY_CELLS = 10_000
_MOST_NAMED = 8
_Hint = QAbstractItemDelegate.EndEditHint
_TABS = {
    _Hint.EditNextItem: QTableView.CursorAction.MoveNext,
    _Hint.EditPreviousItem: QTableView.CursorAction.MovePrevious,
}


class GridView(QTableView):
    told = Signal(str)
    """A line for the status bar."""

    def __init__(self, grid: Grid, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.grid = grid
        self._tabbed_from: int | None = None
        grid.typed.connect(self.widen)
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
        # Spread over the table, since a profile may start with a night of zeros.
        count = max(4, min(_ROWS_MEASURED, _CELLS_MEASURED // self.grid.columnCount()))
        rows = range(0, self.grid.rowCount(), (self.grid.rowCount() // count) | 1)
        for column in range(self.grid.columnCount()):
            header = self.horizontalHeader().sectionSizeHint(column)
            self.setColumnWidth(column, max(72, self._width_for(rows, column), header + 6))

    def widen(self, changes: Changes) -> None:
        """Makes room for what was entered. No column is narrowed, since the user may have set it."""
        columns = next(iter(changes.values()), ())
        for column in columns:
            entered = self.grid.column(0, column)
            count = (
                _CELLS_MEASURED // len(columns) if entered and entered.kind == "number" else _NAMES_MEASURED
            )
            rows = list(changes)[:: (len(changes) // max(count, 4)) | 1]
            self.setColumnWidth(column, max(self.columnWidth(column), self._width_for(rows, column)))

    def _width_for(self, rows: Iterable[int], column: int) -> int:
        texts = sorted({self.grid.text(row, column) for row in rows}, key=len)
        return min(max(map(self.fontMetrics().horizontalAdvance, texts[-3:]), default=0) + 30, 280)

    def go_to(self, row: int, column: int) -> None:
        self._tabbed_from = None
        self._select(
            self.grid.index(min(row, self.grid.rowCount() - 1), min(column, self.grid.columnCount() - 1))
        )

    def _select(self, index: QModelIndex) -> None:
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
            return clipboard_texts(grid, system_mark())

        QGuiApplication.clipboard().setMimeData(mime_data(*self._patiently(_size(blocks), spell)))

    def _patiently(self, cells: int, work: Callable[[], T]) -> T:
        return work() if cells < _MANY_CELLS else wait_for(self, f"Working on {cells:,} cells…", work)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        self._fill({block: [[""]] for block in self.selected_blocks()}, "clear cells", None)

    def paste(self) -> None:
        texts = clipboard_grid(QGuiApplication.clipboard().text())
        try:
            if texts and (mark := self._decimal_mark(texts)) and not self._paste_by_name(texts, mark):
                self._paste_in_place(texts, mark)
        except InputError as error:
            show_error(self, "Paste", str(error))

    def _decimal_mark(self, texts: Texts) -> str | None:
        """None if the user is asked and cancels."""
        left = self.selected_columns()[0]
        columns = (self.grid.column(0, left + offset) for offset in range(len(texts[0])))
        lists = {offset for offset, column in enumerate(columns) if column and column.kind == "list"}
        lists |= {
            offset for offset, text in enumerate(texts[0]) if text.strip().casefold() in ("buses", "sites")
        }
        cells = (text for row in texts for offset, text in enumerate(row) if offset not in lists)
        mark, doubtful = self._patiently(len(texts) * len(texts[0]), lambda: pasted_mark(cells))
        if not doubtful:
            return mark
        marks = {"It is the decimal mark": ".", "It marks thousands": ",", "Cancel": None}
        return marks[ask(self, "Paste", f"What does the point in {doubtful} mean?", tuple(marks))]

    def _paste_by_name(self, texts: Texts, mark: str) -> bool:
        """False if the range has no headings, or names no settings."""
        grid, case = self.grid, self.grid.document.case
        if not isinstance(grid, TableModel):
            named = read_settings(texts, mark)
            if named and self._may_leave_out(named[1], "Settings"):
                grid.document.edit(case.with_settings(**named[0]), "paste")
            return named is not None
        if not any(map(is_word, texts[0])):
            return False
        top, left = self.selected_rows()[0], self.selected_columns()[0]
        headed = wait_for(
            self, "Reading the headings…", lambda: read_headed(case, grid.key, texts, left, mark)
        )
        if headed is None:
            return False
        if not headed.columns:
            words = f"No heading names a column of {TABLES[grid.key].title}: {_some(headed.unused)}."
            show_error(
                self, "Paste", f"{words} Copy the range without its headings to paste it as it stands."
            )
        elif self._may_leave_out(headed.unused, TABLES[grid.key].title):

            def changes() -> Changes:
                rows = zip(*headed.columns.values(), strict=True)
                return {top + n: dict(zip(headed.columns, row, strict=True)) for n, row in enumerate(rows)}

            self._store(len(texts) * len(texts[0]), changes, "paste", headed.new_profiles)
            self.go_to(top, min(headed.columns))
        return True

    def _may_leave_out(self, names: list[str], title: str) -> bool:
        question = f"{title} has no place for {_some(names)}."
        return not names or ask(self, "Paste", question, ("Paste the rest", "Cancel")) != "Cancel"

    def _paste_in_place(self, texts: Texts, mark: str) -> None:
        top, left = self.selected_rows()[0], self.selected_columns()[0]
        height, width = len(texts), len(texts[0])
        too_wide = any(any(row[self.grid.columnCount() - left :]) for row in texts)
        if too_wide or (self.grid.key == "settings" and top + height > self.grid.rowCount()):
            advice = "Start further up or left, copy it with its headings, or bring it in with File > Import."
            show_error(self, "Paste", f"A range of {height:,} × {width} cells does not fit here. {advice}")
            return
        # A range is repeated over a selection that is a whole multiple of it.
        blocks = [(self._filled(rows), columns) for rows, columns in self.selected_blocks()]
        if any(len(rows) % height or len(columns) % width for rows, columns in blocks):
            blocks = [(range(top, top + height), range(left, left + width))]
        self._fill(dict.fromkeys(blocks, texts), "paste", mark)

    def fill_down(self) -> None:
        """Copies the top row of the selection downwards; into a single row, copies the row above."""
        tiles = {}
        for rows, columns in self.selected_blocks():
            source = rows[0] if len(rows) > 1 else max(rows[0] - 1, 0)
            tiles[self._filled(rows), columns] = [[exact_text(self.grid.cell(source, c)) for c in columns]]
        self._fill(tiles, "fill down", None)

    def _fill(self, tiles: dict[Block, Texts], name: str, mark: str | None) -> None:
        """Repeats each block's texts over it. With no `mark` they are read as if typed."""
        grid = self.grid
        if isinstance(grid, TableModel):
            self._store(_size(tiles), lambda: grid.stored(self._parsed(tiles, mark)), name)
        else:
            grid.write(self._parsed(tiles, mark), name)

    def _store(
        self, size: int, changes: Callable[[], Changes], name: str, profiles: Sequence[str] = ()
    ) -> None:
        grid, before = self.grid, self.grid.document.case
        assert isinstance(grid, TableModel)

        def work() -> tuple[Changes, Case, Case]:
            cells = changes()
            case = grid.edited(add_profiles(before, profiles) if profiles else before, cells)
            return cells, case, with_days(case, len(grid.table.rows)) if grid.key == "profiles" else case

        cells, undated, case = self._patiently(size, work)
        grid.store(case, name)
        self.widen(cells)
        if case is not undated:
            self.told.emit(f"The new rows had no Day, so every {HOURS_A_DAY} of them were made one.")

    def _parsed(self, tiles: dict[Block, Texts], mark: str | None) -> Changes:
        changes: dict[int, dict[int, Cell]] = {}
        for (rows, columns), texts in tiles.items():
            for row, line in zip(rows, cycle(texts)):
                for index, text in zip(columns, cycle(line)):
                    if column := self.grid.column(row, index):
                        cell = parse_cell(column, text, mark) if mark else typed_cell(column, text)
                        changes.setdefault(row, {})[index] = cell
        return changes

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if action not in _TABS.values():
            self._tabbed_from = None
        elif self._tabbed_from is None:
            self._tabbed_from = self.currentIndex().column()
        return super().moveCursor(action, modifiers)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def _enter(self, step: int = 1) -> None:
        """After a run of tabs, goes back to the column where it began."""
        index = self.currentIndex()
        column = index.column() if self._tabbed_from is None or step < 0 else self._tabbed_from
        self.go_to(max(index.row() + step, 0), max(column, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != QTableView.State.EditingState:
                self._enter(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif asks_for_drop_down(event):
            self.drop_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, _Hint.NoHint if hint in (*_TABS, _Hint.SubmitModelCache) else hint)
        if hint == _Hint.SubmitModelCache:
            self._enter()
        elif (
            hint in _TABS
            and (index := self.moveCursor(_TABS[hint], Qt.KeyboardModifier.NoModifier)).isValid()
        ):
            self._select(index)


def _size(blocks: Iterable[Block]) -> int:
    return sum(len(rows) * len(columns) for rows, columns in blocks)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMED]) + more
