"""The figures by which a planner recognises their system, to check an import against."""

import math
from typing import Any

from gep_desktop.case import Case, built_in_curves, rated_mw


def _number(cell: Any) -> float:
    """A cell that could not be read is among the problems, and adds nothing."""
    return float(cell) if isinstance(cell, int | float) and math.isfinite(cell) else 0.0


def unit_count(case: Case) -> int:
    return round(sum(_number(unit["count"]) for unit in case.records("units")))


def installed_mw(case: Case) -> float:
    return sum(_number(unit["count"]) * _number(unit["capacity_mw"]) for unit in case.records("units"))


def turbine_mw(case: Case) -> dict[str, float]:
    """Each turbine's rating. Unlike `power_curves`, this bears with a case that has errors."""
    points = sorted(case.records("power_curves"), key=lambda point: _number(point["power_kw"]))
    built_in = {name: rated_mw(curve) for name, curve in built_in_curves().items()}
    return built_in | {point["turbine"]: _number(point["power_kw"]) / 1000 for point in points}


def peak_load_mw(case: Case) -> float:
    """The sum of the bus peaks. A bus with dated rows only counts with its earliest."""
    loads = sorted(
        case.records("loads"), key=lambda load: -1e9 if load["year"] is None else _number(load["year"])
    )
    first = {load["bus"]: load["year"] for load in reversed(loads)}
    return sum(_number(load["peak_mw"]) for load in loads if load["year"] == first[load["bus"]])


def totals(case: Case) -> dict[str, str]:
    units, farms, sizes = case.records("units"), case.records("wind_farms"), turbine_mw(case)
    wind = sum(_number(farm["turbines"]) * sizes.get(farm["turbine"], 0) for farm in farms)
    costs = [unit["marginal_cost"] for unit in units if isinstance(unit["marginal_cost"], float)]

    def count(*tables: str) -> str:
        return f"{sum(len(case.table(table).numbered()) for table in tables):,}"

    def mw(value: float) -> str:
        return f"{value:,.1f}".removesuffix(".0") + " MW"

    hours = len(case.table("profiles").rows)
    stores = sum(_number(store["count"]) * _number(store["capacity_mw"]) for store in case.records("storage"))
    left_out = sum(_number(n["mw"]) for n in case.records("import_notes") if n["action"] == "left out")
    figures = {
        "Buses": f"{len(case.buses):,}",
        "Lines": count("lines"),
        "DC links": count("dc_links") if case.table("dc_links").rows else "",
        "Units": f"{unit_count(case):,}",
        "Installed": mw(installed_mw(case)),
        "Marginal costs": f"{min(costs):,.4g} to {max(costs):,.4g} $/MWh" if costs else "none",
        "Wind": mw(wind) if wind or not hours else "",
        "Storage": mw(stores) if stores else "",
        "Peak load": mw(peak_load_mw(case)),
        "Load blocks": "" if hours else count("blocks"),
        "Wind scenarios": "" if hours else count("wind_speeds"),
        "Hours": f"{hours:,}" if hours else "",
        "Profiles": f"{len(case.table('profiles').sites):,}" if hours else "",
        "Candidates": count("candidate_units", "candidate_farms", "candidate_storage"),
        "Left out": mw(left_out) if left_out else "",
    }
    return {name: figure for name, figure in figures.items() if figure}
