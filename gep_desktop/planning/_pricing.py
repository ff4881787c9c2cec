"""The search's unit of work: a few holdings priced on one batch of markets."""

from dataclasses import dataclass

import numpy as np

from gep_desktop._arrays import Floats, Ints
from gep_desktop.market._bases import Bases
from gep_desktop.planning._batch import HAIR, Batch, Holding, Offers, typical_bases
from gep_desktop.planning._cache import BASES, BATCHES, Parcel
from gep_desktop.planning._markets import Markets, Period


@dataclass(frozen=True)
class Valuation:
    """A holding's expected figures for a year, or a batch's part of them."""

    profit: float
    cost: float
    """System cost with the holding as scaled."""
    shed: float
    price_hours: Floats
    slot_rents: Floats
    """What each slot would earn at these prices."""

    @property
    def cost_unshrunk(self) -> float:
        return self.cost - HAIR * self.profit

    def __add__(self, other: "Valuation") -> "Valuation":
        return Valuation(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True)
class Pricing:
    """Depends on nothing but its fields, so any worker may run it, or run it again."""

    parcel: Parcel
    period: Period
    numbers: range
    holdings: tuple[Holding, ...]

    def __call__(self) -> list[Valuation]:
        markets = self.parcel.markets()
        batch = _batch(markets, self.period, self.numbers)
        offers = Offers(batch, self.holdings)
        known = [(Holding(), unbuilt_bases(markets, self.period, self.numbers))]
        valuations = []
        for holding in self.holdings:
            _, start = min(known, key=lambda entry: _distance(markets, entry[0], holding))
            cleared = offers.clear(holding, start)
            known.append((holding, cleared.bases))
            valuations.append(
                Valuation(
                    profit=float(batch.hours @ offers.profit(holding, offers.rents(cleared))),
                    cost=float(batch.hours @ cleared.dispatch @ offers.cost),
                    shed=float((batch.hours @ cleared.dispatch)[markets.shedding].sum()),
                    price_hours=batch.hours @ cleared.prices,
                    slot_rents=_slot_rents(batch, cleared.prices),
                )
            )
        return valuations


def _batch(markets: Markets, period: Period, numbers: range) -> Batch:
    scenarios = markets.scenarios(period.year, pooled=True)
    return BATCHES.get((markets, period, numbers), lambda: Batch.of(markets, period, scenarios, numbers))


def unbuilt_bases(markets: Markets, period: Period, numbers: range) -> Bases:
    """Optimal bases with nothing built. No candidate is in them, so they outlive a sweep's points."""
    scenarios = markets.scenarios(period.year, pooled=True)
    pattern = markets.pattern(period)

    def solve() -> Bases:
        offers = Offers(_batch(markets, period, numbers), [])
        if period != pattern:
            start = unbuilt_bases(markets, pattern, numbers).take(
                _nearest_load(markets, offers.batch, pattern)
            )
        else:
            key = (markets.existing_key, period)
            start = offers.start_from(
                BASES.get(key, lambda: typical_bases(markets, period, scenarios, Holding()))
            )
        return offers.clear(Holding(), start).bases.factored(offers.grid, offers.batch.topology)

    return BASES.get((markets.existing_key, period, numbers), solve)


def _nearest_load(markets: Markets, batch: Batch, pattern: Period) -> Ints:
    """For each market, the pattern's one with the same outage and wind whose load is closest."""
    same = np.arange(len(batch.hours))
    blocks = len(batch.scenarios.blocks)
    if blocks > markets.batch_size:
        return same
    levels = markets.system.levels[batch.scenarios.blocks]
    now, then = (levels * markets.system.peak_mw[p.future, p.year].sum() for p in (batch.period, pattern))
    return same - same % blocks + np.abs(now[:, None] - then).argmin(axis=1)[same % blocks]


def _distance(markets: Markets, one: Holding, other: Holding) -> float:
    difference: dict[int, float] = {}
    for holding, sign in ((one, 1), (other, -1)):
        for slot in holding.slots:
            bus = markets.new_bus[markets.system.slot_placement[slot]]
            difference[bus] = difference.get(bus, 0.0) + sign * holding.new
    # Moving a unit shifts fewer margins than adding one.
    return (
        sum(map(abs, difference.values())) + 2 * abs(sum(difference.values())) + abs(one.owned - other.owned)
    )


def _slot_rents(batch: Batch, prices: Floats) -> Floats:
    markets = batch.markets
    placement = markets.system.slot_placement
    earned = np.maximum(prices.take(markets.new_bus, axis=1) - markets.new_cost[batch.period.future], 0.0)
    earned *= batch.unit_mw
    out = batch.slots_out
    slots = np.repeat(np.arange(len(placement)), np.diff(out.indptr))
    missed = np.bincount(
        slots, batch.hours[out.indices] * earned[out.indices, placement[slots]], len(placement)
    )
    return (batch.hours @ earned)[placement] - missed
