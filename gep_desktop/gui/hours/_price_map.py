"""The year's prices as a picture: days across, hours up."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGraphicsRectItem

from gep_desktop.basics import Floats
from gep_desktop.gui.common import Theme, plain_tooltip
from gep_desktop.gui.hours._dispatch_plots import AXIS_WIDTH, price_name
from gep_desktop.gui.hours._stack import prices_at
from gep_desktop.gui.plots import Plot
from gep_desktop.results import Operation

# Stops of the viridis scale, which rises steadily in lightness and so survives a grey printer.
_SCALE = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
_PIXELS = 1100


def price_grid(operation: Operation, bus: str | None) -> Floats:
    """$/MWh by hour of the day, then day. NaN after the end of a short day."""
    lengths = np.diff(operation.first_hour)
    day = np.repeat(np.arange(len(lengths)), lengths)
    grid = np.full((lengths.max(), len(lengths)), np.nan)
    grid[np.arange(len(day)) - operation.first_hour[day], day] = prices_at(operation, bus)
    return grid


def scale_ends(prices: Floats) -> tuple[float, float]:
    """Spikes are left beyond the ends of the colour scale, or they would flatten every other hour."""
    low, lower, upper, high = np.nanpercentile(prices, [1, 10, 90, 99], method="nearest").tolist()
    usual = upper - lower
    return (max(low, lower - usual), min(high, upper + usual)) if usual >= 1 else (low, high)


class PriceMap(Plot):
    day_clicked = Signal(int)

    def __init__(self, theme: Theme | None = None) -> None:
        self.grid = np.zeros((0, 0))
        self.days: tuple[str, ...] = ()
        self._marked = range(0)
        super().__init__("Day", "Hour of the day", theme=theme)
        self._outline = QGraphicsRectItem()
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.showGrid(x=False, y=False)
        self.plotItem.getAxis("left").setWidth(AXIS_WIDTH)

    def show_prices(self, operation: Operation, bus: str | None) -> None:
        self.grid, self.days = price_grid(operation, bus), operation.days
        self.title = f"{price_name(bus)} ($/MWh): every hour of year {operation.year}"
        self.redraw()

    def mark(self, days: range) -> None:
        self._marked = days
        self._outline.setRect(days.start, 0, len(days), len(self.grid))
        self._outline.setVisible(0 < len(days) < len(self.days))

    def draw(self) -> None:
        if not self.days:
            return
        hours, days = self.grid.shape
        low, high = scale_ends(self.grid)
        flat = high - low < 0.005
        shares = np.nan_to_num(self.grid - low) / (1.0 if flat else high - low)
        shades = pg.ColorMap(None, _SCALE).map(shares.ravel()).reshape(hours, days, 4)
        shades[np.isnan(self.grid), 3] = 0
        # A PDF viewer would blur an image of one pixel an hour.
        shades = shades.repeat(max(1, _PIXELS // 5 // hours), 0).repeat(max(1, _PIXELS // days), 1)
        image = pg.ImageItem(shades, axisOrder="row-major", levels=(0, 255))
        image.setRect(0, 0, days, hours)
        self.addItem(image)
        self._outline.setPen(pg.mkPen("#ff5533", width=2))
        self._outline.setZValue(1)
        self.addItem(self._outline)
        self.mark(self._marked)
        self._add_keys(low, low + 1.0 if flat else high)
        self.plotItem.getAxis("bottom").set_names({day + 0.5: name for day, name in enumerate(self.days)})
        steps = range(0, hours + 1, max(1, hours // 4))
        self.plotItem.getAxis("left").set_names({float(hour): f"{hour:,}" for hour in steps})
        self.setRange(xRange=(0, days), yRange=(0, hours), padding=0)

    def _add_keys(self, low: float, high: float) -> None:
        names = [
            f"{round(price, 2) + 0.0:,.{0 if high - low >= 20 else 2}f}"
            for price in np.linspace(low, high, len(_SCALE))
        ]
        if (least := np.nanmin(self.grid)) < low - 0.5:
            names[0] += f" or less (lowest {least:,.0f})"
        if (most := np.nanmax(self.grid)) > high + 0.5:
            names[-1] += f" or more (highest {most:,.0f})"
        for name, colour in zip(names, _SCALE, strict=True):
            self.add_key(name, colour)

    def _cell_at(self, event: QMouseEvent) -> tuple[int, int] | None:
        """Its hour and day."""
        at = self.plotItem.vb.mapSceneToView(self.mapToScene(event.position().toPoint()))
        inside = 0 <= at.y() < len(self.grid) and 0 <= at.x() < len(self.days)
        return (int(at.y()), int(at.x())) if inside else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and (cell := self._cell_at(event)):
            self.day_clicked.emit(cell[1])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        cell, text = self._cell_at(event), ""
        if cell and np.isfinite(self.grid[cell]):
            text = f"{self.days[cell[1]]}, hour {cell[0] + 1}: {self.grid[cell]:,.2f} $/MWh"
        self.setToolTip(plain_tooltip(text))
