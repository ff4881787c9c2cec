"""The network seen from a list of offers, for many markets at once.

Every method takes `topology`, each market's index into the topologies.
"""

from copy import copy
from dataclasses import replace

import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.market._network import Network, Topologies

NO_OFFER = 0
"""Offer 0 is a placeholder that fills a basis's unused places."""


def pick(values: Floats, columns: Ints) -> Floats:
    """values[i, columns[i]] for each i; a flat index is quicker than `take_along_axis`."""
    return values.take(flat(columns, values.shape[1]))


def flat(columns: Ints, width: int) -> Ints:
    starts = np.arange(0, len(columns) * width, width)
    # NumPy is slow to broadcast along a short last axis.
    return columns + starts.repeat(columns.size // len(columns)).reshape(columns.shape)


class Grid:
    def __init__(self, network: Network, topologies: Topologies, bus: Ints) -> None:
        self.network, self.topologies, self.bus = network, topologies, bus
        self._depth = topologies.lost.shape[1]
        self._shift_flows = network.shift_flows
        self.shifted = bool(network.shift_flows.any())
        if network.dense:
            self._all_rows = network.rows(np.arange(network.row_count))
            self._matrix = self._by_offer(self._all_rows)
            self._transposed = np.ascontiguousarray(self._matrix.T)
        else:
            offers = np.arange(1, len(bus))
            shape = (network.lines.bus_count, len(bus))
            self._placement = sparse.csr_array((np.ones(len(offers)), (bus[1:], offers)), shape=shape)

    def pinned(self, row: int, flow_mw: float) -> "Grid":
        """The same grid with one row held at this flow."""
        grid = copy(self)
        grid.topologies = replace(self.topologies, limit_mw=self.topologies.limit_mw.copy())
        grid.topologies.limit_mw[:, row] = 0.0
        grid._shift_flows, grid.shifted = self._shift_flows.copy(), True
        grid._shift_flows[row] -= flow_mw
        return grid

    def flows(self, topology: Ints, net_mw: Floats) -> Floats:
        """Every row's value, given each offer's output less the demand beside it."""
        if self.network.dense:
            flows = net_mw @ self._transposed
        else:
            flows = self.network.flows((self._placement @ net_mw.T).T)
        if self.shifted:
            flows += self._shift_flows
        if self._depth:
            lost = pick(flows, self.topologies.lost.take(topology, axis=0))
            spread = self.topologies.spread.take(topology, axis=0)
            spread *= lost[:, :, None]
            flows += spread[:, 0] if self._depth == 1 else spread.sum(axis=1)
        return flows

    def combine(self, topology: Ints, rows: Ints, weights: Floats, by_bus: bool = False) -> Floats:
        """A weighted sum of each market's rows, by offer or by bus."""
        if self._depth:
            lost_weights = np.einsum("ndk,nk->nd", self._spread(topology, rows), weights)
            rows = np.concatenate([rows, self.topologies.lost.take(topology, axis=0)], axis=1)
            weights = np.concatenate([weights, lost_weights], axis=1)
        matrix, rows = self._held(rows, by_bus)
        scattered = np.zeros((len(rows), len(matrix)))
        scattered.ravel()[flat(rows, len(matrix))] = weights
        return scattered @ matrix

    def entries(self, topology: Ints, rows: Ints, offers: Ints) -> Floats:
        """Each market's matrix of the given rows by the given offers."""
        count = rows.shape[1]
        matrix, held = self._held(np.concatenate([rows, self.topologies.lost.take(topology, axis=0)], axis=1))
        intact = matrix.take(held[:, :, None] * matrix.shape[1] + offers[:, None, :])
        if not self._depth:
            return intact
        return intact[:, :count] + np.einsum("ndk,ndj->nkj", self._spread(topology, rows), intact[:, count:])

    def _spread(self, topology: Ints, rows: Ints) -> Floats:
        starts = (topology[:, None] * self._depth + np.arange(self._depth)) * self.network.row_count
        return self.topologies.spread.take(starts[:, :, None] + rows[:, None, :])

    def _held(self, rows: Ints, by_bus: bool = False) -> tuple[Floats, Ints]:
        """A matrix that holds the rows, and where each is in it."""
        if self.network.dense:
            return self._all_rows if by_bus else self._matrix, rows
        used, places = np.unique(rows, return_inverse=True)
        matrix = self.network.rows(used)
        return matrix if by_bus else self._by_offer(matrix), places.reshape(rows.shape)

    def _by_offer(self, rows: Floats) -> Floats:
        matrix = rows.take(self.bus, axis=1)
        matrix[:, NO_OFFER] = 0.0
        return matrix
