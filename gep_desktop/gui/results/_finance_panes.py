"""The tabs that treat the plan as an investment."""

from PySide6.QtWidgets import QPushButton

from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import BreakEvenPlot, CashPlot, NetworkPlot, TornadoPlot, earnings_state, layout_of
from gep_desktop.gui.results._pane import Choice, Pane, beside, column_of, row_of, stacked
from gep_desktop.gui.results._placing import Placing
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import (
    builds_nothing,
    candidates,
    cash_flow_table,
    main_result,
    performance_table,
    plan_table,
)
from gep_desktop.reports import review_tables as tables
from gep_desktop.results import Review, Test


def _has_cash_flow(run: Run) -> bool:
    result = main_result(run.outcome)
    return result is not None and result.finance is not None


def _invests(run: Run) -> bool:
    result = main_result(run.outcome)
    return result is not None and result.finance is not None and not builds_nothing(run.case, result)


class CashPane(Pane):
    title = "Cash flow"
    suits = staticmethod(_invests)

    def build(self) -> None:
        self.table, self.plot, self.plan, self.assets = (
            FiguresTable(),
            CashPlot(),
            FiguresTable(),
            FiguresTable(),
        )
        above, below = beside((self.table, 58), (self.plot, 42)), beside((self.plan, 1), (self.assets, 1))
        self.body.addWidget(stacked((above, 3), (below, 2)))

    def fill(self) -> None:
        case, result = self.run.case, self.result
        self.table.show_figures(cash_flow_table(case, result))
        self.plot.show_result(result)
        self.plan.show_figures(plan_table(case, result))
        self.assets.show_figures(performance_table(case, result), "This run has no figures by asset.")


class _TestPane(Pane):
    """Shows what is known of some tests of the plan, and offers to finish them."""

    tests: tuple[Test, ...]
    offer: str

    def build(self) -> None:
        self.button, self.words = QPushButton(self.offer), plain_label(role="strong", wrap=True)
        self.button.setProperty("role", "primary")
        self.button.setToolTip("Solves the case several more times. Stop keeps what is finished.")
        self.button.setDisabled(self.runner.busy)
        self.button.clicked.connect(self._start)
        self.runner.busy_changed.connect(self.button.setDisabled)
        self.foot = row_of(self.words, self.button)
        self.foot.setStretchFactor(self.words, 1)

    @property
    def review(self) -> Review:
        return self.result.review or Review()

    def conclude(self, *sentences: str) -> None:
        self.words.setText(" ".join(filter(None, sentences)))
        self.button.setVisible(not set(self.tests) <= set(self.review.done))

    def _start(self) -> None:
        self.runner.start(
            Job("review", self.run.case, self.runner.options, result=self.result, tests=self.tests)
        )


class StressPane(_TestPane):
    title = "Stress tests"
    tests = ("tornado", "entry", "replan")
    offer = "&Finish the tests, and find where the best plan changes"
    suits = staticmethod(_has_cash_flow)

    def build(self) -> None:
        super().build()
        self.plot, self.table, self.entry = TornadoPlot(), FiguresTable(titled=False), FiguresTable()
        self.body.addWidget(beside((stacked((self.plot, 3), (self.entry, 2)), 1), (self.table, 1)), 1)
        self.body.addLayout(self.foot)

    def fill(self) -> None:
        result = self.result
        self.plot.show_result(result)
        self.table.show_figures(tables.tornado_table(result))
        untested = "No rival would enter." if self.review.entry else "Not tested yet."
        self.entry.show_figures(tables.entry_table(self.run.case, result), untested)
        self.conclude(tables.tornado_conclusion(result), tables.entry_conclusion(result))


class BreakEvenPane(_TestPane):
    title = "Break-even"
    tests = ("earnings", "break-even")
    offer = "&Find exact costs, and price every bus"

    @staticmethod
    def suits(run: Run) -> bool:
        return _has_cash_flow(run) and bool(candidates(run.case))

    def build(self) -> None:
        super().build()
        self.plot, self.table, self.diagram = BreakEvenPlot(), FiguresTable(titled=False), NetworkPlot()
        self.candidate, self.places = Choice("&One more", 18), plain_label(wrap=True)
        self._placing = Placing(self.diagram)
        choice = row_of(self.candidate.label, self.candidate, self.places)
        choice.setStretchFactor(self.places, 1)
        self._map = column_of(choice, self.diagram)
        self.body.addWidget(beside((stacked((self.plot, 1), (self.table, 1)), 48), (self._map, 52)), 1)
        self.body.addLayout(self.foot)
        self.candidate.currentIndexChanged.connect(self._show_earnings)

    def fill(self) -> None:
        self.plot.show_result(self.result)
        self.table.show_figures(tables.break_even_table(self.result))
        self.conclude(tables.break_even_conclusion(self.result))
        self.candidate.offer(found.candidate for found in self.review.earnings)
        self._map.setVisible(bool(self.review.earnings))
        if self.review.earnings:
            self._show_earnings()

    def shutdown(self) -> None:
        self._placing.stop()

    def _show_earnings(self) -> None:
        found = self.review.earnings[self.candidate.currentIndex()]
        self.places.setText(tables.earnings_conclusion(found))
        self._placing.show(layout_of(self.run.case), earnings_state(self.run.case, self.result, found))
