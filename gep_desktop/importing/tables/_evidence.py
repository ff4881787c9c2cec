"""Settles columns by what their cells name in the other tables, which is better evidence than a header."""

from collections import Counter

from gep_desktop.case import Case, loosely
from gep_desktop.importing.tables._dialects import lists_costs_in_order
from gep_desktop.importing.tables._matching import fits, is_own_layout
from gep_desktop.importing.tables._reading import Choice, Reading
from gep_desktop.importing.tables._screening import LOAD_FIELDS, names_in, series_named_in
from gep_desktop.importing.terms import SERIES, hints_at, topics_of


def weigh_evidence(readings: list[Reading], base: Case) -> None:
    """Changes the readings in place, but nothing that the user has chosen."""
    ends = names_in(readings, ("lines", "dc_links"), ("from_bus", "to_bus"))
    for reading in readings:
        if reading.kind.key == "buses" and ends:
            _find_bus_key(reading, ends)
    buses = known_buses(readings, base)
    for reading in readings:
        if reading.kind.key in ("units", "loads", "wind_farms", "storage") and not reading.has("bus|site"):
            _find_bus(reading, buses)
        elif reading.kind.key in SERIES and not reading.has("key"):
            _find_series_key(reading)
    _share_a_table(readings)
    _find_unit_keys(readings, base)
    _link_series(readings, base)


def known_buses(readings: list[Reading], base: Case) -> set[str]:
    kinds = ("lines", "dc_links", "buses", "loads", "units")
    return names_in(readings, kinds, ("from_bus", "to_bus", "bus")) | set(base.buses)


def _find_bus_key(reading: Reading, ends: set[str]) -> None:
    """The column that names the buses is the one that the lines use."""

    def covers(choice: Choice) -> bool:
        names = reading.names(choice)
        return len(set(names)) == len(names) and 10 * len(ends.intersection(names)) >= 9 * len(ends)

    key, alias = reading.first("bus"), reading.first("alias")
    distinct = key is not None and len(set(reading.names(key))) == len(reading.block.rows)
    if key and (key.by_user or covers(key) or (distinct and alias and covers(alias))):
        return
    if better := next(filter(covers, [*reading.all("alias"), *reading.unused]), None):
        reading.assign(better, "bus")
        if key and distinct:
            reading.assign(key, "alias")


def _find_bus(reading: Reading, buses: set[str]) -> None:
    """A column headed Region or the like, whose every cell is a bus of the network, gives the bus."""
    fitting = [
        choice
        for choice in (*reading.all("area"), *reading.unused)
        if not choice.by_user
        and hints_at(choice.heading.label, "bus")
        and set(reading.names(choice)) - {""} <= buses
    ]
    if fitting and len({tuple(reading.names(choice)) for choice in fitting}) == 1:
        reading.assign(fitting[0], "bus")


def _find_series_key(reading: Reading) -> None:
    """Where each hour comes several times, a column of words says whose value each row is."""
    wordy = [choice for choice in reading.unused if choice.heading.wordy]
    clocks = [reading.block.cells(choice.heading.column) for choice in reading.all("time") if wordy]
    if not clocks or 2 * len(set(zip(*clocks, strict=True))) > len(reading.block.rows):
        return
    for choice in wordy:
        names = reading.block.cells(choice.heading.column)
        if hints_at(choice.heading.label, "bus") and len(set(zip(names, *clocks, strict=True))) == len(names):
            reading.assign(choice, "key")
            return


def _share_a_table(readings: list[Reading]) -> None:
    """With one row a bus, one table may give both the load and the plant."""
    loaded = any(reading.has(f"{LOAD_FIELDS}|load") for reading in readings)
    supplied = any(reading.kind.key in ("units", "unit_data") for reading in readings)
    for reading in (r for r in readings if r.kind.key in ("units", "buses") and r.has("bus")):
        if len(set(reading.names(reading.first("bus")))) < len(reading.block.rows):
            continue
        if reading.kind.key == "units" and not loaded:
            load = _one(reading, "peak_mw", "load")
            if load and "load" in topics_of([load.heading.name]):
                reading.assign(load, "peak_mw")
        elif reading.kind.key == "buses" and not supplied:
            size, cost = _one(reading, "capacity_mw", "capacity"), _one(reading, "marginal_cost", "cost")
            if size and cost:
                reading.assign(size, "capacity_mw")
                reading.assign(cost, "marginal_cost")


def _one(reading: Reading, key: str, term: str) -> Choice | None:
    field = reading.kind.by_key[key]
    found = [
        c for c in reading.unused if term in c.heading.terms and not c.heading.wordy and fits(field, c.unit)
    ]
    return found[0] if len(found) == 1 else None


def unit_keys(readings: list[Reading]) -> dict[str, set[str]]:
    """By label, the columns that tell all the units apart. Their names come first, under ""."""
    fleets = [reading for reading in readings if reading.kind.key == "units"]
    keys = {"": {loosely(name) for name in names_in(fleets, ("units",), ("name",))}}
    columns: dict[str, list[str]] = {}
    for fleet in fleets:
        for choice in fleet.unused:
            columns.setdefault(choice.heading.label, []).extend(map(loosely, fleet.names(choice)))
    count = sum(len(fleet.block.rows) for fleet in fleets)
    return keys | {label: set(names) for label, names in columns.items() if len(set(names)) == count}


def key_to_units(reading: Reading, keys: dict[str, set[str]]) -> tuple[Choice, str] | None:
    """The column that names units, and the column of theirs that it uses. Plain numbers match too easily."""
    found = []
    for choice in (*reading.all("name"), *reading.unused):
        alike = {choice.heading.label, *[""] * ("name" in choice.heading.terms)} & keys.keys()
        labels = keys if choice.heading.wordy else alike
        names = [loosely(name) for name in reading.names(choice)[:5000]] if labels else []
        for label in labels:
            count = sum(name in keys[label] for name in names)
            if count and 2 * count >= min(len(names), len(keys[label])):
                found.append(((count, choice.heading.wordy, not label), choice, label))
    return max(found, key=lambda entry: entry[0])[1:] if found else None


def _find_unit_keys(readings: list[Reading], base: Case) -> None:
    if not any(reading.kind.key == "units" for reading in readings):
        return
    keys = unit_keys(readings)
    for part in [r for r in readings if r.kind.key == "unit_data" and not lists_costs_in_order(r.block)]:
        name = part.first("name")
        matched = name is not None and not keys[""].isdisjoint(map(loosely, part.names(name)))
        if (
            not matched
            and (key := key_to_units(part, keys))
            and (not name or key[0] is name or not name.by_user)
        ):
            part.assign(key[0], "name")
            name, part.keyed_by = key
        elif (
            name and not matched and not part.by_user and not part.has("bus") and keys[""] and not base.tables
        ):
            part.ignore("its names are those of no unit")
            continue
        counts = Counter(filter(None, part.names(name)))
        stepped = part.has("marginal_cost") and part.has("capacity_mw")
        if (
            name
            and not part.by_user
            and not stepped
            and counts.total() > max(1.5 * len(counts), len(counts) + 2)
        ):
            part.ignore("it has several rows for each unit")


def _link_series(readings: list[Reading], base: Case) -> None:
    """A column of units or loads may name each row's series, and so say what that series is of."""
    series = [reading for reading in readings if reading.kind.key in SERIES]
    profiled = base.table("profiles").sites or any(reading.kind.key == "profiles" for reading in readings)
    for user in (r for r in readings if r.kind.key in ("units", "loads", "candidate_units")):
        # Plant never follows a table of load.
        tables = [reading for reading in series if user.kind.key == "loads" or "load" not in reading.topics]
        headers = {c.heading.name for reading in tables for c in reading.choices if not c.heading.wordy}
        for index in series_named_in(user, headers)[:1] if headers and not user.has("series") else ():
            user.assign(user.choices[index], "series")
        if not profiled and not is_own_layout(user.block, user.kind):
            for choice in (*user.all("profile"), *user.all("energy_profile")):
                choice.field = choice.field if choice.by_user else None
        named = names_in([user], (user.kind.key,), ("series",))
        for reading in tables if named else ():
            for choice in (c for c in reading.choices if c.heading.name in named and not c.by_user):
                reading.assign(choice, "load" if user.kind.key == "loads" else "wind")
