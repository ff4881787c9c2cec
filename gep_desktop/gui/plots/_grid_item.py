"""Paints a grid in pixels, so that buses, labels and the gap between circuits keep their size under zoom."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QTransform

from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._grid_layout import GridLayout
from gep_desktop.gui.plots._grid_state import OUT, GridState

_CIRCUIT_GAP = 6.0
_MOST_LABELS = 150
_WIDEST_LABEL = 170
_SIDES = ((1, 0), (0, -1), (-1, 0), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
LINK = -2
"""The level of a DC link."""
_LINE_STYLES = {OUT: Qt.PenStyle.DotLine, LINK: Qt.PenStyle.DashLine}
_LINE_WIDTHS = {LINK: 2.2, OUT: 1.6, 0: 1.0, 1: 2.0, 2: 3.0, 3: 4.2}


def line_colour(theme: Theme, level: int) -> str:
    warm = ("#d9c36a", "#f0932b", "#ff5c5c") if theme.dark else ("#e0b13e", "#e07000", "#b3122b")
    return {LINK: theme.good, OUT: theme.text, 0: "#66727f" if theme.dark else "#a3adb8"}.get(level) or warm[
        level - 1
    ]


class GridItem(pg.GraphicsObject):
    def __init__(
        self, layout: GridLayout, state: GridState, theme: Theme, colour_of: Callable[[float], QColor]
    ) -> None:
        super().__init__()
        assert layout.positions is not None
        self._layout, self._state, self._theme, self._points = layout, state, theme, layout.positions
        blank = QColor(theme.background)
        self._fills = [colour_of(state.values[bus]) if bus in state.values else blank for bus in layout.buses]
        links = [(layout.index[link.from_bus], layout.index[link.to_bus]) for link in state.links]
        self._ends = np.sort(np.array([*layout.ends, *links], dtype=int).reshape(-1, 2))
        """Lines, then DC links."""
        self._levels = np.array([*state.levels, *[LINK] * len(links)], dtype=int)
        self._offsets = _circuit_offsets(self._ends)
        self.selected: int | None = None

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def pixels(self, transform: QTransform) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where each bus lies, and where each circuit starts and ends."""
        x, y = self._points.real, self._points.imag
        buses = transform.m11() * x + transform.dx() + 1j * (transform.m22() * y + transform.dy())
        starts, ends = buses[self._ends.T]
        aside = 1j * (ends - starts) / (np.abs(ends - starts) + 1e-9) * self._offsets
        return buses, starts + aside, ends + aside

    def paint(self, painter: QPainter, *_: object) -> None:
        transform = painter.worldTransform()
        area = transform.mapRect(self.boundingRect())
        buses, starts, ends = self.pixels(transform)
        shown = np.flatnonzero(_inside(buses, buses, area))
        radius = float(np.clip(0.12 * np.sqrt(area.width() * area.height() / max(len(shown), 1)), 2.2, 9))
        painter.save()
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_lines(painter, starts, ends, _inside(starts, ends, area))
        centres = {int(bus): QPointF(buses[bus].real, buses[bus].imag) for bus in shown}
        self._paint_buses(painter, centres, radius)
        self._paint_labels(painter, centres, radius, area, _clear_sides(buses, self._ends))
        painter.restore()

    def _paint_lines(
        self, painter: QPainter, starts: np.ndarray, ends: np.ndarray, shown: np.ndarray
    ) -> None:
        for level in (0, 1, 2, 3, OUT, LINK):
            style = _LINE_STYLES.get(level, Qt.PenStyle.SolidLine)
            painter.setPen(QPen(QColor(line_colour(self._theme, level)), _LINE_WIDTHS[level], style))
            chosen = shown & (self._levels == level)
            pairs = zip(starts[chosen].tolist(), ends[chosen].tolist(), strict=True)
            painter.drawLines([QLineF(a.real, a.imag, b.real, b.imag) for a, b in pairs])

    def _paint_buses(self, painter: QPainter, centres: dict[int, QPointF], radius: float) -> None:
        painter.setPen(QPen(QColor(self._theme.text), 0.8) if radius > 4 else QPen(Qt.PenStyle.NoPen))
        for bus, centre in centres.items():
            painter.setBrush(self._fills[bus])
            painter.drawEllipse(centre, radius, radius)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for bus, centre in centres.items():
            name = self._layout.buses[bus]
            if name in self._state.new_plant:
                painter.setPen(QPen(QColor(self._theme.accent), 2.5))
                painter.drawRect(_square(centre, radius + 5))
            if name in self._state.shed_mw:
                painter.setPen(QPen(QColor(self._theme.error), 2))
                painter.drawEllipse(centre, radius + 3, radius + 3)
            if bus == self.selected:
                painter.setPen(QPen(QColor(self._theme.text), 1.5, Qt.PenStyle.DashLine))
                painter.drawEllipse(centre, radius + 10, radius + 10)

    def _paint_labels(
        self, painter: QPainter, centres: dict[int, QPointF], radius: float, area: QRectF, sides: np.ndarray
    ) -> None:
        """Buses with new plant are always named. Others, and the plant itself, where there is room."""
        names, new = self._layout.buses, self._state.new_plant
        marked = [bus for bus in centres if names[bus] in new or bus == self.selected]
        others = [] if len(centres) > _MOST_LABELS else [bus for bus in centres if bus not in marked]
        taken = _Taken(
            [_square(centres[bus], radius + 6 if bus in marked else 0.75 * radius) for bus in marked + others]
        )
        font = QFont(painter.font())
        for bus in marked + others:
            font.setBold(bus in marked)
            painter.setFont(font)
            texts = [f"{names[bus]}: {new[names[bus]]}"] if names[bus] in new else []
            reach = radius + (9 if bus in marked else 1.5)
            places = partial(_places, painter, centres[bus], reach, sides[bus].tolist())
            inside = ((box, text) for box, text in places([*texts, names[bus]]) if area.contains(box))
            place = next((place for place in inside if taken.is_free(place[0])), None)
            if place := place or (next(places([names[bus]])) if bus in marked else None):
                taken.add(place[0])
                self._paint_label(
                    painter, *place, self._theme.accent if names[bus] in new else self._theme.text
                )

    def _paint_label(self, painter: QPainter, box: QRectF, text: str, colour: str) -> None:
        backing = QColor(self._theme.background)
        backing.setAlpha(235 if painter.font().bold() else 150)
        painter.fillRect(box, backing)
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


class _Taken:
    """Rectangles in use, filed by cell so that a test looks only at its neighbours."""

    def __init__(self, boxes: list[QRectF]) -> None:
        self._cells: dict[tuple[int, int], list[QRectF]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: QRectF) -> None:
        for cell in self._under(box):
            cell.append(box)

    def is_free(self, box: QRectF) -> bool:
        return not any(box.intersects(other) for cell in self._under(box) for other in cell)

    def _under(self, box: QRectF) -> list[list[QRectF]]:
        left, top, right, bottom = (int(edge // 50) for edge in box.getCoords())  # type: ignore[attr-defined]
        return [self._cells[x, y] for x in range(left, right + 1) for y in range(top, bottom + 1)]


def _places(
    painter: QPainter, centre: QPointF, reach: float, sides: list[int], texts: list[str]
) -> Iterator[tuple[QRectF, str]]:
    """Each text on each side of a bus."""
    metrics = painter.fontMetrics()
    for text in texts:
        text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, _WIDEST_LABEL)
        width, height = metrics.horizontalAdvance(text) + 4, metrics.height() - 1
        for x, y in (_SIDES[side] for side in sides):
            away = reach * (0.72 if x and y else 1)
            left, top = x * away + (x - 1) * width / 2, y * away + (y - 1) * height / 2
            yield QRectF(centre.x() + left, centre.y() + top, width, height), text


def _clear_sides(buses: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each bus its sides, those farthest in angle from its lines first."""
    crowding = np.tile(1e-3 * np.arange(len(_SIDES)), (len(buses), 1))
    directions = np.angle([complex(x, 0.6 * y) for x, y in _SIDES])
    for this, other in (ends.T, ends.T[::-1]):
        closeness = np.cos(np.angle(buses[other] - buses[this])[:, None] - directions)
        np.maximum.at(crowding, this, closeness - 0.3)
    return crowding.argsort(axis=1)


def _square(centre: QPointF, half: float) -> QRectF:
    return QRectF(centre.x() - half, centre.y() - half, 2 * half, 2 * half)


def _inside(starts: np.ndarray, ends: np.ndarray, area: QRectF) -> np.ndarray:
    """Whether the box around each segment meets the area."""
    return (
        (np.maximum(starts.real, ends.real) >= area.left())
        & (np.minimum(starts.real, ends.real) <= area.right())
        & (np.maximum(starts.imag, ends.imag) >= area.top())
        & (np.minimum(starts.imag, ends.imag) <= area.bottom())
    )


def _circuit_offsets(ends: np.ndarray) -> np.ndarray:
    corridors = defaultdict(list)
    for line, pair in enumerate(ends.tolist()):
        corridors[tuple(pair)].append(line)
    offsets = np.zeros(len(ends))
    for lines in corridors.values():
        if len(lines) > 1:
            offsets[lines] = _CIRCUIT_GAP * (np.arange(len(lines)) - (len(lines) - 1) / 2)
    return offsets
