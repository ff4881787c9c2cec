"""The network diagram of a year, with a drill-down to one market."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QTabWidget

from gep_desktop.gui.common import STOPPED, FiguresTable, Runner, plain_label
from gep_desktop.gui.plots import (
    GridState,
    NetworkPlot,
    block_name,
    layout_of,
    market_state,
    year_state,
)
from gep_desktop.gui.results._pane import Choice, Pane, beside, row_of
from gep_desktop.gui.results._placing import Placing
from gep_desktop.jobs import Job
from gep_desktop.reports import bus_table, dispatch_table, flow_table, line_table, price_table
from gep_desktop.results import Figures, MarketKey, MarketSnapshot

_HINT = "Scroll to zoom, drag to move, point for details."


class NetworkPane(Pane):
    title = "Network"

    def build(self) -> None:
        self.year, self.one_market = Choice("&Year"), QCheckBox("&One market")
        self.one_market.setToolTip("Drill down to one scenario, and one load block or hour")
        self.choices = {
            "future": Choice("Future", 10),
            "outage": Choice("Out of service", 18),
            "wind": Choice("Wind", 6),
            "block": Choice("Block", 12),
        }
        self.status, self.diagram = plain_label(role="muted", wrap=True), NetworkPlot()
        self.buses, self.lines, self.dispatch = (FiguresTable(titled=False) for _ in range(3))
        self.market: MarketSnapshot | None = None
        self._wanted: Job | None = None
        self._inspector = Runner(self)
        self._placing = Placing(self.diagram)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        self._tables = QTabWidget(documentMode=True)
        for table, name in ((self.buses, "Buses"), (self.lines, "Lines"), (self.dispatch, "Dispatch")):
            self._tables.addTab(table, name)
        choices = [widget for choice in self.choices.values() for widget in (choice.label, choice)]
        controls = row_of(self.year.label, self.year, self.one_market, *choices)
        controls.insertSpacing(3, 12)
        controls.addSpacing(12)
        controls.addWidget(self.status, 1)
        self.body.addLayout(controls)
        self.body.addWidget(beside((self.diagram, 68), (self._tables, 32)), 1)

    def _connect(self) -> None:
        self.year.currentIndexChanged.connect(self._update)
        self.one_market.toggled.connect(self._update)
        for choice in self.choices.values():
            choice.currentIndexChanged.connect(self._update)
        self._inspector.finished.connect(self._show_market)
        self._inspector.failed.connect(self._show_failure)
        self._inspector.busy_changed.connect(self._inspect)
        self.buses.row_chosen.connect(self._select_bus)
        self.diagram.bus_clicked.connect(self._choose_bus)

    def fill(self) -> None:
        self.market = None
        self.choices["block"].label.setText(block_name(self.run.case))
        years = [str(year.year) for year in self.result.years]
        # In the last year the whole plan stands.
        self.year.offer(years, None if years == self.year.names else len(years) - 1)
        if self.one_market.isChecked():
            self._show_year()
        self._update()

    def shutdown(self) -> None:
        self._wanted = None
        self._placing.stop()
        self._inspector.shutdown()

    def _update(self) -> None:
        if not self.one_market.isChecked():
            self._wanted = None
            self._show_year()
            return
        key = MarketKey(int(self.year.currentText()))
        # Each year has its own outages, so a new year starts from the first and finds the old one by name.
        if self.market is not None:
            key = replace(key, **{name: choice.currentIndex() for name, choice in self.choices.items()})
            key = key if key.year == self.market.key.year else replace(key, outage=0)
        self._wanted = Job("inspect", self.run.case, plan=self.result.plan, key=key)
        self.status.setText("Clearing the market…")
        self._inspect()

    def _inspect(self) -> None:
        """Choices made while a market clears are skipped, but for the last."""
        if self._wanted is not None and not self._inspector.busy:
            self._inspector.start(self._wanted)

    def _show_year(self) -> None:
        case, result, year = self.run.case, self.result, int(self.year.currentText())
        self.market = None
        for choice in self.choices.values():
            choice.offer(())
            choice.reveal(False)
        lines = line_table(case, result, year)
        self._show(year_state(case, result, year), price_table(result, year), lines, None)

    def _show_market(self, job: Job, market: MarketSnapshot) -> None:
        if job is not self._wanted:
            return
        self._wanted, self.market, labels = None, market, market.labels
        offered = (labels.futures, labels.outages, labels.winds, labels.blocks)
        for (name, choice), names in zip(self.choices.items(), offered, strict=True):
            chosen = getattr(market.key, name)
            # The list may be open, so it is left alone unless it has changed.
            if choice.names != list(names):
                choice.offer(names, None if name == "outage" else chosen)
            choice.reveal(len(names) > 1)
        if self.choices["outage"].currentIndex() != market.key.outage:
            self._update()
            return
        state = market_state(job.case, job.plan, market)
        self._show(state, bus_table(market), flow_table(job.case, market), dispatch_table(market))

    def _show_failure(self, job: Job, message: str) -> None:
        if job is self._wanted:
            self.one_market.setChecked(False)
            self.status.setText("" if message == STOPPED else f"⚠ The market could not be cleared: {message}")

    def _show(self, state: GridState, buses: Figures, lines: Figures, dispatch: Figures | None) -> None:
        self.buses.show_figures(buses)
        self.lines.show_figures(lines, "This run has no figures for lines.")
        self._tables.setTabVisible(2, dispatch is not None)
        if dispatch is not None:
            self.dispatch.show_figures(dispatch)
        self.status.setText(_HINT if dispatch is None else "")
        self._placing.show(layout_of(self.run.case), state)

    def _select_bus(self, row: int) -> None:
        if not self._placing.isActive():
            self.diagram.select_bus(str(self.buses.figures.rows[row][0]))

    def _choose_bus(self, bus: str) -> None:
        self._tables.setCurrentWidget(self.buses)
        self.buses.choose(self.buses.figures.column("Bus").index(bus))
