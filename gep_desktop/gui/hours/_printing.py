"""The plots of the hours that the report prints."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from gep_desktop.case import Case
from gep_desktop.gui.common import LIGHT
from gep_desktop.gui.hours._dispatch_plots import (
    ChargePlot,
    DispatchPlot,
    HourlyPricePlot,
    Stretch,
    StretchPlot,
)
from gep_desktop.gui.hours._price_map import PriceMap
from gep_desktop.gui.hours._stack import WEEK, bands, days_around, home_bus, opening_day
from gep_desktop.gui.plots import Plot
from gep_desktop.jobs import Job
from gep_desktop.reports import first_year_standing
from gep_desktop.results import Monitor, Operation, Result


def printed_plots(case: Case, result: Result, breathe: Callable[[], None]) -> list[tuple[float, Plot]]:
    """The week around the opening day, then the year's prices, each with its height in millimetres.

    `breathe` is called often while the hours are cleared.
    """
    job = Job("operate", case, plan=result.plan, year=first_year_standing(result))
    with ThreadPoolExecutor(1) as pool:
        clearing = pool.submit(job.perform, Monitor(), lambda point: None)
        while wait([clearing], 0.02).not_done:
            breathe()
    operation = clearing.result()
    assert isinstance(operation, Operation)
    bus = home_bus(operation)
    week = Stretch(operation, bands(operation), days_around(operation, opening_day(operation), WEEK), bus)
    plots: list[tuple[float, StretchPlot]] = [(82, DispatchPlot(LIGHT)), (42, HourlyPricePlot(LIGHT))]
    if any(band.stored_mwh is not None for band in week.bands):
        plots.append((48, ChargePlot(LIGHT)))
    for _, plot in plots:
        plot.show_stretch(week, lowest=plot is plots[-1][1])
    prices = PriceMap(LIGHT)
    prices.show_prices(operation, bus)
    prices.mark(week.days)
    return [*plots, (62, prices)]
