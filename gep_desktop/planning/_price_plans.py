"""Prices many plans at once, for studies that compare them. Portfolios that they share are cleared once."""

from collections.abc import Sequence

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case
from gep_desktop.planning.state import PricedPortfolios
from gep_desktop.results import Cancelled, Monitor, Options, Plan
from gep_desktop.system import Objective
from gep_desktop.valuation import prepare
from gep_desktop.valuation.workers import Clock, Stop, open_executor


def price_plans(
    case: Case,
    plans: Sequence[Plan],
    options: Options | None = None,
    monitor: Monitor | None = None,
    years: Sequence[int] | None = None,
    drawn_as: Case | None = None,
) -> Floats:
    """The company's undiscounted market profit, by plan, future and year.

    `years` are indexes, and default to the whole horizon. Budgets and other limits are not checked.
    Simulated outages are spread as for the case `drawn_as`, so that the two compare on common draws.
    Raises Cancelled on Stop or at the time limit.
    """
    options = options or Options()
    clock = Clock(monitor or Monitor(), options.time_limit)
    years = range(len(case.years)) if years is None else years
    try:
        markets = prepare(case, clock)
        if drawn_as and markets.system.outages == "simulated":
            markets = markets.redrawn(prepare(drawn_as, clock).sampling)
        paths = [markets.system.rules.read_plan(plan) for plan in plans]
        with open_executor(options, clock) as executor:
            portfolios = PricedPortfolios(markets, Objective.of(markets.system), executor)
            portfolios.price((year, path[year]) for path in paths for year in years)
    except Stop:
        raise Cancelled from None
    earned = [
        [
            [portfolios.earned(periods[year], (year, path[year])) for year in years]
            for periods in markets.periods
        ]
        for path in paths
    ]
    return np.array(earned).reshape(len(paths), len(markets.periods), len(years))
