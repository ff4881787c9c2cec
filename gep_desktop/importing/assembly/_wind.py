"""Builds wind sites, farms and scenarios."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import TABLES, Table, as_place, tidy
from gep_desktop.importing.assembly._plant import size_in_turbines
from gep_desktop.importing.assembly._records import Context, Record, table_of
from gep_desktop.importing.assembly._rows import assume, in_service, name_rows
from gep_desktop.importing.assembly._series import Names, aligned
from gep_desktop.importing.assembly._trace import Trace
from gep_desktop.importing.assembly._weather import FASTEST, numbers_other_things
from gep_desktop.importing.findings import some, turbine_mw
from gep_desktop.importing.tables import Choice, Reading, is_own_layout
from gep_desktop.importing.terms import DIMENSIONS, SHARES, SPEEDS, key_of, split_header, topics_of

_MEASURE = TABLES["wind_sites"].keys.index("measure")
_USUAL_OUTPUT = "35"
_STEADY = "With no wind series"


def build_wind(context: Context, from_units: list[Record], traces: list[Trace]) -> None:
    _build_curves(context)
    farms = in_service(context, context.records("wind_farms")) + from_units
    traces = _of_farms(context, farms, traces)
    farms += _farms_behind(context, traces) if not farms else []
    name_rows(context, farms, "Wind ", "bus")
    size_in_turbines(context, farms)
    context.put("wind_sites", context.records("wind_sites"))
    new = _place_farms(context, farms)
    context.put("wind_farms", farms)
    for key in ("wind_speeds", "wind_correlation"):
        for number, reading in enumerate(
            r for r in context.of_kind(key) if r.block.rows or r.has("per_site")
        ):
            if number:
                message = (
                    f"Only one table can be {TABLES[key].title}. Merge them, or set one to not imported."
                )
                context.report.error(reading.block.where(), message)
            context.tables[key] = _per_site_table(context, reading, new)
    if traces and context.tables.get("wind_speeds", Table("wind_speeds")).rows and not context.timed:
        context.report.warn(
            traces[0].reading.block.where(), "Wind scenarios are given too, so this series is not used."
        )
    elif traces:
        _reduce(context, traces, _sites_by_series(farms))
    _keep_steady_sites(context)
    _steady_output(context, [farm for farm in farms if farm.get("site") in new])


def _sites_by_series(farms: list[Record]) -> dict[str, list[str]]:
    sites = defaultdict(list)
    for farm in farms:
        if "site" in farm and (name := farm.get("series", farm.get("given_name"))):
            sites[name].append(farm["site"])
    return sites


def _of_farms(context: Context, farms: list[Record], traces: list[Trace]) -> list[Trace]:
    """Less the series of other plant."""
    names = {str(row[0]) for row in context.case.table("units").rows} - {farm.get("name") for farm in farms}
    units, sites = Names(names), bool(farms or context.case.sites or context.of_kind("wind_sites"))

    def of_other_plant(trace: Trace) -> bool:
        topics = topics_of([trace.name]) or trace.reading.topics
        sunny = bool(topics & {"solar", "hydro"}) and "wind" not in topics
        named = units.find(trace.name) and not numbers_other_things(trace, "")
        return bool(named or (sunny and names and (not sites or len(traces) == 1)))

    spare = [trace for trace in traces if of_other_plant(trace)]
    for reading in dict.fromkeys(trace.reading for trace in spare):
        unused = some(trace.name for trace in spare if trace.reading is reading)
        why = "" if context.timed else " Without hours, only solar and hydro plant follows a series."
        context.report.warn(reading.block.where(), f"Not used, as they are of no wind farm: {unused}.{why}")
    return [trace for trace in traces if trace not in spare]


def _farms_behind(context: Context, traces: list[Trace]) -> list[Record]:
    """Output in MW by bus, with no table of farms: each bus that has any gets a farm as large as its most."""
    case = context.case
    buses = Names(case.buses)
    if (
        not traces
        or case.sites
        or context.of_kind("wind_sites")
        or not all(buses.find(t.name) for t in traces)
    ):
        return []
    speeds = any("speed" in trace.reading.topics for trace in traces)
    in_mw = not speeds and max(trace.top for trace in traces) > 100
    if not all(trace.unit not in SPEEDS | SHARES and (trace.unit or in_mw) for trace in traces):
        return []
    traces[:] = [trace for trace in traces if trace.top > 0]
    farms = []
    for trace in traces:
        bus = buses.find(trace.name)
        values = {"name": f"Wind {bus}", "bus": bus, "capacity_mw": trace.top, "series": trace.name}
        farms.append(Record(trace.reading, trace.reading.block.rows[0], values.items()))
        if not trace.unit:
            trace.given_in("MW")
            context.report.assumed_units[trace.reading.block.where()] = ["the output in MW"]
    assume(context, farms, "No table gives the farms, so each is as large as its highest output", warn=True)
    return farms


def _build_curves(context: Context) -> None:
    points = context.records("power_curves")
    for point in (point for point in points if not point.reading.has("turbine")):
        point["turbine"] = point.reading.block.title or point.reading.block.name
        context.report.notice(
            point.reading.block.where(), f'This curve\'s turbine is named "{point["turbine"]}".'
        )
    context.put("power_curves", points)


def _add_sites(context: Context, buses: dict[str, str | None]) -> None:
    table = context.case.table("wind_sites")
    rows = Table.of("wind_sites", ({"site": site, "bus": bus} for site, bus in buses.items())).rows
    if rows:
        context.tables["wind_sites"] = replace(table, rows=table.rows + rows)


def _place_farms(context: Context, farms: list[Record]) -> set[str]:
    """A farm that has a bus but no known site gets one. Returns the new sites."""
    sites = {site["site"]: site["bus"] for site in context.case.records("wind_sites")}
    new: dict[str, str | None] = {}
    for farm in (farm for farm in farms if "bus" in farm):
        here = [site for site, bus in sites.items() if bus == farm["bus"]]
        site = farm.setdefault("site", here[0] if len(here) == 1 else as_place(farm.label))
        if (sites | new).get(site, farm["bus"]) != farm["bus"]:
            message = (
                f'Site "{site}" is at bus "{(sites | new)[site]}", not here. Give this farm a site of '
                "its own."
            )
            context.report.error(farm.where("bus"), message)
        elif site not in sites:
            new[site] = farm["bus"]
    _add_sites(context, new)
    return set(new)


class _Sites:
    """Which sites a column speaks of, and how much stands there."""

    def __init__(self, context: Context) -> None:
        case = context.case
        self.all = case.sites
        self.mw: dict[str, float] = defaultdict(float)
        self._meant: dict[str, list[str]] = defaultdict(list)
        sizes = turbine_mw(case)
        for site in case.records("wind_sites"):
            if site["site"] is not None:
                self._meant[str(site["bus"])].append(site["site"])
        for farm in case.records("wind_farms"):
            if farm["site"] in self.all and isinstance(farm["turbines"], float):
                self._meant[str(farm["name"])] = [farm["site"]]
                self.mw[farm["site"]] += farm["turbines"] * sizes.get(farm["turbine"], 0)
        self._meant.update({site: [site] for site in self.all})
        self._names = Names(self._meant)

    def find(self, header: str) -> list[str]:
        return self._meant.get(self._names.find(header) or "", [])


def _bare(header: str) -> str:
    parts = split_header(header)
    return as_place(parts.text if parts.unit and parts.text else header)


def _per_site_table(context: Context, reading: Reading, new: set[str]) -> Table:
    table, sites = table_of(reading.kind.key, context.read(reading)), _Sites(context)
    names, columns = [], []
    for choice in reading.all("per_site"):
        header = choice.heading.name
        found = sites.find(header)
        # An export's headers are names as they stand, even "Hill (kW)" or "MW".
        as_it_stands = header in sites.all or (is_own_layout(reading.block, reading.kind) and not found)
        names.append(header if as_it_stands else found[0] if len(found) == 1 else _bare(header))
        from_header = choice.unit == split_header(header).unit
        cells = _site_cells(context, reading, choice, "" if as_it_stands and from_header else choice.unit)
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if table.key == "wind_speeds" and numbers and (names[-1] in new or choice.used_unit):
            trace = Trace(header, "wind", [], np.array(numbers), choice.used_unit, reading, [choice])
            shares = iter(_measured(context, trace, names[-1:], sites).tolist())
            cells = [next(shares) if isinstance(cell, float) else cell for cell in cells]
        columns.append(cells)
    rows = tuple((*row, *(column[index] for column in columns)) for index, row in enumerate(table.rows))
    return replace(table, rows=rows, sites=tuple(names))


def _site_cells(context: Context, reading: Reading, choice: Choice, unit: str) -> list[float | str | None]:
    factors = DIMENSIONS["wind series"]
    choice.used_unit = unit if unit in factors else ""
    factor = factors.get(unit, 1.0)
    if factor == 1 and (plain := context.numbers.plain(reading, choice)) is not None:
        return list(plain)
    return [
        q if not isinstance(q, tuple) else q[0] if (f := factors.get(q[1], factor)) == 1 else tidy(q[0] * f)
        for q in context.numbers.column(reading, choice)
    ]


def _measured(context: Context, trace: Trace, served: list[str], sites: _Sites) -> Floats:
    """The values as speeds or as shares of rated power. Sets the sites' Measure to match."""
    capacity, block = sum(sites.mw[site] for site in served), trace.reading.block
    if not trace.unit:
        trace.given_in(_infer_unit(context, trace, capacity))
    values = trace.values
    if trace.unit not in SPEEDS | SHARES:
        if not capacity:
            message = (
                f"{trace.name} is in {trace.unit}, and no farm gives its capacity. Import the farms "
                "too, or give output from 0 to 1."
            )
            context.report.error(trace.where, message)
        values = values / (capacity or trace.top or 1)
        context.report.notice(block.where(), "Wind output became a share of the capacity at each site.")
        if 1 < np.nanmax(values) <= 1.1:
            context.report.warn(trace.where, f"Output above the capacity, {capacity:g} MW, is cut to it.")
            values = np.minimum(values, 1)
    _set_measure(context, served, "speed" if trace.unit in SPEEDS else "output")
    return values


def _infer_unit(context: Context, trace: Trace, capacity: float) -> str:
    block, topics = trace.reading.block, trace.reading.topics
    name = f"unit:{block.name}"
    speeds = "speed" in topics or any("speed" in choice.heading.terms for choice in trace.choices)
    if name in context.report.answers:
        unit = ""
    elif trace.top <= 1:
        unit = "fraction"
    elif trace.top <= FASTEST and (
        speeds
        or (np.nanmean(trace.values) > 2 and "output" not in topics and not 0 < capacity < 2 * trace.top)
    ):
        unit = "m/s"
    else:
        unit = (
            "MW"
            if not speeds
            and 0.5 * capacity < trace.top <= 1.1 * capacity
            and (trace.top > 100 or "output" in topics)
            else ""
        )
    if not unit:
        text = f"{trace.name} names no unit, and its largest value is {trace.top:g}. Which unit is it in?"
        return context.report.ask(
            name, trace.where, text, ("m/s", "km/h", "mph", "knots", "MW", "kW", "%", "fraction")
        )
    context.report.assumed_units.setdefault(block.where(), []).append(f"{trace.name} in {unit}")
    return unit


def _set_measure(context: Context, served: list[str], measure: str) -> None:
    table = context.case.table("wind_sites")
    for index, row in table.numbered():
        if row[0] in served and (row[_MEASURE] or "speed") != measure:
            table = context.tables["wind_sites"] = table.with_cell(index, _MEASURE, measure)


def _reduce(context: Context, traces: list[Trace], named: dict[str, list[str]]) -> None:
    """`named` has the sites of the farms that name their series."""
    sites, where = _Sites(context), traces[0].reading.block.where()
    if not sites.all and context.whole and context.case.table("units").rows:
        for reading in dict.fromkeys(trace.reading for trace in traces):
            unused = some(trace.name for trace in traces if trace.reading is reading)
            context.report.warn(reading.block.where(), f"Not used, as no plant is named by them: {unused}.")
            context.report.note("left out", f"Series that name no plant: {unused}.")
        return
    if not sites.all:
        _add_sites(context, {_bare(trace.name): None for trace in traces})
        context.report.warn(where, "Each column became a wind site. Give each its bus in Wind sites.")
        sites = _Sites(context)
    trace_of: dict[str, Trace] = {}
    for trace in sorted(traces, key=lambda trace: not (trace.name in named or sites.find(trace.name))):
        general = len(traces) == 1 or key_of(split_header(trace.name).text) in ("wind", "windpower")
        found = named.get(trace.name) or sites.find(trace.name) or (list(sites.all) if general else [])
        if served := [site for site in found if site not in trace_of]:
            values = _measured(context, trace, served, sites)
            trace_of |= dict.fromkeys(served, replace(trace, values=values))
        if len(served) > 1 and trace.name not in named:
            message = f"This one series is used for all of: {some(served)}."
            context.report.warn(trace.where, message)
            context.report.note(
                "assumed",
                f"One wind series is used for {some(served, 4)}.",
                sum(sites.mw[site] for site in served),
            )
    used = {(trace.reading, trace.name) for trace in trace_of.values()}
    for reading in dict.fromkeys(trace.reading for trace in traces):
        if left := [t.name for t in traces if t.reading is reading and (reading, t.name) not in used]:
            message = f"Not used, as they name no wind farm or site that lacks a series: {some(left)}."
            context.report.warn(reading.block.where(), message)
    if context.timed:
        context.profiles |= {site: [(trace, 1.0)] for site, trace in trace_of.items()}
    elif trace_of:
        _make_scenarios(context, trace_of, sum(sites.mw[site] for site in trace_of))


def _make_scenarios(context: Context, trace_of: dict[str, Trace], mw: float) -> None:
    from gep_desktop.scenarios import reduce_series

    where = next(iter(trace_of.values())).reading.block.where()
    if not len(hours := aligned(context, list(trace_of.values()))):
        return
    outputs = frozenset(site for site, trace in trace_of.items() if trace.unit not in SPEEDS)
    count = context.case.setting("wind_scenarios")
    try:
        reduction = reduce_series(
            list(trace_of), hours, count if isinstance(count, int) else 200, output_sites=outputs
        )
    except InputError as error:
        context.report.error(where, str(error))
        return
    context.tables["wind_speeds"] = reduction.scenarios.as_table()
    message = (
        f"{len(hours):,} hours of wind were reduced. {reduction} Wind is taken to be independent of load."
    )
    context.report.notice(where, message)
    if any(reading.has("load") for reading in context.of_kind("load_series")):
        context.report.note(
            "assumed", "Wind is independent of load; an hourly import keeps them together.", mw
        )


def _keep_steady_sites(context: Context) -> None:
    """The farms of the case that had a steady output keep it, unless they now have a series."""
    old, new = context.base.table("wind_speeds"), context.case.table("wind_speeds")
    if len(old.rows) != 1 or context.of_kind("wind_speeds"):
        return
    served = set(context.profiles) if context.timed else set(new.sites) if new is not old else set()
    steady = {
        site: cell for site, cell in zip(old.sites, old.rows[0][2:], strict=True) if isinstance(cell, float)
    }
    kept = {
        site: output for site, output in steady.items() if site not in served and site in context.case.sites
    }
    if context.timed:
        context.profiles |= {
            site: output for site, output in kept.items() if site not in context.case.table("profiles").sites
        }
    elif served and kept:
        rows = tuple((*row, *kept.values()) for row in new.rows)
        context.tables["wind_speeds"] = replace(new, rows=rows, sites=(*new.sites, *kept))
    if served.intersection(steady) and not kept:
        _withdraw_steady_output(context)


def _withdraw_steady_output(context: Context) -> None:
    """What was asked and noted when those farms had no series is no longer so."""
    report, notes = context.report, context.base.table("import_notes")
    if question := report.questions.pop("wind-output", None):
        report.problems[:] = [
            p for p in report.problems if not p.message.startswith((question.text, _STEADY))
        ]
    rows = tuple(row for row in notes.rows if not str(row[1]).startswith(_STEADY))
    context.base = context.base.with_tables(Table("import_notes", rows))
    if own := context.tables.get("import_notes"):
        context.tables["import_notes"] = Table(
            "import_notes", tuple(row for row in own.rows if row in rows or row not in notes.rows)
        )


def _steady_output(context: Context, farms: list[Record]) -> None:
    """Farms that come with no wind at all produce their mean output in every hour."""
    table = context.case.table("wind_speeds")
    covered = (*context.profiles, *context.case.table("profiles").sites) if context.timed else table.sites
    lacking = [farm for farm in farms if farm["site"] not in covered]
    drawn = not table.rows and any(site["weibull_scale"] for site in context.case.records("wind_sites"))
    if not lacking or drawn:
        return
    share = 0.0
    if unknown := [farm for farm in lacking if "capacity_factor" not in farm]:
        text = (
            f"No wind data is given for {some((f.label for f in unknown), 6)}. What is their mean "
            "output, in % of capacity?"
        )
        where, mw = unknown[0].reading.block.where(), sum(farm.mw for farm in unknown)
        share = float(context.report.ask("wind-output", where, text, (), _USUAL_OUTPUT, mw=mw)) / 100
    outputs = {farm["site"]: farm.get("capacity_factor", share) for farm in lacking}
    if context.timed:
        context.profiles |= outputs
    else:
        rows = tuple((*row, *outputs.values()) for row in table.rows or [("Mean output", None)])
        context.tables["wind_speeds"] = replace(table, rows=rows, sites=(*table.sites, *outputs))
    _set_measure(context, list(outputs), "output")
    level = f", {100 * share:g} % of capacity," if len(unknown) == len(lacking) else ""
    assume(context, lacking, f"{_STEADY}, these produce their mean output{level} in every hour")
