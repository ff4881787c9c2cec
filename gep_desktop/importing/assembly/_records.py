"""Turns the rows of a reading into records in the units of the case, and records into case tables."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

from gep_desktop.case import TABLES, Case, Cell, Source, Table, as_text, parse_cell, tidy
from gep_desktop.importing.asking import ONE_BUS, rough_mw
from gep_desktop.importing.assembly._trace import Trace
from gep_desktop.importing.cells import Measured, letter
from gep_desktop.importing.findings import Report
from gep_desktop.importing.tables import Choice, Numbers, Reading, fault_in, unit_of
from gep_desktop.importing.terms import DIMENSIONS, parse_time, parse_unit, year_of

SYSTEM_BUS = "System"
_APPENDED = (
    "units",
    "lines",
    "wind_farms",
    "wind_sites",
    "power_curves",
    "storage",
    "dc_links",
    "offer_steps",
    "import_notes",
)
_WORKED_OUT_FROM = {
    "susceptance": ("reactance",),
    "marginal_cost": ("fuel_price", "vom"),
    "outage_rate": ("availability", "mttr"),
    "peak_mw": ("share", "yearly", "shunt"),
    "turbines": ("capacity_mw",),
}


class Record(dict[str, Any]):
    """One row's values by field. Blank cells are absent, and a field of many columns holds a list."""

    def __init__(self, reading: Reading, row: int, values: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__(values)
        self.reading, self.row = reading, row
        self.units: dict[str, str] = {}
        self.steps: tuple[tuple[float, float], ...] = ()
        """Of a unit's offer: each step's share of the capacity, and its cost."""

    def changed(self, **values: Any) -> "Record":
        record = Record(self.reading, self.row, (self | values).items())
        record.units = self.units
        return record

    def where(self, key: str = "") -> str:
        choice = self.reading.first(key)
        return self.reading.block.grid.where(self.row, choice.heading.column if choice else None)

    @property
    def mw(self) -> float:
        """Its capacity or load."""
        size, count = self.get("capacity_mw", self.get("peak_mw")), self.get("count", 1)
        known = (
            isinstance(size, float)
            and isinstance(count, int | float)
            and self.units.get("capacity_mw") not in ("A", "kA")
        )
        return abs(size * count) if known else 0.0

    @property
    def label(self) -> str:
        ends = f"{self['from_bus']}-{self.get('to_bus')}" if "from_bus" in self else None
        return str(
            self.get("name") or ends or self.get("bus") or f"row {self.reading.block.grid.numbers[self.row]}"
        )


@dataclass
class Context:
    """One run of an import: what is read, and the case as it grows."""

    readings: list[Reading]
    report: Report
    base: Case
    """The open case, when tables are imported into one."""
    hourly: bool = False
    """Offer steps and DC links are kept, and if `timed`, series and storage too."""
    timed: bool = False
    """The case gets Profiles."""
    appending: bool = False
    """`base` is a network read from the same files, so plant and lines are added to its own."""
    whole: bool = False
    """The files are meant to be a whole case."""
    settings: dict[str, Cell] = field(default_factory=dict)
    setting_cells: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    system_peak: float | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    """A bus's other name, and the bus."""
    profiles: dict[str, list[tuple[Trace, float]] | float] = field(default_factory=dict)
    """Each is a sum of series times factors, or a steady value."""
    ties: list[Record] = field(default_factory=list)
    """Lines of zero reactance."""
    fates: dict[Reading, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By table and row: why it was left out, or "" if it was read."""

    def __post_init__(self) -> None:
        self.numbers = Numbers(self.readings, self.report)

    @property
    def case(self) -> Case:
        cells = {key: cell for key, cell in self.base.setting_cells.items() if key not in self.settings}
        tables = {key: table for key, table in self.tables.items() if table.rows or table.sites}
        return Case(
            {**self.base.settings, **self.settings},
            {**self.base.tables, **tables},
            cells | self.setting_cells,
        )

    @property
    def base_mva(self) -> float:
        value = self.settings.get("base_mva", self.base.setting("base_mva"))
        return value if isinstance(value, float) and value > 0 else 100.0

    def of_kind(self, *kinds: str) -> list[Reading]:
        return [reading for reading in self.readings if reading.kind.key in kinds]

    def records(self, *kinds: str) -> list[Record]:
        return [record for reading in self.of_kind(*kinds) for record in self.read(reading)]

    def read(self, reading: Reading) -> list[Record]:
        records = [Record(reading, row) for row in reading.block.rows]
        if any(reading.answers.get(key) == "" for key in ("capacity_mw", "peak_mw", "from_bus", "to_bus")):
            self.settle(records, "Waiting for an answer")
            return []
        for choice in sorted(reading.choices, key=_step_number):
            if (
                choice.field is None
                or choice.field.key == "per_site"
                or (choice.field.hourly and not self.hourly)
            ):
                continue
            key = choice.field.key
            for record, (value, unit) in zip(records, self.column(reading, choice), strict=True):
                if choice.field.many:
                    record.setdefault(key, []).append(value)
                elif value is not None:
                    record[key] = value
                record.units[key] = unit
        self.settle((r for r in records if not (r or reading.has("per_site"))), "Nothing in the columns used")
        records = [record for record in records if record or reading.has("per_site")]
        for record in records if reading.answers.get("bus") == ONE_BUS else ():
            record["bus"] = next(iter(self.base.buses), SYSTEM_BUS)
        return records

    def settle(self, records: Iterable[Record], reason: str = "") -> None:
        """Accounts for rows: as read, or as left out for a reason."""
        for record in records:
            if not reason or record.row not in self.fates[record.reading]:
                self.fates[record.reading][record.row] = reason

    def leave_table(self, reading: Reading, reason: str, note: bool = True) -> None:
        """Leaves a table out without reading its cells, so that no fault in them can stop the import."""
        block = reading.block
        self.fates[reading] = dict.fromkeys(block.rows, reason[:1].upper() + reason[1:])
        reading.reason = reason
        if block.rows:
            self.report.warn(block.where(), f"Table {block.name} is not imported: {reason}.")
        if note and block.rows:
            self.report.note("left out", f"Table {block.name}: {reason}.", rough_mw(reading))

    def add_profile(self, name: str, terms: list[tuple[Trace, float]] | float) -> str:
        """Returns the name that it got. The same series is added only once."""
        while name.casefold() in ("day", "weight", "") or self.profiles.get(name, terms) != terms:
            name += " profile"
        self.profiles[name] = terms
        return name

    def column(self, reading: Reading, choice: Choice) -> list[tuple[Any, str]]:
        assert choice.field
        block, column = reading.block, choice.field.column
        if not choice.field.numeric:
            cells = block.cells(choice.heading.column)
            for row, cell in zip(block.rows, cells, strict=True):
                if fault := fault_in(cell):
                    self.report.error(block.grid.where(row, choice.heading.column), fault.advice, choice)
            values = [parse_cell(column, cell) for cell in cells]
            alias = self.aliases if column.names == "bus" and reading.kind.key != "buses" else {}
            return [(alias.get(value, value) if isinstance(value, str) else value, "") for value in values]
        if column.key.endswith("year"):
            return [(self._year(reading, choice, row), "") for row in block.rows]
        return self.converted(reading, choice)

    def _year(self, reading: Reading, choice: Choice, row: int) -> Cell:
        assert choice.field
        grid, column = reading.block.grid, choice.heading.column
        cell = grid.cell(row, column)
        year = year_of(cell) or parse_cell(choice.field.column, cell)
        moment = parse_time(cell) if choice.field.key == "retirement_year" else None
        if fault := fault_in(cell):
            self.report.error(grid.where(row, column), fault.advice, choice)
        elif moment and (moment.year, moment.month, moment.day) == (year, 12, 31):
            return moment.year + 1  # It runs to the end of that year.
        elif not reading.clean and (year == 0 or str(year).casefold() in ("-", "na", "n/a")):
            return None
        return year

    def converted(self, reading: Reading, choice: Choice) -> list[tuple[Any, str]]:
        """Each number in the field's own unit, with the unit it was given in."""
        assert choice.field
        # In a clean table, text stays in its cell for the checks to name and the user to mend.
        quantities = self.numbers.column(reading, choice, strict=not reading.clean)
        factors = DIMENSIONS.get(choice.field.dimension, {"": 1.0, "%": 0.01})
        if choice.field.dimension:
            beside = _units_by_row(reading, choice)
            quantities = [
                (q[0], q[1] or unit) if isinstance(q, tuple) else q
                for q, unit in zip(quantities, beside, strict=True)
            ]
            bare = [q[0] for q in quantities if isinstance(q, tuple) and not q[1]]
            others = {q[1] for q in quantities if isinstance(q, tuple)}
            choice.used_unit = unit_of(reading, choice, bare, others, self.report)
        elif choice.unit == "%":
            choice.used_unit = "%"
        values: list[tuple[Any, str]] = []
        for row, quantity in zip(reading.block.rows, quantities, strict=True):
            if not isinstance(quantity, tuple):
                values.append((quantity if reading.clean else None, ""))
                continue
            number, unit = quantity[0], quantity[1] or choice.used_unit
            if unit not in factors:
                where = reading.block.grid.where(row, choice.heading.column)
                message = (
                    f"This cell is in {unit}, which is not a unit of {choice.field.column.label}. Correct it."
                )
                self.report.error(where, message, choice)
            factor = factors.get(unit, 1.0)
            if unit == "p.u." and choice.field.dimension in ("power", "rating"):
                factor = self.base_mva
            elif unit.startswith("MW") and choice.field.dimension == "susceptance":
                factor = 1 / self.base_mva
            number = number if factor == 1 else tidy(number * factor)
            whole = choice.field.column.kind == "integer" and number.is_integer()
            values.append((int(number) if whole else number, unit))
        return values

    def put(self, key: str, records: list[Record]) -> None:
        self.settle(records)
        self.tables.pop(key, None)
        self.extend(table_of(key, records))

    def extend(self, table: Table) -> None:
        """Adds rows to what this import has given for a table so far."""
        kept = self.appending and table.key in _APPENDED
        first = self.tables.get(table.key) or (self.base.table(table.key) if kept else Table(table.key))
        missing = len(first.rows) - sum(len(source.rows) for source in first.sources)
        filler = (Source("", "", (0,) * missing, {}),) if missing and table.sources else ()
        self.tables[table.key] = replace(
            table, rows=first.rows + table.rows, sources=first.sources + filler + table.sources
        )


def _step_number(choice: Choice) -> int:
    """The columns of a curve pair up by the numbers in their headers, in whatever order they stand."""
    curve = choice.field and choice.field.key in ("step_mw", "step_cost", "heat_step", "output_point")
    number = re.search(r"(?<![0-9])[0-9]{1,2}(?![0-9])", choice.heading.label) if curve else None
    return int(number[0]) if number else 0


def _units_by_row(reading: Reading, choice: Choice) -> list[str]:
    """Units that stand in the next column, or that a number format shows where the header has none."""
    block, column = reading.block, choice.heading.column
    if choice.unit and (choice.by_user or not block.holds_units(column + 1)) and not choice.noted:
        return [""] * len(block.rows)
    if block.holds_units(column + 1):
        return [parse_unit(as_text(cell)) or "" for cell in block.cells(column + 1)]
    return [cell.unit if isinstance(cell, Measured) else "" for cell in block.cells(column)]


def table_of(key: str, records: list[Record]) -> Table:
    keys, sources = TABLES[key].keys, []
    for reading, run in groupby(records, lambda record: record.reading):
        grid = reading.block.grid
        columns = {
            index: choice.heading.column
            for index, name in enumerate(keys)
            if (
                choice := next(
                    filter(None, map(reading.first, (name, *_WORKED_OUT_FROM.get(name, ())))), None
                )
            )
        }
        columns |= {len(keys) + i: choice.heading.column for i, choice in enumerate(reading.all("per_site"))}
        width = max(map(len, grid.original.rows)) if grid.joined else reading.block.columns[-1] + 1
        letters = {
            index: letter(column) for index, column in columns.items() if grid.lettered and column < width
        }
        numbers = tuple(grid.numbers[record.row] for record in run)
        sources.append(Source("" if grid.transposed else grid.file, grid.sheet, numbers, letters))
    return Table(
        key, tuple(tuple(record.get(name) for name in keys) for record in records), (), tuple(sources)
    )
