"""Expected profit against the swept value, or against CVaR for a risk frontier."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import naive_name
from gep_desktop.results import Result, Study, SweepPoint
from gep_desktop.studies import PARAMETERS, RISK, kind_of

_PROFIT = "Expected profit (M$)"
_REACH = 20
"""Pixels within which a click takes the nearest point."""


class ProfitPlot(Plot):
    point_chosen = Signal(int)

    def __init__(self, *, theme: Theme | None = None) -> None:
        super().__init__(PARAMETERS["marginal_cost"].header, _PROFIT, "Expected profit", theme=theme)
        self.study: Study | None = None
        self.selected = -1
        self.curves: dict[str, list[tuple[float, float]]] = {}
        """What is drawn, in the units of the axes."""
        self.setMouseEnabled(x=False, y=False)
        self.scene().sigMouseClicked.connect(self._clicked)
        self.redraw()

    def show_study(self, study: Study | None, selected: int = -1) -> None:
        self.study, self.selected = study, selected
        self.redraw()

    def draw(self) -> None:
        self.curves = {}
        if self.study is None:
            self.show_message("No study yet.")
            return
        sweep, points = self.study.sweep, self.study.points
        frontier = kind_of(sweep) is RISK

        def place(point: SweepPoint, result: Result) -> tuple[float, float]:
            return result.cvar / 1e6 if frontier else point.value, result.expected_profit / 1e6

        self.curves["Best plan"] = [place(point, point.best) for point in points]
        if sweep.ignoring:
            self.curves[naive_name(sweep)] = [place(point, point.naive) for point in points if point.naive]
        for series, (name, curve) in enumerate(self.curves.items()):
            x, y = [at[0] for at in curve], [at[1] for at in curve]
            self.add_line(
                x, y, name if sweep.ignoring else "", series, symbol="os"[series], dashed=series > 0
            )
        self._ring_selected()
        if frontier:
            self.set_titles("CVaR of profit across futures (M$)", _PROFIT, "Risk frontier")
            self._label_weights(points)
        else:
            self.set_titles(PARAMETERS[sweep.parameter].header, _PROFIT, "Expected profit")
        self._frame(() if frontier else sweep.values)
        if not points:
            self.show_message("Solving the first point…")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if step is None:
            super().keyPressEvent(event)
        elif self.study and 0 <= self.selected + step < len(self.study.points):
            self.point_chosen.emit(self.selected + step)

    def _ring_selected(self) -> None:
        rings = [curve[self.selected] for curve in self.curves.values() if 0 <= self.selected < len(curve)]
        if rings:
            pen = pg.mkPen(self.theme.text, width=1.5)
            self.addItem(pg.ScatterPlotItem(pos=rings, size=18, pen=pen, brush=None))

    def _label_weights(self, points: tuple[SweepPoint, ...]) -> None:
        """Many weights share one plan, and so one spot."""
        weights: dict[tuple[float, float], list[float]] = {}
        for point, (x, y) in zip(points, self.curves["Best plan"], strict=True):
            weights.setdefault((round(x, 6), round(y, 6)), []).append(point.value)
        for (x, y), shared in weights.items():
            span = f"{shared[0]:g}" if len(shared) == 1 else f"{shared[0]:g} to {shared[-1]:g}"
            self.add_text(f"w = {span}", x, y, anchor=(0.3, 1.3))

    def _frame(self, values: tuple[float, ...]) -> None:
        """The whole range is in view from the start, so that points fill in without the axis moving."""
        places = [at for curve in self.curves.values() for at in curve]
        x, y = values or [at[0] for at in places], [at[1] for at in places]
        self.setXRange(*_span(x), padding=0.05 if values else 0.2)
        self.setYRange(*_span(y), padding=0.1 if values else 0.2)

    def _clicked(self, event: Any) -> None:
        to_scene = self.plotItem.vb.mapViewToScene
        distances = [
            (round(pg.Point(to_scene(pg.Point(at)) - event.scenePos()).length()), index)
            for curve in self.curves.values()
            for index, at in enumerate(curve)
        ]
        if event.button() == Qt.MouseButton.LeftButton and distances and min(distances)[0] <= _REACH:
            self.point_chosen.emit(min(distances)[1])


def _span(values: list[float] | tuple[float, ...]) -> tuple[float, float]:
    low, high = min(values, default=0), max(values, default=1)
    margin = 0 if high - low > 1e-6 else abs(high) / 10 or 1
    return low - margin, high + margin
