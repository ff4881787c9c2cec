"""One plan cleared afresh, row by row, with everything that reports need. It also checks the search."""

from dataclasses import dataclass, field

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.market import Cleared, CompanyPlant
from gep_desktop.system import Path
from gep_desktop.valuation._batches import Batch, Job, run_jobs
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation.workers import Executor

_PLAIN = ("price_hours", "market_figures")
_DETAIL = ("resource_totals", "line_totals", "hourly_prices")
_MOST_PIECES = 50


@dataclass
class Breakdown:
    """Expected figures for a year, in $, MWh and hours."""

    profit_by_state: Floats
    """Weighted by probability."""
    cost: float = 0.0
    profit: float = 0.0
    revenue: float = 0.0
    shed: float = 0.0
    scarcity_profit: float = 0.0
    worst_profit: float = 0.0
    price_hours: Floats = field(default_factory=lambda: np.zeros(1))
    """By bus."""
    by_resource: Floats = field(default_factory=lambda: np.zeros(1))
    """By resource: available, output, intake, revenue, profit."""
    by_line: Floats = field(default_factory=lambda: np.zeros(1))
    """By line: hours at its limit, flow x hours."""
    hours_at_price: dict[int | None, list[Floats]] = field(default_factory=dict)
    """By bus, or None for the load-weighted mean: pieces, each a row of prices over a row of hours."""


Breakdowns = list[list[Breakdown]]
"""By future and year."""


def break_down(markets: Markets, path: Path, executor: Executor, *, detailed: bool) -> Breakdowns:
    plants = [markets.plant(*node) for node in enumerate(path)]
    wanted = [list(zip(periods, plants, strict=True)) for periods in markets.periods]
    totals: dict[tuple[Period, CompanyPlant], Breakdown] = {}
    jobs = []
    for period, plant in dict.fromkeys(request for requests in wanted for request in requests):
        totals[period, plant] = Breakdown(np.zeros(len(markets.scenarios(period.year).first_part) - 1))
        jobs.append(Job(period, (plant,), _PLAIN + _DETAIL * detailed))
        if detailed and (plant.slots or markets.has_owned):
            jobs.append(Job(period, (plant,), (), "worst"))
    for _, batch, cleared in run_jobs(markets, jobs, executor):
        total = totals[batch.job.period, batch.job.plants[0]]
        if batch.job.ties == "worst":
            total.worst_profit += cleared.totals[0, 1]
        else:
            _add(total, batch, cleared, detailed)
    return [[totals[request] for request in requests] for requests in wanted]


def _add(total: Breakdown, batch: Batch, cleared: Cleared, detailed: bool) -> None:
    cost, profit, _, revenue, shed = cleared.totals[0].tolist()
    selection = batch.selection
    total.cost, total.profit = total.cost + cost, total.profit + profit
    total.revenue, total.shed = total.revenue + revenue, total.shed + shed
    total.price_hours = total.price_hours + cleared.price_hours[0]
    total.scarcity_profit += float(selection.weight @ cleared.market_figures[0, :, 2])
    np.add.at(total.profit_by_state, selection.state, selection.weight * cleared.market_figures[0, :, 1])
    if not detailed:
        return
    total.by_resource = total.by_resource + cleared.resource_totals
    total.by_line = total.by_line + cleared.line_totals
    system = batch.markets.system
    hours = np.repeat(selection.weight, system.conditions.hours[selection.condition])
    new = (system.fleet.placements[system.slot_placement[slot]] for slot in batch.job.plants[0].slots)
    for bus in (None, *sorted({plant.bus for plant in (*system.fleet.existing, *new) if plant.owned})):
        pieces = total.hours_at_price.setdefault(bus, [])
        pieces.append(np.array([cleared.hourly_prices[:, -1 if bus is None else bus], hours]))
        if len(pieces) > _MOST_PIECES:
            pieces[:] = [merged_hours(pieces)]


def merged_hours(pieces: list[Floats]) -> Floats:
    """Rising prices, to the cent, over the hours at each."""
    prices, hours = np.concatenate(pieces, axis=1)
    cents, position = np.unique(prices.round(2) + 0.0, return_inverse=True)
    return np.array([cents, np.bincount(position, hours)])
