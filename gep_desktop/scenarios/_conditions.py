"""A year's load and weather, as the markets meet them.

A *condition* is a load block in one wind scenario, an hour, or a whole day where storage or an energy limit
ties its hours together. A *weather row* is a wind scenario or an hour. A market is a condition in one outage
state.
"""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.scenarios._days import Days


@dataclass(frozen=True, eq=False)
class Conditions:
    """Arrays are by condition."""

    first_row: Ints
    hours: Ints
    level: Floats
    """Multiplies all load."""
    weight: Floats
    """How often it occurs in a year."""

    def __len__(self) -> int:
        return len(self.weight)

    @property
    def hours_a_year(self) -> float:
        return float(self.weight @ self.hours)

    def take(self, chosen: Ints) -> "Conditions":
        return Conditions(*(part[chosen] for part in vars(self).values()))


def block_conditions(levels: Floats, hours: Floats, weather: Floats, probabilities: Floats) -> Conditions:
    """Every block in every wind scenario, with equal ones merged. `weather` is by scenario and profile."""
    winds, probabilities = _merged(weather, probabilities)
    blocks, hours = _merged(levels[:, None], hours)
    winds, probabilities = (part[np.argsort(weather[winds].sum(axis=1))] for part in (winds, probabilities))
    # Up one block's winds and down the next's, so that each market is like the one before.
    wind = np.tile(np.arange(len(winds)), (len(blocks), 1))
    wind[1::2] = wind[1::2, ::-1]
    block = np.repeat(np.arange(len(blocks)), len(winds))
    weight = hours[block] * probabilities[wind.ravel()]
    return Conditions(winds[wind.ravel()], np.ones(len(block), int), levels[blocks][block], weight)


def day_conditions(days: Days, *, whole_days: bool) -> Conditions:
    if whole_days:
        first_row, hours, weight = days.first_hour[:-1], days.lengths, days.weights
    else:
        first_row, weight = np.arange(days.first_hour[-1]), days.weights[days.day_of_hour]
        hours = np.ones(len(weight), int)
    return Conditions(first_row, hours, np.ones(len(weight)), weight).take(np.flatnonzero(weight > 0))


def _merged(rows: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """The first of each set of equal rows, and the set's weight. Sets that weigh nothing are left out."""
    _, firsts, sets = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    totals = np.bincount(sets.ravel(), weights)
    return firsts[totals > 0], totals[totals > 0]
