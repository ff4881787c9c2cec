"""Lays a grid out between events, so that a large one does not hold up the window."""

import time

from PySide6.QtCore import QTimer

from gep_desktop.gui.plots import GridLayout, GridState, NetworkPlot

_SLICE_SECONDS = 0.015


class Placing(QTimer):
    """Active until the diagram is drawn."""

    def __init__(self, diagram: NetworkPlot) -> None:
        super().__init__(diagram, interval=0)
        self._diagram = diagram
        self.timeout.connect(self._place)

    def show(self, grid: GridLayout, state: GridState) -> None:
        self._grid, self._state = grid, state
        self._place()

    def _place(self) -> None:
        deadline = time.perf_counter() + _SLICE_SECONDS
        for _ in self._grid.steps:
            if time.perf_counter() > deadline:
                if not self.isActive():
                    self.start()
                    self._diagram.show_grid(None, None)
                return
        self.stop()
        self._diagram.show_grid(self._grid, self._state)
