"""Shows a table of figures: read-only, sortable, and copied as Excel expects."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLabel, QTableView, QVBoxLayout, QWidget

from gep_desktop.gui.common._cell_text import clipboard_data
from gep_desktop.gui.common._widgets import make_action, plain_label, plain_tooltip
from gep_desktop.reports import natural_order
from gep_desktop.results import TEXT, Figures, Value

Index = QModelIndex | QPersistentModelIndex
_ALIGN = Qt.AlignmentFlag
# Plain numbers, because `data` is called several times for every cell painted.
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
_ALIGNMENT, _FONT = Qt.ItemDataRole.TextAlignmentRole.value, Qt.ItemDataRole.FontRole.value
_ROWS_MEASURED = 40
_PADDING = 22
_NARROWEST_TEXT = 130
_GAP = "\xa0\xa0\xa0"
"""After a number, to keep it clear of the text in the next column."""
_NOTHING = Figures("", [("", TEXT)], [])
_ROOT = QModelIndex()


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._bold = QFont(parent.font())
        self._bold.setBold(True)
        self.show_figures(_NOTHING)

    def show_figures(self, figures: Figures) -> None:
        self.beginResetModel()
        self.figures = figures
        self.order = list(range(len(figures.all_rows)))
        """The figures' row at each place on screen."""
        self.headers = [_two_lines(label, unit.shown) for label, unit in figures.columns]
        numbers, words = _ALIGN.AlignRight | _ALIGN.AlignVCenter, _ALIGN.AlignLeft | _ALIGN.AlignVCenter
        self._alignments = [
            words if figures.is_left_aligned(i) else numbers for i in range(len(figures.columns))
        ]
        self._gaps = ["" if alignment == words else _GAP for alignment in self._alignments]
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.figures.text(self.order[index.row()], index.column()) + self._gaps[index.column()]
        if role == _ALIGNMENT:
            return self._alignments[index.column()]
        if role == _FONT and index.row() == len(self.figures.rows):
            return self._bold
        if role == _TOOLTIP and self.figures.is_text(index.column()):
            return plain_tooltip(self.data(index))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == _DISPLAY:
            return "\n".join(line + self._gaps[section] for line in self.headers[section].split("\n"))
        return self._alignments[section] if role == _ALIGNMENT else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """The total stays last. Column -1 brings back the first order."""
        rows = self.figures.rows

        def key(row: int) -> tuple[int, Any]:
            value = rows[row][column] if column >= 0 else row
            return (1, value) if isinstance(value, int | float) else (0, natural_order(value or ""))

        self.beginResetModel()
        descending = column >= 0 and order == Qt.SortOrder.DescendingOrder
        self.order[: len(rows)] = sorted(range(len(rows)), key=key, reverse=descending)
        self.endResetModel()


def _two_lines(label: str, unit: str) -> str:
    words = [*label.split(), *([f"({unit})"] if unit else [])]
    splits = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words)))
    whole = " ".join(words)
    return (
        whole if len(whole) <= 11 else "\n".join(min(splits, key=lambda s: max(map(len, s)), default=[whole]))
    )


class _Grid(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.source = _Model(self)
        self.setModel(self.source)
        self._widths: list[int] = []
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(make_action(self, "&Copy selected rows", self.copy))
        self.addAction(make_action(self, "Copy &table", lambda: self.copy(whole=True)))

    def show_figures(self, figures: Figures) -> None:
        self.source.show_figures(figures)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSectionsClickable(not figures.row_units)
        bold = QFont(self.font())
        bold.setBold(bool(figures.total))
        metrics = QFontMetrics(bold)
        rows = {*self.source.order[:_ROWS_MEASURED], *self.source.order[-1:]}
        self._widths = [
            _PADDING
            + max(map(metrics.horizontalAdvance, [*header.split("\n"), *(figures.text(r, c) for r in rows)]))
            for c, header in enumerate(self.source.headers)
        ]
        self._fit()

    def copy(self, *, whole: bool = False) -> None:
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        figures, order = self.source.figures, self.source.order
        rows = order if whole or not chosen else [order[row] for row in chosen]
        grid: list[Sequence[Value]] = [figures.headers(), *(figures.scaled(row) for row in rows)]
        QGuiApplication.clipboard().setMimeData(clipboard_data(grid))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.horizontalHeader().setSortIndicatorShown(column >= 0)
        self.source.sort(column, order)
        self._fit()

    def _fit(self) -> None:
        """Spare width is shared out. When it is short, the widest texts give way and wrap."""
        widths, figures = list(self._widths), self.source.figures
        spare = self.viewport().width() - sum(widths)
        for column in sorted(filter(figures.is_text, range(len(widths))), key=lambda c: -widths[c]):
            cut = max(0, min(-spare, widths[column] - _NARROWEST_TEXT))
            widths[column] -= cut
            spare += cut
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + max(spare, 0) // len(widths))
        usual = self.verticalHeader().defaultSectionSize()
        for row in range(min(len(self.source.order), _ROWS_MEASURED)):
            self.setRowHeight(
                row, max(usual, self.sizeHintForRow(row) + 4) if widths != self._widths else usual
            )


class FiguresTable(QWidget):
    row_chosen = Signal(int)
    """An index into the figures' rows, however they are sorted."""

    def __init__(self, *, titled: bool = True) -> None:
        super().__init__()
        self.grid, self._title, self._note = _Grid(), subheading(), plain_label(role="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self._title)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self._note)
        self._title.setVisible(titled)
        self.grid.selectionModel().currentRowChanged.connect(self._announce)

    @property
    def figures(self) -> Figures:
        return self.grid.source.figures

    def show_figures(self, figures: Figures, empty: str = "") -> None:
        """`empty` takes the note's place when there are no rows."""
        self.grid.show_figures(figures)
        self.grid.setAccessibleName(figures.title)
        self._title.setText(figures.title)
        self._note.setText(figures.note if figures.rows else empty)
        self._note.setVisible(bool(self._note.text()))

    def choose(self, row: int) -> None:
        index = self.grid.source.index(self.grid.source.order.index(row), 0)
        self.grid.setCurrentIndex(index)
        self.grid.scrollTo(index)

    def _announce(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self.figures.rows):
            self.row_chosen.emit(self.grid.source.order[index.row()])


def subheading(text: str = "") -> QLabel:
    label = plain_label(text)
    label.setStyleSheet("font-weight: 600")
    return label
