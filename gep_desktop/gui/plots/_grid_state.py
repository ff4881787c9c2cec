"""What the network diagram shows: a year on average, one market, or what one more unit would earn."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from gep_desktop.basics import percent
from gep_desktop.case import Case
from gep_desktop.reports import line_name, year_name
from gep_desktop.results import Earnings, MarketSnapshot, Plan, Result

OUT = -1
"""The level of a line that is out of service."""


@dataclass(frozen=True)
class GridState:
    title: str
    values: dict[str, float]
    """What colours each bus. A bus without one is left blank."""
    new_plant: dict[str, str]
    """What stands at each bus, in words."""
    levels: list[int]
    """For each line, an index into `level_names`, or OUT."""
    level_names: tuple[str, str, str, str]
    line_notes: list[str]
    shed_mw: dict[str, float]
    links: list["Link"]
    measure: str = "Price"
    unit: str = "$/MWh"
    """Of `values`."""


@dataclass(frozen=True)
class Link:
    """A DC link in service."""

    from_bus: str
    to_bus: str
    note: str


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
    return GridState(
        title, prices, _new_plant(case, result.plan, year), levels, names, notes, {}, _links(case, year)
    )


def earnings_state(case: Case, result: Result, found: Earnings) -> GridState:
    """A bus with several wind sites shows the best."""
    bus_of = {}
    if any(farm["name"] == found.candidate for farm in case.records("candidate_farms")):
        bus_of = {site["site"]: site["bus"] for site in case.records("wind_sites")}
    ascending = sorted(found.npv.items(), key=lambda item: item[1])
    year, lines = result.years[-1].year, len(case.table("lines").numbered())
    return GridState(
        title=f"One more {found.candidate} from {year_name(found.year)}: the NPV it adds at each bus",
        values={bus_of.get(place, place): npv / 1e6 for place, npv in ascending},
        new_plant=_new_plant(case, result.plan, year),
        levels=[0] * lines,
        level_names=("", "", "", ""),
        line_notes=[""] * lines,
        shed_mw={},
        links=_links(case, year),
        measure="NPV",
        unit="M$",
    )


def block_name(case: Case) -> str:
    """What `MarketLabels.blocks` are in this case."""
    return "Hour" if case.table("profiles").rows else "Block"


def _links(case: Case, year: int) -> list[Link]:
    return [
        Link(r["from_bus"], r["to_bus"], f"DC link {line_name(r)}\nLimit {r['capacity_mw']:,.10g} MW")
        for r in case.records("dc_links")
        if (r["commissioning_year"] or year) <= year < (r["retirement_year"] or year + 1)
    ]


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
    links = _links(case, market.key.year)
    return GridState(_market_name(case, market), market.prices, new_plant, levels, names, notes, shed, links)


def _market_name(case: Case, market: MarketSnapshot) -> str:
    key, labels = market.key, market.labels
    choices = (
        ("future", labels.futures, key.future),
        ("outage", labels.outages, key.outage),
        ("wind", labels.winds, key.wind),
        (block_name(case).lower(), labels.blocks, key.block),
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
