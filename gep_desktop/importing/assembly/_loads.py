"""Builds the loads from peaks, shares and series."""

from collections import defaultdict

import numpy as np

from gep_desktop.case import Table, as_text, tidy
from gep_desktop.importing.asking import ONE_BUS
from gep_desktop.importing.assembly._load_series import (
    LoadSeries,
    follow_series,
    make_blocks,
    place_series,
    stated_mw,
)
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import assume, in_service, leave_out, scale, tell
from gep_desktop.importing.assembly._trace import Trace
from gep_desktop.importing.findings import peak_load_mw
from gep_desktop.importing.tables import year_in
from gep_desktop.importing.terms import SHARES

_EVENLY = "evenly"


def build_loads(context: Context, buses: list[Record], traces: list[Trace]) -> None:
    rows = _rows(context, buses)
    blocks = context.records("blocks")
    in_mw = [block for block in blocks if "level" in block and block.units["level"] not in ("", *SHARES)]
    series = place_series(context, rows, buses, traces)
    by_bus = series.peaks if series else {}
    peak = series.peak if series and not series.shape_only else max((b["level"] for b in in_mw), default=0)
    _shares_of_areas(context, rows, series)
    _from_shares(context, rows, peak or context.system_peak)
    loads = _summed(context, rows)
    others = [load for load in loads if load.get("bus") not in by_bus and "year" not in load]
    if by_bus:
        assume(context, others, "These buses have no series and follow the others' shape", warn=True)
        context.settle(loads)
        loads = [load for load in loads if load.get("bus") not in by_bus or "year" in load]
    context.put("loads", loads)
    if by_bus and context.appending:
        kept = tuple(row for row in context.base.table("loads").rows if row[0] not in by_bus and not loads)
        context.extend(Table("loads", kept))
    if series and not (by_bus or series.shape_only or context.case.table("loads").rows):
        by_bus = _somewhere(context, series)
    context.extend(Table.of("loads", ({"bus": bus, "peak_mw": mw} for bus, mw in by_bus.items())))
    total = peak if by_bus else peak_load_mw(context.case) or peak
    for block in in_mw:
        block["level"] = block["level"] / (total or 1)
    tell(context, in_mw, f"Level is the block's load / {total:,.1f} MW, the sum of the bus peaks")
    context.put("blocks", blocks)
    if series and context.timed:
        follow_series(context, series)
    elif series and blocks:
        context.report.warn(
            traces[0].where, "Load blocks are given too, so this series is not made into blocks."
        )
    elif series:
        make_blocks(context, series, 1.0 if series.shape_only else total)


def _somewhere(context: Context, series: LoadSeries) -> dict[str, float]:
    """A system's load that no table shares out among the buses."""
    buses = context.case.buses
    if len(buses) > 1 and context.whole:
        text = (
            f"Nothing says where the load of {series.peak:,.6g} MW is. At which bus, or {_EVENLY} at all "
            "of them?"
        )
        answer = context.report.choose("load-bus", series.where, text, (_EVENLY, *buses), mw=series.peak)
        if answer == _EVENLY:
            context.report.note("assumed", "The load is spread evenly over the buses.", series.peak)
        buses = buses if answer == _EVENLY else (answer,) if answer else ()
    elif len(buses) > 1:
        return {}
    return {bus: tidy(series.peak / len(buses)) for bus in buses}


def _shares_of_areas(context: Context, rows: list[Record], series: LoadSeries | None) -> None:
    """Where each area has a series, its buses' shares are of its load."""
    shares = [row for row in rows if "share" in row and "peak_mw" not in row]
    if (
        not series
        or series.shape_only
        or not shares
        or not all(row.get("bus") in series.of_area for row in shares)
    ):
        return
    sums: dict[Trace, float] = defaultdict(float)
    for row in shares:
        sums[series.of_area[row["bus"]]] += row["share"]
    if len(sums) > 1 and all(abs(total - 1) < 0.02 for total in sums.values()):
        energy = {trace: float(np.nanmean(trace.values)) for trace in sums}
        for row in shares:
            trace = series.of_area[row["bus"]]
            row["share"] *= energy[trace] / (sum(energy.values()) or 1) / sums[trace]
        context.report.notice(shares[0].reading.block.where(), "Each bus's share is of its own area's load.")


def _rows(context: Context, buses: list[Record]) -> list[Record]:
    rows, records = [], in_service(context, context.records("loads"))
    for reading in (reading for reading in context.of_kind("units") if reading.has("peak_mw")):
        keys = ("bus", "peak_mw")
        records += [
            Record(reading, r.row, ((key, r.get(key)) for key in keys))
            for r in context.read(reading)
            if r.get("peak_mw")
        ]
    scale(context, records, "peak_mw")
    blank = []
    for record in records:
        years = [year_in(choice.heading) for choice in record.reading.all("yearly")]
        pairs = zip(years, record.get("yearly", ()), strict=True)
        rows += [record.changed(year=year, peak_mw=mw, shunt=0) for year, mw in pairs if mw is not None]
        if record.reading.clean or record.keys() & {"peak_mw", "share"} or record.get("shunt"):
            rows.append(record)
        elif not years and "shunt" not in record:
            blank.append(record)
        else:
            context.settle([record])
    leave_out(context, blank, "No load is given, so none is imported", warn=True, note=False)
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
        if context.system_peak and abs(context.system_peak - stated_mw(rows)) > 0.01 * context.system_peak:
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
        message = f"The shares add up to {100 * off[0]:.5g} %, and are scaled to 100 %."
        context.report.warn(where, message)
        context.report.note("assumed", message, peak)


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
        apart = apart or row.reading.answers.get("bus") == ONE_BUS
        names.add((row.get("name"), place))
        if row.get("shunt"):
            row = row.changed(peak_mw=row.get("peak_mw", 0.0) + row["shunt"])
        earlier = first.setdefault(place, row)
        if earlier is not row and apart and isinstance(earlier.get("peak_mw"), float):
            earlier["peak_mw"] = tidy(earlier["peak_mw"] + row.get("peak_mw", 0.0))
            added.append(row)
        else:
            loads.append(row)
    context.settle(added)
    tell(context, added, "Added to the other load at the same bus")
    tell(
        context,
        (row for row in rows if row.get("shunt")),
        "Shunt load at 1 p.u. voltage is added to the load",
    )
    return loads
