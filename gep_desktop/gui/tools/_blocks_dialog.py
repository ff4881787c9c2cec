"""Load blocks from an hourly load series."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSpinBox, QWidget

from gep_desktop.basics import Problem
from gep_desktop.case import HOURS_PER_YEAR, Case
from gep_desktop.gui.plots import Plot
from gep_desktop.gui.tools._dialog import ToolDialog
from gep_desktop.gui.tools._series_source import SeriesSource
from gep_desktop.importing import BlockFit, fit_blocks
from gep_desktop.scenarios import load_blocks

_CURVE_POINTS = 1000


class BlocksPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Time at or above this load (hours/year)", "Load (MW)", "Load duration curve")
        self.fit: BlockFit | None = None
        self.redraw()

    def show_fit(self, fit: BlockFit | None) -> None:
        self.fit = fit
        self.reset_view()

    def draw(self) -> None:
        for side in ("left", "bottom"):
            self.set_names(side, None if self.fit else ())
        if self.fit is None:
            self.show_message("No series yet.")
            return
        shares = np.linspace(0, 1, _CURVE_POINTS)
        loads = np.quantile(self.fit.load, 1 - shares)
        self.add_line((shares * HOURS_PER_YEAR).tolist(), loads.tolist(), "Series", 0)
        _, levels, hours = load_blocks(Case().with_tables(self.fit.table))
        edges = np.append(0, np.cumsum(hours)).repeat(2)[1:-1]
        self.add_line(edges.tolist(), (levels * loads[0]).repeat(2).tolist(), "Blocks", 1)
        self.set_titles(self.x_title, f"Load ({self.fit.unit})")


class BlocksDialog(ToolDialog):
    def __init__(self, parent: QWidget | None, case: Case) -> None:
        purpose = "The ticked series are added up, and cut into blocks that keep their peak and energy."
        super().__init__(parent, case, "Load blocks from a series", purpose)
        self.source, self.columns, self.plot = SeriesSource("load"), QListWidget(), BlocksPlot()
        self.count = QSpinBox(minimum=2, maximum=500, value=20)
        self.columns.setAccessibleName("Series to add up")
        self.form.addRow(self.source)
        self.form.addRow(self.columns)
        self.form.addRow("&Blocks", self.count)
        self.preview.addWidget(self.plot)
        self.source.changed.connect(self._list_columns)
        self.columns.itemChanged.connect(self.refresh)
        self.count.valueChanged.connect(self.refresh)
        self.refresh()

    def work(self) -> Callable[[], object] | None:
        items = (self.columns.item(row) for row in range(self.columns.count()))
        names = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        series = self.source.series
        return partial(fit_blocks, series, names, self.count.value()) if series else None

    def show_outcome(self, outcome: tuple[BlockFit, list[Problem]]) -> None:
        fit, problems = outcome
        self.plot.show_fit(fit)
        self.offer(
            self.case.with_tables(fit.table), str(fit), [*map(str, problems), self.replacing("blocks")]
        )

    def clear_preview(self) -> None:
        self.plot.show_fit(None)

    def _list_columns(self) -> None:
        self.columns.clear()
        for name in self.source.series.traces if self.source.series else ():
            item = QListWidgetItem(name)
            item.setCheckState(Qt.CheckState.Checked)
            self.columns.addItem(item)
        self.refresh()
