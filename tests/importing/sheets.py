"""Writes rows as the files that planners have, and imports them."""

import csv
import datetime
from dataclasses import dataclass

import openpyxl

from gep_desktop.importing._importer import Importer
from gep_desktop.importing.tables._mapping import Mapping


@dataclass
class Pct:
    """Shown as this many per cent."""

    value: float


def table(text):
    """Rows from lines with | between cells. What looks like a number is one; 'text stays text."""

    def typed(cell):
        try:
            return Pct(float(cell[:-1])) if cell.endswith("%") else float(cell)
        except ValueError:
            return cell.removeprefix("'") or None

    return [[typed(cell.strip()) for cell in line.split("|")] for line in text.strip("\n").split("\n")]


def rows_of(sheet):
    return table(sheet) if isinstance(sheet, str) else sheet


def xlsx(path, sheets, merged=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for r, row in enumerate(rows_of(rows), 1):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c, value.value / 100 if isinstance(value, Pct) else value)
                if isinstance(value, Pct):
                    cell.number_format = "0.0%"
    for title, area in merged:
        book[title].merge_cells(area)
    book.save(path)
    return path


def xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    percent, date = xlwt.easyxf(num_format_str="0.0%"), xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for r, row in enumerate(rows_of(rows)):
            for c, value in enumerate(row):
                if isinstance(value, Pct):
                    sheet.write(r, c, value.value / 100, percent)
                elif isinstance(value, datetime.datetime):
                    sheet.write(r, c, value, date)
                elif value is not None:
                    sheet.write(r, c, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
    book.save(path)
    return path


def ods(path, sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    def cell_of(value):
        if isinstance(value, Pct):
            return TableCell(valuetype="percentage", value=value.value / 100)
        if isinstance(value, datetime.datetime):
            return TableCell(valuetype="date", datevalue=value.isoformat())
        if not isinstance(value, str):
            return TableCell() if value is None else TableCell(valuetype="float", value=value)
        if value.startswith("="):
            return TableCell(formula=f"of:{value}")
        cell = TableCell(valuetype="string")
        cell.addElement(P(text=value))
        return cell

    book = OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        sheet = Table(name=title)
        # As LibreOffice does, each row and the sheet end in one long run of blanks.
        for row, repeats in [*((row, 1) for row in rows_of(rows)), ([], 1_048_000)]:
            line = TableRow(numberrowsrepeated=repeats)
            for cell in [*map(cell_of, row), TableCell(numbercolumnsrepeated=16_000)]:
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(path)
    return path


def csvs(folder, sheets, separator=",", encoding="utf-8", number=repr, suffix=".csv"):
    def text(value):
        if isinstance(value, Pct):
            return number(value.value) + "%"
        return number(value) if isinstance(value, int | float) else value

    folder.mkdir(exist_ok=True)
    for title, rows in sheets.items():
        with (folder / f"{title}{suffix}").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows(map(text, row) for row in rows_of(rows))
    return folder


def contents(path):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(path)}


def attempt(*paths, answers=None, tables=None, base=None, hourly=False, whole=False):
    return Importer(paths).run(
        Mapping(answers=answers or {}, tables=tables or {}, hourly=hourly), base, whole=whole
    )


def imported(*paths, **options):
    outcome = attempt(*paths, **options)
    outcome.require_read()
    return outcome


def said(outcome, severity=None):
    problems = [*outcome.problems, *outcome.checks]
    return "\n".join(str(problem) for problem in problems if severity in (None, problem.severity))


def column(outcome, table, key):
    return [record[key] for record in outcome.case.records(table)]


def loads_of(case):
    return tuple((load["bus"], load["peak_mw"], load["year"]) for load in case.records("loads"))
