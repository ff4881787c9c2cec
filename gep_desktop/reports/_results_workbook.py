"""Writes a result, a study or the system's view as a formatted workbook."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from gep_desktop import __version__
from gep_desktop.basics import write_atomically
from gep_desktop.case import Case
from gep_desktop.projects import font, put, write_sheet
from gep_desktop.reports import _outcome_tables as outcomes
from gep_desktop.reports import _result_tables as results
from gep_desktop.reports._assumptions import assumption_tables
from gep_desktop.reports._cash_sheet import add_tornado_chart, write_cash_sheet
from gep_desktop.reports._finance_tables import cash_flow_table, performance_table
from gep_desktop.reports._review import all_tables as review_tables
from gep_desktop.reports._study_table import study_warnings
from gep_desktop.reports._summary import APPENDIX, import_notes, summary, system_summary
from gep_desktop.results import Figures, Result, Study, SystemView, with_unit

_BOLD = font(bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_SYSTEM = "The system's view"
_SUMMARY_WIDTHS = {"A": 46, "B": 22, "C": 22, "D": 22}


def write_results(
    case: Case, outcome: Result | Study | SystemView, path: str | Path, remarks: Sequence[str] = ()
) -> None:
    """Money is in dollars, at full precision. `remarks` stand under the title."""
    workbook = Workbook()
    first = workbook.worksheets[0]
    first.title = "Summary"
    formulas = None
    if isinstance(outcome, Study):
        *about, conclusion = outcomes.study_summary(case, outcome)
        warnings = [f"Warning: {text}" for text in study_warnings(outcome)]
        _write_summary(
            first, case, remarks, [*about, *warnings, *import_notes(case), conclusion], [conclusion]
        )
        tables = [outcomes.study_table(outcome), outcomes.study_detail_table(outcome)]
    else:
        result = outcome.company if isinstance(outcome, SystemView) else outcome
        words, tables = summary(case, result), workbook_tables(case, result)
        lines, figures = words.lines(), outcomes.key_figures("Key figures", [("Value", case, result)])
        if isinstance(outcome, SystemView):
            lines += ["", _SYSTEM, *system_summary(outcome)]
            figures = outcomes.system_view_table(case, outcome)
            tables[1:1] = _system_tables(case, outcome)
        headings = [*lines[: len(words.alarms) + 1], *words.sections, APPENDIX, _SYSTEM]
        _write_block(first, _write_summary(first, case, remarks, lines, headings), figures)
        formulas = result.finance and write_cash_sheet(workbook, case, result.finance)
    for table in tables:
        if (table.rows or table.title == "Plan") and table.title not in workbook.sheetnames:
            _write_table(workbook, table)
    _write_assumptions(workbook.create_sheet("Assumptions"), case)
    for sheet in workbook.worksheets:
        _fit_to_page(sheet)
    write_atomically(path, partial(formulas.save, workbook) if formulas else workbook.save)


def workbook_tables(case: Case, result: Result) -> list[Figures]:
    return [
        results.plan_table(case, result),
        cash_flow_table(case, result),
        *(table for table in review_tables(case, result) if table.rows),
        results.year_table(result),
        results.asset_table(result),
        performance_table(case, result),
        *([results.finalists_table(result)] if result.days_searched else []),
        *([results.alternatives_table(case, result)] if result.runners_up else []),
        results.future_table(result),
        results.outage_table(result),
        results.output_table(result),
        results.system_table(result),
        results.price_table(result),
        results.duration_table(result),
        results.line_table(case, result),
    ]


def _system_tables(case: Case, view: SystemView) -> list[Figures]:
    plan = replace(results.plan_table(case, view.least_cost), title=outcomes.LEAST_COST)
    return [plan, outcomes.system_year_table(view), outcomes.system_price_table(view)]


def _write_summary(
    sheet: Worksheet, case: Case, remarks: Sequence[str], sentences: Sequence[str], bold: Sequence[str]
) -> int:
    """Returns the next free row."""
    sheet.sheet_view.showGridLines = False
    for letter, width in _SUMMARY_WIDTHS.items():
        sheet.column_dimensions[letter].width = width
    put(sheet, 1, 1, str(case.setting("name"))).font = font(bold=True, size=16)
    lines = [f"Results from GEP Desktop {__version__}", *remarks, "", *sentences]
    for row, line in enumerate(lines, 2):
        cell = put(sheet, row, 1, line or None)
        cell.alignment, cell.font = _WRAPPED, font(bold=line in bold)
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(_SUMMARY_WIDTHS))
        # Excel does not fit a row's height to merged cells.
        sheet.row_dimensions[row].height = min(16 * (1 + len(line) // 110), 400)
    return len(lines) + 3


def sheet_headers(table: Figures) -> list[str]:
    return [with_unit(label, unit.sheet) for label, unit in table.columns]


def _write_table(workbook: Workbook, table: Figures) -> None:
    formats = [unit.sheet_format for _, unit in table.columns]
    sheet = write_sheet(workbook, table.title, sheet_headers(table), table.all_rows, formats)
    for column, cell in enumerate(sheet[1]):
        cell.alignment = Alignment(horizontal="right")
        if table.is_left_aligned(column):
            # The indent keeps text clear of a number on its left.
            left = Alignment(horizontal="left", indent=min(column, 1))
            for (cell,) in sheet.iter_rows(min_col=column + 1, max_col=column + 1):
                cell.alignment = left
    # A table too long for one sheet goes on over others, and its last row is not on this one.
    whole = len(table.all_rows) < sheet.max_row
    if table.total and whole:
        for cell in sheet[len(table.rows) + 2]:
            cell.font, cell.border = _BOLD, Border(top=Side(style="thin"))
    if table.note and whole:
        put(sheet, len(table.all_rows) + 3, 1, table.note).font = font(italic=True, color="5D6975")
    sheet.print_title_rows = "1:1"
    if table.title == "Tornado":
        add_tornado_chart(sheet, len(table.rows))


def _write_block(sheet: Worksheet, top: int, table: Figures) -> int:
    """Writes a titled table under others on its sheet, and returns the next free row."""
    put(sheet, top, 1, table.title).font = font(bold=True, size=12)
    for column, header in enumerate(sheet_headers(table)):
        cell = put(sheet, top + 1, column + 1, header)
        cell.font, cell.fill = _BOLD, PatternFill("solid", start_color="DDE7F0")
        side = "left" if table.is_left_aligned(column) else "right"
        cell.alignment = Alignment(wrap_text=True, horizontal=side, indent=min(column, 1))
    for row, values in enumerate(table.rows):
        for column, value in enumerate(values):
            if table.row_units and column == 0:
                value = with_unit(str(value), table.row_units[row].sheet)
            cell = put(sheet, top + 2 + row, column + 1, value)
            cell.number_format = table.unit(row, column).sheet_format or "General"
            side = "left" if table.is_left_aligned(column) else "right"
            cell.alignment = Alignment(wrap_text=True, vertical="top", horizontal=side, indent=min(column, 1))
    if table.note:
        put(sheet, top + len(table.rows) + 2, 1, table.note).font = font(italic=True, color="5D6975")
    return top + len(table.rows) + 3 + bool(table.note)


def _write_assumptions(sheet: Worksheet, case: Case) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 36
    for letter in "BCDEFGHIJKLM":
        sheet.column_dimensions[letter].width = 18
    row = 1
    for table in assumption_tables(case):
        row = _write_block(sheet, row, table)


def _fit_to_page(sheet: Worksheet) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.fitToPage = True
    # On paper nothing else says which table a page holds.
    header: Any = sheet.oddHeader
    header.left.text, header.right.text = "&A", "Page &P of &N"
