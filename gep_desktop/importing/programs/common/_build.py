"""Makes the case from a system, and writes down what was left out or assumed on the way."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gep_desktop.case import Case, Table, tidy
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common._blocks import with_blocks
from gep_desktop.importing.programs.common._hours import with_hours
from gep_desktop.importing.programs.common._system import Element, System
from gep_desktop.importing.programs.common._tables import line_table, link_table
from gep_desktop.importing.programs.common._ties import join_ties, joined_buses


def build_case(system: System, hourly: bool) -> Case:
    _name_apart([*system.plants, *system.stores])
    _name_apart([*system.branches, *system.links])
    _bound_the_unlimited(system)
    if not hourly and "groups" in system.only_with_hours:
        for plant in system.plants:
            plant.group = ""
    if not hourly and "links" in system.only_with_hours and not _links_join_islands(system):
        system.drop(system.links, "DC links are left out, unless you import with hours")
        system.links = []
    case = Case(system.settings).with_tables(
        Table.of("buses", ({"bus": bus, "x": x, "y": y} for bus, (x, y) in system.buses.items())),
        line_table([branch for branch in system.branches if branch.reactance]),
        link_table(system.links),
    )
    case = with_hours(case, system) if hourly and system.clock else with_blocks(case, system, steps=hourly)
    ties = [(branch.buses[0], branch.buses[1]) for branch in system.branches if not branch.reactance]
    return join_ties(case.with_tables(_notes(system)), ties, system.report, system.file)


def _name_apart(elements: Sequence[Element]) -> None:
    taken, seen = {element.name for element in elements}, Counter[str]()
    for element in elements:
        name = element.name
        seen[name] += 1
        while seen[name] > 1 and element.name in taken:
            element.name = f"{name} ({seen[name]})"
            seen[name] += element.name in taken
        taken.add(element.name)


def _bound_the_unlimited(system: System) -> None:
    """No supply or link can need more than twice all load and charging, which leaves room for growth."""
    enough = float(np.ceil(2 * sum(abs(element.total_mw) for element in (*system.loads, *system.stores))))
    unlimited = [element for element in (*system.plants, *system.links) if math.isinf(element.mw)]
    for element in unlimited:
        element.mw = enough
    system.assume(unlimited, "These have no limit, and are given twice the system's load")


def _links_join_islands(system: System) -> bool:
    island = joined_buses(((b.buses[0], b.buses[1]) for b in system.branches), system.buses)
    return any(len({island.get(bus, bus) for bus in link.buses}) > 1 for link in system.links)


def _notes(system: System) -> Table:
    rows = []
    for (action, what, warn), concerned in system.notes.items():
        names = list(dict.fromkeys(name for name, _ in concerned if name))
        sizes = [mw for _, mw in concerned if mw is not None and math.isfinite(mw)]
        mw = tidy(round(math.fsum(map(abs, sizes)), 6)) if sizes else None
        text = f"{what}: {some(names, 8)}" if names else what
        size = f" ({f'{mw:,.1f}'.removesuffix('.0')} MW)" if mw else ""
        (system.report.warn if warn else system.report.notice)(system.file, f"{text}{size}.")
        rows.append((not warn, -(mw or 0), action, f"{text}.", mw))
    return Table("import_notes", tuple(row[2:] for row in sorted(rows, key=lambda r: r[:2])))
