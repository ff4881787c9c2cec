"""The workbook's cash-flow sheet: live formulas that a finance team can audit, and native charts."""

from itertools import accumulate
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from gep_desktop.case import Case
from gep_desktop.finance import Terms, terminal_value_of
from gep_desktop.projects import font, put
from gep_desktop.reports._finance_tables import PAID_AND_EARNED, terms_of
from gep_desktop.reports._formulas import Formulas
from gep_desktop.reports._plan_words import baseline
from gep_desktop.results import Finance

_DOLLARS = "#,##0;-#,##0;0"
_RATE, _TAX, _REPEATS = "$B$4", "$B$5", "$B$6"
_HEADER = 14
"""The row of the cash flow's headers. The start of the first year follows, then the years."""
_GIVEN = {**PAID_AND_EARNED, "Depreciation": "depreciation"}
_WORKED = ("Operating cash", "Tax", "Terminal value", "Net cash", "Cumulative cash", "Flow at the year's end")
_COLUMN = {label: index for index, label in enumerate((*_GIVEN, *_WORKED), 2)}
_LETTER = {label: get_column_letter(index) for label, index in _COLUMN.items()}
_INPUT = font(color="0000FF")
_COLOURS = ("0072B2", "D55E00")


def write_cash_sheet(workbook: Workbook, case: Case, finance: Finance) -> Formulas:
    sheet: Worksheet = workbook.create_sheet("Cash flow")
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 30
    for letter in _LETTER.values():
        sheet.column_dimensions[letter].width = 15
    put(sheet, 1, 1, "Cash flow ($)").font = font(bold=True, size=16)
    put(sheet, 2, 1, (
        f"The company's, less the same under {baseline(case)}. Blue cells are inputs, black ones formulas. "
        "A change here values this plan again; it does not choose another."
    )).font = font(italic=True, color="5D6975")  # fmt: skip
    terms = terms_of(case, finance)
    formulas, last = Formulas(sheet), _HEADER + 1 + terms.years
    _write_years(formulas, finance, _write_purchases(formulas, finance, terms, last + 4))
    _write_figures(formulas, finance, terms, last)
    sheet.add_chart(_cash_chart(sheet, last), f"A{sheet.max_row + 3}")
    return formulas


def _write_figures(formulas: Formulas, finance: Finance, terms: Terms, last: int) -> None:
    sheet, first = formulas.sheet, _HEADER + 2
    inputs = [
        ("Discount rate", terms.rate, "0.00%"),
        ("Tax rate", terms.tax_rate, "0.00%"),
        ("Times the last year repeats", terms.repeats, "General"),
    ]
    for row, (label, value, shown) in enumerate(inputs, 4):
        put(sheet, row, 1, label)
        cell = put(sheet, row, 2, value)
        cell.font, cell.number_format = _INPUT, shown
    flow, capital, terminal = (_LETTER[label] for label in (_WORKED[-1], "Capital", "Terminal value"))
    figures = [
        ("NPV", f"{flow}{first - 1}+NPV({_RATE},{flow}{first}:{flow}{last})", finance.npv),
        ("IRR", f"IRR({flow}{first - 1}:{flow}{last},{finance.irr or 0:.4f})", finance.irr),
        ("Capital", f"SUM({capital}{first}:{capital}{last})", finance.capital),
        ("Terminal value", f"{terminal}{last}", finance.terminal_value),
        ("NPV without it", f"B8-B11/(1+{_RATE})^{terms.years}", finance.npv_without_terminal_value),
    ]
    for row, (label, formula, figure) in enumerate(figures, 8):
        put(sheet, row, 1, label).font = font(bold=True)
        # A spreadsheet would give one of several rates as if it were the only one.
        cell = (
            put(sheet, row, 2, "No single rate") if figure is None else formulas.put(row, 2, formula, figure)
        )
        cell.font, cell.alignment = font(bold=True), Alignment(horizontal="right")
        cell.number_format = "0.00%" if label == "IRR" else _DOLLARS


def _write_years(formulas: Formulas, finance: Finance, plant_value: str) -> None:
    sheet, years = formulas.sheet, finance.years
    _write_headers(sheet, _HEADER, ["Year", *_COLUMN])
    put(sheet, _HEADER + 1, 1, "Start")
    start = formulas.put(
        _HEADER + 1, _COLUMN[_WORKED[-1]], f"-{_LETTER['Capital']}{_HEADER + 2}", -years[0].capital
    )
    start.number_format = _DOLLARS
    totals = accumulate(year.net_cash for year in years)
    for row, (year, following, total) in enumerate(
        zip(years, (*years[1:], None), totals, strict=True), _HEADER + 2
    ):
        put(sheet, row, 1, year.year).alignment = Alignment(horizontal="left")
        for label, name in _GIVEN.items():
            cell = put(sheet, row, _COLUMN[label], getattr(year, name))
            cell.font, cell.number_format = _INPUT, _DOLLARS
        capital, revenue, payment, running, om, yearly, depreciation, operating, tax, terminal, net, *_ = (
            f"{letter}{row}" for letter in _LETTER.values()
        )
        repeated = f"(1-{_TAX})*{operating}*PV({_RATE},{_REPEATS},-1)"
        at_end = year.net_cash + year.capital - (following.capital if following else 0.0)
        worked = [
            (f"{revenue}+{payment}-{running}-{om}-{yearly}", year.operating_cash),
            (f"{_TAX}*({operating}-{depreciation})", year.tax),
            ("" if following else f"{plant_value}+{repeated}", year.terminal_value),
            (f"{operating}-{tax}+{terminal}-{capital}", year.net_cash),
            (f"SUM({_LETTER['Net cash']}${_HEADER + 2}:{net})", total),
            (f"{operating}-{tax}+{terminal}" + f"-{_LETTER['Capital']}{row + 1}" * bool(following), at_end),
        ]
        for label, (formula, value) in zip(_WORKED, worked, strict=True):
            if formula:
                formulas.put(row, _COLUMN[label], formula, value).number_format = _DOLLARS
    note = (
        "Capital is paid at the start of a year, so the last column moves it to the end of the year before."
    )
    put(sheet, _HEADER + 2 + len(years), 1, note).font = font(italic=True, color="5D6975")


def _write_purchases(formulas: Formulas, finance: Finance, terms: Terms, top: int) -> str:
    """Lists the plant bought, and returns the formula for its terminal value."""
    sheet = formulas.sheet
    if terms.beyond_horizon == "nothing" or not finance.purchases:
        return "0"
    headers = ["Plant bought", "Location", "In service", "Number", "Capital", "Life (years)", "Years left"]
    _write_headers(sheet, top, [*headers, "Annuity", "Terminal value"])
    for row, p in enumerate(finance.purchases, top + 1):
        left = max(p.years_left, 0.0)
        for column, value in enumerate(
            (p.candidate, p.location, p.year, p.count, p.capital, p.life, left), 1
        ):
            cell = put(sheet, row, column, value)
            cell.font, cell.number_format = _INPUT, _DOLLARS if column == 5 else "General"
            cell.alignment = Alignment(horizontal="right" if column > 1 else "left")
        annuity, worth = terminal_value_of(terms, p.capital, p.life, left)
        recovered = f"H{row}*(PV({_RATE},G{row},-1)-PV({_RATE},{_REPEATS},-1))"
        saved = f"{_TAX}*E{row}/F{row}*PV({_RATE},MIN(G{row},{_REPEATS}),-1)"
        formulas.put(row, 8, f"PMT({_RATE},F{row},-E{row})", float(annuity)).number_format = _DOLLARS
        formulas.put(row, 9, f"{recovered}+{saved}", float(worth)).number_format = _DOLLARS
    return f"SUM(I{top + 1}:I{top + len(finance.purchases)})"


def _write_headers(sheet: Worksheet, row: int, headers: list[str]) -> None:
    sheet.row_dimensions[row].height = 32
    for column, header in enumerate(headers, 1):
        cell = put(sheet, row, column, header)
        cell.font, cell.fill = font(bold=True, color="FFFFFF"), PatternFill("solid", start_color="1F4E79")
        cell.alignment = Alignment(
            wrap_text=True, vertical="center", horizontal="right" if column > 1 else "left"
        )


def _cash_chart(sheet: Worksheet, last: int) -> Any:
    bars, line = BarChart(), LineChart()
    charts: dict[str, Any] = {"Net cash": bars, "Cumulative cash": line}
    for label, chart in charts.items():
        _add_series(chart, Reference(sheet, min_col=_COLUMN[label], min_row=_HEADER + 2, max_row=last), label)
        chart.set_categories(Reference(sheet, min_col=1, min_row=_HEADER + 2, max_row=last))
    line.series[0].graphicalProperties.line.solidFill, line.series[0].smooth = _COLOURS[1], False
    _dress(bars, "Cash flow, not discounted", "M$")
    bars += line
    return bars


def add_tornado_chart(sheet: Worksheet, rows: int) -> None:
    """For the sheet of the tornado's table, whose third column is the change in NPV."""
    chart: Any = BarChart(barDir="bar", gapWidth=40)
    _add_series(chart, Reference(sheet, min_col=3, min_row=2, max_row=rows + 1), "Change in NPV")
    chart.set_categories(Reference(sheet, min_col=1, min_row=2, max_row=rows + 1))
    _dress(chart, "Change in NPV", "M$")
    chart.x_axis.scaling.orientation, chart.y_axis.crosses, chart.legend = "maxMin", "max", None
    sheet.add_chart(chart, f"A{rows + 5}")


def _add_series(chart: Any, values: Reference, name: str) -> None:
    chart.series.append(series := Series(values, title=name))
    series.graphicalProperties.solidFill, series.invertIfNegative = _COLOURS[0], False


def _dress(chart: Any, title: str, unit: str) -> None:
    chart.title, chart.y_axis.title, chart.width, chart.height = title, unit, 24, 10
    chart.title.overlay = chart.y_axis.title.overlay = False
    chart.y_axis.number_format = "#,##0.0,,"
    chart.y_axis.numFmt.sourceLinked = False
    # openpyxl's default hides both axes in Excel.
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblPos, chart.legend.position = "low", "b"
