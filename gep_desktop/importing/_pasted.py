"""Reads rows that were pasted with their headings into one table of the case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import TABLES, Case, Cell, as_text, tidy
from gep_desktop.importing.assembly import Context
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import HOW_TO_ANSWER, Report
from gep_desktop.importing.tables import Block, Choice, Reading, is_number, read_as
from gep_desktop.importing.terms import KINDS, WHOLE_COSTS, YEARLY_COSTS, key_of

_NEED_MORE = ("ohm", "ohm/km", "A", "kA", *YEARLY_COSTS, *WHOLE_COSTS)
"""Units that other columns or tables are needed to convert."""


@dataclass(frozen=True)
class Pasted:
    cells: dict[str, list[Cell]]
    """By column key, one cell for each row after the headings, in the table's own units."""
    unused: list[str]
    """Headings that name no column of the table."""


def read_pasted(rows: Sequence[Sequence[str]], key: str, decimal: str = ".") -> Pasted | None:
    """None if the first row is not headings. Raises InputError where a column's unit is in doubt."""
    if len(rows) < 2 or key not in KINDS:
        return None
    grid = Grid("Pasted cells", decimal=decimal)
    grid.rows = [[as_text(cell) or None for cell in row] for row in rows]
    grid.numbers = list(range(1, len(rows) + 1))
    block = Block(grid, list(range(max(map(len, rows)))), [0], rows=list(range(1, len(rows))))
    reading = read_as(block, KINDS[key])
    for choice in reading.choices:
        if choice.guessed and not choice.misspelt:
            choice.field = None
    _match_own_labels(reading)
    if not _are_headings(reading):
        return None
    context = Context([reading], Report({"decimal": "comma" if decimal == "," else "point"}), Case())
    wanted = (*TABLES[key].keys, "reactance", "tap")
    if not reading.has("reactance"):
        wanted = TABLES[key].keys
    used = [choice for choice in reading.choices if choice.field and choice.field.key in wanted]
    cells = {choice.field.key: _column(context, reading, choice) for choice in used if choice.field}
    if "reactance" in cells:
        taps = cells.pop("tap", [None] * len(block.rows))
        cells["susceptance"] = list(map(_susceptance, cells.pop("reactance"), taps))
    return Pasted(cells, [choice.heading.label for choice in reading.choices if choice not in used])


def _match_own_labels(reading: Reading) -> None:
    """Pasted into one of our tables, "Emissions" with no unit can only be ours."""
    for field in (field for field in reading.kind.fields if field.exact and not reading.has(field.key)):
        for choice in reading.choices:
            if not choice.field and key_of(choice.heading.name) == key_of(field.column.label):
                choice.field = field
                break


def _are_headings(reading: Reading) -> bool:
    """A unit may be called "Plant" and a bus "A", but no row of data has words where numbers belong."""
    top = [cell for cell in reading.block.grid.rows[0] if cell is not None]
    known = [choice for choice in reading.choices if choice.field]
    if not known or any(map(is_number, top)):
        return False
    return any(
        choice.field
        and (choice.field.numeric or key_of(choice.heading.name) == key_of(choice.field.column.label))
        for choice in known
    ) or (len(known) > 1 and all(len(choice.heading.name) > 1 for choice in known))


def _column(context: Context, reading: Reading, choice: Choice) -> list[Any]:
    """What cannot be read stays text, for the checks to name."""
    assert choice.field
    values = context.column(reading, choice)
    heading = choice.heading
    doubts = [problem for problem in context.report.problems if HOW_TO_ANSWER in problem.message]
    plain = choice.field.column.header if choice.field.native else f"{choice.field.column.label} (p.u.)"
    if doubts:
        doubt = doubts[0].message.partition(HOW_TO_ANSWER)[0]
        raise InputError([Problem(f'{doubt} Put the unit in the heading, as in "{plain}", and paste again.')])
    odd = choice.used_unit in _NEED_MORE and choice.used_unit != choice.field.column.unit
    if (
        odd and choice.field.dimension != "fixed cost" and choice.field.dimension != "money"
    ) or choice.on_rating:
        raise InputError(
            f'"{heading.label}" cannot be converted without other data. Paste it as "{plain}", or save the '
            "table in a file and import that."
        )
    scale = context.base_mva / choice.base if choice.base else 1
    texts = reading.block.cells(heading.column)
    return [
        as_text(text)
        if value is None and text and not _is_blank(choice, text)
        else value
        if scale == 1 or not isinstance(value, float)
        else value * scale
        for (value, _), text in zip(values, texts, strict=True)
    ]


def _is_blank(choice: Choice, text: str) -> bool:
    assert choice.field
    return not choice.field.column.required and text.casefold() in (
        "-",
        "–",
        "na",
        "n/a",
        "inf",
        "unlimited",
        "0",
    )


def _susceptance(reactance: Cell, tap: Cell) -> Cell:
    if not isinstance(reactance, float) or isinstance(tap, str):
        return tap if isinstance(tap, str) else reactance
    return tidy(1 / (reactance * (tap or 1))) if reactance else "reactance 0"
