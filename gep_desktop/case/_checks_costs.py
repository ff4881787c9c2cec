"""Checks of offers, of how costs move, and of the settings that price a plan."""

from collections import defaultdict
from itertools import pairwise

from gep_desktop.case._checks_context import Findings, Record, suggestion
from gep_desktop.case._schema import STORAGE_TABLES, UNIT_TABLES

SHARE_ROUNDING = 1e-6


def check_offer_steps(found: Findings) -> None:
    existing, candidates = (set(found.names(key, "name")) for key in UNIT_TABLES)
    stores = {name for key in STORAGE_TABLES for name in found.names(key, "name")}
    offers: dict[str, list[tuple[int, Record]]] = defaultdict(list)
    for row, step in found.rows["offer_steps"]:
        if step["unit"] is not None:
            offers[step["unit"]].append((row, step))
    for name, steps in offers.items():
        if name in existing and name in candidates:
            message = f'"{name}" is both a unit and a candidate unit. Rename one of them.'
        elif name in existing or name in candidates:
            _check_offer(found, name, steps)
            continue
        elif name in stores:
            message = f'"{name}" is storage, which has one marginal cost. Remove its steps.'
        else:
            hint = suggestion(name, sorted(existing | candidates)) or " Name a unit or candidate unit."
            message = f'Unknown unit "{name}".{hint}'
        found.add(message, "offer_steps", steps[0][0], "unit")


def _check_offer(found: Findings, name: str, steps: list[tuple[int, Record]]) -> None:
    shares = [step["share"] for _, step in steps]
    if None not in shares and abs(sum(shares) - 1) > SHARE_ROUNDING:
        message = (
            f'The shares of "{name}" add up to {sum(shares):.8g}, not 1. Each is the width of its own step, '
            "not a running total."
        )
        found.add(message, "offer_steps", steps[-1][0], "share")
    costs = [(row, step["marginal_cost"]) for row, step in steps if step["marginal_cost"] is not None]
    for (_, before), (row, cost) in pairwise(costs):
        if cost < before:
            message = (
                f'This step of "{name}" is cheaper than the one before, {before:,.10g} $/MWh. '
                "Put its steps in order of rising cost."
            )
            found.add(message, "offer_steps", row, "marginal_cost")


def check_groups(found: Findings) -> None:
    groups = [name for key in (*UNIT_TABLES, *STORAGE_TABLES) for name in found.names(key, "group")]
    for key in ("fuel_factors", "cost_paths"):
        for row, name in found.values(key, "group"):
            if name not in groups:
                remedy = suggestion(name, groups) or " Enter it as the Group of a unit or candidate unit."
                found.add(f'Unknown group "{name}".{remedy}', key, row, "group")


def check_carbon(found: Findings) -> None:
    emits = any(rate for key in (*UNIT_TABLES, *STORAGE_TABLES) for _, rate in found.values(key, "emissions"))
    if not emits and any(price for _, price in found.values("carbon_prices", "price")):
        message = "No unit has emissions, so the carbon price has no effect. Fill Emissions in Units."
        found.add(message, "carbon_prices", None, "price", "warning")


def check_lost_load(found: Findings) -> None:
    key = "value_of_lost_load"
    price = found.settings[key]
    if key not in found.case.settings:
        found.add_setting(f"None is given, so load is shed at {price:,.0f} $/MWh.", key, "notice")
    if price is None:
        return
    message = f"This is above the value of lost load, {price:,g} $/MWh, so load is shed first."
    stepped = set(found.names("offer_steps", "unit"))
    for table in (*UNIT_TABLES, *STORAGE_TABLES, "offer_steps"):
        for row, record in found.rows[table]:
            replaced = table in UNIT_TABLES and record["name"] in stepped
            if not replaced and (record["marginal_cost"] or 0) > price:
                found.add(message, table, row, "marginal_cost", "warning")


def check_cash_flow(found: Findings) -> None:
    if found.settings["cost_method"] != "cash flow":
        return
    if "years" not in found.case.settings:
        message = "None is given, so the NPV rests on one year. Enter the years to plan for, such as 20."
        found.add_setting(message, "years", "warning")
    if "discount_rate" not in found.case.settings:
        message = "None is given, so capital earns no return. Enter your cost of capital, such as 8."
        found.add_setting(message, "discount_rate", "warning")
