"""The tabs that set two things side by side: two runs, or the company's plan and the system's."""

from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget

from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import SitingPlot
from gep_desktop.gui.results._pane import Choice, Pane, beside, column_of, invitation, row_of, stacked
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import figure_comparison, input_changes, plan_comparison, same_inputs, system_summary
from gep_desktop.reports import outcome_tables as tables
from gep_desktop.results import SystemView


class ComparePane(Pane):
    title = "Compare runs"
    lists_other_runs = True

    @staticmethod
    def suits(run: Run) -> bool:
        return True

    def build(self) -> None:
        self.other = Choice("Compare &with", 40)
        self.inputs, self.plans, self.profits = FiguresTable(), FiguresTable(), FiguresTable()
        self.siting = SitingPlot()
        self._right = stacked((self.profits, 1), (self.siting, 1))
        parts = beside((stacked((self.plans, 2), (self.inputs, 3)), 1), (self._right, 1))
        self._pages = QStackedWidget()
        self._pages.addWidget(
            invitation("There is only this run", "Change an input and run again to compare.")
        )
        self._pages.addWidget(column_of(row_of(self.other.label, self.other, None), parts))
        self.body.addWidget(self._pages)
        self.other.currentIndexChanged.connect(self._compare)

    def fill(self) -> None:
        runs = self.document.runs
        self._others = [run for run in runs if run is not self.run]
        before = next(index for index, run in enumerate(runs) if run is self.run) - 1
        self.other.offer((run.name for run in self._others), max(before, 0))
        self._pages.setCurrentIndex(1 if self._others else 0)
        if self._others:
            self._compare()

    def _compare(self) -> None:
        first, second = self._others[self.other.currentIndex()], self.run
        self.inputs.show_figures(input_changes(first, second), "The two runs had the same inputs.")
        self.plans.show_figures(plan_comparison(first, second))
        figures = figure_comparison(first, second)
        self._right.setVisible(figures is not None)
        if figures is None or (earlier := tables.main_result(first.outcome)) is None:
            return
        self.profits.show_figures(figures)
        names = (first.name, second.name if second.name != first.name else f"{second.name} (this run)")
        self.siting.show_plans(second.case, dict(zip(names, (earlier.plan, self.result.plan), strict=True)))
        self.siting.setVisible(first.case.years == second.case.years)


class SystemPane(Pane):
    title = "System's view"
    lists_other_runs = True

    def build(self) -> None:
        self.find_button = QPushButton("Find the least-cost plan")
        self.words, self.siting, self.totals = plain_label(wrap=True), SitingPlot(), FiguresTable()
        self.years, self.prices = FiguresTable(titled=False), FiguresTable(titled=False)
        details = QTabWidget(documentMode=True)
        details.addTab(self.years, "By year")
        details.addTab(self.prices, "Prices by bus")
        offer = invitation(
            "What would the system build?",
            "The plan of least total cost, over the same candidates, shows how much of your profit "
            "comes from building less than the system needs.",
            self.find_button,
        )
        parts = beside((self.totals, 45), (stacked((self.siting, 1), (details, 1)), 55))
        self._pages = QStackedWidget()
        self._pages.addWidget(offer)
        self._pages.addWidget(column_of(self.words, parts))
        self.body.addWidget(self._pages)
        self.find_button.clicked.connect(self._find)
        self.find_button.setDisabled(self.runner.busy)
        self.runner.busy_changed.connect(self.find_button.setDisabled)

    def fill(self) -> None:
        case, runs = self.run.case, (self.run, *reversed(self.document.runs))
        views = (r.outcome for r in runs if isinstance(r.outcome, SystemView) and same_inputs(r.case, case))
        view = next(views, None)
        self._pages.setCurrentIndex(0 if view is None else 1)
        if view is not None:
            self.words.setText(" ".join(system_summary(view)))
            self.siting.show_plans(case, tables.system_plans(view))
            self.totals.show_figures(tables.system_view_table(case, view))
            self.years.show_figures(tables.system_year_table(view))
            self.prices.show_figures(tables.system_price_table(view))

    def _find(self) -> None:
        self.runner.start(Job("system_view", self.run.case, self.runner.options))
