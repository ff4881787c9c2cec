"""Reads the system that a MATPOWER case describes."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from gep_desktop.importing.cells import Allowance, Grid
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.programs._matpower_text import CaseFile, parse_case
from gep_desktop.importing.programs.common import (
    Branch,
    Files,
    Link,
    Load,
    Offer,
    Plant,
    Row,
    System,
    polynomial_offer,
    resource_of,
    stepped_offer,
)

_ISOLATED = 4
_PIECEWISE, _POLYNOMIAL = 1, 2
_RESOURCES = {
    **dict.fromkeys(("WT", "WS", "W1", "W2", "W3", "W4"), "wind"),
    **dict.fromkeys(("PV", "CP"), "solar"),
    **dict.fromkeys(("HY", "HA", "HB", "HK"), "hydro"),
    **dict.fromkeys(("BA", "CE", "ES", "FW", "PS", "ESS", "HYDROPS"), "storage"),
}
"""The codes of MATPOWER's gentypes and genfuels that do not run at will."""


def read_case(paths: Sequence[Path], files: Files, others: Sequence[Grid]) -> System:
    return _system(files.parsed(paths[0], parse_case), files.report)


def _system(case: CaseFile, report: Report) -> System:
    system = System(case.base.layout.file, report, case.base.positive("baseMVA"), only_with_hours={"links"})
    system.settings["base_mva"] = system.base_mva
    report.notice(
        system.file, "Resistance, charging, voltages, reactive power and angle limits are not modelled."
    )
    for row in system.counted(case.matrices["bus"]):
        _read_bus(system, row)
    for number, row in enumerate(system.counted(case.matrices["gen"])):
        fuel, kind = (
            case.labels[name][number] if name in case.labels else "" for name in ("genfuel", "gentype")
        )
        _read_generator(system, row, case.matrices["gencost"][number], f"G{number + 1}", fuel, kind)
    for number, row in enumerate(system.counted(case.matrices["branch"]), 1):
        in_service = row.number("BR_STATUS") > 0
        reactance = row.number("BR_X") * (row.number("TAP") or 1.0) if in_service else 1.0
        mw, shift = row.limit("RATE_A"), row.number("SHIFT")
        branch = Branch(row=row, name=f"L{number}", buses=_ends(row), mw=mw, reactance=reactance, shift=shift)
        system.add(branch, in_service)
    for number, row in enumerate(system.counted(case.matrices.get("dcline", [])), 1):
        _read_link(system, row, f"DC{number}")
    if all(plant.resource in ("", "hydro") for plant in system.plants):
        system.only_with_hours.add("groups")
    return system


def _ends(row: Row) -> tuple[str, str]:
    return _bus(row, "F_BUS"), _bus(row, "T_BUS")


def _bus(row: Row, field: str) -> str:
    row.number(field)
    return row.place(field)


def _read_bus(system: System, row: Row) -> None:
    if (bus := _bus(row, "BUS_I")) in system.buses or bus in system.dead_buses:
        raise row.fault(f"Bus {bus} is listed twice. Keep one.")
    if row.number("BUS_TYPE") == _ISOLATED:
        system.dead_buses[bus] = "at isolated buses"
        system.skip(row, bus, "Isolated buses (type 4) are left out", warn=False)
    else:
        system.buses[bus] = (None, None)
    demand, shunt = row.number("PD"), row.number("GS")
    if (demand or shunt) and system.add(Load(row=row, name=bus, buses=(bus,), mw=demand + shunt)) and shunt:
        system.note("assumed", "Shunt load at 1 p.u. voltage is added to the load", bus, shunt, warn=False)


def _read_generator(system: System, row: Row, cost: Row, name: str, fuel: str, kind: str) -> None:
    most, least = row.limit("PMAX"), row.limit("PMIN", 0)
    if most <= 0 and least < 0:
        system.skip(row, name, "Dispatchable loads (generators that only consume) are left out", least)
        return
    offer, no_load_cost = _offer(cost, most)
    plant = Plant(row=row, name=name, buses=(_bus(row, "GEN_BUS"),), mw=most, offer=offer)
    plant.group = "" if fuel.casefold() == "unknown" else fuel
    plant.resource = _RESOURCES.get(fuel.upper()) or _RESOURCES.get(kind.upper()) or resource_of(fuel)
    if system.add(plant, row.number("GEN_STATUS") > 0):
        system.note_commitment(plant, least, no_load_cost)


def _offer(row: Row, capacity_mw: float) -> tuple[Offer, float]:
    """With the cost of running at no load."""
    numbers = [cell for cell in row.cells if isinstance(cell, float) and math.isfinite(cell)]
    if len(numbers) < len(row.cells) or numbers[0] not in (_PIECEWISE, _POLYNOMIAL):
        raise row.fault("A cost row holds numbers only, and starts with 1 (piecewise) or 2 (polynomial).")
    count = int(numbers[3]) * (2 if numbers[0] == _PIECEWISE else 1)
    values = numbers[4 : 4 + count]
    if len(values) != count or (numbers[0] == _PIECEWISE and (count < 4 or values[-2] <= values[0])):
        raise row.fault(f"This cost row does not hold the {numbers[3]:g} terms or points that it announces.")
    if numbers[0] == _POLYNOMIAL:
        constant, *terms = *reversed(values), 0.0
        return polynomial_offer(terms, capacity_mw), constant
    points = list(zip(values[::2], values[1::2], strict=True))
    slopes = [(b[0], (b[1] - a[1]) / (b[0] - a[0])) for a, b in pairwise(points) if b[0] > a[0]]
    mean = (values[-1] - values[1]) / (values[-2] - values[0])
    return stepped_offer(
        mean, slopes, capacity_mw, "Piecewise costs became their mean slope, first point to last"
    ), 0


def _read_link(system: System, row: Row, name: str) -> None:
    if row.optional("PMAX") is None:
        system.skip(row, name, "DC links with no limits in mpc.dcline are left out")
        return
    forward, back = row.limit("PMAX"), -row.limit("PMIN")
    link = Link(row=row, name=name, buses=_ends(row), mw=max(forward, back, 0.0))
    if system.add(link, row.number("BR_STATUS") > 0):
        if forward != back:
            system.assume([link], "A DC link carries its larger limit either way, and has no minimum flow")
        if row.number("LOSS0", 0) or row.number("LOSS1", 0):
            system.assume([link], "DC links have no losses here", warn=False)


def read_matpower(text: str, allowance: Allowance, report: Report) -> list[Grid]:
    """The case as plain sheets, for a saved mapping that corrects them."""
    case = parse_case(text, allowance)
    system = _system(case, report)
    system.drop(system.links, "DC links are left out")
    for plant in system.plants:
        if plant.offer and plant.offer.rule:
            system.assume([plant], plant.offer.rule, warn=False)
    for (_, what, warn), concerned in system.notes.items():
        names = some(name for name, _ in concerned)
        (report.warn if warn else report.notice)(system.file, f"{what}: {names}.")
    buses = [row for row in case.matrices["bus"] if row.place("BUS_I") in system.buses]
    sheets: dict[tuple[str, str], list[tuple[Row, list[object]]]] = {
        ("bus", "Bus|Load (MW)|Shunt load (MW)"): [(row, _cells(row, "BUS_I PD GS")) for row in buses],
        ("gen", "Name|Bus|Pmax (MW)|Pmin (MW)|c2|c1 ($/MWh)|c0|Status"): [
            (p.row, [p.name, *_cells(p.row, "GEN_BUS PMAX PMIN"), 0.0, p.offer and p.offer.cost, 0.0, 1.0])
            for p in system.plants
        ],
        ("branch", "Name|From|To|X (p.u.)|Rate A (MW)|Tap|Shift (degrees)|Status"): [
            (b.row, [b.name, *_cells(b.row, "F_BUS T_BUS BR_X RATE_A TAP SHIFT"), 1.0])
            for b in system.branches
        ],
        ("settings", "Setting|Value"): [(case.base, ["Base power (MVA)", system.base_mva])],
    }
    grids = []
    for (name, headers), rows in sheets.items():
        grids.append(Grid(system.file, name, decimal=".", lettered=False))
        if rows:
            grids[-1].add(rows[0][0].line, headers.split("|"))
        for row, cells in rows:
            grids[-1].add(row.line, cells)
    return grids


def _cells(row: Row, fields: str) -> list[object]:
    return [number if math.isfinite(number := row.limit(field)) else None for field in fields.split()]
