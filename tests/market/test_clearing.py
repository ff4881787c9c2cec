"""The kernel against HiGHS, on meshed networks with outages, phase shifts, storage and energy limits."""

from dataclasses import replace

import numpy as np
import pytest

from gep_desktop.case import Case, Table
from gep_desktop.market import CompanyPlant, clear, highest_plane
from gep_desktop.market._network import Network
from gep_desktop.system import System
from gep_desktop.valuation import Markets, Period

BUSES, LINES, UNITS = 14, 20, 12
PLANTS = [CompanyPlant(), CompanyPlant((0,)), CompanyPlant((1, 2)), CompanyPlant((0, 3))]
COST, PROFIT, NEW_PROFIT = range(3)


def meshed(seed, hours):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def bus():
        return f"B{rng.integers(BUSES)}"

    ends = [rng.choice(BUSES, 2, replace=False) for _ in range(LINES)]
    lines = [
        {"from_bus": f"B{a}", "to_bus": f"B{b}", "susceptance": rng.uniform(2, 40), "outage_rate": 10.0}
        | {"capacity_mw": pick(30.0, 60.0, None), "phase_shift": pick(0.0, 0.0, 0.05)}
        for a, b in ends
    ]
    units = [
        {"name": f"G{n}", "bus": bus(), "capacity_mw": pick(40.0, 100.0), "owned": n < 3, "outage_rate": 20.0}
        | {"marginal_cost": pick(-5.0, 0.0, 20.0, 20.0, 45.0), "energy_profile": pick(None, None, None, "a")}
        for n in range(UNITS)
    ]
    store = {"capacity_mw": 20.0, "energy_mwh": 50.0, "efficiency": 80.0, "marginal_cost": 1.0}
    new = {"count": 1, "buses": "B1, B2", "investment_cost": 1.0, "payback_years": 1.0}
    case = Case.of(
        {"outages": "sampled", "samples": 6, "value_of_lost_load": 500.0},
        lines=lines,
        units=units,
        loads=[
            {"bus": f"B{n}", "peak_mw": pick(20.0, 40.0, 60.0), "profile": pick("a", "b")}
            for n in range(BUSES)
        ],
        storage=[{"name": "Pumps", "bus": bus(), "owned": True, **store}],
        dc_links=[{"from_bus": "B0", "to_bus": "B5", "capacity_mw": 15.0}],
        candidate_units=[
            {"name": "Hydro", "capacity_mw": 30.0, "marginal_cost": 3.0, "energy_profile": "b", **new}
        ],
        candidate_storage=[{"name": "Battery", **store, **new}],
    )
    rows = tuple(
        (day, None, pick(0.25, 0.5, 1.0), pick(0.25, 0.5, 1.0)) for day in "xy" for _ in range(hours)
    )
    markets = Markets(System(case.with_tables(Table("profiles", rows, ("a", "b")))))
    scenarios = markets.scenarios(0)
    return markets.inputs(Period(0, 0)), scenarios.select(range(scenarios.count))


def without_simplex(inputs):
    """No market can meet a negative tolerance, so HiGHS gets them all."""
    inputs = replace(inputs)
    inputs.compiled.tie = -1.0
    return inputs


@pytest.mark.parametrize("ties", ["best", "worst"])
@pytest.mark.parametrize(("seed", "hours"), [(0, 1), (1, 1), (2, 3), (3, 6), (4, 6)])
def test_the_simplex_and_highs_agree(seed, hours, ties):
    inputs, markets = meshed(seed, hours)
    ours, theirs = (
        clear(i, markets, PLANTS, ["market_figures"], ties) for i in (inputs, without_simplex(inputs))
    )
    assert (ours.counts[2], theirs.counts[2]) == (0, len(PLANTS) * len(markets.weight))
    assert ours.market_figures[:, :, :2] == pytest.approx(theirs.market_figures[:, :, :2], abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_a_built_units_rent_is_what_it_earns(seed):
    inputs, markets = meshed(seed, 8)
    cleared = clear(inputs, markets, PLANTS, ["rents"])
    rents = [cleared.rents[i, list(plant.slots)].sum() for i, plant in enumerate(PLANTS)]
    assert rents == pytest.approx(cleared.totals[:, NEW_PROFIT], abs=1e-5)
    assert min(rents[1:]) > 0


def test_the_order_of_markets_changes_nothing():
    inputs, markets = meshed(7, 4)
    backwards = type(markets)(*(part[::-1] for part in markets))
    one, other = clear(inputs, markets, PLANTS), clear(inputs, backwards, PLANTS[::-1])
    assert one.totals[:, :2] == pytest.approx(other.totals[::-1, :2])


def test_islands():
    ends = np.array([[5, 1, 3, 0], [3, 4, 2, 1]])
    network = Network(7, *ends, *np.ones((3, 4)))
    assert network.islands(np.array([True, True, True, False])).tolist() == [0, 1, 2, 2, 1, 2, 6]


def test_highest_plane():
    rng = np.random.default_rng(0)
    members, constants, slopes = rng.integers(-1, 9, (20, 3)), rng.normal(size=300), rng.normal(size=(300, 9))
    padded = np.column_stack([slopes, np.zeros(300)])
    wanted = (constants[:, None] + padded[:, members].sum(axis=2)).max(axis=0)
    assert highest_plane(members, constants, slopes) == pytest.approx(wanted)
