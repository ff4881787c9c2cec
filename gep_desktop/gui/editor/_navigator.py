"""The list of tables, with the rows and errors in each."""

from collections import Counter

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gep_desktop.basics import Problem
from gep_desktop.case import CANDIDATE_TABLES, TABLES
from gep_desktop.gui.common import Document, themes

_GROUPS = {
    "Case": ("settings", "import_notes"),
    "System": ("units", "offer_steps", "storage", "lines", "dc_links", "buses"),
    "Load and weather": ("loads", "profiles", "blocks"),
    "Investment": (*CANDIDATE_TABLES, "investment_costs", "commitments", "budgets"),
    "Wind": ("wind_sites", "wind_speeds", "wind_correlation", "power_curves", "wind_farms"),
}


class Navigator(QTreeWidget):
    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._errors: Counter[str | None] = Counter()
        self.entries: dict[str, QTreeWidgetItem] = {}
        self.setAccessibleName("Tables")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(10)
        self.setStyleSheet("QTreeView::item { padding: 1px 2px; }")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        rest = tuple(key for key in TABLES if not any(key in keys for keys in _GROUPS.values()))
        for title, keys in {**_GROUPS, "Long term": rest}.items():
            self._add_group(title, keys)
        self.expandAll()
        self.currentItemChanged.connect(self._choose)
        document.case_changed.connect(self._refresh)
        themes.notifier.changed.connect(self._refresh)
        self._refresh()

    def _add_group(self, title: str, keys: tuple[str, ...]) -> None:
        group = QTreeWidgetItem(self, [title])
        font = group.font(0)
        font.setBold(True)
        group.setFont(0, font)
        group.setFlags(Qt.ItemFlag.ItemIsEnabled)
        for key in keys:
            self.entries[key] = QTreeWidgetItem(group, [TABLES[key].title if key in TABLES else "Settings"])
            self.entries[key].setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def _choose(self, item: QTreeWidgetItem) -> None:
        for key, entry in self.entries.items():
            if entry is item:
                self.chosen.emit(key)

    def mark(self, errors: tuple[Problem, ...]) -> None:
        self._errors = Counter(problem.table for problem in errors)
        self._refresh()

    def _refresh(self) -> None:
        theme = themes.current()
        for key, entry in self.entries.items():
            rows = len(self._document.case.table(key).rows) if key in TABLES else 0
            # Only an import fills it.
            entry.setHidden(key == "import_notes" and not rows and not entry.isSelected())
            entry.setText(1, ("! " if self._errors[key] else "") + (f"{rows:,}" if rows else ""))
            entry.setForeground(0, QColor(theme.error if self._errors[key] else theme.text))
            entry.setForeground(1, QColor(theme.error if self._errors[key] else theme.muted))
