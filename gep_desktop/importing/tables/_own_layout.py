"""Knows the sheets of our own workbook, in this version or an earlier one, by their headers."""

from collections.abc import Sequence
from typing import Any

from gep_desktop.case import TABLES
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.terms import LATER_TABLES, terms_of

_FIRST_WIDTHS = {"units": 11, "loads": 3, "candidate_units": 13, "wind_farms": 9, "candidate_farms": 12}
"""How many columns version 1.0 exported. Later ones are added at the end."""
_BY_TITLE = {table.title: key for key, table in TABLES.items()}


def own_width(key: str, names: Sequence[Any]) -> int:
    """How many leading headers are the table's own, in order. 0 unless they are all that an export writes."""
    headers = [column.header for column in TABLES[key].columns] if key in TABLES else []
    width = next((i for i, header in enumerate(headers) if list(names[i : i + 1]) != [header]), len(headers))
    if key == "profiles" and width == 1:
        # Day and Hour are another author's series, whose columns are not shares.
        return 0 if any("hour" in terms_of(name) for name in names[1:2] if isinstance(name, str)) else 1
    return width if width >= _FIRST_WIDTHS.get(key, len(headers)) else 0


def own_table(grid: Grid) -> str | None:
    """The table whose export this sheet is. Its sites and profiles may then have any names at all."""
    key = _BY_TITLE.get(grid.sheet)
    if key is None or not grid.rows:
        return None
    headers = {column.header for column in TABLES[key].columns}
    reordered = key in LATER_TABLES and len(grid.rows[0]) > 1 and set(grid.rows[0]) <= headers
    return key if reordered or own_width(key, grid.rows[0]) else None
