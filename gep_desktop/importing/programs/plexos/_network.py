"""Reads the system that a PLEXOS workbook describes, by the property names in the PLEXOS manual."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import tidy
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common import Branch, Files, Link, Load, Row, System
from gep_desktop.importing.programs.plexos._data_files import Values
from gep_desktop.importing.programs.plexos._database import Database, Key
from gep_desktop.importing.programs.plexos._plant import PlantReader, service_of

_READ = ("Node", "Region", "Line", "Transformer", "Generator", "Battery", "Fuel", "Storage")
_OF_THE_RUN = (
    *(
        "System",
        "Model",
        "Project",
        "Scenario",
        "Horizon",
        "Report",
        "Data File",
        "Variable",
        "Timeslice",
        "Zone",
    ),
    *("LT Plan", "PASA", "MT Schedule", "ST Schedule", "Transmission", "Production", "Competition"),
    *("Stochastic", "Performance", "Diagnostic", "List", "Layout", "Company"),
)
_OF_OPERATION = (
    "ramp",
    "time",
    "start",
    "shutdown",
    "resistance",
    "voltage",
    "method",
    "initial",
    "spill",
    "charging",
)
"""Words of properties that an hourly dispatch without losses or commitment has no use for."""


def read_plexos(paths: Sequence[Path], files: Files, others: Sequence[Grid]) -> System:
    system = System(paths[0].name, files.report)
    database = Database(files.grids(paths[0]), system)
    values = Values(database, paths[0], files, others)
    for name in database.members(("Model", database.model), "Transmission"):
        system.settings["base_mva"] = system.base_mva = (
            database.attribute(("Transmission", name), "MVA Base") or 100.0
        )

    def objects(kind: str) -> list[tuple[Key, Row]]:
        """Each class is a table of its own in the account."""
        found = database.objects(kind)
        layout = replace(found[0][1].layout, table=kind) if found else None
        rows = system.counted([Row(layout or row.layout, row.line, row.cells) for _, row in found])
        return [(key, row) for (key, _), row in zip(found, rows, strict=True)]

    nodes = objects("Node")
    for key, row in nodes:
        if values.number(key, "Units", 1):
            system.buses[key[1]] = (database.attribute(key, "Longitude"), database.attribute(key, "Latitude"))
        else:
            system.dead_buses[key[1]] = "at nodes out of service"
            system.skip(row, key[1], "Nodes out of service are left out", warn=False)
    _read_loads(database, values, objects("Region"), nodes)
    for key, row in (*objects("Line"), *objects("Transformer")):
        _read_branch(database, values, key, row)
    reader = PlantReader(database, values)
    for key, row in objects("Generator"):
        reader.generator(key, row)
    for key, row in objects("Battery"):
        reader.battery(key, row)
    elements = (*system.plants, *system.stores, *system.branches, *system.links)
    if database.start and any(element.commissioning_year or element.retirement_year for element in elements):
        system.settings["first_year"] = database.start.year
    _list_the_rest(database)
    return system


def _load(database: Database, values: Values, key: Key, name: str) -> Floats | float | None:
    if (load := values.varying(key, name)) is not None or not (rows := database.bands(key, name)):
        return load
    system, file = database.system, PureWindowsPath(values.file_of(rows[0])).name
    text = (
        f"The {name} of {key[0].lower()} {key[1]} is in {file}. Import that file together with the "
        "workbook, or put it in the same folder. Or else, what is the peak load, in MW?"
    )
    return float(system.report.ask(f"peak-load:{key[1]}", rows[0].where("filename"), text, ()))


def _read_loads(
    database: Database, values: Values, regions: list[tuple[Key, Row]], nodes: list[tuple[Key, Row]]
) -> None:
    system = database.system

    def add(row: Row, bus: str, mw: Floats | float | None) -> None:
        if mw is not None and np.any(mw):
            series = mw if isinstance(mw, np.ndarray) else None
            system.add(Load(row=row, name=bus, buses=(bus,), mw=tidy(float(np.max(mw))), series=series))

    factors: dict[str, dict[str, float]] = defaultdict(dict)
    for key, _ in nodes:
        for region in database.members(key, "Region") if key[1] in system.buses else ():
            factors[region][key[1]] = values.number(key, "Load Participation Factor", 1)
    for key, row in regions:
        loads = [
            load
            for name in ("Load", "Fixed Load")
            if (load := _load(database, values, key, name)) is not None
        ]
        load = sum(loads, 0.0) * values.number(key, "Load Scalar", 1)
        if not (whole := sum(factors[key[1]].values())):
            if np.any(load):
                system.skip(
                    row, key[1], "Load in a region where no node takes part is left out", float(np.max(load))
                )
            continue
        if np.any(load) and abs(whole - 1) > 1e-3:
            what = "Load participation factors that do not add up to 1 are scaled to do so"
            system.note("assumed", what, key[1], float(np.max(load)))
        for bus, factor in factors[key[1]].items():
            add(row, bus, load * (factor / whole))
    for key, row in nodes:
        for name, sign in (("Load", 1), ("Fixed Load", 1), ("Fixed Generation", -1)):
            if (own := _load(database, values, key, name)) is not None:
                add(row, key[1], sign * own)
    if prices := {price for key, _ in regions for price in values.bands(key, "VoLL")[:1]}:
        system.settings["value_of_lost_load"] = max(prices)
        if len(prices) > 1:
            system.note("assumed", f"The highest VoLL, {max(prices):g} $/MWh, holds in all regions")


def _read_branch(database: Database, values: Values, key: Key, row: Row) -> None:
    """A line with no reactance or susceptance carries whatever flow is best, as a DC link does."""
    system = database.system
    ends = tuple(node for end in ("Node From", "Node To") for node in database.members(key, end)[:1])
    forward = values.number(key, "Max Flow" if key[0] == "Line" else "Rating", math.inf)
    forward = values.number(key, "Max Rating", forward)
    back = -values.number(key, "Min Rating", values.number(key, "Min Flow", -forward))
    mw = max(forward, back)
    if len(ends) < 2:
        system.skip(row, key[1], "Lines that lack a node at one end are left out", mw)
        return
    service = service_of(database, values, key, row, 1)
    in_service, service["count"] = service["count"] > 0 and mw > 0, 1
    susceptance = abs(values.number(key, "Susceptance", 0))
    reactance = values.number(key, "Reactance", 0) or (1 / susceptance if susceptance else 0.0)
    element = (
        Branch(**service, buses=ends, mw=mw, reactance=reactance)
        if reactance
        else Link(**service, buses=ends, mw=mw)
    )
    if system.add(element, in_service) and forward != back:
        system.assume([element], "Lines with two limits carry the larger either way")


def _list_the_rest(database: Database) -> None:
    system = database.system
    sizes = {plant.name: plant.total_mw for plant in system.plants}
    passed = []
    for name, keys in database.unused(_READ).items():
        if any(word in name.casefold() for word in _OF_OPERATION):
            passed.append(name)
            continue
        for kind, owner in keys:
            system.note(
                "assumed", f"{name} is not applied", owner, sizes.get(owner) if kind == "Generator" else None
            )
    if passed:
        system.note("left out", "Properties of commitment, losses and the like", some(passed, 20), warn=False)
    if classes := database.other_classes((*_READ, *_OF_THE_RUN)):
        system.note("left out", "Objects of classes that are not modelled", classes)
