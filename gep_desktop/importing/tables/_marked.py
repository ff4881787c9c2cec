"""Tables as the user has marked them: a range with its header row, or two joined on a key."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace

from gep_desktop.case import as_place, loosely
from gep_desktop.importing.cells import Grid, column_index, letter
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables._block import Block, Heading
from gep_desktop.importing.tables._mapping import Join, Mapping, TableMapping
from gep_desktop.importing.tables._row_roles import take_row
from gep_desktop.importing.terms import split_header

_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,8}) ?: ?\$?([A-Z]{1,3})\$?(\d{0,8})")


def marked(blocks: list[Block], mapping: Mapping, report: Report) -> list[Block]:
    """The blocks found are never changed."""
    found, blocks = {block.name: block for block in blocks}, list(blocks)
    for name, table in mapping.tables.items():
        # A further table on a sheet is named after the first.
        home = found.get(name) or found.get(name.rpartition(" #")[0])
        if table.cells and home and (block := _cut(home, name, table, report)):
            at = next((i for i, other in enumerate(blocks) if other.name == name), len(blocks))
            before, after = (
                [other for other in part if not _gives_way(other, block, mapping)]
                for part in (blocks[:at], blocks[at + 1 :])
            )
            blocks = [*before, block, *after]
    for name, table in mapping.tables.items():
        if table.join and any(block.name == name for block in blocks):
            blocks = _with_join(blocks, name, table.join, report)
    return blocks


def corners_of(cells: str, last_row: int) -> tuple[int, int, int, int] | None:
    """Top, left, bottom and right of a range: row numbers and column indexes. None if it is not one."""
    if not (match := _RANGE.fullmatch(cells.strip().upper())):
        return None
    left, right = sorted(map(column_index, (match[1], match[3])))
    top, bottom = sorted((int(match[2]), int(match[4] or max(last_row, int(match[2])))))
    return (top, left, bottom, right) if top else None


def _cut(home: Block, name: str, table: TableMapping, report: Report) -> Block | None:
    grid, where = home.grid.turned_from or home.grid, f"Mapping, table {name}"
    corners = corners_of(table.cells or "", grid.numbers[-1])
    if not corners:
        report.error(where, f'"{table.cells}" is not a range. Write it like B3:H40, or B3:H to the last row.')
        return None
    top, left, bottom, right = corners
    rows = range(bisect_left(grid.numbers, top), bisect_right(grid.numbers, bottom))
    columns = list(range(left, min(right + 1, max(map(len, grid.rows)))))
    if not rows or not columns:
        report.error(where, f"The range {table.cells} is empty. Give the cells that hold the table.")
        return None
    header = rows[0] if table.header_row is None else bisect_left(grid.numbers, table.header_row)
    if table.header_row and (header not in rows or grid.numbers[header] != table.header_row):
        report.error(
            where, f"Row {table.header_row} is blank or outside {table.cells}. Choose another header row."
        )
        return None
    # Rows of the range above the header row hold units, or the names of groups of columns.
    headers = [] if table.header_row == 0 else list(range(header, rows[0] - 1, -1))
    block = Block(
        grid,
        columns,
        headers,
        name=name,
        alone=home.alone and home.name == name,
        whole_file=home.whole_file,
        marked=True,
    )
    for row in rows:
        if not take_row(block, row):
            break
    if not block.rows and not headers:
        report.error(where, f"The range {table.cells} is empty. Give the cells that hold the table.")
        return None
    return block


def _gives_way(other: Block, block: Block, mapping: Mapping) -> bool:
    """Whether a table that was found lies in a range that the user has marked."""
    if (entry := mapping.tables.get(other.name)) and entry.cells:
        return False
    if other.grid.turned_from is block.grid:
        return True
    shared = other.grid is block.grid and not set(other.columns).isdisjoint(block.columns)
    return shared and not set(other.rows).isdisjoint((*block.rows, *block.header_rows))


def _key(block: Block, label: str, where: str, report: Report) -> Heading | None:
    heading = next((heading for heading in block.headings if heading.label == label), None)
    if heading is None:
        columns = some((heading.label for heading in block.headings), 30)
        report.error(where, f'{block.name} has no column "{label}" to join on. Its columns are: {columns}.')
    return heading


def _with_join(blocks: list[Block], name: str, join: Join, report: Report) -> list[Block]:
    by_name, where = {block.name: block for block in blocks}, f"Mapping, table {name}"
    extra, main = by_name[name], by_name.get(join.table)
    if main is None or main is extra or main.joins or not (main.header_rows and extra.header_rows):
        others = some(block.name for block in blocks if block is not extra and not block.joins)
        report.error(
            where, f'It cannot be joined to "{join.table}". Both need headers. Choose from: {others}.'
        )
        return blocks
    own, theirs = _key(extra, join.column, where, report), _key(main, join.to, where, report)
    if own is None or theirs is None:
        return blocks
    row_of: dict[str, int] = {}
    for row, cell in zip(extra.rows, extra.cells(own.column), strict=True):
        if cell is not None and row_of.setdefault(loosely(as_place(cell)), row) != row:
            message = f'Duplicate: "{as_place(cell)}" is here twice. Remove one, or join the other way round.'
            report.error(extra.grid.where(row, own.column), message, extra)
    keys = [as_place(cell) for cell in main.cells(theirs.column)]
    partners = {row: row_of.get(loosely(key)) for row, key in zip(main.rows, keys, strict=True)}
    if alone := [key for key in keys if loosely(key) not in row_of]:
        say = report.error if len(alone) == len(keys) else report.warn
        say(main.where(theirs), f"{name} has no row for {some(dict.fromkeys(alone), 8)}. Check the keys.")
    matched = set(partners.values())
    if spare := [
        key for row, key in zip(extra.rows, extra.cells(own.column), strict=True) if row not in matched
    ]:
        report.warn(
            extra.where(own),
            f"Rows that match none of {main.name} are left out: {some(map(as_place, spare), 8)}.",
        )
    wide = _widened(main, extra, own, partners)
    done = replace(extra, joins=wide, unmatched=len(spare))
    return [wide if block is main else done if block is extra else block for block in blocks]


def _widened(main: Block, extra: Block, key: Heading, partners: dict[int, int | None]) -> Block:
    grid, first = main.grid, max(map(len, main.grid.rows))
    added = [heading for heading in extra.headings if heading is not key]
    rows, origins = list(grid.rows), [partners.get(row) for row in range(len(grid.rows))]
    origins[main.header_rows[0]] = extra.header_rows[0]
    for row, origin in enumerate(origins):
        if origin is not None:
            cells = rows[row] + [None] * (first + extra.columns[-1] + 1 - len(rows[row]))
            for heading in added:
                header = row == main.header_rows[0]
                cells[first + heading.column] = (
                    _header(heading) if header else extra.grid.cell(origin, heading.column)
                )
            rows[row] = cells
    wide: Grid = replace(grid, rows=rows, joined=(first, extra.grid, origins, grid))
    return replace(main, grid=wide, columns=[*main.columns, *(first + heading.column for heading in added)])


def _header(heading: Heading) -> str:
    """In one row, with any unit that another row gave."""
    name = heading.name or f"column {letter(heading.column)}"
    return name if not heading.unit or split_header(name).unit else f"{name} ({heading.unit})"
