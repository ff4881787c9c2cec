"""Existing and candidate plant, read from a checked case into one shape."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case, power_curves, rated_mw, split_list
from gep_desktop.scenarios import WindScenarios, wind_scenarios

Record = dict[str, Any]
Kind = Literal["unit", "farm"]


@dataclass(frozen=True)
class Future:
    name: str
    probability: float
    growth_factor: float = 1.0
    investment_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Plant:
    """One unit or farm at one place: a row of existing plant, or a place open to a candidate."""

    record: Record
    kind: Kind
    location: str
    bus: int
    capacity_mw: float
    available_mw: Floats
    """In each wind scenario."""
    marginal_cost: tuple[float, ...]
    """In each future."""

    @property
    def name(self) -> str:
        return self.record["name"]

    @property
    def count(self) -> int:
        return self.record.get("count", 1)

    @property
    def owned(self) -> bool:
        return self.record.get("owned", True)

    @property
    def outage_rate(self) -> float:
        return self.record["outage_rate"] / 100

    @property
    def fixed_om(self) -> float:
        return 1000 * self.capacity_mw * self.record["fixed_om"]


def in_service(record: Record, year: int) -> bool:
    first, retired = record["commissioning_year"], record["retirement_year"]
    return (first is None or first <= year) and (retired is None or year < retired)


def futures(case: Case) -> tuple[Future, ...]:
    records = case.records("futures")
    total = sum(r["weight"] for r in records)
    named = (
        Future(r["name"], r["weight"] / total, r["growth_factor"], r["investment_factor"]) for r in records
    )
    return tuple(named) or (Future("Base", 1.0),)


class Fleet:
    def __init__(self, case: Case) -> None:
        self.futures = futures(case)
        self.buses = {bus: index for index, bus in enumerate(case.buses)}
        self._sites = {r["site"]: r["bus"] for r in case.records("wind_sites")}
        self._curves = power_curves(case)
        self._factors = {(r["future"], r["group"]): r["factor"] for r in case.records("fuel_factors")}
        farms = case.records("wind_farms")
        candidate_units, candidate_farms = (
            [r for r in case.records(key) if r["count"]] for key in ("candidate_units", "candidate_farms")
        )
        self._wind: WindScenarios | None = wind_scenarios(case) if farms or candidate_farms else None
        self.wind_names = tuple(self._wind.names) if self._wind else ("No wind",)
        self.wind_probabilities = self._wind.probabilities if self._wind else np.ones(1)

        self.existing = (
            *(self._unit(r, r["bus"]) for r in case.records("units")),
            *(self._farm(r, r["site"]) for r in farms),
        )
        self.candidates = (
            *(
                tuple(self._unit(r, bus) for bus in split_list(r["buses"], self.buses))
                for r in candidate_units
            ),
            *(
                tuple(self._farm(r, site) for site in split_list(r["sites"], self._sites))
                for r in candidate_farms
            ),
        )
        self.placements = tuple(plant for places in self.candidates for plant in places)

    def _unit(self, record: Record, bus: str) -> Plant:
        factors = (self._factors.get((future.name, record["group"]), 1.0) for future in self.futures)
        costs = tuple(record["marginal_cost"] * factor for factor in factors)
        available = np.broadcast_to(float(record["capacity_mw"]), len(self.wind_names))
        return Plant(record, "unit", bus, self.buses[bus], record["capacity_mw"], available, costs)

    def _farm(self, record: Record, site: str) -> Plant:
        assert self._wind is not None
        curve = self._curves[record["turbine"]]
        capacity_mw = record["turbines"] * rated_mw(curve)
        available = capacity_mw * self._wind.output(site, curve)
        bus = self.buses[self._sites[site]]
        return Plant(record, "farm", site, bus, capacity_mw, available, (0.0,) * len(self.futures))
