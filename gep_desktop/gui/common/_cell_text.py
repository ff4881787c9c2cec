"""Cells as text in the user's locale: on screen, in a cell editor and on the clipboard."""

import csv
import html
import io
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QMimeData

from gep_desktop.case import Cell

_COMMA_DECIMAL = str.maketrans({".": ",", ",": "\u202f"})
# Excel reads the style and LibreOffice the attribute; both then keep =1+1 and 007 as text.
_TEXT_CELL = "<td style='mso-number-format:\"\\@\"' sdnum='1033;0;@'>"


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def exact_text(cell: Cell, decimal: str) -> str:
    """Reads back as the same value."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return str(cell).removesuffix(".0").replace(".", decimal)
    return "" if cell is None else str(cell)


def shown_text(cell: Cell, decimal: str) -> str:
    if not isinstance(cell, float):
        return exact_text(cell, decimal)
    text = f"{cell:,.14g}" if abs(cell) >= 1e4 else f"{cell:.8g}"
    return text.translate(_COMMA_DECIMAL) if decimal == "," else text


def clipboard_data(grid: Sequence[Sequence[Cell]], decimal: str) -> QMimeData:
    return mime_data(*clipboard_texts(grid, decimal))


def mime_data(text: str, markup: str) -> QMimeData:
    data = QMimeData()
    data.setText(text)
    if markup:
        data.setHtml(markup)
    return data


def clipboard_texts(grid: Sequence[Sequence[Cell]], decimal: str) -> tuple[str, str]:
    """Tab-separated text and, if any cell is text, HTML that says which."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        [exact_text(cell, decimal) for cell in row] for row in grid
    )
    if not any(isinstance(cell, str) for row in grid for cell in row):
        return text.getvalue(), ""
    rows = "".join(f"<tr>{''.join(_html_cell(cell, decimal) for cell in row)}</tr>" for row in grid)
    return (
        text.getvalue(),
        f"<html><head><meta charset='utf-8'></head><body><table>{rows}</table></body></html>",
    )


def _html_cell(cell: Cell, decimal: str) -> str:
    return f"{_TEXT_CELL if isinstance(cell, str) else '<td>'}{html.escape(exact_text(cell, decimal))}</td>"


def clipboard_grid(text: str) -> list[list[str]]:
    """Rows of equal length. Excel quotes a cell only if it holds a tab or a line break."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    width = max((len(row) or 1 for row in rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]
