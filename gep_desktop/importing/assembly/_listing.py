"""Lists everything in the files that the import did not use, so that nothing is dropped silently."""

import re

from gep_desktop.case import TABLES, Table, as_text
from gep_desktop.importing.assembly._records import Context
from gep_desktop.importing.assembly._settings import Cells
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables import Choice, Reading, fits, is_number, titled_kind
from gep_desktop.importing.terms import IGNORE, LATER_TABLES, LOOSE, SERIES, hints_at

_MOST_LOOSE = 2000
_OTHER_MONEY = re.compile(r"€|£|\b(?:EUR|GBP|CHF|DKK|NOK|SEK)\b", re.IGNORECASE)


def loose_cells(grid: Grid, readings: list[Reading]) -> Cells:
    """Cells that belong to no imported table: all of them, or the first many."""
    spans: dict[int, list[range]] = {}
    first = readings[0].block
    every_row = len(first.rows) + len(first.header_rows) == len(grid.rows) and readings[0].kind is not IGNORE
    if every_row and first.columns[0] == 0 and first.columns[-1] + 1 >= max(map(len, grid.rows)):
        return set()
    for block in (reading.block for reading in readings if reading.kind is not IGNORE):
        for row in (*block.header_rows, *block.rows, *block.totals, *block.remarks):
            spans.setdefault(row, []).append(range(block.columns[0], block.columns[-1] + 1))
    loose: Cells = set()
    for row, cells in enumerate(grid.rows):
        own = spans.get(row, [])
        if len(loose) >= _MOST_LOOSE:
            break
        if not any(span.start == 0 and span.stop >= len(cells) for span in own):
            loose |= {
                (row, c) for c, cell in enumerate(cells) if cell is not None and not any(c in s for s in own)
            }
    return loose


def list_loose(grid: Grid, readings: list[Reading], loose: Cells, context: Context) -> None:
    """Unknown tables, and then what stands between the tables."""
    report, everything = context.report, context.readings
    for reading in (reading for reading in readings if reading.kind is IGNORE):
        block = reading.block
        rows = (*block.header_rows, *block.rows, *block.remarks)
        top, bottom, span = min(rows, default=0), max(rows, default=-1), set(block.columns)
        own = {(row, column) for row, column in loose if column in span and top <= row <= bottom}
        loose = loose - own
        if not block.rows or (not own and len(loose) < _MOST_LOOSE):
            continue
        columns = some((choice.heading.label for choice in reading.choices), 8)
        if block.joins:
            report.notice(block.where(), f"Table {block.name} is joined to {block.joins.name}.")
        elif reading.by_user:
            report.notice(block.where(), f"Table {block.name} is not imported, as chosen.")
        elif reading.reason:
            report.warn(block.where(), f"Table {block.name} is not imported: {reading.reason}.")
        elif (
            (kind := titled_kind(block))
            and kind.key in (*TABLES, "settings")
            and kind.key not in LATER_TABLES
            and not any(other.kind is kind for other in everything)
            and len(block.rows) > 1
            and block.alone
            and not any(map(is_number, grid.rows[0]))
        ):
            headers = some(
                field.column.header for field in kind.fields if field.native or kind.key == "settings"
            )
            message = f"This cannot be read as {kind.title}, whose headers are: {headers}."
            report.error(
                block.where(),
                f"{message} Correct them, or say what the table is in the import window or a mapping.",
            )
        elif not block.header_rows:
            report.notice(
                block.where(), "No table with headers was found here, so nothing is imported from it."
            )
        else:
            remedy = "If it is needed, say what it is in the import window or in a mapping."
            report.warn(
                block.where(), f"Table {block.name} ({columns}) is not recognised and not imported. {remedy}"
            )
    if loose and any(reading.kind is not IGNORE for reading in readings):
        numbers = sum(is_number(grid.cell(*spot)) for spot in loose)
        shown = some(
            (f"{grid.reference(*spot)} ({as_text(grid.cell(*spot))[:30]})" for spot in sorted(loose)), 5
        )
        (report.warn if numbers > 2 else report.notice)(
            grid.where(), f"Cells outside the tables are not used: {shown}."
        )


def list_unused(reading: Reading, report: Report, hourly: bool, timed: bool) -> None:
    block = reading.block
    grid, where = block.grid, block.where()
    if not block.rows:
        return
    unused = [
        choice for choice in reading.choices if not (choice.field or choice.heading.empty or choice.asked)
    ]
    unused = [choice for choice in unused if not block.holds_units(choice.heading.column)]
    for choice in list(unused):
        if remark := _why_unused(reading, choice):
            (report.notice if "charging" in remark else report.warn)(block.where(choice.heading), remark)
            unused.remove(choice)
    unused += [choice for choice in reading.choices if choice.field and choice.field.hourly and not hourly]
    for choice in reading.all("weight") if reading.kind.key in SERIES and not timed else ():
        report.warn(
            block.where(choice.heading),
            f'"{choice.heading.label}" is not used: every row of a series counts the same.',
        )
    if unused:
        report.notice(where, f"Columns not used: {some((choice.heading.label for choice in unused), 80)}.")
    for choice in reading.choices:
        if choice.guessed and choice.field:
            message = (
                f'"{choice.heading.label}" is not a known header. It is taken as {choice.field.column.label}.'
            )
            report.warn(block.where(choice.heading), message)
        if choice.field and any(_OTHER_MONEY.search(part) for part in block.parts(choice.heading.column)):
            report.notice(grid.file, "Money in another currency is read as $, one for one.")
    if noted := [f"{choice.heading.label} in {choice.unit}" for choice in reading.choices if choice.noted]:
        report.notice(where, f"Units are taken from a title or remark: {some(noted)}.")
    if block.totals:
        report.notice(where, f"Total rows are skipped: {some(grid.numbers[row] for row in block.totals)}.")
    for row in block.remarks[:10]:
        text = next(as_text(cell) for cell in grid.rows[row][block.columns[0] :] if cell is not None)
        say = report.warn if row < block.rows[-1] or len(text.split()) < 3 else report.notice
        say(grid.where(row), f'"{text[:60]}" is taken as a remark or a heading, not as data.')
    if len(block.remarks) > 10:
        report.warn(
            where, f"More rows are taken as remarks: {some(grid.numbers[row] for row in block.remarks[10:])}."
        )
    for mark in sorted(set(grid.marks.values())):
        if rows := [grid.numbers[row] for row in block.rows if grid.marks.get(grid.numbers[row]) == mark]:
            report.warn(where, f"Rows that are {mark} are read like the others: {some(rows)}.")
    _check_widths(reading, report)


def _why_unused(reading: Reading, choice: Choice) -> str:
    heading = choice.heading
    if choice.by_user or choice.unit in ("MVAr", "kVAr"):
        return ""
    if "susceptance" in heading.terms and reading.has("reactance"):
        return f'"{heading.label}" beside the reactance is line charging, which is not modelled.'
    for field in (
        field for field in reading.kind.fields if field.numeric and not (field.many or field.hourly)
    ):
        ranks = [heading.terms[term] for term in field.terms if term in heading.terms]
        used = reading.first(field.key)
        if ranks and not used and heading.textual:
            return (
                f'"{heading.label}" is not used: it holds words, such as {reading.block.sample(heading, 2)}.'
            )
        if ranks and not used and not fits(field, choice.unit) and field.key != "share":
            return (
                f'"{heading.label}" is not used: {field.column.label} cannot be in {choice.unit}. If it '
                "is, set its field and unit."
            )
        rival = (
            [used.heading.terms[term] for term in field.terms if term in used.heading.terms] if used else []
        )
        if (
            ranks
            and not heading.textual
            and used
            and rival
            and not used.by_user
            and (ranks[0] == rival[0] or min(ranks[0], rival[0]) >= LOOSE)
        ):
            return f'"{heading.label}" could be {field.column.label} too. "{used.heading.label}" is used.'
    if reading.kind.key in SERIES and heading.terms.keys() & {"hours", "probability"}:
        return f'"{heading.label}" is not used: every row of a series counts the same.'
    if "owned" in reading.kind.by_key and not reading.has("owned") and hints_at(heading.label, "owned"):
        return f'"{heading.label}" is not used. If it gives Owned, choose that for it.'
    return ""


def _check_widths(reading: Reading, report: Report) -> None:
    """In a text file, a row longer than its header has had a value split in two, and all after it shifted."""
    block = reading.block
    grid = block.grid
    if grid.separator and block.header_rows and block.alone and grid is grid.original and not block.marked:
        width = max(len(grid.rows[row]) for row in block.header_rows)
        wider = max(map(len, grid.rows)) > width
        for row in (row for row in block.rows if len(grid.rows[row]) > width) if wider else ():
            message = (
                f"This row has {len(grid.rows[row])} values under {width} headers. Put quotes around any "
                f'value that holds "{grid.separator}", or give every column a header.'
            )
            report.error(grid.where(row), message, block)


def list_missing(context: Context) -> None:
    """A required column that no header gives, and no question asks for, is named once, with the remedy."""
    for key, table in context.tables.items():
        for reading in (r for r in context.of_kind(key) if r.block.rows and not (r.answers or r.reason)):
            for index, column in enumerate(TABLES[key].columns):
                if (
                    column.required
                    and not reading.has(column.key)
                    and table.rows
                    and all(row[index] is None for row in table.rows)
                ):
                    message = (
                        f"No column gives {column.header}. Choose one in the import window or in a "
                        "mapping, or add one."
                    )
                    context.report.warn(reading.block.where(), message)
    for reading in context.readings:
        lacking = [need for need in reading.kind.needs if not reading.has(need) and need != "time"]
        if (
            lacking
            and reading.block.rows
            and not context.tables.get(reading.kind.key, Table("units")).rows
            and reading.kind.key not in ("unit_data", "line_data", "storage", "dc_links")
            and not reading.answers
        ):
            label = reading.kind.by_key[lacking[0].split("|")[0]].column.label
            message = (
                f"No column gives {label}, so this cannot be read as {reading.kind.title}. Choose one, "
                "or add one."
            )
            context.report.error(reading.block.where(), message)
