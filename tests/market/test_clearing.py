"""The batched simplex against one HiGHS LP a market, on meshed networks with outages."""

import numpy as np
import pytest

from gep_desktop.market import _clearing, _network
from gep_desktop.market._bases import Bases
from gep_desktop.market._clearing import clear
from gep_desktop.market._grid import Grid
from gep_desktop.market._lp import solve_market
from gep_desktop.market._network import Lines, Network
from gep_desktop.market._simplex import OPTIMAL, UNSETTLED, optimise

BUSES, LINES, UNITS, MARKETS = 14, 20, 12, 30


def random_markets(seed):
    rng = np.random.default_rng(seed)
    ends = np.array([rng.choice(BUSES, 2, replace=False) for _ in range(LINES)])
    limits = rng.choice([30.0, 60.0, np.inf], LINES)
    lines = Lines(BUSES, *ends.T, rng.uniform(2, 40, LINES), limits, rng.choice([0.0, 0.0, 3.0], LINES))
    network = Network(lines)
    outages = [tuple(rng.choice(LINES, rng.integers(5), replace=False).tolist()) for _ in range(MARKETS)]
    bus = np.r_[0, rng.integers(BUSES, size=UNITS), np.arange(BUSES)]
    cost = np.r_[0, rng.choice([-5.0, 0.0, 20.0, 20.0, 45.0], UNITS), np.full(BUSES, 500.0)]
    demand = np.hstack([np.zeros((MARKETS, 1 + UNITS)), rng.uniform(0, 60, (MARKETS, BUSES))])
    capacity = demand.copy()
    capacity[:, 1 : 1 + UNITS] = rng.choice([0.0, 40.0, 100.0], (MARKETS, UNITS))
    return Grid(network, network.topologies(outages), bus), np.arange(MARKETS), cost, capacity, demand


def assert_matches_highs(cleared, grid, topology, cost, capacity, demand):
    for m in topology:
        out = grid.topologies.lines_out[m]
        dispatch, prices = solve_market(grid.network.lines, out, grid.bus, cost, capacity[m], demand[m])
        assert cleared.dispatch[m] @ cost == pytest.approx(dispatch @ cost, abs=1e-5)
        # Where all load is shed any higher price would do as well.
        assert np.minimum(cleared.prices[m], 500) == pytest.approx(np.minimum(prices, 500), abs=1e-5)


@pytest.mark.parametrize("dense_buses", [0, 400])
@pytest.mark.parametrize("seed", range(8))
def test_costs_and_prices_match_highs(seed, dense_buses, monkeypatch):
    monkeypatch.setattr(_network, "DENSE_BUSES", dense_buses)
    markets = random_markets(seed)
    assert (
        optimise(*markets[:2], _clearing.nudged(markets[2]), *markets[3:], Bases.empty(MARKETS))[2].max()
        == OPTIMAL
    )
    cold = clear(*markets, Bases.empty(MARKETS))
    assert_matches_highs(cold, *markets)
    borrowed = cold.bases.take(np.roll(markets[1], 1)).factored(*markets[:2])
    assert_matches_highs(clear(*markets, borrowed), *markets)


def test_a_corrupt_start_is_caught():
    markets = random_markets(0)
    start = clear(*markets, Bases.empty(MARKETS)).bases
    start.inverse *= 1.01
    assert_matches_highs(clear(*markets, start), *markets)


def test_highs_takes_what_the_simplex_leaves(monkeypatch):
    markets = random_markets(1)
    wanted = clear(*markets, Bases.empty(MARKETS))
    monkeypatch.setattr(
        _clearing, "optimise", lambda *args: (args[5], np.zeros_like(args[3]), np.full(MARKETS, UNSETTLED))
    )
    cleared = clear(*markets, Bases.empty(MARKETS))
    assert cleared.feasible.all()
    assert cleared.dispatch @ markets[2] == pytest.approx(wanted.dispatch @ markets[2])
