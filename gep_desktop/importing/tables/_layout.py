"""Finds the tables on a sheet by their content: where headers are, and which rows are data."""

import datetime
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from gep_desktop.case import as_place, as_text
from gep_desktop.importing.cells import Grid, Quoted
from gep_desktop.importing.tables._block import Block, is_number
from gep_desktop.importing.tables._own_layout import own_table
from gep_desktop.importing.tables._row_roles import (
    DIGITS,
    filled,
    header_cells,
    holds_settings,
    names_settings,
    take_like_rows,
    take_row,
)
from gep_desktop.importing.terms import is_term, is_unit, key_of, parse_time, setting_of, topics_of

_MOST_HEADER_ROWS = 8
_MOST_BARE_ROWS = 30


def find_blocks(grid: Grid) -> list[Block]:
    blocks: list[Block] = []
    current: list[Block] = []
    own = own_table(grid)
    if own == "profiles":
        return [Block(grid, list(range(max(map(len, grid.rows)))), [0], rows=list(range(1, len(grid.rows))))]
    row = -1
    known: set[Any] = set()
    while (row := row + 1) < len(grid.rows):
        cells = grid.rows[row]
        if own and row == 0:
            columns = next(_segments(grid, 0))
            blocks.append(Block(grid, columns, [0, *_header_below(grid, 0, columns)]))
            current = list(blocks)
        texts = [cell for cell in cells if isinstance(cell, str) and cell[0] not in DIGITS]
        opening = not current or grid.follows_gap(row)
        if not current and not texts and _numbers_its_columns(grid, row):
            blocks.append(_with_header(grid, row, list(range(len(cells))), []))
            current = blocks[-1:]
        elif not current and row > _MOST_BARE_ROWS and not grid.follows_gap(row) and is_number(cells[-1]):
            continue
        elif len(texts) > 1 or (texts and is_term(texts[0])) or (opening and (texts or cells[0] is None)):
            # In an export, a row without a gap above it is data, however much it looks like a header.
            for columns in () if own and current and not grid.follows_gap(row) else _segments(grid, row):
                over = [
                    block
                    for block in current
                    if block.columns[0] <= columns[-1] >= columns[0] <= block.columns[-1]
                ]
                if any(row <= max(block.header_rows, default=-1) for block in over):
                    continue
                if over and all(_goes_on(block, row) for block in over):
                    continue
                if block := _start(grid, row, columns, over):
                    _take_back(over, block)
                    current = [other for other in current if other not in over] + [block]
                    blocks.append(block)
        current = [block for block in current if take_row(block, row)]
        if len(current) == 1 and current[0].rows[-1:] == [row] and len(current[0].rows) > _MOST_BARE_ROWS:
            row = take_like_rows(current[0], row, known)
    if not blocks and grid.rows:
        blocks.append(
            Block(grid, list(range(max(map(len, grid.rows)))), [], rows=list(range(len(grid.rows))))
        )
    return blocks


def _numbers_its_columns(grid: Grid, row: int) -> bool:
    """Whether rising whole numbers, those of buses, head a long table of other numbers."""

    def rising(cells: list[Any]) -> bool:
        texts = [as_place(cell) for cell in cells]
        return all(map(str.isdecimal, texts)) and all(int(a) < int(b) for a, b in pairwise(texts))

    if row > 2 or len(grid.rows[row]) < 2 or len(grid.rows) < row + 24 or not rising(grid.rows[row]):
        return False
    below = grid.rows[row + 1 : row + 6]
    if any(len(cells) != len(grid.rows[row]) for cells in below):
        return False
    whole = any(as_place(cell).isdecimal() for cell in below[0] if cell not in (0, "0"))
    return _count_up(grid.rows[row]) or not whole or (len(below[0]) > 4 and not any(map(rising, below)))


def _goes_on(block: Block, row: int) -> bool:
    """Whether a row has numbers where the row of data just above it has them."""
    grid = block.grid
    if block.rows[-1:] != [row - 1] or grid.follows_gap(row) or not block.header_rows:
        return False
    above = [column for column in block.columns[:40] if is_number(grid.cell(row - 1, column))]
    below = [cell for column in above if (cell := grid.cell(row, column)) is not None]
    return 2 * sum(map(is_number, below)) > len(below)


def _segments(grid: Grid, row: int) -> Iterator[list[int]]:
    """Runs of columns between gutters, which are blank in this row and the next few."""
    own = {column for column, cell in enumerate(grid.rows[row]) if cell is not None}
    used = set(own)
    for below in range(row + 1, min(row + 4, len(grid.rows))):
        if below > row + 1 and grid.follows_gap(below):
            break
        used.update(column for column, cell in enumerate(grid.rows[below]) if cell is not None)
    for _, run in groupby(enumerate(sorted(used)), lambda pair: pair[1] - pair[0]):
        if own.intersection(columns := [column for _, column in run]):
            yield columns


def _known(cells: list[Any], digits: bool = True) -> int:
    """How many different known headers there are. "Bus 1" may be a header, but is more often a bus."""
    texts = {cell for cell in cells if isinstance(cell, str) and (digits or not re.search(r"\d", cell))}
    return len({key_of(text) for text in texts if is_term(text)})


def _are_labels(numbers: list[Any]) -> bool:
    """Numbers in a header are hours, years, dates or buses: whole and all different."""
    texts = [as_place(number) for number in numbers]
    return len(set(texts)) == len(texts) and all(
        isinstance(n, datetime.datetime) or re.fullmatch(r"\d+|.*\d[:/-]\d.*", text)
        for n, text in zip(numbers, texts, strict=True)
    )


def _count_up(numbers: list[Any]) -> bool:
    texts = [as_place(number) for number in numbers]
    return len(texts) > 2 and all(a.isdecimal() and b == str(int(a) + 1) for a, b in pairwise(texts))


def _are_hours(numbers: list[Any]) -> bool:
    return all(map(parse_time, numbers)) or (_count_up(numbers) and as_place(numbers[0]) in ("0", "1"))


def _start(grid: Grid, row: int, columns: list[int], over: list[Block]) -> Block | None:
    cells = filled(grid, row, columns)
    settled = [block for block in over if not block.header_rows or _known(header_cells(block)) > 0]
    if (
        any(holds_settings(block) for block in over)
        and any(isinstance(c, str) and setting_of(c) for c in cells[:2])
        and _known(cells) < 3
    ):
        return None
    if not settled and _starts_settings(grid, row, columns):
        return Block(grid, columns, [], title="Settings")
    numbers = [cell for cell in cells if is_number(cell)]
    if numbers and not _are_labels(numbers):
        return None
    below = filled(grid, row + 1, columns)
    above_data = any(map(is_number, below))
    if any(block.rows for block in over) and not _interrupts(grid, row, columns, over, settled):
        return None
    if settled and not any(block.rows for block in over) and not _outdoes(cells, numbers, settled):
        return None
    known = _known(cells)
    if len(cells) == 1:
        found = known == 1 and len(columns) == 1 and above_data and not over
    elif known >= 2:
        found = True
    elif numbers:
        named = _known(cells, digits=False) == 1 and (len(numbers) > 1 or not over)
        bare = grid.cell(row, columns[0]) is None and len(numbers) > 3 and _are_hours(numbers)
        found = above_data and (named or bare)
    else:
        wide = len(cells) >= len(below) - 1 and len(cells) > 1
        found = wide and (above_data or (known == 1 and _mostly(below, is_unit))) and _known(below, False) < 2
    return _with_header(grid, row, columns, over) if found else None


def _outdoes(cells: list[Any], numbers: list[Any], settled: list[Block]) -> bool:
    """Whether the row after a header is the real header, rather than the first row of data."""
    known = max(_known(header_cells(block)) if block.header_rows else 0 for block in settled)
    if any(isinstance(cell, Quoted) for cell in cells):
        return False
    if numbers:
        return (
            len(numbers) > 5
            and _count_up(numbers)
            and all(len(numbers) > len(header_cells(b)) for b in settled if b.header_rows)
        )
    return _known(cells, digits=False) >= max(known, 2)


def _interrupts(grid: Grid, row: int, columns: list[int], over: list[Block], settled: list[Block]) -> bool:
    """Whether a row below a table's data may head another table, rather than be more data."""
    cells = filled(grid, row, columns)
    numbers = [cell for cell in cells if is_number(cell)]
    known = _known(cells, digits=False)
    apart = grid.follows_gap(row) or len(filled(grid, row - 1, columns)) <= 1
    if not settled:
        return known >= 2 or (apart and (known == 1 or not numbers))
    if numbers:
        return apart and known > 0 and _count_up(numbers)
    was_numeric = any(
        is_number(grid.cell(block.rows[-1], column)) and isinstance(grid.cell(row, column), str)
        for block in over
        if block.rows
        for column in block.columns
    )
    if any(isinstance(cell, Quoted) for cell in cells) and not apart:
        return False
    return (known >= 2 and (apart or was_numeric)) or (apart and was_numeric and len(cells) > 1)


def _starts_settings(grid: Grid, row: int, columns: list[int]) -> bool:
    """Names and values with no header above them."""
    cells, below = filled(grid, row, columns), filled(grid, row + 1, columns)
    if not (2 <= len(cells) <= 4 and isinstance(cells[0], str) and setting_of(cells[0])):
        return False
    if isinstance(cells[1], str) and (is_term(cells[1]) or setting_of(cells[1])):
        return False
    named = "settings" in topics_of([grid.sheet or grid.file])
    return named or (len(below) > 1 and isinstance(below[0], str) and setting_of(below[0]) is not None)


def _mostly(cells: list[Any], test: Any) -> bool:
    return 2 * sum(type(cell) is str and bool(test(cell)) for cell in cells[:400]) > len(cells[:400])


def _with_header(grid: Grid, row: int, columns: list[int], over: list[Block]) -> Block:
    rows = [row, *_header_below(grid, row, columns)]
    top, title = row, ""
    while top > row - 2 and not grid.follows_gap(top) and _heads(grid, top - 1, columns):
        top -= 1
        rows.append(top)
    for above in range(top - 1, max(top - 4, -1), -1):
        cells = filled(grid, above, range(max(columns[0] - 1, 0), columns[-1] + 1))
        if any(above in block.rows[-3:] for block in over) and len(cells) > 1:
            break
        if len(cells) == 1 and isinstance(cells[0], str) and not topics_of([title]):
            title = as_text(cells[0])
    names = [other for other in rows if other >= row and not _mostly(filled(grid, other, columns), is_unit)]
    main = max(names or [row], key=lambda r: (len(filled(grid, r, columns)), -r))
    if _known(filled(grid, main, columns)) < _known(filled(grid, row, columns)) - 1:
        main = row
    return Block(grid, columns, sorted(rows, key=lambda other: (other != main, abs(other - main))), title)


def _heads(grid: Grid, row: int, columns: list[int]) -> bool:
    """Whether a row just above a header belongs to it, as units or as names of groups of columns."""
    cells = filled(grid, row, columns)
    if not cells or any(map(is_number, cells)) or as_text(cells[0]).endswith(":"):
        return False
    merged = sum((row, column) in grid.spans for column in columns)
    off_left = grid.cell(row, columns[0]) is None and 0 < merged < len(columns) - 2
    return _mostly(cells, is_unit) or off_left or (len(cells) > 1 and (merged > 0 or len(columns) > 2))


def _header_below(grid: Grid, row: int, columns: list[int]) -> list[int]:
    """Further header rows: all down to the last one, before the numbers, that holds units or names."""
    last = row
    if names_settings(filled(grid, row, columns)):
        return []
    for below in range(row + 1, min(row + _MOST_HEADER_ROWS, len(grid.rows))):
        cells = filled(grid, below, columns)
        fresh = [grid.cell(below, c) for c in columns if grid.cell(below, c) not in (None, grid.cell(row, c))]
        numbers = [cell for cell in cells if is_number(cell)]
        if numbers:
            # "Hour" or "Year" merged above 1, 2, 3 ...
            spanned = sum((row, column) in grid.spans for column in columns) >= len(numbers) - 1
            last = below if below == row + 1 and spanned and _count_up(numbers) else last
            break
        if any(isinstance(cell, Quoted) for cell in cells):
            break
        if _mostly(fresh, is_unit):
            last = below
        elif grid.follows_gap(below):
            break
        elif _mostly(fresh, lambda text: is_unit(text) or _known([text], False)) or (cells and not fresh):
            following = range(below + 1, below + _MOST_HEADER_ROWS)
            if any(is_number(cell) for other in following for cell in filled(grid, other, columns)):
                last = below
    return list(range(row + 1, last + 1))


def _take_back(over: list[Block], block: Block) -> None:
    """The title and upper header rows of a new table were taken for the last rows of the one above."""
    for other in over:
        for rows in (other.rows, other.remarks):
            while rows and (
                rows[-1] in block.header_rows
                or [as_text(cell) for cell in filled(block.grid, rows[-1], other.columns)] == [block.title]
            ):
                rows.pop()
