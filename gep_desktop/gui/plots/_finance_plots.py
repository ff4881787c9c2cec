"""The charts of a plan as an investment."""

from itertools import accumulate

import pyqtgraph as pg
from PySide6.QtCore import Qt

from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._charts import BarPlot
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import review_tables
from gep_desktop.results import CashYear, Result, Review

_MOST_CANDIDATES = 12


class CashPlot(Plot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("Year", "M$, not discounted", "Cash flow", theme=theme)
        self.years: tuple[CashYear, ...] = ()
        self.setMouseEnabled(x=False, y=False)

    def show_result(self, result: Result) -> None:
        self.years = result.finance.years if result.finance else ()
        self.redraw()

    def draw(self) -> None:
        years, places = self.years, range(len(self.years))
        self.set_names("bottom", (str(year.year) for year in years))
        if not any(year.net_cash or year.capital for year in years):
            self.show_message("Nothing is built, so no cash flows.")
            return
        parts = {
            ("Capital", 1): [-year.capital for year in years],
            ("Cash earned", 0): [year.operating_cash - year.tax for year in years],
            ("Terminal value", 5): [year.terminal_value for year in years],
        }
        above, below = [0.0] * len(years), [0.0] * len(years)
        for (name, series), amounts in parts.items():
            if any(amounts):
                heights = [amount / 1e6 for amount in amounts]
                bases = [(above if heights[y] > 0 else below)[y] for y in places]
                colour = self.colour(series)
                self.addItem(
                    pg.BarGraphItem(
                        x=list(places), width=0.7, y0=bases, height=heights, brush=colour, pen=(0, 0, 0, 0)
                    )
                )
                self.add_key(name, colour)
                for y, height in enumerate(heights):
                    (above if height > 0 else below)[y] += height
        total = list(accumulate((year.net_cash - year.terminal_value) / 1e6 for year in years))
        self.addItem(pg.InfiniteLine(0, angle=0, pen=self.theme.muted))
        if len(years) > 1:
            self.add_line(places, total, "Running total, without terminal value", 6, symbol="o", symbolSize=6)
        spare = max(0, 3 - len(years)) / 2
        self.setXRange(-0.6 - spare, len(years) - 0.4 + spare, padding=0)
        self.setYRange(min(*below, *total), max(*above, *total), padding=0.06)


class TornadoPlot(Plot):
    """A bar for each assumption, from the plan's NPV to its NPV at either end."""

    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("NPV (M$)", "", "NPV as each assumption moves", theme=theme)
        self.result: Result | None = None
        self._labels: list[tuple[pg.TextItem, int]] = []
        """Each with its side: -1 or 1."""
        self._span = (0.0, 1.0)
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.invertY(True)
        self.plotItem.vb.sigResized.connect(self._frame)

    def show_result(self, result: Result) -> None:
        self.result = result
        self.redraw()

    def draw(self) -> None:
        result, self._labels = self.result, []
        swings = result.review.tornado if result and result.review else ()
        self.set_names("left", [swing.assumption for swing in swings])
        _show_axes(self, bool(swings))
        if not (result and result.finance and swings):
            self.show_message("Not tested yet.")
            return
        npv, marks = result.finance.npv / 1e6, []
        self._span = (npv, npv)
        for row, swing in enumerate(swings):
            ends = [(trial, trial.npv / 1e6) for trial in (swing.low, swing.high)]
            # Where both ends move NPV the same way, each gets half of the row.
            halved = (ends[0][1] - npv) * (ends[1][1] - npv) > 0
            for series, (trial, end) in enumerate(ends):
                y, height = (row + 0.4 * series - 0.2, 0.36) if halved else (row, 0.62)
                colour = self.colour(series)
                self.addItem(
                    pg.BarGraphItem(y=[y], height=height, x0=npv, x1=[end], brush=colour, pen=(0, 0, 0, 0))
                )
                other = ends[1 - series][1]
                side = (end > npv) - (end < npv) or (other < npv) - (other > npv) or 2 * series - 1
                label = self.add_text(trial.change.removeprefix("at "), end, y, (0.5 - 0.6 * side, 0.5))
                label.fill = pg.mkBrush(self.theme.background)
                label.setZValue(1)
                self._labels.append((label, side))
                self._span = (min(self._span[0], end), max(self._span[1], end))
                if review_tables.changes_plan(result, trial):
                    marks.append((end, y))
        self.add_key("Lower", self.colour(0))
        self.add_key("Higher", self.colour(1))
        self.addItem(pg.InfiniteLine(npv, pen=self.theme.text))
        self.addItem(pg.InfiniteLine(0, pen=pg.mkPen(self.theme.error, style=Qt.PenStyle.DashLine)))
        if marks:
            diamonds = pg.ScatterPlotItem(
                pos=marks, symbol="d", size=13, brush=self.theme.text, pen=self.theme.background
            )
            diamonds.setZValue(2)
            self.addItem(diamonds)
            partly = any(trial.best_plan is None for swing in swings for trial in (swing.low, swing.high))
            self.add_key(
                "Another plan is best" + " (not every end was solved)" * partly, self.theme.text, "◆"
            )
        self.setYRange(-0.55, len(swings) - 0.45, padding=0)
        self._frame()

    def _frame(self) -> None:
        """Leaves room for the labels, whose width is in pixels."""
        if self._labels:
            low, high = self._span
            widths = [(side, 1.1 * label.boundingRect().width() + 4) for label, side in self._labels]
            left, right = (max((w for side, w in widths if side == wanted), default=4) for wanted in (-1, 1))
            width = self.plotItem.vb.width()
            per_pixel = (high - low or 1.0) / max(width - left - right, 0.2 * width, 1)
            self.setXRange(
                low - left * per_pixel, max(high, low + (high == low)) + right * per_pixel, padding=0
            )


class BreakEvenPlot(BarPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("$/kW", "What each candidate costs, and may cost", theme=theme)

    def show_result(self, result: Result) -> None:
        found = review_tables.nearest_candidates(result.review or Review())[:_MOST_CANDIDATES]
        names = [each.candidate + (f" at {each.location}" if each.location else "") for each in found]
        series = {
            "Investment cost": [each.investment_cost for each in found],
            "Break-even cost": [each.break_even or 0.0 for each in found],
        }
        self.show_bars(names, series)

    def draw(self) -> None:
        super().draw()
        _show_axes(self, bool(self.names))
        if not self.names:
            self.show_message("Not worked out yet.")


def _show_axes(plot: Plot, shown: bool) -> None:
    for side in ("left", "bottom"):
        plot.plotItem.showAxis(side, shown)
