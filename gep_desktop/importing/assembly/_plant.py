"""Builds units and candidates, and hands on those that are wind farms or storage."""

import math

from gep_desktop.case import ALL, Table, as_place, join_list, tidy
from gep_desktop.importing.assembly._costs import work_out_costs, work_out_investment
from gep_desktop.importing.assembly._joining import amend, joined
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import (
    assume,
    in_service,
    leave_out,
    name_rows,
    scale,
    tell,
    without,
    work_out_outages,
)
from gep_desktop.importing.assembly._steps import put_steps
from gep_desktop.importing.assembly._storage import build_storage, candidate_storage
from gep_desktop.importing.assembly._weather import Weather, only_named_as_varying, technology
from gep_desktop.importing.tables import Choice
from gep_desktop.importing.terms import words

GENERIC_TURBINE = "Generic 1 MW"
_OF_ALL = {"total", "totale", "plant", "station", "gesamt"}
_OF_EITHER = {"installed", "instalada", "installierte", "installee", "existing"}
_EVERYWHERE = ("any", "anywhere", "*", "todos", "todas", "alle", "tous", "toutes")


def build_units(context: Context, buses: list[Record], weather: Weather) -> list[Record]:
    """Returns the rows that are wind farms."""
    whole, parts = context.of_kind("units"), context.of_kind("unit_data")
    amending = bool(context.base.table("units").rows and parts and not whole) and all(
        p.has("name") for p in parts
    )
    if amending and not any(part.has("bus") for part in parts):
        _amend_units(context, context.records("unit_data"))
        parts = []
    units = in_service(context, joined(context, whole, parts))
    units += _at_buses(context, buses)
    name_rows(context, units, "G", "bus")
    work_out_outages(context, units)
    _per_unit_capacity(context, units)
    scale(context, units, "capacity_mw")
    units = _existing(context, units)
    stores = [unit for unit in units if technology(unit) == "storage"]
    build_storage(context, stores)
    units = without(units, stores)
    farms = [unit for unit in units if technology(unit) == "wind" and not weather.keeps_as_unit(unit, units)]
    paid = (farm for farm in farms if farm.get("marginal_cost") or farm.get("vom"))
    assume(context, paid, "Wind is offered at no cost, so its running cost is left out")
    units = weather.apply(without(units, farms))
    assume(
        context,
        (unit for unit in units if only_named_as_varying(unit) and "profile" not in unit),
        "No column gives a technology, so these run at full capacity in every hour, despite their names",
        warn=True,
    )
    _cost(context, units)
    if units:
        context.put("units", units)
    if units and not context.appending and context.base.table("offer_steps").rows:
        _drop_old_steps(context)
    put_steps(context, units)
    if not units or context.appending:
        weather.apply_to_case()
    return farms


def _cost(context: Context, units: list[Record]) -> None:
    work_out_costs(context, units)
    free = [unit for unit in units if "marginal_cost" not in unit and technology(unit)]
    for unit in free:
        unit["marginal_cost"] = unit.get("vom", 0.0)
    tell(
        context, free, "Solar and hydro with no cost of their own are offered at their variable O&M, or at 0"
    )
    _group(context, units)


def _drop_old_steps(context: Context) -> None:
    """The open case's steps would override the costs of the units that replace its own."""
    if not context.tables.get("offer_steps", Table("offer_steps")).rows:
        old, units = context.base.table("offer_steps"), {row[0] for row in context.base.table("units").rows}
        kept = Table("offer_steps", tuple(row for row in old.rows if row[0] not in units))
        context.base, context.tables["offer_steps"] = context.base.with_tables(kept), kept
        context.report.warn("Offer steps", "The steps of the units that are replaced are removed with them.")


def _amend_units(context: Context, rows: list[Record]) -> None:
    work_out_outages(context, rows)
    work_out_costs(context, rows)
    for row in rows:
        row["group"] = row.get("group") or row.get("fuel")
    amend(context, "units", rows)


def _at_buses(context: Context, buses: list[Record]) -> list[Record]:
    plant = [bus for bus in buses if bus.get("capacity_mw")]
    keys = ("bus", "capacity_mw", "marginal_cost")
    return [Record(bus.reading, bus.row, ((key, bus[key]) for key in keys if key in bus)) for bus in plant]


def _existing(context: Context, units: list[Record]) -> list[Record]:
    foreign = [unit for unit in units if not unit.reading.clean]
    unbuilt = [unit for unit in foreign if unit.get("count") == 0]
    leave_out(
        context,
        unbuilt,
        "None exist, so left out; enter any that your company may build as candidates",
        note=False,
    )
    # In a table with a row for every bus, these are the buses with load alone.
    empty = [u for u in foreign if not u.get("capacity_mw") and u.reading.has("peak_mw")]
    empty += [
        u for u in foreign if u.get("capacity_mw") == 0 and context.timed and not u.reading.has("peak_mw")
    ]
    leave_out(context, empty, "No capacity, so no unit", note=False)
    return without(units, unbuilt + empty)


def _per_unit_capacity(context: Context, units: list[Record]) -> None:
    """Beside a number of units, a capacity may be each one's or that of them all."""
    several = [u for u in units if not u.reading.clean and u.get("count", 1) > 1 and "capacity_mw" in u]
    divided, products = [], dict[Choice, bool]()
    for unit in several:
        block, choice = unit.reading.block, unit.reading.first("capacity_mw")
        said = set(words(choice.heading.label)) if choice else set()
        if said & {"unit", "each", "unitaria", "unitaire", "block"}:
            continue
        if choice and choice not in products:
            products[choice] = _is_a_product(unit, choice)
        default = (
            "row"
            if said & _OF_ALL or (choice and products[choice])
            else None
            if said & _OF_EITHER
            else "unit"
        )
        text = "Some rows count several units. Is the capacity that of one unit, or of the whole row?"
        where = block.where(choice.heading if choice else None)
        if context.report.ask(f"capacity-of:{block.name}", where, text, ("unit", "row"), default) == "row":
            unit["capacity_mw"] = tidy(unit["capacity_mw"] / unit["count"])
            divided.append(unit)
    tell(context, divided, "Capacity is the row's / its number of units")


def _is_a_product(unit: Record, capacity: Choice) -> bool:
    """Whether another column, times the number of units, gives this one in most rows."""
    reading, count = unit.reading, unit.reading.first("count")
    totals, counts = reading.figures(capacity), reading.figures(count) if count else []
    for sizes in map(reading.figures, reading.unused):
        if len(sizes) == len(totals) == len(counts):
            rows = zip(sizes, counts, totals, strict=True)
            same = [
                math.isclose(size * number, total, rel_tol=0.02) for size, number, total in rows if number > 1
            ]
            if 2 * sum(same) > len(same):
                return True
    return False


def _group(context: Context, records: list[Record]) -> None:
    """With hours the group labels the dispatch stack, where a fuel says more than a class of unit."""
    for record in records:
        loose = (
            context.hourly
            and not record.reading.clean
            and any(c.heading.name != "Group" for c in record.reading.all("group"))
        )
        names = map(record.get, ("fuel", "group", "technology") if loose else ("group", "fuel", "technology"))
        record["group"] = next(filter(None, names), None)


def build_candidates(context: Context, weather: Weather) -> None:
    """Needs the buses and sites, to read the lists of them."""
    units = in_service(context, context.records("candidate_units"), planned_too=True)
    farms = in_service(context, context.records("candidate_farms"), planned_too=True)
    kinds = [unit.get("technology") for unit in units]
    for unit in (u for u in units if "technology" in u and kinds.count(u["technology"]) == 1):
        unit.setdefault("name", unit["technology"])
    name_rows(context, units + farms, "Candidate ")
    stores = [unit for unit in units if technology(unit) == "storage" and context.timed]
    units = without(units, stores)
    stores = candidate_storage(context, stores)
    weather.apply_to_candidates(units)
    varying = [u for u in units if technology(u) in ("storage", "wind", "solar") and "profile" not in u]
    message = (
        "Storage, solar and wind cannot be candidate units without hours and a series, so are left out; "
        "enter wind as a candidate wind farm"
    )
    leave_out(context, varying, message, warn=True)
    units = without(units, varying)
    work_out_costs(context, units)
    for unit in (unit for unit in units if "profile" in unit and technology(unit)):
        unit.setdefault("marginal_cost", unit.get("vom", 0.0))
    work_out_outages(context, units)
    work_out_investment(context, units + farms + stores)
    _group(context, units)
    size_in_turbines(context, farms)
    case = context.case
    for records, key, known in ((units + stores, "buses", case.buses), (farms, "sites", case.sites)):
        for field, value, effect in (
            ("count", 1, "at most one is built"),
            (key, ALL, f"it may stand at all {key}"),
        ):
            lacking = [r for r in records if not r.reading.has(field) and not r.reading.clean]
            for record in lacking:
                record[field] = value
            assume(context, lacking, f"No column gives {field.capitalize()}, so {effect}", warn=True)
        for record in (record for record in records if key in record):
            record[key] = _as_list(record[key], known)
    context.put("candidate_units", units)
    context.put("candidate_farms", farms)
    context.put("candidate_storage", stores)
    put_steps(context, units)


def _as_list(text: str, known: tuple[str, ...]) -> str:
    """Other separators than commas are taken only where they give names of the case."""
    if text in known:
        return text
    for separator in (";", "/", "|", "\n", " "):
        names = [as_place(name) for name in text.split(separator) if name.strip()]
        if len(names) > 1 and set(names) <= set(known) and '"' not in text and "," not in text:
            return join_list(names)
    return ALL if text.casefold() in _EVERYWHERE else text


def size_in_turbines(context: Context, farms: list[Record]) -> None:
    in_mw = [farm for farm in farms if "capacity_mw" in farm and not {"turbines", "turbine"} <= farm.keys()]
    for farm in in_mw:
        farm["turbines"], farm["turbine"] = farm["capacity_mw"], GENERIC_TURBINE
        if "investment_cost" not in farm.units:
            farm["turbines"] = tidy(farm["turbines"] * farm.get("count", 1))
    tell(context, in_mw, f'Wind given in MW became that many "{GENERIC_TURBINE}" turbines')
