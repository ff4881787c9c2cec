"""Clears a batch of markets: capacities in, prices and dispatch out."""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints
from gep_desktop.market._bases import Bases
from gep_desktop.market._grid import NO_OFFER, Grid
from gep_desktop.market._simplex import INFEASIBLE, OPTIMAL, optimise


@dataclass(frozen=True)
class Cleared:
    bases: Bases
    dispatch: Floats
    """By market and offer."""
    prices: Floats
    """By market and bus."""
    feasible: Flags
    """Shedding makes every market feasible, unless a phase shift overloads a line."""


def clear(
    grid: Grid, topology: Ints, cost: Floats, capacity: Floats, demand: Floats, start: Bases
) -> Cleared:
    """`capacity` and `demand` are by market and offer, at the offer's bus. `start` is used up."""
    distinct = nudged(cost)
    bases, dispatch, outcome = optimise(grid, topology, distinct, capacity, demand, start)
    if len(again := np.flatnonzero(outcome != OPTIMAL)):
        retried, dispatch[again], outcome[again] = optimise(
            grid, topology[again], distinct, capacity[again], demand[again], Bases.empty(len(again))
        )
        bases.put(again, retried)
    solved = outcome == OPTIMAL
    prices = grid.combine(topology, bases.rows, bases.duals(cost), by_bus=True)
    for market in np.flatnonzero(~solved):
        from gep_desktop.market._lp import solve_market

        out = grid.topologies.lines_out[topology[market]]
        solution = solve_market(grid.network.lines, out, grid.bus, cost, capacity[market], demand[market])
        solved[market] = solution is not None
        dispatch[market], prices[market] = solution or (0.0, 0.0)
    return Cleared(bases, dispatch, prices, solved)


def probe(grid: Grid, topology: Ints, cost: Floats, capacity: Floats, demand: Floats, start: Bases) -> Floats:
    """Each market's least cost, without HiGHS: infinite if infeasible, NaN if the simplex cannot tell."""
    _, dispatch, outcome = optimise(grid, topology, nudged(cost), capacity, demand, start)
    return np.select([outcome == OPTIMAL, outcome == INFEASIBLE], [dispatch @ cost, np.inf], np.nan)


def nudged(cost: Floats) -> Floats:
    """Equal costs would let the simplex cycle. Prices come from the true costs."""
    uneven = 1 + np.sin(np.arange(len(cost)) ** 2 + 1.0) / 2
    distinct = cost + 1e-8 * (1 + np.abs(cost) / 10) * uneven
    distinct[NO_OFFER] = 0.0
    return distinct
