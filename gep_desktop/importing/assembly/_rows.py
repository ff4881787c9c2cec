"""Rules that units, farms and lines share: status, joining by name, names and outage rates."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable

from gep_desktop.case import HOURS_PER_YEAR, as_place, tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import TECHNOLOGIES, Reading, filled
from gep_desktop.importing.terms import key_of, state_named, topics_of, words


def tell(context: Context, records: Iterable[Record], message: str, *, warn: bool = False) -> None:
    """Lists the rows that a rule applied to, once for each table."""
    labels: dict[Reading, list[str]] = defaultdict(list)
    for record in records:
        labels[record.reading].append(record.label)
    for reading, names in labels.items():
        say = context.report.warn if warn else context.report.notice
        say(reading.block.where(), f"{message}: {some(names)}.")


def without(records: list[Record], dropped: Iterable[Record]) -> list[Record]:
    gone = set(map(id, dropped))
    return [record for record in records if id(record) not in gone]


def leave_out(
    context: Context, records: list[Record], reason: str, *, warn: bool = False, note: bool = True
) -> None:
    """Says why, accounts for the rows, and unless the file itself rules them out, notes it in the case."""
    tell(context, records, reason, warn=warn)
    context.settle(records, reason)
    if records and note:
        context.report.note("left out", _noted(reason, records), sum(record.mw for record in records))


def assume(context: Context, records: Iterable[Record], rule: str, *, warn: bool = False) -> None:
    """Tells of a rule that departs from the file, and notes it in the case."""
    records = list(records)
    tell(context, records, rule, warn=warn)
    if records:
        context.report.note("assumed", _noted(rule, records), sum(record.mw for record in records))


def _noted(message: str, records: list[Record]) -> str:
    return f"{message}: {some((record.label for record in records), 4)}."


def state_of(context: Context, record: Record, key: str) -> str:
    """Yes is "in" and no is "out". A status may also be "planned"."""
    word = as_place(record[key])
    # A closed breaker carries power, but a closed plant makes none.
    if word.casefold() in ("closed", "open") and record.reading.kind.key in ("lines", "line_data", "loads"):
        return "in" if word.casefold() == "closed" else "out"
    if state := state_named(word):
        return state
    choice = record.reading.first(key)
    text = f'Is a row whose {choice.heading.label if choice else key} is "{word}" in service or out?'
    answer = context.report.ask(f"status:{word}", record.where(key), text, ("in", "out"))
    return answer if key == "status" else {"in": "out", "out": "in"}[answer]


def section_of(record: Record) -> str:
    """The short heading, such as "Wind" or "Retired", that the row stands under within its table."""
    block = record.reading.block
    above = bisect_left(block.remarks, record.row)
    text = as_place(filled(block.grid, block.remarks[above - 1], block.columns)[0]) if above else ""
    return text if len(text.split()) <= 3 else ""


def _state_of_section(record: Record) -> str:
    section = section_of(record)
    if "candidate" in topics_of([section]) and "new" not in words(section)[:-1]:
        return "planned"
    keys = (key_of(section), *(word for word in words(section) if len(word) > 5))
    return next(filter(None, (state_named(key) for key in keys if len(key) > 3)), "in")


def _titled_as_absent(context: Context, reading: Reading) -> bool:
    """Whether a whole table, such as "Retired units" or "Candidate lines", is to be left out."""
    block = reading.block
    if reading.has("status|excluded|planned|commissioning_year|retirement_year"):
        return False
    for title in (block.title, block.name):
        said = words(title)
        states = {state_named(word.removesuffix("s")) for word in said if len(word) > 6} - {None}
        new = said[:1] == ("new",) and bool(topics_of(said[1:2]))
        if len(said) <= 4 and "in" not in states and (states or new):
            text = f'By its title, "{title}" is not in service. Leave it out, or count it as built?'
            choices = ("leave-out", "built")
            return (
                context.report.ask(f"built:{block.name}", block.where(), text, choices, choices[0]) != "built"
            )
    return False


def in_service(context: Context, records: list[Record], *, planned_too: bool = False) -> list[Record]:
    out, planned = [], []
    tables = dict.fromkeys(
        r.reading for r in records if r.reading.kind.key in ("units", "lines", "wind_farms")
    )
    absent = [reading for reading in tables if _titled_as_absent(context, reading)]
    leave_out(
        context,
        [r for r in records if r.reading in absent],
        "Not in service by its table's title, so left out",
    )
    records = [record for record in records if record.reading not in absent]
    for record in records:
        state = state_of(context, record, "status") if "status" in record else _state_of_section(record)
        if state == "out" or ("excluded" in record and state_of(context, record, "excluded") == "in"):
            out.append(record)
        elif state == "planned" and not planned_too and "commissioning_year" not in record:
            planned.append(record)
    leave_out(context, out, "Out of service or excluded, so left out", note=False)
    leave_out(context, planned, "Only planned, with no commissioning year, so left out", warn=True)
    return without(records, out + planned)


def scale(context: Context, records: list[Record], key: str) -> None:
    scaled = [r for r in records if r.get("scaling", 1) != 1 and isinstance(r.get(key), float)]
    for record in scaled:
        record[key] = tidy(record[key] * record["scaling"])
    what = "Load" if key == "peak_mw" else "Capacity"
    tell(context, scaled, f"{what} is multiplied by the row's factor")


def name_rows(context: Context, records: list[Record], prefix: str, *places: str) -> None:
    """Names rows that have none, and tells apart like names at different places. True twins stay."""
    _name_by_two_columns(context, records, places)
    earlier = context.base.records("units") if context.appending else []
    taken = {record.get("name") for record in (*records, *earlier)}
    free = (
        name
        for number in range(1, len(taken) + len(records) + 2)
        if (name := f"{prefix}{number}") not in taken
    )
    nameless = [
        r for r in records if "name" not in r and prefix and not (r.reading.clean and r.reading.has("name"))
    ]
    for record in nameless:
        record["name"] = next(free)
    tell(context, nameless, "Rows with no name were given one")
    names = Counter(record.get("name") for record in records)
    spots = Counter((record.get("name"), *map(record.get, places)) for record in records)
    shared = [
        record
        for record in records
        if "name" in record
        and not record.reading.clean
        and names[record["name"]] > spots[record["name"], *map(record.get, places)]
    ]
    for record in shared:
        record["given_name"] = record["name"]
        record["name"] = f"{record['name']} ({'-'.join(str(record[key]) for key in places if key in record)})"
    tell(context, shared, "Duplicate names at different buses were told apart", warn=True)
    first_in = {record.get("name"): record.reading for record in reversed(records)}
    for record in (r for r in records if "name" in r and first_in[r["name"]] is not r.reading):
        # Wind farm 3 may stand beside thermal unit 3.
        if context.timed and len(kinds := record.reading.topics.intersection(TECHNOLOGIES)) == 1:
            record["given_name"], record["name"] = (
                record["name"],
                f"{min(kinds).capitalize()} {record['name']}",
            )


def _name_by_two_columns(context: Context, records: list[Record], places: tuple[str, ...]) -> None:
    """Units of one plant may share its name, and have their own numbers in another column."""
    tables = defaultdict(list)
    for record in (record for record in records if "name" in record):
        tables[record.reading].append(record)
    for reading, rows in tables.items():
        if len({(row["name"], *map(row.get, places)) for row in rows}) == len(rows):
            continue
        for choice in (c for c in reading.unused if c.heading.terms.keys() & {"name", "circuit"}):
            ids = [as_place(reading.block.grid.cell(row.row, choice.heading.column)) for row in rows]
            names = [f"{row['name']} {own}".strip() for row, own in zip(rows, ids, strict=True)]
            if len(set(names)) == len(rows):
                for row, name in zip(rows, names, strict=True):
                    row["name"] = name
                choice.asked = True
                tell(context, rows, f"Names repeat, so {choice.heading.label} is added to them")
                break


def work_out_outages(context: Context, records: list[Record]) -> None:
    rules = defaultdict(list)
    for record in records:
        if "outage_rate" in record:
            continue
        repair = record.get("mttr")
        if repair is not None and "mttf" in record:
            down, up, rule = repair, record["mttf"], "MTTR / (MTTF + MTTR)"
        elif repair is not None and "failures" in record:
            down, up = repair * record["failures"], HOURS_PER_YEAR
            rule = "hours out / (8,760 + hours out), with hours out = failures a year x repair time"
        elif "availability" in record:
            down, up, rule = 100 - record["availability"], record["availability"], "100 % - availability"
        else:
            if record.get("mttf") or record.get("failures"):
                rules["0, for want of a repair time"].append(record)
            continue
        record["outage_rate"] = tidy(100 * down / (up + down)) if up + down else 0.0
        rules[rule].append(record)
    for rule, rows in rules.items():
        (assume if rule.startswith("0,") else tell)(context, rows, f"Forced outage rate is {rule}")
