"""Puts several tables of units, or of lines, together."""

from collections import defaultdict
from dataclasses import replace

from gep_desktop.case import as_place, loosely, suggestion
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import tell, without
from gep_desktop.importing.tables import Reading

_MOST_STRAYS = 3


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
            records = _appended(context, records, rows)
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
        context.settle([row], "" if alike else "No unit has this technology")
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
        context.settle(rows)
        context.report.notice(where, f"Joined to {records[0].reading.block.name} row by row, in order.")
    for record, row in zip(records, rows, strict=False):
        record.update(row | record)
        record.units = row.units | record.units


def _join(context: Context, records: list[Record], rows: list[Record]) -> None:
    exact, loose = defaultdict(list), defaultdict(list)
    for record in records:
        if name := _key_of(record, rows[0].reading.keyed_by if rows else ""):
            exact[name].append(record)
            loose[loosely(name)].append(record)
    seen, clashes, strays = set(), defaultdict(list), []
    for row in _with_steps_gathered(context, rows):
        name = as_place(row.get("name"))
        targets = exact.get(name) or loose.get(loosely(name), [])
        context.settle([row], "" if targets else "In no table that this one adds to")
        if not targets:
            strays.append(row)
        elif id(targets[0]) in seen:
            context.report.error(
                row.where("name"), f'Duplicate: "{name}" is here twice. Remove one of them.', row.reading
            )
        for target in targets:
            seen.add(id(target))
            for key, value in row.items():
                if key not in target and not (key == "name" and row.reading.keyed_by):
                    target[key], target.units[key] = value, row.units.get(key, "")
                elif key == "adder":
                    target[key] = [*target[key], *value]
                elif key not in ("name", "technology") and target[key] != value:
                    clashes[row.reading.kind.by_key[key].column.label].append(row)
    _tell_strays(context, strays, list(exact))
    _tell_clashes(context, clashes)


def _tell_clashes(context: Context, clashes: dict[str, list[Record]]) -> None:
    for label, differing in clashes.items():
        tell(context, differing, f"{label} differs from the main table, whose value is kept", warn=True)


def _tell_strays(context: Context, rows: list[Record], known: list[str]) -> None:
    if len(rows) > _MOST_STRAYS:
        tell(
            context,
            rows,
            "These are in no table that this one adds to, so their rows are left out",
            warn=True,
        )
    for row in rows if len(rows) <= _MOST_STRAYS else ():
        name = as_place(row.get("name"))
        message = f'"{name}" is in no table that this one adds to, so the row is left out.'
        context.report.warn(row.where("name"), message + suggestion(name, known[:500]))


def _key_of(record: Record, label: str) -> str:
    """Its name, or its cell in the column that another table knows it by."""
    if not label:
        return as_place(record.get("name"))
    block = record.reading.block
    return next(
        (as_place(block.grid.cell(record.row, h.column)) for h in block.headings if h.label == label), ""
    )


def _with_steps_gathered(context: Context, rows: list[Record]) -> list[Record]:
    """Several rows of a size and a price for one unit are the steps of its offer."""
    by_name = defaultdict(list)
    for row in rows:
        by_name[row.get("name")].append(row)
    if len(by_name) == len(rows) or not all({"capacity_mw", "marginal_cost"} <= row.keys() for row in rows):
        return rows
    gathered = []
    for steps in by_name.values():
        steps.sort(key=lambda step: step["marginal_cost"])
        row = steps[0].changed(
            step_mw=[s["capacity_mw"] for s in steps], step_cost=[s["marginal_cost"] for s in steps]
        )
        del row["capacity_mw"], row["marginal_cost"]
        gathered.append(row)
        context.settle(steps[1:])
    return gathered


def amend(context: Context, key: str, rows: list[Record]) -> None:
    """Puts values, given by name, into the table of the case that is there already."""
    table = context.base.table(key)
    index = {loosely(as_place(row[0])): at for at, row in table.numbered() if row[0] is not None}
    cells, strays, clashes = [list(row) for row in table.rows], [], defaultdict(list)
    for row in rows:
        at = index.get(loosely(as_place(row.get("name"))))
        context.settle([row], "In no table that this one adds to" if at is None else "")
        if at is None:
            strays.append(row)
            continue
        for position, column in enumerate(table.spec.columns[1:], 1):
            # A program's own file wins on a clash, as any main table does. An open case is being updated.
            given, old = row.get(column.key), cells[at][position]
            if given is not None and (not old or not context.appending):
                cells[at][position] = given
            elif given is not None and given != old:
                clashes[column.label].append(row)
    _tell_clashes(context, clashes)
    _tell_strays(context, strays, [str(row[0]) for row in table.rows])
    tell(context, without(rows, strays), f"Added to the {table.spec.title} of the same name")
    if len(strays) < len(rows):
        context.tables[key] = replace(table, rows=tuple(map(tuple, cells)))


def _likeness(record: Record) -> tuple[object, ...]:
    if "from_bus" in record:
        ends = frozenset((record["from_bus"], record.get("to_bus")))
        return ends, record.get("reactance", record.get("susceptance"))
    return record.get("name"), record.get("bus"), None if "name" in record else record.get("capacity_mw")


def _appended(context: Context, records: list[Record], rows: list[Record]) -> list[Record]:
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
    context.settle((r for r in records + rows if r.reading.block is dropped), f"A copy of {kept.name}")
    return [record for record in records + rows if record.reading.block is not dropped]
