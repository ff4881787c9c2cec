"""Reads the system that a PyPSA network describes. An absent column holds the default in PyPSA's manual."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gep_desktop.case import tidy
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common import (
    Files,
    Load,
    Offer,
    Plant,
    Row,
    Store,
    System,
    polynomial_offer,
    resource_of,
)
from gep_desktop.importing.programs.pypsa._branches import nominal, read_branches, service_of
from gep_desktop.importing.programs.pypsa._links import read_links
from gep_desktop.importing.programs.pypsa._tables import Tables, name_of

_ELECTRIC = ("", "ac", "dc", "power", "low voltage", "lv", "mv", "hv")
_INPUTS_NOT_MODELLED = ("p_min_pu", "p_set", "state_of_charge_set", "standing_loss", "pw")


def read_pypsa(paths: Sequence[Path], files: Files, others: Sequence[Grid]) -> System:
    name = paths[0].resolve().parent.name if paths[0].suffix.lower() == ".csv" else paths[0].name
    system = System(name, files.report, only_with_hours={"links"})
    tables = Tables(paths, files, system)
    buses = _read_buses(tables)
    read_branches(tables, buses)
    _read_loads(tables, buses)
    emissions = {name_of(row): row.number("co2_emissions", 0) for row in tables.rows("carriers")}
    generators = tables.components("generators")
    for row in generators:
        if row.place("bus") not in system.dead_buses:
            _read_generator(tables, row, emissions)
    for row in tables.components("storage_units"):
        _read_storage_unit(tables, row)
    read_links(tables, [row for row in generators if row.place("bus") in system.dead_buses])
    for table, reason in (("global_constraints", "Global constraints"), ("processes", "Processes")):
        for row in tables.components(table):
            system.skip(row, name_of(row), f"{reason} are not modelled and are left out")
    _list_unopened(tables)
    return system


def _read_buses(tables: Tables) -> dict[str, Row]:
    system = tables.system
    buses = {name_of(row): row for row in tables.components("buses")}
    wired = {
        row.place(end)
        for t in ("lines", "transformers")
        for row in tables.rows(t)
        for end in ("bus0", "bus1")
    }
    electric = {
        name
        for name, row in buses.items()
        if name in wired
        or (carrier := row.text("carrier").casefold()) in _ELECTRIC
        or carrier.startswith("el")
    }
    for name, row in buses.items():
        if name in electric or not electric:
            system.buses[name] = (row.optional("x"), row.optional("y"))
        else:
            system.dead_buses[name] = "of other carriers than electricity"
            system.skip(row, name, "Buses of other carriers than electricity are left out", warn=False)
    return buses


def _read_loads(tables: Tables, buses: dict[str, Row]) -> None:
    system = tables.system
    for row in tables.components("loads"):
        mw = tables.value(row, "p_set", 0.0) * -row.number("sign", -1)
        series = mw if isinstance(mw, np.ndarray) else None
        load = Load(
            row=row, name=name_of(row), buses=(row.place("bus"),), mw=float(np.max(mw)), series=series
        )
        system.add(load, row.flag("active", True))
    unset = [load for load in system.loads if load.series is None and load.row.optional("p_set") is None]
    system.drop(unset, "Loads with no p_set, in their own table or in loads-p_set, are left out")
    system.loads = [load for load in system.loads if load.row not in system.unread["loads"]]
    for row in tables.components("shunt_impedances"):
        bus = row.place("bus")
        if mw := row.number("g", 0) * (buses[bus].number("v_nom", 1) ** 2 if bus in buses else 1):
            system.skip(row, name_of(row), "Shunts are left out, as in PyPSA's optimisation", mw, warn=False)


def _read_generator(tables: Tables, row: Row, emissions: dict[str, float]) -> None:
    """`sign` scales a generator's power, as where load shedding is given in kW."""
    system, sign, carrier = tables.system, row.number("sign", 1), row.text("carrier")
    size = nominal(tables, row, "p_nom")
    available = tables.value(row, "p_max_pu", 1.0)
    least = tables.mean(row, "p_min_pu", 0, size)
    if sign <= 0 or size < 0 or (np.max(available) <= 0 and least < 0):
        system.skip(row, name_of(row), "Generators that only consume are left out", size)
        return
    if not size and row.flag("p_nom_extendable", False):
        reason = "Generators yet to be built are left out; enter your company's as candidates"
        system.skip(row, name_of(row), reason)
        return
    terms = [tables.mean(row, "marginal_cost", 0, size) / sign]
    terms.append(tables.mean(row, "marginal_cost_quadratic", 0, size) / sign**2)
    reach = size * sign * (available if isinstance(available, float) else 1)
    plant = Plant(
        **service_of(row), buses=(row.place("bus"),), mw=size * sign, offer=polynomial_offer(terms, reach)
    )
    plant.group, plant.resource = carrier, resource_of(carrier).replace("storage", "")
    if isinstance(available, np.ndarray) or available != 1:
        plant.availability = available
    elif system.clock and plant.resource in ("wind", "solar"):
        plant.resource = ""
        system.assume(
            [plant], "These have no p_max_pu, so as in PyPSA they can run at full capacity in every hour"
        )
    if factor := emissions.get(carrier):
        plant.emissions = tidy(factor / (tables.mean(row, "efficiency", 1, size) or 1))
    if system.add(plant, row.flag("active", True)):
        system.note_commitment(plant, least, row.number("stand_by_cost", 0))
        _note_limits(system, plant, row, least)


def _note_limits(system: System, plant: Plant, row: Row, least: float) -> None:
    ramps = any(row.optional(f"ramp_limit_{way}") is not None for way in ("up", "down"))
    if ramps or row.flag("committable", False):
        system.assume([plant], "Start-ups and ramp limits are not modelled", warn=False)
    if not plant.mw and row.optional("p_nom") is None:
        system.assume([plant], "Generators with no p_nom have no capacity")
    if least < 0:
        system.assume([plant], "Generators that can also consume only generate here")
    if math.isfinite(row.limit("e_sum_max")) or row.limit("e_sum_min", 0) > 0:
        system.assume([plant], "Limits on a generator's total energy (e_sum_max, e_sum_min) are not applied")
    if row.number("p_set", 0):
        system.assume([plant], "A generator's p_set is not used: the market dispatches it", warn=False)


def _read_storage_unit(tables: Tables, row: Row) -> None:
    system, size = tables.system, nominal(tables, row, "p_nom")
    if not 0 < size < math.inf:
        system.skip(row, name_of(row), "Storage units with no capacity yet are left out")
        return
    mw, charging = (
        size * tables.mean(row, key, default, size) for key, default in (("p_max_pu", 1), ("p_min_pu", -1))
    )
    inward, outward = (tables.mean(row, f"efficiency_{way}", 1, size) for way in ("store", "dispatch"))
    cost, inflow = tables.mean(row, "marginal_cost", 0, size), tables.value(row, "inflow", 0.0)
    bus, active, carrier = (row.place("bus"),), row.flag("active", True), row.text("carrier")
    if not mw > 0:
        system.skip(row, name_of(row), "Storage units that cannot discharge are left out", size)
    elif charging >= 0 or not inward:
        plant = Plant(**service_of(row), buses=bus, mw=mw, offer=Offer(cost), group=carrier, resource="hydro")
        if isinstance(inflow, np.ndarray):
            plant.inflow = inflow * outward / mw
        else:
            plant.availability = min(inflow * outward / mw, 1.0)
            system.assume([plant], "Reservoirs with a steady inflow give just that in every hour")
        system.add(plant, active)
    else:
        # PyPSA counts energy before the loss on discharging; our Energy is what comes back.
        mwh = size * row.number("max_hours", 1) * outward
        store = Store(
            **service_of(row), buses=bus, mw=mw, energy_mwh=mwh, efficiency=inward * outward, cost=cost
        )
        store.group = carrier
        if not math.isclose(-charging, mw):
            store.caveats.append("Storage charges at the power at which it discharges")
        if np.any(inflow):
            store.caveats.append("Storage that also pumps has no inflow here")
        if row.number("standing_loss", 0):
            store.caveats.append("Storage has no standing loss here")
        if not row.flag("cyclic_state_of_charge", False):
            store.caveats.append("Storage starts at the level where it ends, not at a given one")
        system.add(store, active)


def _list_unopened(tables: Tables) -> None:
    system = tables.system
    left = [name for name in tables.unopened if "-" in name]
    if inputs := [name for name in left if name.rpartition("-")[2] in _INPUTS_NOT_MODELLED]:
        system.note("left out", "These series and piecewise curves are not applied", some(inputs))
    if rest := [name for name in left if name not in inputs]:
        system.report.notice(system.file, f"Results and series that are not needed: {some(rest)}.")
    system.report.notice(system.file, "Resistance, charging, voltages and reactive power are not modelled.")
