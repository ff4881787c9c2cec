"""Hourly values as shapes. Hour h runs from h to h + 1."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem

from gep_desktop.basics import Floats
from gep_desktop.gui.plots import Plot

_MOST_SMOOTH = 400
"""Points. A longer line is drawn thin and plain, which is many times faster."""


def _stairs(values: Floats) -> tuple[Floats, Floats]:
    return np.repeat(np.arange(len(values) + 1.0), 2)[1:-1], np.repeat(values, 2)


def add_curve(plot: Plot, x: Floats, y: Floats, colour: str, name: str = "") -> None:
    smooth = len(x) <= _MOST_SMOOTH
    pen = pg.mkPen(colour, width=1.6 if smooth else 1)
    plot.addItem(pg.PlotCurveItem(x, y, pen=pen, antialias=smooth, connect="finite"))
    plot.add_key(name, colour, "━")


def add_stairs(plot: Plot, values: Floats, colour: str, name: str = "") -> None:
    add_curve(plot, *_stairs(values), colour, name)


def add_band(plot: Plot, low: Floats, high: Floats, colour: str | QColor) -> None:
    (x, below), (_, above) = _stairs(low), _stairs(high)
    band = QGraphicsPathItem(pg.arrayToQPath(np.r_[x, x[::-1]], np.r_[above, below[::-1]]))
    band.setPen(pg.mkPen(None))
    band.setBrush(pg.mkBrush(colour))
    plot.addItem(band)


def frame(plot: Plot, width: float, values: Sequence[Floats]) -> None:
    """Shows every value, and zero."""
    known = np.concatenate([np.zeros(1), *values])
    low, high = float(np.nanmin(known)), float(np.nanmax(known))
    room = 0.06 * (high - low) or 1.0
    plot.setRange(xRange=(0, width), yRange=(low - room * (low < 0), high + room), padding=0)
