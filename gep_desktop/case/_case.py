"""The immutable case: settings and tables of cells as the user gave them.

A case may be incomplete or wrong, so that half-done work can be edited and saved. A cell that could
not be read keeps its text. `check_case` says whether the case can be solved.
"""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gep_desktop.case._columns import Cell, TableSpec
from gep_desktop.case._schema import ALL, SETTINGS, TABLES

Row = tuple[Cell, ...]


@dataclass(frozen=True)
class Source:
    """Where a run of rows was read from, so that a problem can name its cell."""

    file: str
    sheet: str
    rows: tuple[int, ...]
    """The sheet's row number for each row."""
    letters: Mapping[int, str]
    """The sheet's column letter for each column index."""


@dataclass(frozen=True)
class Table:
    """Rows hold the schema's columns in order, then one cell for each of `sites`."""

    key: str
    rows: tuple[Row, ...] = ()
    sites: tuple[str, ...] = ()
    sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)
    """Covers the rows in order. Dropped when rows are added, removed or moved."""

    @classmethod
    def of(cls, key: str, records: Iterable[Mapping[str, Cell]]) -> "Table":
        keys = TABLES[key].keys
        rows = []
        for record in records:
            if unknown := record.keys() - set(keys):
                raise KeyError(f"{TABLES[key].title} has no column {sorted(unknown)}")
            rows.append(tuple(record.get(name) for name in keys))
        return cls(key, tuple(rows))

    @property
    def spec(self) -> TableSpec:
        return TABLES[self.key]

    def numbered(self) -> list[tuple[int, Row]]:
        """Rows with their indexes. Wholly blank rows mean nothing and are left out."""
        return [(index, row) for index, row in enumerate(self.rows) if any(row) or row.count(None) < len(row)]

    def records(self) -> list[dict[str, Any]]:
        """The fixed columns of each row that is not blank, with defaults filled in."""
        columns = self.spec.columns
        return [
            {c.key: c.default if cell is None else cell for c, cell in zip(columns, row, strict=False)}
            for _, row in self.numbered()
        ]

    def with_cell(self, row: int, column: int, value: Cell) -> "Table":
        old = self.rows[row]
        new = (*old[:column], value, *old[column + 1 :])
        return replace(self, rows=(*self.rows[:row], new, *self.rows[row + 1 :]))


@dataclass(frozen=True)
class Case:
    """Only settings that were given, and tables that hold something, are kept."""

    settings: Mapping[str, Cell] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    setting_cells: Mapping[str, tuple[str, str, str]] = field(default_factory=dict, compare=False, repr=False)
    """File, sheet and cell of each setting that was read from a file."""

    def __post_init__(self) -> None:
        if unknown := self.settings.keys() - SETTINGS.keys():
            raise KeyError(f"Unknown settings {sorted(unknown)}")
        object.__setattr__(self, "settings", {k: v for k, v in self.settings.items() if v is not None})
        object.__setattr__(self, "tables", {k: t for k, t in self.tables.items() if t.rows or t.sites})

    @classmethod
    def of(cls, settings: Mapping[str, Cell] | None = None, **tables: Iterable[Mapping[str, Cell]]) -> "Case":
        return cls(settings or {}, {key: Table.of(key, records) for key, records in tables.items()})

    def setting(self, key: str) -> Any:
        return self.settings.get(key, SETTINGS[key].default)

    def table(self, key: str) -> Table:
        return self.tables.get(key) or Table(TABLES[key].key)

    def records(self, key: str) -> list[dict[str, Any]]:
        return self.table(key).records()

    def with_settings(self, **changes: Cell) -> "Case":
        cells = {key: cell for key, cell in self.setting_cells.items() if key not in changes}
        return replace(self, settings={**self.settings, **changes}, setting_cells=cells)

    def with_tables(self, *tables: Table) -> "Case":
        return replace(self, tables={**self.tables, **{table.key: table for table in tables}})

    @property
    def years(self) -> range:
        return range(self.setting("first_year"), self.setting("first_year") + self.setting("years"))

    @property
    def buses(self) -> tuple[str, ...]:
        """Every bus named in a table, in order of first mention. Candidates' lists add none."""
        names: dict[str, None] = {}
        for key in ("buses", "lines", "units", "loads", "wind_sites", "storage", "dc_links"):
            table = self.table(key)
            indexes = [i for i, column in enumerate(table.spec.columns) if column.names == "bus"]
            names.update((str(row[i]), None) for row in table.rows for i in indexes if row[i] is not None)
        return tuple(names)

    @property
    def sites(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(str(row[0]) for row in self.table("wind_sites").rows if row[0] is not None)
        )


def with_new_case_defaults(case: Case) -> Case:
    """What a new case starts with. Blanks keep their meaning, so stored cases keep their answers."""
    advised = {"cost_method": "cash flow", "outages": "simulated"}
    return case.with_settings(**{key: value for key, value in advised.items() if key not in case.settings})


def split_list(text: str, known: Iterable[str]) -> tuple[str, ...]:
    """The names in a comma list. A name that holds a comma is quoted, unless it stands alone."""
    known = tuple(known)
    if text in known and text != ALL:
        return (text,)
    if text.strip().casefold() == ALL:
        return known
    names = (name.strip() for row in csv.reader(io.StringIO(text), skipinitialspace=True) for name in row)
    return tuple(dict.fromkeys(name for name in names if name))


def join_list(names: Iterable[str]) -> str:
    def quoted(name: str) -> str:
        plain = not set(name) & set(',"\n') and name.casefold() != ALL
        return name if plain else '"' + name.replace('"', '""') + '"'

    return ", ".join(map(quoted, names))
