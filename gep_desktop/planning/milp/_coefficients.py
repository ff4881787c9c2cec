"""One market's inputs to the single-level MILP, as plain numbers in units that suit the solver.

HiGHS's tolerances are absolute, so each market counts power in about a hundredth of its load and prices in
about a hundredth of the highest. The units are powers of two, which keeps every tie exact.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from gep_desktop.basics import Floats, tolerances
from gep_desktop.market import Kind
from gep_desktop.planning.milp._dual_bounds import DualBounds

_ROOM = 1e-3
"""Added to each bound on a price, in the market's units, to keep it clear of the solver's tolerances."""


@dataclass(frozen=True)
class Plant:
    """A resource: existing plant, a DC link, embedded generation, shedding, or a candidate at one place."""

    kind: Kind
    bus: int
    to_bus: int
    company: bool
    offers: list[tuple[int, float, float]]
    """The hour, cost and capacity of each step that can run. A DC link's capacity holds either way."""
    energy_limit: float | None
    stores: float
    """A store's Energy."""
    efficiency: float
    built: dict[int, Any] | None
    """For a candidate, the binary û of each of its slots that is not out. The rest is then for one unit."""
    most_rent: float
    size: float
    """Its largest capacity. Its rent is counted for each MW of that."""


@dataclass(frozen=True)
class Circuit:
    from_bus: int
    to_bus: int
    susceptance: float
    limit: float
    shift: float
    directions: tuple[int, ...]
    """Of 1 and -1, those in which the limit can be reached."""


@dataclass(frozen=True)
class MarketData:
    """Holds only what is in service, which stands for the paper's status factors k.

    Offers dearer than their bus's highest price are left out too: they never run.
    """

    dollars: float
    """What one unit of the market's money is."""
    load: list[list[float]]
    """By hour and bus, as is the next."""
    highest_price: list[list[float]]
    plants: list[Plant]
    lines: list[Circuit]
    reference_buses: set[int]
    cost_without_company: float
    can_earn: bool
    """If not, the market cannot matter to the company's profit."""
    spread: float
    """Its load over the smallest of the company's plant."""


def market_data(bounds: DualBounds, built: Sequence[Any]) -> Iterator[tuple[float, MarketData]]:
    """Each market with how often it occurs. `built` holds the year's binary for each slot."""
    for m, weight in enumerate(bounds.selection.weight.tolist()):
        yield weight, _market(bounds, m, built)


def _power_of_two(value: float) -> float:
    return 2.0 ** round(math.log2(value)) if value > 0 else 1.0


def _market(bounds: DualBounds, m: int, built: Sequence[Any]) -> MarketData:
    inputs, state, condition = bounds.inputs, bounds.selection.state[m], bounds.selection.condition[m]
    resources, parts, out, hours = inputs.resources, inputs.parts, inputs.out_in(state), bounds.hours[m]
    weather = inputs.weather[inputs.conditions.first_row[condition] :][:hours]
    capacity_mw = resources.capacity_mw * np.where(
        resources.kind >= Kind.LOAD, inputs.conditions.level[condition], 1
    )
    taken = out[parts.part_resource[out] >= 0]
    np.subtract.at(capacity_mw, parts.part_resource[taken], parts.part_mw[taken])
    capacity_mw[capacity_mw < 1e-12 * resources.capacity_mw] = 0.0
    available_mw = weather[:, resources.profile] * capacity_mw
    load_mw = np.zeros((hours, inputs.network.bus_count))
    load_mw[:, resources.bus[resources.kind == Kind.LOAD]] = available_mw[:, resources.kind == Kind.LOAD]
    highest = bounds.highest[m, :hours]
    top_price = float(np.minimum(np.abs(highest[:, resources.bus]), np.abs(resources.step_cost).max()).max())
    mw, price = _power_of_two(load_mw.sum(axis=1).max() / 100), _power_of_two(top_price / 100)

    failed = {
        s
        for part in out
        for s in parts.part_slots[parts.part_first_slot[part] : parts.part_first_slot[part + 1]]
    }
    binaries: dict[int, dict[int, Any]] = {}
    for slot, r in enumerate(parts.slot_resource.tolist()):
        if slot not in failed:
            binaries.setdefault(r, {})[slot] = built[slot]
    plants, can_earn = [], False
    for r in np.flatnonzero(available_mw.any(axis=0)).tolist():
        kind, new, size = (
            Kind(resources.kind[r]),
            r >= resources.first_new,
            float(available_mw[:, r].max()) / mw,
        )
        offers = [
            (
                t,
                float(resources.step_cost[s]) / price,
                float(available_mw[t, r] * resources.step_share[s]) / mw,
            )
            for t in range(hours)
            for s in resources.steps(r)
            if kind in (Kind.STORE, Kind.LINK) or resources.step_cost[s] <= highest[t, resources.bus[r]]
        ]
        if not offers or (new and r not in binaries):
            continue
        most_rent = float(bounds.rent[m, r - resources.first_new]) / mw / size if new else 0.0
        can_earn |= most_rent > tolerances.PRICE_MARGIN + 1e-7 if new else bool(resources.owned[r])
        limited = resources.energy_profile[r] >= 0
        plant = Plant(
            kind=kind,
            bus=int(resources.bus[r]),
            to_bus=int(resources.to_bus[r]),
            company=new or bool(resources.owned[r]),
            offers=offers,
            energy_limit=float(capacity_mw[r] * weather[:, resources.energy_profile[r]].sum()) / mw
            if limited
            else None,
            stores=float(capacity_mw[r] * resources.duration_h[r]) / mw,
            efficiency=float(resources.efficiency[r]),
            built=binaries[r] if new else None,
            most_rent=most_rent / price + _ROOM * hours,
            size=size,
        )
        plants.append(plant)
    serving, cost = bounds.lines_in_service(state), float(bounds.cost_without_company[m]) / (mw * price)
    return MarketData(
        dollars=mw * price,
        load=(load_mw / mw).tolist(),
        highest_price=(highest / price + _ROOM).tolist(),
        plants=plants,
        lines=_circuits(bounds, m, serving, mw),
        reference_buses=set(inputs.network.islands(serving).tolist()),
        cost_without_company=cost + 1e-4 + 1e-7 * abs(cost),
        can_earn=can_earn,
        spread=_spread(plants),
    )


def _spread(plants: list[Plant]) -> float:
    sizes = [plant.size for plant in plants if plant.company]
    return max(100.0, *sizes) / min(100.0, *sizes) if sizes else 1.0


def _circuits(bounds: DualBounds, m: int, serving: Floats, mw: float) -> list[Circuit]:
    network = bounds.inputs.network
    # Angles have no unit of their own here, so the susceptances can be centred on 1.
    middle = _power_of_two(np.exp(np.log(np.abs(network.susceptance)).mean())) if len(serving) else 1.0
    parts = (
        network.from_bus,
        network.to_bus,
        network.susceptance / middle,
        network.limit_mw / mw,
        network.shift_mw / mw,
    )
    return [
        Circuit(*fields, tuple(compress((1, -1), can_bind)))  # type: ignore[call-arg]
        for *fields, can_bind in zip(
            *(part[serving].tolist() for part in (*parts, bounds.can_bind[m])), strict=True
        )
    ]
