"""Upper bounds on a period's market profit, from the convexity of system cost C in capacity.

Let z be the company's capacity, a share of a unit in each slot and of each plant that it owns. The rents r(z)
are a slope of -C at z, and profit is r(z) . z. Convexity gives C(t z) >= C(z) + (1 - t) r(z) . z, so for t
below 1

    profit(z) <= (C(t z) - C(z)) / (1 - t).

A *cut* bounds C(z) from below. Each priced portfolio y gives one:  C(z) >= C(y) - r(y) . (z - y).

A *chord* bounds C(t z) from above. With at most n new units, t z is a mean of n points that each have t n
units in one slot, or none, so C(t z) is at most the mean of their costs. At t = 0 the bound is the cost that
the company's plant saves. A t near 1 leaves owned plant standing, which is what makes it useful to a company
that owns much.
"""

import math
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, Ints, tolerances
from gep_desktop.market import highest_plane

NO_BOUND = 1e20
"""Dollars. Finite, so that it can be added to and compared like any bound."""


@dataclass(frozen=True)
class Chord:
    """C(t z) <= `cost` less the `savings`, by slot, of each unit in z."""

    cost: float
    savings: Floats
    t: float
    most_units: float = math.inf
    """It holds for portfolios of at most this many."""


class Bounds:
    """`slots` arguments have a portfolio in each row, padded with -1. Money is $ a year."""

    def __init__(self, slot_count: int) -> None:
        self.chords: list[Chord] = []
        self.cut_count = 0
        self.highest_rents = np.zeros(slot_count)
        """By slot, over all the cuts."""
        self._cuts = np.zeros((16, 1 + slot_count))

    @property
    def cuts(self) -> Floats:
        """By cut: its cost with nothing built, then the savings of each slot."""
        return self._cuts[: self.cut_count]

    def add_cut(self, cost: float, savings: Floats) -> None:
        if self.cut_count == len(self._cuts):
            self._cuts = np.vstack([self._cuts, np.zeros_like(self._cuts)])
        self._cuts[self.cut_count, 0] = cost - tolerances.bound_margin(cost)
        self._cuts[self.cut_count, 1:] = savings
        self.cut_count += 1
        np.maximum(self.highest_rents, savings, out=self.highest_rents)

    def least_cost(self, slots: Ints, since: int = 0) -> Floats:
        """From the cuts added since the given count."""
        return highest_plane(slots, self.cuts[since:, 0], -self.cuts[since:, 1:])

    def chord_cost(self, slots: Ints, t: float) -> Floats:
        """The least bound on C(t z) from the chords at this t."""
        units, least = (slots >= 0).sum(axis=1), np.full(len(slots), NO_BOUND)
        for chord in self.chords:
            if chord.t == t:
                cost = highest_plane(slots, np.array([chord.cost]), -chord.savings[None])
                np.minimum(least, cost, out=least, where=units <= chord.most_units)
        return least
