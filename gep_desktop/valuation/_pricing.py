"""The search's unit of work: a few holdings priced on one batch of markets."""

import math
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.valuation._batch import HAIR, Batch, Holding, Offers
from gep_desktop.valuation._cache import PackedCase
from gep_desktop.valuation._markets import Period
from gep_desktop.valuation._starts import batch_of, starting_library

Request = tuple[Period, Holding]


@dataclass(frozen=True)
class Valuation:
    """A holding's expected figures for a year, or a batch's part of them."""

    profit: float
    cost: float
    """System cost with the holding as scaled."""
    shed: float
    price_hours: Floats
    revenue: float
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

    packed: PackedCase
    numbers: range
    requests: tuple[Request, ...]
    """Of one future and one pattern of outages, so that they can share bases."""

    def __call__(self) -> list[Valuation]:
        markets = self.packed.markets()
        periods, holdings = zip(*self.requests, strict=True)
        scenarios = markets.scenarios(periods[0].year, pooled=True)
        by_period = {p: Offers(batch_of(markets, p, scenarios, self.numbers), holdings) for p in set(periods)}
        first = by_period[periods[0]]
        library = starting_library(first, self.numbers)
        # Small batches are cleared several at a time, each next to the one before it in its lane.
        lanes = max(1, markets.batch_size // len(self.numbers))
        rounds = math.ceil(len(self.requests) / lanes)
        valuations = {}
        for turn in range(rounds):
            together = [(by_period[period], holding) for period, holding in self.requests[turn::rounds]]
            topology = np.tile(first.batch.topology, len(together))
            capacity = np.concatenate([offers.capacity(holding) for offers, holding in together])
            demand = np.concatenate([offers.demand for offers, _ in together])
            cleared = first.clear_all(topology, capacity, demand, library)
            library.add(cleared.bases, topology)
            parts = (np.split(figures, len(together)) for figures in (cleared.dispatch, cleared.prices))
            for (offers, holding), dispatch, prices in zip(together, *parts, strict=True):
                valuations[offers.batch.period, holding] = _valuation(offers, holding, dispatch, prices)
        return [valuations[request] for request in self.requests]


def _valuation(offers: Offers, holding: Holding, dispatch: Floats, prices: Floats) -> Valuation:
    batch = offers.batch
    energy, slot_rents = batch.hours @ dispatch, _slot_rents(batch, prices)
    profit = _owned_profit(offers, prices) + float(slot_rents[list(holding.slots)].sum())
    return Valuation(
        profit=profit,
        revenue=profit + offers.running_cost(holding, dispatch),
        cost=float(energy @ offers.cost),
        shed=float(energy[batch.markets.shedding].sum()),
        price_hours=batch.hours @ prices,
        slot_rents=slot_rents,
    )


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
