"""Reads a column's numbers: decimal marks, units typed in the cells, blanks and faults."""

import datetime
import math
import re
from functools import lru_cache
from typing import Any

from gep_desktop.case import as_text, parse_number, tidy
from gep_desktop.importing.cells import ERROR_TEXT, Fault, Percent, Quoted
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables._block import BLANKS, NO_LIMIT, split_quantity
from gep_desktop.importing.tables._reading import Choice, Reading
from gep_desktop.importing.terms import SERIES

Quantity = tuple[float, str]
"""A number, and the unit that its own cell gives it, if any."""

_PLAIN = re.compile(r"[-+.\deE ]*", re.ASCII)
_DECIMAL_POINT = re.compile(r" -?(?:\d*\.(?:\d{1,2}|\d{4,})|(?:0|\d{4,})\.\d+) ", re.ASCII)
_TWO_POINTS = re.compile(r"\.\d+\.")
_MARKS = {"point": ".", "comma": ","}


@lru_cache(maxsize=65536)
def _both_ways(text: str) -> tuple[float | None, float | None, str]:
    number, unit = split_quantity(text)
    return parse_number(number, "."), parse_number(number, ","), unit


def fault_in(cell: Any) -> Fault | None:
    if isinstance(cell, Fault):
        return cell
    return Fault(cell) if type(cell) is str and cell[0] == "#" and ERROR_TEXT.fullmatch(cell) else None


class Numbers:
    """Knows, for all the tables of one import, which decimal mark their text uses."""

    def __init__(self, readings: list[Reading], report: Report) -> None:
        self._report = report
        self._answered = any(name.startswith("decimal") for name in report.answers)
        self._marks: dict[Reading, set[str]] = {}
        self.survey(readings)

    def survey(self, readings: list[Reading]) -> None:
        """Looks at the tables again, after their columns have been given other fields."""
        old = self._marks
        self._marks = {r: old[r] if r in old and r.kind.key in SERIES else _marks_in(r) for r in readings}

    def column(self, reading: Reading, choice: Choice, strict: bool = False) -> list[Quantity | str | None]:
        """What cannot be read stays text. With `strict` it is reported too."""
        block, column = reading.block, choice.heading.column
        required = choice.field is not None and choice.field.column.required
        unlimited = choice.field is not None and choice.field.dimension == "rating"
        values: list[Quantity | str | None] = []
        blanks = []
        for row, cell in zip(block.rows, block.cells(column), strict=True):
            value = self.cell(reading, row, column, cell)
            if isinstance(value, str):
                text = type(cell) is not Quoted
                if fault := fault_in(cell):
                    self._report.error(block.grid.where(row, column), fault.advice, choice)
                elif unlimited and text and NO_LIMIT.fullmatch(value):
                    value = None
                elif not required and text and value.casefold() in BLANKS:
                    blanks.append(f"{block.grid.reference(row, column)} ({value})")
                    value = None
                elif strict:
                    message = f'"{value}" is not a number. Enter one for {choice.heading.label}.'
                    self._report.error(block.grid.where(row, column), message, choice)
            values.append(value)
        if blanks:
            tell = self._report.warn if choice.field and choice.field.native else self._report.notice
            tell(block.where(choice.heading), f"Read as blank in {choice.heading.label}: {some(blanks, 5)}.")
        return values

    def plain(self, reading: Reading, choice: Choice) -> list[float] | None:
        """The column at once if it holds nothing but plain numbers, as long series mostly do."""
        cells = reading.block.cells(choice.heading.column)
        if not cells or not isinstance(cells[0], str):
            return cells if set(map(type, cells)) == {float} and math.isfinite(sum(cells)) else None
        marks = self._marks[reading]
        try:
            text = "\0".join(cells)
            commas = marks == {","} and "." not in text and not self._answered
            numbers = list(map(float, text.replace(",", ".").split("\0") if commas else cells))
        except (TypeError, ValueError):
            return None
        pointed = marks == {"."} or (not marks and not self._answered and reading.block.grid.separator == ",")
        sure = "_" not in text and (pointed or "." not in text) and len(numbers) == len(cells)
        return numbers if sure and math.isfinite(sum(numbers)) else None

    def cell(self, reading: Reading, row: int, column: int, cell: Any) -> Quantity | str | None:
        if isinstance(cell, float) and math.isfinite(cell):
            return (tidy(cell * 100), "%") if isinstance(cell, Percent) else (cell, "")
        if cell is None or isinstance(cell, bool | datetime.datetime | float):
            return as_text(cell) or None
        point, comma, unit = _both_ways(cell)
        if point is not None and comma is not None and point != comma:
            return (point if self._mark(reading, row, column, cell) == "." else comma), unit
        if point is None and comma is not None and "." in self._marks[reading]:
            message = f'"{cell}" is read with a decimal comma, though this table has decimal points too.'
            self._report.warn(reading.block.where(), message)
        number = comma if point is None else point
        return (as_text(cell) or None) if number is None else (number, unit)

    def _mark(self, reading: Reading, row: int, column: int, cell: str) -> str:
        grid, report = reading.block.grid, self._report
        name = f"decimal:{grid.file}"
        marks = self._marks[reading]
        if name in report.answers or ("decimal" in report.answers and not marks):
            marks = set()
        elif not marks and grid.separator == "," and "," not in cell:
            marks = {"."}
        elif not marks:
            kin = [
                r
                for r in self._marks
                if r.block.grid.file == grid.file or grid.separator == r.block.grid.separator != ""
            ]
            marks = set().union(*(self._marks[other] for other in kin))
        if len(marks) == 1:
            return next(iter(marks))
        point, comma, _ = _both_ways(cell)
        text = (
            f'Is the decimal mark a point or a comma? "{cell}" could be {point:g} (point) or {comma:g} '
            "(comma)."
        )
        return _MARKS[report.ask(name, grid.where(row, column), text, _MARKS)]


def _marks_in(reading: Reading) -> set[str]:
    """The decimal marks that the table's text numbers prove."""
    block = reading.block
    marks = {block.grid.decimal} - {""}
    for choice in reading.choices[:200]:
        if choice.field and (choice.field.numeric or choice.field.key == "value"):
            texts = {cell for cell in block.cells(choice.heading.column, 500) if isinstance(cell, str)}
            joined = f" {' '.join(texts)} "
            if _PLAIN.fullmatch(joined) and not _TWO_POINTS.search(joined):
                if _DECIMAL_POINT.search(joined):
                    marks.add(".")
                if "." in marks or "." not in joined:
                    continue
            elif _has_only_decimal_commas(joined):
                marks.add(",")
                continue
            for cell in texts:
                point, comma, _ = _both_ways(cell)
                if (point is None) != (comma is None):
                    marks.add("," if point is None else ".")
    return marks


def _has_only_decimal_commas(joined: str) -> bool:
    pointed = joined.replace(",", ".")
    plain = "." not in joined and _PLAIN.fullmatch(pointed) and not _TWO_POINTS.search(pointed)
    return bool(plain and _DECIMAL_POINT.search(pointed))
