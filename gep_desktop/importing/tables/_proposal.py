"""Finds the tables, and weighs the kinds that each could be by its own headers and title."""

import re
from collections import Counter
from pathlib import PurePath

from gep_desktop.case import TABLES, as_place, parse_number
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.tables._block import Block, is_number
from gep_desktop.importing.tables._dialects import apply_dialect
from gep_desktop.importing.tables._layout import find_blocks
from gep_desktop.importing.tables._matching import is_own_layout, match_columns, runs_across
from gep_desktop.importing.tables._reading import Reading
from gep_desktop.importing.terms import (
    DIMENSIONS,
    IGNORE,
    KINDS,
    LATER_TABLES,
    SERIES,
    SPEEDS,
    Kind,
    key_of,
    topics_of,
    words,
)

_TITLES = {key_of(kind.title): kind for kind in KINDS.values()} | {
    key_of("Hourly wind"): KINDS["wind_series"]
}
_HELD_VOLTAGE = re.compile(r"v(?:0|g|s|m|mpu|set|ref|sched|setpoint|mag)?|voltage(?:setpoint)?")
_WEATHER = frozenset({"wind", "solar", "hydro"})
_MOST_TURNED = 200_000


def tables_in(grids: list[Grid]) -> list[Block]:
    """Every table, each with a name that a mapping can use."""
    blocks: list[Block] = []
    sheets = Counter(grid.sheet for grid in grids)
    for grid in grids:
        found = _rejoined(find_blocks(grid))
        small = grid.rows and grid.numbers[-1] * max(map(len, grid.rows)) < _MOST_TURNED
        if small and _could_be_turned(grid) and max(map(_merit, found)) < _COMPLETE:
            turned = find_blocks(grid.turned())
            if max(map(_merit, turned)) >= _COMPLETE + 3 and _known_words(turned) > _known_words(found):
                found = turned
        name = (
            grid.sheet if grid.sheet and sheets[grid.sheet] == 1 else f"{grid.file}/{grid.sheet}".rstrip("/")
        )
        taken = {block.name for block in blocks}
        names = (
            f"{name} #{number}" if number > 1 else name for number in range(1, len(taken) + len(found) + 1)
        )
        for block, free in zip(found, (name for name in names if name not in taken), strict=False):
            block.name, block.alone = free, len(found) == 1
            block.whole_file = sum(other.file == grid.file and bool(other.rows) for other in grids) == 1
        blocks += found
    return blocks


def _could_be_turned(grid: Grid) -> bool:
    """Headers down the side are words, in one of the first columns."""
    return (
        any(not is_number(cell) for row in grid.rows[1:200] for cell in row[:4] if cell is not None)
        or len(grid.rows) < 24
    )


def _known_words(blocks: list[Block]) -> int:
    """Single letters do not count, since buses A and B would pass for headers."""
    return len({h.name for block in blocks for h in block.headings if h.terms and len(h.name) > 1})


def _rejoined(blocks: list[Block]) -> list[Block]:
    """A blank column may be a gutter between two tables, or just a space within one."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if last and last.header_rows[:1] == block.header_rows[:1] != [] and set(block.rows) <= set(last.rows):
            columns = list(range(last.columns[0], block.columns[-1] + 1))
            whole = Block(
                last.grid, columns, last.header_rows, last.title, last.rows, last.totals, last.remarks
            )
            keyed = any(
                h.terms.keys() & {"bus", "name", "from", "setting", "hour", "fuel"} for h in block.headings
            )
            if _merit(last) < _COMPLETE <= _merit(whole) or not (keyed or _merit(block) >= _COMPLETE):
                joined[-1] = whole
                continue
        joined += _parted(block)
    return joined


def _parted(block: Block) -> list[Block]:
    """Two tables may also touch. The second then starts where a name or bus column comes again."""
    seen: set[str] = set()
    for heading in block.headings if len(block.headings) < 40 and block.header_rows else ():
        keys = heading.terms.keys() & {"name", "line", "bus", "from"}
        if seen and keys and (heading.terms.keys() & seen or keys & {"from", "line"} or "from" in seen):
            cut = block.columns.index(heading.column)
            parts = [_part(block, columns) for columns in (block.columns[:cut], block.columns[cut:])]
            kinds = [_best(part) for part in parts]
            if all(merit >= _COMPLETE for merit, _ in kinds) and all(
                reading.kind.key in ("units", "lines", "loads") and len(reading.choices) > 1
                for _, reading in kinds
            ):
                return [parts[0], *_parted(parts[1])]
        seen |= keys
    return [block]


def _part(block: Block, columns: list[int]) -> Block:
    rows = [row for row in block.rows if any(block.grid.cell(row, column) is not None for column in columns)]
    return Block(block.grid, columns, block.header_rows, "", rows, block.totals, block.remarks)


def _labels(block: Block) -> list[str]:
    """What names the table, the most telling first."""
    stem = PurePath(block.grid.file).stem if block.whole_file or not block.grid.sheet else ""
    labels = [block.grid.sheet, block.title] if block.alone else [block.title, block.grid.sheet]
    return [stem, block.title] if not block.grid.sheet and block.alone else [*labels, stem]


def titled_kind(block: Block) -> Kind | None:
    """The kind whose very title the table bears."""
    return next((kind for label in _labels(block) if (kind := _TITLES.get(key_of(label)))), None)


def topics_in(block: Block) -> frozenset[str]:
    topics = next(filter(None, (topics_of([label]) - {"reactive"} for label in _labels(block))), frozenset())
    if "solar" in topics and any(words(label) == ("pv",) for label in _labels(block)):
        # In a power flow, PV units are those that hold their bus's voltage.
        held = any(_HELD_VOLTAGE.fullmatch(key_of(heading.name)) for heading in block.headings)
        return topics - {"solar"} | {"units"} if held else topics
    return topics


_COMPLETE = 20.0


def _merit(block: Block) -> float:
    return _best(block)[0]


def _best(block: Block, names: dict[str, set[str]] | None = None) -> tuple[float, Reading]:
    topics = topics_in(block)
    titled = titled_kind(block)
    if titled and is_own_layout(block, titled):
        return 2 * _COMPLETE, match_columns(block, titled)
    if titled and titled.key != "profiles":
        reading = match_columns(block, titled)
        used = [choice.field for choice in reading.choices if choice.field]
        whole = len(used) == len(reading.choices) or titled.key in LATER_TABLES
        if reading.clean and whole and all(map(reading.has, titled.needs)) and titled.key in TABLES:
            return 2 * _COMPLETE, reading
    kinds = [kind for kind in KINDS.values() if kind.key not in LATER_TABLES]
    if block.wide and sum(bool(heading.terms) for heading in block.headings) < 6:
        kinds = [kind for kind in kinds if kind.key in SERIES or "per_site" in kind.by_key or kind is IGNORE]
    readings = [match_columns(block, kind) for kind in kinds]
    merits = [_fit(reading, topics, reading.kind is titled, names or {}) for reading in readings]
    best = max(merits)
    return best, readings[merits.index(best)] if best > 0 else readings[-1]


def _fit(reading: Reading, topics: frozenset[str], titled: bool, names: dict[str, set[str]]) -> float:
    kind = reading.kind
    if kind is IGNORE or _ruled_out(reading, topics):
        return 0
    spoken_for = titled or (bool(kind.topics) and kind.topics <= topics)
    met = sum(map(reading.has, kind.needs))
    if kind.key in SERIES:
        sunny = kind.key == "wind_series" and bool(topics & _WEATHER)
        signs = _series_signs(reading, spoken_for or sunny, names)
        return _COMPLETE + signs if signs else 0
    numbers = [choice for choice in reading.choices if choice.field and choice.field.numeric]
    if numbers and not spoken_for and all(choice.heading.wordy for choice in numbers):
        return 0
    if kind.marks and not (spoken_for or reading.has(kind.marks)):
        return 0
    known = len({choice.field.key for choice in reading.choices if choice.field and not choice.guessed})
    bonus = 6 * titled + spoken_for * (3 + (len(kind.topics) > 1) + ("candidate" in kind.topics))
    if met == len(kind.needs):
        return (
            _COMPLETE * (2 if titled and reading.clean else 1)
            + known
            + bonus
            - 1.5 * kind.key.endswith("_data")
        )
    if titled and reading.clean and known > 1:
        return 2 * _COMPLETE
    return known + bonus if spoken_for and known + titled > 1 and 2 * met >= len(kind.needs) else 0


def _ruled_out(reading: Reading, topics: frozenset[str]) -> bool:
    headings = (c.heading for c in reading.choices if c.heading.terms)
    terms = {term for h in headings if not reading.block.holds_units(h.column) for term in h.terms}
    key = reading.kind.key
    if key == "load_series":
        return len(reading.all("load")) == 1 and not reading.has("key|wind") and _weighs_a_year(reading)
    if key == "wind_farms":
        return bool(terms & {"cost", "heat rate", "fuel", "technology"}) and not reading.has("turbines")
    if key == "wind_sites":
        return bool(terms & {"capacity", "turbines"}) or not ("site" in terms or "wind" in topics)
    if key == "unit_data":
        return reading.has("bus") and (reading.has("capacity_mw") or "units" not in topics)
    if key == "buses":
        other = "capacity" in terms or (topics == {"load"} and "set point" in terms)
        return {"from", "to"} <= terms or (other and "buses" not in topics)
    if key == "fuel_prices":
        return {"name", "fuel"} <= terms or not ("fuel" in terms or "fuel" in topics)
    if key == "candidate_units":
        return "candidate" not in topics and bool(terms & {"planned", "commissioning", "owned"})
    if key == "wind_correlation":
        rows = {name.casefold() for site in reading.all("site") for name in reading.names(site)}
        square = not rows.isdisjoint(choice.heading.name.casefold() for choice in reading.all("per_site"))
        return "correlation" not in topics and not ("site" in terms and square)
    if key == "futures":
        return "scenario" in terms
    return False


def _weighs_a_year(reading: Reading) -> bool:
    """Rows that each say how many hours of the year they stand for are load blocks."""
    weights = (c.heading for c in reading.choices if c.heading.terms.keys() & {"hours", "probability"})
    columns = (reading.block.cells(heading.column) for heading in weights)
    totals = (sum(parse_number(as_place(cell)) or 0 for cell in cells) for cells in columns)
    return any(round(total) in (8736, 8760, 8784) for total in totals)


def _series_signs(reading: Reading, spoken_for: bool, names: dict[str, set[str]]) -> float:
    """How much speaks for an hourly series of this kind. 0 if it is not one."""
    role, block = reading.kind.key.removesuffix("_series"), reading.block
    values, key = reading.all(role), reading.first("key")
    clocked = any(choice.heading.terms.keys() & {"hour", "day"} for choice in reading.all("time"))
    keys = [as_place(cell) for cell in block.cells(key.heading.column, 5000)] if key else []
    across = runs_across(reading)
    column = len(block.rows) >= 24 and len(reading.choices) == 1
    # With no clock, the rows are hours only if all the columns are alike and there are many rows.
    bare = (
        len(block.rows) >= 24
        and len(values) == len(reading.choices)
        and spoken_for
        and not any(
            choice.heading.terms.keys() - {role, "speed", "from", "to", "susceptance"} for choice in values
        )
    )
    if all(choice.heading.wordy for choice in values) or not (
        across or column or bare or (clocked and len(block.rows) > 2 * len(set(keys)))
    ):
        return 0
    labels = set(keys) or {as_place(choice.heading.name) for choice in values if not across}
    said = any(
        topics_of([choice.heading.name]) & (_WEATHER if role == "wind" else {role})
        or choice.heading.terms.keys() & set(choice.field.terms)
        for choice in values[:500]
        if choice.field
    ) or role in topics_of(set(keys[:50]))
    speeds = role == "wind" and (any(c.unit in SPEEDS for c in values) or "speed" in topics_in(block))
    rival = names.get("wind" if role == "load" else "load", set())
    named = bool(labels & names.get(role, set())) and not labels & rival
    if named and role == "load":
        # A matrix of the network has the buses for headers too.
        figures = [figure for choice in values[:30] for figure in reading.figures(choice, 50)]
        named = 2 * sum(figure > 0 for figure in figures) > len(figures)
    # Other plant's series may hold set-points or results. Only shares can be its availability.
    if role == "wind" and not named and labels & names.get("plant", set()):
        named = all(0 <= n <= 1 for choice in values[:20] for n in reading.figures(choice, 200))
    signs = 2.0 * (said or speeds) + 2.0 * spoken_for + 1.0 * bool(named)
    return signs + 2.5 + 4 * across if signs else 0


def best_reading(block: Block, names: dict[str, set[str]] | None = None) -> Reading:
    """`names` are those that a series of each role would have."""
    return _best(block, names)[1]


def read_as(block: Block, kind: Kind, reason: str = "") -> Reading:
    reading = match_columns(block, kind)
    reading.topics, reading.reason = topics_in(block), reason
    apply_dialect(reading)
    for choice in reading.choices:
        if choice.field and choice.unit == "$" and choice.field.dimension in ("price", "fuel price"):
            choice.unit = ""
        if choice.field and not choice.unit:
            noted = block.noted_units & DIMENSIONS.get(choice.field.dimension, {}).keys()
            choice.unit, choice.noted = (noted.pop(), True) if len(noted) == 1 else ("", False)
    return reading
