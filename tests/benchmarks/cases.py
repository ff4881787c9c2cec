"""The benchmark's cases, made from the examples and from PGLib files."""

import numpy as np

from gep_desktop.case._case import Table
from gep_desktop.projects._load import load_case
from gep_desktop.scenarios._wind import WindScenarios
from gep_desktop.scenarios._wind import wind_scenarios as wind_of
from tests.builders import all_buses, changed, reference


def owner():
    """Three units at any bus, for a company that owns 802 MW already."""
    case = changed(all_buses(), "candidate_units", "count", 3)
    for row, unit in enumerate(case.records("units")):
        if unit["name"] in ("U76-n1", "U100-n7", "U350-n23"):
            case = changed(case, "units", "owned", True, row)
    return case


def _column(case, key, column, value):
    return Table.of(key, [{**record, column: value} for record in case.records(key)])


def pglib(folder, name, blocks):
    """The files have one load level and no failures, so both are added."""
    case = load_case(folder / f"pglib_opf_{name}.m")[0]
    levels = [{"level": level, "hours": 8760 / blocks} for level in np.linspace(0.55, 1, blocks).tolist()]
    return case.with_settings(outages="single", value_of_lost_load=1000.0).with_tables(
        _column(case, "units", "outage_rate", 4.0),
        _column(case, "lines", "outage_rate", 0.5),
        Table.of("blocks", levels),
    )


def _candidate(name, count, buses, capacity_mw, marginal_cost, investment_cost):
    return {
        "name": name,
        "count": count,
        "buses": buses,
        "capacity_mw": capacity_mw,
        "marginal_cost": marginal_cost,
        "outage_rate": 5.0,
        "investment_cost": investment_cost,
        "payback_years": 25.0,
    }


def _largest_loads(case, count):
    return ", ".join(
        load["bus"] for load in sorted(case.records("loads"), key=lambda r: -r["peak_mw"])[:count]
    )


def case118(folder):
    case = pglib(folder, "case118_ieee", 10).with_settings(years=5, load_growth=2.0, discount_rate=6.0)
    new = _candidate("New", 3, _largest_loads(case, 20), 100.0, 18.0, 1200.0)
    return case.with_tables(Table.of("candidate_units", [new]))


def case118_wide(folder):
    kinds = [
        ("Base", 3, "all", 200.0, 14.0, 2000.0),
        ("Mid", 4, "all", 100.0, 18.0, 1200.0),
        ("Peak", 3, "all", 50.0, 25.0, 400.0),
    ]
    return case118(folder).with_tables(Table.of("candidate_units", [_candidate(*kind) for kind in kinds]))


def case1354(folder):
    case = pglib(folder, "case1354_pegase", 5)
    return case.with_tables(
        Table.of("candidate_units", [_candidate("New", 1, _largest_loads(case, 1), 400.0, 18.0, 1200.0)])
    )


def more_wind(times):
    """Each scenario, and copies with slightly other speeds so that none can be merged."""
    case = reference("rts24-wind")
    wind = wind_of(case)
    speeds = np.vstack([wind.values * (1 + 0.003 * copy) for copy in range(times)])
    return case.with_tables(WindScenarios.numbered(wind.sites, speeds).as_table())


def more_blocks(times):
    case = reference("rts24-failures")
    blocks = [
        {"level": block["level"] - 0.001 * copy, "hours": block["hours"] / times}
        for block in case.records("blocks")
        for copy in range(times)
    ]
    return case.with_tables(Table.of("blocks", blocks))


def activsg(data):
    """Units fail at 4 % and lines at 0.1 %, over 20 blocks."""
    case = load_case(data / "activsg" / "case_ACTIVSg2000.m")[0]
    levels = [{"level": level, "hours": 8760 / 20} for level in np.linspace(0.55, 1, 20).tolist()]
    return case.with_settings(outages="simulated", value_of_lost_load=1000.0).with_tables(
        _column(case, "units", "outage_rate", 4.0),
        _column(case, "lines", "outage_rate", 0.1),
        Table.of("blocks", levels),
        Table.of("candidate_units", [_candidate("New", 1, _largest_loads(case, 200), 400.0, 12.0, 800.0)]),
    )
