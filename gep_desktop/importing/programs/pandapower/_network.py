"""Reads the system that a pandapower network describes. Buses go by their index."""

import json
import math
from collections.abc import Sequence
from pathlib import Path

from gep_desktop.case import tidy
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.programs.common import (
    Files,
    Link,
    Load,
    Offer,
    Plant,
    Row,
    System,
    join_costs,
    polynomial_offer,
    stepped_offer,
)
from gep_desktop.importing.programs.pandapower._branches import read_branches
from gep_desktop.importing.programs.pandapower._tables import Tables, index_of, name_of, read_tables

_NO_LIMIT_MW = 1e8
"""pandapower writes 1e9 for none."""
_NOT_MODELLED = {
    "tcsc": "Series compensators",
    "line_dc": "Lines of a DC grid",
    "vsc": "Converters to a DC grid",
    "load_dc": "Loads on a DC grid",
    "controller": "Controllers and their time series",
}


def read_pandapower(paths: Sequence[Path], files: Files, others: Sequence[Grid]) -> System:
    tables, system = read_tables(paths[0], files), System(paths[0].name, files.report)
    _read_buses(system, tables)
    read_branches(system, tables)
    _read_loads(system, tables)
    costs = {(row.text("et"), row.place("element")): row for row in tables["poly_cost"]}
    costs |= {
        (r.text("et"), r.place("element")): r for r in tables["pwl_cost"] if r.text("power_type") != "q"
    }
    for table in ("gen", "sgen", "ext_grid", "asymmetric_sgen"):
        for row in system.counted(tables[table]):
            _read_generator(system, row, costs.get((table, index_of(row))))
    for row in system.counted(tables["dcline"]):
        _read_link(system, row)
    for row in system.counted(tables["storage"]):
        mw = max(abs(row.limit(field, 0)) for field in ("p_mw", "min_p_mw", "max_p_mw"))
        system.skip(
            row,
            name_of(row),
            "Storage needs hours and is left out; add Profiles, then enter it in Storage",
            mw,
        )
    for table, what in _NOT_MODELLED.items():
        for row in system.counted(tables[table]):
            system.skip(row, name_of(row), f"{what} are not modelled and are left out")
    system.report.notice(system.file, "Resistance, charging, voltages and reactive power are not modelled.")
    join_costs(system, others)
    return system


def _read_buses(system: System, tables: Tables) -> None:
    placed = {index_of(row): (row.optional("x"), row.optional("y")) for row in tables["bus_geodata"]}
    for row in system.counted(tables["bus"]):
        if row.flag("in_service", True):
            system.buses[index_of(row)] = placed.get(index_of(row)) or _position(row)
        else:
            system.dead_buses[index_of(row)] = "at buses out of service"
            system.skip(row, index_of(row), "Buses out of service are left out", warn=False)


def _position(bus: Row) -> tuple[float | None, float | None]:
    try:
        x, y = map(float, json.loads(bus.text("geo"))["coordinates"][:2])
    except (ValueError, TypeError, KeyError):
        return None, None
    return (x, y) if math.isfinite(x + y) else (None, None)


def _set_point(row: Row) -> float:
    phases = ("p_mw",) if "p_a_mw" not in row.layout.columns else ("p_a_mw", "p_b_mw", "p_c_mw")
    return tidy(sum(row.number(field) for field in phases) * row.number("scaling", 1))


def _read_loads(system: System, tables: Tables) -> None:
    kv = {index_of(row): row.number("vn_kv") for row in tables["bus"]}
    for table in ("load", "asymmetric_load", "motor", "ward", "xward", "shunt"):
        for row in system.counted(tables[table]):
            bus = row.place("bus")
            if table == "motor":
                mw = row.number("pn_mech_mw") * row.number("loading_percent", 100) * row.number("scaling", 1)
                mw /= row.positive("efficiency_percent", 100)
            elif table == "shunt":
                mw = row.number("p_mw", 0) * row.number("step", 1)
                mw *= (kv.get(bus, 1) / row.positive("vn_kv", kv.get(bus, 1))) ** 2
            else:
                mw = row.number("ps_mw") + row.number("pz_mw", 0) if "ward" in table else _set_point(row)
            load = Load(row=row, name=name_of(row), buses=(bus,), mw=tidy(mw))
            if mw and system.add(load, row.flag("in_service", True)) and row.flag("controllable", False):
                system.assume([load], "Controllable loads are held at their set point")


def _read_generator(system: System, row: Row, cost: Row | None) -> None:
    """One that cannot be controlled gives its set point. An sgen cannot unless it says so; the others can."""
    table = row.layout.table
    fixed = table != "ext_grid" and not row.flag("controllable", table == "gen")
    most = None if fixed else row.optional("max_p_mw")
    endless = table == "ext_grid" or row.flag("slack", False)
    mw = (
        most if most is not None and most < _NO_LIMIT_MW else math.inf if endless or most else _set_point(row)
    )
    bus, in_service = (row.place("bus"),), row.flag("in_service", True)
    if mw < 0 and fixed:
        system.add(Load(row=row, name=name_of(row), buses=bus, mw=-mw), in_service)
        return
    offer = _offer(cost, mw) if cost else Offer(0.0) if fixed and "sgen" in table else None
    plant = Plant(row=row, name=name_of(row), buses=bus, mw=mw, offer=offer)
    plant.group = (
        "external grid"
        if table == "ext_grid"
        else row.text("type") * (row.text("type") not in ("wye", "delta"))
    )
    if mw < 0:
        system.drop([plant], "Generators that only consume are left out")
    elif system.add(plant, in_service):
        if most is None and math.isfinite(mw):
            system.assume(
                [plant],
                "These are fixed or have no max_p_mw, so their set point is their capacity",
                not fixed,
            )
        system.note_commitment(
            plant, 0 if fixed else row.limit("min_p_mw", 0), cost.number("cp0_eur", 0) if cost else 0
        )
        if table == "ext_grid" and row.limit("min_p_mw", -1) < 0:
            system.note("assumed", "External grids supply power, and take none", plant.name, warn=False)


def _offer(cost: Row, mw: float) -> Offer:
    if cost.layout.table == "poly_cost":
        return polynomial_offer([cost.number("cp1_eur_per_mw", 0), cost.number("cp2_eur_per_mw2", 0)], mw)
    points = cost.cell("points")
    try:
        listed = json.loads(points.replace("(", "[").replace(")", "]")) if isinstance(points, str) else points
        spans = [(max(float(start), 0), min(float(end), mw), float(slope)) for start, end, slope in listed]
        spans = [span for span in spans if span[1] > span[0]] or [(0, 1, spans[-1][2])]
    except (ValueError, TypeError, IndexError) as error:
        raise cost.fault("points must list [from MW, to MW, cost a MW] for each step.", "points") from error
    mean = sum((end - start) * slope for start, end, slope in spans) / sum(
        end - start for start, end, _ in spans
    )
    rule = "Piecewise costs became their mean slope" * (len(spans) > 1)
    return stepped_offer(tidy(mean), [span[1:] for span in spans], mw, rule)


def _read_link(system: System, row: Row) -> None:
    most = row.optional("max_p_mw")
    mw = abs(row.number("p_mw")) if most is None else most
    link = Link(row=row, name=name_of(row), buses=(row.place("from_bus"), row.place("to_bus")), mw=mw)
    if system.add(link, row.flag("in_service", True)):
        limit = "their set point" if most is None else "max_p_mw"
        system.assume([link], f"DC lines carry up to {limit} either way, without losses")
