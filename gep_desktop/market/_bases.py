"""Simplex bases: the rows that bind in each market, and as many marginal offers.

Offers and flows are all bounded on both sides, so any basis can be made dual feasible by setting
each at the bound its reduced cost asks for. A basis therefore carries over to any load, capacity
and cost as it is, and to any outage once it is factored again.
"""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints
from gep_desktop.market._grid import NO_OFFER, Grid
from gep_desktop.market._network import FREE

_WORST_CONDITION = 1e6


@dataclass
class Bases:
    rows: Ints
    offers: Ints
    inverse: Floats
    """By market, offer place and row place; zero at unused places."""

    @classmethod
    def empty(cls, markets: int) -> "Bases":
        return cls(np.full((markets, 2), FREE), np.full((markets, 2), NO_OFFER), np.zeros((markets, 2, 2)))

    @property
    def width(self) -> int:
        return self.rows.shape[1]

    def take(self, markets: Ints) -> "Bases":
        return Bases(*(part.take(markets, axis=0) for part in (self.rows, self.offers, self.inverse)))

    def copy(self) -> "Bases":
        return Bases(self.rows.copy(), self.offers.copy(), self.inverse.copy())

    def put(self, markets: Ints, other: "Bases") -> None:
        self.widen(other.width)
        other.widen(self.width)
        for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True):
            mine[markets] = theirs

    def joined(self, other: "Bases") -> "Bases":
        self.widen(other.width)
        other.widen(self.width)
        return Bases(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def clear(self, markets: Ints | Flags) -> None:
        self.rows[markets], self.offers[markets], self.inverse[markets] = FREE, NO_OFFER, 0.0

    def widen(self, width: int) -> None:
        if width > (old := self.width):
            count = len(self.rows)
            inverse = np.zeros((count, width, width))
            inverse[:, :old, :old] = self.inverse
            self.rows = np.concatenate([self.rows, np.full((count, width - old), FREE)], axis=1)
            self.offers = np.concatenate([self.offers, np.full((count, width - old), NO_OFFER)], axis=1)
            self.inverse = inverse

    def duals(self, cost: Floats) -> Floats:
        return np.einsum("nq,nqk->nk", cost.take(self.offers), self.inverse)

    def factored(self, grid: Grid, topology: Ints) -> "Bases":
        """The same bases under these topologies. One that is singular there becomes empty."""
        width = max(1, int((self.rows != FREE).sum(axis=1).max()))
        rows, offers = (np.ascontiguousarray(-np.sort(-part)[:, :width]) for part in (self.rows, self.offers))
        unused = (rows == FREE)[:, :, None] * np.eye(width)
        matrix = grid.entries(topology, rows, offers) + unused
        singular = np.linalg.slogdet(matrix)[0] == 0
        matrix[singular] = np.eye(width)
        bases = Bases(rows, offers, np.linalg.inv(matrix) - unused)
        bases.clear(singular | ~(np.abs(bases.inverse).max(axis=(1, 2)) < _WORST_CONDITION))
        return bases
