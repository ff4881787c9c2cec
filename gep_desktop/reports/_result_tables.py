"""The tables of one result."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gep_desktop.case import Case
from gep_desktop.reports._plan_words import (
    candidate_sizes,
    candidates,
    committed_builds,
    counted_builds,
    natural_order,
    plan_words,
    year_name,
)
from gep_desktop.reports._proof import proof_status
from gep_desktop.results import (
    ENERGY,
    FACTOR,
    MONEY,
    NUMBER,
    POWER,
    PRICE,
    PROBABILITY,
    SHARE,
    TEXT,
    YEAR,
    AssetYear,
    Figures,
    RankedPlan,
    Result,
    Value,
    ratio,
)

_PAYMENTS, _ADJUSTMENT = "Capacity payments", "Tax, timing and terminal value"
_MOST_RIVALS = 5
ROLES = {"new": "New", "owned": "Owned", "rival": "Other company"}


@dataclass(frozen=True)
class AssetTotal:
    """An asset over the horizon. Money is discounted."""

    name: str
    location: str
    role: str
    market_profit: float
    annual_cost: float
    change: float | None
    """In an owned asset's market profit, against building nothing."""

    @property
    def profit(self) -> float:
        return self.market_profit - self.annual_cost


def assets_of(result: Result) -> tuple[AssetYear, ...]:
    return result.explanation.assets if result.explanation else ()


def discounted(result: Result, figure: str) -> float:
    return sum(year.discount_factor * getattr(year, figure) for year in result.years)


def owned_plant_change(result: Result) -> float:
    """What the plan does to the discounted market profit of plant owned already; a loss is negative."""
    return sum(asset.change or 0.0 for asset in asset_totals(result))


def asset_totals(result: Result) -> list[AssetTotal]:
    factors = {year.year: year.discount_factor for year in result.years}
    groups: dict[tuple[str, str, str, str], list[AssetYear]] = defaultdict(list)
    for asset in assets_of(result):
        if asset.role != "rival":
            groups[asset.name, asset.location, asset.role, asset.kind].append(asset)
    totals = []
    for (name, location, role, _), years in groups.items():
        earned = sum(factors[a.year] * a.market_profit for a in years)
        before = sum(factors[a.year] * a.market_profit_without_building for a in years)
        cost = sum(factors[a.year] * a.annual_cost for a in years)
        change = earned - before if role == "owned" else None
        totals.append(AssetTotal(name, location, role, earned, cost, change))
    return sorted(totals, key=lambda total: (total.role, -total.profit))


def plan_table(case: Case, result: Result) -> Figures:
    committed, sizes = committed_builds(case), candidate_sizes(case)
    records = candidates(case)
    rows = []
    for build, count in counted_builds(result.plan):
        candidate = records[build.candidate]
        capacity_mw = count * sizes[build.candidate]
        decided = min(count, committed.count(build))
        start = build.year - candidate["lead_time"] if candidate["lead_time"] and decided < count else None
        capital = 1000 * capacity_mw * candidate["investment_cost"]
        rows.append(
            [build.year, build.candidate, build.location, count, decided, capacity_mw, capital, start]
        )
    columns = [
        ("In service", YEAR),
        ("Candidate", TEXT),
        ("Location", TEXT),
        ("Number", NUMBER),
        ("Of which committed", NUMBER),
        ("Capacity", POWER),
        ("Capital cost", MONEY),
        ("Construction starts", YEAR),
    ]
    varies = any(future["investment_factor"] != 1 for future in case.records("futures"))
    note = "Capital cost is as listed. The cash flow has its mean over the futures." if varies else ""
    table = Figures("Plan", columns, rows, note=note)
    if len(rows) > 1:
        table = table.with_total("Number", "Of which committed", "Capacity", "Capital cost")
    return table.without_empty("Of which committed", "Construction starts").rounded()


def year_table(result: Result) -> Figures:
    money = {
        "Market profit": "market_profit",
        _PAYMENTS: "capacity_payment",
        "Investment cost": "investment_cost",
        "Fixed O&M": "fixed_om",
        _ADJUSTMENT: "adjustment",
        "Profit": "profit",
    }
    rows = [
        [
            y.year,
            *(getattr(y, name) for name in money.values()),
            y.discount_factor,
            y.profit * y.discount_factor,
        ]
        for y in result.years
    ]
    columns = [
        ("Year", YEAR),
        *((label, MONEY) for label in money),
        ("Discount factor", FACTOR),
        ("Discounted profit", MONEY),
    ]
    note = "Market profit is revenue at nodal prices less running cost, for new and owned plant."
    table = Figures("Profit by year", columns, rows, note=note).with_total(*money, "Discounted profit")
    return table.without_empty(_PAYMENTS, _ADJUSTMENT).rounded()


def asset_table(result: Result) -> Figures:
    rows: list[list[Value]] = [
        [a.name, a.location, ROLES[a.role], a.market_profit, a.annual_cost, a.profit, a.change]
        for a in asset_totals(result)
    ]
    for label, figure in ((_PAYMENTS, "capacity_payment"), (_ADJUSTMENT, "adjustment")):
        if rows and abs(amount := discounted(result, figure)) >= 1:
            rows.append([label, None, None, None, None, amount, None])
    labels = ("Market profit", "Investment and O&M", "Profit", "Change from building")
    columns = [("Asset", TEXT), ("Location", TEXT), ("Status", TEXT), *((label, MONEY) for label in labels)]
    note = "Discounted over the horizon."
    if any(row[-1] for row in rows):
        note += " A negative change is what owned plant loses because the plan is built."
    table = Figures("Profit by asset", columns, rows, note=note)
    return (table.with_total(*labels) if rows else table).without_empty(labels[-1]).rounded()


def output_table(result: Result, year: int | None = None) -> Figures:
    rows = [
        [
            *(a.year, a.name, a.location, ROLES[a.role], a.capacity_mw, a.output),
            a.spillage if a.kind == "farm" or a.spillage else None,
            ratio(a.spillage, a.output + a.spillage) if a.kind == "farm" else None,
            a.charged if a.kind == "storage" else None,
            None if a.role == "rival" else a.market_profit,
        ]
        for a in sorted(assets_of(result), key=lambda asset: (asset.year, asset.role))
        if a.capacity_mw and year in (None, a.year)
    ]
    columns = [
        ("Year", YEAR),
        ("Asset", TEXT),
        ("Location", TEXT),
        ("Status", TEXT),
        ("Capacity", POWER),
        ("Output", ENERGY),
        ("Spillage", ENERGY),
        ("Wind spilled", SHARE),
        ("Charged", ENERGY),
        ("Market profit", MONEY),
    ]
    table = Figures(
        "Output and spillage", columns, rows, note="Expected values for the year, not discounted."
    )
    has_wind = any(asset.kind == "farm" for asset in assets_of(result))
    return table.without_empty("Charged", *(() if has_wind else ("Spillage", "Wind spilled"))).rounded()


def with_rivals_by_group(case: Case, result: Result) -> Result:
    """Other companies' wind, sun and water summed by Group, where one row each would bury the company's."""
    rivals = [asset for asset in assets_of(result) if asset.role == "rival"]
    if result.explanation is None or len({asset.name for asset in rivals}) <= _MOST_RIVALS:
        return result
    group_of = {unit["name"]: unit["group"] for unit in case.records("units")}
    groups: dict[tuple[int, str], list[AssetYear]] = defaultdict(list)
    for asset in rivals:
        groups[asset.year, "Wind" if asset.kind == "farm" else group_of.get(asset.name) or "Others"].append(
            asset
        )
    summed = (
        replace(
            alike[0],
            name=group,
            location="all",
            capacity_mw=sum(asset.capacity_mw for asset in alike),
            output=sum(asset.output for asset in alike),
            spillage=sum(asset.spillage for asset in alike),
        )
        for (_, group), alike in groups.items()
    )
    own = (asset for asset in assets_of(result) if asset.role != "rival")
    return replace(result, explanation=replace(result.explanation, assets=(*own, *summed)))


def outage_table(result: Result) -> Figures:
    whole = discounted(result, "market_profit")
    rows: list[list[Value]] = [
        [o.label, o.probability, o.market_profit, ratio(o.market_profit, whole)]
        for o in (result.explanation.outages if result.explanation else ())
    ]
    columns = [("Out of service", TEXT), ("Weight", PROBABILITY), ("Market profit", MONEY), ("Share", SHARE)]
    note = "Discounted, and weighted by each state's probability among the states counted."
    table = Figures("Profit by outage", columns, rows, note=note)
    return table.with_total("Weight", "Market profit", "Share") if len(rows) > 1 else table


def system_table(result: Result) -> Figures:
    rows: list[list[Value]] = [
        [y.year, y.system_cost, y.energy_not_served, min(y.prices.values()), max(y.prices.values())]
        for y in result.years
    ]
    columns = [
        ("Year", YEAR),
        ("System cost", MONEY),
        ("Energy not served", ENERGY),
        ("Lowest bus price", PRICE),
        ("Highest bus price", PRICE),
    ]
    note = "Expected values. System cost is running cost plus lost load; prices are each bus's yearly mean."
    return Figures("Energy not served and prices", columns, rows, note=note).rounded()


def price_table(result: Result, year: int | None = None) -> Figures:
    years = [each for each in result.years if year in (None, each.year)]
    buses = sorted(years[0].prices, key=natural_order)
    rows: list[list[Value]] = [[bus, *(each.prices[bus] for each in years)] for bus in buses]
    columns = [("Bus", TEXT), *((year_name(each.year).capitalize(), PRICE) for each in years)]
    return Figures("Mean prices", columns, rows, note="Each bus's mean over hours and scenarios.")


def duration_table(result: Result) -> Figures:
    rows: list[list[Value]] = [
        [curve.year, "Load-weighted mean" if curve.bus is None else curve.bus, price, hours]
        for curve in (result.explanation.price_durations if result.explanation else ())
        for price, hours in zip(curve.prices, curve.hours, strict=True)
    ]
    columns = [("Year", YEAR), ("Bus", TEXT), ("Price", PRICE), ("Hours at or above", FACTOR)]
    return Figures("Price duration", columns, rows)


def line_table(case: Case, result: Result, year: int | None = None) -> Figures:
    records = case.records("lines")
    lines = [
        line for line in (result.explanation.lines if result.explanation else ()) if year in (None, line.year)
    ]
    rows = [
        [line.year, line_name(r), line.congested_share, line.mean_flow_mw, r["capacity_mw"] or None]
        for line in sorted(lines, key=lambda line: (line.year, -line.congested_share))
        for r in [records[line.row]]
    ]
    columns = [("Year", YEAR), ("Line", TEXT), ("Congested", SHARE), ("Mean flow", POWER), ("Limit", POWER)]
    note = "Congested is the share of the year at the limit. A positive flow runs from the first bus."
    if year is not None:
        columns, rows = columns[1:], [row[1:] for row in rows]
    return Figures("Lines", columns, rows, note=note)


def line_name(record: dict) -> str:
    ends = f"{record['from_bus']}–{record['to_bus']}"
    name = record["name"] or ends
    return name if name.replace("-", "–") == ends.replace("-", "–") else f"{name} ({ends})"


def ranked_plans(result: Result, own: Sequence[tuple[str, Result]] = ()) -> list[tuple[str, RankedPlan]]:
    """The result's plan, then the user's `own` plans by name, then the runners-up."""
    first = {"optimal": "Optimal", "evaluated": "As given"}.get(result.status, "Best found")
    first = "Best finalist" if result.days_searched else first
    return [
        *((name, RankedPlan(r.plan, r.expected_profit, r.objective)) for name, r in [(first, result), *own]),
        *((f"Runner-up {rank}", plan) for rank, plan in enumerate(result.runners_up, 1)),
    ]


def alternatives_table(case: Case, result: Result, own: Sequence[tuple[str, Result]] = ()) -> Figures:
    words, risk = plan_words(result), bool(case.setting("risk_weight"))
    rows: list[list[Value]] = [
        [
            *(name, words(ranked.plan), ranked.expected_profit, ranked.objective if risk else None),
            result.objective - ranked.objective,
            ratio(result.objective - ranked.objective, result.objective),
        ]
        for name, ranked in ranked_plans(result, own)
    ]
    columns = [
        ("Rank", TEXT),
        ("Plan", TEXT),
        ("Expected profit", MONEY),
        ("Risk-weighted profit", MONEY),
        ("Behind by", MONEY),
        ("Behind by", SHARE),
    ]
    note = "" if result.status in ("optimal", "evaluated") else f"{proof_status(result)}."
    return Figures("Runner-up plans", columns, rows, note=note).without_empty("Risk-weighted profit")


def finalists_table(result: Result) -> Figures:
    """Has no rows unless the search was on representative days."""
    days, words = result.days_searched, plan_words(result)
    pairs = zip(days.finalists, days.profits_on_every_hour, strict=True) if days else ()
    rows: list[list[Value]] = [
        [words(f.plan), f.expected_profit, whole, ratio(f.expected_profit - whole, abs(whole))]
        for f, whole in pairs
    ]
    columns = [
        ("Plan", TEXT),
        ("Profit on the representative days", MONEY),
        ("Profit on every hour", MONEY),
        ("Error of the days", SHARE),
    ]
    return Figures("Finalists", columns, rows)


def future_table(result: Result) -> Figures:
    words = plan_words(result)
    npvs = result.finance.npv_by_future if result.finance else [None] * len(result.futures)
    same = all(
        npv is not None and abs(npv - f.profit) < 1 for f, npv in zip(result.futures, npvs, strict=False)
    )
    rows: list[list[Value]] = [
        [
            *(future.name, future.probability, None if same else npv, future.profit),
            "not proven" if future.regret is None else future.regret,
            None if future.best_plan is None else words(future.best_plan),
        ]
        for future, npv in zip(result.futures, npvs, strict=False)
    ]
    columns = [
        ("Future", TEXT),
        ("Probability", SHARE),
        ("NPV", MONEY),
        ("Profit", MONEY),
        ("Regret", MONEY),
        ("Best plan for this future alone", TEXT),
    ]
    note = f"Profit is {'the NPV' if same else 'discounted'}. "
    note += "Regret is what the best plan for that future alone would earn more."
    total: list[Value] = [
        "Expected",
        1.0,
        result.finance.npv if result.finance else None,
        result.expected_profit,
        None,
        None,
    ]
    return Figures("Profit by future", columns, rows, total, note).without_empty("NPV").rounded()
