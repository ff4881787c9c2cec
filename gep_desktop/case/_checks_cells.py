"""Checks that follow from the schema alone: types, ranges, required cells and duplicates."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from types import NoneType
from typing import Any

from gep_desktop.case._case import Table
from gep_desktop.case._cells import column_at, mark_fault
from gep_desktop.case._checks_context import Findings
from gep_desktop.case._columns import Column
from gep_desktop.case._schema import SETTINGS, TABLES

LARGEST = 1e15
"""Past this a solver takes a number for infinity."""


def cell_fault(column: Column, cell: Any) -> str | None:
    if cell is None:
        return "This cell is blank. Enter a value." if column.required else None
    if column.kind in ("number", "integer"):
        return _number_fault(column, cell)
    if column.kind == "yes_no":
        return None if isinstance(cell, bool) else f'"{cell}" is neither yes nor no. Enter yes or no.'
    if column.kind == "choice":
        return None if cell in column.choices else f'"{cell}" is not one of: {", ".join(column.choices)}.'
    if not isinstance(cell, str):
        return f'{cell!r} is not text. Give names as text, such as "{cell}".'
    return None if cell.strip() else "This cell holds only spaces. Enter a name, or clear it."


def _number_fault(column: Column, cell: Any) -> str | None:
    unit = f" {column.unit}" if column.unit else ""
    if isinstance(cell, str) and (fault := mark_fault(cell)):
        return fault
    if column.key == "susceptance" and cell == math.inf:
        return "A line needs some reactance. For a tie, use one bus, or a small reactance such as 0.0001."
    if isinstance(cell, bool) or not isinstance(cell, Real):
        return f'"{cell}" is not a number. Enter a number{f" in{unit}" if unit else ""}.'
    number: Any = cell
    if not abs(number) < LARGEST:
        return f"{number} is not a usable number. Enter a finite one, below {LARGEST:g}."
    if column.kind == "integer" and not isinstance(cell, Integral):
        return f"{number} is not a whole number. Enter one without decimals."
    shown = f"{column.label} is {float(number):.10g}{unit}."
    if column.minimum is not None and number < column.minimum:
        rule = "cannot be negative" if column.minimum == 0 else f"must be at least {column.minimum:g}"
        return f"{shown} It {rule}."
    if column.maximum is not None and number > column.maximum:
        return f"{shown} It must be at most {column.maximum:,.10g}{unit}."
    if column.above is not None and number <= column.above:
        return f"{shown} It must be above {column.above:g}{unit}."
    if column.below is not None and number >= column.below:
        return f"{shown} It must be below {column.below:g}{unit}."
    return None


def check_settings(found: Findings) -> None:
    for key, setting in SETTINGS.items():
        value = found.case.setting(key)
        fault = cell_fault(setting, value)
        if fault:
            found.add_setting(fault, key)
        found.settings[key] = None if fault else value


def check_tables(found: Findings) -> None:
    for key in TABLES:
        table = found.case.table(key)
        rows = _whole_rows(found, table)
        indexes = [index for index, _ in rows]
        columns = [
            _sound_cells(found, table, position, indexes, [row[position] for _, row in rows])
            for position in range(len(rows[0][1]) if rows else 0)
        ]
        fixed = zip(*columns[: len(table.spec.columns)], strict=True)
        found.rows[key] = [
            (index, dict(zip(table.spec.keys, row, strict=True)))
            for index, row in zip(indexes, fixed, strict=True)
        ]
        _check_duplicates(found, table, rows)


def _whole_rows(found: Findings, table: Table) -> list[tuple[int, Any]]:
    width = len(table.spec.columns) + (len(table.sites) if table.spec.per_site else 0)
    rows = table.numbered()
    for index, row in rows:
        if len(row) != width:
            found.add(f"This row has {len(row)} cells and needs {width}.", table.key, index)
    return [(index, row) for index, row in rows if len(row) == width]


def _sound_cells(
    found: Findings, table: Table, position: int, indexes: list[int], cells: Sequence[Any]
) -> Sequence[Any]:
    column = column_at(table, position)
    # Long tables are checked while the user types: judge a column by its extremes where possible.
    types = set(map(type, cells))
    if column.kind == "number" and types <= ({float} if column.required else {float, NoneType}):
        given = [cell for cell in cells if cell is not None] if NoneType in types else cells
        extremes = (min(given), max(given)) if given else ()
        if math.isfinite(sum(given)) and not any(cell_fault(column, cell) for cell in extremes):
            return cells if given is cells else [column.default if cell is None else cell for cell in cells]
    sound = []
    for index, cell in zip(indexes, cells, strict=True):
        fault = cell_fault(column, cell)
        if fault:
            found.add(fault, table.key, index, position)
        sound.append(None if fault else column.default if cell is None else cell)
    return sound


def _check_duplicates(found: Findings, table: Table, rows: list[tuple[int, Any]]) -> None:
    spec = table.spec
    if not spec.unique:
        return
    positions = [spec.keys.index(key) for key in spec.unique]
    first: dict[tuple[Any, ...], int] = {}
    for (index, row), (_, record) in zip(rows, found.rows[table.key], strict=True):
        identity = tuple(record[key] for key in spec.unique)
        if identity[0] is None or identity != tuple(row[position] for position in positions):
            continue
        if first.setdefault(identity, index) != index:
            what = ", ".join(
                f'{spec.column(key).label} "{record[key]}"' for key in spec.unique if record[key] is not None
            )
            found.add(
                f"Duplicate: {what} is also in row {first[identity] + 1} of the table. "
                "Rename, merge or remove one of them.",
                table.key,
                index,
                positions[0],
            )
