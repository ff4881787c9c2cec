"""Everything a search knows: the portfolios it has priced, and the bounds they give on the rest."""

import math
import operator
from collections.abc import Iterable
from functools import reduce

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market import CompanyPlant, highest_plane
from gep_desktop.planning.state._bounds import NO_BOUND, Bounds, Chord
from gep_desktop.system import Objective, Path, Portfolio
from gep_desktop.valuation import Markets, Period, Pricer, YearFigures
from gep_desktop.valuation.workers import Executor

Node = tuple[int, Portfolio]
"""A year's index and what has been chosen by then."""


class PricedPortfolios:
    """Values are discounted and net of annual costs, one for each of the objective's futures."""

    def __init__(self, markets: Markets, objective: Objective, executor: Executor) -> None:
        self.markets, self.objective, self.executor = markets, objective, executor
        self.system, self.rules = markets.system, markets.system.rules
        self.years = range(len(self.rules.years))
        money = self.rules.money
        accounts = money.cost_accounts if objective.least_cost else money.profit_accounts
        self.accounts = accounts.of_futures(objective.futures)
        self.values: dict[Node, Floats] = {}
        self._periods = [
            [markets.periods[future][year] for future in objective.futures] for year in self.years
        ]
        slots = len(self.system.slot_placement)
        self.bounds = {period: Bounds(slots) for periods in self._periods for period in periods}
        self._slots_alike = np.diff(self.system.first_slot)[self.system.slot_placement]
        self._cut: set[tuple[Period, CompanyPlant]] = set()
        self.pricer = Pricer(markets, executor)

    def periods(self, year: int) -> list[Period]:
        return self._periods[year]

    def figures(self, period: Period, node: Node) -> YearFigures:
        return self.pricer[period, self.markets.plant(*node)]

    def earned(self, period: Period, node: Node) -> float:
        """Undiscounted, before annual costs."""
        return self._earned(self.figures(period, node))

    def _earned(self, figures: YearFigures) -> float:
        return -figures.cost if self.objective.least_cost else figures.profit

    def price(self, nodes: Iterable[Node]) -> None:
        wanted = {node: self.markets.plant(*node) for node in nodes if node not in self.values}
        self.pricer.price(
            (period, plant) for (year, _), plant in wanted.items() for period in self.periods(year)
        )
        for (year, portfolio), plant in wanted.items():
            earned = []
            for period in self.periods(year):
                figures = self.pricer[period, plant]
                earned.append(self._earned(figures))
                if (period, plant) not in self._cut:
                    self._cut.add((period, plant))
                    self.bounds[period].add_cut(
                        figures.cost + figures.new_profit, self._evened(figures.slot_rents)
                    )
            costs = self.accounts.costs(year, self.rules.standing(year, portfolio))
            self.values[year, portfolio] = self.accounts.weights[year] * np.array(earned) - costs

    def path_values(self, path: Path) -> Floats:
        return reduce(operator.add, (self.values[node] for node in enumerate(path)))

    @property
    def corner_count(self) -> int:
        """How many portfolios a chord with `units` costs to clear."""
        return len(self.rules.placements if self.system.units_are_alike else self.system.slot_placement)

    def add_chords(self, periods: Iterable[Period], t: float, units: int | None = None) -> None:
        """Without `units`, new plant is left out of the chord, which then costs one portfolio to clear.

        A phase shift can make a market infeasible without the company's plant. There is then no chord at that
        t.
        """
        system, owned = self.system, t if self.markets.has_owned else 1.0
        slots = (
            system.first_slot[:-1].tolist() if system.units_are_alike else range(len(system.slot_placement))
        )
        bare = CompanyPlant(owned_share=owned)
        corners = (
            [CompanyPlant((slot,), () if t * units == owned == 1 else (t * units,), owned) for slot in slots]
            if units
            else []
        )
        periods = list(dict.fromkeys(periods))
        self.pricer.price((period, plant) for period in periods for plant in (bare, *corners))
        for period in periods:
            if math.isinf(cost := self.pricer[period, bare].cost):
                continue
            savings = np.zeros(len(system.slot_placement))
            if units:
                savings = (cost - np.array([self.pricer[period, corner].cost for corner in corners])) / units
                savings = savings[system.slot_placement] if system.units_are_alike else savings
            self.bounds[period].chords.append(Chord(cost, savings, t, units or math.inf))

    def slots_of_each(self, year: int, members: Ints) -> Ints:
        """`members` has a portfolio in each row, padded with the number of placements."""
        committed = np.tile(np.array(self.rules.committed[year], dtype=members.dtype), (len(members), 1))
        return self.system.slots_of_each(np.hstack([members, committed]))

    def slots_with(self, year: int, portfolio: Portfolio, options: Ints) -> Ints:
        """Of the portfolio with each of these placements added."""
        same = np.tile(np.array(portfolio, dtype=int), (len(options), 1))
        return self.slots_of_each(year, np.column_stack([same, options]))

    def chord_costs(self, year: int, slots: Ints) -> list[tuple[float, Floats]]:
        """Each t with its bound on C(t z), by portfolio and future.

        Least cost needs none: it earns 0 - C(z).
        """
        bounds = [self.bounds[period] for period in self.periods(year)]
        if self.objective.least_cost:
            return [(0.0, np.zeros((len(slots), len(bounds))))]
        steps = sorted({chord.t for bound in bounds for chord in bound.chords})
        return [(t, np.column_stack([bound.chord_cost(slots, t) for bound in bounds])) for t in steps]

    def values_of(self, year: int, slots: Ints, earned: Floats) -> Floats:
        """By portfolio and future, as is `earned`."""
        by_slot = self.accounts.standing_costs[:, year, self.system.slot_placement]
        costs = np.column_stack([highest_plane(slots, np.zeros(1), row[None]) for row in by_slot])
        return self.accounts.weights[year] * earned - costs - self.accounts.upkeep[year]

    def most_values(self, year: int, slots: Ints) -> Floats:
        """Upper bounds by portfolio and future."""
        least = np.column_stack([self.bounds[period].least_cost(slots) for period in self.periods(year)])
        earned = [(costs - least) / (1 - t) for t, costs in self.chord_costs(year, slots)]
        return self.values_of(year, slots, np.min([np.full(least.shape, NO_BOUND), *earned], axis=0))

    def planes(self, year: int, future: int) -> tuple[Floats, Floats]:
        """Constants and slopes by placement of linear bounds on what any portfolio earns, undiscounted."""
        bounds = self.bounds[self.periods(year)[future]]
        costs, savings = bounds.cuts[:, 0], bounds.cuts[:, 1:]
        if self.objective.least_cost:
            return -costs, self._by_placement(savings)
        chords = [chord for chord in bounds.chords if chord.most_units >= sum(self.rules.counts)]
        if not chords:
            return np.array([NO_BOUND]), np.zeros((1, len(self.rules.placements)))
        constants = np.concatenate([(chord.cost - costs) / (1 - chord.t) for chord in chords])
        return constants, self._by_placement(np.vstack([(savings - c.savings) / (1 - c.t) for c in chords]))

    def _by_placement(self, by_slot: Floats) -> Floats:
        return np.maximum.reduceat(by_slot, self.system.first_slot[:-1], axis=1) if by_slot.size else by_slot

    def _evened(self, slot_rents: Floats) -> Floats:
        """Under listed outages any numbering of like units gives the same cost, so their mean does too."""
        if not (self.system.units_are_alike and len(slot_rents)):
            return slot_rents
        placement = self.system.slot_placement
        return np.bincount(placement, slot_rents)[placement] / self._slots_alike
