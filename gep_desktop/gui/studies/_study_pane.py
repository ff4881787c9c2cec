"""One study: its profit curve, the chosen point's plans, and a row for each point."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget

from gep_desktop.case import Case
from gep_desktop.gui.common import FiguresTable
from gep_desktop.gui.plots import ProfitPlot, SitingPlot
from gep_desktop.gui.studies._wind_pane import WindPane
from gep_desktop.reports import named_results, study_table
from gep_desktop.results import Study, SweepPoint
from gep_desktop.studies import PARAMETERS


class StudyPane(QSplitter):
    point_changed = Signal()

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.case = Case()
        self.study: Study | None = None
        self._following = True
        self._selected = -1
        self.profit, self.siting, self.wind = ProfitPlot(), SitingPlot(), WindPane()
        self.table = FiguresTable(titled=False)
        plots = QSplitter(childrenCollapsible=False)
        plots.addWidget(self.profit)
        plots.addWidget(self.siting)
        plots.setSizes([600, 400])
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(plots, "Profit and siting")
        self.tabs.addTab(self.wind, "Correlation and spillage")
        self.addWidget(self.tabs)
        self.addWidget(self.table)
        self.setChildrenCollapsible(False)
        self.setSizes([660, 340])
        self.profit.point_chosen.connect(self.choose)
        self.table.row_chosen.connect(self.choose)

    @property
    def point(self) -> SweepPoint | None:
        return self.study.points[self._selected] if self.study and self._selected >= 0 else None

    def show_study(self, case: Case, study: Study | None) -> None:
        """Shows the newest point of a growing study, until the user chooses one."""
        grown = case is self.case and study and self.study and study.points[:1] == self.study.points[:1]
        self.case, self.study = case, study
        points = study.points if study else ()
        self._following = self._following or not grown
        if study is not None:
            self.table.show_figures(study_table(study))
        wind = study is not None and study.sweep.ignoring == "correlation"
        self.tabs.tabBar().setVisible(wind)
        if not wind:
            self.tabs.setCurrentIndex(0)
        self._select(len(points) - 1 if self._following else min(self._selected, len(points) - 1))

    def choose(self, index: int) -> None:
        if index >= 0:
            self._following = False
            self._select(index)

    def _select(self, index: int) -> None:
        self._selected = index
        if index >= 0:
            with QSignalBlocker(self.table):
                self.table.choose(index)
        self.profit.show_study(self.study, index)
        study, point = self.study, self.point
        results = named_results(study.sweep, point) if study and point else {}
        at = f" at {_spelled(study, point)}" if study and point else ""
        self.siting.title = f"Siting{at}: number in service (+ new)"
        self.siting.show_plans(self.case, {name: result.plan for name, result in results.items()})
        if study and study.sweep.ignoring == "correlation":
            self.wind.show_point(self.case, study.sweep, point)
        self.point_changed.emit()


def _spelled(study: Study, point: SweepPoint) -> str:
    prefix = "w = " if study.sweep.parameter == "risk_weight" else ""
    return prefix + PARAMETERS[study.sweep.parameter].spell(point.value)
