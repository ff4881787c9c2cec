"""Accounts for every row, sizes the questions, and puts what was dropped or assumed into the case."""

from collections import Counter
from dataclasses import dataclass, replace

from gep_desktop.case import Table
from gep_desktop.importing.asking import rough_mw
from gep_desktop.importing.assembly._records import Context
from gep_desktop.importing.findings import Question, some
from gep_desktop.importing.tables import Reading
from gep_desktop.importing.terms import IGNORE

UNEXPLAINED = "Not in the case, for no known reason"
_TRACED = (
    "units",
    "unit_data",
    "lines",
    "line_data",
    "loads",
    "wind_farms",
    "storage",
    "dc_links",
    "candidate_units",
)
"""Kinds whose rows are followed one by one into the case. Those of the others are taken as they are."""
_NOTED_TOPICS = ("use", "capacity-of", "series", "unit", "field", "first-year", "plant", "follows")
"""Questions whose defaults leave no note of their own."""


@dataclass(frozen=True)
class Account:
    rows: int
    left_out: dict[str, int]
    """By reason."""

    @property
    def read(self) -> int:
        return self.rows - sum(self.left_out.values())

    def __str__(self) -> str:
        return "; ".join(f"{count:,}: {reason}" for reason, count in self.left_out.items())


def account_for(context: Context, reading: Reading) -> Account:
    block, fates = reading.block, context.fates.get(reading, {})
    if block.joins:
        return Account(
            len(block.rows),
            {f"No row of {block.joins.name} matches": block.unmatched} if block.unmatched else {},
        )
    if reading.kind is IGNORE:
        reason = "Not imported, as chosen" if reading.by_user else reading.reason or "Not recognised"
        return Account(
            len(block.rows), {reason[:1].upper() + reason[1:]: len(block.rows)} if block.rows else {}
        )
    if reading.kind.key not in _TRACED:
        return Account(len(block.rows), dict(Counter(filter(None, fates.values()))))
    if lost := [row for row in block.rows if row not in fates]:
        numbers = some(block.grid.numbers[row] for row in lost)
        context.report.warn(block.where(), f"These rows are not in the case: {numbers}. Check the totals.")
    return Account(
        len(block.rows), dict(Counter(filter(None, (fates.get(row, UNEXPLAINED) for row in block.rows))))
    )


def sized_questions(context: Context) -> list[Question]:
    """A question that names no MW of its own affects those of its table."""

    def sized(question: Question) -> Question:
        tables = [r for r in context.readings if f"{question.where},".startswith(f"{r.block.where()},")]
        named = [reading for reading in tables if f":{reading.block.name}:" in f"{question.name}:"]
        return (
            question
            if question.mw or not tables
            else replace(question, mw=sum(rough_mw(r) or 0 for r in named or tables) or None)
        )

    return [sized(question) for question in context.report.questions.values()]


def put_notes(context: Context, questions: list[Question]) -> None:
    report = context.report
    for question in questions:
        if question.answer is None and question.default and question.name.partition(":")[0] in _NOTED_TOPICS:
            matter = question.text.partition("?")[0].rpartition(". ")[0] or question.text
            effect = dict(question.samples).get(question.default, question.default)
            report.note("assumed", f"{matter}. Taken as: {effect}.", question.mw)
    unknown = [
        r
        for r in context.readings
        if r.kind is IGNORE and r.block.rows and r.block.header_rows and len(r.choices) > 1
    ]
    names = [
        r.block.name
        for r in unknown
        if not (r.by_user or r.reason or all(c.heading.wordy for c in r.choices))
    ]
    if names and not all(reading.clean for reading in context.readings):
        report.note("left out", f"Tables that were not recognised: {some(names, 6)}.")
    old = context.case.table("import_notes")
    rows = tuple(
        row for (action, what), mw in report.notes.items() if (row := (action, what, mw)) not in old.rows
    )
    worst = sorted(rows, key=lambda row: (row[0] != "left out", -(row[2] or 0)))
    if rows:
        context.tables["import_notes"] = Table("import_notes", old.rows + tuple(worst))
