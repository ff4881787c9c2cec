"""Each edit of a table, as a function from one case to the next. Free of Qt."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count, islice

from gep_desktop.case import Case, Cell, Row, Table
from gep_desktop.gui.editor._names import DEFINED_BY, known_names, renamed
from gep_desktop.reports import natural_order

HOURS_A_DAY = 24
Changes = Mapping[int, Mapping[int, Cell]]
"""New values by row, then column."""


def shown_sites(case: Case, key: str) -> tuple[str, ...]:
    """The table's own site columns, then an empty one for each wind site that it lacks."""
    table = case.table(key)
    if key == "profiles" or not table.spec.per_site:
        # An empty profile would be 1 in every hour, so none is offered unasked.
        return table.sites
    return tuple(dict.fromkeys((*table.sites, *case.sites)))


def _with_rows(case: Case, key: str, rows: Sequence[Row], sites: tuple[str, ...]) -> Case:
    return case.with_tables(Table(key, tuple(rows), sites if rows or key == "profiles" else ()))


def add_profiles(case: Case, names: Sequence[str]) -> Case:
    table, blanks = case.table("profiles"), (None,) * len(names)
    return _with_rows(case, "profiles", [row + blanks for row in table.rows], (*table.sites, *names))


def with_days(case: Case, first: int) -> Case:
    """Numbers the days of Profiles from row `first` on, if those rows have no Day and are whole days."""
    table = case.table("profiles")
    added = table.rows[first:]
    if not added or len(added) % HOURS_A_DAY or any(row[0] is not None for row in added):
        return case
    taken = {row[0] for row in table.rows[:first]}
    names = (name for number in count(1) if (name := f"Day {number}") not in taken)
    days = [name for name in islice(names, len(added) // HOURS_A_DAY) for _ in range(HOURS_A_DAY)]
    dated = ((day, *row[1:]) for day, row in zip(days, added, strict=True))
    return _with_rows(case, "profiles", [*table.rows[:first], *dated], table.sites)


def set_cells(case: Case, key: str, changes: Changes) -> Case:
    """Grows the table as needed. A name that is changed where it is defined changes in its uses too."""
    table = case.table(key)
    own_width = len(table.spec.columns) + len(table.sites)
    filled = {row: cells for row, cells in changes.items() if any(v is not None for v in cells.values())}
    widens = any(max(cells) >= own_width for cells in filled.values())
    sites = shown_sites(case, key) if widens else table.sites
    padding = (None,) * (len(sites) - len(table.sites))
    width = own_width + len(padding)
    rows = [row + padding for row in table.rows] if padding else list(table.rows)
    rows += [(None,) * width] * (max(filled, default=-1) + 1 - len(rows))
    for number, cells in changes.items():
        if number < len(rows):
            rows[number] = tuple(map(cells.get, range(width), rows[number]))
    edited = _with_rows(case, key, rows, sites)
    new_names = _new_names(case, table, rows) if key in DEFINED_BY else {}
    return renamed(edited, DEFINED_BY[key], new_names, skip=key) if new_names else edited


def _new_names(case: Case, table: Table, rows: list[Row]) -> dict[str, str]:
    """Taking a name already in use is not a rename: that would merge two things unasked."""
    taken = set(known_names(case, DEFINED_BY[table.key]))
    remaining = {row[0] for row in rows}
    new_names: dict[str, str] = {}
    for (old, *_), (new, *_) in zip(table.rows, rows, strict=False):
        if isinstance(old, str) and isinstance(new, str) and old not in remaining and new not in taken:
            new_names.setdefault(old, new)
            taken.add(new)
    return new_names


def insert_rows(case: Case, key: str, before: int, number: int) -> Case:
    table = case.table(key)
    blank = ((None,) * (len(table.spec.columns) + len(table.sites)),) * number
    return _with_rows(case, key, table.rows[:before] + blank + table.rows[before:], table.sites)


def delete_rows(case: Case, key: str, numbers: Collection[int]) -> Case:
    table, doomed = case.table(key), set(numbers)
    return _with_rows(case, key, [row for n, row in enumerate(table.rows) if n not in doomed], table.sites)


def delete_site_columns(case: Case, key: str, columns: Collection[int]) -> Case:
    table = case.table(key)
    fixed = len(table.spec.columns)
    kept = [index for index in range(fixed + len(table.sites)) if index < fixed or index not in columns]
    rows = [tuple(row[index] for index in kept) for row in table.rows]
    return _with_rows(case, key, rows, tuple(table.sites[index - fixed] for index in kept[fixed:]))


def _cell_order(cell: Cell) -> tuple[int, object]:
    """Numbers, then text that starts with a digit, then other text."""
    return (1 if cell[:1].isdigit() else 2, natural_order(cell)) if isinstance(cell, str) else (0, cell)


def sort_rows(case: Case, key: str, column: int, *, descending: bool = False) -> Case:
    """Stable, with blanks last either way, as in Excel."""
    table = case.table(key)
    if column >= len(table.spec.columns) + len(table.sites):
        return case
    rows = [row for row in table.rows if row[column] is not None]
    rows.sort(key=lambda row: _cell_order(row[column]), reverse=descending)
    return _with_rows(case, key, rows + [row for row in table.rows if row[column] is None], table.sites)
