"""The wind study's uncorrelated set: each site keeps its values and their probabilities, in a new order.

Picture a site's scenarios laid end to end along the year, each as long as its probability. Reordering
them leaves that site's distribution as it was. A new scenario starts wherever any site changes value,
so equal probabilities give as many scenarios as before, and unequal ones up to that many for each site.
"""

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.scenarios._wind import WindScenarios
from gep_desktop.scenarios._wind_correlation import standardised

NEGLIGIBLE = 0.02
"""A correlation above this in the new set is reported."""

_GOAL = 0.002
_MOST_TRIALS = 6000
_SAME_EDGE = 1e-12


def uncorrelated(wind: WindScenarios, seed: int) -> WindScenarios:
    possible = wind.probabilities > 0
    values, weights = wind.values[possible], wind.probabilities[possible]
    rng = np.random.default_rng(seed)
    orders = np.array([rng.permutation(len(values)) for _ in wind.sites])
    scores = standardised(values, weights)
    for site in range(1, len(wind.sites)):
        joint, lengths = _overlay(scores[:, :site], weights, orders[:site])
        orders[site] = _decorrelate(scores[:, site], weights, orders[site], joint, lengths, rng)
    joint, lengths = _overlay(values, weights, orders)
    return WindScenarios.numbered(wind.sites, joint, lengths, wind.output_sites)


def _overlay(values: Floats, weights: Floats, orders: Ints) -> tuple[Floats, Floats]:
    """The joint scenarios, and their probabilities, when each site runs through its own order."""
    if np.ptp(weights) == 0:
        return np.take_along_axis(values, orders.T, axis=0), weights
    ends = np.cumsum(weights[orders], axis=1)
    edges = np.unique(np.append(ends, 0))
    edges = edges[np.diff(edges, prepend=-1) > _SAME_EDGE]
    middles = (edges[:-1] + edges[1:]) / 2
    rows = [order[np.searchsorted(end[:-1], middles)] for order, end in zip(orders, ends, strict=True)]
    return np.take_along_axis(values, np.column_stack(rows), axis=0), np.diff(edges) / edges[-1]


def _decorrelate(
    scores: Floats, weights: Floats, order: Ints, others: Floats, lengths: Floats, rng: np.random.Generator
) -> Ints:
    """Swaps pairs of one site's scenarios while that lessens its correlations with the sites before it."""
    edges = np.append(0, np.cumsum(lengths))
    integrals = np.vstack([np.zeros(others.shape[1]), np.cumsum(lengths[:, None] * others, axis=0)])

    def correlations(start: float, run: Ints) -> Floats:
        """What a run of scenarios, laid from `start`, adds to each correlation."""
        at = start + np.append(0, np.cumsum(weights[run]))
        index = np.searchsorted(edges[1:-1], at)
        reached = integrals[index] + (at - edges[index])[:, None] * others[index]
        return scores[run] @ np.diff(reached, axis=0)

    order = order.copy()
    total = correlations(0, order)
    for first, last in np.sort(rng.integers(len(order), size=(_MOST_TRIALS, 2))):
        if np.abs(total).max() < _GOAL:
            break
        start, run = weights[order[:first]].sum(), order[first : last + 1]
        swapped = run.copy()
        swapped[[0, -1]] = run[[-1, 0]]
        trial = total - correlations(start, run) + correlations(start, swapped)
        if trial @ trial < total @ total - 1e-15:
            order[first : last + 1], total = swapped, trial
    return order
