"""A row of a program's file, whose fields go by the names in that program's manual."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from gep_desktop.basics import InputError
from gep_desktop.case import as_place, as_text, file_place, parse_number
from gep_desktop.importing.cells import Fault, Grid, letter, refusal

_ENDLESS = 1e20
"""Programs write numbers such as 1E+30 for no limit."""
_BLANKS = ("", "nan", "none", "null", "<na>")
_FLAGS = {"true": True, "wahr": True, "vrai": True, "verdadero": True, "yes": True}
_FLAGS |= {"false": False, "falsch": False, "faux": False, "falso": False, "no": False}
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]*)?").fullmatch
"""Nearly every number is like this, and needs none of the other checks."""
_DECIMAL_COMMA = re.compile(r"-?[\d.]+,\d+(?:[eE][-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class Layout:
    table: str
    file: str
    columns: dict[str, int]
    sheet: str = ""
    counted_in: str = "line"
    """What a row's number counts: a "line" of text, a "row" of cells, or a table's "index"."""
    decimal: str = "."

    @classmethod
    def of(cls, table: str, file: str, fields: str | Iterable[str], counted_in: str = "line") -> "Layout":
        names = fields.split() if isinstance(fields, str) else fields
        return cls(table, file, {name: index for index, name in enumerate(names)}, "", counted_in)


@dataclass(frozen=True, eq=False, slots=True)
class Row:
    layout: Layout
    line: int
    cells: Sequence[Any]

    def cell(self, field: str) -> Any:
        index = self.layout.columns.get(field)
        return self.cells[index] if index is not None and index < len(self.cells) else None

    def text(self, field: str) -> str:
        return as_text(self.cell(field))

    def place(self, field: str) -> str:
        return as_place(self.cell(field))

    def optional(self, field: str) -> float | None:
        """None for a blank. It may be infinite."""
        cell = self.cell(field)
        if cell is None or (isinstance(cell, str) and cell.strip().casefold() in _BLANKS):
            return None
        if (number := as_number(cell, self.layout.decimal)) is None:
            advice = cell.advice if isinstance(cell, Fault) else f"Correct {field}."
            raise self.fault(f'"{as_text(cell)[:40]}" is not a number. {advice}', field)
        return None if math.isnan(number) else number if abs(number) < _ENDLESS else number * math.inf

    def limit(self, field: str, default: float = math.inf) -> float:
        """A number that may be infinite."""
        number = self.optional(field)
        return float(default) if number is None else number

    def number(self, field: str, default: float | None = None) -> float:
        """A finite number. Without a default it must be there."""
        cell = self.cell(field)
        if cell.__class__ is str and self.layout.decimal == "." and _PLAIN(cell):
            return float(cell)
        number = None if cell is None else self.optional(field)
        if number is None and default is not None:
            return float(default)
        if number is None or math.isinf(number):
            raise self.fault(
                f"{field} is {'missing' if number is None else 'infinite'}. Give a number.", field
            )
        return number

    def positive(self, field: str, default: float | None = None) -> float:
        if (number := self.number(field, default)) < 1 / _ENDLESS:
            raise self.fault(f"{field} is {number:g} and must be above 0. Correct it.", field)
        return number

    def flag(self, field: str, default: bool) -> bool:
        word = self.text(field).casefold()
        return _FLAGS[word] if word in _FLAGS else bool(self.number(field, float(default)))

    def where(self, field: str = "") -> str:
        layout = self.layout
        if layout.counted_in == "index":
            return f"{layout.file}, table {layout.table}, index {self.line}"
        if layout.counted_in == "row" and field in layout.columns:
            return file_place(layout.file, layout.sheet, f"cell {letter(layout.columns[field])}{self.line}")
        return file_place(layout.file, layout.sheet, f"{layout.counted_in} {self.line}")

    def fault(self, message: str, field: str = "") -> InputError:
        return refusal(self.where(field), message)


def as_number(cell: object, decimal: str) -> float | None:
    if isinstance(cell, int | float):
        return float(cell)
    if not isinstance(cell, str) or "_" in cell:
        return None
    if decimal == "," and (number := parse_number(cell, ",")) is not None:
        return number
    try:
        return float(cell)
    except ValueError:
        # Excel can save thousands separators. With no decimals after it, a comma could be either mark.
        return None if re.fullmatch(r"\D*\d+,\d+\D*", cell) else parse_number(cell)


def field_of(header: str) -> str:
    """A header as programs spell their fields, whatever case and spacing an editor has given it."""
    return header.strip('" ').casefold().replace(" ", "_")


def layout_of(grid: Grid, table: str, header: int = 0, spell: Callable[[str], str] = field_of) -> Layout:
    """Excel saves a CSV file with semicolons where the decimal mark is a comma."""
    commas = grid.separator not in ("", ",") and any(
        _DECIMAL_COMMA.fullmatch(cell) for row in grid.rows for cell in row if cell
    )
    names = [spell(as_text(cell)) for cell in grid.rows[header]] if grid.rows else []
    columns: dict[str, int] = {}
    for index, name in enumerate(names):
        columns.setdefault(name, index)
    return Layout(table, grid.file, columns, grid.sheet, "row", "," if commas else ".")


def rows_of(grid: Grid, table: str, header: int = 0, spell: Callable[[str], str] = field_of) -> list[Row]:
    layout = layout_of(grid, table, header, spell)
    pairs = zip(grid.numbers[header + 1 :], grid.rows[header + 1 :], strict=True)
    return [Row(layout, number, cells) for number, cells in pairs]
