"""Everything a search knows: the portfolios it has priced, and the bounds they give on the rest."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.planning.state._bounds import ROUNDING, Bounds, Ceiling, Plane
from gep_desktop.system import Objective, Path, Portfolio
from gep_desktop.valuation import (
    VALUATIONS,
    Holding,
    Markets,
    PackedCase,
    Period,
    Pricing,
    Request,
    Valuation,
)
from gep_desktop.valuation.workers import Executor

Node = tuple[int, Portfolio]
"""A year's index and what has been chosen by then."""

_TASK_MARKETS = 40_000


class PricedPortfolios:
    """Values are discounted and net of annual costs, one for each of the objective's futures."""

    def __init__(self, markets: Markets, objective: Objective, executor: Executor) -> None:
        self.markets, self.objective, self._executor = markets, objective, executor
        self.system, self.rules = markets.system, markets.system.rules
        self.years = range(len(self.rules.years))
        money = self.rules.money
        accounts = money.cost_accounts if objective.least_cost else money.profit_accounts
        self.accounts = accounts.of_futures(objective.futures)
        self.values: dict[Node, Floats] = {}
        self.markets_cleared = 0
        self.on_task: Callable[[], None] = lambda: None
        self.bounds = {period: Bounds() for year in self.years for period in self.periods(year)}
        self._floored: set[Request] = set()
        self._packed = PackedCase.of(markets)
        self._valuations: dict[Request, Valuation] = VALUATIONS.get(markets.key, dict)

    def periods(self, year: int) -> list[Period]:
        return [self.markets.periods[future][year] for future in self.objective.futures]

    def holding(self, year: int, portfolio: Portfolio) -> Holding:
        return Holding(tuple(self.system.slots_of(self.rules.standing(year, portfolio))))

    def valuation(self, period: Period, node: Node) -> Valuation:
        return self._valuations[period, self.holding(*node)]

    def earned(self, period: Period, node: Node) -> float:
        """Undiscounted, before annual costs."""
        valuation = self.valuation(period, node)
        return -valuation.cost_unshrunk if self.objective.least_cost else valuation.profit

    def price(self, nodes: Iterable[Node]) -> None:
        wanted = {node: self.holding(*node) for node in nodes if node not in self.values}
        self._clear(
            (period, holding) for (year, _), holding in wanted.items() for period in self.periods(year)
        )
        for (year, portfolio), holding in wanted.items():
            earned = np.array([self.earned(period, (year, portfolio)) for period in self.periods(year)])
            for period in self.periods(year):
                if (period, holding) not in self._floored:
                    valuation = self._valuations[period, holding]
                    self._floored.add((period, holding))
                    cost = valuation.cost_unshrunk + valuation.slot_rents[list(holding.slots)].sum()
                    self.bounds[period].floors.append(Plane(cost, self._evened(valuation.slot_rents)))
            costs = self.accounts.costs(year, self.rules.standing(year, portfolio))
            self.values[year, portfolio] = self.accounts.weights[year] * earned - costs

    def path_values(self, path: Path) -> Floats:
        return reduce(operator.add, (self.values[node] for node in enumerate(path)))

    def add_ceilings(self, periods: Iterable[Period], scale: float, units: int | None = None) -> None:
        """With `units`, also interpolates over the placements, at the price of clearing each."""
        bare = Holding((), scale, scale) if self.markets.owned.any() else Holding()
        slots = self.system.first_slot[:-1].tolist() if units else []
        corners = [Holding((slot,), scale * (units or 0), scale) for slot in slots]
        periods = list(dict.fromkeys(periods))
        self._clear((period, holding) for period in periods for holding in (bare, *corners))
        for period in periods:
            cost = self._valuations[period, bare].cost
            savings = np.zeros(len(self.system.slot_placement))
            savings[slots] = [
                (cost - self._valuations[period, corner].cost) / (units or 1) for corner in corners
            ]
            if self.system.outages != "sampled":
                savings = savings[self.system.first_slot[self.system.slot_placement]]
            self.bounds[period].ceilings.append(Ceiling(cost, savings, scale, units or math.inf))

    def slot_matrix(self, year: int, members: Ints) -> sparse.csr_array:
        """`members` has a portfolio in each row, padded with the number of placements."""
        committed = np.tile(np.array(self.rules.committed[year], dtype=members.dtype), (len(members), 1))
        standing = np.sort(np.hstack([members, committed]), axis=1)
        rank = np.zeros(standing.shape, dtype=np.int32)
        for column in range(1, standing.shape[1]):
            rank[:, column] = (rank[:, column - 1] + 1) * (standing[:, column] == standing[:, column - 1])
        real = standing < len(self.rules.placements)
        slots = (self.system.first_slot[standing] + rank)[real]
        starts = np.concatenate([[0], np.cumsum(real.sum(axis=1))])
        shape = (len(members), len(self.system.slot_placement))
        return sparse.csr_array((np.ones(len(slots)), slots, starts), shape=shape)

    def most_values(
        self, year: int, slots: sparse.csr_array, least_costs: Sequence[Floats] | None = None
    ) -> Floats:
        """Upper bounds by portfolio and future."""
        bounds = [self.bounds[period] for period in self.periods(year)]
        least_costs = least_costs or [bound.least_cost(slots) for bound in bounds]
        earned = [
            ROUNDING - cost if self.objective.least_cost else bound.most_profit(slots, cost)
            for bound, cost in zip(bounds, least_costs, strict=True)
        ]
        costs = slots @ self.accounts.standing_costs[:, year, self.system.slot_placement].T
        return self.accounts.weights[year] * np.array(earned).T - costs - self.accounts.upkeep[year]

    def planes(self, year: int, future: int) -> tuple[Floats, Floats]:
        """Constants and slopes by placement of linear bounds on what any portfolio earns, undiscounted."""
        bounds = self.bounds[self.periods(year)[future]]
        costs = np.array([floor.cost for floor in bounds.floors]) - ROUNDING
        savings = np.array([floor.savings for floor in bounds.floors])
        if self.objective.least_cost:
            return -costs, self._by_placement(savings)
        ceilings = [c for c in bounds.ceilings if c.most_units >= sum(self.rules.counts)]
        constants = np.concatenate([(ceiling.cost - costs) * ceiling.factor for ceiling in ceilings])
        return constants, self._by_placement(np.vstack([(savings - c.savings) * c.factor for c in ceilings]))

    def _by_placement(self, by_slot: Floats) -> Floats:
        return np.maximum.reduceat(by_slot, self.system.first_slot[:-1], axis=1) if by_slot.size else by_slot

    def _evened(self, slot_rents: Floats) -> Floats:
        """Under listed outages any numbering of like units gives the same cost, so their mean does too."""
        if self.system.outages == "sampled":
            return slot_rents
        placement = self.system.slot_placement
        return np.bincount(placement, slot_rents)[placement] / np.bincount(placement)[placement]

    def _clear(self, requests: Iterable[Request]) -> None:
        markets = self.markets
        sharing: dict[tuple[int, Period], list[Request]] = {}
        for request in sorted({request for request in requests if request not in self._valuations}):
            sharing.setdefault((request[0].future, markets.pattern(request[0])), []).append(request)
        groups = []
        for (_, pattern), alike in sharing.items():
            batches = markets.batches(markets.scenarios(pattern.year, pooled=True))
            # A long task reuses more bases; a short one spreads over workers and keeps Stop prompt.
            size = min(36, _TASK_MARKETS // len(batches[0])) if markets.network.dense else 2
            size = math.ceil(len(alike) / math.ceil(len(alike) / size))
            for first in range(0, len(alike), size):
                some = tuple(alike[first : first + size])
                groups.append([Pricing(self._packed, numbers, some) for numbers in batches])
        results = self._executor.run(task for group in groups for task in group)
        for group in groups:
            parts = []
            for task in group:
                parts.append(next(results))
                self.markets_cleared += len(task.numbers) * len(task.requests)
                self.on_task()
            for request, valuations in zip(group[0].requests, zip(*parts, strict=True), strict=True):
                self._valuations[request] = reduce(operator.add, valuations)
