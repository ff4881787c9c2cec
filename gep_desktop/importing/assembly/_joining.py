"""Puts several tables of units, or of lines, together."""

from collections import defaultdict

from gep_desktop.case import as_place, loosely, suggestion
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import tell
from gep_desktop.importing.assembly._twins import appended
from gep_desktop.importing.tables import Reading


def joined(context: Context, whole: list[Reading], parts: list[Reading]) -> list[Record]:
    """Tables of whole rows follow one another. A table that adds columns to named rows is joined to them."""
    records: list[Record] = []
    fields: set[str] = set()
    for reading in [*whole, *sorted(parts, key=lambda part: not part.has("bus|from_bus"))]:
        rows = context.read(reading)
        names, own = {record.get("name") for record in records} - {None}, {key for row in rows for key in row}
        same = all(row.get("name") in names for row in rows) and not reading.clean
        if records and reading in parts and not reading.has("name") and reading.has("technology"):
            _join_by_technology(context, records, rows)
        elif records and reading in parts and not reading.has("name"):
            _join_in_order(context, records, rows)
        elif records and (reading in parts or (same and own - fields and _same_places(records, rows))):
            _join(context, records, rows)
        else:
            records = appended(context, records, rows)
        fields |= own
    return records


def _same_places(records: list[Record], rows: list[Record]) -> bool:
    def place(record: Record) -> tuple[object, ...]:
        return tuple(map(record.get, ("name", "bus", "from_bus", "to_bus")))

    return set(map(place, rows)) <= set(map(place, records))


def _join_by_technology(context: Context, records: list[Record], rows: list[Record]) -> None:
    """Typical costs and outage rates fill the gaps of each unit of that technology. Sizes never do."""
    seen = set()
    for row in (row for row in rows if "technology" in row):
        kind = loosely(row["technology"])
        if kind in seen:
            message = f'Duplicate: "{row["technology"]}" is here twice. Remove one of them.'
            context.report.error(row.where("technology"), message, row.reading)
        seen.add(kind)
        alike = [r for r in records if kind in {loosely(r.get(key, "")) for key in ("technology", "fuel")}]
        for record in alike:
            own = {"marginal_cost"} if record.keys() & {"heat_rate", "efficiency", "fuel_price"} else set()
            for key in row.keys() - record.keys() - own - {"bus", "count", "capacity_mw"}:
                record[key], record.units[key] = row[key], row.units.get(key, "")
        tell(context, alike, f"Missing values are those of {row['technology']} in {row.reading.block.name}")


def _join_in_order(context: Context, records: list[Record], rows: list[Record]) -> None:
    for row in rows[:1]:
        where = row.reading.block.where()
        if len(rows) != len(records) or records[0].reading is not records[-1].reading:
            message = f"These {len(rows)} rows have no names, and do not pair with the rows of one table."
            context.report.error(where, f"{message} Give both tables a Name column.")
            return
        context.report.notice(where, f"Joined to {records[0].reading.block.name} row by row, in order.")
    for record, row in zip(records, rows, strict=False):
        record.update(row | record)
        record.units = row.units | record.units


def _join(context: Context, records: list[Record], rows: list[Record]) -> None:
    exact, loose = defaultdict(list), defaultdict(list)
    for record in (record for record in records if "name" in record):
        exact[as_place(record["name"])].append(record)
        loose[loosely(as_place(record["name"]))].append(record)
    seen, clashes = set(), defaultdict(list)
    for row in rows:
        name = as_place(row.get("name"))
        targets = exact.get(name) or loose.get(loosely(name), [])
        if not targets:
            message = f'"{name}" is in no table that this one adds to, so the row is left out.'
            context.report.warn(row.where("name"), message + suggestion(name, list(exact)[:500]))
        elif id(targets[0]) in seen:
            context.report.error(row.where("name"), f'Duplicate: "{name}" is here twice. Remove one of them.')
        for target in targets:
            seen.add(id(target))
            for key, value in row.items():
                if key not in target:
                    target[key], target.units[key] = value, row.units.get(key, "")
                elif target[key] != value and key != "name":
                    clashes[row.reading.kind.by_key[key].column.label].append(row)
    for label, differing in clashes.items():
        tell(context, differing, f"{label} differs from the main table, whose value is kept", warn=True)
