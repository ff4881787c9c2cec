"""Builds the loads and load blocks from peaks, shares and hourly series."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gep_desktop.basics import InputError
from gep_desktop.case import Table, as_text, tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import in_service, scale, tell
from gep_desktop.importing.assembly._series import Floats, Names, Trace, aligned, pooled
from gep_desktop.importing.findings import peak_load_mw, some
from gep_desktop.importing.tables import is_total, year_in
from gep_desktop.importing.terms import SHARES, qualifies, terms_of
from gep_desktop.scenarios import blocks_from_series


def build_loads(context: Context, buses: list[Record], traces: list[Trace]) -> None:
    rows = _rows(context, buses)
    blocks = context.records("blocks")
    in_mw = [block for block in blocks if "level" in block and block.units["level"] not in ("", *SHARES)]
    system, by_bus, shape_only = _system_load(context, rows, buses, traces)
    peak = (
        float(system.max()) if len(system) and not shape_only else max((b["level"] for b in in_mw), default=0)
    )
    _from_shares(context, rows, peak or context.system_peak)
    loads = _summed(context, rows)
    others = [load for load in loads if load.get("bus") not in by_bus and "year" not in load]
    if by_bus:
        tell(context, others, "These buses have no series and follow the others' shape", warn=True)
        loads = [load for load in loads if load.get("bus") not in by_bus or "year" in load]
    context.put("loads", loads)
    if by_bus:
        table = context.tables["loads"]
        context.tables["loads"] = replace(
            table, rows=table.rows + tuple((bus, mw, None, None) for bus, mw in by_bus.items())
        )
    total = peak if by_bus else peak_load_mw(context.case) or peak
    for block in in_mw:
        block["level"] = block["level"] / (total or 1)
    tell(context, in_mw, f"Level is the block's load / {total:,.1f} MW, the sum of the bus peaks")
    context.put("blocks", blocks)
    if len(system) and blocks:
        context.report.warn(
            traces[0].where, "Load blocks are given too, so this series is not made into blocks."
        )
    elif len(system):
        _make_blocks(context, traces[0], system, 1.0 if shape_only else total, shape_only)


def _rows(context: Context, buses: list[Record]) -> list[Record]:
    rows, records = [], in_service(context, context.records("loads"))
    scale(context, records, "peak_mw")
    for record in records:
        years = [year_in(choice.heading) for choice in record.reading.all("yearly")]
        pairs = zip(years, record.get("yearly", ()), strict=True)
        rows += [record.changed(year=year, peak_mw=mw, shunt=0) for year, mw in pairs if mw is not None]
        if record.reading.clean or record.keys() & {"peak_mw", "share"} or record.get("shunt"):
            rows.append(record)
        elif not years and "shunt" not in record:
            tell(context, [record], "No load is given, so none is imported", warn=True)
    at_buses = [bus for bus in buses if bus.get("peak_mw") or bus.get("share") or bus.get("shunt")]
    if any(row.keys() & {"peak_mw", "share"} for row in rows):
        twice = [bus for bus in at_buses if bus.get("peak_mw") or bus.get("share")]
        tell(context, twice, "There is a table of loads too, so the load in this one is not used", warn=True)
        at_buses = [
            Record(b.reading, b.row, [("bus", b.get("bus")), ("shunt", b["shunt"])])
            for b in at_buses
            if b.get("shunt")
        ]
    if prices := {row["voll"] for row in rows if "voll" in row}:
        where = next(row for row in rows if "voll" in row).where("voll")
        if "value_of_lost_load" not in context.settings:
            context.settings["value_of_lost_load"] = max(prices)
        used = context.settings["value_of_lost_load"]
        say = context.report.notice if prices == {used} else context.report.warn
        say(where, f"One value of lost load holds for all buses: {as_text(used)} $/MWh.")
    return rows + at_buses


def _from_shares(context: Context, rows: list[Record], peak: float | None) -> None:
    bare = [row for row in rows if "peak_mw" in row and (c := row.reading.first("peak_mw")) and not c.unit]
    total = sum(row["peak_mw"] for row in bare if isinstance(row["peak_mw"], float))
    if peak and peak > 2 * total and (abs(total - 1) < 0.01 or abs(total - 100) < 1):
        for row in bare:
            row["share"] = row.pop("peak_mw") / (100 if total > 2 else 1)
    shares = [row for row in rows if "share" in row and "peak_mw" not in row]
    if not shares:
        if context.system_peak and abs(context.system_peak - _stated_mw(rows)) > 0.01 * context.system_peak:
            message = (
                f"The system peak, {context.system_peak:,.6g} MW, is not used: the loads are not shares."
            )
            context.report.warn("Settings", message)
        return
    where = shares[0].reading.block.where()
    if not peak:
        text = "These are shares of the system load, and no file gives that. What is its peak, in MW?"
        peak = float(context.report.ask("system-peak", where, text, ()))
    sums: dict[object, float] = defaultdict(float)
    for row in shares:
        sums[row.get("year")] += row["share"]
    for row in shares:
        row["peak_mw"] = tidy(peak * row["share"] / (sums[row.get("year")] or 1))
    context.report.notice(where, f"Each bus's peak load is its share x the system peak, {peak:,.6g} MW.")
    if off := [total for total in sums.values() if abs(total - 1) > 0.001]:
        context.report.warn(where, f"The shares add up to {100 * off[0]:.5g} %, and are scaled to 100 %.")


def _summed(context: Context, rows: list[Record]) -> list[Record]:
    """Named loads and shunts at one bus add up. A bus that is simply there twice is left for the checks."""
    loads: list[Record] = []
    first: dict[tuple[object, object], Record] = {}
    added, names = [], set()
    for row in rows:
        place = row.get("bus"), row.get("year")
        apart = ("name" in row and (row["name"], place) not in names) or (
            "shunt" in row and "peak_mw" not in row
        )
        names.add((row.get("name"), place))
        if row.get("shunt"):
            row = row.changed(peak_mw=row.get("peak_mw", 0.0) + row["shunt"])
        earlier = first.setdefault(place, row)
        if earlier is not row and apart and isinstance(earlier.get("peak_mw"), float):
            earlier["peak_mw"] = tidy(earlier["peak_mw"] + row.get("peak_mw", 0.0))
            added.append(row)
        else:
            loads.append(row)
    tell(context, added, "Added to the other load at the same bus")
    tell(
        context,
        (row for row in rows if row.get("shunt")),
        "Shunt load at 1 p.u. voltage is added to the load",
    )
    return loads


def _system_load(
    context: Context, rows: list[Record], buses: list[Record], traces: list[Trace]
) -> tuple[Floats, dict[str, float], bool]:
    """The system's series, the peaks of buses that have their own, and whether it is a mere shape."""
    traces = pooled(context, traces)
    if not traces:
        return np.zeros(0), {}, False
    for trace in traces:
        if not trace.unit and trace.top <= 1.5 and all(other.top <= 1.5 for other in traces):
            trace.given_in("p.u.")
    named = {row["name"]: row["bus"] for row in rows if "name" in row and "bus" in row} | context.aliases
    loaded = {row["bus"] for row in rows if row.get("bus")}
    at_bus, in_area = (
        Names([*context.case.buses, *loaded, *named]),
        Names(r["area"] for r in rows + buses if "area" in r),
    )
    bus_of = {trace: named.get(name, name) for trace in traces if (name := at_bus.find(trace.name))}
    # Under a column headed Bus, a name is a bus even if no other table has it.
    keyed = (t for t in traces if (key := t.reading.first("key")) and "bus" in key.heading.terms)
    bus_of = {
        trace: trace.name for trace in keyed if len(trace.reading.all("load")) == len(trace.choices)
    } | bus_of
    areas = [trace for trace in traces if in_area.find(trace.name)]
    if areas and len(areas) >= len(bus_of) and not (loaded and loaded <= set(bus_of.values())):
        bus_of, used = {}, areas
        context.report.notice(
            areas[0].reading.block.where(),
            "The areas' loads are added up; buses keep their shares of the total.",
        )
    else:
        used = list(bus_of) or _unplaced(context, traces)
    if left := [trace.name for trace in traces if trace not in used]:
        context.report.warn(
            traces[0].reading.block.where(), f"Not used as load, as they name no bus or area: {some(left)}."
        )
    matrix = aligned(context, used)
    if not len(matrix):
        return np.zeros(0), {}, False
    if all(trace.unit in SHARES for trace in used):
        peaks = {row.get("bus"): row.get("peak_mw", row.get("share")) for row in rows}
        weights = np.array([peaks.get(bus_of.get(trace)) or 1.0 for trace in used], dtype=float)
        return matrix @ weights / weights.sum(), {}, True
    for trace in (trace for trace in used if not trace.unit):
        _settle_power(context, trace, rows, float(matrix.sum(axis=1).max()))
    matrix = aligned(context, used)
    system = matrix.sum(axis=1)
    by_bus: dict[str, float] = defaultdict(float)
    for trace, column in zip(used, matrix.T, strict=True) if bus_of and system.sum() > 0 else ():
        by_bus[bus_of[trace]] = tidy(
            by_bus[bus_of[trace]] + float(system.max() * column.sum() / system.sum())
        )
    if by_bus:
        message = (
            "Each bus's peak load is its share of the energy x the system peak. All buses follow one shape."
        )
        context.report.notice(used[0].reading.block.where(), message)
    return system, by_bus, False


def _stated_mw(rows: list[Record]) -> float:
    return float(sum(r["peak_mw"] for r in rows if isinstance(r.get("peak_mw"), float) and "year" not in r))


def _settle_power(context: Context, trace: Trace, rows: list[Record], peak: float) -> None:
    stated = _stated_mw(rows)
    block, aside = trace.reading.block, trace.choices[0].heading.aside
    name = f"unit:{block.name}"
    odd = stated > 101 and (peak > 50 * stated or peak < stated / 3 or (peak == 100 != stated))
    if odd or name in context.report.answers or (aside and terms_of(trace.name) and not qualifies(aside)):
        text = f"This load series names no known unit and peaks at {peak:,.6g}. Which unit is it in?"
        unit = context.report.ask(name, block.where(), text, ("MW", "kW", "GW", "%"))
        trace.given_in(unit)
        trace.values *= stated if unit == "%" else 1
    else:
        trace.given_in("MW")
        context.report.assumed_units[block.where()] = ["the load in MW"]


def _unplaced(context: Context, traces: list[Trace]) -> list[Trace]:
    """Of columns that name no bus or area, the one that is the system's load, or all of them."""
    for named in (
        traces,
        [trace for trace in traces if is_total(trace.name)],
        [trace for trace in traces if "load" in terms_of(trace.name)],
    ):
        if len(named) == 1:
            return named
    block, names = traces[0].reading.block, [trace.name for trace in traces]
    text = (
        f"These columns name no bus or area: {some(names)}. Is the system's load their sum, or one of them?"
    )
    answer = context.report.ask(f"load-columns:{block.name}", block.where(), text, ("sum", *names[:30]))
    return [trace for trace in traces if answer in ("sum", trace.name)]


def _make_blocks(context: Context, trace: Trace, system: Floats, total: float, shape_only: bool) -> None:
    where = trace.reading.block.where()
    try:
        table = blocks_from_series(system)
    except InputError as error:
        context.report.error(where, str(error))
        return
    scale = tidy(float(system.max()) / total) if total > 0 else 1.0
    rows = tuple((r["name"], r["level"] * scale, r["hours"]) for r in table.records())
    context.tables["blocks"] = Table("blocks", rows)
    message = (
        f"{len(system):,} load values became {len(rows)} block{'s' * (len(rows) > 1)} over 8,760 hours "
        "that keep the mean and the peak."
    )
    if not shape_only and abs(scale - 1) > 1e-6:
        message += (
            f" The series peaks at {system.max():,.1f} MW and the bus peaks add up to {total:,.1f} MW, "
            f"so the top level is {scale:.4g}."
        )
    short = len(system) < 8000
    say = context.report.warn if short or abs(scale - 1) > 0.2 else context.report.notice
    say(where, message + " They are less than a year, and are taken to stand for one." * short)
