"""Plots of wind: a matrix as a heat map, two sites as a scatter, and spillage as bars."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QResizeEvent

from gep_desktop.basics import Floats
from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._charts import BarPlot
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import natural_order
from gep_desktop.scenarios import WindScenarios

_MOST_DOTS = 2000


class HeatMap(Plot):
    """Blue above zero and orange below, at full strength at `limit`. Cells show figures where they fit."""

    def __init__(self, title: str, limit: float = 1, digits: int = 2, *, theme: Theme | None = None) -> None:
        self.sites: Sequence[str] = ()
        self.matrix: Floats = np.zeros((0, 0))
        super().__init__("Site", "Site", title, theme=theme)
        self._limit, self._digits = limit, digits
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.showGrid(x=False, y=False)
        self.plotItem.invertY(True)
        self.redraw()

    def show_matrix(self, sites: Sequence[str], matrix: Floats) -> None:
        self.sites, self.matrix = sites, matrix
        self.redraw()

    def clear_matrix(self) -> None:
        self.show_matrix((), np.zeros((0, 0)))

    def draw(self) -> None:
        count = len(self.sites)
        self.set_names("left", self.sites)
        self.set_names("bottom", self.sites)
        if not count:
            self.show_message("No scenarios yet.")
            return
        colours = (self.colour(1), self.theme.stripe, self.colour(0))
        shades = (
            pg.ColorMap([-1, 0, 1], colours).map(self.matrix.ravel() / self._limit).reshape(count, count, 4)
        )
        image = pg.ImageItem(shades, axisOrder="row-major", levels=(0, 255))
        image.setRect(-0.5, -0.5, count, count)
        self.addItem(image)
        self.setRange(xRange=(-0.5, count - 0.5), yRange=(-0.5, count - 0.5), padding=0)
        if self._figures_fit():
            for (row, column), value in np.ndenumerate(self.matrix):
                ink = (
                    "#000000"
                    if QColor(*shades[row, column].tolist()).lightnessF()
                    > (0.45 if self.theme.dark else 0.52)
                    else "#ffffff"
                )
                self.add_text(f"{round(value, self._digits) + 0.0:.{self._digits}f}", column, row, colour=ink)
        else:
            for value, colour in zip((-self._limit, 0, self._limit), colours, strict=True):
                self.add_key(f"{value:g}", colour)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.sites:
            self.redraw()

    def _figures_fit(self) -> bool:
        metrics, count = self.fontMetrics(), len(self.sites)
        wide = count * metrics.horizontalAdvance("-0." + "0" * self._digits)
        return wide < self.width() - 100 and count * metrics.height() < self.height() - 70


class SiteScatter(Plot):
    """Two sites' wind in each set of scenarios. A dot's area follows its probability."""

    def __init__(self, *, theme: Theme | None = None) -> None:
        super().__init__(title="Scenarios at two sites", theme=theme)
        self.sets: dict[str, WindScenarios] = {}
        self.pair = (0, 0)
        self.redraw()

    def show_sites(self, sets: dict[str, WindScenarios], across: int, up: int) -> None:
        self.sets, self.pair = sets, (across, up)
        self.reset_view()

    def draw(self) -> None:
        for side in ("left", "bottom"):
            self.set_names(side, None if self.sets else ())
        if not self.sets:
            self.show_message("No scenarios yet.")
        for series, (name, wind) in enumerate(self.sets.items()):
            shown = slice(None, None, -(-len(wind.names) // _MOST_DOTS))
            colour = QColor(self.colour(series))
            colour.setAlpha(170)
            sizes = np.sqrt(wind.probabilities[shown] / wind.probabilities.max() * 36).round().clip(min=2)
            x, y = wind.values[shown][:, self.pair].T
            self.addItem(pg.ScatterPlotItem(x, y, size=sizes, brush=colour, pen=None, symbol="os"[series]))
            self.add_key(name, self.colour(series), "●■"[series])
            self.set_titles(*(_measure(wind, site) for site in self.pair))


def _measure(wind: WindScenarios, index: int) -> str:
    site = wind.sites[index]
    return f"Output at {site} (p.u.)" if site in wind.output_sites else f"Speed at {site} (m/s)"


class SpillagePlot(BarPlot):
    def __init__(self, *, theme: Theme | None = None) -> None:
        super().__init__("Spillage (GWh/year)", "Wind spilled", "Site", theme)

    def show_spillage(self, plans: dict[str, dict[str, float]], title: str) -> None:
        """Takes MWh a year by plan and site."""
        sites = sorted({site for spilled in plans.values() for site in spilled}, key=natural_order)
        self.title = title
        bars = {name: [spilled.get(site, 0) / 1000 for site in sites] for name, spilled in plans.items()}
        self.show_bars(sites, {f"{name}: {sum(values):,.1f}": values for name, values in bars.items()})
