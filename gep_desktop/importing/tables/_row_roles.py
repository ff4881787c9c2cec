"""Tells the rows of a table apart: data, totals, remarks and end marks."""

import datetime
import math
import re
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from gep_desktop.case import parse_number
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.tables._block import Block, is_number
from gep_desktop.importing.tables._own_layout import own_table
from gep_desktop.importing.terms import STRAY_SETTINGS, is_term, is_unit, parse_unit, setting_of, terms_of

_TOTAL = re.compile(
    r"(?:grand |system |sub-? ?|sous-)?(?:totals?|totale?s|totaux|sum|summe|suma|somme|gesamt(?:summe)?"
    r"|insgesamt|zwischensumme|average|promedio|mittelwert|moyenne|σ|∑)(?:[\s:(].*)?|.* (?:sub)?totals?:?",
    re.IGNORECASE | re.DOTALL,
)
_WHOLE = re.compile(r"(?:whole |all )?(?:syst[eè]me?|sistema|buses|nodes|grid|all|overall)", re.IGNORECASE)
_END = re.compile(r"[-*/<\s]*(?:end|eof|ende|fin)(?: of \w+)?[-*/>.\s]*", re.IGNORECASE)
DIGITS = frozenset("0123456789-")


def filled(grid: Grid, row: int, columns: Sequence[int]) -> list[Any]:
    cells = grid.rows[row][columns[0] : columns[-1] + 1] if 0 <= row < len(grid.rows) else ()
    return [cell for cell in cells if cell is not None]


def header_cells(block: Block) -> list[Any]:
    return filled(block.grid, block.header_rows[0], block.columns)


def names_settings(header: list[Any]) -> bool:
    return {"setting", "value"} <= {
        term for cell in header if isinstance(cell, str) for term in terms_of(cell)
    }


def holds_settings(block: Block) -> bool:
    return not block.header_rows or names_settings(header_cells(block))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text.strip()))


def looks_structural(text: str) -> bool:
    """Whether a name could be mistaken for a header, a unit, a total, a remark or an end mark."""
    marked = text[:1] in "#%/*-=_" or text.endswith(":") or bool(_END.fullmatch(text))
    return marked or is_term(text) or is_unit(text) or is_total(text) or setting_of(text) is not None


def take_row(block: Block, row: int) -> bool:
    """Files a row under data, totals or remarks. False once the table has ended."""
    grid = block.grid
    if row <= max(block.header_rows, default=-1) or not (cells := filled(grid, row, block.columns)):
        return True
    texts = [cell.strip() for cell in cells[:12] if type(cell) is str and cell[0] not in DIGITS]
    first = cells[0].strip() if type(cells[0]) is str else ""
    if first and _END.fullmatch(first) and (len(set(cells)) == 1 or set(cells[1:]) <= {0, "0"}):
        return False
    if first[:1] not in DIGITS and _gives_units(block, row, cells):
        block.header_rows.append(row)
        return True
    if len(cells) <= 3 and setting_of(first) in STRAY_SETTINGS and _is_apart(block, row):
        return True
    if _is_total_row(block, row, texts) if any(map(is_total, texts)) else _is_bare_sum(block, row, cells):
        block.totals.append(row)
    elif first and _is_remark(block, row, first, cells):
        block.remarks.append(row)
    else:
        block.rows.append(row)
    return True


def take_like_rows(block: Block, row: int, known: set[Any]) -> int:
    """Adds the rows that follow this row of data and are plainly more of the same. Returns the last.

    They have its length and its kinds of cell, and no word that is not in `known`, the words of earlier data.
    """
    rows, numbers, model = block.grid.rows, block.grid.numbers, block.grid.rows[row]
    if block.wide:
        return row
    own = range(block.columns[0], min(block.columns[-1] + 1, len(model)))
    wordy = [column for column in own if not is_number(model[column])]
    probes = [column for column in dict.fromkeys((own[0], own[-1])) if column not in wordy] if own else []
    if not probes or len(model) > block.columns[-1] + 1 or any(c is not None for c in model[: own[0]]):
        return row
    known.update(model[column] for column in wordy)
    wordy += range(own[0])
    known.add(None)
    last, size, width = row, 8, len(model)
    while size:
        end = min(last + size, len(rows) - 1)
        chunk = rows[last + 1 : end + 1]
        if (
            chunk
            and numbers[end] - numbers[last] == len(chunk)
            and set(map(len, chunk)) == {width}
            and all(known.issuperset(map(itemgetter(column), chunk)) for column in wordy)
            and all(_are_figures(list(map(itemgetter(column), chunk))) for column in probes)
        ):
            last, size = end, min(size * 4, 4096) if size > 4 else size
        else:
            size //= 4
    block.rows += range(row + 1, last + 1)
    return last


def _are_figures(cells: list[Any]) -> bool:
    kinds = set(map(type, cells))
    if kinds == {str}:
        return DIGITS.issuperset(map(itemgetter(0), cells))
    return kinds <= {float, datetime.datetime}


def _gives_units(block: Block, row: int, cells: list[Any]) -> bool:
    """Whether a row below the data holds nothing but the units of the numbers above it."""
    if not (block.rows and block.header_rows) or not all(
        type(cell) is str and parse_unit(cell) for cell in cells
    ):
        return False
    units = {parse_unit(cell) for cell in cells}
    grid = block.grid
    under = (grid.cell(block.rows[-1], c) for c in block.columns if grid.cell(row, c) is not None)
    return any(unit and len(unit) > 1 for unit in units) and any(map(is_number, under))


def _is_apart(block: Block, row: int) -> bool:
    return (
        bool(block.rows)
        and block.grid.numbers[row] > block.grid.numbers[block.rows[-1]] + 1
        and not holds_settings(block)
    )


def _sums(block: Block, row: int) -> list[bool]:
    """For each number in the row, whether it is the sum of several above it."""

    def number(cell: Any) -> float:
        if isinstance(cell, str):
            return parse_number(cell) or parse_number(cell, ",") or 0.0
        return cell if isinstance(cell, float) else 0.0

    sums = []
    for column in block.columns:
        if total := number(block.grid.cell(row, column)):
            parts = [part for part in map(number, block.cells(column)) if part]
            sums.append(len(parts) > 1 and math.isclose(total, sum(parts)))
    return sums


def _is_bare_sum(block: Block, row: int, cells: list[Any]) -> bool:
    """A total with no label, or one such as "System": every number is its column's sum."""
    grid, first = block.grid, block.columns[0]
    whole = type(cells[0]) is str and bool(_WHOLE.fullmatch(cells[0].strip()))
    cells = cells[whole:]
    if (
        not 1 < len(block.rows) < 5000
        or (grid.cell(row, first) is not None and not whole)
        or grid.cell(block.rows[-1], first) is None
    ):
        return False
    return not own_table(grid) and all(map(is_number, cells)) and all(_sums(block, row) or [False])


def _is_total_row(block: Block, row: int, texts: list[str]) -> bool:
    """A plant may be called "Total Energies 1", but then it has a bus, as the rows above it do."""
    if not block.header_rows or any(setting_of(text) for text in texts[:1] if len(block.columns) <= 4):
        return False
    if any(_sums(block, row)) and is_total(texts[0]) and len(texts[0].split()) == 1:
        return True
    for column in block.columns:
        header, cell = block.grid.cell(block.header_rows[0], column), block.grid.cell(row, column)
        if isinstance(header, str) and terms_of(header).keys() & {"bus", "from", "to", "buses", "site"}:
            return cell is None or (type(cell) is str and (is_total(cell) or is_unit(cell)))
    return is_total(texts[0]) and len(texts) <= 2


def _is_remark(block: Block, row: int, first: str, cells: list[Any]) -> bool:
    if all(type(cell) is str and not cell.strip("-=_ ") for cell in cells):
        return True
    if is_number(first) or (len(cells) > 1 and any(map(is_number, cells)) and not first.endswith(":")):
        return False
    if len(cells) > 1:
        return first.endswith(":") and len(cells) < len(block.columns)
    if setting_of(first):
        return False
    prose = len(first.split()) > 2 or ":" in first or first[0] in "#*(%/"
    return prose or len(block.columns) > 3 or block.grid.follows_gap(row)
