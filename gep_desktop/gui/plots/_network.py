"""The network diagram."""

from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QLinearGradient, QPainter
from PySide6.QtWidgets import QGraphicsWidget, QToolTip

from gep_desktop.gui.common import Theme, plain_tooltip
from gep_desktop.gui.plots._grid_item import LINK, GridItem, line_colour
from gep_desktop.gui.plots._grid_layout import GridLayout
from gep_desktop.gui.plots._grid_state import OUT, GridState
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import line_name

# Five stops of viridis, which reads alike with every kind of colour vision.
_STOPS = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
_BUS_REACH, _LINE_REACH = 11, 5


class PriceScale(QGraphicsWidget):
    """The colours of buses, and their legend."""

    def __init__(self) -> None:
        super().__init__()
        self.low = self.high = 0.0
        self.text_colour = self.caption = ""
        self._beyond = ("", "")
        self._colours = [
            QColor(*(round(np.interp(step, np.linspace(0, 255, len(_STOPS)), part)) for part in _STOPS.T))
            for step in range(256)
        ]
        self.setMinimumWidth(96)
        self.setMaximumWidth(96)

    def fit(self, prices: list[float]) -> None:
        # On a large grid a few extreme buses would leave all the others one colour.
        ordered, spare = sorted(prices), len(prices) // 100
        if ordered[-1 - spare] - ordered[spare] < 0.01:
            spare = 0
        self.low, self.high = ordered[spare], ordered[-1 - spare]
        self._beyond = ("≤ " * (ordered[0] < self.low - 0.005), "≥ " * (ordered[-1] > self.high + 0.005))
        self.update()

    def colour(self, price: float) -> QColor:
        share = (price - self.low) / (self.high - self.low) if self.high - self.low >= 0.01 else 0.5
        return self._colours[round(255 * min(max(share, 0), 1))]

    def paint(self, painter: QPainter, *_: Any) -> None:
        line = painter.fontMetrics().height()
        bar = QRectF(8, 2.8 * line, 12, max(min(self.size().height() - 4 * line, 220), line))
        shares = (0, 0.25, 0.5, 0.75, 1) if self.high - self.low >= 0.01 else (0.5,)
        painter.setPen(QColor(self.text_colour))
        painter.drawText(QRectF(8, 0, 88, 2.2 * line), self.caption)
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for share in shares:
            price = self.low + share * (self.high - self.low)
            gradient.setColorAt(share, self.colour(price))
            sign = {0.0: self._beyond[0], 1.0: self._beyond[1]}.get(share, "")
            box = QRectF(bar.right() + 5, bar.bottom() - share * bar.height() - line / 2, 72, line)
            digits = 2 if abs(price) < 1000 else 0
            painter.drawText(
                box, Qt.AlignmentFlag.AlignVCenter, f"{sign}{round(price, digits) + 0.0:,.{digits}f}"
            )
        painter.fillRect(bar, gradient)


class NetworkPlot(Plot):
    bus_clicked = Signal(str)

    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__(title="Network", theme=theme)
        self.grid: GridLayout | None = None
        self.state: GridState | None = None
        self.item: GridItem | None = None
        self.price_scale = PriceScale()
        self.plotItem.layout.addItem(self.price_scale, 2, 3)
        self.plotItem.layout.setContentsMargins(8, 6, 0, 6)
        for side in ("left", "bottom"):
            self.plotItem.hideAxis(side)
        self.scene().sigMouseClicked.connect(self._clicked)
        self.redraw()

    def show_grid(self, grid: GridLayout | None, state: GridState | None) -> None:
        """Keeps the zoom while the grid stays the same. Without one it says that the layout is under way."""
        moved = grid is not self.grid
        self.grid, self.state = grid, state
        self.title = state.title if state else "Network"
        self.redraw()
        if moved:
            self._show_all()

    def select_bus(self, bus: str) -> None:
        if self.item and self.grid and self.grid.positions is not None:
            self.item.selected = self.grid.index[bus]
            point = self.grid.positions[self.grid.index[bus]]
            view = self.plotItem.vb.viewRect()
            if not view.contains(point.real, point.imag):
                self.plotItem.vb.translateBy(
                    x=point.real - view.center().x(), y=point.imag - view.center().y()
                )
            self.item.update()

    def reset_view(self) -> None:
        self._show_all()

    def draw(self) -> None:
        self.item, state = None, self.state
        self.price_scale.setVisible(state is not None)
        if self.grid is None or state is None:
            self.show_message("Laying out the network…")
            return
        self.price_scale.text_colour = self.theme.text
        self.price_scale.caption = f"{state.measure}\n({state.unit})"
        self.price_scale.fit(list(state.values.values()))
        self.item = GridItem(self.grid, state, self.theme, self.price_scale.colour)
        self.plotItem.addItem(self.item, ignoreBounds=True)
        for level, name in enumerate(state.level_names):
            self.add_key(name, line_colour(self.theme, level), "▬" if level else "—")
        self.add_key("Out of service" * (OUT in state.levels), self.theme.text, "┄")
        self.add_key("DC link" * bool(state.links), line_colour(self.theme, LINK), "╍")
        self.add_key("New plant" * bool(state.new_plant), self.theme.accent, "□")
        self.add_key("Load shed" * bool(state.shed_mw), self.theme.error, "○")

    def describe_at(self, point: QPointF) -> str:
        """The bus or circuit at a point of the scene."""
        bus, line = self._find(point)
        if self.grid is None or self.state is None:
            return ""
        if bus is not None:
            name, state = self.grid.buses[bus], self.state
            shed = f"{state.shed_mw[name]:,.1f} MW of load shed" if name in state.shed_mw else ""
            value = f"{state.values[name]:,.2f} {state.unit}" if name in state.values else ""
            parts = [f"Bus {name}", value, state.new_plant.get(name, ""), shed]
        elif line is not None and line >= len(self.state.levels):
            parts = [self.state.links[line - len(self.state.levels)].note]
        elif line is not None:
            record = self.grid.lines[line]
            limit = f"Limit {record['capacity_mw']:,.10g} MW" if record["capacity_mw"] else "No limit"
            parts = [f"Line {line_name(record)}", self.state.line_notes[line], limit]
        else:
            return ""
        return "\n".join(part for part in parts if part)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.describe_at(self.mapToScene(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))

    def _find(self, point: QPointF) -> tuple[int | None, int | None]:
        if self.item is None:
            return None, None
        at = complex(point.x(), point.y())
        buses, starts, ends = self.item.pixels(self.item.sceneTransform())
        if np.abs(buses - at).min() <= _BUS_REACH:
            return int(np.abs(buses - at).argmin()), None
        along = np.clip(((at - starts) / (ends - starts + 1e-9)).real, 0, 1)
        distances = np.abs(starts + along * (ends - starts) - at)
        return None, int(distances.argmin()) if distances.min(initial=np.inf) <= _LINE_REACH else None

    def _clicked(self, event: Any) -> None:
        bus, _ = self._find(event.scenePos())
        if bus is not None and self.grid and event.button() == Qt.MouseButton.LeftButton:
            self.select_bus(self.grid.buses[bus])
            self.bus_clicked.emit(self.grid.buses[bus])

    def _show_all(self) -> None:
        if self.grid is None or self.grid.positions is None:
            return
        # A map keeps its shape; an automatic layout may stretch to fill the pane.
        self.setAspectLocked(bool(self.grid.given))
        x, y = self.grid.positions.real, self.grid.positions.imag
        size = max(np.ptp(x), np.ptp(y)) or 1.0
        wide, high = (0.09 * np.ptp(v) + max(0, 0.2 * size - np.ptp(v)) for v in (x, y))
        self.setRange(
            xRange=(x.min() - wide, x.max() + wide), yRange=(y.min() - high, y.max() + high), padding=0
        )
