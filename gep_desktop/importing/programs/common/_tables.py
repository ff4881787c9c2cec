"""A system's elements as the case's tables, each row knowing where it was read."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from gep_desktop.case import Cell, Source, Table, tidy
from gep_desktop.importing.programs.common._system import Branch, Element, Link, Plant, Store

Record = dict[str, Cell]


def table_of(key: str, elements: Sequence[Element], records: Iterable[Mapping[str, Cell]]) -> Table:
    sources = tuple(
        Source(layout.file * (layout.counted_in != "index"), layout.sheet, tuple(e.row.line for e in run), {})
        for layout, run in groupby(elements, lambda element: element.row.layout)
    )
    return replace(Table.of(key, records), sources=sources)


def service_of(element: Element) -> Record:
    return {
        "name": element.name,
        "outage_rate": element.outage_rate,
        "commissioning_year": element.commissioning_year,
        "retirement_year": element.retirement_year,
    }


def _between(element: Element) -> Record:
    capacity = element.mw if math.isfinite(element.mw) else None
    return service_of(element) | {
        "from_bus": element.buses[0],
        "to_bus": element.buses[1],
        "capacity_mw": capacity,
    }


def _at_bus(element: Plant | Store) -> Record:
    return service_of(element) | {
        "bus": element.buses[0],
        "count": element.count if element.count != 1 else None,
        "capacity_mw": element.mw,
        "group": element.group or None,
    }


def line_table(branches: Sequence[Branch]) -> Table:
    records = (
        _between(b) | {"susceptance": 1 / b.reactance, "phase_shift": _angle(b.shift)} for b in branches
    )
    return table_of("lines", branches, records)


def _angle(degrees: float | None) -> float | None:
    return degrees if degrees is None or abs(degrees) <= 180 else (degrees + 180) % 360 - 180


def link_table(links: Sequence[Link]) -> Table:
    return table_of("dc_links", links, map(_between, links))


def unit_table(plants: Sequence[Plant], profiles: Mapping[Plant, Record]) -> Table:
    records = (
        _at_bus(plant)
        | {"marginal_cost": plant.offer.cost if plant.offer else None, "emissions": plant.emissions}
        | {"owned": plant.owned, "fixed_om": plant.fixed_om}
        | profiles.get(plant, {})
        for plant in plants
    )
    return table_of("units", plants, records)


def step_table(plants: Sequence[Plant]) -> Table:
    rows = ((plant.name, *step) for plant in plants if plant.offer for step in plant.offer.steps)
    return Table("offer_steps", tuple(rows))


def storage_table(stores: Sequence[Store]) -> Table:
    records = (
        _at_bus(store)
        | {"energy_mwh": tidy(store.energy_mwh), "efficiency": tidy(100 * store.efficiency)}
        | {"marginal_cost": store.cost}
        for store in stores
    )
    return table_of("storage", stores, records)
