"""The search's unit of work: a few holdings priced on one batch of markets."""

from dataclasses import dataclass

import numpy as np

from gep_desktop._arrays import Floats
from gep_desktop.market._bases import Bases
from gep_desktop.planning._batch import HAIR, Batch, Holding, Offers
from gep_desktop.planning._cache import BASES, BATCHES, Parcel
from gep_desktop.planning._markets import Markets, Period
from gep_desktop.planning._scenarios import Scenarios

Request = tuple[Period, Holding]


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
    numbers: range
    requests: tuple[Request, ...]
    """Of one future and one pattern of outages, so that they can share bases."""

    def __call__(self) -> list[Valuation]:
        markets = self.parcel.markets()
        periods, holdings = zip(*self.requests, strict=True)
        by_period = {
            period: Offers(_batch(markets, period, self.numbers), holdings) for period in set(periods)
        }
        first = by_period[periods[0]]
        library = first.library(unbuilt_bases(markets, periods[0], self.numbers), first.batch.topology)
        valuations = []
        for period, holding in self.requests:
            offers, batch = by_period[period], by_period[period].batch
            cleared = offers.clear(holding, library)
            library.add(cleared.bases, batch.topology)
            energy = batch.hours @ cleared.dispatch
            slot_rents = _slot_rents(batch, cleared.prices)
            valuations.append(
                Valuation(
                    profit=_owned_profit(offers, cleared.prices)
                    + float(slot_rents[list(holding.slots)].sum()),
                    cost=float(energy @ offers.cost),
                    shed=float(energy[markets.shedding].sum()),
                    price_hours=batch.hours @ cleared.prices,
                    slot_rents=slot_rents,
                )
            )
        return valuations


def _batch(markets: Markets, period: Period, numbers: range) -> Batch:
    scenarios = markets.scenarios(period.year, pooled=True)
    return BATCHES.get((markets, period, numbers), lambda: Batch.of(markets, period, scenarios, numbers))


def unbuilt_bases(markets: Markets, period: Period, numbers: range) -> Bases:
    """Optimal bases with nothing built. No candidate is in them, so they outlive a sweep's points."""

    def solve() -> Bases:
        offers = Offers(_batch(markets, period, numbers), [])
        if period == (pattern := markets.pattern(period)):
            start = offers.start_from(typical_bases(markets, period, offers.batch.scenarios))
        else:
            start = offers.library(unbuilt_bases(markets, pattern, numbers), offers.batch.topology)
        return offers.clear(Holding(), start).bases

    return BASES.get((markets.existing_key, period, numbers), solve)


def typical_bases(
    markets: Markets, period: Period, scenarios: Scenarios, holding: Holding | None = None
) -> Bases:
    """Optimal bases of each block with nothing failed and a middling wind."""

    def solve() -> Bases:
        pattern = markets.pattern(period)
        first = holding is None and period == pattern
        start = Bases.empty(len(scenarios.blocks)) if first else typical_bases(markets, pattern, scenarios)
        offers = Offers(Batch.typical(markets, period, scenarios), [holding or Holding()])
        return offers.clear(holding or Holding(), start).bases

    return BASES.get((markets.key if holding else markets.existing_key, period, holding), solve)


def _owned_profit(offers: Offers, prices: Floats) -> float:
    markets = offers.batch.markets
    owned = np.unique(markets.offer_of_plant[markets.owned])
    rents = np.maximum(prices.take(markets.bus[owned], axis=1) - offers.cost[owned], 0.0)
    return float((offers.batch.hours @ (rents * offers.batch.owned_mw.take(owned, axis=1))).sum())


def _slot_rents(batch: Batch, prices: Floats) -> Floats:
    markets = batch.markets
    placement = markets.system.slot_placement
    earned = np.maximum(prices.take(markets.new_bus, axis=1) - markets.new_cost[batch.period.future], 0.0)
    earned *= batch.unit_mw
    out = batch.slots_out
    slots = np.repeat(np.arange(len(placement)), np.diff(out.indptr))
    lost = batch.hours[out.indices] * earned[out.indices, placement[slots]]
    return (batch.hours @ earned)[placement] - np.bincount(slots, lost, len(placement))
