"""Reads the settings: from their table, and from labelled cells that stand outside any table."""

import datetime
from collections.abc import Iterator

from gep_desktop.case import SETTINGS, Cell, Column, as_text, parse_cell, tidy
from gep_desktop.importing.assembly._records import Context
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import Reading, fault_in, is_number
from gep_desktop.importing.terms import (
    DIMENSION_OF_UNIT,
    DIMENSIONS,
    NO_UNIT,
    STRAY_SETTINGS,
    key_of,
    meant,
    parse_unit,
    setting_of,
    split_header,
    year_of,
)

_SYSTEM_PEAK = Column("system_peak", "System peak", "number", "", "MW")
Cells = set[tuple[int, int]]


def read_settings(context: Context) -> None:
    for reading in context.of_kind("settings"):
        grid, unknown = reading.block.grid, []
        names, values, units = (reading.first(key) for key in ("setting", "value", "unit"))
        labels: dict[str, str] = {}
        for row in reading.block.rows if names and values else ():
            assert names and values
            label = as_text(grid.cell(row, names.heading.column))
            unit = as_text(grid.cell(row, units.heading.column)) if units else ""
            key = setting_of(label)
            if not key and (near := meant(label, {setting.label: setting for setting in SETTINGS.values()})):
                key, message = near.key, f'"{label}" is not a known setting. It is taken as {near.label}.'
                context.report.warn(grid.where(row, names.heading.column), message)
            if (
                key
                and key in context.settings
                and _is_synonym(label, key)
                and not _is_synonym(labels.get(key, label), key)
            ):
                message = f'"{label}" is not used: "{labels[key]}" gives that setting.'
                context.report.warn(grid.where(row, names.heading.column), message)
            elif key:
                labels[key] = label
                _take(
                    context,
                    reading,
                    key,
                    split_header(label).unit or parse_unit(unit),
                    row,
                    values.heading.column,
                )
            else:
                unknown.append(f"{label or 'no name'} ({grid.reference(row, names.heading.column)})")
        if unknown:
            known = ", ".join(setting.label for setting in SETTINGS.values())
            context.report.warn(
                reading.block.where(), f"Unknown settings are not used: {some(unknown)}. Known: {known}."
            )


def _is_synonym(label: str, key: str) -> bool:
    return key_of(split_header(label).text) != key_of(SETTINGS[key].label)


def read_settings_beside_series(context: Context) -> None:
    """A column such as "Voll" with one value at the top of a series."""
    for reading in context.of_kind("load_series"):
        for choice in reading.unused:
            key, cells = setting_of(choice.heading.name), reading.block.cells(choice.heading.column, 50)
            if key in STRAY_SETTINGS and key not in context.settings and cells[0] and not any(cells[1:]):
                assert key
                _take(context, reading, key, choice.unit, reading.block.rows[0], choice.heading.column)
                context.report.notice(
                    reading.block.where(choice.heading), f'Read as the setting "{choice.heading.name}".'
                )
                choice.asked = True


def read_stray_settings(context: Context, reading: Reading, loose: Cells) -> Cells:
    """Such as "Base MVA" with 100 by it. `reading` is any on the sheet. Returns the cells used."""
    grid, used = reading.block.grid, set()
    for row, column in sorted(loose):
        label = grid.cell(row, column)
        key = setting_of(label) if isinstance(label, str) else None
        if key is None or key not in STRAY_SETTINGS or key in context.settings:
            continue
        for spot in _beside(row, column, loose):
            if is_number(grid.cell(*spot)):
                after = grid.cell(spot[0], spot[1] + 1)
                unit = split_header(label).unit or (parse_unit(after) if isinstance(after, str) else None)
                _take(context, reading, key, unit, *spot)
                context.report.notice(grid.where(*spot), f'Read as the setting "{label.strip(": ")}".')
                used |= {(row, column), spot}
                break
    return used


def _beside(row: int, column: int, loose: Cells) -> Iterator[tuple[int, int]]:
    if (row, column + 1) in loose:
        yield row, column + 1
    if (row + 1, column) in loose and (row + 2, column) not in loose:
        yield row + 1, column


def _take(context: Context, reading: Reading, key: str, unit: str | None, row: int, column: int) -> None:
    grid = reading.block.grid
    cell, where = grid.cell(row, column), grid.where(row, column)
    if fault := fault_in(cell):
        context.report.error(where, fault.advice)
        return
    value = _value(
        context, reading, SETTINGS.get(key, _SYSTEM_PEAK), "" if unit == NO_UNIT else unit or "", row, column
    )
    if value is None:
        return
    if key == "system_peak":
        context.system_peak = value if isinstance(value, float) else None
    elif context.settings.setdefault(key, value) != value:
        context.report.error(
            where, f"Duplicate: {SETTINGS[key].label} is also given as {context.settings[key]}. Keep one."
        )
    elif grid.lettered:
        context.setting_cells[key] = grid.file, grid.sheet, grid.reference(row, column)


def _value(context: Context, reading: Reading, setting: Column, unit: str, row: int, column: int) -> Cell:
    grid = reading.block.grid
    cell, where = grid.cell(row, column), grid.where(row, column)
    if setting.key == "first_year" and not isinstance(cell, float) and (year := year_of(cell)):
        return year
    quantity = (
        context.numbers.cell(reading, row, column, cell) if setting.kind in ("number", "integer") else None
    )
    if not isinstance(quantity, tuple):
        return parse_cell(setting, cell)
    number, unit = quantity[0], quantity[1] or unit
    factors = DIMENSIONS.get(
        DIMENSION_OF_UNIT.get(setting.unit, ""), {"%": 0.01, "p.u.": 1, "fraction": 1, "years": 1}
    )
    if not unit and setting.unit.startswith("%") and 0 < abs(number) < 1:
        text = f"{setting.label} is {number:g} with no unit. Is that a fraction ({100 * number:g} %) or in %?"
        unit = context.report.ask(
            f"unit:{setting.key}", where, text, ("fraction", "%"), "fraction" if abs(number) < 0.2 else None
        )
    elif not quantity[1] and unit.startswith("%") and setting.unit.startswith("%") and 0 < number < 0.2:
        message = f"{setting.label} is read as {number:g} %. For {100 * number:g} %, enter {100 * number:g}."
        context.report.warn(where, message)
    if unit and unit not in factors:
        context.report.error(where, f"{setting.label} cannot be in {unit}. Correct the unit.")
    factor = factors.get(unit, 1)
    return parse_cell(setting, number if factor == 1 else tidy(number * factor))


def complete_settings(context: Context, first_file: str) -> None:
    """Names the case, and gives calendar years a horizon to fall in."""
    case = context.case
    if "name" not in case.settings and (context.appending or not context.base.tables):
        context.settings["name"] = as_text(first_file)
    foreign = [r for r in context.readings if r.kind.key != "settings" and not r.clean]
    if "first_year" in case.settings or not (foreign or context.appending):
        return
    if years := sorted(
        {r["year"] for r in case.records("loads") if isinstance(r["year"], int) and r["year"] > 1900}
    ):
        context.settings["first_year"] = years[0]
        context.settings.setdefault("years", years[-1] - years[0] + 1)
        context.report.notice(
            first_file, f"The loads are for {years[0]} to {years[-1]}, so the horizon starts in {years[0]}."
        )
        return
    keys = ("commissioning_year", "retirement_year", "earliest_year", "latest_year")
    tables = ("units", "lines", "dc_links", "wind_farms", "storage", "candidate_units", "candidate_farms")
    dates = [record.get(key) for table in tables for record in case.records(table) for key in keys]
    if any(isinstance(year, int) and year > 1900 for year in dates):
        text = (
            "Plant or lines have calendar years, and no first year is given. In which year does the "
            "study start?"
        )
        answer = context.report.ask("first-year", first_file, text, (), str(datetime.date.today().year))
        context.settings["first_year"] = parse_cell(SETTINGS["first_year"], answer)
