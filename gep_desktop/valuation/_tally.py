"""One plan cleared on one batch of markets, with everything that reports need."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market import FIRST_LINE, Cleared
from gep_desktop.valuation._batch import HAIR, Holding, Offers
from gep_desktop.valuation._cache import PackedCase
from gep_desktop.valuation._markets import Period
from gep_desktop.valuation._starts import batch_of, starting_library

_TRACE_MW = 1e-4


@dataclass
class Tally:
    """Expected figures for a year. Arrays by plant list the existing rows, then the placements."""

    profit: float
    cost: float
    shed: float
    price_hours: Floats
    revenue: float
    profit_by_state: Counter[int] = field(default_factory=Counter)
    plant_profit: Floats = field(default_factory=lambda: np.zeros(1))
    plant_output: Floats = field(default_factory=lambda: np.zeros(1))
    plant_available: Floats = field(default_factory=lambda: np.zeros(1))
    congested_hours: Floats = field(default_factory=lambda: np.zeros(1))
    flow_hours: Floats = field(default_factory=lambda: np.zeros(1))
    scarcity_profit: float = 0.0
    worst_profit: float = 0.0
    hours_at_price: Counter[tuple[int | None, float]] = field(default_factory=Counter)
    """By bus, or None for the load-weighted mean, and price to the cent."""

    def add(self, other: "Tally") -> "Tally":
        for name, value in vars(other).items():
            if isinstance(value, Counter):
                getattr(self, name).update(value)
            else:
                setattr(self, name, getattr(self, name) + value)
        return self


@dataclass(frozen=True)
class Tallying:
    """Clears afresh, without pooling outages, and sums profit another way, so it also checks the search."""

    packed: PackedCase
    period: Period
    numbers: range
    holding: Holding
    detailed: bool
    fresh: bool

    def __call__(self) -> Tally:
        markets, holding = self.packed.markets(), self.holding
        scenarios = markets.scenarios(self.period.year, pooled=False, fresh=self.fresh)
        batch = batch_of(markets, self.period, scenarios, self.numbers)
        offers = Offers(batch, [holding])
        priced = offers.clear(holding, starting_library(offers, self.numbers))
        profit = offers.profit(holding, offers.rents(priced))
        in_market = bool(holding.slots) or markets.owned.any()
        # Prices come from a hair less capacity; the quantities shown in detail must not.
        dispatched = (
            offers.clear(holding.scaled(1.0), priced.bases) if in_market and self.detailed else priced
        )
        shed = dispatched.dispatch[:, markets.shedding].sum(axis=1)
        shed[shed < _TRACE_MW] = 0.0
        tally = Tally(
            profit=float(batch.hours @ profit),
            cost=float(batch.hours @ (priced.dispatch @ offers.cost - HAIR * profit)),
            shed=float(batch.hours @ shed),
            price_hours=batch.hours @ priced.prices,
            revenue=float(batch.hours @ profit) + offers.running_cost(holding, priced.dispatch),
        )
        states, position = np.unique(batch.state, return_inverse=True)
        tally.profit_by_state.update(
            dict(zip(states.tolist(), np.bincount(position, batch.hours * profit).tolist(), strict=True))
        )
        if self.detailed:
            _split_by_plant(tally, offers, holding, priced, dispatched)
            _count_congestion(tally, offers, dispatched)
            _count_prices(tally, offers, priced)
            tally.scarcity_profit = float(batch.hours @ (profit * (shed > 0)))
            if in_market:
                grown = offers.clear(holding.scaled(1 + HAIR), dispatched.bases)
                tally.worst_profit = float(batch.hours @ offers.profit(holding, offers.rents(grown)))
        return tally


def plant_figures(offers: Offers, holding: Holding, dispatched: Cleared) -> tuple[Floats, Floats, Ints]:
    """Available and dispatched MW by market, for existing rows then placements in use, and their offers.

    Plant that shares an offer shares its dispatch in proportion.
    """
    capacity = offers.capacity(holding.scaled(1.0))
    used = np.divide(dispatched.dispatch, capacity, out=np.zeros_like(capacity), where=capacity > 0)
    offer = np.concatenate(
        [offers.batch.markets.offer_of_plant, np.arange(offers.first_new, len(offers.bus))]
    )
    available = np.hstack([offers.batch.plant_mw, offers.new_mw(holding)])
    return available, available * np.clip(used[:, offer], 0, 1), offer


def line_flows(offers: Offers, dispatched: Cleared) -> Floats:
    flows = offers.grid.flows(offers.batch.topology, dispatched.dispatch - offers.demand)
    return flows[:, FIRST_LINE : FIRST_LINE + len(offers.batch.markets.system.lines)]


def _split_by_plant(
    tally: Tally, offers: Offers, holding: Holding, priced: Cleared, dispatched: Cleared
) -> None:
    fleet = offers.batch.markets.system.fleet
    available, output, offer = plant_figures(offers, holding, dispatched)
    rows = [*range(len(fleet.existing)), *(len(fleet.existing) + p for p in offers.placements)]
    totals = np.zeros((3, len(fleet.existing) + len(fleet.placements)))
    totals[:, rows] = offers.batch.hours @ np.array(
        [available * offers.rents(priced)[:, offer], output, available]
    )
    tally.plant_profit, tally.plant_output, tally.plant_available = totals


def _count_congestion(tally: Tally, offers: Offers, dispatched: Cleared) -> None:
    flows = line_flows(offers, dispatched)
    limit_mw = offers.batch.markets.network.lines.limit_mw
    tally.congested_hours = offers.batch.hours @ (np.abs(flows) >= limit_mw - _TRACE_MW)
    tally.flow_hours = offers.batch.hours @ flows


def _count_prices(tally: Tally, offers: Offers, priced: Cleared) -> None:
    batch, markets = offers.batch, offers.batch.markets
    load = offers.demand.sum(axis=1)
    paid = np.einsum("nj,nj->n", offers.demand, priced.prices[:, offers.bus])
    series: dict[int | None, Floats] = {
        None: np.divide(paid, load, out=priced.prices.mean(axis=1), where=load > 0)
    }
    for bus in {*markets.bus[markets.offer_of_plant[markets.owned]], *offers.bus[offers.first_new :]}:
        series[int(bus)] = priced.prices[:, bus]
    for place, prices in series.items():
        cents, position = np.unique(prices.round(2), return_inverse=True)
        for price, hours in zip(cents.tolist(), np.bincount(position, batch.hours).tolist(), strict=True):
            tally.hours_at_price[place, price] = hours
