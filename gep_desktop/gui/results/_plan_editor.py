"""Edits a plan by choosing among what the case allows."""

from collections import Counter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.case import Case, split_list
from gep_desktop.gui.common import plain_label, subheading
from gep_desktop.gui.results._pane import Choice, row_of
from gep_desktop.reports import candidates, committed_builds, counted_builds
from gep_desktop.results import Build, Plan

_HEADERS = ("Candidate", "Location", "In service", "Number", "")


class BuildRow:
    """The controls of one row: a number of like builds."""

    def __init__(self, places: dict[str, tuple[str, ...]], years: range, build: Build, count: int) -> None:
        self._places, self._years = places, years
        self.candidate, self.location, self.year = (Choice(header) for header in _HEADERS[:3])
        self.count = QSpinBox(minimum=1, maximum=9999, value=count)
        self.count.setAccessibleName("Number")
        self.remove = QToolButton(autoRaise=True)
        self.remove.setText("Remove")
        self.candidate.offer(places, list(places).index(build.candidate))
        self.location.offer(places[build.candidate], places[build.candidate].index(build.location))
        self.year.offer(map(str, years), years.index(build.year))
        self.widgets = (self.candidate, self.location, self.year, self.count, self.remove)

    @property
    def builds(self) -> Plan:
        year = self._years[self.year.currentIndex()]
        return (Build(self.candidate.currentText(), self.location.currentText(), year),) * self.count.value()

    def follow_candidate(self) -> None:
        self.location.offer(self._places[self.candidate.currentText()])


class PlanEditor(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[BuildRow] = []
        self._places: dict[str, tuple[str, ...]] = {}
        self._counts: dict[str, int] = {}
        self._years = range(0)
        self._committed: Plan = ()
        self._table = QTableWidget(0, len(_HEADERS))
        self._table.setShowGrid(False)
        self._table.setTabKeyNavigation(False)
        self._table.setHorizontalHeaderLabels(_HEADERS)
        self._table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self._table.verticalHeader().hide()
        for column in (0, 1):
            self._table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        for column in (2, 3, 4):
            self._table.setColumnWidth(column, self.fontMetrics().horizontalAdvance("In service") + 22)
        self.add_button, self.price_button = QPushButton("&Add a build"), QPushButton("&Price this plan")
        self.price_button.setProperty("role", "primary")
        self._remark = plain_label(role="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(subheading("Try your own plan"))
        layout.addWidget(self._table, 1)
        layout.addWidget(self._remark)
        layout.addLayout(row_of(self.add_button, None, self.price_button))
        self.add_button.clicked.connect(self.add_build)
        self.changed.connect(self._update_remark)

    @property
    def plan(self) -> Plan:
        return tuple(sorted(self._committed + tuple(build for row in self.rows for build in row.builds)))

    @property
    def fault(self) -> str:
        """Why the plan cannot be priced, if it cannot."""
        for name, built in Counter(build.candidate for build in self.plan).items():
            if built > self._counts[name]:
                return f"This builds {built} of {name}, whose Count is {self._counts[name]}. Build fewer."
        return ""

    def show_plan(self, case: Case, plan: Plan) -> None:
        """Committed projects are not the user's to move, so they get no row."""
        records = candidates(case)
        self._places = {
            name: split_list(r["sites"], case.sites) if "sites" in r else split_list(r["buses"], case.buses)
            for name, r in records.items()
        }
        self._counts = {name: r["count"] for name, r in records.items()}
        self._years, self._committed = case.years, committed_builds(case)
        self.rows = []
        self._table.setRowCount(0)
        for build, count in counted_builds(tuple((Counter(plan) - Counter(self._committed)).elements())):
            self._add_row(build, count)
        self.add_button.setEnabled(bool(self._places))
        self.changed.emit()

    def add_build(self) -> None:
        built = Counter(build.candidate for build in self.plan)
        name = max(self._places, key=lambda name: built[name] < self._counts[name])
        self._add_row(Build(name, self._places[name][0], self._years[0]), 1)
        self._table.scrollToBottom()
        self.rows[-1].location.setFocus()
        self.changed.emit()

    def _add_row(self, build: Build, count: int) -> None:
        row = BuildRow(self._places, self._years, build, count)
        self.rows.append(row)
        self._table.setRowCount(len(self.rows))
        for column, widget in enumerate(row.widgets):
            self._table.setCellWidget(len(self.rows) - 1, column, widget)
        row.candidate.currentIndexChanged.connect(row.follow_candidate)
        for choice in (row.candidate, row.location, row.year):
            choice.currentIndexChanged.connect(self.changed)
        row.count.valueChanged.connect(self.changed)
        row.remove.clicked.connect(self._remove)

    def _remove(self) -> None:
        index = [row.remove for row in self.rows].index(self.sender())  # type: ignore[arg-type]
        del self.rows[index]
        self._table.removeRow(index)
        self.changed.emit()

    def _update_remark(self) -> None:
        committed = "Committed projects are part of every plan." if self._committed else ""
        self._remark.setText(f"⚠ {self.fault}" if self.fault else committed)
        self._remark.setVisible(bool(self._remark.text()))
