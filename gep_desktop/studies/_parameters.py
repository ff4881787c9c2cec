"""What a sweep may vary, and the case at one of its values. Light enough for the window to import."""

import math
from dataclasses import dataclass, replace

from gep_desktop.basics import InputError
from gep_desktop.case import CANDIDATE_TABLES, SETTINGS, TABLES, Case, Column, Table
from gep_desktop.results import Parameter, Sweep


@dataclass(frozen=True)
class ParameterSpec:
    key: Parameter
    label: str
    tables: tuple[str, ...] = ()
    """The candidates' tables that hold it; none for a setting."""
    scales_annual_costs: bool = False
    """Rows in Investment costs follow it in proportion, or they would hide the change."""

    @property
    def column(self) -> Column:
        return TABLES[self.tables[0]].column(self.key) if self.tables else SETTINGS[self.key]

    @property
    def header(self) -> str:
        return replace(self.column, label=self.label).header

    def spell(self, value: float) -> str:
        return f"{value:,.10g} {'turbines' if self.key == 'turbines' else self.column.unit}".strip()


_AT_BUSES = ("candidate_units", "candidate_storage")
PARAMETERS: dict[Parameter, ParameterSpec] = {
    spec.key: spec
    for spec in (
        ParameterSpec("marginal_cost", "Marginal cost", _AT_BUSES),
        ParameterSpec("investment_cost", "Investment cost", CANDIDATE_TABLES, True),
        ParameterSpec("capacity_mw", "Unit size", _AT_BUSES, True),
        ParameterSpec("energy_mwh", "Energy per store", ("candidate_storage",)),
        ParameterSpec("turbines", "Turbines per farm", ("candidate_farms",), True),
        ParameterSpec("load_growth", "Load growth"),
        ParameterSpec("discount_rate", "Discount rate"),
        ParameterSpec("value_of_lost_load", "Value of lost load"),
        ParameterSpec("risk_weight", "Risk weight"),
    )
}


def candidates_with(case: Case, parameter: Parameter) -> dict[str, tuple[Table, int]]:
    """The table and row of each candidate that has this parameter, by name."""
    tables = [case.table(key) for key in PARAMETERS[parameter].tables]
    return {str(row[0]): (t, index) for t in tables for index, row in t.numbered() if row[0] is not None}


def varied_candidate(case: Case, sweep: Sweep) -> str | None:
    """None when the sweep varies a setting."""
    spec = PARAMETERS[sweep.parameter]
    if not spec.tables:
        if sweep.candidate is not None:
            raise InputError(f"{spec.label} is a setting of the whole case. Leave out the candidate.")
        return None
    names = list(candidates_with(case, sweep.parameter))
    if not names:
        titles = " or ".join(TABLES[key].title for key in spec.tables)
        raise InputError(f"No candidate has this parameter: {spec.label}. Add a row to {titles}.")
    if sweep.candidate in names or (sweep.candidate is None and len(names) == 1):
        return sweep.candidate or names[0]
    unknown = "" if sweep.candidate is None else f"{sweep.candidate} is not a candidate with this parameter. "
    raise InputError(f"{unknown}Choose the candidate whose {spec.label.lower()} varies: {', '.join(names)}.")


def present_value(case: Case, parameter: Parameter, candidate: str | None) -> float | None:
    """What the case holds now, if it is a number."""
    if not PARAMETERS[parameter].tables:
        cell = case.setting(parameter)
    elif found := candidates_with(case, parameter).get(candidate or ""):
        table, row = found
        cell = table.rows[row][table.spec.keys.index(parameter)]
        cell = table.spec.column(parameter).default if cell is None else cell
        if parameter == "marginal_cost" and (steps := _steps(case, candidate)):
            cell = round(sum(share * cost for _, share, cost in steps), 9)
    else:
        return None
    return float(cell) if isinstance(cell, int | float) else None


def case_at(case: Case, sweep: Sweep, value: float) -> Case:
    """The case in which both plans of this point are priced."""
    if sweep.ignoring == "failures" and case.setting("outages") == "none":
        case = case.with_settings(outages="single")
    candidate = varied_candidate(case, sweep)
    if candidate is None:
        return case.with_settings(**{sweep.parameter: float(value)})
    if PARAMETERS[sweep.parameter].scales_annual_costs:
        case = _with_scaled_costs(case, sweep.parameter, candidate, value)
    table, row = candidates_with(case, sweep.parameter)[candidate]
    present = present_value(case, sweep.parameter, candidate)
    if sweep.parameter == "marginal_cost":
        case = _with_shifted_steps(case, candidate, value - (present or 0.0))
    if sweep.parameter == "capacity_mw" and table.key == "candidate_storage" and present:
        # A larger store keeps its hours, as its cost for each kW assumes.
        energy = present_value(case, "energy_mwh", candidate) or 0.0
        table = table.with_cell(row, table.spec.keys.index("energy_mwh"), energy * value / present)
    return case.with_tables(table.with_cell(row, table.spec.keys.index(sweep.parameter), float(value)))


def _steps(case: Case, unit: str | None) -> list[tuple[int, float, float]]:
    """The row, share and cost of each of its offer steps that is filled in."""
    return [
        (index, share, cost)
        for index, (name, share, cost) in case.table("offer_steps").numbered()
        if name == unit and isinstance(share, int | float) and isinstance(cost, int | float)
    ]


def _with_shifted_steps(case: Case, unit: str, shift: float) -> Case:
    """A unit with offer steps has their mean as its marginal cost, and all of them move together."""
    table = case.table("offer_steps")
    for index, _, cost in _steps(case, unit):
        table = table.with_cell(index, table.spec.keys.index("marginal_cost"), cost + shift)
    return case.with_tables(table)


def _with_scaled_costs(case: Case, parameter: Parameter, candidate: str, value: float) -> Case:
    table = case.table("investment_costs")
    column = table.spec.keys.index("annual_cost")
    present = present_value(case, parameter, candidate)
    for index, row in table.numbered():
        if row[0] != candidate or not isinstance(cost := row[column], int | float):
            continue
        if not present:
            raise InputError(
                f"{candidate}'s rows in Investment costs are scaled from its present value of "
                f"{PARAMETERS[parameter].label}, which is 0. Enter the value those rows stand for."
            )
        table = table.with_cell(index, column, cost * (value / present))
    return case.with_tables(table)


def check_sweep(case: Case, sweep: Sweep) -> None:
    """Raises InputError for a sweep that cannot run, before any of it is solved."""
    spec = PARAMETERS[sweep.parameter]
    if not sweep.values:
        raise InputError("The sweep has no values. Give a range.")
    for value in sweep.values:
        if limit := _broken_limit(spec.column, value):
            raise InputError(f"{spec.label} must be {limit}, not {value:g}. Change the range.")
    case_at(case, sweep, sweep.values[0])
    if sweep.parameter == "risk_weight" and len(case.records("futures")) < 2:
        raise InputError("Risk is measured across long-term futures. Add at least two rows to Futures.")
    if sweep.ignoring == "correlation" and len(case.sites) < 2:
        raise InputError("The wind study needs wind at two sites or more. Add them to Wind sites.")
    if sweep.ignoring == "correlation" and case.table("profiles").rows:
        raise InputError("This case has Profiles, whose hours carry the wind. Run the hourly study instead.")
    if sweep.ignoring == "hours" and not case.table("profiles").rows:
        raise InputError("The hourly study needs hours to compare with blocks. Add them to Profiles.")
    if sweep.seed < 0:
        raise InputError("The seed must be 0 or more.")


def _broken_limit(column: Column, value: float) -> str | None:
    if not math.isfinite(value):
        return "a finite number"
    if column.minimum is not None and value < column.minimum:
        return f"at least {column.minimum:g}"
    if column.maximum is not None and value > column.maximum:
        return f"at most {column.maximum:g}"
    if column.above is not None and value <= column.above:
        return f"above {column.above:g}"
    return None
