"""A plan's value in one future, as a sum over years. Every solver works from this form."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats


@dataclass(frozen=True, eq=False)
class Accounts:
    """value = sum_y (weights[y] x earned[y] - standing_costs[y] of each unit that stands - upkeep[y])

    What is earned is the market profit, or for the least-cost goal the system cost, negated.
    Everything here is discounted.
    """

    weights: Floats
    """By year, and positive."""
    standing_costs: Floats
    """By future, year and placement. They may be negative."""
    upkeep: Floats
    """By year: what existing plant costs, less its capacity payments."""

    def of_futures(self, futures: Sequence[int]) -> "Accounts":
        return Accounts(self.weights, self.standing_costs[list(futures)], self.upkeep)

    def costs(self, year: int, standing: Sequence[int]) -> Floats:
        """By future. `standing` has a placement for each unit, committed ones too."""
        return self.standing_costs[:, year, list(standing)].sum(axis=1) + self.upkeep[year]

    def by_year(self, earned: Floats, standing: Sequence[Sequence[int]]) -> Floats:
        """By future and year, as is `earned`."""
        return self.weights * earned - np.array([self.costs(*node) for node in enumerate(standing)]).T
