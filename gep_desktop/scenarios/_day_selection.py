"""Chooses a few real days, and weights, that stand for a year.

The most extreme days stand for themselves. The rest are grouped by k-medoids, and each group is stood for by
its most central day, whole, so load, sun and wind keep their ties. The weights then move, within limits, to
give the year's totals.
"""

import numpy as np

from gep_desktop.basics import Floats, Ints

_EXTREME_SHARE = 1 / 6
_WEIGHT_RANGE = (0.25, 4.0)
"""How far a weight may move from its group's."""
_STAY = 0.02
"""A weight that doubles counts as much as an error of this share in one total, over all groups."""


def choose_days(
    count: int, weights: Floats, hours: Ints, shapes: Floats, totals: Floats, extremes: Floats
) -> tuple[Ints, Floats]:
    """The days, in order, and their weights. All arrays are by day first.

    `shapes` places days near or far. `totals` holds what the weights should add up, each scaled so that the
    year's sum is its importance. Days that lead a column of `extremes` are kept.
    """
    ranked = np.argsort(-extremes, axis=0, kind="stable").ravel().tolist()
    kept = np.array(list(dict.fromkeys(ranked))[: max(1, round(count * _EXTREME_SHARE))])
    rest = np.setdiff1d(np.arange(len(weights)), kept)
    medoids, group = _medoids(shapes[rest], weights[rest], count - len(kept))
    chosen, shares = rest[medoids], np.bincount(group, (weights * hours)[rest]) / hours[rest[medoids]]
    shares *= _stretch(shares, hours[chosen], totals[chosen], weights[rest] @ totals[rest])
    order = np.argsort(np.r_[kept, chosen])
    return np.r_[kept, chosen][order], np.r_[weights[kept], shares][order]


def _medoids(points: Floats, weights: Floats, count: int) -> tuple[Ints, Ints]:
    """Greedy, then each medoid in turn is swapped for the best there is. Also each point's group."""
    squares = (points**2).sum(axis=1)
    distance = np.sqrt(np.maximum(squares[:, None] + squares - 2 * points @ points.T, 0.0))
    medoids: list[int] = []
    for turn in range(4 * count):
        others = medoids if turn < count else medoids[1:]
        nearest = distance[:, others].min(axis=1, initial=np.inf)
        cost = weights @ np.minimum(distance, nearest[:, None])
        cost[others] = np.inf
        medoids = [*others, int(cost.argmin())]
    group = distance[:, medoids].argmin(axis=1)
    group[medoids] = np.arange(count)
    return np.array(medoids), group


def _stretch(shares: Floats, hours: Ints, totals: Floats, wanted: Floats) -> Floats:
    """Factors on the weights. The hours of the year are kept exactly."""
    from scipy.optimize import lsq_linear

    year, stay = shares * hours / (shares @ hours), _STAY / np.sqrt(len(shares)) * np.eye(len(shares))
    matrix = np.vstack([(totals * shares[:, None]).T, 100 * year, stay])
    factors = lsq_linear(matrix, np.r_[wanted, 100.0, stay.diagonal()], _WEIGHT_RANGE).x
    return factors / (year @ factors)
