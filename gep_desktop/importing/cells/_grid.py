"""A sheet as rows of cells, whatever format it came from, and the limits on what is read."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import file_place

MOST_FILE_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_CELLS = 40_000_000


class Percent(float):
    """A cell formatted as a percentage: it shows 5 % and holds 0.05."""


class Measured(float):
    """A number whose format shows a unit after it."""

    unit = ""


class Quoted(str):
    """Text typed after an apostrophe, which is Excel's way to say that it means just what it says."""


class Fault(str):
    """An error cell, or a formula with no saved result."""

    @property
    def advice(self) -> str:
        if self.startswith("="):
            return "This formula has no saved result. Open the file in Excel, recalculate it and save it."
        return f"This cell holds the error {self}. Mend its formula, or enter a value."


ERROR_TEXT = re.compile(
    r"#[¡¿]?(?:N/[ADV]|NV|NA|DIV/0|VALUE|VALOR|VALEUR|WERT|REF|BEZUG|NAME|NOMBRE|NOM|NUM|ZAHL|NULL|SPILL|CALC)"
    r"[!?]?|#{3,}|Err:\d{3}"
)


class Stopped(Exception):
    """The user no longer wants the file read."""


@dataclass
class Allowance:
    """Counts one file's cells against the limit, and is where reading may be stopped."""

    file: str
    stopped: Callable[[], bool] = bool
    cells: int = 0

    def spend(self, cells: int) -> None:
        self.foresee(cells)
        self.cells += cells

    def foresee(self, cells: int) -> None:
        if self.stopped():
            raise Stopped
        if self.cells + cells > MOST_CELLS:
            raise refusal(
                self.file, f"It has more than {MOST_CELLS:,} cells, the limit. Split or shorten it."
            )


def refusal(where: str, message: str) -> InputError:
    return InputError([Problem(message, where=where)])


def letter(column: int) -> str:
    """0 is A."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    """A is 0."""
    return sum((ord(char) - 64) * 26**power for power, char in enumerate(reversed(letters))) - 1


@dataclass(eq=False)
class Grid:
    """Only rows that hold something are kept. A blank cell is None, and rows differ in length."""

    file: str
    sheet: str = ""
    rows: list[list[Any]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    """Each row's number in the file."""
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    """For a cell merged across columns, by row index and column, the column that holds its text."""
    marks: dict[int, str] = field(default_factory=dict)
    """By row number: "hidden" or "struck through"."""
    separator: str = ""
    decimal: str = ""
    """Set where the format fixes the decimal mark."""
    hidden: bool = False
    lettered: bool = True
    turned_from: "Grid | None" = None
    joined: "tuple[int, Grid, list[int | None], Grid] | None" = None
    """The first column that is another sheet's, that sheet, its row for each row, and this one before."""

    @property
    def transposed(self) -> bool:
        return self.turned_from is not None

    @property
    def original(self) -> "Grid":
        """The sheet as it was read, before it was turned or joined."""
        earlier = self.joined[3] if self.joined else self.turned_from
        return earlier.original if earlier else self

    def add(self, number: int, cells: list[Any]) -> None:
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            self.rows.append(cells)
            self.numbers.append(number)

    def cell(self, row: int, column: int) -> Any:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def follows_gap(self, row: int) -> bool:
        return row == 0 or self.numbers[row] - self.numbers[row - 1] > 1

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Row numbers and column indexes, both ends included. A merged value holds for all its rows."""
        rows = range(bisect_left(self.numbers, top), bisect_right(self.numbers, bottom))
        if not rows or self.numbers[rows[0]] != top or (value := self.cell(rows[0], left)) is None:
            return
        across = range(left + 1, min(right, left + 200) + 1)
        self.spans.update({(rows[0], column): left for column in across})
        for row in rows:
            for column in (left, *across) if isinstance(value, float) else (left,):
                self.rows[row].extend([None] * (column + 1 - len(self.rows[row])))
                self.rows[row][column] = value

    def reference(self, row: int, column: int) -> str:
        if self.transposed:
            return f"{letter(self.numbers[row] - 1)}{column + 1}"
        return f"{letter(column)}{self.numbers[row]}"

    def where(self, row: int | None = None, column: int | None = None) -> str:
        if row is None:
            return file_place(self.file, self.sheet)
        if self.joined and column is not None:
            first, other, rows, before = self.joined
            return other.where(rows[row], column - first) if column >= first else before.where(row, column)
        if not self.lettered:
            return f"{self.file}, line {self.numbers[row]}"
        if column is not None:
            return file_place(self.file, self.sheet, f"cell {self.reference(row, column)}")
        spot = f"column {letter(self.numbers[row] - 1)}" if self.transposed else f"row {self.numbers[row]}"
        return file_place(self.file, self.sheet, spot)

    def turned(self) -> "Grid":
        """Columns as rows, for a table whose headers run down the side."""
        turned = Grid(self.file, self.sheet, separator=self.separator, hidden=self.hidden, turned_from=self)
        for column in range(max(map(len, self.rows))):
            cells: list[Any] = [None] * self.numbers[-1]
            for row, number in enumerate(self.numbers):
                cells[number - 1] = self.cell(row, column)
            turned.add(column + 1, cells)
        return turned
