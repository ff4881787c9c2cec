"""Proposes what each table is in the light of the others. A doubtful one is left out, with its reason."""

from collections.abc import Iterable

from gep_desktop.importing.tables._block import Block
from gep_desktop.importing.tables._dialects import lists_costs_in_order
from gep_desktop.importing.tables._proposal import best_reading, read_as, titled_kind, topics_in
from gep_desktop.importing.tables._reading import Reading
from gep_desktop.importing.terms import IGNORE, KINDS, LATER_TABLES, SERIES, hints_at, topics_of

TECHNOLOGIES = ("storage", "wind", "solar", "hydro")
"""Plant that needs a rule of its own. Pumped hydro is storage, so that comes first."""
LOAD_FIELDS = "peak_mw|share|yearly"
_NO_SERIES_OF = ("MVAr", "kVAr")


def propose(blocks: list[Block], known: dict[str, set[str]]) -> list[Reading]:
    """`known` has the open case's buses ("load"), its farms and sites ("wind") and its units ("plant")."""
    readings = [read_as(block, IGNORE) if block.joins else best_reading(block) for block in blocks]
    units = [reading for reading in readings if reading.kind.key in ("units", "unit_data")]
    names = {
        "load": known["load"] | names_in(readings, ("buses", "loads"), ("bus", "area", "name")),
        "wind": known["wind"]
        | names_in(readings, ("wind_farms", "wind_sites"), ("name", "site"))
        | {name for reading in units for name in _weather_plant(reading)},
        "plant": known.get("plant", set()) | names_in(readings, ("units",), ("name",)),
    }
    readings = [
        best_reading(r.block, names) if r.kind is IGNORE and not r.block.joins else r for r in readings
    ]
    shown = {reading.kind.key for reading in readings if not reading.block.grid.hidden}
    readings = [_screened(reading, shown) for reading in readings]
    readings = _with_named_series(_without_guesses(readings))
    return readings if known["load"] else _with_titled(_with_network(_with_fleet(readings)))


def names_in(readings: Iterable[Reading], kinds: Iterable[str], keys: Iterable[str]) -> set[str]:
    chosen = ((r, choice) for r in readings if r.kind.key in kinds for key in keys for choice in r.all(key))
    return {name for reading, choice in chosen for name in reading.names(choice)} - {""}


def technologies(reading: Reading) -> list[str]:
    """For each row, which of TECHNOLOGIES its own columns say that it is, or else the table's title."""
    columns = [reading.names(c) for key in ("technology", "fuel", "group") for c in reading.all(key)]
    rows = (
        map(topics_of, zip(*columns, strict=True))
        if columns
        else [topics_in(reading.block)] * len(reading.block.rows)
    )
    return [next((name for name in TECHNOLOGIES if name in topics), "") for topics in rows]


def _weather_plant(reading: Reading) -> list[str]:
    names = reading.names(reading.first("name"))
    sections = bool(reading.block.remarks)
    return [
        name
        for name, kind in zip(names, technologies(reading), strict=True)
        if kind or sections or not topics_of([name]).isdisjoint(TECHNOLOGIES)
    ]


def _screened(reading: Reading, shown: set[str]) -> Reading:
    block, key = reading.block, reading.kind.key
    topics = topics_in(block)
    if block.joins:
        return read_as(block, IGNORE, f"its columns are added to {block.joins.name}")
    if block.grid.hidden and key in shown and reading.kind is not IGNORE:
        return read_as(block, IGNORE, "its sheet is hidden, and a visible one has a table of the same kind")
    if key in LATER_TABLES:
        return read_as(block, reading.kind)
    if (
        "dc" in topics
        and key in ("lines", "line_data", "ignore")
        and not reading.has("reactance|susceptance")
    ):
        links = read_as(block, KINDS["dc_links"])
        ended = links.has("from_bus") and links.has("to_bus")
        return links if ended else read_as(block, IGNORE, "no columns give the ends of these DC links")
    if topics.intersection(TECHNOLOGIES) == {"storage"} and not reading.has("fuel"):
        mixed = reading.has("technology") and set(technologies(reading)) - {"storage"}
        if key in ("units", "unit_data", "ignore") and not mixed:
            stores = read_as(block, KINDS["storage"])
            sized = stores.has("capacity_mw|energy_mwh") and stores.has("name|bus")
            return stores if sized else read_as(block, IGNORE, "no column gives the size of this storage")
    if key in (*SERIES, "ignore") and _is_of_prices(block):
        return read_as(
            block, IGNORE, "it is a series of prices or costs, which are not modelled hour by hour"
        )
    if key in SERIES and _is_reactive(reading):
        return read_as(block, IGNORE, "it holds reactive power, which is not modelled")
    return read_as(block, KINDS["unit_data"] if lists_costs_in_order(block) else reading.kind)


def _without_guesses(readings: list[Reading]) -> list[Reading]:
    """Results have names, buses and MW too. Beside a sure table of its kind, a guess needs a title."""

    def guessed(reading: Reading) -> bool:
        return any(
            c.guessed and not c.misspelt for key in ("capacity_mw", "peak_mw") for c in reading.all(key)
        )

    sure = {
        r.kind.key
        for r in readings
        if r.kind.key in ("units", "lines", "loads") and r.block.rows and not guessed(r)
    }
    reason = "only the unit of a column suggests that it holds {}, and another table does"
    return [
        read_as(r.block, IGNORE, reason.format(r.kind.key))
        if r.kind.key in sure
        and guessed(r)
        and not r.topics
        and not r.has("marginal_cost|reactance|susceptance|technology|fuel")
        else r
        for r in readings
    ]


def _is_of_prices(block: Block) -> bool:
    titled = any(
        hints_at(label, "marginal_cost") for label in (block.title, block.grid.sheet or block.grid.file)
    )
    hourly = len(block.rows) > 1000 or any("hour" in heading.terms for heading in block.headings)
    return titled and hourly and not topics_in(block) and not any("load" in h.terms for h in block.headings)


def _is_reactive(reading: Reading) -> bool:
    """Q1 and Q4 are quarters."""
    block = reading.block
    labels = (block.title, block.grid.sheet or block.grid.file)
    said = any("reactive" in topics_of([label]) and not any(map(str.isdigit, label)) for label in labels)
    return said or any(unit.casefold() in block.title.casefold() for unit in _NO_SERIES_OF)


def series_named_in(reading: Reading, headers: set[str]) -> list[int]:
    """The positions of a table's columns whose every cell is the header of a series."""
    return [
        index
        for index, choice in enumerate(reading.choices)
        if choice.heading.wordy
        and not choice.by_user
        and (choice.field is None or choice.field.key == "profile")
        and not any(hints_at(choice.heading.label, key) for key in ("bus", "fuel_price"))
        and (names := set(reading.names(choice)) - {""})
        and names <= headers
    ]


def _with_named_series(readings: list[Reading]) -> list[Reading]:
    """A long table of numbers is a series if units or loads name its columns."""
    users = [reading for reading in readings if reading.kind.key in ("units", "loads", "candidate_units")]

    def named(reading: Reading) -> bool:
        headers = {heading.name for heading in reading.block.headings if not heading.wordy}
        return len(reading.block.rows) >= 24 and any(series_named_in(user, headers) for user in users)

    return [
        read_as(r.block, KINDS["wind_series"]) if r.kind is IGNORE and not r.reason and named(r) else r
        for r in readings
    ]


def _with_fleet(readings: list[Reading]) -> list[Reading]:
    """With no table of whole units, the one that has their capacities or their buses is the fleet."""
    if any(reading.kind.key == "units" for reading in readings):
        return readings
    parts = [reading for reading in readings if reading.kind.key == "unit_data"]
    if any(part.has("bus") for part in parts) and any(part.has("capacity_mw") for part in parts):
        return readings
    fleet = max((p for p in parts if p.has("capacity_mw|bus")), key=lambda p: len(p.block.rows), default=None)
    return [read_as(r.block, KINDS["units"]) if r is fleet else r for r in readings]


def _with_network(readings: list[Reading]) -> list[Reading]:
    """With no table of whole lines, one that names them and adds to nothing lacks only their ends."""
    parts = [reading for reading in readings if reading.kind.key == "line_data"]
    if not parts or any(r.block.rows and (r.kind.key == "lines" or r.has("from_bus")) for r in readings):
        return readings
    return [read_as(r.block, KINDS["lines"]) if r is parts[0] else r for r in readings]


def _with_titled(readings: list[Reading]) -> list[Reading]:
    """Where a kind is lacking, a table with its title is taken as that, and its columns are asked about."""
    for key, topic in (("units", "units"), ("lines", "lines"), ("loads", "load")):
        given = any(r.kind.key in (key, "unit_data" * (key == "units")) for r in readings)
        if given or (key == "loads" and any(r.has(f"{LOAD_FIELDS}|load") for r in readings)):
            continue
        titled = [
            read_as(r.block, KINDS[key])
            for r in readings
            if r.kind is IGNORE
            and not r.reason
            and topics_in(r.block) - {"output"} == {topic}
            and _is_a_list(r.block)
        ]
        best = max(
            titled,
            key=lambda r: (titled_kind(r.block) is r.kind, sum(bool(c.field) for c in r.choices)),
            default=None,
        )
        readings = [best if best and r.block is best.block else r for r in readings]
    return readings


def _is_a_list(block: Block) -> bool:
    """Rows of things under worded headers, rather than a matrix, a series or notes."""
    headings = block.headings
    worded = 2 * sum(heading.name[:1].isalpha() for heading in headings) > len(headings) > 1
    timed = any("hour" in heading.terms for heading in headings) and len(block.rows) > 23
    return bool(block.rows) and worded and not timed and not all(heading.wordy for heading in headings)
