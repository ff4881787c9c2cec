"""Optimal bases kept for reuse among markets with the same offers, costs and topologies.

A basis's prices give a lower bound on the cost of any market with its topology, linear in the
capacities. The basis with the highest bound is the one to try, and is usually optimal.
"""

from itertools import pairwise

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market._bases import Bases
from gep_desktop.market._clearing import nudged
from gep_desktop.market._grid import Grid, pick
from gep_desktop.market._simplex import optimise

_MOST_TRIED = 400
"""Of a topology's bases, the newest."""
_SCOUT_EVERY = 17
_CODES = np.random.default_rng(0).integers(2**56, size=2**14)
"""Their sums tell bases apart. Two that clash only cost a reuse."""
_CODES[0] = 0


def is_crowded(topology: Ints) -> bool:
    return len(topology) > 200 * (topology.max() + 1)


class Library:
    def __init__(self, grid: Grid, cost: Floats, shedding: slice) -> None:
        """All demand stands at the `shedding` offers, and equals their capacity."""
        self._grid, self._cost, self._shedding = grid, nudged(cost), shedding
        self._bases = Bases.empty(0)
        self._keys = np.zeros(0, dtype=np.int64)
        self._topology = np.zeros(0, dtype=int)
        self._planes = np.zeros((0, len(cost) + 1))
        """Each basis's lower bound: a slope for each capacity, then a constant."""
        self._offered: list[tuple[Bases, Ints]] = []

    def add(self, bases: Bases, topology: Ints) -> None:
        """Every topology needs a basis before `start` is called."""
        self._offered.append((bases, topology))

    def start(self, topology: Ints, capacity: Floats, demand: Floats) -> Bases:
        """A basis for each market. Where many share a topology, a few are cleared first as scouts."""
        if is_crowded(topology):
            few = [part[::_SCOUT_EVERY].copy() for part in (topology, capacity, demand)]
            bases, _, _ = optimise(self._grid, few[0], self._cost, few[1], few[2], self._best(few[0], few[1]))
            self.add(bases, few[0])
        return self._best(topology, capacity)

    def _shelve(self, bases: Bases, topology: Ints) -> None:
        codes = _CODES.take(bases.rows, mode="wrap") + 2 * _CODES.take(-bases.offers, mode="wrap")
        keys = np.einsum("nk->n", codes) + topology
        _, firsts = np.unique(np.concatenate([self._keys, keys]), return_index=True)
        new = np.sort(firsts[firsts >= len(self._keys)]) - len(self._keys)
        if len(new):
            fresh = bases.take(new)
            self._keys = np.concatenate([self._keys, keys[new]])
            self._topology = np.concatenate([self._topology, topology[new]])
            self._planes = np.concatenate([self._planes, self._plane(fresh, topology[new])])
            self._bases = self._bases.joined(fresh)

    def _plane(self, bases: Bases, topology: Ints) -> Floats:
        grid = self._grid
        duals = bases.duals(self._cost)
        prices = grid.combine(topology, bases.rows, duals)
        slopes = np.minimum(self._cost - prices, 0.0)
        slopes[:, self._shedding] += prices[:, self._shedding]
        constant = -np.abs(duals) * grid.topologies.limit_mw[topology[:, None], bases.rows]
        if grid.shifted:
            constant -= duals * pick(grid.flows(topology, np.zeros_like(prices)), bases.rows)
        return np.column_stack([slopes, constant.sum(axis=1)])

    def _best(self, topology: Ints, capacity: Floats) -> Bases:
        while self._offered:
            self._shelve(*self._offered.pop(0))
        markets, market_ranges = self._grouped(topology)
        known, known_ranges = self._grouped(self._topology)
        points = np.ones((len(capacity), capacity.shape[1] + 1))
        points[:, :-1] = capacity.take(markets, axis=0)
        planes = self._planes.take(known, axis=0).T
        best = np.empty(len(capacity), dtype=int)
        for (low, high), (first, last) in zip(market_ranges, known_ranges, strict=True):
            first = max(first, last - _MOST_TRIED)
            best[markets[low:high]] = first + (points[low:high] @ planes[:, first:last]).argmax(axis=1)
        return self._bases.take(known[best])

    def _grouped(self, topology: Ints) -> tuple[Ints, list[tuple[int, int]]]:
        """An order that puts each topology's entries together, and their range in it."""
        ends = np.bincount(topology, minlength=len(self._grid.topologies.lost)).cumsum()
        return np.argsort(topology, kind="stable"), list(pairwise([0, *ends.tolist()]))
