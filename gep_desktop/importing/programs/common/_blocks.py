"""The load and plant of a case without hours: load blocks, wind scenarios, and mean output for the rest."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gep_desktop.basics import Floats, InputError, Ints
from gep_desktop.case import Case, Table, as_place, tidy
from gep_desktop.importing.programs.common._system import Clock, Load, Plant, System
from gep_desktop.importing.programs.common._tables import Record, service_of, step_table, table_of, unit_table
from gep_desktop.importing.programs.common._weather_plant import derate, settle_output

GENERIC_TURBINE = "Generic 1 MW"
_DRAWS = 8760


def with_blocks(case: Case, system: System, steps: bool) -> Case:
    remedy = "import with hours to keep it" if system.clock else "add Profiles, then enter it in Storage"
    system.drop(system.stores, f"Storage needs hours and is left out; {remedy}")
    settle_output(system)
    farms = [plant for plant in system.plants if plant.resource == "wind" and plant.availability is not None]
    units = [plant for plant in system.plants if plant.resource != "wind" or plant.availability is None]
    derate(units)
    _cut_to_mean(system, units)
    for unit in units:
        if not steps and unit.offer and unit.offer.rule:
            system.assume([unit], unit.offer.rule, warn=False)
    tables = (
        unit_table(units, {}),
        step_table(units if steps else []),
        *_loads(system),
        *_wind(system, farms),
    )
    return case.with_tables(*tables)


def _cut_to_mean(system: System, units: list[Plant]) -> None:
    for unit in units:
        series = [s for s in (unit.availability, unit.inflow) if isinstance(s, np.ndarray)]
        if series and system.clock:
            share = max(min(float(np.average(s, weights=system.clock.weights)) for s in series), 0)
            share = min(share, 1) if unit.inflow is not None else share
            what = "Without hours, varying plant is cut to its mean output, and the rest of it is left out"
            system.note("left out", what, unit.name, unit.total_mw * max(1 - share, 0))
            unit.mw = tidy(unit.mw * share)


def _evenly(clock: Clock) -> Ints:
    """Hours, each as often as its weight says, for the reductions that count every row the same."""
    if np.ptp(clock.weights) == 0:
        return np.arange(len(clock.weights))
    repeats = clock.weights * (max(_DRAWS, 4 * len(clock.weights)) / clock.weights.sum())
    return np.repeat(np.arange(len(repeats)), np.maximum(np.rint(repeats), repeats > 0).astype(int))


def _loads(system: System) -> list[Table]:
    at_bus: dict[str, list[Load]] = defaultdict(list)
    for load in system.loads:
        at_bus[load.buses[0]].append(load)
    varying = [load.series for load in system.loads if load.series is not None]
    peaks = {load: load.mw for load in system.loads}
    blocks = Table("blocks")
    if varying and system.clock:
        hours = _evenly(system.clock)
        total = (np.sum(varying, axis=0) + sum(load.mw for load in system.loads if load.series is None))[
            hours
        ]
        blocks = _blocks(system, total)
        scale = float(total.max() / total.mean()) if blocks.rows else 1.0
        peaks = {
            load: scale * (load.mw if load.series is None else float(load.series[hours].mean()))
            for load in system.loads
        }
    records: Iterator[Record] = (
        {
            "bus": bus,
            "peak_mw": tidy(sum(map(peaks.__getitem__, loads))) if loads[1:] or varying else loads[0].mw,
        }
        for bus, loads in at_bus.items()
    )
    return [table_of("loads", [loads[0] for loads in at_bus.values()], records), blocks]


def _blocks(system: System, total: Floats) -> Table:
    from gep_desktop.scenarios import blocks_from_series

    try:
        blocks = blocks_from_series(total)
    except InputError as error:
        system.report.error(system.file, f"{error} Or import with hours.")
        return Table("blocks")
    assert system.clock
    hours = float(system.clock.weights.sum())
    what = (
        f"{hours:,.0f} hours of load became {len(blocks.rows)} blocks over a year. All buses follow one "
        "shape, and each one's peak is its share of the energy x the system peak"
    )
    system.note("assumed", what, mw=float(total.max()), warn=hours < 8000)
    return blocks


def _wind(system: System, farms: list[Plant]) -> list[Table]:
    if not farms:
        return []
    paid = (farm for farm in farms if farm.offer and farm.offer.cost)
    system.assume(paid, "Wind is offered at no cost, so its running cost is left out", warn=False)
    sites = ({"site": as_place(farm.name), "bus": farm.buses[0], "measure": "output"} for farm in farms)
    records = map(_farm_record, farms)
    return [
        table_of("wind_sites", farms, sites),
        table_of("wind_farms", farms, records),
        _scenarios(system, farms),
    ]


def _farm_record(farm: Plant) -> Record:
    return {
        **service_of(farm),
        "site": as_place(farm.name),
        "turbines": tidy(farm.total_mw),
        "turbine": GENERIC_TURBINE,
        "owned": farm.owned,
        "fixed_om": farm.fixed_om,
    }


def _scenarios(system: System, farms: list[Plant]) -> Table:
    varying = {as_place(f.name): f.availability for f in farms if isinstance(f.availability, np.ndarray)}
    steady = {as_place(f.name): f.availability for f in farms if isinstance(f.availability, float)}
    table = Table("wind_speeds", (("Mean output", None),))
    if varying and system.clock:
        table = _reduced(varying, system.clock)
        what = f"Wind series became {len(table.rows)} scenarios, independent of load"
        system.assume((farm for farm in farms if as_place(farm.name) in varying), what, warn=False)
    return Table(
        "wind_speeds", tuple((*row, *steady.values()) for row in table.rows), (*table.sites, *steady)
    )


def _reduced(outputs: dict[str, Floats], clock: Clock) -> Table:
    """Few enough hours are scenarios as they stand."""
    from gep_desktop.scenarios import reduce_series

    hours = np.clip(np.column_stack(list(outputs.values())), 0, 1)
    if len(hours) > (count := Case().setting("wind_scenarios")):
        reduction = reduce_series(
            list(outputs), hours[_evenly(clock)], count, output_sites=frozenset(outputs)
        )
        return reduction.scenarios.as_table()
    pairs = zip((clock.weights / clock.weights.sum()).tolist(), hours.tolist(), strict=True)
    rows = tuple((str(number), share, *hour) for number, (share, hour) in enumerate(pairs, 1))
    return Table("wind_speeds", rows, tuple(outputs))
