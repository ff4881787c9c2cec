"""What each plan builds, where and when."""

from collections import Counter
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from gep_desktop.case._case import Case
from gep_desktop.files._summary import natural_order
from gep_desktop.gui._theme import Theme
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.planning._results import Plan

_FEWEST_ROWS = 3
_MOST_YEARS_SPELLED_OUT = 5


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
            for cell in (cell for cell in self.cells if cell.plan == name):
                self._add_cell(cell, places.index((cell.candidate, cell.location)), series)
        if not places:
            self.show_message("Nothing is built." if self.plans else "No plan yet.")
        spare = max(0, _FEWEST_ROWS - len(places)) / 2
        self.setRange(
            xRange=(self._years.start - 0.5, max(self._years.stop, 1) - 0.5),
            yRange=(-0.5 - spare, len(places) - 0.5 + spare),
            padding=0.01,
        )

    def _add_cell(self, cell: SitingCell, row: int, series: int) -> None:
        height = 0.8 / len(self.plans)
        y = row - 0.4 + height * (series + 0.5)
        fill = QColor(self.colour(series))
        fill.setAlpha(255 if cell.built else 70)
        self.addItem(
            pg.BarGraphItem(
                x=[cell.year], y=[y], width=0.96, height=0.92 * height, brush=fill, pen=(0, 0, 0, 0)
            )
        )
        text = str(cell.standing)
        if cell.built:
            roomy = len(self._years) <= _MOST_YEARS_SPELLED_OUT and cell.standing > cell.built
            text = f"{cell.standing} (+{cell.built})" if roomy else f"+{cell.built}"
        self.add_text(text, cell.year, y, colour=self.theme.on_accent if cell.built else "")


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
