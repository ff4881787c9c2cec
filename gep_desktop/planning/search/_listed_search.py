"""The bounded search over portfolios that fit in memory.

Every year's every portfolio has a value, exact or an upper bound. Dynamic programming gives the best sum over
any path through each. Those on the most promising paths are priced, which also tightens the others' bounds,
until no unpriced one can matter.

Candidates may be left out of the list. A listed portfolio then also stands for itself with any of their units
added.
"""

import math
from collections.abc import Sequence

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints, tolerances
from gep_desktop.planning.search._beam import best_paths, is_exact
from gep_desktop.planning.search._family_chords import FamilyChords
from gep_desktop.planning.search._lattice import Lattice
from gep_desktop.planning.search._left_out import most_added
from gep_desktop.planning.state import NO_BOUND, Incumbent, PricedPortfolios
from gep_desktop.system import Portfolio

MOST_CELLS = 12_000_000
_BEAM_NODES = 600
_SMALLEST_ROUND_S = 0.02
"""Of clearing, as estimated. Less is not worth a round of its own."""
_STILL_PRICED = 8
"""One in this many of the portfolios that wait for a chord is priced all the same, for its cut."""
_WORTH = 8
_FOCUS = 0.6
"""Chords are bought for the portfolios whose bound is in this upper share of the gap."""


def fits(portfolios: PricedPortfolios, left_out: Sequence[int] = ()) -> bool:
    rules = portfolios.rules
    sizes = zip(rules.groups, rules.free_counts, strict=True)
    count = math.prod(math.comb(len(group) + n, n) for g, (group, n) in enumerate(sizes) if g not in left_out)
    cells = len(portfolios.years) * (len(portfolios.objective.futures) + 1) + 2 * sum(rules.counts)
    return count * cells <= MOST_CELLS


def _chords_to_try(sizes: list[int], owner: bool) -> list[tuple[float, int]]:
    """Each t and portfolio size, most useful first. At 1 / size the corners are single whole units."""
    if owner:
        return [(t, size) for t in (0.8, 0.95) for size in sizes[:1]]
    return [(1 / size, size) for size in sizes[:1] if size > 2]


class ListedSearch:
    """Arrays are by year, then portfolio of the lattice, then future."""

    def __init__(self, incumbent: Incumbent, left_out: Sequence[int] = ()) -> None:
        self._incumbent, self._left_out = incumbent, left_out
        self._portfolios = portfolios = incumbent.portfolios
        self._lattice = lattice = Lattice(portfolios.rules, left_out)
        committed = portfolios.rules.committed
        slots = {c: portfolios.slots_of_each(committed.index(c), lattice.members) for c in set(committed)}
        self._slots = [slots[c] for c in committed]
        self._families = FamilyChords(portfolios, self._slots)
        self._alive = lattice.allowed()
        """Could it be part of a plan worth keeping?"""
        self._exact = np.zeros_like(self._alive)
        self._loose = np.zeros_like(self._alive)
        """Priced, but it may be worth more with units that are left out."""
        self._through = np.zeros(self._alive.shape)
        shape = (*self._alive.shape, len(portfolios.objective.futures))
        self._values, self._least_cost = np.zeros(shape), np.full(shape, -NO_BOUND)
        self._priced = np.zeros(shape) if left_out else self._values
        self._cuts_used = np.zeros(shape[::2], dtype=int)
        self._nodes_read = 0
        markets = portfolios.markets
        self._least_round = int(
            _SMALLEST_ROUND_S / (markets.scenarios(0).count * shape[2] * markets.seconds_a_market)
        )
        self.is_brief = self._alive.sum() <= max(16, 2 * self._least_round)
        """If so, a first plan from local search would come no sooner than the answer."""
        self._interpolated: set[tuple[object, ...]] = set()

    def run(self) -> None:
        """Ends with a proof, unless candidates that are left out cannot be ruled out."""
        incumbent, portfolios = self._incumbent, self._portfolios
        incumbent.stage = "Pricing the portfolios that could be best"
        enough, started, before = None, incumbent.clock.elapsed, len(portfolios.values)
        while True:
            self._update()
            unpriced = self._alive & ~self._exact
            contenders = self._through >= incumbent.score - tolerances.tie_tolerance(incumbent.score)
            if self._tighten_loose(contenders, unpriced):
                continue
            if not (left := int((unpriced & contenders).sum())):
                # The best is settled; runners-up are worth some more work, not any amount.
                enough = enough or len(portfolios.values) + 40 + min(
                    len(portfolios.values), 4 * self._least_round
                )
            if not unpriced.any() or (enough and len(portfolios.values) >= enough):
                incumbent.ranking_proven = not (
                    self._alive & (~self._exact | self._loose)
                ).any() and is_exact(portfolios)
                break
            incumbent.stop_if_close_enough()
            done = len(portfolios.values) - before
            # About half of those left are ruled out by the pricing of the others.
            incumbent.fraction = done / (done + left / 2 + 1)
            incumbent.seconds_left = (incumbent.clock.elapsed - started) * left / 2 / done if done else None
            self._advance(unpriced)
        incumbent.seconds_left = None
        if not portfolios.rules.placements:
            incumbent.tighten(incumbent.score)
        elif not incumbent.proven and not (contenders & self._loose).any():
            from gep_desktop.planning.search._path_milp import pick_path  # It loads Pyomo.

            pick_path(incumbent, self._layers(contenders & self._exact, None))

    def _update(self) -> None:
        incumbent, portfolios = self._incumbent, self._portfolios
        for year, portfolio in list(portfolios.values)[self._nodes_read :]:
            if (row := self._lattice.index(portfolio)) is not None:
                self._exact[year, row], self._loose[year, row] = True, bool(self._left_out)
                self._priced[year, row] = self._values[year, row] = portfolios.values[year, portfolio]
        self._nodes_read = len(portfolios.values)
        for year in portfolios.years:
            incumbent.clock.check()
            self._tighten(year)
        self._through = self._best_through()
        self._alive &= self._through >= incumbent.threshold
        incumbent.offer(best_paths(portfolios, self._layers(self._alive & self._exact, _BEAM_NODES)))
        self._alive &= (self._through >= incumbent.threshold) & np.isfinite(self._through)
        incumbent.tighten(max(float(self._through.max()), incumbent.score))

    def _tighten(self, year: int) -> None:
        portfolios = self._portfolios
        rows = np.flatnonzero(self._alive[year] & (~self._exact[year] | self._loose[year]))
        if not len(rows):
            return
        slots, least = self._slots[year][rows], self._least_cost[year, rows]
        for future, period in enumerate(portfolios.periods(year)):
            bounds = portfolios.bounds[period]
            least[:, future] = np.maximum(
                least[:, future], bounds.least_cost(slots, self._cuts_used[year, future])
            )
            self._cuts_used[year, future] = bounds.cut_count
        self._least_cost[year, rows] = least
        alone, with_more = np.full((2, *least.shape), NO_BOUND)
        for t, costs in (*portfolios.chord_costs(year, slots), *self._families.costs(year, rows)):
            values = portfolios.values_of(year, slots, (costs - least) / (1 - t))
            np.minimum(alone, values, out=alone)
            if self._left_out:
                np.minimum(with_more, values + most_added(portfolios, self._left_out, year, t), out=with_more)
        if self._left_out:
            exact = self._exact[year, rows]
            alone[exact] = self._priced[year, rows[exact]]
            self._loose[year, rows] = exact & (with_more > alone).any(axis=1)
            np.maximum(alone, with_more, out=alone)
        self._values[year, rows] = alone

    def _best_through(self) -> Floats:
        """Under risk, each of several weightings of the futures gives a bound, and the least counts."""
        objective, incumbent = self._portfolios.objective, self._incumbent
        weightings = {
            tuple(objective.weights(self._portfolios.path_values(path))) for path in incumbent.ranking
        }
        weightings.add(tuple(objective.probabilities))
        valued = (np.where(self._alive, self._values @ np.array(weights), -np.inf) for weights in weightings)
        return np.min([self._lattice.best_through(values) for values in valued], axis=0)

    def _layers(self, chosen: Flags, most: int | None) -> list[list[Portfolio]]:
        layers, tie = [], tolerances.tie_tolerance(self._incumbent.score)
        for year, best in enumerate(self._incumbent.best):
            rows = np.flatnonzero(chosen[year])
            if most and len(rows) > most:
                shortfall = self._through[year].max() - self._through[year, rows] - tie
                rows = rows[np.argsort(np.maximum(shortfall, 0), kind="stable")[:most]]
            layers.append(list(dict.fromkeys([best, *map(self._lattice.portfolio, rows.tolist())])))
        return layers

    def _most_promising(self, unpriced: Flags) -> tuple[Ints, Ints]:
        """Years and rows. Small rounds at first, since each round's prices rule out much of the next."""
        portfolios = self._portfolios
        years, rows = np.nonzero(unpriced)
        least = max(8, len(portfolios.years), self._least_round)
        size = min(32 * len(portfolios.years) + 192, max(least, len(portfolios.values) // 4))
        order = np.argsort(-self._through[years, rows], kind="stable")[: 3 * size]
        if len(order) > 2 * size:
            # Pricing some of a portfolio's years often rules out the others.
            by_row = np.argsort(rows[order], kind="stable")
            starts = np.searchsorted(rows[order][by_row], rows[order][by_row])
            order = order[np.sort(by_row[(np.arange(len(order)) - starts) % 3 == 0])]
        return years[order[:size]], rows[order[:size]]

    def _advance(self, unpriced: Flags) -> None:
        """Prices the most promising portfolios, or bounds them where that is cheaper."""
        portfolios, score = self._portfolios, self._incumbent.score
        years, rows = self._most_promising(unpriced)
        # Chords magnify the cuts' error, so a year gets them once it has some cuts.
        ripe = (self._exact.sum(axis=1) >= portfolios.corner_count / 4) & (
            not portfolios.objective.least_cost
        )
        if ripe.any():
            top = self._through[years[0], rows[0]]
            pressing = unpriced & (self._through >= top - _FOCUS * (top - score)) & ripe[:, None]
            self._buy_chords(pressing)
            put_off = self._families.tighten(pressing, years, rows)
            put_off[::_STILL_PRICED] = False
            years, rows = years[~put_off], rows[~put_off]
        portfolios.price(zip(years.tolist(), map(self._lattice.portfolio, rows.tolist()), strict=True))

    def _tighten_loose(self, contenders: Flags, unpriced: Flags) -> bool:
        """For priced portfolios that lead all the unpriced only by what might be added to them."""
        leading = (
            self._loose & contenders & (self._through >= self._through.max(where=unpriced, initial=-np.inf))
        )
        return not self._portfolios.objective.least_cost and self._families.tighten_each(*np.nonzero(leading))

    def _buy_chords(self, pressing: Flags) -> None:
        """Those that hold for all portfolios, where far more are left than one costs to make."""
        portfolios = self._portfolios
        for year in portfolios.years:
            left = np.bincount((self._slots[year][pressing[year]] >= 0).sum(axis=1), minlength=1)
            sizes = np.flatnonzero(left > _WORTH * portfolios.corner_count)[::-1].tolist()
            periods = portfolios.periods(year)
            wanted = _chords_to_try(sizes, portfolios.markets.has_owned)
            if fresh := [choice for choice in wanted if (*periods, *choice) not in self._interpolated]:
                self._interpolated.add((*periods, *fresh[0]))
                portfolios.add_chords(periods, *fresh[0])
