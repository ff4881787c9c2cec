"""Wide files of numbers, read at the speed of a C parser where they are clean."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import as_text
from gep_desktop.importing.cells import Allowance, Grid, read_text
from gep_desktop.importing.programs.common._rows import layout_of, rows_of


@dataclass(eq=False)
class Series:
    """A header row, then a row for each time. Of `lines` and `grid`, one is given."""

    allowance: Allowance
    header: list[str]
    lines: list[str] | None = None
    grid: Grid | None = None

    @classmethod
    def of_text(cls, text: str, allowance: Allowance) -> "Series":
        head, _, body = text.partition("\n")
        if "," not in head or '"' in body or set(head) & set(";\t") or "\r" in head.rstrip():
            return cls.of_grid(read_text(text, allowance))
        allowance.foresee(body.count(","))
        header = [as_text(name) for name in next(csv.reader([head]))]
        return cls(allowance, header, [head, *body.rstrip(", \r\n").split("\n")] if body.strip() else [head])

    @classmethod
    def of_grid(cls, grid: Grid) -> "Series":
        return cls(
            Allowance(grid.file), [as_text(cell) for cell in grid.rows[0]] if grid.rows else [], grid=grid
        )

    @cached_property
    def _cells(self) -> Grid:
        return self.grid or read_text("\n".join(self.lines or ()), self.allowance)

    @property
    def where(self) -> str:
        return self.grid.where() if self.grid else self.allowance.file

    def labels(self, column: int) -> list[object]:
        if self.lines:
            rows = (line.split(",", column + 1) for line in self.lines[1:] if line.strip(", \r"))
            return [cells[column].strip() if column < len(cells) else None for cells in rows]
        return [self._cells.cell(row, column) for row in range(1, len(self._cells.rows))]

    def numbers(self, names: Iterable[str]) -> Floats:
        """[row, name]. A blank is NaN, and anything else that is no number is refused by its cell."""
        names = tuple(names)
        if names not in self._read:
            self._read[names] = self._numbers(names)
        return self._read[names]

    @cached_property
    def _read(self) -> dict[tuple[str, ...], Floats]:
        return {}

    def _numbers(self, names: tuple[str, ...]) -> Floats:
        place = {name: index for index, name in reversed(list(enumerate(self.header)))}
        columns = [place[name] for name in names]
        try:
            if self.lines and self.lines[1:]:
                return np.loadtxt(self.lines[1:], delimiter=",", usecols=columns, ndmin=2, comments=None)
            if self.grid and self.grid.rows[1:] and layout_of(self.grid, "").decimal == ".":
                return np.array(
                    [[row[column] for column in columns] for row in self.grid.rows[1:]], dtype=float
                )
        except (ValueError, TypeError, IndexError):
            pass
        rows = [[row.optional(name) for name in names] for row in rows_of(self._cells, "", spell=str)]
        return np.array(rows, dtype=float).reshape(len(rows), len(names))
