"""Reads the system that a .raw file describes."""

import math
from collections.abc import Sequence
from pathlib import Path

from gep_desktop.importing.cells import Grid, refusal
from gep_desktop.importing.programs.common import Branch, Files, Link, Load, Plant, Row, System, join_costs
from gep_desktop.importing.programs.psse._records import RawFile, Record, parse_raw
from gep_desktop.importing.programs.psse._transformers import add_transformer, bus_of, rating_of

_ISOLATED = 4
_NO_LIMIT_MW = 9999.0
_NEEDED = ("bus", "load", "fixed shunt", "generator", "branch", "switching device", "transformer")
_NO_BEARING = ("area", "impedance correction", "multi-section line", "zone", "inter-area transfer", "owner")


def read_psse(paths: Sequence[Path], files: Files, others: Sequence[Grid]) -> System:
    raw = files.parsed(paths[0], parse_raw)
    system = System(paths[0].name, files.report, raw.heading.positive("SBASE", 100.0))
    system.settings["base_mva"] = system.base_mva
    if raw.ends_in in _NEEDED:
        raise refusal(
            system.file, f"The file stops in its {raw.ends_in} data, so it is cut short. Export it again."
        )
    if raw.ends_in in ("area", "two-terminal DC", "VSC DC"):
        system.note(
            "assumed", f"The file stops in its {raw.ends_in} data. Any DC lines after that are missing"
        )

    def rows(section: str) -> list[Row]:
        return system.counted([record[0] for record in raw.sections[section]])

    base_kv = _read_buses(system, rows("bus"))
    _read_loads(system, rows("load"), rows("fixed shunt"), rows("induction machine"))
    for row in rows("generator"):
        _read_generator(system, row)
    for row in (*rows("branch"), *rows("switching device")):
        ends = bus_of(row, "I"), bus_of(row, "J")
        name = f"{'-'.join(ends)} {row.text('CKT') or 1}"
        branch = Branch(row=row, name=name, buses=ends, mw=rating_of(row), reactance=row.number("X"))
        system.add(branch, row.flag("STAT", True))
    for section in ("transformer", "two-terminal DC", "VSC DC"):
        rows(section)
    for record in raw.sections["transformer"]:
        add_transformer(system, record, base_kv)
    for record in raw.sections["two-terminal DC"]:
        _read_two_terminal(system, record)
    for record in raw.sections["VSC DC"]:
        _read_vsc(system, record)
    _list_the_rest(system, raw)
    if unrated := sum(math.isinf(branch.mw) for branch in system.branches):
        what = f"{unrated:,} of {len(system.branches):,} lines have a first rating of 0, which is unlimited"
        system.note("assumed", what, warn=unrated == len(system.branches))
    join_costs(system, others)
    return system


def _read_buses(system: System, rows: list[Row]) -> dict[str, float]:
    base_kv: dict[str, float] = {}
    for row in rows:
        if (bus := bus_of(row, "I")) in base_kv:
            raise row.fault(f"Bus {bus} is listed twice. Keep one.")
        base_kv[bus] = row.number("BASKV", 0)
        if row.number("IDE", 1) == _ISOLATED:
            system.dead_buses[bus] = "at isolated buses"
            system.skip(row, bus, "Isolated buses (type 4) are left out", warn=False)
        else:
            system.buses[bus] = (None, None)
    return base_kv


def _read_loads(system: System, loads: list[Row], shunts: list[Row], machines: list[Row]) -> None:
    """At 1 p.u. voltage, constant current and constant admittance draw just what they state."""

    def add(row: Row, mw: float, status: str) -> Load | None:
        bus = bus_of(row, "I")
        load = Load(row=row, name=f"{bus} {row.text('ID') or 1}", buses=(bus,), mw=mw)
        return load if mw and system.add(load, row.flag(status, True)) else None

    for row in loads:
        behind_meter = row.number("DGENP", 0) * row.flag("DGENF", False)
        load = add(row, sum(row.number(part, 0) for part in ("PL", "IP", "YP")) - behind_meter, "STATUS")
        if load and behind_meter:
            system.note(
                "assumed", "Distributed generation is taken off its load", load.name, behind_meter, False
            )
    for row in shunts:
        if load := add(row, row.number("GL", 0), "STATUS"):
            system.assume([load], "Shunt load at 1 p.u. voltage is added to the load", warn=False)
    for row in machines:
        if load := add(row, row.number("PSET", 0), "STAT"):
            system.assume([load], "Induction machines are load at their scheduled power", warn=False)


def _read_generator(system: System, row: Row) -> None:
    bus, unit_id = bus_of(row, "I"), row.place("ID") or "1"
    most, least = row.number("PT", _NO_LIMIT_MW), row.number("PB", -_NO_LIMIT_MW)
    plant = Plant(row=row, name=f"G{bus}-{unit_id}", buses=(bus,), mw=most, offer=None, unit_id=unit_id)
    if most < 0 and row.flag("STAT", True):
        system.drop([plant], "Machines that only consume are left out")
    elif system.add(plant, row.flag("STAT", True)):
        system.note_commitment(plant, least)
        if most >= _NO_LIMIT_MW:
            system.assume(
                [plant], "A PT of 9,999 MW or more is PSS/E's way to give no limit. Enter true capacities"
            )
        if row.number("WMOD", 0):
            plant.group = "renewable"
            system.assume(
                [plant], "Renewable machines (WMOD) run at will up to PT, unless a sheet gives their Fuel"
            )


def _read_two_terminal(system: System, record: Record) -> None:
    head, *converters = record
    mode, setting = head.number("MDC", 0), abs(head.number("SETVL", 0))
    mw = setting * head.number("VSCHD") / 1000 if mode == 2 else setting
    link = Link(
        row=head, name=head.text("NAME") or "DC", buses=tuple(bus_of(row, "IP") for row in converters), mw=mw
    )
    if system.add(link, mode != 0):
        system.assume([link], "These DC lines have no rating, so their scheduled power is their capacity")


def _read_vsc(system: System, record: Record) -> None:
    head, *converters = record
    ratings = [rating for row in converters if (rating := row.number("SMAX", 0))]
    scheduled = max(
        (abs(row.number("DCSET", 0)) for row in converters if row.number("TYPE", 0) == 2), default=0
    )
    ends = tuple(bus_of(row, "IBUS") for row in converters)
    link = Link(row=head, name=head.text("NAME") or "DC", buses=ends, mw=min(ratings, default=scheduled))
    in_service = head.flag("MDC", True) and all(row.number("TYPE", 0) for row in converters)
    if system.add(link, in_service) and not ratings:
        system.assume([link], "These DC lines have no rating, so their scheduled power is their capacity")


def _list_the_rest(system: System, raw: RawFile) -> None:
    for head, *lines in raw.sections["multi-terminal DC"]:
        system.counted([head])
        largest = max((abs(row.number("SETVL", 0)) for row in lines[: int(head.number("NCONV"))]), default=0)
        reason = "Multi-terminal DC lines are left out; enter them in DC links"
        system.skip(head, head.text("NAME"), reason, largest if head.number("MDC", 0) == 1 else None)
    for row in system.counted([record[0] for record in raw.sections["FACTS device"]]):
        if row.number("J", 0) and row.number("MODE", 1):
            system.skip(row, row.text("NAME"), "Series FACTS devices are left out", row.number("PDES", 0))
    for row in system.counted([record[0] for record in raw.sections["GNE device"]]):
        system.skip(row, row.text("NAME"), "Devices with models of the user's own (GNE) are left out")
    if raw.sections["substation"]:
        system.note("assumed", "Switches inside substations are not read, so each bus is in one piece")
    passed = [section for section in (*_NO_BEARING, "switched shunt") if raw.sections[section]]
    message = (
        "Resistance, charging, voltages and reactive power are not modelled. Capacity is the first rating."
    )
    system.report.notice(system.file, message + f" Data not needed: {', '.join(passed)}." * bool(passed))
