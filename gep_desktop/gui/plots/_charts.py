"""The charts of one result, for the window and the report."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt

from gep_desktop.gui.common import Theme
from gep_desktop.gui.plots._plot import Plot
from gep_desktop.reports import asset_totals, year_name
from gep_desktop.results import PriceDuration, Result

_MOST_BARS = 12
_MOST_CURVES = 8
_SPIKE_SHARE = 0.04
"""Prices seen for less of the year than this may leave the top of the plot."""


class BarPlot(Plot):
    """Groups of bars, upright or lying, one colour a series."""

    def __init__(
        self, value_title: str, title: str, name_title: str = "", theme: Theme | None = None
    ) -> None:
        """Bars stand upright when their names have a title, as years do."""
        self.upright = bool(name_title)
        titles = (name_title, value_title) if self.upright else (value_title, "")
        super().__init__(*titles, title, theme=theme)
        self.names: list[str] = []
        self.series: dict[str, list[float]] = {}
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.invertY(not self.upright)

    def show_bars(self, names: Sequence[str], series: dict[str, list[float]]) -> None:
        self.names, self.series = list(names), series
        self.redraw()

    def draw(self) -> None:
        self.set_names("bottom" if self.upright else "left", self.names)
        if not self.names:
            self.show_message("Nothing to show.")
            return
        size = 0.76 / len(self.series)
        for index, (name, values) in enumerate(self.series.items()):
            at = [place - 0.38 + size * (index + 0.5) for place in range(len(values))]
            shape = {"x": at, "width": 0.92 * size, "y0": 0, "height": values}
            if not self.upright:
                shape = {"y": at, "height": 0.92 * size, "x0": 0, "width": values}
            self.addItem(pg.BarGraphItem(**shape, brush=self.colour(index), pen=(0, 0, 0, 0)))
            self.add_key(name if len(self.series) > 1 else "", self.colour(index))
        self.addItem(pg.InfiniteLine(0, angle=0 if self.upright else 90, pen=self.theme.muted))
        self._frame()

    def _frame(self) -> None:
        values = [0.0, *(value for values in self.series.values() for value in values)]
        low, high = min(values), max(values)
        margin = 0.06 * (high - low) or 1.0
        extent = (low - margin * (low < 0), high + margin)
        spare = max(0, 3 - len(self.names)) / 2
        places = (-0.55 - spare, len(self.names) - 0.45 + spare)
        x, y = (places, extent) if self.upright else (extent, places)
        self.setRange(xRange=x, yRange=y, padding=0)


class YearPlot(BarPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("M$, not discounted", "Profit by year", "Year", theme)

    def show_result(self, result: Result) -> None:
        years = result.years
        series = {
            "Market profit": [year.market_profit / 1e6 for year in years],
            "Investment and O&M": [(year.investment_cost + year.fixed_om) / 1e6 for year in years],
            "Profit": [year.profit / 1e6 for year in years],
        }
        self.show_bars([str(year.year) for year in years], series)


class AssetPlot(BarPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("Discounted profit (M$)", "Profit by asset", theme=theme)

    def show_result(self, result: Result) -> None:
        assets = asset_totals(result)
        series = {"Profit": _with_tail([asset.profit for asset in assets])}
        if any(asset.change for asset in assets):
            series["Change in owned plant's profit"] = _with_tail([asset.change or 0 for asset in assets])
        self.show_bars(_with_others([f"{asset.name} at {asset.location}" for asset in assets]), series)


class OutagePlot(BarPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("Contribution to market profit (M$)", "Outages by contribution", theme=theme)

    def show_result(self, result: Result) -> None:
        outages = result.explanation.outages if result.explanation else ()
        profits = _with_tail([outage.market_profit for outage in outages])
        self.show_bars(_with_others([outage.label for outage in outages]), {"Market profit": profits})


class FuturePlot(BarPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("M$, discounted", "By future", theme=theme)

    def show_result(self, result: Result) -> None:
        series = {"Profit": [future.profit / 1e6 for future in result.futures]}
        if result.finance and any(result.finance.npv_by_future):
            series = {"NPV": [npv / 1e6 for npv in result.finance.npv_by_future]}
        if any(future.regret is not None for future in result.futures):
            series["Regret"] = [(future.regret or 0) / 1e6 for future in result.futures]
        self.title = f"{' and '.join(series).replace('Regret', 'regret')} by future"
        self.show_bars([future.name for future in result.futures], series)


def _with_tail(dollars: list[float]) -> list[float]:
    """In M$, with what does not fit summed into the last bar."""
    if len(dollars) > _MOST_BARS:
        dollars = [*dollars[: _MOST_BARS - 1], sum(dollars[_MOST_BARS - 1 :])]
    return [value / 1e6 for value in dollars]


def _with_others(names: list[str]) -> list[str]:
    return [*names[: _MOST_BARS - 1], "All others"] if len(names) > _MOST_BARS else names


class DurationPlot(Plot):
    """Price duration curves. Spikes flatten ordinary prices, so each has a view of its own."""

    def __init__(self, *, spikes: bool = False, theme: Theme | None = None) -> None:
        super().__init__("Hours a year at or above the price", "Price ($/MWh)", "Price duration", theme=theme)
        self.curves: list[PriceDuration] = []
        self._spikes = spikes
        if spikes:
            self.x_title += " (log scale)"
            self.plotItem.setLogMode(x=True)
            self.plotItem.getAxis("bottom").setStyle(maxTextLevel=0)

    def show_year(self, result: Result, year: int) -> None:
        curves = result.explanation.price_durations if result.explanation else ()
        self.curves = sorted(
            (c for c in curves if c.year == year and c.prices), key=lambda c: c.bus is not None
        )
        self.title = f"{'The dearest hours' if self._spikes else 'Price duration'} in {year_name(year)}"
        if len(self.curves) > _MOST_CURVES:
            self.title += f", at {_MOST_CURVES - 1} of your {len(self.curves) - 1} buses"
            del self.curves[_MOST_CURVES:]
        self.redraw()

    def draw(self) -> None:
        if not self.curves:
            self.show_message("Nothing to show.")
            return
        year = max(curve.hours[-1] for curve in self.curves)
        start = min(max(min(c.hours[0] for c in self.curves) / 2, 0.01), 1) if self._spikes else 0.0
        for series, curve in enumerate(self.curves):
            edges = [max(hours, start) for hours in (start, *curve.hours)]
            x = [edge for edge in edges for _ in range(2)][1:-1]
            y = [price for price in curve.prices for _ in range(2)]
            name = "Load-weighted mean" if curve.bus is None else f"Bus {curve.bus}"
            line = self.add_line(x, y, name, series)
            # The mean often runs along a bus's curve, and must not vanish under it.
            if curve.bus is None:
                line.setPen(pg.mkPen(self.colour(series), width=2, style=Qt.PenStyle.DotLine))
                line.setZValue(1)
        self._frame(start, year)

    def _frame(self, start: float, year: float) -> None:
        least = start if self._spikes else _SPIKE_SHARE * year
        prices = [
            p for c in self.curves for p, hours in zip(c.prices, c.hours, strict=True) if hours >= least
        ]
        low, high = min(0, *prices), max(1, *prices)
        x = (math.log10(start), math.log10(year)) if self._spikes else (0, year)
        self.setRange(xRange=x, yRange=(low, high + 0.12 * (high - low)), padding=0.01)
