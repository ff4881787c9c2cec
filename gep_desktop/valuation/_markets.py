"""All the markets of a case: for each year of each future, the inputs that clearing needs."""

import hashlib
import pickle
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from gep_desktop.basics import InputError
from gep_desktop.market import CompanyPlant, Inputs, Network, Parts, Resources
from gep_desktop.scenarios import Simulation
from gep_desktop.system import Portfolio, System, in_service, seconds_a_market
from gep_desktop.valuation._resources import Layout
from gep_desktop.valuation._scenarios import EveryCondition, OwnDraws, Sampling, Scenarios, simulation_of


class Period(NamedTuple):
    """A year of one future, both as indexes."""

    future: int
    year: int


class Markets:
    def __init__(self, system: System, sampling: Sampling = Sampling(), *, pooled: bool = True) -> None:  # noqa: B008
        """`pooled` merges like rows of plant, and their outages: right in total, but not row by row."""
        self.system, self.sampling, self.pooled = system, sampling, pooled
        self.has_owned = any(plant.owned for plant in system.fleet.existing)
        self._scenarios: dict[int, Scenarios] = {}
        self._parts: dict[int, Parts] = {}
        self._resources: dict[Period, Resources] = {}
        self._inputs: dict[Period, Inputs] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """On its way to a cluster it is only the case, which each worker compiles once."""
        return _unpacked, (self._packed,)

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((self.system.case, self.sampling, self.pooled))

    def redrawn(self, sampling: Sampling) -> "Markets":
        """The same with other draws."""
        other = Markets(self.system, sampling, pooled=self.pooled)
        other.network, other.layout = self.network, self.layout
        if self.system.outages == "simulated":
            other.simulation = self.simulation
        return other

    @cached_property
    def by_row(self) -> "Markets":
        """The same with each row of plant a resource of its own."""
        other = self.redrawn(self.sampling)
        other.pooled, other.layout = False, Layout(self.system, pooled=False)
        if self.system.outages == "simulated":
            other._scenarios = self._scenarios
        return other

    @cached_property
    def network(self) -> Network:
        return _network(self.system)

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.system, pooled=self.pooled)

    @cached_property
    def simulation(self) -> Simulation:
        return simulation_of(self.system)

    @cached_property
    def seconds_a_market(self) -> float:
        return seconds_a_market(self.system)

    @cached_property
    def periods(self) -> list[list[Period]]:
        """By future and year, the first period with the very same markets."""
        first: dict[tuple[int, bytes], Period] = {}

        def same(period: Period) -> Period:
            changing = self.resources(period)
            data = np.concatenate([changing.capacity_mw, changing.profile, changing.step_cost])
            return first.setdefault((self.system.fleet_year[period.year], data.tobytes()), period)

        futures, years = range(len(self.system.fleet.futures)), range(len(self.system.rules.years))
        return [[same(Period(future, year)) for year in years] for future in futures]

    def plant(self, year: int, portfolio: Portfolio) -> CompanyPlant:
        """With the committed projects."""
        return CompanyPlant(self.system.slots_of(self.system.rules.standing(year, portfolio)))

    def scenarios(self, year: int) -> Scenarios:
        system, sampling = self.system, self.sampling
        year = 0 if system.outages == "simulated" else system.fleet_year[year]
        if year not in self._scenarios:
            if sampling.importance:
                seed = (system.case.setting("seed"), sampling.fresh, sampling.pairs)
                self._scenarios[year] = OwnDraws(
                    self.simulation.draw(sampling.pairs, sampling.importance, seed)
                )
            else:
                self._scenarios[year] = EveryCondition(system, year, pooled=self.pooled, fresh=sampling.fresh)
        return self._scenarios[year]

    def parts(self, year: int) -> Parts:
        year = self.system.fleet_year[year]
        if year not in self._parts:
            self._parts[year] = self.layout.parts(year)
        return self._parts[year]

    def resources(self, period: Period) -> Resources:
        if period not in self._resources:
            self._resources[period] = self.layout.resources(*period, self.parts(period.year))
        return self._resources[period]

    def inputs(self, period: Period) -> Inputs:
        if period not in self._inputs:
            system, scenarios = self.system, self.scenarios(period.year)
            serving = [in_service(line, system.rules.years[period.year]) for line in system.lines]
            self._inputs[period] = Inputs(
                self.network,
                self.network.susceptance * np.array(serving),
                self.resources(period),
                system.weather,
                system.conditions,
                self.parts(period.year),
                scenarios.first_part,
                scenarios.parts_out,
            )
        return self._inputs[period]

    def key(self, period: Period) -> bytes:
        """Equal for periods, of any case, that have the same markets. What building costs plays no part."""
        inputs, scenarios = self.inputs(period), self.scenarios(period.year)
        states = (scenarios.first_part, scenarios.parts_out, *scenarios.weights)
        own = (inputs.susceptance, *vars(inputs.resources).values(), *vars(inputs.parts).values())
        return _digest(self._lasting_key, *states, *own)

    @cached_property
    def _lasting_key(self) -> bytes:
        network, system = self.network, self.system
        wiring = (network.bus_count, network.from_bus, network.to_bus, network.limit_mw, network.shift_mw)
        return _digest(*wiring, system.weather, *vars(system.conditions).values())


def _digest(*arrays: Any) -> bytes:
    digest = hashlib.sha256()
    for array in map(np.ascontiguousarray, arrays):
        digest.update(repr(array.shape).encode())
        digest.update(array.tobytes())
    return digest.digest()


@lru_cache(4)
def _unpacked(packed: bytes) -> Markets:
    case, sampling, pooled = pickle.loads(packed)
    return Markets(System(case), sampling, pooled=pooled)


def _network(system: System) -> Network:
    records, buses = system.lines, system.fleet.buses
    susceptance = np.array([line["susceptance"] for line in records], dtype=float)
    network = Network(
        bus_count=len(buses),
        from_bus=np.array([buses[line["from_bus"]] for line in records], dtype=int),
        to_bus=np.array([buses[line["to_bus"]] for line in records], dtype=int),
        susceptance=susceptance,
        limit_mw=np.array([line["capacity_mw"] or np.inf for line in records], dtype=float),
        shift_mw=-system.case.setting("base_mva")
        * susceptance
        * np.radians([r["phase_shift"] for r in records]),
    )
    if (susceptance < 0).any():
        _refuse_cancelling(network)
    return network


def _refuse_cancelling(network: Network) -> None:
    """Parallel lines whose susceptances add up to nothing hold no angle. That is a fault unless others do."""
    ends = np.sort([network.from_bus, network.to_bus], axis=0)
    pair = np.unique(ends[0] * network.bus_count + ends[1], return_inverse=True)[1]
    holds = np.bincount(pair, network.susceptance)[pair] != 0
    if (network.islands(holds) != network.islands(np.ones_like(holds))).any():
        raise InputError(
            "Lines: the susceptances cancel out, so flows are undefined. "
            "Check the lines with negative susceptance, and those parallel to them."
        )
