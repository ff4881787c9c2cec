"""Reads Excel 97-2003 workbooks."""

import io
from typing import Any

from gep_desktop.importing.cells._grid import Allowance, Fault, Grid, letter, refusal
from gep_desktop.importing.cells._read_xlsx import epoch_of, number_style, styled
from gep_desktop.importing.findings import Report, some

PROTECTED = "It is protected by a password. Open it, and save a copy without the password."


def read_xls(data: bytes, allowance: Allowance, report: Report) -> list[Grid]:
    import xlrd

    # An encrypted .xlsx is wrapped in the same container as an .xls.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise refusal(allowance.file, PROTECTED)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # xlrd lets out whatever a damaged file causes.
        damaged = "It is damaged, or is not a workbook. If Excel opens it, save it again as .xlsx."
        raise refusal(allowance.file, PROTECTED if "encrypted" in str(error) else damaged) from error
    formats = {key: number_style(format.format_str or "") for key, format in book.format_map.items()}
    styles = {index: formats.get(style.format_key, "") for index, style in enumerate(book.xf_list)}

    def typed(cell: Any) -> Any:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            style = "date" if cell.ctype == xlrd.XL_CELL_DATE else styles.get(cell.xf_index, "")
            return styled(float(cell.value), style, epoch_of(book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return cell.value if cell.value.strip() else None

    grids = []
    for sheet in book.sheets():
        grid, empty = Grid(allowance.file, sheet.name, hidden=bool(sheet.visibility)), []
        for index, row in enumerate(sheet.get_rows()):
            allowance.spend(len(row))
            grid.add(index + 1, [typed(cell) for cell in row])
            texts = (i for i, cell in enumerate(row) if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value)
            empty += [f"{letter(column)}{index + 1}" for column in texts]
        if empty:
            # The format stores "never calculated" and "the result is empty text" alike.
            message = f"Formulas with an empty or no saved result are read as blank: {some(empty)}."
            report.warn(grid.where(), f"{message} If they should hold values, recalculate and save the file.")
        for top, bottom, left, right in sheet.merged_cells:
            grid.merge(top + 1, left, bottom, right - 1)
        grids.append(grid)
    return grids
