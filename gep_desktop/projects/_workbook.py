"""Writes a case, or an empty template, as a workbook that reads back unchanged."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from gep_desktop.basics import InputError, write_atomically
from gep_desktop.case import (
    SETTINGS,
    TABLES,
    Case,
    Cell,
    Column,
    Table,
    built_in_curves,
    column_at,
    with_new_case_defaults,
)
from gep_desktop.importing import OWN_SHEETS
from gep_desktop.importing.tables import looks_structural
from gep_desktop.projects._sheets import MOST_ROWS, font, write_sheet

_HELP, _LISTS = OWN_SHEETS
_LAST_ROW = 1_048_576
_MOST_COLUMNS = 16_384
_NAMED_IN = {"bus": "buses", "site": "wind_sites", "future": "futures"}
_LISTED = ("bus", "turbine", "candidate", "location", "group", "profile", "unit")


def write_template(path: str | Path) -> None:
    write_workbook(with_new_case_defaults(Case()), path)


def write_workbook(case: Case, path: str | Path) -> None:
    """Every sheet is written, with help and drop-downs, so that the user can carry on in Excel."""
    book = Workbook()
    book.remove(book.worksheets[0])
    _write_help(book)
    _write_settings(book, case)
    lists = _names(case)
    for key in TABLES:
        _write_table(book, case.table(key), lists)
    longest = max(map(len, lists.values()))
    rows = ([names[i] if i < len(names) else None for names in lists.values()] for i in range(longest))
    write_sheet(book, _LISTS, list(lists), rows).sheet_state = "hidden"
    write_atomically(path, book.save)


def allowed(column: Column) -> str:
    """What a cell may hold, in words."""
    if column.kind == "yes_no":
        return "yes or no"
    if column.kind == "choice":
        return ", ".join(column.choices)
    limits = {
        "at least": column.minimum,
        "above": column.above,
        "at most": column.maximum,
        "below": column.below,
    }
    noun = {"integer": "whole number", "list": "list of names"}.get(column.kind, column.kind)
    return ", ".join(
        [noun, *(f"{words} {limit:,.10g}" for words, limit in limits.items() if limit is not None)]
    )


def when_blank(column: Column) -> str:
    if column.required:
        return "required"
    default = _shown(column.default)
    return "optional" if default is None else default if isinstance(default, str) else f"{default:,g}"


def _shown(cell: Cell) -> Cell:
    return ("yes" if cell else "no") if isinstance(cell, bool) else cell


def _write_help(book: Workbook) -> None:
    rows: list[Sequence[str | None]] = [
        (
            "Start here",
            None,
            None,
            None,
            "Fill in Units, Lines, Loads and a candidate sheet. The rest may stay empty.",
        ),
        (
            None,
            None,
            None,
            None,
            "Keep the headers in row 1. Select a cell to see its help. This sheet is not read.",
        ),
    ]
    for spec in TABLES.values():
        rows += [(), (spec.title, None, None, None, spec.help)]
        rows += [(None, c.header, allowed(c), when_blank(c), c.help) for c in spec.columns]
        if spec.per_site:
            each = "One column a profile" if spec.key == "profiles" else "One column a site"
            rows.append((None, each, allowed(spec.per_site), when_blank(spec.per_site), spec.per_site.help))
    sheet = write_sheet(book, _HELP, ("Sheet", "Column", "Holds", "If blank", "Meaning"), rows)
    sheet.column_dimensions["E"].width = 85
    for (cell,) in sheet.iter_rows(min_row=2, max_col=1):
        cell.font = font(bold=True)


def _write_settings(book: Workbook, case: Case) -> None:
    rows = [(setting.header, _shown(case.settings.get(key))) for key, setting in SETTINGS.items()]
    sheet = write_sheet(book, "Settings", ("Setting", "Value"), rows)
    sheet.column_dimensions["B"].width = max(sheet.column_dimensions["B"].width, 24)
    for row, setting in enumerate(SETTINGS.values(), 2):
        cell = sheet.cell(row, 2)
        cell.alignment = Alignment(horizontal="left")
        if setting.kind == "text":
            cell.number_format = "@"
        cell.quotePrefix = cell.data_type == "s" and setting.kind == "text"
        _guide(sheet, f"B{row}", setting, None)


def _names(case: Case) -> dict[str, list[str]]:
    def column(key: str, *tables: str) -> list[str]:
        cells = (record[key] for table in tables for record in case.records(table))
        return list(dict.fromkeys(str(cell) for cell in cells if cell is not None))

    names = (
        list(case.buses),
        list(dict.fromkeys([*built_in_curves(), *column("turbine", "power_curves")])),
        column("name", "candidate_units", "candidate_farms", "candidate_storage"),
        list(dict.fromkeys([*case.buses, *case.sites])),
        column("group", "units", "candidate_units", "storage", "candidate_storage"),
        list(case.table("profiles").sites),
        column("name", "units", "candidate_units"),
    )
    return dict(zip(_LISTED, names, strict=True))


def _write_table(book: Workbook, table: Table, lists: dict[str, list[str]]) -> None:
    spec = table.spec
    columns = [column_at(table, index) for index in range(len(spec.columns) + len(table.sites))]
    rows = [row for _, row in table.numbered()]
    if len(rows) > MOST_ROWS or len(columns) > _MOST_COLUMNS:
        raise InputError(f"{spec.title} is larger than an Excel sheet. Save the case as a project instead.")
    formats = ["@" if column.kind in ("text", "list") else None for column in columns]
    sheet = write_sheet(
        book, spec.title, [c.header for c in columns], (list(map(_shown, row)) for row in rows), formats
    )
    for header, column in zip(sheet[1], columns, strict=True):
        header.alignment = Alignment(horizontal="right" if column.kind in ("number", "integer") else "left")
    for number, row in enumerate(rows, 2):
        lone = row.count(None) >= len(row) - 2
        for index, (column, cell) in enumerate(zip(columns, map(_shown, row), strict=True), 1):
            # The apostrophe tells the importer that a unit called "Total" or "END" is just that.
            if isinstance(cell, str) and (lone or _could_mislead(column, cell)):
                sheet.cell(number, index).quotePrefix = True
    for index, column in enumerate(spec.columns, 1):
        letter = get_column_letter(index)
        if formats[index - 1]:
            sheet.column_dimensions[letter].number_format = "@"
        _guide(sheet, f"{letter}2:{letter}{_LAST_ROW}", column, _source(table.key, index, column, lists))


def _could_mislead(column: Column, text: str) -> bool:
    return column.kind in ("number", "integer") or (
        column.kind in ("text", "list") and looks_structural(text)
    )


def _source(table: str, index: int, column: Column, lists: dict[str, list[str]]) -> str | None:
    """The cells that a column's drop-down offers."""
    home = _NAMED_IN.get(column.names or "")
    if column.names is None or (home == table and index == 1):
        return None
    if names := lists.get(column.names):
        letter = get_column_letter(_LISTED.index(column.names) + 1)
        return f"'{_LISTS}'!${letter}$2:${letter}${len(names) + 1}"
    return f"'{TABLES[home].title}'!$A$2:$A$2000" if home else None


def _guide(sheet: Worksheet, cells: str, column: Column, source: str | None) -> None:
    """Help that shows when a cell is selected, and a drop-down. Only fixed choices refuse other text."""
    choices = ("yes", "no") if column.kind == "yes_no" else column.choices
    blank = (
        "Required." if column.required else "" if column.default is None else f"Blank: {when_blank(column)}."
    )
    guide = DataValidation(
        type="list" if choices or source else None,
        formula1=f'"{",".join(choices)}"' if choices else source,
        allow_blank=True,
        showErrorMessage=bool(choices),
        showInputMessage=True,
        promptTitle=column.header[:32],
        prompt=f"{column.help} {blank}".strip()[:255],
    )
    guide.add(cells)
    sheet.add_data_validation(guide)
