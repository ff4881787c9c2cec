"""The tabs that say where the profit comes from, and what it rests on."""

from PySide6.QtWidgets import QListWidget

from gep_desktop.basics import millions, percent
from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import AssetPlot, DurationPlot, FuturePlot, OutagePlot, YearPlot
from gep_desktop.gui.results._pane import Choice, Pane, beside, is_explained, row_of, stacked
from gep_desktop.projects import Run
from gep_desktop.reports import (
    assumption_tables,
    first_year_standing,
    main_result,
    outage_coverage,
    performance_table,
    risk_summary,
)
from gep_desktop.reports import result_tables as tables


class YearPane(Pane):
    title = "By year"

    def build(self) -> None:
        self.plot, self.profit, self.system = YearPlot(), FiguresTable(), FiguresTable()
        self.body.addWidget(beside((stacked((self.profit, 1), (self.system, 1)), 55), (self.plot, 45)))

    def fill(self) -> None:
        self.plot.show_result(self.result)
        self.profit.show_figures(tables.year_table(self.result))
        self.system.show_figures(tables.system_table(self.result))


class AssetPane(Pane):
    title = "By asset"
    suits = staticmethod(is_explained)

    def build(self) -> None:
        self.plot, self.profit, self.output = AssetPlot(), FiguresTable(), FiguresTable()
        self.performance = FiguresTable()
        above, below = (
            beside((self.profit, 60), (self.plot, 40)),
            beside((self.performance, 1), (self.output, 1)),
        )
        self.body.addWidget(stacked((above, 1), (below, 1)))

    def fill(self) -> None:
        self.plot.show_result(self.result)
        self.profit.show_figures(tables.asset_table(self.result), "The company has no plant under this plan.")
        self.performance.show_figures(performance_table(self.run.case, self.result))
        self.output.show_figures(tables.output_table(self.result))


class OutagePane(Pane):
    title = "Outages"
    suits = staticmethod(is_explained)

    def build(self) -> None:
        self.plot, self.table, self.words = OutagePlot(), FiguresTable(), plain_label(wrap=True)
        self.body.addWidget(self.words)
        self.body.addWidget(beside((self.table, 45), (self.plot, 55)), 1)

    def fill(self) -> None:
        result = self.result
        assert result.explanation is not None
        scarcity = percent(result.explanation.scarcity_share)
        unserved = sum(year.energy_not_served for year in result.years)
        self.words.setText(
            f"{outage_coverage(self.run.case, result)} "
            f"{scarcity} of the market profit is earned while load is shed, "
            f"and {unserved:,.0f} MWh go unserved over the horizon."
        )
        self.plot.show_result(result)
        self.table.show_figures(tables.outage_table(result))


class PricePane(Pane):
    title = "Prices"
    suits = staticmethod(is_explained)

    def build(self) -> None:
        self.year, self.ties = Choice("&Year"), plain_label(role="muted")
        self.duration, self.spikes, self.table = DurationPlot(), DurationPlot(spikes=True), FiguresTable()
        self.body.addLayout(row_of(self.year.label, self.year, None, self.ties))
        self.body.addWidget(beside((self.duration, 40), (self.spikes, 40), (self.table, 20)), 1)
        self.year.currentIndexChanged.connect(self._show_year)

    def fill(self) -> None:
        assert self.result.explanation is not None
        worst = millions(self.result.explanation.profit_at_worst_ties)
        self.ties.setText(
            f"Where prices tie, the best for the company is taken. At the worst it earns {worst}."
        )
        years = [year.year for year in self.result.years]
        self.year.offer(map(str, years), years.index(first_year_standing(self.result)))
        self._show_year()

    def _show_year(self) -> None:
        year = int(self.year.currentText())
        for plot in (self.duration, self.spikes):
            plot.show_year(self.result, year)
        self.table.show_figures(tables.price_table(self.result, year))


class FuturePane(Pane):
    title = "Futures"

    @staticmethod
    def suits(run: Run) -> bool:
        result = main_result(run.outcome)
        return result is not None and bool(result.futures)

    def build(self) -> None:
        self.plot, self.table, self.words = FuturePlot(), FiguresTable(), plain_label(wrap=True)
        self.body.addWidget(self.words)
        self.body.addWidget(beside((self.table, 58), (self.plot, 42)), 1)

    def fill(self) -> None:
        self.words.setText(risk_summary(self.run.case, self.result))
        self.plot.show_result(self.result)
        self.table.show_figures(tables.future_table(self.result))


class AssumptionPane(Pane):
    title = "Assumptions"

    @staticmethod
    def suits(run: Run) -> bool:
        return True

    def build(self) -> None:
        self.topics, self.table = QListWidget(), FiguresTable(titled=False)
        self.topics.setSpacing(2)
        self.topics.setAccessibleName("Assumptions")
        self.body.addWidget(beside((self.topics, 18), (self.table, 82)))
        self.topics.currentRowChanged.connect(self._show_topic)

    def fill(self) -> None:
        self._tables = assumption_tables(self.run.case)
        self.topics.clear()
        self.topics.addItems([table.title for table in self._tables])
        self.topics.setCurrentRow(0)

    def _show_topic(self, row: int) -> None:
        if 0 <= row < len(self._tables):
            self.table.show_figures(self._tables[row])
