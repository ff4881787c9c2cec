"""All the markets of a case, cut into batches of bounded size."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.market import Lines, Network
from gep_desktop.system import Plant, System, in_service
from gep_desktop.valuation._scenarios import Scenarios, digest, stand_ins

_BATCH_CELLS = 300_000
"""Markets times offers and lines in one batch: enough to amortise NumPy's overhead, and stay in cache."""


@dataclass(frozen=True, order=True)
class Period:
    """A year of one future, both as indexes."""

    future: int
    year: int


class Markets:
    """Offers come in this order: the placeholder, existing plant, embedded generation, shedding."""

    def __init__(self, system: System) -> None:
        self.system = system
        fleet = system.fleet
        self.network = Network(_lines(system))

        # Plant at one bus with one cost is one offer, whoever owns it.
        distinct: dict[tuple[int, tuple[float, ...]], int] = {}
        self.offer_of_plant = np.array(
            [1 + distinct.setdefault((p.bus, p.marginal_cost), len(distinct)) for p in fleet.existing],
            dtype=int,
        )
        self.embedded_buses = np.flatnonzero((system.peak_mw < 0).any(axis=(0, 1)))
        self.load_buses = np.flatnonzero((system.peak_mw > 0).any(axis=(0, 1)))
        self.bus = np.array(
            [0, *(bus for bus, _ in distinct), *self.embedded_buses, *self.load_buses], dtype=int
        )
        self.embedded = slice(1 + len(distinct), 1 + len(distinct) + len(self.embedded_buses))
        self.shedding = slice(self.embedded.stop, len(self.bus))
        self.cost = np.zeros((len(fleet.futures), len(self.bus)))
        for (_, costs), offer in distinct.items():
            self.cost[:, 1 + offer] = costs
        self.cost[:, self.shedding] = system.case.setting("value_of_lost_load")

        self.new_bus = np.array([p.bus for p in fleet.placements], dtype=int)
        self.new_cost = (
            np.array([p.marginal_cost for p in fleet.placements]).reshape(-1, len(fleet.futures)).T
        )
        self.owned = np.array([p.owned for p in fleet.existing], dtype=bool)
        self.batch_size = max(128, _BATCH_CELLS // (len(self.bus) + self.network.row_count))
        self.topologies = lru_cache(8 if self.network.dense else 1)(self.network.topologies)
        self._can_pool = bool(stand_ins(system))
        self._scenarios: dict[tuple[int, bool, bool], Scenarios] = {}

    @cached_property
    def _fleet_year(self) -> list[int]:
        """For each year, the first with the same plant and lines in service."""
        records = [plant.record for plant in self.system.fleet.existing] + self.system.lines
        first: dict[tuple[bool, ...], int] = {}
        years = enumerate(self.system.rules.years)
        return [first.setdefault(tuple(in_service(r, year) for r in records), y) for y, year in years]

    @cached_property
    def periods(self) -> list[list[Period]]:
        """By future and year, the first period with the very same markets."""
        first: dict[tuple[int, bytes], Period] = {}

        def same(future: int, year: int) -> Period:
            data = (self.system.peak_mw[future, year], self.cost[future], self.new_cost[future])
            return first.setdefault(
                (self._fleet_year[year], np.concatenate(data).tobytes()), Period(future, year)
            )

        return [[same(f, y) for y in range(len(self._fleet_year))] for f in range(len(self.cost))]

    def pattern(self, period: Period) -> Period:
        """The first period with the same outage states, whose bases serve this one as a start."""
        return Period(0, self._fleet_year[period.year])

    def scenarios(self, year: int, *, pooled: bool, fresh: bool = False) -> Scenarios:
        pooled = pooled and self._can_pool
        key = (self._fleet_year[year], pooled, fresh)
        if key not in self._scenarios:
            self._scenarios[key] = Scenarios(self.system, year, pooled=pooled, fresh=fresh)
        return self._scenarios[key]

    def batches(self, scenarios: Scenarios) -> list[range]:
        """Equal batches that hold every block of a scenario, where they fit."""
        step = scenarios.shape[2] if scenarios.shape[2] <= self.batch_size else 1
        count = math.ceil(scenarios.count / self.batch_size)
        count += count % 2 if count > 1 else 0  # Cores come in pairs.
        size = step * math.ceil(scenarios.count / step / count)
        return [range(start, min(start + size, scenarios.count)) for start in range(0, scenarios.count, size)]

    def by_offer(self, plant_mw: Floats) -> Floats:
        """Sums a markets-by-plant array into markets by offer."""
        return np.ascontiguousarray(plant_mw @ self._plant_offers)

    @cached_property
    def _plant_offers(self) -> sparse.csr_array:
        count = len(self.offer_of_plant)
        return sparse.csr_array(
            (np.ones(count), (np.arange(count), self.offer_of_plant)), (count, len(self.bus))
        )

    def available_mw(self, plants: tuple[Plant, ...], wind: Ints) -> Floats:
        """Of one unit or farm, by market and plant."""
        return np.array([plant.available_mw[wind] for plant in plants]).reshape(len(plants), len(wind)).T

    @cached_property
    def existing_key(self) -> str:
        """Equal for cases with the same network, loads and existing plant."""
        system = self.system
        plant = [(p.available_mw.tobytes(), p.owned) for p in system.fleet.existing]
        offers = (self.bus, self.cost, self.offer_of_plant, plant, self._fleet_year)
        return digest((vars(self.network.lines), offers, system.peak_mw, system.levels))

    @cached_property
    def key(self) -> str:
        """Equal for cases that differ only in what building costs, or in when it is allowed."""
        system = self.system
        new = [(p.bus, p.marginal_cost, p.available_mw.tobytes()) for p in system.fleet.placements]
        scenarios = [self.scenarios(year, pooled=True) for year in sorted(set(self._fleet_year))]
        weights = [(s.key, s.state_probabilities, s.wind_probabilities, s.hours, s.parts) for s in scenarios]
        return digest((self.existing_key, new, system.rules.counts, system.rules.groups, weights))


def _lines(system: System) -> Lines:
    records, buses = system.lines, system.fleet.buses
    susceptance = np.array([line["susceptance"] for line in records], dtype=float)
    shift = np.radians([line["phase_shift"] for line in records])
    return Lines(
        bus_count=len(buses),
        from_bus=np.array([buses[line["from_bus"]] for line in records], dtype=int),
        to_bus=np.array([buses[line["to_bus"]] for line in records], dtype=int),
        susceptance=susceptance,
        limit_mw=np.array([line["capacity_mw"] or np.inf for line in records], dtype=float),
        shift_mw=-system.case.setting("base_mva") * susceptance * shift,
    )
