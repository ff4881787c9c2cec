"""Joins the buses at the ends of a tie of zero reactance, which have one angle and so are one bus."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import ALL, Case, Row, Table, join_list, split_list, tidy
from gep_desktop.importing.findings import Report, some


def joined_buses(pairs: Iterable[tuple[str, str]], order: Iterable[str]) -> dict[str, str]:
    """For each bus that is joined to another, the first bus in `order` of its group."""
    pairs = list(pairs)
    rank = {bus: index for index, bus in enumerate(dict.fromkeys([*order, *(b for p in pairs for b in p)]))}
    parent: dict[str, str] = {}

    def root(bus: str) -> str:
        while bus in parent:
            parent[bus] = parent.get(parent[bus], parent[bus])
            bus = parent[bus]
        return bus

    for pair in pairs:
        kept, joined = sorted(map(root, pair), key=rank.__getitem__)
        if kept != joined:
            parent[joined] = kept
    return {bus: root(bus) for bus in list(parent)}


def join_ties(case: Case, ties: Iterable[tuple[str, str]], report: Report, where: str) -> Case:
    """`ties` are pairs of buses, and are not among the case's lines. What was done goes in Import notes."""
    kept = joined_buses(ties, case.buses)
    if not kept:
        return case
    case = replace(case, tables={key: _renamed(table, kept, case) for key, table in case.tables.items()})
    buses = set(kept.values())
    pairs = some((f"{bus} into {into}" for bus, into in kept.items()), 8)
    notes = [f"Ties of zero reactance join their buses, and so have no limit: {pairs}."]
    for key in ("lines", "dc_links"):
        table = case.table(key)
        inside = {i for i, row in table.numbered() if row[1] == row[2] and row[1] in buses}
        if inside:
            names = some((table.rows[i][0] or table.rows[i][1] for i in sorted(inside)), 8)
            notes.append(f"{table.spec.title} beside such a tie carry nothing, and are dropped: {names}.")
            case = case.with_tables(Table(key, tuple(r for i, r in enumerate(table.rows) if i not in inside)))
    for note in notes:
        report.notice(where, note)
    rows = case.table("import_notes").rows + tuple(("assumed", note, None) for note in notes)
    return _with_loads_summed(case, buses).with_tables(Table("import_notes", rows))


def _renamed(table: Table, kept: Mapping[str, str], case: Case) -> Table:
    if table.key == "buses":
        return Table("buses", tuple(row for row in table.rows if row[0] not in kept))
    sites = set(case.sites)
    for index, column in enumerate(table.spec.columns):
        if column.names not in ("bus", "location"):
            continue
        cells = [row[index] for row in table.rows]
        for at, cell in enumerate(cells):
            if column.kind == "list" and isinstance(cell, str) and cell.strip().casefold() != ALL:
                names = split_list(cell, (*kept, *kept.values()))
                if any(name in kept for name in names):
                    cells[at] = join_list(dict.fromkeys(kept.get(name, name) for name in names))
            elif isinstance(cell, str) and not (column.names == "location" and cell in sites):
                cells[at] = kept.get(cell, cell)
        rows = ((*row[:index], cell, *row[index + 1 :]) for row, cell in zip(table.rows, cells, strict=True))
        table = replace(table, rows=tuple(rows))
    return table


def _with_loads_summed(case: Case, buses: set[str]) -> Case:
    """Loads that now share a bus and a year become one, with a new profile if theirs differ."""
    loads, profiles = case.table("loads"), case.table("profiles")
    groups: dict[object, list[Row]] = defaultdict(list)
    for index, row in enumerate(loads.rows):
        groups[(row[0], row[2]) if row[0] in buses and isinstance(row[1], float | int) else index].append(row)
    if len(groups) == len(loads.rows):
        return case
    rows: list[Row] = []
    for group in groups.values():
        bus, _, year, profile = group[0]
        if len({row[3] for row in group}) == 1:
            peak = tidy(sum(float(row[1] or 0) for row in group)) if group[1:] else group[0][1]
            rows.append((bus, peak, year, profile))
            continue
        series = sum(
            (float(row[1] or 0) * _shares(profiles, row[3]) for row in group), np.zeros(len(profiles.rows))
        )
        most = float(series[np.abs(series).argmax()]) if len(series) else 0.0
        name = f"Load {bus} joined" + f" {year}" * (year is not None)
        hours = zip(profiles.rows, (series / (most or 1)).tolist(), strict=True)
        profiles = Table("profiles", tuple((*row, share) for row, share in hours), (*profiles.sites, name))
        rows.append((bus, tidy(most), year, name))
    return case.with_tables(Table("loads", tuple(rows)), profiles)


def _shares(profiles: Table, name: object) -> Floats:
    """[hour]. No profile, or a blank in it, is 1."""
    if name not in profiles.sites:
        return np.ones(len(profiles.rows))
    cells = (row[len(profiles.spec.columns) + profiles.sites.index(name)] for row in profiles.rows)
    return np.array([cell if isinstance(cell, float | int) else 1.0 for cell in cells])
