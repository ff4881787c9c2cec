"""Better plans in a space too large to list: try every move on a screen of markets, and price the best few.

The bounds favour the plant that saves the system most. The most profitable often saves less, because it
leaves a line congested and a price high, so moves in the bounds' order reach it late.
"""

from itertools import islice

import numpy as np

from gep_desktop.basics import Floats, Ints, tolerances
from gep_desktop.planning.search._local_search import additions, enlarged, plan_values, ranked_moves, without
from gep_desktop.planning.state import Incumbent
from gep_desktop.system import Path, Start, starts_of
from gep_desktop.valuation import Screen

_PRICED = 4
"""Of the moves screened for one unit."""
_SHAKEN = 3
"""Units taken out of the best plan for a fresh start."""
_PATIENCE = 12
"""Fresh starts in a row that may fail."""


class ScreenedSearch:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._portfolios = incumbent, incumbent.portfolios
        self._chance = np.random.default_rng(0)
        self._failures = 0

    def improve(self) -> None:
        """Climbs from the best plan less a few units, unless that has stopped helping."""
        incumbent, rules = self._incumbent, self._portfolios.rules
        # With least cost the bounds are the cuts themselves, and rank moves well.
        if self._failures >= _PATIENCE or self._portfolios.objective.least_cost:
            return
        score, starts = incumbent.score, starts_of(incumbent.best)
        kept = np.sort(self._chance.permutation(len(starts))[_SHAKEN:])
        path = rules.path_of([starts[index] for index in kept])
        if not rules.allows(path):
            path = incumbent.best
        incumbent.offer([path])
        while (better := self._sweep(path)) != path:
            path = better
        self._failures = 0 if incumbent.score > score else self._failures + 1

    def _sweep(self, path: Path) -> Path:
        """Adds units while that pays, then tries each one elsewhere, at another time or as another kind."""
        portfolios = self._portfolios
        plants = {
            period: portfolios.markets.plant(*node)
            for node in enumerate(path)
            for period in portfolios.periods(node[0])
        }
        screen = Screen(portfolios.markets, portfolios.executor, plants)
        while (better := self._best_move(screen, path, None)) != path:
            path = better
        for removal in dict.fromkeys(starts_of(path)):
            if removal in starts_of(path):
                path = self._best_move(screen, path, removal)
        return path

    def _best_move(self, screen: Screen, path: Path, removal: Start | None) -> Path:
        incumbent, rules = self._incumbent, self._portfolios.rules
        rest = without(starts_of(path), removal)
        weights = self._portfolios.objective.weights(self._portfolios.path_values(path))
        options = additions(rules, rest)
        promise = plan_values(rules, options, self._screened(screen, rules.path_of(rest), options) @ weights)
        ranked = ranked_moves(rules, [rest], promise[None], -np.inf)
        moves = list(islice((move for move in ranked if move != path), _PRICED))
        incumbent.offer(moves)
        incumbent.stop_if_close_enough()
        best, score = max(moves, key=incumbent.scores.__getitem__, default=path), incumbent.scores[path]
        return best if incumbent.scores[best] > score + tolerances.tie_tolerance(score) else path

    def _screened(self, screen: Screen, path: Path, options: Ints) -> Floats:
        """Values by year, option and future, with the option added to the path."""
        portfolios = self._portfolios
        requests = [
            [
                [(period, portfolios.markets.plant(year, larger)) for period in portfolios.periods(year)]
                for larger in enlarged(portfolio, options)
            ]
            for year, portfolio in enumerate(path)
        ]
        profits = screen.profits((one for rows in requests for row in rows for one in row), self._chance)
        earned = np.array([[[profits[one] for one in row] for row in rows] for rows in requests])
        return np.array(
            [
                portfolios.values_of(year, portfolios.slots_with(year, portfolio, options), earned[year])
                for year, portfolio in enumerate(path)
            ]
        )
