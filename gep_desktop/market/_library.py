"""Optimal bases kept for reuse among markets with the same offers, costs and topologies.

A basis's prices give a lower bound on the cost of any market with its topology, linear in the
capacities. The basis with the highest bound is the one to try, and is usually optimal.
"""

from itertools import pairwise

import numpy as np

from gep_desktop._arrays import Floats, Ints
from gep_desktop.market._bases import Bases
from gep_desktop.market._clearing import nudged
from gep_desktop.market._grid import Grid
from gep_desktop.market._simplex import optimise

_MOST_TRIED = 400
"""Of a topology's bases, the newest."""
_SCOUT_EVERY = 17


def is_crowded(topology: Ints) -> bool:
    return len(topology) > 200 * (topology.max() + 1)


class Library:
    def __init__(self, grid: Grid, topology: Ints, cost: Floats, shedding: slice) -> None:
        """All demand stands at the `shedding` offers, and equals their capacity."""
        self._grid, self._topology, self._cost, self._shedding = grid, topology, nudged(cost), shedding
        self._order = np.argsort(topology, kind="stable")
        self._ends = np.searchsorted(topology[self._order], np.arange(topology.max() + 2)).tolist()
        self._bases = Bases.empty(0)
        self._keys = np.zeros(0, dtype=np.int64)
        self._topologies = np.zeros(0, dtype=int)
        self._planes = np.zeros((0, len(cost) + 1))
        """Each basis's lower bound: a slope for each capacity, then a constant."""
        codes = np.random.default_rng(0).integers(
            2**56, size=grid.network.row_count + len(cost) + len(topology)
        )
        self._row_code, self._offer_code, self._topology_code = np.split(
            codes, np.cumsum([grid.network.row_count, len(cost)])
        )
        self._row_code[0] = self._offer_code[0] = 0

    def add(self, bases: Bases, topology: Ints) -> None:
        """Those already here are skipped. Every topology needs one before `start` is called."""
        codes = self._row_code.take(bases.rows) + self._offer_code.take(bases.offers)
        keys = np.einsum("nk->n", codes) + self._topology_code.take(topology)
        _, firsts = np.unique(np.concatenate([self._keys, keys]), return_index=True)
        new = np.sort(firsts[firsts >= len(self._keys)]) - len(self._keys)
        if len(new):
            fresh, topology = bases.take(new), topology[new]
            self._keys = np.concatenate([self._keys, keys[new]])
            self._topologies = np.concatenate([self._topologies, topology])
            self._planes = np.vstack([self._planes, self._plane(fresh, topology)])
            self._bases = self._bases.joined(fresh)

    def _plane(self, bases: Bases, topology: Ints) -> Floats:
        grid = self._grid
        duals = bases.duals(self._cost)
        prices = grid.combine(topology, bases.rows, duals)
        slopes = np.minimum(self._cost - prices, 0.0)
        slopes[:, self._shedding] += prices[:, self._shedding]
        constant = -np.abs(duals) * grid.topologies.limit_mw[topology[:, None], bases.rows]
        if grid.shifted:
            constant -= duals * np.take_along_axis(grid.flows(topology, np.zeros_like(prices)), bases.rows, 1)
        return np.column_stack([slopes, constant.sum(axis=1)])

    def start(self, capacity: Floats, demand: Floats) -> Bases:
        """A basis for each market. Where many share a topology, a few are cleared first to teach the rest."""
        if is_crowded(self._topology):
            few = np.arange(0, len(capacity), _SCOUT_EVERY)
            topology, bases = self._topology[few], self._best(capacity).take(few)
            self.add(
                optimise(self._grid, topology, self._cost, capacity[few], demand[few], bases)[0], topology
            )
        return self._best(capacity)

    def _best(self, capacity: Floats) -> Bases:
        points = np.ones((len(capacity), capacity.shape[1] + 1))
        points[:, :-1] = capacity.take(self._order, axis=0)
        order = np.argsort(self._topologies, kind="stable")
        ends = np.searchsorted(self._topologies[order], np.arange(1, len(self._ends))).tolist()
        planes = self._planes.take(order, axis=0).T
        best = np.empty(len(capacity), dtype=int)
        for (low, high), (first, last) in zip(pairwise(self._ends), pairwise([0, *ends]), strict=True):
            first = max(first, last - _MOST_TRIED)
            best[low:high] = first + (points[low:high] @ planes[:, first:last]).argmax(axis=1)
        chosen = np.empty_like(best)
        chosen[self._order] = order[best]
        return self._bases.take(chosen)
