"""A checked case compiled for the engine: its plant, loads, conditions and the things that can fail."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.case import Case
from gep_desktop.scenarios import (
    Conditions,
    Element,
    block_conditions,
    day_conditions,
    load_blocks,
    probability_covered,
)
from gep_desktop.system._fleet import Fleet, Record, in_service
from gep_desktop.system._rules import Portfolio, Rules


@dataclass(frozen=True)
class Part:
    """Something that can fail: existing plant, a line, a DC link, or a would-be unit of a candidate."""

    kind: Literal["plant", "line", "link", "new"]
    index: int
    label: str
    element: Element
    slots: tuple[int, ...] = ()
    """For a new unit, the slots it may fill."""


class System:
    """A *slot* is one would-be unit at one placement. Outages of new plant are outages of slots."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.fleet = fleet = Fleet(case)
        self.rules = Rules(case, fleet)
        self.lines, self.links = case.records("lines"), case.records("dc_links")
        self.days = fleet.weather.days
        self.future_probabilities = np.array([future.probability for future in fleet.futures])
        counts = [plant.count for plant in fleet.placements]
        self.first_slot = np.concatenate([[0], np.cumsum(counts)]).astype(int)
        self.slot_placement = np.repeat(np.arange(len(counts)), counts)
        self.peak_mw, self.load_profile = self._loads()
        """By future, year and bus; and each load's column of the weather, by year and bus."""
        self.weather = fleet.weather.matrix()
        """By weather row and profile."""
        self._parts: dict[int | None, list[Part]] = {}
        records = (*self._existing_records, *(plant.record for plant in fleet.placements))
        self.outages: str = case.setting("outages")
        if self.outages == "simulated" and not any(record["outage_rate"] for record in records):
            self.outages = "none"

    @property
    def _existing_records(self) -> list[Record]:
        return [*(plant.record for plant in self.fleet.existing), *self.lines, *self.links]

    @property
    def units_are_alike(self) -> bool:
        """Do a candidate's units fail alike? Draws give each its own luck."""
        return self.outages not in ("sampled", "simulated")

    @cached_property
    def conditions(self) -> Conditions:
        if self.days:
            plants = (*self.fleet.existing, *self.fleet.placements)
            tied = any(plant.kind == "storage" or plant.energy_profile >= 0 for plant in plants)
            return day_conditions(self.days, whole_days=tied)
        _, levels, hours = load_blocks(self.case)
        return block_conditions(levels, hours, self.weather, self.fleet.weather.scenarios.probabilities)

    @property
    def hours_a_year(self) -> float:
        return self.conditions.hours_a_year

    @cached_property
    def fleet_year(self) -> list[int]:
        """For each year, the first with the same plant and lines in service."""
        dated = [
            r
            for r in self._existing_records
            if (r["commissioning_year"], r["retirement_year"]) != (None, None)
        ]
        first: dict[tuple[bool, ...], int] = {}
        years = enumerate(self.rules.years)
        return [first.setdefault(tuple(in_service(r, year) for r in dated), y) for y, year in years]

    def _loads(self) -> tuple[Floats, Ints]:
        case, years, fleet = self.case, self.rules.years, self.fleet
        growth = [1 + case.setting("load_growth") / 100 * f.growth_factor for f in fleet.futures]
        scale = case.setting("load_factor") * np.power.outer(np.maximum(growth, 0.0), np.arange(len(years)))
        peak, profile = (
            np.zeros((*scale.shape, len(fleet.buses))),
            np.zeros((len(years), len(fleet.buses)), int),
        )
        for load in sorted(case.records("loads"), key=lambda load: load["year"] is not None):
            bus, column = fleet.buses[load["bus"]], fleet.weather.profile(load["profile"])
            if load["year"] is None:
                peak[:, :, bus], profile[:, bus] = scale * load["peak_mw"], column
            elif load["year"] in years:
                year = load["year"] - years[0]
                peak[:, year, bus], profile[year, bus] = load["peak_mw"], column
        return peak, profile

    @cached_property
    def _numbering(self) -> Ints:
        """By placement, what its units are numbered within.

        A candidate's units are numbered across its places, so that its first unit fails in the same states
        wherever it stands. Under `sampled` each place numbers its own.
        """
        return (
            np.arange(len(self.fleet.placements))
            if self.outages == "sampled"
            else np.array(self.rules.group_of, int)
        )

    def slots_of(self, standing: Portfolio) -> tuple[int, ...]:
        seen: dict[int, int] = {}
        slots = []
        for p in standing:
            key = self._numbering[p]
            seen[key] = seen.get(key, -1) + 1
            slots.append(int(self.first_slot[p]) + seen[key])
        return tuple(slots)

    def slots_of_each(self, standing: Ints) -> Ints:
        """`slots_of` each row, padded with -1. The rows are padded with the number of placements."""
        standing = np.sort(standing, axis=1)
        key = np.append(self._numbering, -1)[standing]
        rank = np.zeros(standing.shape, dtype=np.int32)
        for column in range(1, standing.shape[1]):
            rank[:, column] = (rank[:, column - 1] + 1) * (key[:, column] == key[:, column - 1])
        return np.where(key >= 0, self.first_slot[standing] + rank, -1).astype(np.int32)

    def parts(self, year: int | None) -> list[Part]:
        """The same list in every year; what is out of service has a count of zero.

        None takes all as in service.
        """
        year = None if year is None else self.fleet_year[year]
        if year not in self._parts:
            self._parts[year] = self._existing_parts(year) + self._new_parts
        return self._parts[year]

    def _existing_parts(self, year: int | None) -> list[Part]:
        def serving(record: Record) -> bool:
            return year is None or in_service(record, self.rules.years[year])

        parts = []
        for i, plant in enumerate(self.fleet.existing):
            element = Element(
                f"{plant.kind} {plant.name}", plant.outage_rate, plant.count * serving(plant.record)
            )
            parts.append(Part("plant", i, plant.name, element))
        kinds: tuple[Literal["line", "link"], ...] = ("line", "link")
        for kind, title, records in zip(kinds, ("Line", "DC link"), (self.lines, self.links), strict=True):
            for i, r in enumerate(records):
                element = Element(f"{kind} {i}", r["outage_rate"] / 100, int(serving(r)))
                name = r["name"] or f"{r['from_bus']}-{r['to_bus']}"
                parts.append(Part(kind, i, f"{title} {name}", element))
        return parts

    @cached_property
    def _new_parts(self) -> list[Part]:
        parts = []
        for group in self.rules.groups:
            for places in [[p] for p in group] if self.outages == "sampled" else [group]:
                plant = self.fleet.placements[places[0]]
                for copy in range(plant.count if plant.outage_rate else 0):
                    element = Element(f"new {plant.name}@{plant.location} {copy}", plant.outage_rate)
                    slots = tuple((self.first_slot[places] + copy).tolist())
                    parts.append(Part("new", places[0], plant.name, element, slots))
        return parts

    def probability_covered(self) -> float:
        """In the year where it is least."""
        years = set(self.fleet_year)
        return min(probability_covered([part.element for part in self.parts(y)], self.outages) for y in years)
