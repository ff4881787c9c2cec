"""Existing and candidate plant, read from a checked case into one shape."""

from dataclasses import dataclass
from typing import Any, Literal

from gep_desktop.case import Case, power_curves, rated_mw, split_list
from gep_desktop.system._weather import Weather

Record = dict[str, Any]
Kind = Literal["unit", "farm", "storage"]


@dataclass(frozen=True)
class Future:
    name: str
    probability: float
    growth_factor: float = 1.0
    investment_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Plant:
    """One unit, farm or store at one place: a row of existing plant, or a place open to a candidate."""

    record: Record
    kind: Kind
    location: str
    bus: int
    capacity_mw: float
    steps: tuple[tuple[float, float], ...]
    """Each offer step's share of the capacity, and its $/MWh before any factor or carbon price."""
    profile: int
    """Its column of the weather."""
    energy_profile: int = -1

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

    @property
    def group(self) -> str | None:
        return self.record.get("group")

    @property
    def emissions(self) -> float:
        return self.record.get("emissions", 0.0)

    @property
    def efficiency(self) -> float:
        return self.record.get("efficiency", 100.0) / 100

    @property
    def duration_h(self) -> float:
        return self.record.get("energy_mwh", 0.0) / self.capacity_mw if self.capacity_mw else 0.0

    @property
    def follows_weather(self) -> bool:
        return self.kind == "farm" or (self.kind == "unit" and self.record["profile"] is not None)

    @property
    def likeness(self) -> tuple[object, ...]:
        """Equal for plant whose MW the market cannot tell apart."""
        offer = (self.steps, self.group, self.emissions, self.profile, self.energy_profile)
        return (self.kind == "storage", self.bus, self.owned, *offer, self.duration_h, self.efficiency)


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
        self._steps: dict[str, list[tuple[float, float]]] = {}
        for step in case.records("offer_steps"):
            self._steps.setdefault(step["unit"], []).append((step["share"], step["marginal_cost"]))
        farms = case.records("wind_farms")
        new_units, new_farms, new_stores = (
            [r for r in case.records(key) if r["count"]]
            for key in ("candidate_units", "candidate_farms", "candidate_storage")
        )
        self.weather = Weather(case, with_wind=bool(farms or new_farms))
        self.existing = (
            *(self._unit(r, r["bus"]) for r in case.records("units")),
            *(self._farm(r, r["site"]) for r in farms),
            *(self._unit(r, r["bus"], "storage") for r in case.records("storage")),
        )
        self.candidates = (
            *(tuple(self._unit(r, bus) for bus in split_list(r["buses"], self.buses)) for r in new_units),
            *(tuple(self._farm(r, site) for site in split_list(r["sites"], self._sites)) for r in new_farms),
            *(
                tuple(self._unit(r, bus, "storage") for bus in split_list(r["buses"], self.buses))
                for r in new_stores
            ),
        )
        self.placements = tuple(plant for places in self.candidates for plant in places)

    def _unit(self, record: Record, bus: str, kind: Kind = "unit") -> Plant:
        steps = (kind == "unit" and self._steps.get(record["name"])) or [(1.0, record["marginal_cost"])]
        profile, energy = self.weather.profile(record["profile"]), record["energy_profile"]
        limit = -1 if energy is None else self.weather.profile(energy)
        return Plant(record, kind, bus, self.buses[bus], record["capacity_mw"], tuple(steps), profile, limit)

    def _farm(self, record: Record, site: str) -> Plant:
        curve = self._curves[record["turbine"]]
        capacity_mw, profile = record["turbines"] * rated_mw(curve), self.weather.wind(site, curve)
        return Plant(record, "farm", site, self.buses[self._sites[site]], capacity_mw, ((1.0, 0.0),), profile)
