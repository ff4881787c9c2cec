"""The tables that an import found, with how many of their rows it read."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gep_desktop.gui.common import plain_tooltip, themes
from gep_desktop.importing import Outcome
from gep_desktop.importing.terms import IGNORE


class TableList(QTreeWidget):
    """The first rows are the outcome's readings, in order. A program's tables follow."""

    def __init__(self) -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.setAccessibleName("Tables found")
        self.setHeaderLabels(["Table found", "Read as", "Rows", "Read"])
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def choose(self, index: int) -> None:
        self.setCurrentIndex(self.model().index(index, 0))

    def show_outcome(self, outcome: Outcome | None) -> None:
        """Keeps the same table chosen, and sends no signal."""
        chosen = item.text(0) if (item := self.currentItem()) else None
        self.blockSignals(True)
        self.clear()
        for reading, account in outcome.accounts.items() if outcome else ():
            block = reading.block
            title = f"Joined to {block.joins.name}" if block.joins else reading.kind.title
            tip = f"{block.where()}\nLeft out: {account}" if account.left_out else block.where()
            self._add(
                [block.name, title[:32]],
                account.rows,
                account.read,
                tip,
                reading.kind is IGNORE or not account.read,
            )
        if outcome and (program := outcome.program):
            for name, rows, read in program.rows:
                self._add([name, program.format], rows, read, program.name, not read)
        items = [item for row in range(self.topLevelItemCount()) if (item := self.topLevelItem(row))]
        same = (row for row, item in enumerate(items) if item.text(0) == chosen)
        self.choose(next(same, next((row for row, item in enumerate(items) if item.text(3) != "0"), 0)))
        self.blockSignals(False)

    def _add(self, texts: list[str], rows: int, read: int, tip: str, muted: bool) -> None:
        item = QTreeWidgetItem(self, [*texts, f"{rows:,}", f"{read:,}"])
        for column in range(4):
            item.setToolTip(column, plain_tooltip(tip))
            if column > 1:
                item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if muted:
                item.setForeground(column, QColor(themes.current().muted))
