"""Works out marginal and investment costs from what the files give."""

from collections import defaultdict

from gep_desktop.case import tidy
from gep_desktop.importing.asking import BY_FUEL, LATER
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import assume, tell
from gep_desktop.importing.assembly._steps import (
    full_load_heat_rate,
    has_curve,
    mean_cost,
    stated_steps,
    work_out_steps,
)
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import TECHNOLOGIES
from gep_desktop.importing.terms import WHOLE_COSTS, YEARLY_COSTS, key_of, topics_of

_GJ_PER_MWH = 3.6
_CLEANEST = 0.3
"""In t/MWh."""


def work_out_costs(context: Context, records: list[Record]) -> None:
    prices = _fuel_prices(context)
    rules = defaultdict(list)
    records = [record for record in records if not record.reading.clean or "marginal_cost" not in record]
    for record in records:
        fuel = prices.get(key_of(_fuel_of(record)))
        if fuel and "fuel_price" not in record:
            record["fuel_price"], record.units["fuel_price"] = fuel["fuel_price"], "of heat"
        if fuel and "fuel_co2" in fuel:
            record.setdefault("fuel_co2", fuel["fuel_co2"])
    _ask_by_fuel(context, records)
    for record in records:
        cost, rule = _marginal_cost(context, record)
        if cost is not None and (adder := sum(filter(None, record.get("adder", ())))):
            cost, rule = cost + adder, f"{rule or 'the stated one'} + the other running costs"
        if cost is not None and record.get("emission_cost"):
            if "marginal_cost" in record:
                rule = "as given; the emission cost is taken to be in it"
            else:
                cost, rule = cost + record["emission_cost"], f"{rule} + emission cost"
        if cost is not None and context.hourly:
            work_out_steps(record, cost)
            _work_out_emissions(record)
        if cost is not None:
            record["marginal_cost"] = tidy(cost) if rule else cost
        if rule:
            rules[rule].append(record)
    for rule, rows in rules.items():
        tell(context, rows, f"Marginal cost is {rule}", warn=rule.startswith("as given"))
    assume(
        context,
        (r for r in records if r.get("minimum")),
        "Minimum output is not modelled, so these may run at any level",
    )
    tell(context, (r for r in records if r.get("no_load")), "No-load costs are not modelled and are left out")
    # No plant that burns fuel emits so little for its power, so these may be for each MWh of fuel.
    low = (
        r for r in records if 0 < r.get("co2", 0) < _CLEANEST and (r.get("efficiency") or r.get("heat_rate"))
    )
    assume(
        context,
        low,
        "Emissions are taken for each MWh of power, though they are low enough to be of fuel",
        warn=True,
    )
    unpriced = (
        r
        for r in records
        if any(
            mw and cost is None
            for mw, cost in zip(r.get("step_mw", ()), r.get("step_cost", ()), strict=False)
        )
    )
    assume(
        context,
        unpriced,
        "A step has a size and no price, so the last priced one runs to full output",
        warn=True,
    )
    curved = [record for record in records if "marginal_cost" in record and has_curve(record)]
    if context.hourly:
        tell(
            context,
            (r for r in curved if r.steps),
            "Cost curves became offer steps, the first from no output",
        )
    else:
        assume(
            context,
            curved,
            "Cost curves are flattened to one cost a unit; an hourly import keeps them as steps",
        )


def _fuel_of(record: Record) -> str:
    return str(record.get("fuel") or record.get("technology") or record.get("group") or "")


def _ask_by_fuel(context: Context, records: list[Record]) -> None:
    """Where the user has chosen to: a price for each fuel, and a cost for plant that has no heat rate."""
    groups = defaultdict(list)
    for record in records:
        if BY_FUEL in record.reading.answers.values() and not record.keys() & {"marginal_cost", "fuel_price"}:
            burns = record.get("heat_rate") or record.get("efficiency")
            if burns or topics_of([_fuel_of(record), record.get("technology", "")]).isdisjoint(TECHNOLOGIES):
                groups["fuel-price" if burns else "cost", _fuel_of(record) or "other"].append(record)
    for (topic, fuel), rows in groups.items():
        names = some((row.label for row in rows), 3)
        text = (
            f"What is the price of {fuel}, in $/GJ?"
            if topic == "fuel-price"
            else f"What is the marginal cost of {fuel} plant, in $/MWh?"
        )
        answer = context.report.ask(
            f"{topic}:{fuel}",
            rows[0].reading.block.where(),
            f"{text} It is for {names}.",
            (),
            mw=sum(row.mw for row in rows),
        )
        for row in rows:
            key = "fuel_price" if topic == "fuel-price" else "marginal_cost"
            row[key], row.units[key] = float(answer), "of heat"


def _work_out_emissions(record: Record) -> None:
    efficiency = record.get("efficiency")
    heat = full_load_heat_rate(record) or (_GJ_PER_MWH / efficiency if efficiency else 0)
    if emissions := record.get("co2") or record.get("fuel_co2", 0) * heat:
        record.setdefault("emissions", tidy(emissions))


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
    if slopes := stated_steps(record):
        return mean_cost(slopes), "the mean price of its steps, up to full output"
    heat, efficiency = full_load_heat_rate(record), record.get("efficiency")
    asked = record.reading.answers
    if price is None:
        burns = heat or efficiency or record.reading.has("fuel_price")
        if "fuel_price" in asked and topics_of([_fuel_of(record)]).isdisjoint(TECHNOLOGIES):
            return None, ""
        if heat and not record.reading.has("marginal_cost") and "fuel_price" not in asked:
            message = f"{record.label} has a heat rate but no fuel price. Give one, or a marginal cost."
            context.report.warn(record.where("heat_rate"), message)
        return (vom, "variable O&M alone") if "vom" in record and not burns else (None, "")
    if heat is not None:
        return heat * price + vom, "heat rate at full output x fuel price + variable O&M"
    if efficiency:
        return price * _GJ_PER_MWH / efficiency + vom, "fuel price / efficiency + variable O&M"
    by_heat = "heat_rate" in record.units or "efficiency" in record.units
    if price and asked.get("heat_rate") in ("", LATER):
        return None, ""
    if price == 0 or (record.units["fuel_price"] in ("$/MWh", "$/kWh", "c/kWh") and not by_heat):
        return price * _GJ_PER_MWH + vom, "fuel cost + variable O&M"
    message = f"{record.label} has a fuel price but no heat rate or efficiency. Give one, or a marginal cost."
    context.report.error(record.where("fuel_price"), message, record.reading)
    return None, ""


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
