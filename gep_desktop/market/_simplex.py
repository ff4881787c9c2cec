"""The dual simplex method, on thousands of markets at once.

Each market starts from a basis that was optimal for a market like it. Most need no pivot or one.
A market is done when its dispatch and prices pass the optimality conditions, checked on the
network itself and not on the updated inverse.
"""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints
from gep_desktop.market._bases import Bases
from gep_desktop.market._grid import NO_OFFER, Grid, flat, pick
from gep_desktop.market._network import FREE

OPTIMAL, INFEASIBLE, UNSETTLED = range(3)
_SMALLEST_PIVOT = 1e-9
_DRIFT = 1e-6
"""In MW or $/MWh: a basis whose own equations miss by more is not trusted."""


@dataclass
class _Point:
    """Where a basis puts each market, and the bound that is broken most."""

    duals: Floats
    reduced_cost: Floats
    excess: Floats
    sign: Floats
    """+1 if the excess is above an upper bound, -1 if below a lower one."""
    new_row: Ints
    """The overloaded row, or FREE if a marginal offer is out of bounds."""
    place: Ints
    """That offer's place in the basis."""

    def take(self, markets: Ints) -> "_Point":
        return _Point(*(part.take(markets, axis=0) for part in vars(self).values()))


def optimise(
    grid: Grid, topology: Ints, cost: Floats, capacity: Floats, demand: Floats, start: Bases
) -> tuple[Bases, Floats, Ints]:
    """Optimal bases, dispatch, and each market's outcome. `start` is used up."""
    count = len(topology)
    tolerance = 1e-9 * max(1.0, float(demand[0].sum()) / 3000)
    active = np.arange(count)
    outcome = np.full(count, UNSETTLED)
    result = bases = start
    dispatch = np.empty_like(capacity)
    for _ in range(100 + 2 * len(cost)):
        point, output, sound = _locate(grid, topology, cost, capacity, demand, bases)
        unfinished = point.excess > tolerance
        done = np.flatnonzero(~unfinished & sound)
        outcome[active[done]] = OPTIMAL
        dispatch[active[done]] = output.take(done, axis=0)
        if bases is not result:
            result.put(active[done], bases.take(done))
        going = np.flatnonzero(unfinished)
        if not len(going):
            break
        active, topology, capacity, demand = (
            a.take(going, axis=0) for a in (active, topology, capacity, demand)
        )
        bases = bases.take(going)
        moved = _pivot(grid, topology, capacity, bases, point.take(going), tolerance)
        if not moved.all():
            outcome[active[~moved & sound[going]]] = INFEASIBLE
            going = np.flatnonzero(moved)
            if not len(going):
                break
            active, topology, capacity, demand = (a[going] for a in (active, topology, capacity, demand))
            bases = bases.take(going)
    result.clear(outcome != OPTIMAL)
    dispatch[outcome != OPTIMAL] = 0.0
    return result, dispatch, outcome


def _locate(
    grid: Grid, topology: Ints, cost: Floats, capacity: Floats, demand: Floats, bases: Bases
) -> tuple[_Point, Floats, Flags]:
    marginal = flat(bases.offers, len(cost))
    binding = flat(bases.rows, grid.network.row_count)
    limit = grid.topologies.limit_mw.take(topology, axis=0)

    duals = bases.duals(cost)
    reduced_cost = cost - grid.combine(topology, bases.rows, duals)
    output = capacity * (reduced_cost < 0)
    output.ravel()[marginal] = 0.0
    target = -np.copysign(limit.take(binding), duals)
    shortfall = target - grid.flows(topology, output - demand).take(binding)
    marginal_mw = np.einsum("nqk,nk->nq", bases.inverse, shortfall)
    output.ravel()[marginal] = marginal_mw
    flows = grid.flows(topology, output - demand)
    drift = np.abs(flows.take(binding) - target) + np.abs(reduced_cost.take(marginal))

    overload = np.abs(flows)
    overload -= limit
    overload.ravel()[binding] = 0.0
    row = overload.argmax(axis=1)
    overrun = np.maximum(-marginal_mw, marginal_mw - capacity.take(marginal))
    place = overrun.argmax(axis=1)
    row_excess, offer_excess = pick(overload, row), pick(overrun, place)
    by_row = row_excess > offer_excess
    sign = np.sign(np.where(by_row, pick(flows, row), pick(marginal_mw, place)))
    point = _Point(duals, reduced_cost, np.maximum(row_excess, offer_excess), sign, row * by_row, place)
    return point, output, np.einsum("nk->n", drift) < _DRIFT


def _pivot(
    grid: Grid, topology: Ints, capacity: Floats, bases: Bases, point: _Point, tolerance: float
) -> Flags:
    """Changes `bases` in place. False where nothing can remove the excess."""
    markets = np.arange(len(topology))
    old_rows = bases.rows.copy()
    place = _add_rows(grid, topology, bases, point)
    leaving = bases.inverse[markets, place]
    entering, moved = _ratio_test(grid, topology, capacity, bases, old_rows, leaving, point, tolerance)

    is_offer = entering < capacity.shape[1]
    offer = np.where(is_offer, entering, NO_OFFER)
    released = np.flatnonzero(~is_offer)
    released_place = entering[released] - capacity.shape[1]
    column = grid.entries(topology, bases.rows, offer[:, None])[:, :, 0]
    column[released, released_place] = -1.0
    direction = np.einsum("nqk,nk->nq", bases.inverse, column)
    leaving /= np.where(moved, direction[markets, place], 1.0)[:, None]
    bases.inverse -= np.einsum("nq,nk->nqk", direction, leaving)
    bases.inverse[markets, place] = leaving * is_offer[:, None]
    bases.offers[markets, place] = offer
    bases.inverse[released, :, released_place] = 0.0
    bases.rows[released, released_place] = FREE
    return moved


def _add_rows(grid: Grid, topology: Ints, bases: Bases, point: _Point) -> Ints:
    """Gives each overloaded row a place, with its flow as the variable to leave. Returns what leaves."""
    place = point.place
    markets = np.flatnonzero(point.new_row)
    if len(markets):
        if bases.rows[markets].all(axis=1).any():
            bases.widen(bases.width + 1)
        row_place = bases.rows[markets].argmin(axis=1)
        offers = bases.offers[markets]
        place[markets] = offers.argmin(axis=1)
        entries = grid.entries(topology[markets], point.new_row[markets, None], offers)[:, 0]
        bases.inverse[markets, place[markets]] = np.einsum("nq,nqk->nk", entries, bases.inverse[markets])
        bases.inverse[markets, place[markets], row_place] = -1.0
        bases.rows[markets, row_place] = point.new_row[markets]
    return place


def _ratio_test(
    grid: Grid,
    topology: Ints,
    capacity: Floats,
    bases: Bases,
    old_rows: Ints,
    leaving: Floats,
    point: _Point,
    tolerance: float,
) -> tuple[Ints, Flags]:
    """Goes through offers and binding rows, cheapest relief first, to the one that ends the excess."""
    leaving = leaving * point.sign[:, None]
    by_offer = grid.combine(topology, bases.rows, leaving)
    by_offer.ravel()[flat(bases.offers, capacity.shape[1])] = 0.0
    relief = np.concatenate([by_offer, -leaving[:, : old_rows.shape[1]]], axis=1)
    reduced_cost = np.concatenate([point.reduced_cost, point.duals], axis=1)
    relief *= np.copysign(1.0, reduced_cost)
    relief *= relief > _SMALLEST_PIVOT
    limit = grid.topologies.limit_mw.take(old_rows + topology[:, None] * grid.network.row_count)
    reach = relief * np.concatenate([capacity, 2 * limit], axis=1)
    # The reciprocal of the usual ratio, so that what gives no relief sorts last without a mask.
    merit = relief / (np.abs(reduced_cost) + 1e-200)
    order = np.argsort(-merit, axis=1)
    enough = np.cumsum(pick(reach, order), axis=1) >= (point.excess - tolerance / 2)[:, None]
    return pick(order, enough.argmax(axis=1)), enough[:, -1]
