"""One market's inputs to the single-level MILP, as plain numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from gep_desktop.planning.milp._dual_bounds import MARGIN, DualBounds


@dataclass(frozen=True)
class Offer:
    """Existing units and farms, embedded generation, or load shedding at the value of lost load."""

    bus: int
    cost: float
    capacity_mw: float
    owned_mw: float


@dataclass(frozen=True)
class NewOffer:
    """A candidate unit or farm at one place."""

    bus: int
    cost: float
    unit_mw: float
    built: dict[int, Any]
    """The binary û of each of its slots that is not out."""
    most_rent: float


@dataclass(frozen=True)
class Circuit:
    from_bus: int
    to_bus: int
    susceptance: float
    limit_mw: float
    shift_mw: float
    directions: tuple[int, ...]
    """Of 1 and -1, those in which the limit can be reached."""


@dataclass(frozen=True)
class MarketData:
    """Holds only what is in service, which stands for the paper's status factors k.

    Offers dearer than their bus's highest price are left out too: they never run.
    """

    load_mw: list[float]
    highest_price: list[float]
    offers: list[Offer]
    new: list[NewOffer]
    lines: list[Circuit]
    reference_buses: set[int]
    cost_without_company: float

    @property
    def can_earn(self) -> bool:
        """If not, the market cannot matter to the company's profit."""
        return any(new.most_rent > MARGIN + 1e-7 for new in self.new) or any(
            offer.owned_mw for offer in self.offers
        )


def market_data(bounds: DualBounds, built: Sequence[Any]) -> Iterator[tuple[float, MarketData]]:
    """Each market of a batch with its expected hours. `built` holds the year's binary for each slot."""
    batch, markets = bounds.batch, bounds.batch.markets
    lines = markets.network.lines
    for m, hours in enumerate(batch.hours.tolist()):
        out = batch.topologies.lines_out[batch.topology[m]]
        data = MarketData(
            load_mw=np.bincount(markets.bus, batch.demand[m], lines.bus_count).tolist(),
            highest_price=bounds.price[m].tolist(),
            offers=_offers(bounds, m),
            new=_new_offers(bounds, m, built),
            lines=[circuit for k, circuit in enumerate(_circuits(bounds, m)) if k not in out],
            reference_buses=set(np.unique(lines.islands(out), return_index=True)[1].tolist()),
            cost_without_company=_rounded_up(float(bounds.cost_without_company[m])),
        )
        yield hours, data


def _rounded_up(cost: float) -> float:
    return cost + MARGIN + 1e-7 * abs(cost)


def _offers(bounds: DualBounds, m: int) -> list[Offer]:
    batch, offers = bounds.batch, bounds.offers
    capacity = batch.other_mw[m] + batch.owned_mw[m]
    kept = np.flatnonzero((capacity > 0) & bounds.in_merit[m, : offers.first_new])
    columns = (part[kept].tolist() for part in (offers.bus, offers.cost, capacity, batch.owned_mw[m]))
    return [Offer(*fields) for fields in zip(*columns, strict=True)]


def _new_offers(bounds: DualBounds, m: int, built: Sequence[Any]) -> list[NewOffer]:
    batch, offers = bounds.batch, bounds.offers
    first = batch.markets.system.first_slot.tolist()
    out = batch.scenarios.slots_out
    failed = set(out.indices[out.indptr[batch.state[m]] : out.indptr[batch.state[m] + 1]].tolist())
    new = []
    for p, unit_mw in enumerate(batch.unit_mw[m].tolist()):
        offer = offers.first_new + p
        up = {slot: built[slot] for slot in range(first[p], first[p + 1]) if slot not in failed}
        if unit_mw > 0 and up and bounds.in_merit[m, offer]:
            bus, cost = int(offers.bus[offer]), float(offers.cost[offer])
            new.append(NewOffer(bus, cost, unit_mw, up, float(bounds.rent[m, p])))
    return new


def _circuits(bounds: DualBounds, m: int) -> list[Circuit]:
    lines = bounds.batch.markets.network.lines
    parts = (
        lines.from_bus,
        lines.to_bus,
        lines.susceptance,
        lines.limit_mw,
        lines.shift_mw,
        bounds.can_bind[m],
    )
    return [
        Circuit(from_bus, to_bus, susceptance, limit_mw, shift_mw, tuple(compress((1, -1), can_bind)))
        for from_bus, to_bus, susceptance, limit_mw, shift_mw, can_bind in zip(
            *(p.tolist() for p in parts), strict=True
        )
    ]
