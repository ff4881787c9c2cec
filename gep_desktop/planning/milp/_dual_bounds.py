"""Bounds on each market's prices: the MILP's big-M values, and what they let it leave out.

For any portfolio z and any optimal price at bus n, convexity of the system cost C gives

    price_n <= (C(z, with d MW more firm load at n) - C(z)) / d
            <= (C(nothing built, with that load) - C(everything built everywhere)) / d

for every d > 0 that can be served. A bus that stands alone never needs a price above the highest
offer. Elsewhere, as on an island with no existing plant, a bound is assumed and `widen` checks it.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from gep_desktop.basics import Flags, Floats
from gep_desktop.market import FIRST_LINE, probe
from gep_desktop.valuation import Batch, Holding, Offers, starting_library
from gep_desktop.valuation.workers import Clock

_STEPS = (2.0, 0.5, 0.125, 0.02)
"""Extra loads tried, as shares of the largest capacity that may be built."""
MARGIN = 0.01
"""$/MWh added to each bound. Bounds as thin as its tolerances make HiGHS call the model infeasible."""
ASSUMED = 2.0
_LARGEST = 50.0
"""Times the highest offer. A larger bound would drown the solver's integer tolerance."""
_HEADROOM = 2.0


class DualBounds:
    def __init__(self, batch: Batch, numbers: range, clock: Clock) -> None:
        self.batch, markets = batch, batch.markets
        everything = Holding(tuple(range(len(markets.system.slot_placement))), 1.0, 1.0)
        self.offers = offers = Offers(batch, [everything])
        self._start = offers.clear(Holding(), starting_library(offers, numbers)).bases
        self.cost_without_company: Floats = self._cost(Holding((), 0.0, 0.0))
        self._least_cost = self._cost(everything)

        self.price: Floats = np.full((len(batch.hours), markets.network.lines.bus_count), np.inf)
        """By market and bus. Infinite where none could be derived."""
        for bus, offer in zip(*np.unique(offers.bus[1:], return_index=True), strict=True):
            clock.check()
            self.price[:, bus] = self._highest_price(1 + offer)
        highest_offer = offers.cost.max()
        np.minimum(self.price, highest_offer, out=self.price, where=self._isolated())
        self.price[self.price > _LARGEST * highest_offer] = np.inf
        self.in_merit: Flags = offers.cost <= self.price[:, offers.bus]
        """By market and offer: can it ever be dispatched?"""
        self.can_bind = self._lines_that_can_bind(offers.capacity(everything) * self.in_merit, clock)

        price = self.price[:, markets.new_bus]
        self.assumed: Flags = np.isinf(price) & (batch.unit_mw > 0)
        price[np.isinf(price)] = ASSUMED * highest_offer
        self.rent: Floats = np.maximum(price - offers.cost[offers.first_new :], 0.0)
        """By market and placement."""

    def _cost(self, holding: Holding) -> Floats:
        return self.offers.clear(holding, self._start).dispatch @ self.offers.cost

    def _highest_price(self, offer: int) -> Floats:
        offers, system = self.offers, self.batch.markets.system
        capacity = offers.capacity(Holding((), 1.0, 1.0))
        most_mw = max(1.0, *(plant.capacity_mw * plant.count for plant in system.fleet.placements))
        highest = np.full(len(capacity), np.inf)
        for extra_mw in most_mw * np.array(_STEPS):
            demand = offers.demand.copy()
            demand[:, offer] += extra_mw
            cost = probe(offers.grid, self.batch.topology, offers.cost, capacity, demand, self._start.copy())
            slope = (cost - self._least_cost) / extra_mw
            np.fmin(highest, slope + MARGIN, out=highest)
        return highest

    def _lines_that_can_bind(self, capacity: Floats, clock: Clock) -> Flags:
        """By market, line and direction.

        No portfolio's market costs more than with nothing built. So a limit never binds if holding the
        flow there costs more than that, even with everything built.
        """
        offers, topology = self.offers, self.batch.topology
        limits = offers.grid.network.lines.limit_mw
        most = self._cost(Holding((), 1.0, 1.0))
        can_bind = np.zeros((len(topology), len(limits), 2), dtype=bool)
        for line, direction in itertools.product(np.flatnonzero(np.isfinite(limits)).tolist(), (0, 1)):
            clock.check()
            grid = offers.grid.pinned(FIRST_LINE + line, (1, -1)[direction] * limits[line])
            cost = probe(grid, topology, offers.cost, capacity, offers.demand, self._start.copy())
            can_bind[:, line, direction] = ~(cost > most + 1e-6 * (1e3 + np.abs(most)))
        return can_bind

    def _isolated(self) -> Flags:
        """By market and bus: no line in service touches the bus."""
        markets = self.batch.markets
        islands = [markets.network.lines.islands(out) for out in self.batch.topologies.lines_out]
        alone = np.array([np.bincount(island)[island] == 1 for island in islands])
        return alone[self.batch.topology]

    def widen(self, holdings: Iterable[Holding], clock: Clock) -> bool:
        """Raises each assumed bound that these holdings' rents come near. True if one had been too low."""
        too_low = False
        for holding in holdings if self.assumed.any() else ():
            clock.check()
            rents = self.offers.rents(self.offers.clear(holding, self._start))[:, self.offers.first_new :]
            too_low |= bool((self.assumed & (rents > self.rent)).any())
            np.maximum(self.rent, _HEADROOM * rents, out=self.rent, where=self.assumed)
        return too_low
