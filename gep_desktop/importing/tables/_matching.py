"""Matches a table's columns to the fields of one kind."""

import re
from collections.abc import Iterator
from itertools import pairwise

from gep_desktop.case import as_place
from gep_desktop.importing.tables._block import Block, Heading
from gep_desktop.importing.tables._own_layout import own_width
from gep_desktop.importing.tables._reading import Choice, Reading
from gep_desktop.importing.terms import (
    DIMENSIONS,
    LOOSE,
    SERIES,
    SHARES,
    SPEEDS,
    Field,
    Kind,
    hints_at,
    is_per_mwh_of_heat,
    key_of,
    meant,
    parse_time,
    setting_of,
    split_header,
    terms_of,
    topics_of,
    words,
)

_HOUR_LABEL = re.compile(
    r"(h|he|hr|hour|hora|heure|stunde|std|k|t|p|period|)[\s_]*(\d+)(?:h|:00)?", re.IGNORECASE
)
_YEAR_LABEL = re.compile(r"(?<!\d)20\d\d(?!\d)")
_NOT_THE_MAIN_ONE = {
    "min",
    "minimum",
    "start",
    "startup",
    "pg",
    "inj",
    "dispatch",
    "ramp",
    "up",
    "down",
    "reserve",
    "shutdown",
    "co",
}
_BUS_TYPES = {"pq", "slack", "swing", "ref"}
_STEPS_A_DAY = (23, 24, 25, 48, 96)


def match_columns(block: Block, kind: Kind) -> Reading:
    reading = Reading(block, kind, [Choice(heading, unit=heading.unit) for heading in block.headings])
    width = own_width(kind.key, [heading.name for heading in block.headings])
    for choice, field in zip(reading.choices, kind.fields[:width], strict=False):
        choice.field = field
    if kind.key == "settings" and not block.header_rows and block.title:
        for choice, field in zip(reading.choices, kind.fields, strict=False):
            choice.field = field
    _match_by_name(reading)
    if kind.key in SERIES:
        _match_series(reading)
    elif "per_site" in kind.by_key:
        _match_sites(reading)
    elif kind.key == "settings":
        _match_settings(reading)
    else:
        _match_misspelt(reading)
        _match_the_rest(reading)
    return reading


def is_own_layout(block: Block, kind: Kind) -> bool:
    """Whether it starts with all of a case table's headers, in order, as an export does."""
    return own_width(kind.key, [heading.name for heading in block.headings]) > 0


def fits(field: Field, unit: str) -> bool:
    if not unit or (unit == "$" and field.dimension in ("price", "fuel price")):
        return True
    if field.dimension:
        return unit in DIMENSIONS[field.dimension]
    if field.key in ("quadratic", "no_load", "x", "y", "value"):
        return True
    if field.key == "failures":
        return unit == "1/year"
    return unit in (SHARES if field.numeric else ()) or unit in ("fraction", "years", "h", "days", "months")


def _ranked(reading: Reading) -> Iterator[tuple[tuple[int, ...], Choice, Field]]:
    for choice in (choice for choice in reading.choices if choice.heading.terms):
        heading = choice.heading
        for order, field in enumerate(reading.kind.fields):
            for position, term in enumerate(field.terms):
                if (rank := heading.terms.get(term)) is not None and _may_hold(field, choice, reading):
                    yield (
                        (heading.empty, rank >= LOOSE, position - field.native, rank, order, heading.column),
                        choice,
                        field,
                    )
                    break


def _may_hold(field: Field, choice: Choice, reading: Reading) -> bool:
    if field.exact:
        return choice.heading.name == field.column.header
    heading = choice.heading
    if (
        field.numeric
        and heading.textual
        and not field.key.endswith("year")
        and not (field.native and heading.name == field.column.header)
    ):
        return False
    if field.key in ("co2", "fuel_co2", "energy_mwh") and not choice.unit:
        # "Emissions" may be of anything, and a plain "Capacity" is power.
        return field.key == "energy_mwh" and "energy" in heading.terms
    if field.key == "weight" and reading.kind.key in SERIES:
        return not choice.unit
    if field.key == "bus" and "bus" not in heading.terms and "buses" in heading.terms:
        return not any("bus" in other.heading.terms for other in reading.choices)
    if field.key in ("name", "count") and reading.block.holds_units(choice.heading.column):
        return False
    if field.key == "technology":
        # Beside PQ or slack, PV is a type of bus and not solar plant.
        cells = reading.block.cells(choice.heading.column, 200)
        if not _BUS_TYPES.isdisjoint(as_place(cell).casefold() for cell in cells):
            return False
    if field.key == "share" and "share" not in choice.heading.terms:
        return choice.unit in ("%", "fraction")
    if field.key == "peak_mw" and "load" not in choice.heading.terms:
        return "load" in topics_of([reading.block.grid.sheet or reading.block.grid.file, reading.block.title])
    if field.key == "outage_rate" and "failures" in choice.heading.terms and not choice.unit:
        # "Outage rate" beside a repair time counts outages a year.
        return not any("mttr" in other.heading.terms for other in reading.choices)
    if field.key == "count" and "=Count" not in choice.heading.terms and choice.heading.wordy:
        return False
    if field.key in ("peak_mw", "count") and not choice.unit and "=Count" not in choice.heading.terms:
        # "Load" or "Units" above 1, 2, 3 ... numbers the rows.
        cells = [as_place(cell) for cell in reading.block.cells(choice.heading.column, 50)]
        return len(cells) < 3 or cells != [str(number + 1) for number in range(len(cells))]
    return fits(field, choice.unit)


def _match_by_name(reading: Reading) -> None:
    taken = {choice.field.key for choice in reading.choices if choice.field}
    own = bool(taken) and "per_site" in reading.kind.by_key
    for _, choice, field in () if own else sorted(_ranked(reading), key=lambda entry: entry[0]):
        if choice.field is None and (field.many or field.key not in taken):
            choice.field = field
            taken.add(field.key)


def _match_misspelt(reading: Reading) -> None:
    unknown = [c for c in reading.choices if not (c.field or c.heading.terms)]
    for choice in unknown if 0 < len(unknown) < len(reading.choices) < 60 else ():
        free = {
            f.column.label: f for f in reading.kind.fields if f.native and not (f.exact or reading.has(f.key))
        }
        field = meant(choice.heading.name, free)
        if field and fits(field, choice.unit) and not (field.numeric and choice.heading.wordy):
            choice.field, choice.guessed, choice.misspelt = field, True, True


def _free_numbers(reading: Reading) -> list[Choice]:
    return [c for c in reading.choices if not c.field and not c.heading.empty and not c.heading.wordy]


def _match_the_rest(reading: Reading) -> None:
    """Columns that only their unit, their position or their neighbours explain."""
    fields = reading.kind.by_key
    if not reading.has("bus") and (alias := reading.first("alias")):
        alias.field = fields["bus"]
    reactance = reading.first("reactance")
    if reactance and not reactance.heading.empty and (charging := reading.first("susceptance")):
        charging.field = None
    if "yearly" in fields and not reading.has("year"):
        numbers = [
            c for c in (*reading.all("peak_mw"), *_free_numbers(reading)) if fits(fields["yearly"], c.unit)
        ]
        numbers.sort(key=lambda choice: choice.heading.column)
        years = [choice for choice in numbers if year_in(choice.heading) and _is_just_load(choice.heading)]
        # One year's peaks are simply the peaks, and grow from there.
        for choice in years if len(years) > 1 or not reading.has("peak_mw") else ():
            choice.field = fields["yearly" if len(years) > 1 else "peak_mw"]
    for key, instead in (
        ("capacity_mw", "turbines|peak_mw"),
        ("peak_mw", "share|yearly|shunt|voltage|x"),
        ("share", "peak_mw|yearly|shunt|voltage|x"),
        ("marginal_cost", "heat_rate|efficiency|fuel_price|vom"),
        ("fuel_price", "marginal_cost|vom"),
    ):
        if (
            key in fields
            and fields[key].terms
            and not reading.has(f"{key}|{instead}")
            and reading.kind.key != "buses"
        ):
            units = DIMENSIONS[fields[key].dimension].keys() - {"p.u."}
            free = [
                c
                for c in _free_numbers(reading)
                if c.unit in units and _could_be_main(c.heading, reading.kind)
            ]
            if key == "marginal_cost":
                free = [c for c in free if key_of(split_header(c.heading.name).text) == "c"] or free
            if len(free) == 1:
                free[0].field, free[0].guessed = fields[key], True
    for choice in reading.all("marginal_cost") if "fuel_price" in fields else ():
        label = choice.heading.label
        if is_per_mwh_of_heat(label) or (choice.guessed and hints_at(label, "fuel")):
            choice.field = None if reading.has("fuel_price") else fields["fuel_price"]
    first = reading.choices[0] if reading.choices else None
    if first and "name" in fields and not reading.has("name") and not first.field and not first.heading.name:
        first.field, first.guessed = fields["name"], True


def _could_be_main(heading: Heading, kind: Kind) -> bool:
    spoken_for = any(term in heading.terms for field in kind.fields for term in field.terms)
    return not spoken_for and not _NOT_THE_MAIN_ONE.intersection(words(heading.name))


def year_in(heading: Heading) -> int | None:
    years = _YEAR_LABEL.findall(heading.label)
    return int(years[0]) if len(years) == 1 else None


def _is_just_load(heading: Heading) -> bool:
    rest = _YEAR_LABEL.sub("", split_header(heading.label).text)
    return not key_of(rest) or "load" in terms_of(rest)


def _match_settings(reading: Reading) -> None:
    """Whatever the headers say, the column that names settings is the one."""
    fields = reading.kind.by_key
    for index, choice in enumerate(reading.choices[:-1][:20] if not reading.has("setting") else ()):
        cells = reading.block.cells(choice.heading.column, 40)
        if sum(isinstance(cell, str) and setting_of(cell) is not None for cell in cells) > 1:
            choice.field = fields["setting"]
            if not reading.has("value"):
                reading.choices[index + 1].field = fields["value"]
            return


def _match_sites(reading: Reading) -> None:
    fields, block = reading.kind.by_key, reading.block
    if "site" in fields and reading.choices and not reading.has("site"):
        reading.choices[0].field = fields["site"]
    own = is_own_layout(block, reading.kind)
    named = reading.kind.key == "profiles"
    for choice in reading.choices:
        counter = not own and choice.heading.terms.keys() & {"hour", "day", "year"}
        if not choice.field and choice.heading.name and not counter and (not choice.heading.wordy or named):
            choice.field = fields["per_site"]
    if "site" in fields and not own and (site := reading.first("site")):
        rows = {as_place(cell).casefold() for cell in block.cells(site.heading.column, 500)}
        if rows.isdisjoint(as_place(choice.heading.name).casefold() for choice in reading.all("per_site")):
            site.field = None


def runs_across(reading: Reading) -> bool:
    """Whether the value columns of a series are its hours, rather than buses or sites."""
    values = [c for c in reading.choices if c.field and c.field.key in ("load", "wind")]
    return _hours_among(reading, values) == values != []


def _hours_among(reading: Reading, choices: list[Choice]) -> list[Choice]:
    labelled = [(c, m) for c in choices if (m := _HOUR_LABEL.fullmatch(split_header(c.heading.name).text))]
    counting = all(int(b[2]) - int(a[2]) in (0, 1) for (_, a), (_, b) in pairwise(labelled))
    hours = [choice for choice, _ in labelled] if counting else []
    if len(hours) < len(choices):
        hours = max(hours, [c for c in choices if parse_time(c.heading.name or "?")], key=len)
    times = reading.all("time")
    clocks = [c for c in times if "hour" in c.heading.terms and not c.heading.wordy]
    moments = [parse_time(cell) for c in times for cell in reading.block.cells(c.heading.column, 5)]
    if len(hours) < 4 or any(moment and (moment.hour or moment.minute) for moment in moments):
        return []
    if clocks and not any(moments) and not (reading.has("key") and len(hours) in _STEPS_A_DAY):
        return []
    numbered = all(choice.heading.name.isdecimal() for choice in hours)
    if numbered and not (times or reading.has("key")) and len(reading.block.rows) > 366:
        return []
    return (
        hours
        if not numbered or len(hours) in _STEPS_A_DAY or reading.has("key") or len(reading.block.rows) < 4
        else []
    )


def _stops_short(reading: Reading, choice: Choice) -> bool:
    """Settings may stand beside a series, in its first few rows."""
    block, column = reading.block, choice.heading.column
    if len(block.rows) < 24 or block.grid.cell(block.rows[0], column) is None:
        return False
    return all(block.grid.cell(row, column) is None for row in block.rows[len(block.rows) // 4 :])


def _match_series(reading: Reading) -> None:
    fields = reading.kind.by_key
    default = fields[reading.kind.key.removesuffix("_series")]
    free = [c for c in _free_numbers(reading) if c.heading.name and "probability" not in c.heading.terms]
    free = [choice for choice in free if not _stops_short(reading, choice)]
    for choice in (*reading.all("load"), *reading.all("wind")):
        choice.field = None if _stops_short(reading, choice) else choice.field
    corner = reading.choices[0] if reading.choices else None
    if corner and not corner.field and not corner.heading.name and not reading.has("key|time"):
        corner.field = fields["key"]
    if hours := set(_hours_among(reading, free)):
        for choice in reading.choices:
            if choice in hours:
                choice.field = default
            elif choice.field and choice.field.numeric:
                choice.field = None
        labels = [c for c in reading.choices if c not in hours and c.heading.wordy]
        if labels and not reading.has("key") and not labels[0].heading.terms.keys() & {"day", "year"}:
            labels[0].field = fields["key"]
        return
    named = reading.has(default.key)
    for choice in free:
        topics = topics_of([choice.heading.name])
        if choice.unit in SPEEDS or topics & {"wind", "solar", "hydro"}:
            choice.field = fields["wind"]
        elif "load" in topics and fits(fields["load"], choice.unit):
            choice.field = fields["load"]
        elif fits(default, choice.unit) and not (named and (reading.has("key") or choice.heading.terms)):
            choice.field = default
