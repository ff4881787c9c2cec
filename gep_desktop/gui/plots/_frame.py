"""What surrounds a plot's data: its caption and its axes."""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QGraphicsTextItem, QGraphicsWidget

_WIDEST_NAME = 210


class Caption(QGraphicsWidget):
    """The title and legend. They wrap above the data, where they can hide none of it."""

    def __init__(self) -> None:
        super().__init__()
        self._text = QGraphicsTextItem(self)
        self._text.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._html = ""
        self.widthChanged.connect(self._fit)

    def write(self, title: str, keys: Sequence[tuple[str, str, str]], colour: str) -> None:
        """Each key is a name, a colour and a mark."""
        legend = "&nbsp;&nbsp;&nbsp; ".join(
            f'<nobr><span style="color: {tint}">{mark}</span>&nbsp;{html.escape(name)}</nobr>'
            for name, tint, mark in keys
        )
        self._html = "<br>".join(part for part in (title and f"<b>{html.escape(title)}</b>", legend) if part)
        self._text.setDefaultTextColor(colour)
        self._text.setHtml(self._html)
        self._fit()

    def _fit(self) -> None:
        self._text.setTextWidth(max(self.size().width(), 120))
        height = self._text.boundingRect().height() if self._html else 0
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)


class Axis(pg.AxisItem):
    """Numbers in full with thousands separators, or names at 0, 1, 2 and so on."""

    def __init__(self, orientation: str) -> None:
        self.names: dict[float, str] | None = None
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=0, tickTextOffset=5)
        self.setStyle(hideOverlappingLabels=False)
        self.setTickDensity(0.8)

    def set_names(self, names: dict[float, str] | None) -> None:
        metrics = QFontMetrics(self.font())
        self.names = names and {
            at: metrics.elidedText(" ".join(name.split()), Qt.TextElideMode.ElideMiddle, _WIDEST_NAME)
            for at, name in names.items()
        }
        self.picture = None
        self.update()

    def updateAutoSIPrefix(self) -> None:
        """There are no prefixes, and pyqtgraph would set the title anew at every change of range."""

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        if self.names is None:
            return super().tickValues(minVal, maxVal, size)
        low, high = sorted((minVal, maxVal))
        shown = sorted(at for at in self.names if low <= at <= high)
        metrics = QFontMetrics(self.font())
        widest = max((metrics.horizontalAdvance(self.names[at]) for at in shown), default=0)
        room = metrics.height() - 2 if self.orientation == "left" else max(widest + 8, 1.25 * widest)
        return [(1.0, shown[:: max(1, math.ceil(len(shown) * room / max(size, 1)))])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.names is not None:
            return [self.names.get(value, "") for value in values]
        if self.logMode:
            return [f"{10**value:,.{max(0, math.ceil(-value))}f}" for value in values]
        digits = next((d for d in range(9) if math.isclose(round(spacing, d), spacing)), 9)
        return [f"{round(value, digits) + 0.0:,.{digits}f}" for value in values]

    def boundingRect(self) -> QRectF:
        # The first and last labels reach past the ends of the axis.
        return super().boundingRect().adjusted(-30, -12, 30, 12)

    def drawPicture(self, p: QPainter, axisSpec: Any, tickSpecs: Any, textSpecs: Any) -> None:
        # Grid lines through the middle of a named row or column would only distract.
        super().drawPicture(p, axisSpec, tickSpecs if self.names is None else [], textSpecs)
