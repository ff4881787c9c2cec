"""Checks of the grid: bus names, lines, load, and whether supply can reach it."""

from collections import Counter, defaultdict

from gep_desktop.case._checks_context import MOST_PER_COLUMN, Findings, loosely, suggestion
from gep_desktop.case._checks_wind import turbine_sizes
from gep_desktop.case._schema import STORAGE_TABLES, TABLES, is_a_year

_BUS_COLUMNS = (
    ("lines", "from_bus"),
    ("lines", "to_bus"),
    ("dc_links", "from_bus"),
    ("dc_links", "to_bus"),
    ("units", "bus"),
    ("storage", "bus"),
    ("loads", "bus"),
    ("wind_sites", "bus"),
)
_BRANCHES = ("lines", "dc_links")
LOAD_TO_CAPACITY = 1.5
"""Load this many times all capacity is more likely a slip of unit than a shortage."""


def check_bus_names(found: Findings) -> None:
    listed = set(found.names("buses", "bus"))
    mentions = [(t, key, row, bus) for t, key in _BUS_COLUMNS for row, bus in found.values(t, key)]
    uses = Counter(bus for *_, bus in mentions)
    wired = {bus for table, *_, bus in mentions if table in _BRANCHES}
    spelling: dict[str, str] = {}
    for bus in sorted({*uses, *listed}, key=lambda b: (b not in wired, b not in listed, -uses[b], b)):
        spelling.setdefault(loosely(bus), bus)
    # A Buses table may hold just the few buses with a limit; only a near-complete one is a register.
    register = len(listed & wired) >= 0.8 * len(wired) > 0
    hints = MOST_PER_COLUMN
    for table, key, row, bus in mentions:
        usual = spelling[loosely(bus)]
        if bus in listed:
            continue
        if usual != bus:
            message = (
                f'Bus "{bus}" is spelt almost like bus "{usual}". Did you mean "{usual}"? '
                "If they are two buses, list both in Buses."
            )
            found.add(message, table, row, key, "warning" if bus in wired else "error")
        elif wired and (bus not in wired or register):
            hints -= 1
            hint = suggestion(bus, sorted((wired | listed) - {bus})) if hints > 0 else ""
            reason = "it is not in Buses" if bus in wired else "no line reaches it, so it is an island"
            found.add(f'Unknown bus "{bus}": {reason}.{hint}', table, row, key, "warning")
        elif table in _BRANCHES and uses[bus] == 1:
            message = f'Bus "{bus}" is named nowhere else, so this line leads to nothing. Check its spelling.'
            found.add(message, table, row, key, "warning")


def check_lines(found: Findings) -> None:
    for table in _BRANCHES:
        for row, line in found.rows[table]:
            if line["from_bus"] is not None and line["from_bus"] == line["to_bus"]:
                found.add(f'Both ends are bus "{line["to_bus"]}". Change one of them.', table, row, "to_bus")
    for row, capacity_mw in found.values("dc_links", "capacity_mw"):
        if capacity_mw == 0:
            message = "This link carries nothing: unlike a line's, its capacity of 0 is not unlimited."
            found.add(message, "dc_links", row, "capacity_mw", "warning")
    for row, line in found.rows["lines"]:
        if line["susceptance"] == 0:
            message = "A line with zero susceptance carries nothing. Enter 1 / reactance, or remove the line."
            found.add(message, "lines", row, "susceptance")


def check_loads(found: Findings) -> None:
    if not found.case.table("loads").numbered():
        found.add("There is no load. Add the peak load of at least one bus.", "loads")
    if found.hourly:
        return
    if not found.case.table("blocks").numbered():
        message = "None are given, so the peak load lasts all year: one block, level 1 for 8,760 hours."
        found.add(message, "blocks", severity="notice")
    elif "blocks" not in found.faulty:
        hours = sum(value for _, value in found.values("blocks", "hours"))
        if not is_a_year(hours):
            message = f"The hours add up to {hours:,.10g}, not the 8,760 of a year. Check them."
            found.add(message, "blocks", None, "hours", "warning" if hours else "error")
        for row, level in found.values("blocks", "level"):
            if level > 2:
                message = f"Level {level:g} is {level:g} times the peak. For 80 %, enter 0.8."
                found.add(message, "blocks", row, "level", "warning")


def check_outages(found: Findings) -> None:
    if found.settings["outages"] != "none":
        return
    tables = (key for key, spec in TABLES.items() if "outage_rate" in spec.keys)
    if count := sum(rate > 0 for key in tables for _, rate in found.values(key, "outage_rate")):
        message = (
            f"Outages is none, so the forced outage rates in {count:,} row{'s' * (count > 1)} are ignored. "
            "Choose simulated to count them."
        )
        found.add_setting(message, "outages", "notice" if "outages" in found.case.settings else "warning")


def check_supply(found: Findings) -> None:
    if found.faulty & {"units", *_BRANCHES, *STORAGE_TABLES, "loads", "wind_farms", "wind_sites"}:
        return
    existing, island = _existing_mw(found), _islands(found)
    supplied = {island.get(bus, bus) for bus, mw in existing.items() if mw > 0}
    supplied |= {island.get(r["bus"]) or r["bus"] for _, r in found.rows["loads"] if r["peak_mw"] < 0}
    by_year: dict[int | None, dict[str, float]] = defaultdict(dict)
    for row, load in found.rows["loads"]:
        bus = load["bus"]
        by_year[load["year"]][bus] = load["peak_mw"]
        if load["peak_mw"] > 0 and island.get(bus, bus) not in supplied:
            message = (
                f'The load at bus "{bus}" is cut off from all existing supply and is shed unless plant is '
                "built there. Check the bus's name and its lines."
            )
            found.add(message, "loads", row, "bus", "warning")
    peak = max((sum({**by_year.get(None, {}), **loads}.values()) for loads in by_year.values()), default=0)
    capacity = sum(existing.values())
    if capacity > 0 and peak > LOAD_TO_CAPACITY * (capacity + _further_mw(found)):
        row = max(found.values("loads", "peak_mw"), key=lambda pair: pair[1])[0]
        message = (
            f"Peak load, {peak:,.0f} MW, is far above the {capacity:,.0f} MW of capacity. This is the "
            "largest load. Check for kW entered as MW, and for missing units."
        )
        found.add(message, "loads", row, "peak_mw", "warning")


def _existing_mw(found: Findings) -> dict[str, float]:
    capacity: dict[str, float] = defaultdict(float)
    for _, unit in found.rows["units"]:
        capacity[unit["bus"]] += unit["count"] * unit["capacity_mw"]
    sizes = turbine_sizes(found)
    bus_of = {site["site"]: site["bus"] for _, site in found.rows["wind_sites"]}
    for _, farm in found.rows["wind_farms"]:
        capacity[bus_of[farm["site"]]] += farm["turbines"] * sizes[farm["turbine"]]
    return capacity


def _further_mw(found: Findings) -> float:
    """What else can meet a peak. Storage can, though it supplies no island by itself."""
    records = (record for key in ("candidate_units", *STORAGE_TABLES) for _, record in found.rows[key])
    return sum((record["count"] or 0) * (record["capacity_mw"] or 0) for record in records)


def _islands(found: Findings) -> dict[str, str]:
    """For each bus on a line or link, one bus that stands for its island."""
    neighbours = defaultdict(list)
    links = [(row, link) for row, link in found.rows["dc_links"] if link["capacity_mw"] > 0]
    for _, line in (*found.rows["lines"], *links):
        neighbours[line["from_bus"]].append(line["to_bus"])
        neighbours[line["to_bus"]].append(line["from_bus"])
    island: dict[str, str] = {}
    for start in neighbours:
        waiting = [start]
        while waiting:
            if (bus := waiting.pop()) not in island:
                island[bus] = start
                waiting += neighbours[bus]
    return island
