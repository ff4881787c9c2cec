"""Clears one market of a plan, for a close look."""

import numpy as np

from gep_desktop.basics import InputError
from gep_desktop.case import Case, require_valid
from gep_desktop.market import Bases
from gep_desktop.results import Dispatch, MarketKey, MarketLabels, MarketSnapshot, Plan
from gep_desktop.system import System, in_service
from gep_desktop.valuation._batch import Batch, Holding, Offers
from gep_desktop.valuation._explanation import state_label
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._tally import line_flows, plant_figures


def inspect_market(case: Case, plan: Plan, key: MarketKey) -> MarketSnapshot:
    """An index past the end of its list, as when the year has changed, falls back to the first."""
    require_valid(case)
    system = System(case)
    markets, fleet = Markets(system), system.fleet
    if key.year not in case.years:
        raise InputError(f"Year {key.year} is outside the horizon. Use {case.years[0]} to {case.years[-1]}.")
    year = key.year - case.years[0]
    holding = Holding(tuple(system.slots_of(system.rules.standing(year, system.rules.read_plan(plan)[year]))))
    scenarios = markets.scenarios(year, pooled=False)
    states: dict[str, int] = {}
    for state in range(len(scenarios.states)):
        states.setdefault(state_label(system, scenarios, state, set(holding.slots)), state)
    labels = MarketLabels(
        tuple(f.name for f in fleet.futures), tuple(states), fleet.wind_names, system.block_names
    )
    asked = zip((key.future, key.outage, key.wind, key.block), vars(labels).values(), strict=True)
    key = MarketKey(key.year, *(index if 0 <= index < len(names) else 0 for index, names in asked))

    state = states[labels.outages[key.outage]]
    where = (np.array([index]) for index in (state, key.wind, key.block, 1.0))
    offers = Offers(Batch(markets, Period(key.future, year), scenarios, *where), [holding])
    priced = offers.clear(holding, Bases.empty(1))
    dispatched = offers.clear(holding.scaled(1.0), priced.bases)

    buses = list(fleet.buses)
    plants = [*fleet.existing, *(fleet.placements[p] for p in offers.placements)]
    available, output, _ = plant_figures(offers, holding, dispatched)
    shed = np.zeros(len(buses))
    shed[markets.load_buses] = dispatched.dispatch[0, markets.shedding].round(6)
    out = scenarios.lines_out(state)
    load = system.peak_mw[key.future, year] * system.levels[key.block]
    return MarketSnapshot(
        key=key,
        labels=labels,
        prices=dict(zip(buses, priced.prices[0].tolist(), strict=True)),
        load_mw=dict(zip(buses, load.tolist(), strict=True)),
        shed_mw=dict(zip(buses, shed.tolist(), strict=True)),
        flows_mw=tuple(
            None if i in out else flow for i, flow in enumerate(line_flows(offers, dispatched)[0].tolist())
        ),
        dispatch=tuple(
            Dispatch(plant.name, buses[plant.bus], plant.owned, float(available[0, i]), float(output[0, i]))
            for i, plant in enumerate(plants)
            if i >= len(fleet.existing) or in_service(plant.record, key.year)
        ),
        profit_per_hour=float(offers.profit(holding, offers.rents(priced))[0]),
    )
