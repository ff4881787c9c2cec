"""What each plan builds, where and when."""

from collections import Counter
from dataclasses import dataclass
from functools import reduce

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform
from PySide6.QtWidgets import QWidget

from gep_desktop.case import Case
from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import natural_order
from gep_desktop.results import Plan

_FEWEST_ROWS = 2
_SMALLEST_TEXT = 0.6
"""As a share of the usual size."""


@dataclass(frozen=True)
class SitingCell:
    plan: str
    candidate: str
    location: str
    year: int
    built: int
    standing: int


class SitingPlot(Plot):
    """A row for each candidate and place, a column for each year, and a bar for each plan."""

    def __init__(self, *, theme: Theme | None = None, parent: QWidget | None = None) -> None:
        super().__init__("Year", "", "Siting by year: number in service (+ new)", theme=theme, parent=parent)
        self.plans: dict[str, Plan] = {}
        self.cells: list[SitingCell] = []
        self._years = range(0)
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.invertY(True)
        self.redraw()

    def show_plans(self, case: Case, plans: dict[str, Plan]) -> None:
        self.plans, self._years = dict(plans), case.years if plans else range(0)
        self.cells = [cell for name, plan in plans.items() for cell in _cells(name, plan, self._years)]
        self.redraw()

    def draw(self) -> None:
        places = sorted({(c.candidate, c.location) for c in self.cells}, key=lambda p: natural_order(*p))
        self.set_names("left", [f"{candidate} at {location}" for candidate, location in places])
        self.set_names("bottom", map(str, self._years), self._years.start)
        for series, (name, plan) in enumerate(self.plans.items()):
            if len(self.plans) > 1:
                self.add_key(name if plan else f"{name} (builds nothing)", self.colour(series))
        self.addItem(_Bars([self._bar(cell, places) for cell in self.cells]), ignoreBounds=True)
        for row in range(1, len(places) if len(self.plans) > 1 else 0):
            self.addItem(pg.InfiniteLine(row - 0.5, angle=0, pen=self.theme.border), ignoreBounds=True)
        if not places:
            self.show_message("Nothing is built." if self.plans else "No plan yet.")
        spare = max(0, _FEWEST_ROWS - len(places)) / 2
        self.setRange(
            xRange=(self._years.start - 0.5, max(self._years.stop, 1) - 0.5),
            yRange=(-0.5 - spare, len(places) - 0.5 + spare),
            padding=0.01,
        )

    def _bar(self, cell: SitingCell, places: list[tuple[str, str]]) -> "_Bar":
        series, height = list(self.plans).index(cell.plan), 0.84 / len(self.plans)
        top = places.index((cell.candidate, cell.location)) - 0.42 + height * series
        fill = QColor(self.colour(series))
        fill.setAlpha(255 if cell.built else 70)
        texts = [f"+{cell.built}" if cell.built else str(cell.standing)]
        if 0 < cell.built < cell.standing:
            texts.insert(0, f"{cell.standing} (+{cell.built})")
        ink = QColor(self.theme.on_accent if cell.built else self.theme.text)
        return _Bar(QRectF(cell.year - 0.48, top, 0.96, 0.93 * height), fill, ink, texts)


@dataclass(frozen=True)
class _Bar:
    box: QRectF
    fill: QColor
    ink: QColor
    texts: list[str]
    """The first that fits is written."""


class _Bars(pg.GraphicsObject):
    """One item for all the bars, whose figures shrink to fit them."""

    def __init__(self, bars: list[_Bar]) -> None:
        super().__init__()
        self._bars = bars
        self._bounds = reduce(QRectF.united, (bar.box for bar in bars), QRectF())

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        transform, font = painter.worldTransform(), painter.font()
        boxes = [transform.mapRect(bar.box) for bar in self._bars]
        room = min((box.height() for box in boxes), default=0) / (0.8 * painter.fontMetrics().height())
        font.setPointSizeF(font.pointSizeF() * min(max(room, _SMALLEST_TEXT), 1))
        painter.save()
        painter.setWorldTransform(QTransform())
        painter.setFont(font)
        width_of = painter.fontMetrics().horizontalAdvance
        for bar, box in zip(self._bars, boxes, strict=True):
            painter.fillRect(box, bar.fill)
            text = next((text for text in bar.texts if width_of(text) < box.width()), "")
            if room >= _SMALLEST_TEXT:
                painter.setPen(bar.ink)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
        painter.restore()


def _cells(name: str, plan: Plan, years: range) -> list[SitingCell]:
    built = Counter((b.candidate, b.location, max(b.year, years.start)) for b in plan)
    cells = []
    for place in dict.fromkeys((b.candidate, b.location) for b in plan):
        standing = 0
        for year in years:
            standing += built[*place, year]
            if standing:
                cells.append(SitingCell(name, *place, year, built[*place, year], standing))
    return cells
