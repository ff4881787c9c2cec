"""Decides the unit of a column that names none: by a stated rule where one is safe, else by asking."""

import re
import statistics

from gep_desktop.importing.findings import Report
from gep_desktop.importing.tables._reading import Choice, Reading
from gep_desktop.importing.terms import DIMENSIONS, hints_at, qualifies

_MULTIPLIER = re.compile(
    r"\b10 ?\^ ?-?\d|10[²³⁶⁻]|\b1e-?\d|(?<!\w)[x×*] ?10+\b|thousands|millions", re.IGNORECASE
)
_OBVIOUS = {"susceptance", "angle", "voltage", "years", "duration", "length", "block hours"}


def unit_of(reading: Reading, choice: Choice, values: list[float], others: set[str], report: Report) -> str:
    """`values` are those whose cells give no unit, and `others` are the units that the rest give."""
    assert choice.field
    dimension, label = choice.field.dimension, choice.heading.label
    units, where = DIMENSIONS[dimension], reading.block.where(choice.heading)
    usual = next(iter(units))
    name = f"unit:{reading.block.name}:{label}"
    if any(values) and choice.unit == choice.heading.unit and (times := _MULTIPLIER.search(label)):
        text = f'"{times[0]}" multiplies the unit of {label}. Which unit are its numbers in, as they stand?'
        return report.ask(name, where, text, units)
    if choice.unit in units:
        _doubt_percent(reading, choice, values, report)
        return choice.unit
    if not any(values):
        return usual
    top = max(map(abs, values))
    stated = choice.unit or choice.heading.aside
    if stated and not qualifies(stated):
        text = f'"{stated}" is not a known unit for {choice.field.column.label}. Which unit is {label} in?'
        return report.ask(name, where, text, units)
    likely = () if reading.clean else _likely(reading, choice, values)
    if len(likely) > 1 or name in report.answers:
        text = f"{label} names no unit, and its largest value is {top:,.6g}. Which unit is it in?"
        return report.ask(name, where, text, likely if len(likely) > 1 else units)
    unit = likely[0] if likely else usual
    # A fraction is what Excel holds under a percentage.
    if differing := sorted((others & units.keys()) - {unit, "%" if unit == "fraction" else ""}):
        text = (
            f"Some cells of {label} are in {differing[0]}, and others give no unit. Which unit are those in?"
        )
        return report.ask(name, where, text, dict.fromkeys([*differing, *units]))
    if unit != usual or not (dimension in _OBVIOUS or reading.clean):
        report.assumed_units.setdefault(reading.block.where(), []).append(f"{label} in {unit}")
    return unit


def _doubt_percent(reading: Reading, choice: Choice, values: list[float], report: Report) -> None:
    outages = (
        choice.field and choice.field.key == "outage_rate" and reading.kind.key in ("units", "unit_data")
    )
    if outages and choice.unit == "%" and not choice.by_user and 0 < max(values, default=0) < 0.3:
        message = (
            f"The header says %, so {max(values):g} is read as {max(values):g} %, which is very low for "
            "a unit. "
            "If these are fractions, set the column's unit to fraction."
        )
        report.warn(reading.block.where(choice.heading), message)


def _likely(reading: Reading, choice: Choice, values: list[float]) -> tuple[str, ...]:
    """One unit where the values settle it, several where they do not, none where the usual one will do."""
    assert choice.field
    key, dimension = choice.field.key, choice.field.dimension
    top, total = max(map(abs, values)), sum(values)
    middle = statistics.median(abs(value) for value in values if value)
    lines = reading.kind.key in ("lines", "line_data")
    if key == "outage_rate":
        return ("%",) if top >= 1 else ("fraction",) if top <= 0.3 and not lines else ("fraction", "%")
    if key == "availability":
        return ("%",) if top > 1 else ("fraction",)
    if key in ("probability", "share"):
        return ("%",) if abs(total - 100) < 5 or (key == "share" and top > 1) else ("fraction",)
    if dimension == "share":
        return ("%",) if middle > 1.5 else ("fraction",)
    if dimension == "level":
        return () if top <= 2 else ("%",) if top == 100 else ("MW",) if top > 150 else ("%", "MW")
    if dimension == "block hours":
        return ("fraction",) if abs(total - 1) < 0.01 else ("%",) if abs(total - 100) < 0.5 else ()
    if dimension == "rating" and hints_at(choice.heading.label, "current"):
        return ("A", "kA", "MW")
    if dimension in ("power", "rating") and key in ("capacity_mw", "peak_mw"):
        return ("kW", "MW") if middle > 20_000 and not lines else ()
    if key == "efficiency" and dimension == "percent":
        return ("%",) if top > 1 else ("fraction",)
    if dimension == "reactance":
        return ("ohm", "%", "p.u.") if middle > 1.5 else ()
    if dimension == "price" and key == "marginal_cost":
        return ("$/kWh", "$/MWh") if top < 1 else ()
    if dimension == "turbine power":
        return ("MW",) if top < 30 else ()
    if dimension == "investment":
        return (
            ("$/MW", "$", "$/MW-year") if middle > 20_000 else ("M$/MW", "M$", "$/kW") if middle < 30 else ()
        )
    if dimension == "fixed cost":
        return ("$/MW-year",) if middle > 1000 else ()
    return _likely_for_fuel(reading, dimension, middle)


def _likely_for_fuel(reading: Reading, dimension: str, middle: float) -> tuple[str, ...]:
    """A heat rate and a fuel price are taken to count heat in the same unit."""
    if dimension == "heat rate":
        metric = any(choice.unit in ("$/GJ", "$/MWh") for choice in reading.all("fuel_price"))
        large, small = ("kJ/kWh", "GJ/MWh") if metric else ("Btu/kWh", "MMBtu/MWh")
        return (large,) if middle > 100 else (small,)
    if dimension == "fuel price":
        heat = reading.first("heat_rate")
        if heat is None:
            return (
                ("$/MWh", "$/GJ", "$/MMBtu")
                if reading.has("efficiency")
                or reading.kind.key == "fuel_prices"
                or "heat_rate" not in reading.answers
                else ("$/MWh",)
            )
        return (
            ("$/GJ",)
            if heat.unit in ("GJ/MWh", "kJ/kWh")
            else ("$/Gcal", "$/GJ")
            if heat.unit == "kcal/kWh"
            else ()
        )
    return ()
