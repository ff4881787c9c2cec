"""Charts and the network diagram, for the window and the report."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.plots._charts import AssetPlot, DurationPlot, FuturePlot, OutagePlot, YearPlot
    from gep_desktop.gui.plots._finance_plots import BreakEvenPlot, CashPlot, TornadoPlot
    from gep_desktop.gui.plots._grid_layout import GridLayout, layout_of
    from gep_desktop.gui.plots._grid_state import (
        GridState,
        block_name,
        earnings_state,
        market_state,
        year_state,
    )
    from gep_desktop.gui.plots._network import NetworkPlot
    from gep_desktop.gui.plots._plot import Plot
    from gep_desktop.gui.plots._profit_plot import ProfitPlot
    from gep_desktop.gui.plots._siting import SitingPlot
    from gep_desktop.gui.plots._wind_plots import HeatMap, SiteScatter, SpillagePlot
else:
    __getattr__ = lazy_face(globals())
