"""A batch of one period's markets, ready to be cleared with any of the company's holdings."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gep_desktop.basics import Floats, InputError, Ints
from gep_desktop.market import Bases, Cleared, Grid, Library, clear, is_crowded
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._scenarios import Scenarios

HAIR = 1e-7
"""At a price tie, a hair less company capacity selects the prices best for it, a hair more the worst."""


@dataclass(frozen=True, order=True)
class Holding:
    """The company's plant: the slots it has built, and factors on new and on owned capacity."""

    slots: tuple[int, ...] = ()
    new: float = 1 - HAIR
    owned: float = 1 - HAIR

    def scaled(self, factor: float) -> "Holding":
        return replace(self, new=factor, owned=factor)


class Batch:
    def __init__(
        self,
        markets: Markets,
        period: Period,
        scenarios: Scenarios,
        state: Ints,
        wind: Ints,
        block: Ints,
        hours: Floats,
    ) -> None:
        self.markets, self.period, self.scenarios = markets, period, scenarios
        self.state, self.wind, self.block, self.hours = state, wind, block, hours
        states, position = np.unique(state, return_inverse=True)
        distinct: dict[tuple[int, ...], int] = {}
        self.topology = np.array(
            [distinct.setdefault(scenarios.lines_out(s), len(distinct)) for s in states]
        )[position]
        self.topologies = markets.topologies(tuple(distinct))

        system = markets.system
        up = (scenarios.plant_count - scenarios.plant_out[states].toarray())[position]
        self.plant_mw = up * markets.available_mw(system.fleet.existing, wind)
        self.owned_mw = markets.by_offer(self.plant_mw * markets.owned)
        self.other_mw = markets.by_offer(self.plant_mw * ~markets.owned)
        self.demand = np.zeros_like(self.other_mw)
        peak, level = system.peak_mw[period.future, period.year], system.levels[block]
        self.other_mw[:, markets.embedded] = np.outer(level, np.maximum(-peak[markets.embedded_buses], 0))
        self.demand[:, markets.shedding] = np.outer(level, np.maximum(peak[markets.load_buses], 0))
        self.other_mw += self.demand
        self.slots_out = scenarios.slots_out[state].tocsc()

    @classmethod
    def of(cls, markets: Markets, period: Period, scenarios: Scenarios, numbers: range | Ints) -> "Batch":
        return cls(markets, period, scenarios, *scenarios.markets(np.asarray(numbers)))

    @classmethod
    def typical(cls, markets: Markets, period: Period, scenarios: Scenarios) -> "Batch":
        """Each block with nothing failed, in one wind scenario."""
        first = scenarios.shape[1] // 2 * scenarios.shape[2]
        return cls.of(markets, period, scenarios, range(first, first + scenarios.shape[2]))

    @cached_property
    def unit_mw(self) -> Floats:
        """What one new unit or farm can give when it is not out, by market and placement."""
        return self.markets.available_mw(self.markets.system.fleet.placements, self.wind)

    def slot_mw(self, slot: int) -> Floats:
        available = self.unit_mw[:, self.markets.system.slot_placement[slot]].copy()
        available[self.slots_out.indices[self.slots_out.indptr[slot] : self.slots_out.indptr[slot + 1]]] = 0.0
        return available


class Offers:
    """A batch's offers, then one for each placement that the given holdings use."""

    def __init__(self, batch: Batch, holdings: Iterable[Holding]) -> None:
        self.batch, markets = batch, batch.markets
        self._placement = markets.system.slot_placement
        self.placements = sorted(
            {int(self._placement[slot]) for holding in holdings for slot in holding.slots}
        )
        self.first_new = len(markets.bus)
        self.bus = np.concatenate([markets.bus, markets.new_bus[self.placements]])
        future = batch.period.future
        self.cost = np.concatenate([markets.cost[future], markets.new_cost[future, self.placements]])
        self.grid = Grid(markets.network, batch.topologies, self.bus)
        self._no_new = np.zeros((len(batch.hours), len(self.placements)))
        self.demand = np.hstack([batch.demand, self._no_new])

    def new_mw(self, holding: Holding) -> Floats:
        """Unscaled, by market and placement in use."""
        new_mw = self._no_new.copy()
        for slot in holding.slots:
            new_mw[:, self.placements.index(self._placement[slot])] += self.batch.slot_mw(slot)
        return new_mw

    def capacity(self, holding: Holding) -> Floats:
        existing = self.batch.other_mw + holding.owned * self.batch.owned_mw
        return np.hstack([existing, holding.new * self.new_mw(holding)])

    def clear(self, holding: Holding, start: Bases | Library) -> Cleared:
        return self.clear_all(self.batch.topology, self.capacity(holding), self.demand, start)

    def clear_all(self, topology: Ints, capacity: Floats, demand: Floats, start: Bases | Library) -> Cleared:
        """The batch's markets, once or several times over."""
        bases = start.start(topology, capacity, demand) if isinstance(start, Library) else start.copy()
        cleared = clear(self.grid, topology, self.cost, capacity, demand, bases)
        if not cleared.feasible.all():
            scenarios = self.batch.scenarios
            state = scenarios.states[self.batch.state[cleared.feasible.argmin() % len(self.batch.state)]]
            out = ", ".join(scenarios.parts[i].label for i in state) or "nothing"
            raise InputError(
                f"Lines: with {out} out, a phase shift overloads a line whatever is dispatched or shed. "
                "Reduce the phase shift or raise the capacity of the lines around it."
            )
        return cleared

    def rents(self, cleared: Cleared) -> Floats:
        """What a MW of capacity earns in an hour, by market and offer."""
        return np.maximum(cleared.prices.take(self.bus, axis=1) - self.cost, 0.0)

    def profit(self, holding: Holding, rents: Floats) -> Floats:
        """The company's, by market, for an hour."""
        owned = np.einsum("nj,nj->n", rents[:, : self.first_new], self.batch.owned_mw)
        return owned + np.einsum("nj,nj->n", rents[:, self.first_new :], self.new_mw(holding))

    def running_cost(self, holding: Holding, dispatch: Floats) -> float:
        """The company's, over the batch. Plant that shares an offer shares its dispatch in proportion."""
        ours, capacity = np.hstack([self.batch.owned_mw, self.new_mw(holding)]), self.capacity(holding)
        used = np.divide(dispatch, capacity, out=np.zeros_like(capacity), where=capacity > 0)
        return float(self.batch.hours @ (ours * used) @ self.cost)

    def start_from(self, by_block: Bases) -> Bases | Library:
        """Spreads one basis a block over the batch's outages and winds."""
        batch = self.batch
        places = np.zeros(len(batch.markets.system.levels), dtype=int)
        places[batch.scenarios.blocks] = np.arange(len(batch.scenarios.blocks))
        pairs, pair = np.unique(batch.topology * len(places) + batch.block, return_inverse=True)
        topology, block = np.divmod(pairs, len(places))
        bases = by_block.take(places[block]).factored(self.grid, topology)
        return self.library(bases, topology) if is_crowded(batch.topology) else bases.take(pair)

    def library(self, bases: Bases, topology: Ints) -> Library:
        library = Library(self.grid, self.cost, self.batch.markets.shedding)
        library.add(bases, topology)
        return library
