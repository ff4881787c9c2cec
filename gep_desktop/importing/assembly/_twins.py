"""Asks about what is there twice: a column under the same header, or a copy of a table."""

from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.tables import Reading
from gep_desktop.importing.terms import key_of


def choose_among_twin_columns(context: Context) -> None:
    for reading in context.readings:
        block = reading.block
        for used in [c for c in reading.choices if c.field and not (c.field.many or c.by_user)]:
            twins = {
                other.heading.label: other
                for other in reading.choices
                if not (other.field or other.by_user or other.heading.empty)
                and key_of(other.heading.name) == key_of(used.heading.name) != ""
                and block.parts(other.heading.column)[1:] == block.parts(used.heading.column)[1:]
                and block.cells(other.heading.column) != block.cells(used.heading.column)
            }
            if twins:
                label, where = used.heading.label, block.where(next(iter(twins.values())).heading)
                text = f'Several columns are headed "{used.heading.name}", and they differ. Which is meant?'
                answer = context.report.ask(f"column:{block.name}:{label}", where, text, (label, *twins))
                if answer != label:
                    twins[answer].field, used.field = used.field, None


def _likeness(record: Record) -> tuple[object, ...]:
    if "from_bus" in record:
        ends = frozenset((record["from_bus"], record.get("to_bus")))
        return ends, record.get("reactance", record.get("susceptance"))
    return record.get("name"), record.get("bus"), None if "name" in record else record.get("capacity_mw")


def appended(context: Context, records: list[Record], rows: list[Record]) -> list[Record]:
    """One table's rows after the others'. A copy of a sheet, kept as a backup, would double the system."""
    earlier: dict[tuple[object, ...], Reading] = {_likeness(record): record.reading for record in records}
    alike = [earlier[likeness] for likeness in map(_likeness, rows) if likeness in earlier]
    if 2 * len(alike) <= len(rows):
        return records + rows
    block, other = rows[0].reading.block, alike[0]
    text = (
        f"{len(alike)} of the {len(rows)} rows of {block.name} are like rows of {other.block.name}. "
        "Leave this table out, let it replace that one, or add its rows?"
    )
    answer = context.report.ask(f"copy:{block.name}", block.where(), text, ("leave-out", "replace", "add"))
    if answer == "add":
        return records + rows
    dropped, kept = (other.block, block) if answer == "replace" else (block, other.block)
    context.report.notice(dropped.where(), f"Table {dropped.name} is left out in favour of {kept.name}.")
    return [record for record in records + rows if record.reading.block is not dropped]
