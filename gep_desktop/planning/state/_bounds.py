"""Upper bounds on a period's market profit, from the convexity of system cost C in capacity.

Profit is the company's capacity z times the slope of -C at z. So for any t below 1,

    profit(z) <= (C(t z) - C(z)) / (1 - t).

At t = 0 this is the cost that the company's plant saves. *Floors* bound C(z) from below: each
priced portfolio's prices give one. *Ceilings* bound C(t z) from above, by interpolating between
portfolios that have all their new plant at one place. A t near 1 leaves owned plant standing, which
is what makes the bound useful to a company that owns much.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.valuation import HAIR

_CELLS = 4_000_000


@dataclass(frozen=True)
class Plane:
    """`cost` less the `savings` of each slot that is built."""

    cost: float
    savings: Floats


@dataclass(frozen=True)
class Ceiling(Plane):
    scale: float
    most_units: float = math.inf
    """It holds for portfolios of at most this many."""

    @property
    def factor(self) -> float:
        # Prices are taken a hair below the true capacity.
        return 1 / (1 - 2 * HAIR - self.scale)


ROUNDING = 1.0
"""Dollars a year added to every saving, for the rounding in two large costs."""


class Bounds:
    """Portfolios are the rows of a 0-1 matrix over slots."""

    def __init__(self) -> None:
        self.floors: list[Plane] = []
        self.ceilings: list[Ceiling] = []

    def least_cost(self, slots: sparse.csr_array, since: int = 0) -> Floats:
        """From the floors added since the given count."""
        least = np.full(slots.shape[0], -np.inf)
        step = max(1, _CELLS // max(slots.shape))
        for first in range(since, len(self.floors), step):
            floors = self.floors[first : first + step]
            costs = (
                np.array([floor.cost for floor in floors]) - slots @ np.array([f.savings for f in floors]).T
            )
            np.maximum(least, costs.max(axis=1), out=least)
        return least

    def most_profit(self, slots: sparse.csr_array, least_cost: Floats) -> Floats:
        units: Ints = np.diff(slots.indptr)
        most = np.full(len(least_cost), np.inf)
        for ceiling in self.ceilings:
            profit = (ceiling.cost - slots @ ceiling.savings - least_cost + ROUNDING) * ceiling.factor
            np.minimum(most, profit, out=most, where=units <= ceiling.most_units)
        return most
