"""Writes a table as a formatted sheet in which text stays text."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

# Characters that XML cannot hold are written as Excel's _xHHHH_, and so is a literal "_x0041_".
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
MOST_ROWS = 1_048_570
"""Of data on one sheet. Excel's last rows are kept for the headers and a note."""
MOST_COLUMNS = 16_384
MOST_CHARACTERS = 32_767
_HEADER_FILL = PatternFill("solid", start_color="1F4E79")


def font(size: float = 11, **style: Any) -> Font:
    """The workbook's own typeface. A font with no name or size is left to the spreadsheet program's whim."""
    return Font(name="Calibri", family=2, size=size, **style)


def _stored_text(text: str) -> str:
    """What does not fit in a cell is cut, and the cell says so."""
    kept, note = len(text), ""
    while True:
        stored = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:kept]) + note
        # Excel counts a character outside the basic plane twice.
        length = len(stored) if stored.isascii() else len(stored.encode("utf-16-le")) // 2
        if length <= MOST_CHARACTERS:
            return stored
        kept = kept * MOST_CHARACTERS // length - 1
        note = f" … [cut: {len(text) - kept:,} more characters do not fit in a cell]"


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Any:
    """Sets and returns a cell, counted from 1. Text such as =1+1 or #N/A is stored as text."""
    cell: Any = sheet.cell(row, column)
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, str):
        cell.value = _stored_text(value)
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
    """Adds a sheet with frozen headers in row 1. `formats` are Excel number formats, by column.

    A table too large for one sheet goes on in "Title (2)" and so on, each with the headers and the first
    column. The first sheet is returned.
    """
    title = re.sub(r"[\\/?*\[\]:\x00-\x1f]", " ", title)[:31].strip("' ")
    rows = list(rows)
    if len(rows) <= MOST_ROWS and len(headers) <= MOST_COLUMNS:
        return _write_part(workbook, title, headers, rows, formats)
    sheets: list[Worksheet] = []
    for left in range(1, max(len(headers), 2), MOST_COLUMNS - 1):
        right = left + MOST_COLUMNS - 1
        for top in range(0, max(len(rows), 1), MOST_ROWS):
            name = f"{title[:25]} ({len(sheets) + 1})" if sheets else title
            part = ((*row[:1], *row[left:right]) for row in rows[top : top + MOST_ROWS])
            columns = (headers[0], *headers[left:right])
            sheets.append(_write_part(workbook, name, columns, part, (*formats[:1], *formats[left:right])))
    for sheet, following in pairwise(sheets):
        note = f"This table is too large for one sheet. It goes on in {following.title}."
        put(sheet, sheet.max_row + 2, 1, note).font = font(bold=True)
    return sheets[0]


def _write_part(
    workbook: Workbook,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[Any]],
    formats: Sequence[str | None],
) -> Worksheet:
    sheet: Worksheet = workbook.create_sheet(title)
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
