"""The load and plant of a case that keeps its hours."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import HOURS_PER_YEAR, Case, Table, tidy
from gep_desktop.importing.programs.common._system import Clock, Load, Offer, Plant, System
from gep_desktop.importing.programs.common._tables import (
    Record,
    step_table,
    storage_table,
    table_of,
    unit_table,
)
from gep_desktop.importing.programs.common._weather_plant import derate, settle_output

_DIGITS = 9


@dataclass
class _Profiles:
    """Series of one shape share a profile, which is named after the first."""

    names: dict[bytes, str] = field(default_factory=dict)
    columns: dict[str, Floats] = field(default_factory=dict)

    def name(self, wanted: str, shares: Floats) -> str:
        shares = np.round(shares, _DIGITS) + 0.0
        if (shape := shares.tobytes()) not in self.names:
            while wanted in self.columns or wanted.casefold() in ("day", "weight"):
                wanted += " profile"
            self.names[shape], self.columns[wanted] = wanted, shares
        return self.names[shape]


def with_hours(case: Case, system: System) -> Case:
    assert system.clock
    profiles = _Profiles()
    loads = _loads(system, profiles)
    settle_output(system)
    derate(system.plants)
    named: dict[Plant, Record] = defaultdict(dict)
    for plant in system.plants:
        for key, series in (("profile", plant.availability), ("energy_profile", plant.inflow)):
            if isinstance(series, np.ndarray):
                named[plant][key] = profiles.name(plant.name, np.maximum(series, 0))
    for store in system.stores:
        for caveat in store.caveats:
            system.assume([store], caveat)
    if len(set(system.clock.days)) > 1:
        system.assume(system.stores, "Storage ends each day where it began", warn=False)
        reservoirs = (plant for plant in system.plants if plant.inflow is not None)
        system.assume(reservoirs, "A reservoir's inflow is used on the day that it arrives, or lost")
    return case.with_tables(
        loads,
        unit_table(system.plants, named),
        step_table(system.plants),
        storage_table(system.stores),
        _profile_table(system.clock, _weights(system, system.clock), profiles),
    )


def _loads(system: System, profiles: _Profiles) -> Table:
    at_bus: dict[str, list[Load]] = defaultdict(list)
    for load in system.loads:
        at_bus[load.buses[0]].append(load)
    records: list[Record] = []
    for bus, loads in at_bus.items():
        steady = sum(load.mw for load in loads if load.series is None)
        if not (varying := [load.series for load in loads if load.series is not None]):
            records.append({"bus": bus, "peak_mw": tidy(steady)})
            continue
        series = np.sum(varying, axis=0) + steady
        if series.min() < 0 < series.max():
            _add_export(system, loads[0], np.maximum(-series, 0))
            series = np.maximum(series, 0)
        peak = float(series.max() if series.max() > 0 else series.min())
        profile = profiles.name(f"Load {bus}", series / peak) if peak else None
        records.append({"bus": bus, "peak_mw": tidy(peak), "profile": profile})
    return table_of("loads", [loads[0] for loads in at_bus.values()], records)


def _add_export(system: System, load: Load, export: Floats) -> None:
    """A profile cannot change sign."""
    most = float(export.max())
    name = f"Export of {load.buses[0]}"
    plant = Plant(
        row=load.row, name=name, buses=load.buses, mw=most, offer=Offer(0.0), availability=export / most
    )
    system.plants.append(plant)
    system.assume([plant], "Load that is negative in some hours became a unit at no cost in those hours")


def _weights(system: System, clock: Clock) -> Floats:
    hours = float(clock.weights.sum())
    if not hours or abs(hours - HOURS_PER_YEAR) <= 24.5:
        return clock.weights
    text = (
        f"The series stand for {hours:,.6g} hours, not a year, and so will every yearly figure. Keep their "
        "weights as given, or scale them to a year?"
    )
    if system.report.ask("weights", system.file, text, ("as-given", "year"), "as-given") == "as-given":
        system.note("assumed", f"The profiles stand for {hours:,.6g} hours, not a year", warn=False)
        return clock.weights
    system.note("assumed", f"The weights of {hours:,.6g} hours are scaled to a year", warn=False)
    return clock.weights * (HOURS_PER_YEAR / hours)


def _profile_table(clock: Clock, weights: Floats, profiles: _Profiles) -> Table:
    columns = (column.tolist() for column in profiles.columns.values())
    rows = zip(clock.days, map(tidy, weights.tolist()), *columns, strict=True)
    return Table("profiles", tuple(rows), tuple(profiles.columns))
