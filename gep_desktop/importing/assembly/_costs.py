"""Works out marginal and investment costs from what the files give."""

from collections import defaultdict

from gep_desktop.case import tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import tell
from gep_desktop.importing.terms import WHOLE_COSTS, YEARLY_COSTS, key_of

_GJ_PER_MWH = 3.6


def work_out_costs(context: Context, records: list[Record]) -> None:
    prices = _fuel_prices(context)
    rules = defaultdict(list)
    for record in (record for record in records if not record.reading.clean or "marginal_cost" not in record):
        fuel = prices.get(key_of(record.get("fuel") or record.get("technology") or record.get("group") or ""))
        if fuel and "fuel_price" not in record:
            record["fuel_price"], record.units["fuel_price"] = fuel["fuel_price"], "of heat"
        cost, rule = _marginal_cost(context, record)
        if cost is not None and record.get("emission_cost"):
            if "marginal_cost" in record:
                rule = "as given; the emission cost is taken to be in it"
            else:
                cost, rule = cost + record["emission_cost"], f"{rule} + emission cost"
        if cost is not None:
            record["marginal_cost"] = tidy(cost) if rule else cost
        if rule:
            rules[rule].append(record)
    for rule, rows in rules.items():
        tell(context, rows, f"Marginal cost is {rule}", warn=rule.startswith("as given"))
    tell(
        context,
        (r for r in records if r.get("minimum")),
        "Minimum output is not modelled, so these may run at any level",
    )
    tell(context, (r for r in records if r.get("no_load")), "No-load costs are not modelled and are left out")


def _fuel_prices(context: Context) -> dict[str, Record]:
    prices: dict[str, Record] = {}
    for row in (r for r in context.records("fuel_prices") if "fuel" in r and "fuel_price" in r):
        if prices.setdefault(key_of(row["fuel"]), row)["fuel_price"] != row["fuel_price"]:
            message = (
                f'Duplicate: "{row["fuel"]}" has another price above. One holds for all years; keep one.'
            )
            context.report.error(row.where("fuel_price"), message, row.reading)
    return prices


def _marginal_cost(context: Context, record: Record) -> tuple[float | None, str]:
    stated, price, vom = record.get("marginal_cost"), record.get("fuel_price"), record.get("vom", 0.0)
    if stated is not None:
        if record.get("quadratic") and isinstance(record.get("capacity_mw"), float):
            rule = "c1 + c2 x capacity, the mean slope of the quadratic cost up to full output"
            return stated + record["quadratic"] * record["capacity_mw"], rule
        return stated, "as given; fuel cost and variable O&M are taken to be in it" if price or vom else ""
    heat, efficiency = _full_load_heat_rate(record), record.get("efficiency")
    if price is None:
        burns = heat or efficiency or record.reading.has("fuel_price")
        if heat and not record.reading.has("marginal_cost"):
            message = f"{record.label} has a heat rate but no fuel price. Give one, or a marginal cost."
            context.report.warn(record.where("heat_rate"), message)
        return (vom, "variable O&M alone") if "vom" in record and not burns else (None, "")
    if heat is not None:
        return heat * price + vom, "heat rate at full output x fuel price + variable O&M"
    if efficiency:
        return price * _GJ_PER_MWH / efficiency + vom, "fuel price / efficiency + variable O&M"
    by_heat = "heat_rate" in record.units or "efficiency" in record.units
    if price == 0 or (record.units["fuel_price"] in ("$/MWh", "$/kWh", "c/kWh") and not by_heat):
        return price * _GJ_PER_MWH + vom, "fuel cost + variable O&M"
    message = f"{record.label} has a fuel price but no heat rate or efficiency. Give one, or a marginal cost."
    context.report.error(record.where("fuel_price"), message, record.reading)
    return None, ""


def _full_load_heat_rate(record: Record) -> float | None:
    """With a curve, the heat at its first point plus each step's, over the output at its last point."""
    rate: float | None = record.get("heat_rate")
    points = [point for point in record.get("output_point", ()) if point is not None]
    steps = [step for step in record.get("heat_step", ()) if step is not None]
    if rate is None or not steps or len(points) <= len(steps) or not points[len(steps)]:
        return rate
    heat = rate * points[0] + sum(step * (points[i + 1] - points[i]) for i, step in enumerate(steps))
    return heat / points[len(steps)]


def work_out_investment(context: Context, records: list[Record]) -> None:
    yearly, whole = [], []
    for record in records:
        unit = record.units.get("investment_cost")
        if not isinstance(record.get("investment_cost"), float):
            continue
        if unit in YEARLY_COSTS:
            record["payback_years"] = 1.0
            yearly.append(record)
        elif unit in WHOLE_COSTS and record.get("capacity_mw"):
            record["investment_cost"] = tidy(record["investment_cost"] / record["capacity_mw"] / 1000)
            whole.append(record)
        elif unit in WHOLE_COSTS:
            message = "This is the cost of a whole plant of unknown capacity. Give it in $/kW."
            context.report.error(record.where("investment_cost"), message)
    message = "Investment cost is given per year, so Payback is set to 1 year; keep the straight-line method"
    tell(context, yearly, message, warn=True)
    tell(context, whole, "Investment cost is the plant's whole cost / its capacity")
