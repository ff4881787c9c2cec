"""Finds whose load each series is, and makes it into load blocks or profiles."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import TABLES, Table, as_place, tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._series import Names, aligned, pooled, total_among
from gep_desktop.importing.assembly._trace import Trace
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables import is_total
from gep_desktop.importing.terms import SHARES, hints_at, qualifies, terms_of

_PROFILE = TABLES["loads"].keys.index("profile")


@dataclass
class LoadSeries:
    traces: list[Trace]
    of_bus: dict[str, list[Trace]]
    """The series that are a bus's own."""
    of_area: dict[str, Trace]
    """For each bus, the series of its area."""
    shape_only: bool = False
    system: Floats = field(default_factory=lambda: np.zeros(0))
    """By hour, in MW or as a share."""
    factors: list[float] = field(default_factory=list)
    """What each series counts for in the system's."""
    peaks: dict[str, float] = field(default_factory=dict)
    """In MW, of the buses that have their own series."""

    @property
    def peak(self) -> float:
        return float(self.system.max())

    @property
    def where(self) -> str:
        return self.traces[0].reading.block.where()


def place_series(
    context: Context, rows: list[Record], buses: list[Record], traces: list[Trace]
) -> LoadSeries | None:
    traces = pooled(context, traces)
    if not traces:
        return None
    referred = {row["series"] for row in rows if "series" in row}
    small = all(trace.top <= 1.5 for trace in traces)
    for trace in traces:
        if not trace.unit and (small or (trace.name in referred and trace.top <= 5)):
            trace.given_in("p.u.")
    series = _placed(context, rows, buses, traces)
    used = series.traces
    if left := [trace for trace in traces if trace not in used]:
        message = f"Not used as load, as they name no bus or area: {some(trace.name for trace in left)}."
        context.report.warn(traces[0].reading.block.where(), message)
        if series.of_bus and not any(is_total(t.name) or t is total_among(traces) for t in left):
            context.report.note("left out", message, sum(t.top for t in left if t.unit not in SHARES))
    # With hours kept, gaps are dealt with day by day.
    quiet = Context([], Report(), context.base) if context.timed else context
    if not len(matrix := aligned(quiet, used)):
        aligned(context, used)
        return None
    series.shape_only = all(trace.unit in SHARES for trace in used)
    if series.shape_only:
        return _as_shape(series, rows, matrix)
    if bare := [trace for trace in used if not trace.unit]:
        peak = float(matrix.sum(axis=1).max())
        for trace in bare:
            _settle_power(context, trace, rows, peak)
        matrix = aligned(quiet, used)
    series.system, series.factors = matrix.sum(axis=1), [1.0] * len(used)
    if series.of_bus and series.system.sum() > 0:
        _share_the_peak(context, series, matrix)
    return series


def _placed(context: Context, rows: list[Record], buses: list[Record], traces: list[Trace]) -> LoadSeries:
    by_header = {trace.name: trace for trace in traces}
    referred = {
        row["bus"]: by_header[row["series"]]
        for row in rows
        if row.get("series") in by_header and "bus" in row
    }
    if referred:
        return LoadSeries(list(dict.fromkeys(referred.values())), {}, referred)
    named = {row["name"]: row["bus"] for row in rows if "name" in row and "bus" in row} | context.aliases
    loaded = {row["bus"] for row in rows if row.get("bus")}
    at_bus = Names([*context.case.buses, *loaded, *named])
    bus_of = {trace: named.get(name, name) for trace in traces if (name := at_bus.find(trace.name))}
    # Under a column headed Bus, a name is a bus even if no other table has it.
    keyed = (t for t in traces if (key := t.reading.first("key")) and "bus" in key.heading.terms)
    bus_of = {
        trace: trace.name for trace in keyed if len(trace.reading.all("load")) == len(trace.choices)
    } | bus_of
    area_of = _areas(rows + buses, traces)
    areas = [trace for trace in traces if trace in area_of.values()]
    if areas and len(areas) >= len(bus_of) and not (loaded and loaded <= set(bus_of.values())):
        if not context.timed:
            message = "The areas' loads are added up; buses keep their shares of the total."
            context.report.notice(areas[0].reading.block.where(), message)
        return LoadSeries(areas, {}, area_of)
    of_bus = defaultdict(list)
    for trace, bus in bus_of.items():
        of_bus[bus].append(trace)
    return LoadSeries(list(bus_of) or _unplaced(context, traces), dict(of_bus), {})


def _areas(rows: list[Record], traces: list[Trace]) -> dict[str, Trace]:
    """For each bus, its area's series. A table may have zones and regions: the series say which are meant."""
    best: dict[str, Trace] = {}
    placed = [row for row in rows if "bus" in row]
    for reading in dict.fromkeys(row.reading for row in placed):
        grid = reading.block.grid
        for choice in (
            *reading.all("area"),
            *(c for c in reading.unused if hints_at(c.heading.label, "bus")),
        ):
            areas = {
                r["bus"]: as_place(grid.cell(r.row, choice.heading.column))
                for r in placed
                if r.reading is reading
            }
            names = Names(filter(None, areas.values()))
            found = {name: trace for trace in traces if (name := names.find(trace.name))}
            of_bus = {bus: found[area] for bus, area in areas.items() if area in found}
            best = max(best, of_bus, key=lambda of_bus: (len(set(of_bus.values())), len(of_bus)))
    return best


def _as_shape(series: LoadSeries, rows: list[Record], matrix: Floats) -> LoadSeries:
    behind: dict[Trace, float] = defaultdict(float)
    for row in rows:
        area = series.of_area.get(row.get("bus", ""))
        for trace in series.of_bus.get(row.get("bus", ""), [area] if area else []):
            behind[trace] += row.mw or row.get("share", 0)
    weights = np.array([behind[trace] or 1.0 for trace in series.traces])
    series.factors = (weights / weights.sum()).tolist()
    series.system = matrix @ weights / weights.sum()
    return series


def _share_the_peak(context: Context, series: LoadSeries, matrix: Floats) -> None:
    column_of = {trace: column for column, trace in enumerate(series.traces)}
    per_mwh = series.peak / float(series.system.sum())
    for bus, traces in series.of_bus.items():
        load = matrix[:, [column_of[trace] for trace in traces]].sum(axis=1)
        own = load.max() if load.max() > 0 else load.min()
        series.peaks[bus] = tidy(float(own if context.timed else per_mwh * load.sum()))
    if not context.timed:
        message = (
            "Each bus's peak load is its share of the energy x the system peak. All buses follow one shape."
        )
        context.report.notice(series.where, message)


def follow_series(context: Context, series: LoadSeries) -> None:
    """Gives each load a profile, such that the loads behind a series add up to it in every hour."""
    table = context.case.table("loads")
    loads = [row for _, row in table.numbered() if isinstance(row[1], float)]
    first = {
        row[0]: row
        for row in sorted(loads, key=lambda row: (row[2] is None, -row[2] if isinstance(row[2], int) else 0))
    }
    groups: dict[tuple[Trace, ...], list[str]] = defaultdict(list)
    for bus in map(str, first):
        area = series.of_area.get(bus)
        groups[tuple(series.of_bus.get(bus, [area] if area else []))].append(bus)
    names: dict[str, str] = {}
    for traces, buses in groups.items():
        stated = sum(float(first[bus][1] or 0) for bus in buses)
        if not traces:
            whole = 1.0 if series.shape_only else series.peak if len(groups) > 1 else stated or series.peak
            terms, name = [(t, f / whole) for t, f in zip(series.traces, series.factors, strict=True)], "Load"
        elif series.shape_only or stated:
            terms = [(trace, 1 / len(traces) if series.shape_only else 1 / stated) for trace in traces]
            name = _profile_name(traces[0], buses[0] if buses[0] in series.of_bus else "")
        else:
            continue
        names |= dict.fromkeys(buses, context.add_profile(name, terms))
    rows = (
        (*row[:_PROFILE], names.get(str(row[0]), row[_PROFILE]), *row[_PROFILE + 1 :]) for row in table.rows
    )
    context.tables["loads"] = replace(table, rows=tuple(rows))
    followed = {trace for traces in groups for trace in traces}
    if series.of_area and (idle := [trace for trace in series.traces if trace not in followed]):
        message = (
            f"No bus with load is in these areas, so their load is left out: {some(t.name for t in idle)}."
        )
        context.report.warn(series.where, message)
        context.report.note("left out", message, sum(trace.top for trace in idle))
    if not series.of_bus and not series.shape_only:
        context.report.notice(
            series.where, "Buses keep their shares of the load, which adds up to its series in every hour."
        )


def _profile_name(trace: Trace, bus: str) -> str:
    if bus:
        return f"Load {bus}"
    return f"Area {trace.name}" if trace.name.isdecimal() else trace.name


def stated_mw(rows: list[Record]) -> float:
    return float(sum(r["peak_mw"] for r in rows if isinstance(r.get("peak_mw"), float) and "year" not in r))


def _settle_power(context: Context, trace: Trace, rows: list[Record], peak: float) -> None:
    stated = stated_mw(rows)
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
        [total] if (total := total_among(traces)) else [],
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


def make_blocks(context: Context, series: LoadSeries, total: float) -> None:
    """`total` is the sum of the bus peaks, which the levels multiply."""
    from gep_desktop.scenarios import blocks_from_series

    where, system, shape_only = series.where, series.system, series.shape_only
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
    if short:
        context.report.note(
            "assumed",
            f"{len(system):,} load values are taken to stand for a year.",
            total * scale * (not shape_only),
        )
