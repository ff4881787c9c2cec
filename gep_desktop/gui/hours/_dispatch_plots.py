"""A few days of an operation: who generates, at what price, and what the stores hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise

import numpy as np
import pyqtgraph as pg

from gep_desktop.gui.common import Theme
from gep_desktop.gui.hours._shapes import add_band, add_curve, add_stairs, frame
from gep_desktop.gui.hours._stack import Band, prices_at
from gep_desktop.gui.plots import Plot
from gep_desktop.results import Operation

AXIS_WIDTH = 72
"""The same for each plot, so that their hours line up."""
# Paul Tol's light and muted palettes, which stay apart for colour-blind readers. New plant is stronger.
_USUAL = {
    "#eedd88": ("solar", "pv", "sun"),
    "#99ddff": ("wind",),
    "#77aadd": ("hydro", "water"),
    "#ee8866": ("gas", "ng", "ccgt"),
    "#8c8c8c": ("coal", "lignite"),
    "#c8a2d8": ("nuclear", "uranium"),
    "#44bb99": ("storage", "battery"),
    "#ffaabb": ("oil", "diesel"),
    "#bbcc33": ("biomass",),
    "#cccccc": ("other",),
    "#aaaa00": (),
}
_NEW = ("#5544cc", "#117733", "#aa3377", "#cc6600", "#0077bb", "#882255")


def colours(bands: Sequence[Band]) -> list[str]:
    """A fuel has the colour that readers expect, where its name tells."""
    free, chosen = dict(_USUAL), {}
    for number, band in enumerate(bands):
        words = set(band.name.casefold().replace("_", " ").split())
        if not band.new and (usual := next((c for c, names in free.items() if words & set(names)), None)):
            chosen[number] = usual
            del free[usual]
    spare, strong = cycle(reversed(free or _USUAL)), cycle(_NEW)
    return [chosen.get(number) or next(strong if band.new else spare) for number, band in enumerate(bands)]


@dataclass(frozen=True)
class Stretch:
    """Some days of an operation."""

    operation: Operation
    bands: Sequence[Band]
    days: range
    bus: str | None

    @property
    def hours(self) -> slice:
        return slice(*self.operation.first_hour[[self.days.start, self.days.stop]].tolist())

    @property
    def edges(self) -> list[int]:
        """Where each day starts, then where the last ends, in hours from the start."""
        return (self.operation.first_hour[self.days.start : self.days.stop + 1] - self.hours.start).tolist()

    @property
    def name(self) -> str:
        first, last = (self.operation.days[day] for day in (self.days[0], self.days[-1]))
        return first if len(self.days) == 1 else f"{first} to {last}"


def price_name(bus: str | None) -> str:
    return "Price, weighted by load" if bus is None else f"Price at bus {bus}"


class StretchPlot(Plot):
    def __init__(self, y_title: str, theme: Theme | None) -> None:
        self.stretch: Stretch | None = None
        super().__init__("", y_title, theme=theme)
        self.setMouseEnabled(x=False, y=False)
        self.plotItem.getAxis("left").setWidth(AXIS_WIDTH)
        self.setMinimumHeight(100)

    def show_stretch(self, stretch: Stretch, *, lowest: bool = True) -> None:
        """Of plots set one above another, only the lowest says what the hours are."""
        self.stretch = stretch
        self.x_title = "" if not lowest else "Hour of the day" if len(stretch.days) == 1 else "Day"
        self.redraw()

    def draw(self) -> None:
        if (stretch := self.stretch) is None:
            return
        edges, names = stretch.edges, stretch.operation.days
        if len(stretch.days) == 1:
            step = max(1, edges[-1] // 8)
            ticks = {float(hour): f"{hour:,}" for hour in range(0, edges[-1] + 1, step)}
        else:
            ticks = {(edges[n] + edges[n + 1]) / 2: names[day] for n, day in enumerate(stretch.days)}
        self.plotItem.getAxis("bottom").set_names(ticks)
        self.draw_hours(stretch)
        for edge in edges[1:-1]:
            self.addItem(pg.InfiniteLine(edge, pen=pg.mkPen(self.theme.border)), ignoreBounds=True)

    def draw_hours(self, stretch: Stretch) -> None:
        raise NotImplementedError


class DispatchPlot(StretchPlot):
    """Output above zero and charging below it, so the stack passes the load by what is charged."""

    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("Output (MW)", theme)

    def draw_hours(self, stretch: Stretch) -> None:
        operation, hours = stretch.operation, stretch.hours
        self.title = f"Dispatch: {stretch.name}, with nothing out of service"
        layers = [
            (b.name, b.output_mw, c) for b, c in zip(stretch.bands, colours(stretch.bands), strict=True)
        ]
        load = operation.load_mw[hours]
        top, bottom = np.zeros(len(load)), np.zeros(len(load))
        for name, output, colour in (*layers, ("Load shed", operation.shed_mw, self.theme.error)):
            up, down = output[hours].clip(min=0), output[hours].clip(max=0)
            if up.max() > 1e-6:
                add_band(self, top, top + up, colour)
            if down.min() < -1e-6:
                add_band(self, bottom + down, bottom, colour)
            if np.abs(output[hours]).max() > 1e-6:
                self.add_key(name, colour)
            top, bottom = top + up, bottom + down
        add_stairs(self, load, self.theme.text, "Load")
        frame(self, len(load), (top, bottom, load))


class HourlyPricePlot(StretchPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("$/MWh", theme)

    def draw_hours(self, stretch: Stretch) -> None:
        self.title = price_name(stretch.bus)
        prices = prices_at(stretch.operation, stretch.bus)[stretch.hours]
        add_stairs(self, prices, self.colour(0))
        frame(self, len(prices), (prices,))


class ChargePlot(StretchPlot):
    def __init__(self, theme: Theme | None = None) -> None:
        super().__init__("MWh", theme)
        self.title = "State of charge"

    def draw_hours(self, stretch: Stretch) -> None:
        edges, levels = stretch.edges, []
        days = list(pairwise(edges))
        x = np.concatenate([np.r_[np.arange(start, end + 1.0), end] for start, end in days])
        for band, colour in zip(stretch.bands, colours(stretch.bands), strict=True):
            if band.stored_mwh is not None:
                # Each day starts where it ends, at a level of its own, so the line breaks between days.
                stored = band.stored_mwh[stretch.hours]
                levels.append(
                    np.concatenate([np.r_[stored[end - 1], stored[start:end], np.nan] for start, end in days])
                )
                add_curve(self, x, levels[-1], colour, band.name)
        frame(self, edges[-1], levels)
