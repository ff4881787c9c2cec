"""Lays a mapping over the proposed readings, and turns readings back into a mapping."""

from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables._mapping import ColumnMapping, Mapping, TableMapping
from gep_desktop.importing.tables._matching import fits
from gep_desktop.importing.tables._proposal import read_as
from gep_desktop.importing.tables._reading import Choice, Reading
from gep_desktop.importing.terms import DIMENSIONS, KINDS, parse_unit

UNUSED = "ignore"


def entry_name(reading: Reading, mapping: Mapping, present: set[str]) -> str | None:
    """The mapping's entry for a table: by its name, else one left over that has the same headers."""
    if reading.block.name in mapping.tables:
        return reading.block.name
    labels = sorted(choice.heading.label for choice in reading.choices)
    spare = (name for name, table in mapping.tables.items() if name not in present and table.headers)
    return next((name for name in spare if sorted(mapping.tables[name].headers) == labels), None)


def corrected(proposed: list[Reading], mapping: Mapping, report: Report) -> list[Reading]:
    """Fresh readings: the proposals themselves are never changed."""
    used, readings = {proposal.block.name for proposal in proposed}, []
    for proposal in proposed:
        name = entry_name(proposal, mapping, used)
        table = mapping.tables[name] if name else TableMapping()
        used.add(name or "")
        if table.kind is not None and table.kind not in KINDS:
            report.error(
                f"Mapping, table {name}", f'Unknown kind "{table.kind}". Use one of: {", ".join(KINDS)}.'
            )
        chosen = None if proposal.block.joins else KINDS.get(table.kind or "")
        reading = read_as(proposal.block, chosen or proposal.kind, "" if chosen else proposal.reason)
        reading.by_user = chosen is not None
        if not proposal.block.joins:
            _correct_columns(reading, table, report)
        readings.append(reading)
    if missing := [name for name in mapping.tables if name not in used]:
        tables = some(proposal.block.name for proposal in proposed)
        report.warn("Mapping", f"Its entries for {some(missing)} match no table. The tables are: {tables}.")
    return readings


def _correct_columns(reading: Reading, table: TableMapping, report: Report) -> None:
    by_label = {choice.heading.label.casefold(): choice for choice in reading.choices}
    by_label |= {choice.heading.label: choice for choice in reading.choices}
    for label, column in table.columns.items():
        where = f"Mapping, table {reading.block.name}, column {label}"
        if choice := by_label.get(label) or by_label.get(label.casefold()):
            if fault := _correct(reading, choice, column):
                report.error(where, fault)
        elif column.field != UNUSED:
            columns = some((choice.heading.label for choice in reading.choices), 30)
            report.error(where, f"The table has no such column. Its columns are: {columns}.")


def _correct(reading: Reading, choice: Choice, column: ColumnMapping) -> str | None:
    fields = reading.kind.by_key
    if column.field not in (None, UNUSED, *fields):
        return f'Unknown field "{column.field}". Use {UNUSED} or one of: {", ".join(fields)}.'
    choice.by_user = True
    if column.field is not None:
        field = fields.get(column.field)
        for other in reading.all(field.key) if field and not field.many else ():
            other.field = None
        choice.misspelt &= field is choice.field
        choice.field, choice.guessed = field, False
    if choice.field and column.unit:
        units = DIMENSIONS.get(choice.field.dimension, {})
        unit = column.unit if column.unit in units else parse_unit(column.unit)
        if unit is None or not fits(choice.field, unit):
            return f'"{column.unit}" is not a unit of this field. Use one of: {", ".join(units) or "none"}.'
        choice.unit, choice.noted = unit, False
    return None


def as_mapping(readings: list[Reading], answers: dict[str, str], given: Mapping) -> Mapping:
    """Spells out every table and column. Units are kept only where the user set them."""
    tables = {}
    for reading in readings:
        columns = {
            choice.heading.label: ColumnMapping(
                field=choice.field.key if choice.field else UNUSED,
                unit=choice.unit
                if choice.unit not in ("", choice.heading.unit) and not choice.noted
                else None,
            )
            for choice in reading.choices
            # The columns of a series are sites, buses or hours, and may differ in the next file.
            if choice.by_user or (choice.field and not (choice.field.many or choice.asked or reading.asked))
        }
        labels = [choice.heading.label for choice in reading.choices]
        # What a question decided is kept as its answer, and what is still open is asked again.
        kind = None if reading.asked or reading.unsettled else reading.kind.key
        entry = given.tables.get(reading.block.name, TableMapping())
        tables[reading.block.name] = entry.model_copy(
            update={"kind": kind, "columns": columns, "headers": labels}
        )
    return Mapping(tables=tables, answers=answers, hourly=given.hourly)
