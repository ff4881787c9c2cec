"""Builds the buses and lines."""

import math
from collections import Counter

from gep_desktop.case import as_place, tidy
from gep_desktop.importing.asking import AS_LINKS, FROM_NAMES
from gep_desktop.importing.assembly._joining import amend, joined
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import (
    assume,
    in_service,
    leave_out,
    name_rows,
    scale,
    state_of,
    tell,
    without,
    work_out_outages,
)
from gep_desktop.importing.tables import known_buses
from gep_desktop.importing.terms import ends_in, key_of

_MOST_CIRCUITS = 50
_NO_LINKS = "DC links are not modelled unless the import is hourly"


def build_buses(context: Context) -> list[Record]:
    buses = in_service(context, context.records("buses"))
    names, aliases = {bus.get("bus") for bus in buses}, Counter(bus.get("alias") for bus in buses)
    context.aliases = {
        bus["alias"]: bus["bus"]
        for bus in buses
        if {"alias", "bus"} <= bus.keys() and aliases[bus["alias"]] == 1 and bus["alias"] not in names
    }
    context.aliases = _names_of_line_ends(context) | context.aliases
    context.put("buses", buses)
    return buses


def _names_of_line_ends(context: Context) -> dict[str, str]:
    """Lines may give each end by number and by name, and the other tables may use either."""
    pairs = {
        (as_place(other), as_place(bus))
        for reading in context.of_kind("lines")
        for end in ("from", "to")
        for used in reading.all(f"{end}_bus")
        for spare in reading.choices
        if not spare.field and end in spare.heading.terms
        for other, bus in zip(*(reading.block.cells(c.heading.column) for c in (spare, used)), strict=True)
        if other is not None and bus is not None
    }
    uses, buses = Counter(other for other, _ in pairs), {bus for _, bus in pairs}
    return {other: bus for other, bus in pairs if uses[other] == 1 and other not in buses}


def build_lines(context: Context, buses: list[Record]) -> None:
    readings, parts = context.of_kind("lines"), context.of_kind("line_data")
    if parts and not readings and context.base.table("lines").rows:
        rows, parts = context.records("line_data"), []
        work_out_outages(context, rows)
        for row in rows:
            _work_out_susceptance(context, row, row.get("voltage"))
        amend(context, "lines", rows)
    lines = in_service(context, joined(context, readings, parts))
    _take_ends_from_names(context, lines)
    lines = _existing(context, lines)
    lines = _without_ties(context, _without_links(context, lines))
    voltages = {bus.get("bus"): bus.get("voltage") for bus in buses}
    for line in lines:
        voltage = line.get("voltage") or voltages.get(line.get("from_bus"))
        _work_out_susceptance(context, line, voltage)
        if "capacity_mw" in line and line.units.get("capacity_mw") in ("A", "kA"):
            line["capacity_mw"] = tidy(
                math.sqrt(3) * line["capacity_mw"] * _kv(context, line, "capacity_mw", voltage)
            )
        if "circuit" in line and "name" not in line:
            line["name"] = f"{line.get('from_bus')}-{line.get('to_bus')} {line['circuit']}"
    scale(context, lines, "capacity_mw")
    work_out_outages(context, lines)
    name_rows(context, lines, "", "from_bus", "to_bus", "circuit")
    _describe(context, lines)
    if lines:
        context.put("lines", [circuit for line in lines for circuit in _circuits(context, line)])


def _take_ends_from_names(context: Context, lines: list[Record]) -> None:
    named = [
        line
        for line in lines
        if line.reading.answers.get("from_bus") == FROM_NAMES and line.keys() & {"ends", "name"}
    ]
    buses = known_buses(context.readings, context.base) if named else set()
    for line in named:
        text = line.get("ends") or line["name"]
        line["from_bus"], line["to_bus"] = ends_in(text, buses) or ends_in(text) or (None, None)
    tell(context, named, "No column gives the ends, so they are taken from the names")


def _without_links(context: Context, lines: list[Record]) -> list[Record]:
    """Builds the DC links, from their own tables and from the lines that are such."""
    links = [
        line for line in lines if key_of(line.get("technology", "")) in ("dc", "hvdc", "dclink", "dcline")
    ]
    limits = [line for line in without(lines, links) if line.reading.answers.get("reactance") == AS_LINKS]
    assume(
        context,
        limits,
        "With no reactance, these are transfer limits that carry any flow up to their capacity",
    )
    kept = links + limits if context.hourly else limits
    leave_out(context, without(links, kept), f"{_NO_LINKS} and are left out", warn=True)
    for reading in context.of_kind("dc_links"):
        if context.hourly or (
            reading.clean and reading.has("capacity_mw") and reading.block.name == "DC links"
        ):
            kept = kept + in_service(context, context.read(reading))
        else:
            context.leave_table(reading, _NO_LINKS)
    unsized = [link for link in kept if not link.get("capacity_mw") and not link.reading.clean]
    leave_out(context, unsized, "These links have no capacity, so are left out", warn=True)
    kept = without(kept, unsized)
    work_out_outages(context, kept)
    name_rows(context, kept, "", "from_bus", "to_bus")
    context.put("dc_links", kept)
    return without(lines, links + limits)


def _without_ties(context: Context, lines: list[Record]) -> list[Record]:
    """Where most reactances are zero they are missing, rather than ties."""
    ties = [line for line in lines if line.get("reactance") == 0 and {"from_bus", "to_bus"} <= line.keys()]
    if 2 * len(ties) >= len(lines):
        return lines
    context.ties = ties
    context.settle(ties)
    tell(context, ties, "The reactance is zero, so the two buses are joined", warn=True)
    return without(lines, ties)


def _existing(context: Context, lines: list[Record]) -> list[Record]:
    planned = [line for line in lines if "planned" in line and state_of(context, line, "planned") != "out"]
    if planned:
        text = "Some lines are marked as possible investments. Leave them out, or count them as built?"
        if (
            context.report.ask(
                "planned-lines", planned[0].where("planned"), text, ("leave-out", "built"), "leave-out"
            )
            == "built"
        ):
            planned = []
    leave_out(context, planned, "Only planned, so left out")
    return without(lines, planned)


def _kv(context: Context, line: Record, key: str, voltage: float | None) -> float:
    if voltage:
        return voltage
    text = (
        f"Converting {line.units[key]} needs the lines' voltage, and no column gives it. What is it, in kV?"
    )
    return float(context.report.ask(f"voltage:{line.reading.block.name}", line.where(key), text, ())) or 1.0


def _work_out_susceptance(context: Context, line: Record, voltage: float | None) -> None:
    if "reactance" not in line or "susceptance" in line:
        return
    reactance, unit, tap = line["reactance"], line.units["reactance"], line.get("tap") or 1.0
    if (choice := line.reading.first("reactance")) and choice.base:
        line.setdefault("base", choice.base)
    if choice and choice.on_rating and "base" not in line:
        if not line.get("capacity_mw"):
            message = "This reactance is on the transformer's own rating, which is missing. Give it in MVA."
            context.report.error(line.where("reactance"), message, line.reading)
        line["base"] = line.get("capacity_mw") or context.base_mva
    if unit == "ohm/km":
        if "length" not in line:
            context.report.error(
                line.where("reactance"), "Ohms a km need the line's length. Give it.", line.reading
            )
        reactance *= line.get("length", 1.0)
    if unit.startswith("ohm"):
        reactance *= context.base_mva / _kv(context, line, "reactance", voltage) ** 2
    elif line.get("base"):
        reactance *= context.base_mva / line["base"]
    if not 0.5 <= tap <= 2:
        message = f"{tap:g} is not a tap ratio near 1. Correct it, or set this column to not used."
        context.report.error(line.where("tap"), message, line.reading)
    elif reactance == 0:
        message = "The reactance is zero. Enter a small one, such as 0.0001 p.u., or merge the two buses."
        context.report.error(line.where("reactance"), message, line.reading)
    else:
        line["susceptance"] = 1 / (reactance * tap)


def _circuits(context: Context, line: Record) -> list[Record]:
    count = line.get("circuits", 1)
    if count not in range(_MOST_CIRCUITS + 1):
        context.report.error(line.where("circuits"), f"{count:g} is not a number of circuits. Correct it.")
    if count == 0:
        context.settle([line], "No circuits")
    if count == 1 or count not in range(_MOST_CIRCUITS + 1):
        return [line]
    return [line.changed(name=line.get("name") and f"{line['name']} #{n}") for n in range(1, count + 1)]


def _describe(context: Context, lines: list[Record]) -> None:
    report = context.report
    for reading in context.of_kind("lines"):
        rows, where = [line for line in lines if line.reading is reading], reading.block.where()
        if reactance := reading.first("reactance"):
            ohms = f", with ohms in per unit of {context.base_mva:g} MVA" * reactance.used_unit.startswith(
                "ohm"
            )
            report.notice(
                where, f"Susceptance is 1 / (reactance x tap ratio){ohms}; a tap of 0 or none is 1."
            )
        elif rows and not reading.clean and all(0 <= line.get("susceptance", 1) < 1 for line in rows):
            report.warn(
                where, "These susceptances are small enough to be line charging. Check that they are 1 / X."
            )
        if rows and not any("capacity_mw" in line.units for line in rows):
            report.warn(where, "No column gives the lines' capacity, so all of them are unlimited.")
            if not reading.clean:
                report.note("assumed", f"No column gives a capacity, so {len(rows):,} lines are unlimited.")
    foreign = [line for line in lines if not line.reading.clean]
    tell(
        context,
        (r for r in foreign if "capacity_mw" in r.units and not r.get("capacity_mw")),
        "A rating of 0 or none means unlimited",
    )
    tell(
        context,
        (r for r in foreign if r.units.get("capacity_mw") in ("A", "kA")),
        "Capacity is √3 x voltage x current",
    )
    tell(
        context,
        (r for r in foreign if r.get("base", context.base_mva) != context.base_mva),
        "Reactance is moved from the line's own base power to the system's",
    )
    tell(
        context,
        (r for r in foreign if r.get("circuits", 1) != 1),
        "Split into circuits, each with the row's reactance and rating",
        warn=True,
    )
