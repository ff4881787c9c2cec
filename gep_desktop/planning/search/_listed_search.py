"""The bounded search over a portfolio space that fits in memory.

Every year's every portfolio has a value, exact or an upper bound. Those on the most promising
paths are priced, which also tightens the others' bounds, until no unpriced one can matter.
"""

import numpy as np

from gep_desktop.basics import Flags, Floats, tolerances
from gep_desktop.planning.search._beam import best_paths, is_exact
from gep_desktop.planning.search._lattice import Lattice
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.system import Portfolio

MOST_CELLS = 12_000_000
_BEAM_NODES = 600
_SMALLEST_ROUND = 40_000
"""Markets. Fewer share too few bases to be worth a round of their own."""


def fits(portfolios: PricedPortfolios) -> bool:
    cells = len(portfolios.years) * (len(portfolios.objective.futures) + 1) + 2 * sum(portfolios.rules.counts)
    return portfolios.rules.portfolio_count() * cells <= MOST_CELLS


def _chords_to_try(sizes: list[int], owner: bool) -> list[tuple[float, int]]:
    """Scales and portfolio sizes, most useful first. At 1 / size the corners are single whole units."""
    if owner:
        return [(scale, size) for scale in (0.8, 0.95, 0.5) for size in sizes]
    return [(1 / size, size) for size in sizes] + [(0.5, size) for size in sizes if size > 3]


class ListedSearch:
    def __init__(self, incumbent: Incumbent) -> None:
        self._standings = incumbent
        self._ledger = portfolios = incumbent.portfolios
        self._lattice = lattice = Lattice(portfolios.rules)
        committed = portfolios.rules.committed
        matrices = {c: portfolios.slots_of_each(committed.index(c), lattice.members) for c in set(committed)}
        self._slots = [matrices[c] for c in committed]
        self._alive = lattice.allowed()
        """By year and portfolio: could it be part of a plan worth keeping?"""
        self._exact = np.zeros_like(self._alive)
        self._through = np.zeros(self._alive.shape)
        shape = (len(portfolios.years), len(lattice.members), len(portfolios.objective.futures))
        self._values, self._least_cost = np.zeros(shape), np.full(shape, -np.inf)
        self._cuts_used = np.zeros(shape[::2], dtype=int)
        self._nodes_read = 0
        self._markets_a_node = portfolios.markets.scenarios(0).count * shape[2]
        self.is_brief = self._alive.sum() <= max(16, 2 * _SMALLEST_ROUND // self._markets_a_node)
        """If so, a first plan from local search would come no sooner than the answer."""
        self._interpolated: set[tuple[object, ...]] = set()

    def run(self) -> None:
        incumbent, portfolios = self._standings, self._ledger
        incumbent.stage = "Pricing the portfolios that could be best"
        enough = None
        while True:
            self._update()
            unpriced = self._alive & ~self._exact
            if not (
                self._through[unpriced] >= incumbent.score - tolerances.tie_tolerance(incumbent.score)
            ).any():
                # The best is settled; runners-up are worth some more work, not any amount.
                enough = enough or 2 * len(portfolios.values) + 40
            if not unpriced.any() or (enough and len(portfolios.values) >= enough):
                incumbent.ranking_proven = not unpriced.any() and is_exact(portfolios)
                break
            incumbent.stop_if_close_enough()
            incumbent.fraction = len(portfolios.values) / (len(portfolios.values) + int(unpriced.sum()))
            if not self._interpolate(unpriced):
                self._price_best(unpriced)
        if portfolios.rules.placements and not incumbent.proven:
            from gep_desktop.planning.search._path_milp import pick_path  # It loads Pyomo.

            contenders = self._through >= incumbent.score - tolerances.tie_tolerance(incumbent.score)
            pick_path(incumbent, self._layers(contenders & self._exact, None))
        elif not portfolios.rules.placements:
            incumbent.tighten(incumbent.score)

    def _update(self) -> None:
        incumbent, portfolios = self._standings, self._ledger
        for year, portfolio in list(portfolios.values)[self._nodes_read :]:
            node = year, self._lattice.index(portfolio)
            self._exact[node], self._values[node] = True, portfolios.values[year, portfolio]
        self._nodes_read = len(portfolios.values)
        for year in portfolios.years:
            incumbent.clock.check()
            self._tighten(year)
        self._through = self._best_through()
        self._alive &= self._through >= incumbent.threshold
        incumbent.offer(best_paths(portfolios, self._layers(self._alive & self._exact, _BEAM_NODES)))
        self._alive &= (self._through >= incumbent.threshold) & np.isfinite(self._through)
        incumbent.tighten(float(self._through.max()))

    def _tighten(self, year: int) -> None:
        rows = np.flatnonzero(self._alive[year] & ~self._exact[year])
        if not len(rows):
            return
        slots = self._slots[year][rows]
        least_costs = []
        for future, period in enumerate(self._ledger.periods(year)):
            bounds = self._ledger.bounds[period]
            new = bounds.least_cost(slots, since=self._cuts_used[year, future])
            self._cuts_used[year, future] = bounds.cut_count
            least_costs.append(np.maximum(self._least_cost[year, rows, future], new))
            self._least_cost[year, rows, future] = least_costs[-1]
        self._values[year, rows] = self._ledger.most_values(year, slots, least_costs)

    def _best_through(self) -> Floats:
        """Under risk, each of several weightings of the futures gives a bound, and the least counts."""
        objective, incumbent = self._ledger.objective, self._standings
        weightings = {tuple(objective.weights(self._ledger.path_values(path))) for path in incumbent.ranking}
        weightings.add(tuple(objective.probabilities))
        valued = (np.where(self._alive, self._values @ np.array(weights), -np.inf) for weights in weightings)
        return np.min([self._lattice.best_through(values) for values in valued], axis=0)

    def _layers(self, chosen: Flags, most: int | None) -> list[list[Portfolio]]:
        layers = []
        for year, best in enumerate(self._standings.best):
            rows = np.flatnonzero(chosen[year])
            shortfall = (
                self._through[year].max()
                - self._through[year, rows]
                - tolerances.tie_tolerance(self._standings.score)
            )
            rows = rows[np.argsort(np.maximum(shortfall, 0), kind="stable")[:most]]
            layers.append(list(dict.fromkeys([best, *map(self._lattice.portfolio, rows.tolist())])))
        return layers

    def _price_best(self, unpriced: Flags) -> None:
        """Small rounds at first, since each round's prices rule out much of the next."""
        years, rows = np.nonzero(unpriced)
        least = max(8, len(self._ledger.years), _SMALLEST_ROUND // self._markets_a_node)
        size = min(256, max(least, len(self._ledger.values) // 4))
        order = np.argsort(-self._through[years, rows], kind="stable")[:size]
        self._ledger.price((int(years[i]), self._lattice.portfolio(rows[i])) for i in order)

    def _interpolate(self, unpriced: Flags) -> bool:
        """Buys a tighter chord where far more portfolios are left than it costs to make."""
        portfolios = self._ledger
        cost = portfolios.corner_count
        bought = False
        for year in [] if portfolios.objective.least_cost else portfolios.years:
            if self._exact[year].sum() < cost * (1 + len(self._interpolated) / len(portfolios.years)) / 2:
                continue
            left = np.bincount((self._slots[year][unpriced[year]] >= 0).sum(axis=1), minlength=1)
            wanted = _chords_to_try(
                np.flatnonzero(left > 3 * cost)[::-1].tolist(), portfolios.markets.has_owned
            )
            periods = portfolios.periods(year)
            if fresh := [choice for choice in wanted if (*periods, *choice) not in self._interpolated]:
                self._interpolated.add((*periods, *fresh[0]))
                portfolios.add_chords(periods, *fresh[0])
                bought = True
        return bought
