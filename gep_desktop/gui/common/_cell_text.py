"""Cells as text: on screen, in a cell editor and on the clipboard.

The window, like the report, writes 1,234.5 under every locale. Only the clipboard follows the system's
decimal mark, because Excel does.
"""

import csv
import html
import io
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QLocale, QMimeData

from gep_desktop.case import Cell, Column, as_text, parse_cell, parse_number

# Excel reads the style and LibreOffice the attribute; both then keep =1+1 and 007 as text.
_TEXT_CELL = "<td style='mso-number-format:\"\\@\"' sdnum='1033;0;@'>"


def system_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def exact_text(cell: Cell, decimal: str = ".") -> str:
    """Reads back as the same value."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return str(cell).removesuffix(".0").replace(".", decimal)
    return "" if cell is None else str(cell)


def shown_text(cell: Cell) -> str:
    if not isinstance(cell, float):
        return exact_text(cell)
    return f"{cell:,.14g}" if abs(cell) >= 1e4 else f"{cell:.8g}"


def has_doubtful_comma(text: str) -> bool:
    """Someone whose system has a decimal comma may mean 14.375 by 14,375."""
    return "," in text and system_mark() == "," and parse_number(text.rstrip("% "), ",") is not None


def typed_cell(column: Column, text: str) -> Cell:
    """A number that could be meant two ways stays text, for the checks to name."""
    if column.kind in ("number", "integer") and has_doubtful_comma(text.removesuffix(column.unit)):
        return as_text(text)
    return parse_cell(column, text)


def pasted_mark(texts: Iterable[str]) -> tuple[str, str]:
    """The decimal mark of pasted numbers, and one that reads two ways if nothing settles it.

    Under a decimal comma they may come from Excel, or from anywhere that writes a point as we do.
    """
    if system_mark() == ".":
        return ".", ""
    doubtful, pointed = "", False
    for text in texts:
        if "," in text or "." in text:
            by_point, by_comma = (parse_number(text.rstrip("% "), mark) for mark in ".,")
            if by_point is None and by_comma is not None:
                return ",", ""
            pointed = pointed or (by_comma is None and by_point is not None)
            doubtful = doubtful or (text if by_point is not None and "." in text else "")
    return (".", "") if pointed else (",", doubtful)


def pasted_numbers(grid: list[list[str]]) -> list[list[str]]:
    """The grid with its numbers spelt as the window spells them."""
    mark, doubtful = pasted_mark(text for row in grid for text in row)
    if mark == "." or doubtful:
        return grid
    return [[t if (n := parse_number(t, mark)) is None else exact_text(n) for t in row] for row in grid]


def clipboard_data(grid: Sequence[Sequence[Cell]]) -> QMimeData:
    return mime_data(*clipboard_texts(grid, system_mark()))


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
