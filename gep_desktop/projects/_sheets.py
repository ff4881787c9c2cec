"""Writes a table as a formatted sheet in which text stays text."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

# Characters that XML cannot hold are written as Excel's _xHHHH_, and so is a literal "_x0041_".
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_HEADER_FILL = PatternFill("solid", start_color="1F4E79")


def font(size: float = 11, **style: Any) -> Font:
    """The workbook's own typeface. A font with no name or size is left to the spreadsheet program's whim."""
    return Font(name="Calibri", family=2, size=size, **style)


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Any:
    """Sets and returns a cell, counted from 1. Text such as =1+1 or #N/A is stored as text."""
    cell: Any = sheet.cell(row, column)
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, str):
        cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    elif isinstance(value, float) and math.isfinite(value):
        # openpyxl would round to 16 digits, and some floats need 17.
        cell.value = value
        if float(f"{value:.16g}") != value:
            cell.value = repr(value)
            cell.data_type = "n"
    elif not isinstance(value, float):
        cell.value = value
    return cell


def write_sheet(
    workbook: Workbook,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Any]],
    formats: Sequence[str | None] = (),
) -> Worksheet:
    """Adds a sheet with frozen headers in row 1. `formats` are Excel number formats, by column."""
    sheet: Worksheet = workbook.create_sheet(re.sub(r"[\\/?*\[\]:\x00-\x1f]", " ", title)[:31].strip("' "))
    widths = {}
    for column, header in enumerate(headers, 1):
        cell = put(sheet, 1, column, header)
        cell.font, cell.fill = font(bold=True, color="FFFFFF"), _HEADER_FILL
        cell.alignment = Alignment(vertical="center")
        widths[column] = len(header)
    for number, row in enumerate(rows, 2):
        for column, value in enumerate(row, 1):
            if value is None:
                continue
            cell = put(sheet, number, column, value)
            if column <= len(formats) and formats[column - 1]:
                cell.number_format = formats[column - 1]
            if number < 200:
                shown = f"{value:,.2f}" if isinstance(value, float) else str(value)
                widths[column] = max(widths.get(column, 0), len(shown))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(max(width + 3, 10), 70)
    sheet.freeze_panes = "A2"
    return sheet
