"""Clears one market of a plan, or every hour with nothing out, for a close look."""

from dataclasses import replace

import numpy as np

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import Case, require_valid
from gep_desktop.market import Cleared, CompanyPlant, Selection, clear
from gep_desktop.results import Dispatch, MarketKey, MarketLabels, MarketSnapshot, Operation, Plan, PlantHours
from gep_desktop.scenarios import Conditions, State, load_blocks
from gep_desktop.system import Plant, System, in_service, system_size
from gep_desktop.valuation._batches import overloaded
from gep_desktop.valuation._explanation import state_label
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._scenarios import EveryCondition


class _View:
    """One year of a plan, with a resource for each row of plant."""

    def __init__(self, case: Case, plan: Plan, year: int, outages: str) -> None:
        require_valid(case)
        if year not in case.years:
            raise InputError(f"Year {year} is outside the horizon. Use {case.years[0]} to {case.years[-1]}.")
        self.system = system = System(case.with_settings(outages=outages))
        self.markets, self.year = Markets(system, pooled=False), year - case.years[0]
        self.plant: CompanyPlant = self.markets.plant(self.year, system.rules.read_plan(plan)[self.year])
        built = sorted(set(system.slot_placement[list(self.plant.slots)].tolist()))
        self.rows: dict[int, Plant] = {
            **{row: p for row, p in enumerate(system.fleet.existing) if in_service(p.record, year)},
            **{self.markets.layout.first_new + p: system.fleet.placements[p] for p in built},
        }
        """By resource."""

    def clear(self, future: int, conditions: Conditions, state: State, *wanted: str) -> Cleared:
        inputs = replace(
            self.markets.inputs(Period(future, self.year)),
            conditions=conditions,
            first_part=np.array([0, len(state)]),
            parts_out=np.array(state, int),
        )
        count = len(conditions)
        selection = Selection(np.arange(count), np.zeros(count, int), np.ones(count))
        cleared = clear(inputs, selection, [self.plant], ("hourly_prices", "hourly_dispatch", *wanted))
        if cleared.infeasible.any():
            raise overloaded(", ".join(self.system.parts(self.year)[part].label for part in state))
        return cleared


def inspect_market(case: Case, plan: Plan, key: MarketKey) -> MarketSnapshot:
    """An index past the end of its list, as when the year has changed, falls back to the first.

    With Profiles the blocks are the hours. Under `simulated`, whose states do not repeat, single outages are
    offered.
    """
    outages = case.setting("outages")
    view = _View(case, plan, key.year, "single" if outages == "simulated" else outages)
    system, layout, days = view.system, view.markets.layout, view.system.days
    system_size(system)
    scenarios, parts = view.markets.scenarios(view.year), system.parts(view.year)
    assert isinstance(scenarios, EveryCondition)
    states: dict[str, State] = {}
    for state in scenarios.states:
        states.setdefault(state_label(system, parts, state, set(view.plant.slots)), state)
    blocks, levels, _ = load_blocks(case)
    futures, winds = tuple(f.name for f in system.fleet.futures), system.fleet.weather.scenarios.names
    labels = MarketLabels(futures, tuple(states), winds, days.hour_names() if days else blocks)
    asked = zip((key.future, key.outage, key.wind, key.block), vars(labels).values(), strict=True)
    key = MarketKey(key.year, *(index if 0 <= index < len(names) else 0 for index, names in asked))

    if days:
        day = days.day_of_hour[key.block]
        condition, hour = (
            (days.first_hour[day], days.lengths[day], 1.0, 1.0),
            key.block - days.first_hour[day],
        )
    else:
        condition, hour = (key.wind, 1, levels[key.block], 1.0), 0
    state = states[labels.outages[key.outage]]
    conditions = Conditions(*(np.array([value]) for value in condition))
    cleared = view.clear(key.future, conditions, state, "hourly_flows")
    prices, (available, output, _) = cleared.hourly_prices[hour], cleared.hourly_dispatch[hour].T

    buses = list(system.fleet.buses)
    load_mw, shed_mw = np.zeros((2, len(buses)))
    load_mw[layout.load_buses], shed_mw[layout.load_buses] = (
        available[layout.loads],
        output[layout.loads].round(6),
    )
    load_mw[layout.embedded_buses] -= available[layout.embedded]
    out = {i for i, part in enumerate(parts) if i in state or not part.element.count}
    lines_out = {parts[i].index for i in out if parts[i].kind == "line"}
    resources = view.markets.resources(Period(key.future, view.year))
    profit = 0.0
    for row, plant in view.rows.items():
        steps = resources.steps(row)
        cost = _running_cost(
            output[row], available[row] * resources.step_share[steps], resources.step_cost[steps]
        )
        profit += plant.owned * (prices[plant.bus] * output[row] - cost)
    return MarketSnapshot(
        key=key,
        labels=labels,
        prices=dict(zip(buses, prices.tolist(), strict=False)),
        load_mw=dict(zip(buses, load_mw.tolist(), strict=True)),
        shed_mw=dict(zip(buses, shed_mw.tolist(), strict=True)),
        flows_mw=tuple(
            None if i in lines_out else mw for i, mw in enumerate(cleared.hourly_flows[hour].tolist())
        ),
        dispatch=tuple(
            Dispatch(plant.name, buses[plant.bus], plant.owned, float(available[row]), float(output[row]))
            for row, plant in view.rows.items()
        ),
        profit_per_hour=float(profit),
    )


def _running_cost(output_mw: float, steps_mw: Floats, step_costs: Floats) -> float:
    return float(np.clip(output_mw - (steps_mw.cumsum() - steps_mw), 0.0, steps_mw) @ step_costs)


def hourly_operation(case: Case, plan: Plan, year: int, future: int = 0) -> Operation:
    view = _View(case, plan, year, "none")
    system, layout, days = view.system, view.markets.layout, view.system.days
    if days is None:
        raise InputError("The case has no hours. Fill Profiles, or import it with its series.")
    future = future if 0 <= future < len(system.fleet.futures) else 0
    ones = np.ones(len(days.names))
    cleared = view.clear(future, Conditions(days.first_hour[:-1], days.lengths, ones, ones), ())
    available, output, stored = cleared.hourly_dispatch.transpose(2, 1, 0)
    buses = tuple(system.fleet.buses)
    plant = tuple(
        PlantHours(
            name=plant.name,
            bus=buses[plant.bus],
            group=_group(plant),
            company=plant.owned,
            new=row >= layout.first_new,
            available_mw=available[row].copy(),
            output_mw=output[row].copy(),
            stored_mwh=stored[row].copy() if plant.kind == "storage" else None,
        )
        for row, plant in view.rows.items()
    )
    return Operation(
        year=year,
        future=future,
        days=days.names,
        weights=days.weights,
        first_hour=days.first_hour,
        buses=buses,
        prices=cleared.hourly_prices[:, :-1],
        mean_price=cleared.hourly_prices[:, -1],
        load_mw=available[layout.loads].sum(axis=0) - output[layout.embedded].sum(axis=0),
        shed_mw=output[layout.loads].sum(axis=0),
        plant=plant,
    )


def _group(plant: Plant) -> str:
    if plant.kind != "unit":
        return "Wind" if plant.kind == "farm" else "Storage"
    return plant.group or ("Weather-driven" if plant.follows_weather else "Other units")
