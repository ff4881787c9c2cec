"""Cases small enough to work by hand. All but the battery's run at one load for 8,760 hours."""

from gep_desktop.case._case import Case, Table

HOURS = 8760
_FLAT = [{"level": 1.0, "hours": 8760.0}]


def one_bus(name="New", **settings):
    """100 MW of load; 150 MW at 10 $/MWh that is out a fifth of the time; 200 MW at 50 $/MWh.

    A new 10 MW unit costs 100,000 $ a year. At a marginal cost c between 10 and 50 it runs only in
    the outage, and earns 0.2 x 8,760 x 10 x (50 - c).
    """
    unit = {"name": name, "count": 1, "buses": "A", "capacity_mw": 10.0, "marginal_cost": 20.0}
    return Case.of(
        {"value_of_lost_load": 1000.0, **settings},
        units=[
            {"name": "Base", "bus": "A", "capacity_mw": 150.0, "marginal_cost": 10.0, "outage_rate": 20.0},
            {"name": "Peak", "bus": "A", "capacity_mw": 200.0, "marginal_cost": 50.0},
        ],
        loads=[{"bus": "A", "peak_mw": 100.0}],
        blocks=_FLAT,
        candidate_units=[{**unit, "investment_cost": 100.0, "payback_years": 10.0}],
    )


def one_bus_profit(cost):
    return 0.2 * HOURS * 10 * (50 - cost) - 100_000


def two_futures():
    """The price is 10 $/MWh x 1 or x 5, equally likely. The unit, at 20 $/MWh, earns only in the second."""
    case = one_bus(cvar_level=50.0)
    units = [{"name": "Base", "bus": "A", "capacity_mw": 150.0, "marginal_cost": 10.0, "group": "gas"}]
    return case.with_tables(
        Table.of("units", units),
        Table.of("futures", [{"name": "Cheap", "weight": 1.0}, {"name": "Dear", "weight": 1.0}]),
        Table.of("fuel_factors", [{"future": "Dear", "group": "gas", "factor": 5.0}]),
    )


def twin_winds(sites=("Old", "Twin")):
    """A rival's 120 MW farm covers the 100 MW load half the time; the price is 50 $/MWh otherwise.

    The candidate's site blows exactly when the rival's does, so it earns nothing. Were the winds
    unrelated, it would sell at 50 $/MWh a quarter of the time.
    """
    old, twin = sites
    farm = {"turbines": 4.0, "turbine": "N80/2500", "investment_cost": 100.0, "payback_years": 10.0}
    speeds = tuple((str(n), None, speed, speed) for n, speed in enumerate((0.0, 0.0, 20.0, 20.0)))
    return Case.of(
        {"value_of_lost_load": 1000.0},
        units=[{"name": "Peak", "bus": "A", "capacity_mw": 200.0, "marginal_cost": 50.0}],
        loads=[{"bus": "A", "peak_mw": 100.0}],
        blocks=_FLAT,
        wind_sites=[{"site": site, "bus": "A"} for site in sites],
        wind_farms=[{"name": "Rival", "site": old, "turbines": 48.0, "turbine": "N80/2500"}],
        candidate_farms=[{"name": "Farm", "count": 1, "sites": twin, **farm}],
    ).with_tables(Table("wind_speeds", speeds, sites))


def series_file(folder, columns, name="series"):
    """Two days of timestamped hours, in which each column repeats its cells."""
    lines = [";".join(["Time", *columns])]
    for hour in range(48):
        cells = (str(cells[hour % len(cells)]) for cells in columns.values())
        lines.append(";".join([f"2024-01-{1 + hour // 24:02} {hour % 24:02}:00", *cells]))
    path = folder / f"{name}.csv"
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


CYCLES = 4380


def battery_case():
    """A battery takes 25 MWh at 10 and gives 20 at 50: 750 $ a cycle. A fourth would end the cheap hour."""
    battery = {"name": "Battery", "count": 1, "buses": "A", "capacity_mw": 25.0, "energy_mwh": 20.0}
    return Case.of(
        {"value_of_lost_load": 500.0, "cost_method": "cash flow"},
        units=[
            {"name": "Base", "bus": "A", "capacity_mw": 175.0, "marginal_cost": 10.0},
            {"name": "Peak", "bus": "A", "capacity_mw": 1000.0, "marginal_cost": 50.0},
        ],
        loads=[{"bus": "A", "peak_mw": 100.0, "profile": "Load"}],
        candidate_storage=[battery | {"efficiency": 80.0, "investment_cost": 400.0, "payback_years": 10.0}],
    ).with_tables(Table("profiles", (("1", float(CYCLES), 1.0), ("1", float(CYCLES), 3.0)), ("Load",)))
