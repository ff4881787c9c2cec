"""Bounds on each market's prices: the MILP's big-M values, and what they let it leave out.

For any portfolio z and any optimal price at bus n in hour t, convexity of the system cost C gives

    price <= (C(z, with d MW more firm load there) - C(z)) / d
          <= (C(nothing built, with that load) - C(everything built everywhere)) / d

for every d > 0 that can be served. The same with less load bounds the price from below, which storage needs.
A bus that stands alone never needs a price above the highest offer. Elsewhere, as on an island with no
existing plant, a bound is assumed and `widen` checks it.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints, tolerances
from gep_desktop.market import CompanyPlant, Inputs, Kind, Selection, clear
from gep_desktop.valuation import Markets, Period
from gep_desktop.valuation.workers import Clock

_STEPS = (2.0, 0.5, 0.125, 0.02)
"""Extra loads tried, as shares of the largest capacity that may be built."""
ASSUMED = 2.0
_LARGEST = 50.0
"""Times the highest offer. A larger bound would drown the solver's integer tolerance."""
_HEADROOM = 2.0
_INFEASIBLE = 1e29


class DualBounds:
    """Of every market of a period that occurs. Arrays by hour run to the longest market."""

    def __init__(self, markets: Markets, period: Period, clock: Clock) -> None:
        self.inputs, self._clock = markets.inputs(period), clock
        scenarios, resources = markets.scenarios(period.year), self.inputs.resources
        every = scenarios.select(range(scenarios.count))
        self.selection = Selection(*(part[every.weight > 0] for part in every))
        self.hours = self.inputs.conditions.hours[self.selection.condition]
        self._everything = CompanyPlant(tuple(range(len(markets.system.slot_placement))))
        self.cost_without_company = self._cost(self.inputs, CompanyPlant(owned_share=0.0))
        """By market. Infinite if a phase shift needs the company's plant."""
        self._least_cost = self._cost(self.inputs, self._everything)
        self._most_mw = (
            max(plant.capacity_mw * plant.count for plant in markets.system.fleet.placements) or 1.0
        )

        highest_offer = float(np.abs(resources.step_cost).max()) or 1.0
        new = slice(resources.first_new, None)
        self.highest = self._price_bound(np.unique(resources.bus), 1.0)
        """By market, hour and bus. Infinite where none could be derived."""
        if not (resources.kind == Kind.STORE).any():
            np.minimum(self.highest, highest_offer, out=self.highest, where=self._isolated()[:, None])
        lowest = -self._price_bound(np.unique(resources.bus[new][resources.kind[new] == Kind.STORE]), -1.0)
        self.highest[self.highest > _LARGEST * highest_offer] = np.inf
        lowest[lowest < -_LARGEST * highest_offer] = -np.inf
        self.can_bind = self._lines_that_can_bind()
        """By market, line and direction."""
        self.rent, self.assumed = self._rents(lowest, ASSUMED * highest_offer)
        """By market and placement: the most that a unit earns, and whether that rests on an assumed price."""

    def _cost(self, inputs: Inputs, plant: CompanyPlant) -> Floats:
        self._clock.check()
        cost = clear(inputs, self.selection, [plant], ["market_figures"], "no prices").market_figures[0, :, 0]
        return np.where(cost < _INFEASIBLE, cost, np.inf)

    def _price_bound(self, buses: Ints, sign: float) -> Floats:
        """On sign x price."""
        bound = np.full((len(self.hours), self.hours.max(), self.inputs.network.bus_count), np.inf)
        for bus, hour, step in itertools.product(buses, range(self.hours.max()), _STEPS):
            extra_mw = step * self._most_mw
            cost = self._cost(
                replace(self.inputs, firm_load=(int(bus), hour, sign * extra_mw)), CompanyPlant()
            )
            slope = (cost - self._least_cost + 10 * tolerances.TIE * np.abs(cost)) / extra_mw
            np.minimum(bound[:, hour, bus], slope + tolerances.PRICE_MARGIN, out=bound[:, hour, bus])
        return bound

    def _rents(self, lowest: Floats, assumed_price: float) -> tuple[Floats, Flags]:
        inputs, resources = self.inputs, self.inputs.resources
        hour = np.arange(self.hours.max())
        rows = inputs.conditions.first_row[self.selection.condition][:, None] + np.minimum(
            hour, self.hours[:, None] - 1
        )
        rents, assumed = [], []
        for r in range(resources.first_new, len(resources.kind)):
            mw = (
                resources.capacity_mw[r]
                * inputs.weather[rows, resources.profile[r]]
                * (hour < self.hours[:, None])
            )
            high, steps = self.highest[:, :, resources.bus[r]], resources.steps(r)
            low = lowest[:, :, resources.bus[r]] if resources.kind[r] == Kind.STORE else np.zeros_like(high)
            assumed.append(((np.isinf(high) | np.isinf(low)) & (mw > 0)).any(axis=1))
            high, low = (
                np.nan_to_num(price, posinf=assumed_price, neginf=-assumed_price) for price in (high, low)
            )
            selling = (
                np.maximum(high[:, :, None] - resources.step_cost[steps], 0.0) @ resources.step_share[steps]
            )
            rents.append((mw * np.maximum(selling, -low)).sum(axis=1))
        return np.transpose(rents), np.transpose(assumed)

    def _lines_that_can_bind(self) -> Flags:
        """No portfolio's market costs more than with nothing built. So a limit never binds if holding the
        flow there costs more than that, even with everything built. That says nothing of one hour among
        several."""
        limits, most = self.inputs.network.limit_mw, self._cost(self.inputs, CompanyPlant())
        can_bind = np.tile(np.isfinite(limits)[:, None], (len(most), 1, 2))
        probed = np.flatnonzero(np.isfinite(limits)).tolist() if self.hours.max() == 1 else []
        for line, direction in itertools.product(probed, (0, 1)):
            pinned = replace(self.inputs, pinned_line=(line, (1, -1)[direction] * limits[line]))
            can_bind[:, line, direction] = self._cost(pinned, self._everything) <= most + 1e-6 * (
                1e3 + np.abs(most)
            )
        return can_bind

    def lines_in_service(self, state: int) -> Flags:
        serving, out = self.inputs.susceptance != 0, self.inputs.parts.part_line[self.inputs.out_in(state)]
        serving[out[out >= 0]] = False
        return serving

    def _isolated(self) -> Flags:
        """By market and bus: no line in service and no DC link touches the bus."""
        network, resources = self.inputs.network, self.inputs.resources
        states, position = np.unique(self.selection.state, return_inverse=True)
        alone, links = np.ones((len(states), network.bus_count), bool), resources.kind == Kind.LINK
        for row, state in zip(alone, states.tolist(), strict=True):
            up = self.lines_in_service(state)
            row[
                np.r_[network.from_bus[up], network.to_bus[up], resources.bus[links], resources.to_bus[links]]
            ] = False
        return alone[position]

    def widen(self, plants: Sequence[CompanyPlant]) -> bool:
        """Raises each assumed bound that these portfolios' rents come near. True if one had been too low."""
        too_low = False
        for plant in plants if self.assumed.any() else ():
            self._clock.check()
            rents = clear(self.inputs, self.selection, [plant], ["market_rents"]).market_rents[0]
            too_low |= bool((self.assumed & (rents > self.rent)).any())
            np.maximum(self.rent, _HEADROOM * rents, out=self.rent, where=self.assumed)
        return too_low
