"""A small valid case in which the name n1 is both a bus and a wind site."""

from gep_desktop.case._case import Case, Table

_COSTS = {"count": 1, "investment_cost": 400.0, "payback_years": 40.0}
CASE = Case.of(
    {"value_of_lost_load": 500.0},
    units=[
        {"name": "g10", "bus": "n1", "capacity_mw": 100.0, "marginal_cost": 10.5},
        {"name": "g2", "bus": "n10", "capacity_mw": 50.0, "marginal_cost": 1 / 3, "owned": True},
        {"name": "007", "bus": "n1", "capacity_mw": 75.0, "marginal_cost": 30.0},
    ],
    lines=[{"from_bus": "n1", "to_bus": "n10", "susceptance": 10.0}],
    loads=[{"bus": "n10", "peak_mw": 180.0}],
    blocks=[{"level": 1.0, "hours": 8760.0}],
    buses=[{"bus": "n1"}],
    wind_sites=[{"site": "n1", "bus": "n10"}],
    candidate_units=[
        {"name": "gas", "buses": "n10, n1", "capacity_mw": 20.0, "marginal_cost": 5.0, **_COSTS}
    ],
    candidate_farms=[{"name": "farm", "sites": "all", "turbines": 4.0, "turbine": "N80/2500", **_COSTS}],
    investment_costs=[
        {"candidate": "gas", "location": "n1", "year": 1, "annual_cost": 1e5},
        {"candidate": "farm", "location": "n1", "year": 1, "annual_cost": 1e5},
    ],
).with_tables(Table("wind_speeds", (("1", None, 8.0), ("2", None, 11.0)), ("n1",)))


def column(case, table, key):
    return [row[case.table(table).spec.keys.index(key)] for row in case.table(table).rows]
