"""The cash flow, and what each asset's energy fetches and costs."""

from collections import defaultdict

from gep_desktop.case import HOURS_PER_YEAR, Case
from gep_desktop.finance import Terms
from gep_desktop.reports._plan_words import baseline
from gep_desktop.reports._result_tables import ROLES, assets_of
from gep_desktop.results import (
    MONEY,
    PRICE,
    SHARE,
    TEXT,
    WHOLE,
    YEAR,
    AssetYear,
    Figures,
    Finance,
    Result,
    Value,
    ratio,
)

PAID_AND_EARNED = {
    "Capital": "capital",
    "Revenue": "revenue",
    "Capacity payment": "capacity_payment",
    "Running cost": "running_cost",
    "Fixed O&M": "fixed_om",
    "Yearly payments": "yearly_payments",
}
_CASH_LINES = {**PAID_AND_EARNED, "Tax": "tax", "Terminal value": "terminal_value", "Net cash": "net_cash"}


def terms_of(case: Case, finance: Finance) -> Terms:
    rate, tax_rate = case.setting("discount_rate") / 100, case.setting("tax_rate") / 100
    return Terms(len(finance.years), rate, tax_rate, case.setting("beyond_horizon"), finance.repeats)


def cash_flow_table(case: Case, result: Result) -> Figures:
    """Has no rows for a run that was stored without a cash flow."""
    years = result.finance.years if result.finance else ()
    rows: list[list[Value]] = [[y.year, *(getattr(y, name) for name in _CASH_LINES.values())] for y in years]
    note = (
        f"The company's, less the same under {baseline(case)}; expected and not discounted. "
        "Capital is paid at the start of a year, and all else at its end."
    )
    table = Figures(
        "Cash flow", [("Year", YEAR), *((label, MONEY) for label in _CASH_LINES)], rows, note=note
    )
    table = table.with_total(*_CASH_LINES) if len(rows) > 1 else table
    return table.without_empty("Capacity payment", "Fixed O&M", "Yearly payments", "Tax").rounded()


def performance_table(case: Case, result: Result) -> Figures:
    """A row for each of the company's assets, over its years in service."""
    groups: dict[tuple[str, str, str], list[AssetYear]] = defaultdict(list)
    for asset in assets_of(result):
        if asset.role != "rival" and asset.capacity_mw:
            groups[asset.role, asset.name, asset.location].append(asset)
    fixed = {
        (c.candidate, c.location): c.present_value
        for c in (result.finance.fixed_costs if result.finance else ())
    }
    hours, rows = _hours(result), []
    for (role, name, location), years in sorted(groups.items()):
        output, spillage = sum(a.output for a in years), sum(a.spillage for a in years)
        rows.append(
            [
                *(name, location, ROLES[role]),
                *_prices(case, years, fixed.get((name, location)) if role == "new" else None),
                ratio(output, hours * sum(a.capacity_mw for a in years)),
                ratio(spillage, output + spillage) if spillage or years[0].kind == "farm" else None,
                ratio(output, sum(a.energy_mwh for a in years)),
            ]
        )
    optional = [
        *((label, PRICE) for label in ("Captured price", "Levelised cost", "Of which running cost")),
        ("Capacity factor", SHARE),
        ("Curtailment", SHARE),
        ("Cycles a year", WHOLE),
    ]
    note = (
        "Captured price is revenue for each MWh of output. Levelised cost is the annuity, fixed O&M and "
        "running cost for each, before tax and capacity payments. Both are discounted."
    )
    note += " A store's running cost includes its charging." * any(
        a.kind == "storage" for a in assets_of(result)
    )
    columns = [("Asset", TEXT), ("Location", TEXT), ("Status", TEXT), *optional]
    return Figures("Performance by asset", columns, rows, note=note).without_empty(*dict(optional))


def _prices(case: Case, years: list[AssetYear], fixed_cost: float | None) -> list[Value]:
    """Captured price, levelised cost and running cost."""
    growth = 1 + case.setting("discount_rate") / 100
    output = revenue = profit = 0.0
    for asset in years:
        if asset.revenue is None:
            return [None, None, None]
        factor = growth ** (case.years.start - asset.year - 1)
        output += factor * asset.output
        revenue += factor * asset.revenue
        profit += factor * asset.market_profit
    if output < 1:
        return [None, None, None]
    running = (revenue - profit) / output
    return [
        revenue / output,
        None if fixed_cost is None else fixed_cost / output + running,
        round(running, 6),
    ]


def _hours(result: Result) -> float:
    curves = result.explanation.price_durations if result.explanation else ()
    return next((curve.hours[-1] for curve in curves if curve.hours), HOURS_PER_YEAR)
