"""The names a case defines, and renaming one wherever it is used. Free of Qt."""

from collections.abc import Mapping
from dataclasses import replace

from gep_desktop.case import (
    ALL,
    STORAGE_TABLES,
    TABLES,
    UNIT_TABLES,
    Case,
    Cell,
    Column,
    Names,
    Row,
    Table,
    built_in_curves,
    join_list,
    split_list,
)

DEFINED_BY: dict[str, Names] = {
    "buses": "bus",
    "wind_sites": "site",
    "candidate_units": "candidate",
    "candidate_storage": "candidate",
    "candidate_farms": "candidate",
    "units": "unit",
    "futures": "future",
    "power_curves": "turbine",
}
"""Tables whose first column gives the names that others refer to."""


def column_names(case: Case, table_key: str, column_key: str) -> list[str]:
    table = case.table(table_key)
    index = table.spec.keys.index(column_key)
    return list(dict.fromkeys(str(row[index]) for row in table.rows if row[index] is not None))


def known_names(case: Case, kind: Names) -> list[str]:
    if kind == "bus":
        names = list(case.buses)
    elif kind == "location":
        names = [*case.buses, *case.sites]
    elif kind == "group":
        names = [name for key in (*UNIT_TABLES, *STORAGE_TABLES) for name in column_names(case, key, "group")]
    elif kind == "unit":
        names = [name for key in UNIT_TABLES for name in column_names(case, key, "name")]
    elif kind == "profile":
        names = list(case.table("profiles").sites)
    else:
        tables = (key for key, defined in DEFINED_BY.items() if defined == kind)
        names = [name for key in tables for name in column_names(case, key, TABLES[key].keys[0])]
        names += built_in_curves() if kind == "turbine" else ()
    return list(dict.fromkeys(names))


def kind_named(case: Case, table: Table, row: Row | None, index: int) -> Names | None:
    """What a cell names. A location is a site in a wind farm's row and a bus in a unit's."""
    if index == 0 and table.key in DEFINED_BY:
        return DEFINED_BY[table.key]
    kind = table.spec.columns[index].names if index < len(table.spec.columns) else None
    if kind != "location" or row is None or row[0] is None:
        return kind
    return "site" if row[0] in column_names(case, "candidate_farms", "name") else "bus"


def renamed(case: Case, kind: Names, new_names: Mapping[str, str], *, skip: str = "") -> Case:
    """Renames in every table but `skip`: in cells, in comma lists and in column headings."""
    other, shared = _also_named(case, kind, new_names, skip)
    case = _renamed_as(case, kind, new_names, skip)
    return _renamed_as(case, other, shared, skip) if shared else case


def _also_named(
    case: Case, kind: Names, new_names: Mapping[str, str], skip: str
) -> tuple[Names, dict[str, str]]:
    """A site's wind is the profile with its name, and a candidate unit is a unit in Offer steps."""
    units, profiles = column_names(case, "units", "name"), known_names(case, "profile")
    pairs = new_names.items()
    if kind == "site":
        return "profile", {old: new for old, new in pairs if old in profiles and new not in profiles}
    if kind == "profile":
        return "site", {old: new for old, new in pairs if old in case.sites and new not in case.sites}
    if kind == "candidate":
        return "unit", {old: new for old, new in pairs if old not in units}
    if kind == "unit" and not skip:
        return "candidate", {old: new for old, new in pairs if old not in units}
    return kind, {}


def _renamed_as(case: Case, kind: Names, new_names: Mapping[str, str], skip: str) -> Case:
    known = [*known_names(case, kind), *new_names]
    tables = (table for table in case.tables.values() if table.key != skip)
    return case.with_tables(*(_renamed_table(case, table, kind, new_names, known) for table in tables))


def _renamed_table(
    case: Case, table: Table, kind: Names, new_names: Mapping[str, str], known: list[str]
) -> Table:
    rows = table.rows
    for index, column in enumerate(table.spec.columns):
        if kind_named(case, table, None, index) in (kind, "location"):
            rows = tuple(
                (*row[:index], _renamed_cell(column, row[index], new_names, known), *row[index + 1 :])
                if kind_named(case, table, row, index) == kind
                else row
                for row in rows
            )
    headed = kind == ("profile" if table.key == "profiles" else "site")
    sites = tuple(new_names.get(site, site) for site in table.sites) if headed else table.sites
    return table if (rows, sites) == (table.rows, table.sites) else replace(table, rows=rows, sites=sites)


def _renamed_cell(column: Column, cell: Cell, new_names: Mapping[str, str], known: list[str]) -> Cell:
    if not isinstance(cell, str):
        return cell
    if column.kind != "list":
        return new_names.get(cell, cell)
    names = split_list(cell, known)
    if means_all(cell, known) or new_names.keys().isdisjoint(names):
        return cell
    return join_list(new_names.get(name, name) for name in names)


def means_all(text: str, known: list[str]) -> bool:
    return text == ALL or (text.strip().casefold() == ALL and text not in known)
