"""The Results page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from gep_desktop.gui.common import Document, Runner, make_action, plain_caption
from gep_desktop.gui.plots import Plot
from gep_desktop.gui.results import _detail_panes as details
from gep_desktop.gui.results._alternatives_pane import AlternativesPane
from gep_desktop.gui.results._compare_panes import ComparePane, SystemPane
from gep_desktop.gui.results._export import export_report, export_workbook
from gep_desktop.gui.results._finance_panes import BreakEvenPane, CashPane, StressPane
from gep_desktop.gui.results._hours_pane import HoursPane
from gep_desktop.gui.results._network_pane import NetworkPane
from gep_desktop.gui.results._pane import Pane, column_of, invitation
from gep_desktop.gui.results._report_tests import finish_first_tests
from gep_desktop.gui.results._run_bar import RunBar
from gep_desktop.gui.results._summary_pane import StudySummaryPane, SummaryPane
from gep_desktop.gui.results._sweep_button import SweepButton
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import main_result, same_inputs
from gep_desktop.results import Result, SystemView

PANES: tuple[type[Pane], ...] = (
    SummaryPane,
    StudySummaryPane,
    CashPane,
    StressPane,
    BreakEvenPane,
    details.YearPane,
    details.AssetPane,
    AlternativesPane,
    NetworkPane,
    HoursPane,
    details.OutagePane,
    details.PricePane,
    details.FuturePane,
    SystemPane,
    ComparePane,
    details.AssumptionPane,
)
P = TypeVar("P", bound=Pane)


class ResultsView(QWidget):
    told = Signal(str)
    """A line for the status bar."""

    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._panes: dict[type[Pane], Pane] = {}
        self._filled: dict[type[Pane], tuple[Run, ...]] = {}
        """The runs from which each pane was last filled."""
        self._kind: type[Pane] = SummaryPane
        self._suited: list[type[Pane]] = []
        self._refresher = QTimer(self, singleShot=True, interval=0)
        # The pause lets input and painting through between steps.
        self._stepper = QTimer(self, interval=10)
        self.workbook_action = make_action(
            self, "Export results &workbook…", lambda: self._export(export_workbook)
        )
        self.report_action = make_action(
            self,
            "Export PDF re&port…",
            lambda: self._export(partial(export_report, complete=self._tested)),
            "Ctrl+P",
        )
        self.sweep_button, self._export_menu = SweepButton(runner), QMenu(self)
        export_button = QPushButton("Export")
        export_button.setMenu(self._export_menu)
        self.bar = RunBar(document, self.sweep_button, export_button)
        self.tabs = QTabBar(documentMode=True, expanding=False)
        self._lay_out()
        self._connect()
        self._changed()

    @property
    def run(self) -> Run | None:
        return self.bar.run

    def export_actions(self) -> list[QAction]:
        return [self.workbook_action, self.report_action]

    def open_pane(self, kind: type[P]) -> P:
        """Turns to a tab that suits the chosen run, and returns it filled."""
        self._kind = kind
        self._refresh()
        while self._stepper.isActive():
            self._step()
        pane = self._panes.get(self._kind)
        if not isinstance(pane, kind):
            raise LookupError(f"This run has no {kind.title} tab.")
        return pane

    def shutdown(self) -> None:
        self._refresher.stop()
        self._stepper.stop()
        for pane in self._panes.values():
            pane.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _lay_out(self) -> None:
        self.tabs.setAccessibleName("Views of the run")
        self._stack, self._pages = QStackedWidget(), QStackedWidget()
        # A pane that is made but not yet filled must not show.
        self._stack.addWidget(QWidget())
        filled = column_of(self.bar, self.tabs, self._stack)
        for widget in (self.bar, self.tabs):
            filled.layout().setStretchFactor(widget, 0)  # type: ignore[union-attr]
        self._pages.addWidget(invitation("No results yet", "Press Run (F5) to find the best plan."))
        self._pages.addWidget(filled)
        QVBoxLayout(self).addWidget(self._pages)

    def _connect(self) -> None:
        self._refresher.timeout.connect(self._refresh)
        self._stepper.timeout.connect(self._step)
        self._export_menu.aboutToShow.connect(self._list_exports)
        self.tabs.currentChanged.connect(self._turn_to)
        self.bar.chosen.connect(self._changed)
        self._document.case_changed.connect(self._changed)
        self._document.runs_changed.connect(self._changed)
        self._document.run_added.connect(self._show_new)
        self._document.reset.connect(self._start_over)
        self._runner.finished.connect(self._keep_review)

    def _changed(self) -> None:
        for action in self.export_actions():
            action.setEnabled(bool(self._document.runs))
        if self.isVisible():
            self._refresher.start()

    def _show_new(self, run: Run) -> None:
        """A study is drawn on its own page, and an edited plan beside the run it was made from."""
        result, shown = main_result(run.outcome), self.run
        if result is None:
            return
        edited = result.status == "evaluated" and self._kind is AlternativesPane
        if not (edited and shown and same_inputs(shown.case, run.case)):
            self._kind = SystemPane if isinstance(run.outcome, SystemView) else SummaryPane
            self.bar.choose(run)

    def _keep_review(self, job: Job, reviewed: Result) -> None:
        """Tests of a plan join the run that they were asked for, if it is still there."""
        for index, run in enumerate(self._document.runs if job.kind == "review" else ()):
            if main_result(run.outcome) is job.result:
                view, shown = run.outcome, self.run is run
                outcome = replace(view, company=reviewed) if isinstance(view, SystemView) else reviewed
                self._document.update_run(index, run := replace(run, outcome=outcome))
                if shown:
                    self.bar.choose(run)

    def _start_over(self) -> None:
        self.shutdown()
        self._kind = SummaryPane
        self._filled.clear()
        self.bar.choose(None)

    def _turn_to(self, index: int) -> None:
        self._kind = self._suited[index]
        self._refresh()

    def _refresh(self) -> None:
        self._refresher.stop()
        run = self.run
        self._pages.setCurrentIndex(0 if run is None else 1)
        if run is None:
            return
        self.bar.refresh()
        self.sweep_button.show_run(run)
        self._offer_tabs([kind for kind in PANES if kind.suits(run)])
        self._stepper.start()

    def _offer_tabs(self, suited: list[type[Pane]]) -> None:
        self._kind = self._kind if self._kind in suited else suited[0]
        self.tabs.blockSignals(True)
        if suited != self._suited:
            self._suited = suited
            while self.tabs.count():
                self.tabs.removeTab(0)
            for kind in suited:
                self.tabs.addTab(kind.title)
        self.tabs.setCurrentIndex(suited.index(self._kind))
        self.tabs.blockSignals(False)

    def _step_towards(self, kind: type[Pane], run: Run) -> bool:
        """Makes the pane, or fills it, or shows it. Together they could hold up the window."""
        sources = (run, *(self._document.runs if kind.lists_other_runs else ()))
        if kind not in self._panes:
            self._panes[kind] = kind(self._document, self._runner)
            self._stack.addWidget(self._panes[kind])
        elif list(map(id, sources)) != list(map(id, self._filled.get(kind, ()))):
            self._filled[kind] = sources
            self._panes[kind].show_run(run)
        else:
            self._stack.setCurrentWidget(self._panes[kind])
            return True
        return False

    def _step(self) -> None:
        run = self.run
        if run is None or not self._kind.suits(run) or self._step_towards(self._kind, run):
            self._stepper.stop()
        else:
            self._stepper.start()  # The pause counts from the end of the step.

    def _list_exports(self) -> None:
        menu = self._export_menu
        menu.clear()
        menu.addActions(self.export_actions())
        menu.addSeparator()
        for plot in self._stack.findChildren(Plot):
            if plot.isVisible():
                name = plain_caption(plot.title.split(":")[0].split(";")[0])
                menu.addAction(make_action(menu, f"Save “{name}” as PNG or SVG…", plot.ask_export))

    def _tested(self, run: Run) -> Run:
        finish_first_tests(self, self._runner, run)
        shown = self.run
        return shown if shown and (shown.name, shown.created) == (run.name, run.created) else run

    def _export(self, export: Callable[..., Path | None]) -> None:
        if (run := self.run) and (path := export(self, run, stale=self._document.is_stale(run))):
            self.told.emit(f"Saved {path}")
