"""Batches and starting bases that a process keeps, since every task on a batch begins from them."""

from gep_desktop.market import Bases, Library
from gep_desktop.valuation._batch import Batch, Holding, Offers
from gep_desktop.valuation._cache import BASES, BATCHES
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._scenarios import Scenarios


def batch_of(markets: Markets, period: Period, scenarios: Scenarios, numbers: range) -> Batch:
    return BATCHES.get((scenarios, period, numbers), lambda: Batch.of(markets, period, scenarios, numbers))


def starting_library(offers: Offers, numbers: range) -> Library:
    """The bases with nothing built, of the first period that has the same outages."""
    batch, markets = offers.batch, offers.batch.markets
    bases = _unbuilt_bases(markets, markets.pattern(batch.period), batch.scenarios, numbers)
    return offers.library(bases, batch.topology)


def _unbuilt_bases(markets: Markets, period: Period, scenarios: Scenarios, numbers: range) -> Bases:
    """No candidate is in them, so they outlive a sweep's points."""

    def typical() -> Bases:
        offers = Offers(Batch.typical(markets, period, scenarios), [])
        return offers.clear(Holding(), Bases.empty(len(scenarios.blocks))).bases

    def solve() -> Bases:
        offers = Offers(batch_of(markets, period, scenarios, numbers), [])
        return offers.clear(Holding(), offers.start_from(BASES.get(key, typical))).bases

    key = (markets.existing_key, scenarios.key, period)
    return BASES.get((key, numbers), solve)
