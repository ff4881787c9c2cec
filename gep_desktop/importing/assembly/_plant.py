"""Builds units and candidates, and sorts out the plant whose output follows the weather."""

import numpy as np

from gep_desktop.case import ALL, as_place, join_list, tidy
from gep_desktop.importing.assembly._costs import work_out_costs, work_out_investment
from gep_desktop.importing.assembly._joining import joined
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import (
    in_service,
    name_rows,
    scale,
    section_of,
    tell,
    without,
    work_out_outages,
)
from gep_desktop.importing.assembly._series import Names, Trace
from gep_desktop.importing.findings import some
from gep_desktop.importing.terms import SHARES, topics_of, words

GENERIC_TURBINE = "Generic 1 MW"
_TECHNOLOGIES = ("storage", "wind", "solar", "hydro")
_OF_ALL = {"total", "totale", "plant", "station", "gesamt"}
_OF_EITHER = {"installed", "instalada", "installierte", "installee"}
_EVERYWHERE = ("any", "anywhere", "*", "todos", "todas", "alle", "tous", "toutes")


def _technology(record: Record) -> str:
    """Which of the kinds that need a rule it is, by its own columns or else by its table's title."""
    section = section_of(record)
    if record.reading.clean and not section:
        return ""
    said = [record[key] for key in ("technology", "fuel", "group") if key in record] or [section] * bool(
        section
    )
    topics = topics_of(said)
    if (
        not said
        and not record.get("marginal_cost", 0) > 10
        and len(record.reading.topics - {"units", "output"}) == 1
    ):
        topics = record.reading.topics
    return next((name for name in _TECHNOLOGIES if name in topics), "")


def _only_named_as_varying(unit: Record) -> bool:
    typed = unit.reading.clean or unit.keys() & {"technology", "fuel", "group"} or _technology(unit)
    return not typed and bool(topics_of([unit.get("name", "")]) & {"wind", "solar", "storage"})


def build_units(context: Context, traces: list[Trace]) -> tuple[list[Record], list[Trace]]:
    """Returns the rows that are wind farms, and the series that other plant has not used."""
    units = in_service(context, joined(context, context.of_kind("units"), context.of_kind("unit_data")))
    name_rows(context, units, "G", "bus")
    work_out_outages(context, units)
    _per_unit_capacity(context, units)
    scale(context, units, "capacity_mw")
    unbuilt = [unit for unit in units if unit.get("count") == 0 and not unit.reading.clean]
    tell(context, unbuilt, "None exist, so left out; enter any that your company may build as candidates")
    storage = [unit for unit in units if _technology(unit) == "storage"]
    tell(context, storage, "Storage is not modelled and is left out", warn=True)
    units = without(units, unbuilt + storage)
    farms = [unit for unit in units if _technology(unit) == "wind"]
    tell(
        context,
        (farm for farm in farms if farm.get("marginal_cost") or farm.get("vom")),
        "Wind is offered at no cost, so its running cost is left out",
    )
    units = without(units, farms)
    tell(
        context,
        filter(_only_named_as_varying, units),
        "No column gives a technology, so these run at full capacity in every hour, despite their names",
        warn=True,
    )
    units, traces = _by_weather(context, units, traces)
    work_out_costs(context, units)
    free = [unit for unit in units if "marginal_cost" not in unit and _technology(unit)]
    for unit in free:
        unit["marginal_cost"] = unit.get("vom", 0.0)
    tell(
        context, free, "Solar and hydro with no cost of their own are offered at their variable O&M, or at 0"
    )
    _group(units)
    context.put("units", units)
    return farms, traces


def _per_unit_capacity(context: Context, units: list[Record]) -> None:
    """Beside a number of units, a capacity may be each one's or that of them all."""
    several = [u for u in units if not u.reading.clean and u.get("count", 1) > 1 and "capacity_mw" in u]
    divided = []
    for unit in several:
        block, choice = unit.reading.block, unit.reading.first("capacity_mw")
        said = set(words(choice.heading.label)) if choice else set()
        if said & {"unit", "each", "unitaria", "unitaire", "block"}:
            continue
        default = "row" if said & _OF_ALL else None if said & _OF_EITHER else "unit"
        text = "Some rows count several units. Is the capacity that of one unit, or of the whole row?"
        where = block.where(choice.heading if choice else None)
        if context.report.ask(f"capacity-of:{block.name}", where, text, ("unit", "row"), default) == "row":
            unit["capacity_mw"] = tidy(unit["capacity_mw"] / unit["count"])
            divided.append(unit)
    tell(context, divided, "Capacity is the row's / its number of units")


def _group(records: list[Record]) -> None:
    for record in records:
        names = (record.get(key) for key in ("group", "fuel", "technology"))
        record["group"] = next((name for name in names if name), None)


def _by_weather(
    context: Context, units: list[Record], traces: list[Trace]
) -> tuple[list[Record], list[Trace]]:
    varying = [unit for unit in units if _technology(unit) and "capacity_mw" in unit]
    names = Names(unit["name"] for unit in varying)
    own = {name: trace for trace in traces if (name := names.find(trace.name))}
    shared = {
        kind: t
        for t in traces
        for kind in topics_of([t.name])
        if t not in own.values() and len(t.name.split()) <= 3
    }
    derated, used = [], []
    factors = {}
    for unit in varying:
        kind = _technology(unit)
        served = [unit] if unit["name"] in own else [other for other in varying if _technology(other) == kind]
        if trace := own.get(unit["name"]) or shared.get(kind):
            whole = sum(other["capacity_mw"] * other.get("count", 1) for other in served)
            in_shares = trace.unit in SHARES or (not trace.unit and trace.top <= 1)
            factors[id(unit)] = float(np.nanmean(trace.values)) / (1 if in_shares else whole or 1)
            used.append(trace)
    for unit in varying:
        if (factor := factors.get(id(unit), unit.get("capacity_factor"))) is not None:
            unit["capacity_mw"] = tidy(unit["capacity_mw"] * factor)
            derated.append(unit)
    tell(
        context,
        derated,
        "Varying solar and hydro output is not modelled, so capacity is cut to the mean output",
        warn=True,
    )
    rest = without(varying, derated)
    hydro, solar = ([unit for unit in rest if _technology(unit) == kind] for kind in ("hydro", "solar"))
    tell(
        context,
        hydro,
        "Limits on water are not modelled, so these can run at full capacity all year",
        warn=True,
    )
    if solar:
        text = (
            f"Solar plant has no series or capacity factor: {some((u.label for u in solar), 4)}. What "
            "is its mean output, in % of capacity? 0 leaves it out."
        )
        share = float(context.report.ask("solar-output", solar[0].reading.block.where(), text, (), "0")) / 100
        for unit in solar:
            unit["capacity_mw"] = tidy(unit["capacity_mw"] * share)
        tell(
            context,
            solar,
            f"Solar capacity is cut to {100 * share:g} %" if share else "Solar plant is left out",
        )
        units = units if share else without(units, solar)
    return units, [trace for trace in traces if trace not in used]


def build_candidates(context: Context) -> None:
    """Needs the buses and sites, to read the lists of them."""
    units = in_service(context, context.records("candidate_units"), planned_too=True)
    farms = in_service(context, context.records("candidate_farms"), planned_too=True)
    kinds = [unit.get("technology") for unit in units]
    for unit in (u for u in units if "technology" in u and kinds.count(u["technology"]) == 1):
        unit.setdefault("name", unit["technology"])
    name_rows(context, units + farms, "Candidate ")
    varying = [unit for unit in units if _technology(unit) in ("storage", "wind", "solar")]
    message = (
        "Storage, solar and wind cannot be candidate units, so are left out; enter wind as a candidate "
        "wind farm"
    )
    tell(context, varying, message, warn=True)
    units = without(units, varying)
    work_out_costs(context, units)
    work_out_outages(context, units)
    work_out_investment(context, units + farms)
    _group(units)
    size_in_turbines(context, farms)
    case = context.case
    for records, key, known in ((units, "buses", case.buses), (farms, "sites", case.sites)):
        for field, value, effect in (
            ("count", 1, "at most one is built"),
            (key, ALL, f"it may stand at all {key}"),
        ):
            lacking = [r for r in records if not r.reading.has(field) and not r.reading.clean]
            for record in lacking:
                record[field] = value
            tell(context, lacking, f"No column gives {field.capitalize()}, so {effect}", warn=True)
        for record in (record for record in records if key in record):
            record[key] = _as_list(record[key], known)
    context.put("candidate_units", units)
    context.put("candidate_farms", farms)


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
