"""What the network diagram shows: a year on average, or one market."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from gep_desktop.basics import percent
from gep_desktop.case import Case
from gep_desktop.reports import year_name
from gep_desktop.results import MarketSnapshot, Plan, Result

OUT = -1
"""The level of a line that is out of service."""


@dataclass(frozen=True)
class GridState:
    title: str
    prices: dict[str, float]
    new_plant: dict[str, str]
    """What stands at each bus, in words."""
    levels: list[int]
    """For each line, an index into `level_names`, or OUT."""
    level_names: tuple[str, str, str, str]
    line_notes: list[str]
    shed_mw: dict[str, float]


def year_state(case: Case, result: Result, year: int) -> GridState:
    count = len(case.table("lines").numbered())
    levels, notes = [OUT] * count, ["Out of service"] * count
    if result.explanation is None:
        levels, notes = [0] * count, [""] * count
    for line in result.explanation.lines if result.explanation else ():
        if line.year == year:
            share = line.congested_share
            levels[line.row] = (share > 1e-9) + (share >= 0.05) + (share >= 0.25)
            notes[line.row] = (
                f"Congested {percent(share, 2)} of the year\nMean flow {line.mean_flow_mw:,.1f} MW"
            )
    prices = next(y.prices for y in result.years if y.year == year)
    names = ("Never congested", "Under 5 % of the year", "5 to 25 %", "25 % or more")
    title = f"Mean prices and congestion in {year_name(year)}"
    return GridState(title, prices, _new_plant(case, result.plan, year), levels, names, notes, {})


def market_state(case: Case, plan: Plan, market: MarketSnapshot) -> GridState:
    levels, notes = [], []
    for line, flow in zip(case.records("lines"), market.flows_mw, strict=True):
        loading = abs(flow or 0) / line["capacity_mw"] if line["capacity_mw"] else 0
        levels.append(OUT if flow is None else (loading >= 0.75) + (loading >= 0.9) + (loading >= 1 - 1e-6))
        towards = line["to_bus" if (flow or 0) >= 0 else "from_bus"]
        notes.append("Out of service" if flow is None else f"{abs(flow):,.1f} MW towards {towards}")
    names = ("Under 75 % of its limit", "75 to 90 %", "Over 90 %", "At its limit")
    shed = {bus: mw for bus, mw in market.shed_mw.items() if mw > 1e-6}
    new_plant = _new_plant(case, plan, market.key.year)
    return GridState(market_name(market), market.prices, new_plant, levels, names, notes, shed)


def market_name(market: MarketSnapshot) -> str:
    key, labels = market.key, market.labels
    choices = (
        ("future", labels.futures, key.future),
        ("outage", labels.outages, key.outage),
        ("wind", labels.winds, key.wind),
        ("block", labels.blocks, key.block),
    )
    parts = [f"{noun}: {names[index]}" for noun, names, index in choices if len(names) > 1]
    return "; ".join([f"One market in {year_name(key.year)}", *parts])


def _new_plant(case: Case, plan: Plan, year: int) -> dict[str, str]:
    farms = {farm["name"] for farm in case.records("candidate_farms")}
    bus_of = {site["site"]: site["bus"] for site in case.records("wind_sites")}
    standing: dict[str, Counter[str]] = defaultdict(Counter)
    for build in plan:
        if build.year <= year:
            standing[bus_of[build.location] if build.candidate in farms else build.location][
                build.candidate
            ] += 1
    return {bus: ", ".join(f"+{n} {name}" for name, n in counts.items()) for bus, counts in standing.items()}
