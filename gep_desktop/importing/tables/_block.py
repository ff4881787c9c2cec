"""A table found on a sheet: its headings and data rows."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from operator import itemgetter
from pathlib import PurePath
from typing import Any

from gep_desktop.case import as_place, as_text, parse_number, plain_digits
from gep_desktop.importing.cells import Fault, Grid, Percent, letter
from gep_desktop.importing.terms import (
    LOOSE,
    NO_UNIT,
    SHARES,
    is_unit,
    parse_time,
    parse_unit,
    split_header,
    terms_of,
)

_LONG, _NARROW, _WIDE = 1000, 8, 400
_LONG_FRACTION = re.compile(r"-?\d+\.\d{5,}", re.ASCII)
_WITH_UNIT = re.compile(r"([-+−]?\d(?:[\d.,'\s]*\d)?)\s*(\D.*)")
_NOTED_UNIT = re.compile(r"(?:\b[IiEe]n |[(\[_]|: )([^\s()\[\],;_]+)")


BLANKS = frozenset(
    ["-", "--", "–", "—", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "n/d", "k.a.", "."]
)
NO_LIMIT = re.compile(
    r"\+?inf(inity)?|∞|unlimited|no limit|sin l[ií]mite|unbegrenzt|illimit[ée]e?", re.IGNORECASE
)


def split_quantity(text: str) -> tuple[str, str]:
    """The number and unit of "12 MW" or "5%". The unit is empty if there is none."""
    if text[-1:].isdecimal() and text.isascii() and text.replace(".", "", 1).isdecimal():
        return text, ""
    match = _WITH_UNIT.fullmatch(plain_digits(text).strip())
    unit = parse_unit(match[2]) if match else None
    if match and unit and unit not in (NO_UNIT, "fraction"):
        return match[1], unit
    return text, ""


def is_number(cell: Any) -> bool:
    """Whether a cell is, or stands in for, a number or a date."""
    if type(cell) is not str:
        return isinstance(cell, float | datetime.datetime | Fault)
    if cell.replace(".", "", 1).isdecimal():
        return True
    if cell[0].isalpha() or not any(map(str.isdigit, cell[:5])):
        return False
    text = split_quantity(cell)[0]
    return parse_number(text) is not None or parse_number(text, ",") is not None or bool(parse_time(cell))


@dataclass(frozen=True, eq=False)
class Heading:
    column: int
    label: str
    """As shown, and as a mapping names it. Unique in its table."""
    name: str
    """The text that names a site or bus, where the column stands for one."""
    terms: dict[str, int]
    unit: str
    aside: str
    empty: bool
    wordy: bool
    """Its cells are mostly not numbers."""
    textual: bool
    """It has several cells, and all are words: whatever its header says, it holds no quantity."""


@dataclass(eq=False)
class Block:
    grid: Grid
    columns: list[int]
    header_rows: list[int]
    title: str = ""
    rows: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    name: str = ""
    alone: bool = True
    """It is the only table on its sheet."""
    whole_file: bool = False
    """Its sheet is the only one in its file."""
    marked: bool = False
    """The user gave its range."""
    joins: "Block | None" = None
    """The table that the user has added its columns to."""
    unmatched: int = 0
    """Of a table joined to another, the rows whose key is not there."""
    _columns: list[tuple[Any, ...]] | None = field(default=None, init=False, repr=False)

    def cells(self, column: int, most: int | None = None) -> list[Any]:
        rows = self.grid.rows
        if (
            most is None
            and len(self.columns) > _NARROW
            and (len(self.rows) > _LONG or self.wide)
            and self.rows
        ):
            if self._columns is None or len(self._columns[0]) != len(self.rows):
                self._columns = list(zip_longest(*map(rows.__getitem__, self.rows)))
            return list(self._columns[column]) if column < len(self._columns) else [None] * len(self.rows)
        with suppress(IndexError):
            return list(map(itemgetter(column), map(rows.__getitem__, self.rows[:most])))
        return [rows[row][column] if column < len(rows[row]) else None for row in self.rows[:most]]

    @property
    def wide(self) -> bool:
        """So many columns can only be hours, sites or buses, and are not studied one by one."""
        return len(self.columns) > _WIDE

    def sample(self, heading: Heading, most: int = 3) -> str:
        """Its first few different values, to show."""
        texts = (as_text(cell) for cell in self.cells(heading.column, 200))
        cells = (f"{float(text):.6g}" if _LONG_FRACTION.fullmatch(text) else text for text in texts)
        return ", ".join(text[:20] for text in list(dict.fromkeys(filter(None, cells)))[:most])

    @property
    def area(self) -> str:
        """Its cells from the first header to the last row, as in B3:H40."""
        rows = [*self.header_rows, *self.rows[:1], *self.rows[-1:]]
        width = max(map(len, self.grid.original.rows)) if self.grid.joined else self.columns[-1] + 1
        right = max(column for column in self.columns if column < width)
        return f"{self.grid.reference(min(rows), self.columns[0])}:{self.grid.reference(max(rows), right)}"

    def where(self, heading: Heading | None = None) -> str:
        top = (self.header_rows or self.rows)[0]
        return self.grid.where(top, heading.column if heading else None) if heading else self.grid.where()

    @cached_property
    def noted_units(self) -> set[str]:
        """Units in its title, its sheet's name or a remark, as in "All values in kW"."""
        top = min(self.header_rows, default=0)
        rows = (*range(max(top - 4, 0), top), *self.remarks[:10])
        spans = (self.grid.rows[row][max(self.columns[0] - 1, 0) : self.columns[-1] + 1] for row in rows)
        lone = (cells for span in spans if len(cells := [c for c in span if c is not None]) <= 2)
        texts = [self.grid.sheet or PurePath(self.grid.file).stem, *(" ".join(map(as_text, c)) for c in lone)]
        found = (parse_unit(match.rstrip(".")) for text in texts for match in _NOTED_UNIT.findall(text))
        return {unit for unit in found if unit and unit not in SHARES and len(unit) > 1}

    def holds_units(self, column: int) -> bool:
        """Whether a column gives, row by row, the unit of the number before it."""
        if (
            self.wide
            or column not in self.columns
            or not all(not part or "unit" in terms_of(part) for part in self.parts(column))
        ):
            return False
        units = [parse_unit(as_text(cell)) for cell in self.cells(column, 200) if cell is not None]
        return bool(units) and all(unit and (len(unit) > 1 or unit == "%") for unit in units)

    def parts(self, column: int) -> list[str]:
        grid = self.grid
        cells = (grid.cell(row, grid.spans.get((row, column), column)) for row in self.header_rows)
        return list(dict.fromkeys(filter(None, map(as_place, cells))))

    @cached_property
    def headings(self) -> list[Heading]:
        """Needs the rows to be complete. `header_rows` lists the main row first."""
        headings, labels = [], set()
        for position, column in enumerate(self.columns):
            parts = self.parts(column)
            sample = [cell for cell in self.cells(column, 200 if position < _WIDE else 2) if cell is not None]
            empty = not sample and all(cell is None for cell in self.cells(column))
            if empty and not parts:
                continue
            label = " ".join(parts[0].split()) if parts else f"column {letter(column)}"
            if label in labels:
                label = " ".join([*parts[1:2], label])
            if label in labels:
                label = f"{label} (column {letter(column)})"
            labels.add(label)
            unit, aside = _unit(parts, sample)
            given = [cell for cell in sample[:60] if not _says_nothing(cell)][:30]
            wordy = 2 * sum(map(is_number, given)) < len(given) or bool(sample and not given)
            textual = wordy and len(given) > 1 and not any(map(_may_be_number, sample))
            name = parts[0] if parts else ""
            headings.append(
                Heading(column, label, name, _terms(parts, sample), unit, aside, empty, wordy, textual)
            )
        return headings


def _says_nothing(cell: Any) -> bool:
    return type(cell) is str and (cell.casefold() in BLANKS or bool(NO_LIMIT.fullmatch(cell)))


def _may_be_number(cell: Any) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    return cell[0] in "#0123456789" or is_number(cell) or parse_number(cell) is not None


def _are_moments(sample: list[Any]) -> bool:
    """Timestamps say what they are under any header."""
    moments = [parse_time(cell) for cell in sample[:5] if not isinstance(cell, str) or ":" in cell]
    return (
        len(sample) > 23
        and len(moments) == 5
        and all(moments)
        and any(m and m.hour + m.minute for m in moments)
    )


def _terms(parts: list[str], sample: list[Any]) -> dict[str, int]:
    if not parts:
        return {"hour": 0} if len(sample) > 3 and all(map(parse_time, sample[:5])) else {}
    main, *others = parts
    others = [part for part in others if not is_unit(part)]
    bare = split_header(main).text
    # A name may run over two rows: "Fuel" above "Price", or "Bus" merged above "From" and "To".
    joined = [
        text for other in others[:2] for text in (f"{other} {bare}", f"{bare} {split_header(other).text}")
    ]
    own = next(filter(None, map(terms_of, [main, *others[:2]])), {})
    for terms in map(terms_of, joined if bare else ()):
        if terms and min(terms.values()) < LOOSE:
            return {term: LOOSE + rank for term, rank in own.items()} | terms
    return own or ({"hour": LOOSE} if _are_moments(sample) else {})


def _unit(parts: list[str], sample: list[Any]) -> tuple[str, str]:
    """The stated unit, and any text in brackets that might be an unknown one."""
    own_row = [parse_unit(part) for part in parts[1:]]
    inside = [split_header(part).unit for part in parts[:3] if len(part) < 60]
    unit = next((unit for unit in (*inside[:1], *own_row, *inside[1:]) if unit and unit != NO_UNIT), "")
    if not unit and sample:
        if all(isinstance(cell, Percent) for cell in sample):
            return "%", ""
        typed = {split_quantity(cell)[1] if isinstance(cell, str) else "" for cell in sample[:20]}
        unit = typed.pop() if len(typed) == 1 else ""
    asides = [split_header(part).aside for part in (*parts[:1], *filter(is_unit, parts[1:]))]
    return unit, "" if unit else next(filter(None, asides), "")
